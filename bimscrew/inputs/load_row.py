"""One load from the values of its columns."""

from collections.abc import Mapping
from functools import lru_cache
from typing import TypeVar

from bimscrew.catalogue.grade import DURATIONS
from bimscrew.errors import InputError
from bimscrew.inputs import load_columns
from bimscrew.inputs.load_columns import COMPONENTS, Unit
from bimscrew.inputs.numerals import Notation
from bimscrew.inputs.tables import Cell, Unreadable
from bimscrew.inputs.words import advice, keyword, shown
from bimscrew.model import LoadRow

T = TypeVar("T")
_LARGEST_FORCE = 1e8
_LARGEST_MOMENT = 1e12
_SPANS = (100.0, 100_000.0)
_SPREADSHEET_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NV", "#BEZUG!", "#WERT!")
_keyword = lru_cache(maxsize=256)(keyword)


def is_spreadsheet_error(text: str) -> bool:
    return text in _SPREADSHEET_ERRORS


class RowReader:
    """Reads the rows of one table, which share units and a notation."""

    def __init__(self, units: Mapping[str, Unit], notation: Notation) -> None:
        self._units = units
        self._notation = notation
        self._quantities: dict[tuple[str, Cell], tuple[float, Unit | None]] = {}

    def read(self, values: Mapping[str, Cell], origin: str) -> LoadRow | None:
        """None for a row that gives no force or moment at all."""
        try:
            return self._row(values, origin)
        except ValueError as error:
            raise InputError(f"{origin}: {error}") from error

    def _row(self, values: Mapping[str, Cell], origin: str) -> LoadRow | None:
        given = {name: self._quantity(name, cell) for name in COMPONENTS if (cell := values.get(name, "")) != ""}
        if not given:
            return None
        member = _text(values, "member")
        if not member:
            raise ValueError("member is empty; give its GlobalId, Name or Tag in every row")
        per_metre = _per_metre(values, given)
        scale = 1e-3 if per_metre else 1.0
        fx, fy, fz, mx, my, mz = [given[name][0] * scale if name in given else 0.0 for name in COMPONENTS]
        case = _text(values, "case")
        duration, action = _duration_or_action(values, case)
        span = self._span(values)
        if span is not None and per_metre:
            raise ValueError("with a span the force is the beam's shear force, which cannot be per metre")
        return LoadRow(
            member,
            _text(values, "support"),
            case,
            duration,
            (fx, fy, fz),
            (mx, my, mz),
            action,
            _word(values, "axes", load_columns.AXES_WORDS, ("project", "member")),
            per_metre,
            span,
            origin,
        )

    def _span(self, values: Mapping[str, Cell]) -> float | None:
        if (cell := values.get("span", "")) == "":
            return None
        span = self._quantity("span", cell)[0]
        if not _SPANS[0] <= span <= _SPANS[1]:
            raise ValueError(f"span is {span / 1000:g} m; it must be from 0.1 to 100 m")
        return span

    def _quantity(self, name: str, cell: Cell) -> tuple[float, Unit | None]:
        """In N, Nmm or mm, with the unit where one is stated."""
        known = self._quantities.get((name, cell))
        if known is None:
            try:
                known = self._quantities[name, cell] = self._convert(name, cell)
            except ValueError as error:
                raise ValueError(f"{name}: {error}") from error
        return known

    def _convert(self, name: str, cell: Cell) -> tuple[float, Unit | None]:
        if isinstance(cell, Unreadable):
            raise ValueError(cell.reason)
        number, written = self._notation.read(cell) if isinstance(cell, str) else (cell, "")
        unit = self._units.get(name)
        if written:
            own = load_columns.unit_of(name, written)
            if unit not in (None, own):
                raise ValueError(f"{shown(cell)} is not in the unit of its heading")
            unit = own
        value = number * (unit or load_columns.usual_unit(name)).factor + 0.0
        if not abs(value) <= (_LARGEST_MOMENT if name.startswith("M") else _LARGEST_FORCE):
            cause = "is not a number" if value != value else "is beyond any real value; check its unit"
            raise ValueError(f"{shown(cell)} {cause}")
        return value, unit


def _text(values: Mapping[str, Cell], name: str) -> str:
    cell = values.get(name, "")
    if isinstance(cell, Unreadable):
        raise ValueError(f"{name}: {cell.reason}")
    if not isinstance(cell, str):
        return f"{cell:.15g}"
    if cell.startswith("#") and is_spreadsheet_error(cell):
        raise ValueError(f"{name}: it holds the error {cell}")
    # An apostrophe keeps a spreadsheet from taking the text for a formula.
    return cell[1:] if cell.startswith(("'=", "'+", "'-", "'@", "'#")) else cell


def _word(values: Mapping[str, Cell], name: str, words: Mapping[str, T], usual: tuple[str, ...]) -> T:
    text = _text(values, name)
    try:
        return words[_keyword(text)]
    except KeyError:
        raise ValueError(f"unknown {name} {shown(text)}; {advice(text, usual)}") from None


def _per_metre(values: Mapping[str, Cell], given: Mapping[str, tuple[float, Unit | None]]) -> bool:
    stated = _word(values, "per", load_columns.PER_WORDS, ("connection", "m"))
    by_unit = [name for name, (_, unit) in given.items() if unit is not None and unit.per_metre]
    if stated or not by_unit:
        return bool(stated)
    if stated is False:
        raise ValueError(f"per says connection, but the unit of {by_unit[0]} is per metre")
    for name, (value, _) in given.items():
        if value and name not in by_unit:
            raise ValueError(f"{by_unit[0]} is per metre but {name} is not; give them the same kind of unit")
    return True


def _duration_or_action(values: Mapping[str, Cell], case: str) -> tuple[str | None, str | None]:
    has_duration, has_action = values.get("duration", "") != "", values.get("action", "") != ""
    if has_duration == has_action:
        raise ValueError(
            f"give either a duration for a design load ({', '.join(DURATIONS)}) "
            f"or an action for a characteristic one{', not both' if has_action else ''}"
        )
    if has_duration:
        return _word(values, "duration", load_columns.DURATION_WORDS, DURATIONS), None
    if _keyword(_text(values, "action")) == "imposed":
        raise ValueError("give the category of the imposed load, from 'imposed A' to 'imposed H'")
    action = _word(values, "action", load_columns.ACTION_WORDS, load_columns.ACTIONS)
    if not case and action != "permanent":
        # Without names, wind from the left and wind from the right would cancel.
        raise ValueError(f"case is empty; name the {action} case, because rows of one name act together")
    return None, action
