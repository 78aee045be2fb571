"""Rows of cells, and reading them from delimited text."""

import csv
import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from bimscrew.errors import InputError

MOST_ROWS = 500_000
MOST_COLUMNS = 200
MOST_TITLE_ROWS = 200
_DELIMITERS = ",;\t|"
_STATED_DELIMITER = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds neither text nor a number. It is an error only where its value is needed."""

    reason: str


Cell = str | float | Unreadable
Row = tuple[int, Sequence[Cell]]
"""The row's number in its file, and its cells; text has no outer spaces."""


@dataclass(frozen=True)
class Table:
    name: str
    """The file and, in a workbook, the sheet."""
    rows: Sequence[Row]
    """Without the empty ones."""
    delimiter: str | None = None


def read_delimited(text: str, path: Path, is_header: Callable[[Sequence[Cell]], bool]) -> Table:
    """Split the text at whichever delimiter makes a header row."""
    if text.count("\n") > MOST_ROWS:
        raise InputError(f"{path}: more than the limit of {MOST_ROWS:,} rows")
    stated = _STATED_DELIMITER.match(text)
    delimiter = stated[1] if stated and stated[1] in _DELIMITERS else _delimiter(text, is_header)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[Row] = []
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number and any(cell.count(delimiter) > 3 and "\n" in cell for cell in cells):
                raise csv.Error("it runs on into the next row")
            cells = [cell.strip() for cell in cells]
            if any(cells):
                rows.append((number, cells))
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path.name} row {number}: a quotation mark is out of place ({error})") from error
    return Table(path.name, rows, delimiter)


def _delimiter(text: str, is_header: Callable[[Sequence[Cell]], bool]) -> str:
    for line in islice(io.StringIO(text), MOST_TITLE_ROWS):
        for delimiter in _DELIMITERS:
            if is_header([cell.strip(' "\n') for cell in line.split(delimiter, MOST_COLUMNS)]):
                return delimiter
    return ","
