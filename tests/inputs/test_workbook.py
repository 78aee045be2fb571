import datetime
import zipfile

import pytest
from openpyxl import Workbook

from bimscrew.errors import InputError
from bimscrew.inputs import workbook
from bimscrew.inputs.loads import read_loads

HEADER = ["member", "support", "case", "duration", "Fz"]


def book_of(*rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return book


@pytest.fixture
def read(tmp_path):
    def read(book, *edits):
        """Each edit is (old, new) in the workbook's XML, for what openpyxl cannot write."""
        book.save(tmp_path / "plain.xlsx")
        with zipfile.ZipFile(tmp_path / "plain.xlsx") as plain, zipfile.ZipFile(tmp_path / "loads.xlsx", "w") as out:
            parts = {
                name: plain.read(name).replace(b" />", b"/>").replace(b"<v></v>", b"<v/>") for name in plain.namelist()
            }
            for old, new in edits:
                assert any(old in part for part in parts.values())
                parts = {name: part.replace(old, new) for name, part in parts.items()}
            for name, part in parts.items():
                out.writestr(name, part)
        return read_loads(tmp_path / "loads.xlsx")

    return read


def test_every_sheet_with_a_header_is_read_and_numbers_may_be_names(read):
    book = book_of(["Roof loads"], [], [None, *HEADER], [None, 12, "B", "ULS", "short", 1.25])
    book.create_sheet("Notes").append(["checked", datetime.date(2026, 1, 2), "=1+1"])
    floor = book.create_sheet("Floor")
    floor.append(HEADER)
    floor.append(["C", None, "ULS", "long", "2,5"])
    assert [(row.member, row.force[2], row.origin) for row in read(book)] == [
        ("12", 1250, "loads.xlsx sheet 'Sheet' row 4"),
        ("C", 2500, "loads.xlsx sheet 'Floor' row 2"),
    ]


def test_a_merged_cell_holds_for_each_of_its_rows(read):
    book = book_of(HEADER, ["A", "Purlin", "ULS", "short", 1], ["B", None, "ULS", "short", 2])
    book.active.merge_cells("B2:B3")
    assert [row.support for row in read(book)] == ["Purlin", "Purlin"]


def test_rows_beyond_the_stated_size_of_a_sheet_are_read(read):
    book = book_of(HEADER, ["A", "B", "ULS", "short", 1], ["C", "B", "ULS", "short", 2])
    assert len(read(book, (b'ref="A1:E3"', b'ref="A1:E2"'))) == 2


@pytest.mark.parametrize("number_format", ['0.0" N"', '0\\ "N"', "0\\ \\N"])
def test_a_unit_that_the_cell_shows_counts(read, number_format):
    book = book_of(HEADER, ["A", "B", "ULS", "short", 1250])
    book.active["E2"].number_format = number_format
    assert read(book)[0].force[2] == pytest.approx(1250)


CALCULATED = (b'fullCalcOnLoad="1"', b"")


def test_a_formula_gives_its_stored_value(read):
    book = book_of(HEADER, ["A", "B", "ULS", "short", "=1.5*2"])
    assert read(book, CALCULATED, (b"<v/>", b"<v>3</v>"))[0].force[2] == 3000


@pytest.mark.parametrize("edits", [[], [CALCULATED], [(b"<v/>", b"<v>0</v>")]], ids=["new", "empty", "placeholder"])
def test_a_formula_that_was_never_worked_out_is_refused(read, edits):
    with pytest.raises(InputError, match="row 2: Fz: its formula has no stored value"):
        read(book_of(HEADER, ["A", "B", "ULS", "short", "=1.5*2"]), *edits)


@pytest.mark.parametrize(
    ("value", "message"),
    [(datetime.date(2026, 1, 2), "turned it into a date"), ("#DIV/0!", "holds the error"), ("1,250", "is ambiguous")],
)
def test_a_cell_that_is_no_number_is_named(read, value, message):
    with pytest.raises(InputError, match=f"loads.xlsx row 2: Fz: .*{message}"):
        read(book_of(HEADER, ["A", "B", "ULS", "short", value]))


def test_other_damaged_and_oversized_workbooks_are_refused(tmp_path, monkeypatch):
    path = tmp_path / "loads.xlsx"
    book_of(HEADER).save(path)
    whole = path.read_bytes()
    for data, message in ((whole[:900], "damaged or cut off"), (b"\xd0\xcf\x11\xe0 more", "an old .xls")):
        path.write_bytes(data)
        with pytest.raises(InputError, match=message):
            read_loads(path)
    path.write_bytes(whole)
    monkeypatch.setattr(workbook, "MOST_UNZIPPED_BYTES", 1000)
    with pytest.raises(InputError, match="unzips to more than the limit"):
        read_loads(path)
