"""The settings that project files and calc files share."""

from dataclasses import fields, replace
from pathlib import Path

from bimscrew.catalogue.annex import Annex
from bimscrew.catalogue.annexes import annex
from bimscrew.catalogue.grade import Grade
from bimscrew.catalogue.grades import grade, grade_names
from bimscrew.catalogue.library import Catalogue, load_catalogue
from bimscrew.errors import InputError
from bimscrew.inputs.section import Section
from bimscrew.inputs.words import advice, keyword
from bimscrew.project import Project

KEYS = (
    "service_class",
    "national_annex",
    "annex",
    "tight_steel_holes",
    "strength_class",
    "species",
    "predrilled",
    "touch_tolerance",
    "joint_tolerance",
    "friction",
    "catalogues",
)
SERVICE_CLASSES = (1, 3)
# A closed list, because a misspelt `douglas fir` would escape the rules that depend on species.
SPECIES = (
    *("spruce", "pine", "fir", "douglas fir", "larch", "cedar", "hemlock"),
    *("oak", "beech", "ash", "birch", "chestnut", "maple", "poplar", "eucalyptus", "other"),
)
_ANNEX_KEYS = tuple(field.name for field in fields(Annex) if field.name not in ("name", "sources"))


def read_settings(top: Section, folder: Path) -> tuple[Project, Catalogue]:
    """`folder` is where the paths of catalogue files start."""
    usual = Project()
    default_grade = strength_class(top)
    if default_grade is not None and default_grade.kind == "panel":
        top.refuse("strength_class", "this is the class of timber that states none, so it cannot be a panel")
    project = Project(
        service_class=top.whole_number("service_class", SERVICE_CLASSES) or usual.service_class,
        annex=_annex(top),
        tight_steel_holes=top.flag("tight_steel_holes") or False,
        strength_class=None if default_grade is None else default_grade.name,
        species=top.choice("species", SPECIES),
        predrilled=top.flag("predrilled") or False,
        touch_tolerance=top.number_or("touch_tolerance", (0.1, 5), usual.touch_tolerance),
        joint_tolerance=top.number_or("joint_tolerance", (0.1, 100), usual.joint_tolerance),
        friction=top.number_or("friction", (0, 0.4), usual.friction),
    )
    files = tuple(folder / name.replace("\\", "/") for name in top.texts("catalogues"))
    return replace(project, catalogue_files=files), load_catalogue(files)


def strength_class(section: Section) -> Grade | None:
    name = section.text("strength_class")
    if name is None:
        return None
    return grade(name) or section.refuse("strength_class", f"no such class; {advice(name, grade_names())}")


def _annex(top: Section) -> Annex:
    name = top.text("national_annex") or "EN"
    given = top.table("annex", _ANNEX_KEYS).given()
    overrides = {key: keyword(value) if isinstance(value, str) else value for key, value in given.items()}
    try:
        return annex(name, overrides)
    except InputError as error:
        raise InputError(f"{top.place}: {error}") from error
