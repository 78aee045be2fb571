"""A calc file: one connection by its dimensions, turned into the members, screws and loads that the core checks."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from bimscrew.inputs import settings
from bimscrew.inputs.calc import beams, joints, roof
from bimscrew.inputs.calc.parts import Calc, Kind, Scene
from bimscrew.inputs.loads import row_from_values
from bimscrew.inputs.section import Section
from bimscrew.inputs.words import keyword
from bimscrew.model import Building, LoadRow
from bimscrew.project import Project
from bimscrew.text import read_toml
from bimscrew.triples import scale

KINDS = {
    "joint": joints.JOINT,
    "joist": beams.JOIST,
    "jointed_beam": joints.JOINTED_BEAM,
    "bearing": beams.BEARING,
    "notch": beams.NOTCH,
    "hole": beams.HOLE,
    "tension": joints.TENSION,
    "shear": beams.SHEAR,
    "insulation": roof.INSULATION,
}
_WORDS = ("case", "duration", "action")
_FORCES = (-100_000.0, 100_000.0)


def read_calc(path: Path) -> tuple[Building, Project]:
    """The loads are in `Building.loads`."""
    values = read_toml(path)
    stated = {key: value for key, value in values.items() if keyword(key) == "kind"}
    kind = KINDS[Section(stated, str(path), ("kind",)).need_choice("kind", KINDS)]
    top = Section(values, str(path), ("kind", *kind.keys, "load", *settings.KEYS))
    project, catalogue = settings.read_settings(top, path.parent)
    scene = kind.build(Calc(top, project, catalogue))
    loads = tuple(_loads(top, kind, scene, path))
    members, screws = tuple(scene.members), tuple(scene.screws)
    return Building(members, screws, loads, models=(path.name,), warnings=scene.warnings), project


def _loads(top: Section, kind: Kind, scene: Scene, path: Path) -> Iterator[LoadRow]:
    for number, load in enumerate(top.tables("load", (*_WORDS, *kind.forces)), 1):
        forces = {name: load.number(name, _FORCES) for name in kind.forces if name in load}
        if not forces:
            load.refuse(next(iter(kind.forces)), f"give at least one of {', '.join(kind.forces)}")
        for name in scene.barred:
            if forces.get(name):
                load.refuse(name, "this connection takes loads only in the plane of the joint")
        values: dict[str, object] = {word: load.text(word) for word in _WORDS}
        values |= {column: sign * (forces.get(name) or 0.0) for name, (column, sign) in kind.forces.items()}
        # Loads with no name are alternatives; those of one name are also added up.
        values["case"] = values["case"] or f"load {number}"
        row = row_from_values({**values, "member": "any"}, f"{path.name} [[load]] no. {number}")
        for way in scene.paths:
            yield replace(
                row,
                member=way.member.guid,
                support="" if way.support is None else way.support.guid,
                force=scale(row.force, way.share),
                moment=scale(row.moment, way.share),
                span=scene.span,
            )
