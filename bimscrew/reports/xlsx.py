"""The report as a workbook: connections, checks, and a screw schedule to order from."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from math import isfinite
from pathlib import Path
from typing import Any

from bimscrew.errors import OutputError
from bimscrew.files import replacing
from bimscrew.model import ScrewType
from bimscrew.report import Report
from bimscrew.reports import groups, palette, wording

Value = str | float | None
Row = list[Value]
Columns = list[tuple[str, int]]
"""Heading and width."""
Sheet = tuple[str, Columns, Iterable[Row]]
_MOST_ROWS = 1_048_575
"""Under the heading of one sheet; more go on to another."""
_PLACE = [("x (m)", 10), ("y (m)", 10), ("z (m)", 10)]


def write_xlsx(report: Report, path: Path) -> None:
    try:
        from openpyxl import Workbook
    except ImportError as error:
        raise OutputError(f"{path}: cannot write a workbook without the package openpyxl") from error

    names = wording.labels(report)
    sheets = [_summary(report), _connections(report, names), _checks(report, names), _schedule(report)]
    with replacing(path) as scratch:
        book = Workbook(write_only=True)
        book.properties.creator = "bimscrew"
        for title, columns, rows in (*sheets, *_lists(report, names)):
            left = iter(rows)
            _add_sheet(book, title, columns, islice(left, _MOST_ROWS))
            for number, first in enumerate(left, 2):
                _add_sheet(book, f"{title} {number}", columns, chain([first], islice(left, _MOST_ROWS - 1)))
        book.save(scratch)


def _add_sheet(book: Any, title: str, columns: Columns, rows: Iterable[Row]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.formatting.rule import CellIsRule
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter

    sheet = book.create_sheet(title)

    def text_cell(text: str) -> Any:
        cell = WriteOnlyCell(sheet, text)
        # The prefix keeps it text even after someone edits the cell.
        cell.data_type, cell.quotePrefix = "s", True
        return cell

    def safe(value: Value) -> Any:
        if not isinstance(value, str):
            return value
        text = wording.printable(value)
        return text_cell(text) if text.startswith(("=", "+", "-", "@", "#")) else text or None

    sheet.freeze_panes = "B2"
    sheet.page_setup.orientation, sheet.page_setup.paperSize, sheet.page_setup.fitToHeight = "landscape", 9, 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.row_dimensions[1].height = 32
    headings = [text_cell(wording.printable(heading)) for heading, _ in columns]
    for number, (cell, (heading, width)) in enumerate(zip(headings, columns, strict=True), 1):
        letter = get_column_letter(number)
        sheet.column_dimensions[letter].width = width
        cell.font, cell.fill = Font(name="Calibri", size=11, bold=True), PatternFill("solid", fgColor="E8EBEE")
        cell.alignment = Alignment(wrap_text=True, vertical="top")
        for status, colour in palette.COLOURS.items() if heading == "Status" else ():
            rule = CellIsRule("equal", [f'"{status}"'], font=Font(bold=True, color=colour))  # type: ignore[no-untyped-call]
            sheet.conditional_formatting.add(f"{letter}2:{letter}{_MOST_ROWS + 1}", rule)
    sheet.append(headings)
    last = 1
    for row in rows:
        sheet.append([safe(value) for value in row])
        last += 1
    if title != "Summary":
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{last}"


def _number(value: float | None, digits: int, divisor: float = 1.0) -> Value:
    if value is None:
        return None
    return round(value / divisor, digits) + 0.0 if isfinite(value) else wording.figure(value)


def _metres(position: Iterable[float] | None) -> Row:
    return [_number(value, 3, 1000) for value in position or ()]


def _summary(report: Report) -> Sheet:
    rows: list[Row] = [["Model", name] for name in report.models]
    rows += [[f"Connections: {status}", count] for status, count in report.totals.items()]
    rows += [["Screws in connections", sum(connection.screw_count for connection in report.connections)]]
    rows += [["Joints without screws", len(report.joints)], ["Skipped", len(report.skipped), "Not in the schedule"]]
    rows += [[f"Other fasteners: {kind}", n, "Not checked"] for kind, n in sorted(report.other_fasteners.items())]
    rows += [[fact.name, fact.value, fact.source] for fact in report.settings]
    rows += [["Warning", warning] for warning in report.warnings]
    return "Summary", [("Item", 34), ("Value", 24), ("Source or note", 60)], [*rows, [], [wording.DISCLAIMER]]


def _connections(report: Report, names: Mapping[str, str]) -> Sheet:
    columns = [("Connection", 36), ("Status", 12), ("Utilisation", 12), ("Governing check", 50), ("Storey", 16)]
    columns += [("Kind", 14), ("Screws", 9), ("Product", 50), ("F_v,Rk (kN)", 10), ("F_ax,Rk (kN)", 10)]
    columns += [("Remedy", 50), ("Needs", 50), *_PLACE, ("Family", 20), ("Id", 24), ("Member GlobalIds", 48)]
    rows: Iterator[Row] = (
        [
            c.name,
            c.status,
            _number(c.utilisation, 4),
            wording.finding(governing, names) if (governing := c.governing) else None,
            c.storey,
            c.kind.replace("_", " "),
            c.screw_count,
            "; ".join(groups.products(c)),
            _number(c.F_v_Rk, 3, 1000),
            _number(c.F_ax_Rk, 3, 1000),
            " ".join(wording.remedies(c)),
            " ".join(groups.needs(c)),
            *_metres(c.position),
            c.family,
            c.id,
            " ".join(c.members),
        ]
        for c in groups.worst_first(report.connections)
    )
    return "Connections", columns, rows


def _checks(report: Report, names: Mapping[str, str]) -> Sheet:
    columns = [("Connection", 36), ("Check", 16), ("Member", 22), ("Status", 12), ("Actual", 11), ("Required", 11)]
    columns += [("Unit", 8), ("Utilisation", 12), ("Case", 16), ("Clause", 34), ("Message", 60), ("Connection id", 24)]
    rows: Iterator[Row] = (
        [
            connection.name,
            check.name,
            names.get(check.member or "", check.member),
            check.status,
            _number(check.actual, 3),
            _number(check.required, 3),
            wording.unit_sign(check.unit),
            _number(check.utilisation, 4),
            check.case,
            check.clause,
            check.message,
            connection.id,
        ]
        for connection in groups.worst_first(report.connections)
        for check in connection.checks
    )
    return "Checks", columns, rows


def _schedule(report: Report) -> Sheet:
    """One row for each thing to order, and one column for each storey from the ground up."""
    counts: Counter[tuple[ScrewType, str]] = Counter()
    heights: dict[str, float] = {}
    for connection in report.connections:
        for screw in connection.pieces:
            storey = screw.storey or connection.storey
            counts[screw.type, storey] += 1
            heights[storey] = min(heights.get(storey, screw.head[2]), screw.head[2])
    storeys = sorted(heights, key=lambda storey: (not storey, heights[storey], storey))
    articles: dict[tuple[Value, ...], Counter[str]] = defaultdict(Counter)
    doubts: dict[tuple[Value, ...], dict[str, None]] = defaultdict(dict)
    for (kind, storey), count in counts.items():
        articles[_article(kind)][storey] += count
        doubts[_article(kind)] |= dict.fromkeys((*kind.needs, *(kind.product.assumed if kind.product else ())))
    columns = [("Product", 54), ("Total", 9), *((storey or "No storey", 13) for storey in storeys)]
    columns += [("d (mm)", 8), ("Length (mm)", 9), ("Assessment", 14), ("Head", 13), ("Head diameter (mm)", 14)]
    columns += [("Thread", 9), ("Thread length (mm)", 14), ("Steel", 10), ("Point", 8), ("Stock size", 8)]
    rows: list[Row] = [
        [key[0], each.total(), *(each[storey] for storey in storeys), *key[1:], " ".join(doubts[key])]
        for key, each in sorted(articles.items(), key=lambda item: item[0][1:3] + item[0][:1])
    ]
    return "Screw schedule", [*columns, ("Confirm before ordering", 70)], rows


def _article(screw: ScrewType) -> tuple[Value, ...]:
    size = (groups.product_name(screw), round(screw.d, 1), round(screw.length, 1))
    if not (p := screw.product):
        return (*size, *[None] * 8)
    head, thread = (p.head, round(p.head_diameter, 1)), (p.thread, round(p.thread_length, 1))
    return (*size, p.rules.id, *head, *thread, p.steel, p.point, "yes" if p.in_stock else "no")


def _lists(report: Report, names: Mapping[str, str]) -> Iterator[Sheet]:
    if report.joints:
        columns = [("Member", 28), ("Other member", 28), ("Type", 16), ("Storey", 16), ("Contact (mm²)", 12)]
        joints: Iterator[Row] = (
            [
                *(names.get(g, g) for g in j.members),
                j.type,
                j.storey,
                _number(j.area, 0),
                *_metres(j.position),
                j.reason,
            ]
            for j in report.joints
        )
        yield "Joints without screws", [*columns, *_PLACE, ("Reason", 60)], joints
    if report.skipped:
        yield (
            "Skipped",
            [("Name", 30), ("GlobalId", 26), ("Reason", 90)],
            ([s.name, s.guid, s.reason] for s in report.skipped),
        )
    if report.changes is not None:
        columns = [("Connection", 36), ("Change", 12), ("Before", 12), ("Status", 12), ("Id", 24), *_PLACE]
        changes: Iterator[Row] = (
            [c.name, wording.CHANGES[c.change], c.before, c.now, c.id, *_metres(c.position)] for c in report.changes
        )
        yield "Changes", columns, changes
