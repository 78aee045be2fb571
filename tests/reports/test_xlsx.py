import zipfile
from dataclasses import replace
from math import inf

import openpyxl
import pytest

from bimscrew.errors import OutputError
from bimscrew.model import ScrewType, Skipped
from bimscrew.reports import xlsx
from tests.reports.made import AWKWARD, joints_only, one_of_each, report_of, revised, tie


def sheets(report, tmp_path):
    """Each sheet as a list of rows by heading."""
    xlsx.write_xlsx(report, tmp_path / "report.xlsx")
    tables = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(tmp_path / "report.xlsx")}
    return {title: [dict(zip(head, row, strict=True)) for row in rows] for title, (head, *rows) in tables.items()}


def test_connections_come_worst_first_with_numbers_as_numbers(tmp_path):
    book = sheets(one_of_each(), tmp_path)
    assert [row["Status"] for row in book["Connections"]] == ["fail", "incomplete", "unloaded", "pass"]
    assert book["Connections"][0].items() >= {"Utilisation": 0.5, "Screws": 4, "F_v,Rk (kN)": 2.551, "x (m)": 2}.items()
    check = {"Connection": "Rail 1 / Post 1", "Check": "a3", "Actual": 60, "Required": 120, "Unit": "mm"}
    assert book["Checks"][0].items() >= check.items()
    assert len(book["Checks"]) == 6


def test_the_schedule_counts_each_product_by_storey_from_the_ground_up(tmp_path):
    longer = ScrewType("Screw", 8.0, 200.0, None, needs=("Name the maker.",))
    report = report_of(
        tie(0, storey="Attic", at=(0, 0, 3000)),
        tie(1, storey="Ground"),
        tie(2, storey="Ground", screw=ScrewType("Screw", 8.0, 120.0, None, predrilled=True)),
        tie(3, storey="Ground", screw=longer),
    )
    schedule = sheets(report, tmp_path)["Screw schedule"]
    assert list(schedule[0])[:4] == ["Product", "Total", "Ground", "Attic"]
    assert [list(row.values())[:4] for row in schedule] == [["Screw (8 x 120)", 12, 8, 4], ["Screw (8 x 200)", 4, 4, 0]]
    assert schedule[1]["Confirm before ordering"] == "Name the maker."


@pytest.mark.parametrize("name", ["=SUM(A1:A9)", "+1", "@x", "#N/A", "007", AWKWARD])
def test_names_stay_text(tmp_path, name):
    book = sheets(report_of(tie(0, "fail", name=name, storey=name), skipped=(Skipped(None, name, name),)), tmp_path)
    assert book["Checks"][0]["Member"][:20] == name[:20]
    with zipfile.ZipFile(tmp_path / "report.xlsx") as archive:
        cells = b"".join(archive.read(part) for part in archive.namelist() if "worksheets" in part)
    assert b"<f>" not in cells
    assert b't="e"' not in cells


def test_an_infinite_figure_is_said_in_words(tmp_path):
    assert sheets(report_of(tie(0, "fail", utilisation=inf)), tmp_path)["Connections"][0]["Utilisation"] == "unlimited"


def test_joints_skipped_and_changes_have_sheets_where_there_are_any(tmp_path):
    assert list(sheets(one_of_each(), tmp_path)) == ["Summary", "Connections", "Checks", "Screw schedule"]
    now = replace(joints_only("too narrow"), skipped=(Skipped("g", "no body"),))
    book = sheets(revised(tmp_path, report_of(tie(0, "fail")), now), tmp_path)
    assert book["Joints without screws"][0]["Reason"] == "too narrow"
    assert book["Skipped"][0]["Reason"] == "no body"
    assert book["Changes"][0]["Change"] == "gone"


def test_rows_past_the_limit_of_a_sheet_go_on_to_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx, "_MOST_ROWS", 4)
    book = sheets(report_of(*(tie(n) for n in range(5))), tmp_path)
    assert [len(book[title]) for title in ("Checks", "Checks 2", "Checks 3")] == [4, 4, 2]


def test_a_missing_folder_is_a_clear_error(tmp_path):
    with pytest.raises(OutputError, match="cannot write"):
        xlsx.write_xlsx(one_of_each(), tmp_path / "absent" / "report.xlsx")
