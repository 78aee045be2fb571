"""What is new, still open, mended and gone since an earlier report."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from math import dist
from pathlib import Path
from typing import Literal

from bimscrew.report import Connection, Report
from bimscrew.reports.groups import cause_key
from bimscrew.reports.history import FollowedChange
from bimscrew.reports.previous import EarlierChange, EarlierConnection, read_previous
from bimscrew.reports.wording import CHANGES
from bimscrew.triples import Vector

_OPEN = ("fail", "incomplete")
_SAME_PLACE_MM = 50.0
_SAME_NAME_MM = 250.0
"""Mending moves screws; but the next stud of the same name may be only 300 mm away."""


def with_changes(report: Report, previous: Path) -> Report:
    """The report with `changes` set. Connections that were sound and still are, or are new and sound, have none."""
    earlier = read_previous(previous)
    history = {change.id: change for change in earlier.changes or () if change.now}
    pairs = _matched(report.connections, earlier.connections)
    changes: list[FollowedChange] = []
    for now in report.connections:
        before = pairs.get(now)
        past = history.get(before.id) if before else None
        # A failure whose load was taken away stays open until a load is given again.
        waiting = past is not None and past.change == "open" and before is not None and before.status == "unloaded"
        if kind := _kind(now, before, waiting):
            changes.append(_change(kind, now, before, history))
    found, unread = set(pairs.values()), {skipped.guid for skipped in report.skipped}
    for before in earlier.connections:
        if before not in found:
            unreadable = before.status in _OPEN and not unread.isdisjoint(before.screws + before.members)
            changes.append(_change("open" if unreadable else "gone", None, before, history))
    order = list(CHANGES)
    changes.sort(key=lambda change: (order.index(change.change), "fail" not in (change.now, change.before)))
    return replace(report, changes=tuple(changes))


def _kind(now: Connection, before: EarlierConnection | None, waiting: bool) -> Literal["new", "open", "mended"] | None:
    if waiting:
        return "mended" if now.status == "pass" else "open"
    if before is None or before.status not in _OPEN:
        return "new" if now.status in _OPEN else None
    if now.status in _OPEN:
        return "new" if (before.status, now.status) == ("incomplete", "fail") else "open"
    if now.status == "unloaded" and before.status == "fail" and _was_loaded(before):
        # Taking the load away mends nothing.
        broken = {check.name for check in before.checks if check.status == "fail"}
        doubtful = {check.name for check in now.checks if check.status != "pass"}
        holding = {check.name for check in now.checks} - doubtful
        return "mended" if broken and broken <= holding else "open"
    return "mended"


def _was_loaded(before: EarlierConnection) -> bool:
    return before.utilisation is not None or any(check.case for check in before.checks)


def _change(
    kind: Literal["new", "open", "mended", "gone"],
    now: Connection | None,
    before: EarlierConnection | None,
    history: dict[str, EarlierChange],
) -> FollowedChange:
    latest = now or before
    assert latest is not None
    change = FollowedChange(latest.id, latest.name or latest.id, kind, None, None, None, latest.position, latest.id)
    if now:
        change = replace(change, now=now.status)
    if before:
        past = history.get(before.id) or EarlierChange(before.id, "new", before.id, False)
        change = replace(
            change,
            before=before.status,
            previous_id=before.id,
            first_id=past.first_id,
            has_failed=before.status == "fail" or (past.has_failed and past.change != "mended"),
            earlier_causes=tuple((cause_key(need, before.name), need) for need in before.needs),
        )
    return change


def _matched(now: Sequence[Connection], earlier: Sequence[EarlierConnection]) -> dict[Connection, EarlierConnection]:
    """By id, and what is left by place, the nearest pairs first.

    The same members at the same place count even before the id: several connections of the same members are
    numbered, and removing one passes its id to the next.
    """
    left = {before.id: before for before in earlier}
    candidates = [((1, 0.0, False), connection, left[connection.id]) for connection in now if connection.id in left]
    for apart, connection, before in _near(now, list(left.values())):
        is_same = apart <= _SAME_PLACE_MM and tuple(before.members) == connection.members
        candidates.append(((0 if is_same else 2, round(apart), before.id != connection.id), connection, before))
    pairs = {}
    for _, connection, before in sorted(candidates, key=lambda candidate: candidate[0]):
        if connection not in pairs and before.id in left:
            pairs[connection] = left.pop(before.id)
    return pairs


def _near(
    now: Sequence[Connection], earlier: Sequence[EarlierConnection]
) -> Iterator[tuple[float, Connection, EarlierConnection]]:
    cells = defaultdict(list)
    for before in earlier:
        if before.position:
            cells[_cell(before.position)].append((before, before.position))
    for connection in now:
        for cell in product(*((index - 1, index, index + 1) for index in _cell(connection.position))):
            for before, position in cells.get(cell, ()):
                apart, same_name = dist(position, connection.position), before.name == connection.name
                if before.kind == connection.kind and apart <= (_SAME_NAME_MM if same_name else _SAME_PLACE_MM):
                    yield apart + (0 if same_name else _SAME_PLACE_MM), connection, before


def _cell(position: Vector) -> tuple[int, ...]:
    return tuple(int(value // _SAME_NAME_MM) for value in position)
