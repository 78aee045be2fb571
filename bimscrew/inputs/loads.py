"""Loads from a CSV file, a workbook or a set of named values."""

import re
from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from pathlib import Path

from bimscrew.errors import InputError
from bimscrew.inputs import load_columns
from bimscrew.inputs.load_columns import COLUMNS, COMPONENTS, FORCES, NUMERIC, Column, Unit, is_header
from bimscrew.inputs.load_row import RowReader, is_spreadsheet_error
from bimscrew.inputs.numerals import Notation, is_number
from bimscrew.inputs.tables import MOST_COLUMNS, MOST_TITLE_ROWS, Cell, Row, Table, Unreadable, read_delimited
from bimscrew.inputs.words import keyword, nearest, shown
from bimscrew.inputs.workbook import read_workbook
from bimscrew.model import LoadRow
from bimscrew.text import decode, read_bytes

_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_OTHER_UNIT = re.compile(r"(?:\b(?i:in|en|units?:?) |[\[(])(N|daN|MN|kg|lbf?|kips?|(?i:newtons?))\b(?!/mm)")
_PER_METRE = re.compile(r"(kN/m)\b")
_NO_UNIT = ("", "-", "[-]", "(-)")
_SPLIT_NUMBER = re.compile(r"[-+]?[0-9]+,(?:[0-9]+|[0-9]{3}\.[0-9]+)")
_SPLIT_ADVICE = "if a number holds a comma, write it with a decimal point and no separator for thousands"


