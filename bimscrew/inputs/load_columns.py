"""The vocabulary of a loads table: its headings, units, durations and actions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from bimscrew.catalogue.grade import DURATIONS
from bimscrew.inputs.numerals import is_number
from bimscrew.inputs.tables import Cell, Unreadable
from bimscrew.inputs.words import keyword, nearest, shown
from bimscrew.text import fold

FORCES = ("Fx", "Fy", "Fz")
COMPONENTS = (*FORCES, "Mx", "My", "Mz")
NUMERIC = (*COMPONENTS, "span")
TEXTUAL = ("member", "support", "case", "duration", "action", "axes", "per")
COLUMNS = (*TEXTUAL, *NUMERIC, "note")

_NOTES = ("note", "notes", "comment", "comments", "remark", "remarks", "description", "storey", "level", "id", "no")
_HEADINGS = {
    **{name.casefold(): name for name in COLUMNS},
    **dict.fromkeys(_NOTES, "note"),
    **dict.fromkeys(("load_case", "loadcase", "combination"), "case"),
    **dict.fromkeys(("load_duration", "loadduration"), "duration"),
}
_WITH_UNIT = re.compile(r"([fm][ _]?[xyz]|span)(?: in |[ _/,]*)[\[(]? ?([^\[\]()]*?) ?[\])]?", re.IGNORECASE)

DURATION_WORDS = {
    **{name: name for name in DURATIONS},
    **{f"{name}_term": name for name in ("long", "medium", "short")},
    **dict.fromkeys(("short_instantaneous", "short/instantaneous"), "short_instantaneous"),
}
ACTIONS = ("permanent", *(f"imposed {category}" for category in "ABCDEFGH"), "snow", "wind")
ACTION_WORDS = {keyword(name): name for name in ACTIONS} | {"dead": "permanent"}
AXES_WORDS = {"": False, "project": False, "global": False, "member": True, "local": True}
PER_WORDS = {"": None, "connection": False, "m": True, "metre": True, "meter": True}

_POUND_FORCE = 4.4482216152605
_NEWTONS = {"n": 1.0, "dan": 10.0, "kn": 1e3, "lbf": _POUND_FORCE, "kip": 1e3 * _POUND_FORCE}
_MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1e3}
_NEWTON_MILLIMETRES = {
    force + length: newtons * millimetres
    for force, newtons in _NEWTONS.items()
    for length, millimetres in _MILLIMETRES.items()
}
_PRODUCT_SIGNS = re.compile(r"[ .*\u00b7\u22c5\[\]()-]")
_MEANINGFUL = {*DURATION_WORDS, *ACTION_WORDS, *AXES_WORDS, *PER_WORDS, "characteristic", "sls", "k"} - {""}


@dataclass(frozen=True)
class Unit:
    factor: float
    """To N, Nmm or mm."""
    per_metre: bool = False


@dataclass(frozen=True)
class Column:
    name: str
    """One of `COLUMNS`."""
    unit: Unit | None = None


def usual_unit(name: str) -> Unit:
    """kN, kNm or m."""
    return Unit(1e6 if name.startswith("M") else 1e3)


def unit_of(name: str, text: str) -> Unit:
    """The unit of a numeric column. Raises ValueError with the cause."""
    word = _PRODUCT_SIGNS.sub("", fold(text))
    per_metre = word.endswith("/m") and name != "span"
    factors, examples = (
        (_NEWTONS, "kN, N, daN or kN/m")
        if name in FORCES
        else (_MILLIMETRES, "m or mm")
        if name == "span"
        else (_NEWTON_MILLIMETRES, "kNm, Nm, Nmm or kNm/m")
    )
    factor = factors.get(word[:-2] if per_metre else word)
    if factor is None:
        raise ValueError(f"{shown(text)} is not a unit of {name}; use {examples}")
    return Unit(factor, per_metre)


def column(heading: str) -> Column | None:
    """None for a heading that is not ours. Raises ValueError for one of ours with an unknown unit."""
    name, unit = _split(heading)
    return None if name is None else Column(name, unit_of(name, unit) if unit else None)


def _split(heading: str) -> tuple[str | None, str]:
    if len(heading) > 60:
        return None, ""
    if name := _HEADINGS.get(keyword(heading).strip(":._")):
        return name, ""
    parts = _WITH_UNIT.fullmatch(fold(heading))
    return (_HEADINGS[re.sub("[ _]", "", parts[1])], parts[2]) if parts else (None, "")


def is_header(cells: Sequence[Cell]) -> bool:
    names = {_split(cell)[0] for cell in cells if isinstance(cell, str)} - {None, "note"}
    return len(names) >= 3 or ("member" in names and not names.isdisjoint(COMPONENTS))


def could_change_a_load(heading: str, cell: Cell) -> bool:
    """Whether a value under an unknown heading might be a load, or say how one is meant."""
    if not isinstance(cell, str):
        return not isinstance(cell, Unreadable) or "date" not in cell.reason
    if not cell:
        return False
    unit = _PRODUCT_SIGNS.sub("", fold(cell)).removesuffix("/m")
    return (
        (is_number(cell) and not _is_date(cell))
        or keyword(cell) in _MEANINGFUL
        or unit in _NEWTONS
        or unit in _NEWTON_MILLIMETRES
        or nearest(heading, (*TEXTUAL, *NUMERIC, "unit", "factor")) is not None
    )


def _is_date(text: str) -> bool:
    return re.fullmatch(r"\d\d?\.\d\d?\.\d{2,4}", text) is not None
