"""What the panels and the colours show, as plain values."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from bimscrew.report import STATUSES, Connection, Joint, Report
from bimscrew.reports import palette, wording
from bimscrew.triples import Vector

if TYPE_CHECKING:
    from bimscrew.blender.session import Session

Colour = tuple[float, float, float, float]
UNCHECKED, BARE = "unchecked", "no screws"
STATES = ("fail", "incomplete", UNCHECKED, "unloaded", "pass", BARE)
"""Worst first. `unchecked` stands for a `pass` or `unloaded` that a change has put in doubt."""
BANDS = ((0.5, "2C7BB6"), (0.8, "4FB3A5"), (1.0, "F2C14E"))
"""Utilisation up to, and its colour."""
_GREY = "8A8F94"
_MEMBER_ALPHA = 0.45
"""The screws lie inside the members."""


class Row(NamedTuple):
    key: str
    state: str
    name: str
    utilisation: float | None
    storey: str
    subject: Connection | Joint


class Line(NamedTuple):
    text: str
    state: str = ""
    value: str = ""


@dataclass(frozen=True)
class Filter:
    states: frozenset[str] = frozenset(STATES)
    words: str = ""
    least_utilisation: float = 0.0


class Listing:
    """A session's results at one edition."""

    def __init__(self, session: Session, report: Report) -> None:
        self.report, self.edition = report, session.edition
        self._scope, self._doubts, self._is_outdated = session.scope, session.doubts, bool(session.outdated)
        self._shown: tuple[Filter, list[Row]] | None = None

    @cached_property
    def labels(self) -> dict[str, str]:
        return wording.labels(self.report)

    @cached_property
    def rows(self) -> list[Row]:
        """The worst first."""
        rows = [
            Row(
                each.id,
                self._state(each),
                each.name,
                None if self.is_stale(each) else each.utilisation,
                each.storey,
                each,
            )
            for each in self.report.connections
            if self._scope is None or not self._scope.isdisjoint(elements(each))
        ]
        for joint in self.report.joints:
            if self._scope is None or not self._scope.isdisjoint(elements(joint)):
                name = " / ".join(self.labels.get(guid, guid) for guid in joint.members)
                rows.append(Row(" ".join(sorted(joint.members)), BARE, name, None, joint.storey, joint))
        return sorted(
            rows, key=lambda row: (STATES.index(row.state), -round(row.utilisation or 0, 3), row.name, row.key)
        )

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(row.state for row in self.rows)

    @cached_property
    def _by_key(self) -> dict[str, Row]:
        return {row.key: row for row in self.rows}

    @cached_property
    def marks(self) -> dict[str, list[Vector]]:
        """By status, where the connections lie that need attention: from afar no screw can be seen."""
        return {
            state: [row.subject.position for row in self.rows if row.state == state] for state in ("incomplete", "fail")
        }

    def row(self, key: str) -> Row | None:
        return self._by_key.get(key)

    def shown(self, wanted: Filter) -> list[Row]:
        if self._shown is None or self._shown[0] != wanted:
            words = wanted.words.casefold().split()
            rows = [row for row in self.rows if row.state in wanted.states]
            rows = [row for row in rows if (row.utilisation or 0.0) >= wanted.least_utilisation]
            self._shown = wanted, [row for row in rows if not words or all(map(_text(row).__contains__, words))]
        return self._shown[1]

    def is_stale(self, connection: Connection) -> bool:
        return self._is_outdated or connection in self._doubts

    def _state(self, connection: Connection) -> str:
        # What fails stays in view, so that the user can work down the list.
        return (
            UNCHECKED if connection.status in ("pass", "unloaded") and self.is_stale(connection) else connection.status
        )

    def colours(self, by: str) -> dict[str, Colour]:
        """By GlobalId, for `status` or `utilisation`. An element takes the colour of its worst connection."""
        rows = [row for row in self.rows if row.state != BARE]
        if by == "utilisation":
            rows.sort(key=lambda row: (row.state != "fail", _band(row) != _GREY, -(row.utilisation or 0.0)))
        shades = {
            code: (linear(code), linear(code, _MEMBER_ALPHA))
            for code in (*palette.COLOURS.values(), *(code for _, code in BANDS), _GREY)
        }
        colours = {}
        for row in reversed(rows):
            solid, clear = shades[_band(row) if by == "utilisation" else palette.COLOURS.get(row.state, _GREY)]
            for guid in row.subject.members:
                colours[guid.partition("#")[0]] = clear
            for guid in getattr(row.subject, "screws", ()):
                colours[guid] = solid
        lost = [each.guid for each in self.report.skipped if each.guid and each.role == "screw"]
        return colours | dict.fromkeys(lost, shades[palette.COLOURS["incomplete"]][0])

    def checks(self, connection: Connection) -> Iterator[Line]:
        """The worst first; one that does not hold is followed by its reason."""
        is_stale = self.is_stale(connection)
        for check in sorted(connection.checks, key=lambda check: STATUSES.index(check.status)):
            state = UNCHECKED if is_stale and check.status == "pass" else check.status
            required = wording.quantity(check.required, check.unit)
            compared = " / ".join(filter(None, (wording.quantity(check.actual, check.unit), required)))
            yield Line(wording.subject(check, self.labels), state, wording.ratio(check.utilisation) or compared or "-")
            if check.status != "pass":
                yield Line(wording.explained(check, self.labels))

    def advice(self, connection: Connection) -> list[str]:
        unloaded = [wording.sentence(wording.unloaded(connection))] if connection.status == "unloaded" else []
        return [*wording.remedies(connection), *connection.needs, *unloaded]

    @staticmethod
    def facts(connection: Connection) -> list[str]:
        cases = [
            f"{case.name}, {case.duration}: " + ", ".join(wording.quantity(part + 0.0, "N") for part in case.force)
            for case in connection.cases
        ]
        capacities = [f"Resists {wording.quantity(value, 'N')} {name}" for name, value in connection.capacities.items()]
        facts = [f"{fact.subject}, {fact.name}: {fact.value} ({fact.source})" for fact in connection.facts]
        return [*cases, *capacities, *facts, *connection.notes]


def elements(subject: Connection | Joint) -> list[str]:
    """GlobalIds, with the last member last."""
    return [*getattr(subject, "screws", ()), *(guid.partition("#")[0] for guid in subject.members)]


def _text(row: Row) -> str:
    subject = row.subject
    kind = subject.type if isinstance(subject, Joint) else f"{subject.kind} {subject.pieces[0].type.name}"
    return f"{row.name} {row.storey} {row.key} {kind}".casefold()


def _band(row: Row) -> str:
    """A connection that fails on a distance is red however lightly it is loaded."""
    if row.state == "fail":
        return palette.COLOURS["fail"]
    if row.state != "pass" or row.utilisation is None:
        return _GREY
    return next((code for limit, code in BANDS if row.utilisation <= limit), BANDS[-1][1])


def linear(code: str, alpha: float = 1.0) -> Colour:
    """From sRGB in hexadecimal, and brighter: the palette is for ink on white, and Solid shading darkens it."""
    parts = (byte / 255 for byte in bytes.fromhex(code))
    r, g, b = (part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in parts)
    gain = 1 / max(r, g, b, 0.4)
    return r * gain, g * gain, b * gain, alpha
