"""The project file: settings, national choices, and rules that give members and screws their facts."""

from dataclasses import replace
from pathlib import Path

from bimscrew.catalogue.library import Catalogue, load_catalogue
from bimscrew.catalogue.names import fold
from bimscrew.inputs import rules, settings
from bimscrew.inputs.section import Section
from bimscrew.inputs.words import advice
from bimscrew.project import Choices, Project
from bimscrew.text import read_toml


def read_project(path: Path | None) -> tuple[Project, Catalogue]:
    """The settings, and the catalogue with the user's own files in it. With no file, the defaults."""
    if path is None:
        return Project(), load_catalogue(())
    top = Section(read_toml(path), str(path), (*settings.KEYS, "members", "screws", "design"))
    project, catalogue = settings.read_settings(top, path.parent)
    return replace(
        project,
        members=tuple(rules.member_rule(rule) for rule in top.tables("members", rules.MEMBER_KEYS)),
        screws=tuple(rules.screw_rule(rule, catalogue) for rule in top.tables("screws", rules.SCREW_KEYS)),
        design=_choices(top.table("design", ("makers", "diameters", "predrilling")), catalogue),
    ), catalogue


def _choices(design: Section, catalogue: Catalogue) -> Choices:
    held = {
        fold(spelling): file.maker
        for file in catalogue.files
        for spelling in (file.maker, file.maker.replace("\u00fc", "ue"))
    }
    makers = tuple(
        held.get(fold(name)) or design.refuse("makers", advice(name, dict.fromkeys(held.values())))
        for name in design.texts("makers")
    )
    diameters = design.numbers("diameters", rules.DIAMETERS)
    made = {size.d for file in catalogue.files for series in file.series for size in series.sizes}
    if not made.issuperset(diameters):
        design.refuse("diameters", f"the catalogue holds {', '.join(f'{d:g}' for d in sorted(made))}")
    return Choices(makers, diameters, design.flag("predrilling") or False)