def read_loads(path: Path) -> tuple[LoadRow, ...]:
    """The loads of a CSV file, or of every sheet of a workbook that has the header."""
    data = read_bytes(path)
    if data.startswith(_OLD_WORKBOOK):
        raise InputError(f"{path}: this is an old .xls or a password-protected workbook; save it as .xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        tables = read_workbook(data, path)
    else:
        tables = [read_delimited(decode(data, path), path, is_header)]
    headed = [(table, start) for table in tables if (start := _header_index(table)) is not None]
    if not headed:
        raise InputError(f"{path}: no header row found; it should read: member,support,case,duration,Fx,Fy,Fz")
    return tuple(row for table, start in headed for row in _loads(table, start))


def row_from_values(values: Mapping[str, object], origin: str) -> LoadRow:
    """One load from values named as the columns of a loads file, in kN and kNm unless a name gives the unit."""
    cells = [_cell(value) for value in values.values()]
    columns = _columns(list(values), [(0, cells)], origin)
    named = {column.name: cell for column, cell in zip(columns, cells, strict=True)}
    numbers = [cell for name in NUMERIC if isinstance(cell := named.get(name), str)]
    row = RowReader(_units(columns), Notation.of(numbers, ".")).read(named, origin)
    if row is None:
        raise InputError(f"{origin}: no force is given; set at least one of {', '.join(COMPONENTS)}")
    return row


def _cell(value: object) -> Cell:
    if value is None or isinstance(value, str):
        return (value or "").strip()
    if isinstance(value, Real) and not isinstance(value, bool) and not abs(value) > 1e300:  # type: ignore[operator]
        return float(value)
    return Unreadable(f"{shown(value)} is neither text nor a finite number")


def _header_index(table: Table) -> int | None:
    rows = table.rows[:MOST_TITLE_ROWS]
    return next((index for index, (_, cells) in enumerate(rows) if is_header(cells) and not _is_comment(cells)), None)


def _is_comment(cells: Sequence[Cell]) -> bool:
    first = cells[0]
    if not isinstance(first, str) or not first.startswith("#") or is_spreadsheet_error(first):
        return False
    # `#12` before other cells is a member's mark, and its load must not be lost.
    return not (first[1:2].isdigit() and any(cell != "" for cell in cells[1:]))


def _loads(table: Table, start: int) -> Iterator[LoadRow]:
    number, header = table.rows[start]
    place = f"{table.name} row {number}"
    body = [row for row in table.rows[start + 1 :] if row[1] != header and not _is_comment(row[1])]
    columns = _columns([cell if isinstance(cell, str) else "" for cell in header], body, place)
    _require_columns(columns, place)
    if body and (with_units := _with_units_below(columns, body[0][1], place)):
        columns, body = with_units, body[1:]
    _check_title(table, start, columns)

    indices = {column.name: index for index, column in enumerate(columns) if column.name != "note"}
    numeric = [index for name, index in indices.items() if name in NUMERIC]
    texts = {cell for _, cells in body for i in numeric if i < len(cells) and isinstance(cell := cells[i], str)}
    reader = RowReader(_units(columns), Notation.of(texts, "." if table.delimiter == "," else None))
    for number, cells in body:
        origin = f"{table.name} row {number}"
        if len(cells) != len(columns) or len(indices) < len(columns):
            _check_width(cells, columns, table.delimiter, origin)
            cells = [*cells, *[""] * (len(columns) - len(cells))]
        row = reader.read({name: cells[index] for name, index in indices.items()}, origin)
        if row is not None:
            yield row
        elif any(_is_numeric(cells[indices[name]]) for name in ("duration", "action") if name in indices):
            raise InputError(f"{origin}: the cells have slipped out of their columns")


def _columns(headings: Sequence[str], body: Sequence[Row], place: str) -> list[Column]:
    """One for each heading; whatever is safe to ignore counts as a note."""
    if len(headings) > MOST_COLUMNS and any(headings[MOST_COLUMNS:]):
        raise InputError(f"{place}: more than the limit of {MOST_COLUMNS} columns")
    columns: list[Column] = []
    for index, heading in enumerate(headings[:MOST_COLUMNS]):
        try:
            column = load_columns.column(heading)
        except ValueError as error:
            raise InputError(f"{place}: heading {shown(heading)}: {error}") from error
        if column is None:
            _check_unknown(heading, index, body, place)
        elif column.name != "note" and any(column.name == other.name for other in columns):
            raise InputError(f"{place}: {column.name} is given twice")
        columns.append(column or Column("note"))
    return columns


def _check_unknown(heading: str, index: int, body: Sequence[Row], place: str) -> None:
    for cell in dict.fromkeys(cells[index] for _, cells in body if index < len(cells)):
        if load_columns.could_change_a_load(heading, cell):
            which = f"unknown column {shown(heading)}" if heading else f"column {index + 1} has no heading and"
            match = nearest(heading, COLUMNS)
            guess = f"did you mean {match!r}?" if match else f"the columns are {', '.join(COLUMNS[:-1])}."
            value = "a value" if isinstance(cell, Unreadable) else shown(cell)
            raise InputError(f"{place}: {which} holds {value}; {guess} Name it 'note' to have it ignored")


def _require_columns(columns: Sequence[Column], place: str) -> None:
    names = {column.name for column in columns}
    for choice in (("member",), ("support",), ("duration", "action"), COMPONENTS):
        if names.isdisjoint(choice):
            raise InputError(f"{place}: the header has no column {' or '.join(choice)}")


def _units(columns: Sequence[Column]) -> dict[str, Unit]:
    return {column.name: column.unit for column in columns if column.unit is not None}


def _with_units_below(columns: Sequence[Column], cells: Sequence[Cell], place: str) -> list[Column] | None:
    """The columns with their units, if this row under the header gives nothing but units."""
    if all(cell in _NO_UNIT for cell in cells):
        return list(columns)
    found = list(columns)
    for index, (column, cell) in enumerate(zip(columns, cells, strict=False)):
        if column.name in NUMERIC and cell not in _NO_UNIT:
            try:
                found[index] = Column(column.name, load_columns.unit_of(column.name, str(cell)))
            except ValueError:
                return None
            if column.unit not in (None, found[index].unit):
                raise InputError(f"{place}: {column.name} has one unit in its heading and another below it")
    return found if any(new is not old for new, old in zip(found, columns, strict=True)) else None


def _check_title(table: Table, start: int, columns: Sequence[Column]) -> None:
    """What stands above the header is ignored, so it must hold no load and no other unit."""
    bare = [column.name for column in columns if column.name in FORCES and column.unit is None]
    words = load_columns.DURATION_WORDS | load_columns.ACTION_WORDS
    for number, cells in table.rows[:start]:
        texts = [cell for cell in cells if isinstance(cell, str)]
        unit = _OTHER_UNIT.search(" ".join(f"[{text}]" if len(text) < 4 else text for text in texts))
        if any("kN" in text for text in texts):
            explained = _is_comment(cells) or any(column.name == "per" for column in columns)
            unit = None if explained else _PER_METRE.search(" ".join(texts))
        if unit and bare:
            raise InputError(
                f"{table.name} row {number}: the title speaks of {unit[1]}, but {bare[0]} is read in kN; "
                f"put the unit in each heading, as in '{bare[0]} [{unit[1]}]'"
            )
        if not _is_comment(cells) and any(map(_is_numeric, cells)) and any(keyword(text) in words for text in texts):
            raise InputError(f"{table.name} row {number}: this load stands above the header; move it below")


def _check_width(cells: Sequence[Cell], columns: Sequence[Column], delimiter: str | None, origin: str) -> None:
    """A row that does not line up with the header may hold `1,250` split in two, or be cut off."""
    hint = f"; {_SPLIT_ADVICE}" if delimiter == "," else ""
    count = f"{origin}: the row has {len(cells)} cells but the header has {len(columns)}"
    if any(cell != "" for cell in cells[len(columns) :]):
        raise InputError(f"{count}{hint}" if delimiter else f"{origin}: a value stands in a column with no heading")
    if delimiter is None:
        return
    needed = 1 + max((i for i, column in enumerate(columns) if column.name in FORCES), default=0)
    numeric = [i for i, column in enumerate(columns[: len(cells)]) if column.name in NUMERIC]
    if len(cells) < needed and any(_is_numeric(cell) or _is_whole_row(cell) for cell in cells):
        raise InputError(f"{count}; write 0 for a force that is zero")
    if delimiter == "," and len(cells) > needed:
        for index in numeric:
            if index + 1 == len(cells) or not _SPLIT_NUMBER.fullmatch(pair := f"{cells[index]},{cells[index + 1]}"):
                continue
            if len(cells) != len(columns) or columns[index + 1].name == "note":
                raise InputError(f"{origin}: {pair!r} may be one number, or the row is out of line; {_SPLIT_ADVICE}")


def _is_whole_row(cell: Cell) -> bool:
    return isinstance(cell, str) and max(map(cell.count, ",;\t")) >= 3


def _is_numeric(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and is_number(cell))
