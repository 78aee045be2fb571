"""The sheets of an .xlsx workbook as tables."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bimscrew.errors import InputError
from bimscrew.inputs.tables import MOST_COLUMNS, MOST_ROWS, Cell, Table, Unreadable

MOST_UNZIPPED_BYTES = 200_000_000
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"')
_UNIT_IN_FORMAT = re.compile(r"[0#] ?(?:\\ )?(?:\" ?([A-Za-z/]+) ?\"|((?:\\[A-Za-z/])+))")
_NO_VALUE = Unreadable("its formula has no stored value; open the workbook in a spreadsheet program and save it")


def read_workbook(data: bytes, path: Path) -> list[Table]:
    """Every worksheet, hidden rows and sheets too."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of styles and extensions that it drops.
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError(f"{path}: this is not an .xlsx workbook; save it as .xlsx or CSV")
            if sum(entry.file_size for entry in archive.infolist()) > MOST_UNZIPPED_BYTES:
                raise InputError(f"{path}: unzips to more than the limit of {MOST_UNZIPPED_BYTES // 1_000_000} MB")
            return list(_tables(data, archive, path))
    except InputError:
        raise
    except Exception as error:  # A damaged workbook can raise anything from zip, zlib, XML or openpyxl.
        raise InputError(f"{path}: the workbook is damaged or cut off ({error})") from error


def _tables(data: bytes, archive: zipfile.ZipFile, path: Path) -> Iterator[Table]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
    stored = None
    # Programs that write formulas without working them out store 0 and ask for a recalculation.
    calculated = not _NEVER_CALCULATED.search(archive.read("xl/workbook.xml"))
    for sheet in book.worksheets:
        name = path.name if len(book.worksheets) == 1 else f"{path.name} sheet {sheet.title!r}"
        rows = _rows(sheet, name)
        if calculated and any(cell is _NO_VALUE for cells in rows.values() for cell in cells):
            stored = stored or load_workbook(io.BytesIO(data), read_only=True, keep_links=False, data_only=True)
            _fill_formulas(rows, stored[sheet.title])
        _fill_merged(rows, archive.read(sheet._worksheet_path))  # type: ignore[attr-defined]
        yield Table(name, [(number, cells) for number, cells in rows.items() if any(cell != "" for cell in cells)])


def _rows(sheet: Any, name: str) -> dict[int, list[Cell]]:
    sheet.reset_dimensions()  # The stated size is often wrong, and rows beyond it would be lost.
    rows = {}
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if any(cell.value is not None for cell in cells[MOST_COLUMNS:]):
            raise InputError(f"{name} row {number}: more than the limit of {MOST_COLUMNS} columns")
        values = [_value(cell) for cell in cells[:MOST_COLUMNS]]
        if any(value != "" for value in values):
            if number > MOST_ROWS:
                raise InputError(f"{name}: more than the limit of {MOST_ROWS:,} rows")
            rows[number] = values
    return rows


def _value(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "f":
        return _NO_VALUE
    if cell.data_type == "e":
        return Unreadable(f"it holds the error {value}")
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Unreadable(f"the spreadsheet has turned it into a date or time ({value}); type it again")
    if isinstance(value, bool | str):
        return str(value).strip()
    unit = _UNIT_IN_FORMAT.search(cell.number_format)
    return f"{value:.15e} {unit[1] or unit[2].replace(chr(92), '')}" if unit else float(value)


def _fill_formulas(rows: dict[int, list[Cell]], stored: Any) -> None:
    stored.reset_dimensions()
    for number, cells in enumerate(stored.iter_rows(), 1):
        for column, value in enumerate(rows.get(number, ())):
            # A formula that gives empty text is stored with the type `str` and no value.
            if value is _NO_VALUE and (cells[column].value is not None or cells[column].data_type == "str"):
                rows[number][column] = _value(cells[column])


def _fill_merged(rows: dict[int, list[Cell]], xml: bytes) -> None:
    """A cell merged over several rows holds for each of them."""
    from openpyxl.worksheet.cell_range import CellRange

    last = max(rows, default=0)
    for reference in _MERGED.findall(xml):
        merged = CellRange(reference.decode())
        column, top = merged.min_col - 1, rows.get(merged.min_row, [])
        if column >= len(top):
            continue
        for number in range(merged.min_row + 1, min(merged.max_row, last) + 1):
            if cells := rows.get(number):
                cells.extend([""] * (column + 1 - len(cells)))
                cells[column] = top[column]
