"""The result of a run. Every renderer reads this and computes no result of its own."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from bimscrew.model import LoadCase, Member, Screw, Skipped
from bimscrew.triples import Vector
from bimscrew.working import STATUSES, UPPER_LIMITS, Check, Status, Step

__all__ = [
    "STATUSES",
    "Change",
    "Check",
    "Connection",
    "Dimension",
    "Fact",
    "Joint",
    "Plan",
    "Point",
    "Report",
    "Status",
    "Step",
]

Point = tuple[float, float]


class Dimension(NamedTuple):
    """A measured distance between two points of a plan."""

    name: str
    start: Point
    end: Point
    actual: float
    required: float
    status: Status


class Plan(NamedTuple):
    """The screws of a connection in one member's plane: point (p, q) lies at origin + p along + q across."""

    member: str
    origin: Vector
    along: Vector
    """The grain."""
    across: Vector
    points: tuple[Point, ...]
    d: float
    rule_set: str
    force: Point | None
    """Direction in which the screws push this member in the governing case."""
    margins: tuple[float, float, float, float]
    """Required distance to the outline towards -along, +along, -across, +across."""
    dimensions: tuple[Dimension, ...]


class Fact(NamedTuple):
    """An input of the calculation and where it came from."""

    subject: str
    name: str
    value: str
    source: str


@dataclass(frozen=True, slots=True, eq=False)
class Connection:
    id: str
    kind: str
    name: str
    """Such as `Rafter 12 / Purlin 2`."""
    members: tuple[str, ...]
    screws: tuple[str, ...]
    pieces: tuple[Screw, ...]
    """Every single screw, head and tip the right way round."""
    status: Status
    utilisation: float | None
    F_v_Rk: float | None
    F_ax_Rk: float | None
    checks: tuple[Check, ...]
    position: Vector
    """Centre of the screw group."""
    storey: str = ""
    family: str = ""
    """Equal for connections with like members, screws and layout."""
    needs: tuple[str, ...] = ()
    """Why it is incomplete, and what to supply."""
    notes: tuple[str, ...] = ()
    """Assumptions and warnings."""
    remedy: str = ""
    """The smallest change that has been verified to mend a failing connection."""
    facts: tuple[Fact, ...] = ()
    working: tuple[Step, ...] = ()
    """The characteristic resistances and slip moduli of the weakest screw."""
    capacities: Mapping[str, float] = field(default_factory=dict)
    """Where no load is given: design resistances of the whole group for a medium-term load, in N."""
    cases: tuple[LoadCase, ...] = ()
    plans: tuple[Plan, ...] = ()

    @property
    def screw_count(self) -> int:
        return len(self.pieces)

    @property
    def governing(self) -> Check | None:
        """The check that decides the status or, where all hold, the most utilised."""
        return min(self.checks, key=_severity, default=None)


def _severity(check: Check) -> tuple[int, bool, float]:
    if check.utilisation is not None:
        return STATUSES.index(check.status), False, -check.utilisation
    shortfall = check.required / max(check.actual, 1e-9) if check.required and check.actual is not None else 0.0
    if shortfall and check.name in UPPER_LIMITS and check.unit:
        shortfall = 1 / shortfall
    return STATUSES.index(check.status), True, -shortfall if check.unit else 0.0


@dataclass(frozen=True, slots=True, eq=False)
class Joint:
    """Two wooden members, or wood and steel, that touch or overlap and that no screw joins."""

    members: tuple[str, str]
    position: Vector
    type: str = ""
    family: str = ""
    area: float = 0.0
    """Of contact, in mm2."""
    normal: Vector | None = None
    """Of the contact, from the first member into the second."""
    gap: float = 0.0
    overlap: float = 0.0
    storey: str = ""
    reason: str = ""
    """After `design`: why it has no screws."""


@dataclass(frozen=True, slots=True)
class Change:
    """How a connection stands against an earlier report."""

    id: str
    name: str
    change: Literal["new", "open", "mended", "gone"]
    before: Status | None
    now: Status | None
    previous_id: str | None = None
    position: Vector | None = None


@dataclass(frozen=True, eq=False)
class Report:
    members: tuple[Member, ...]
    """All wood, and the rest where a screw meets it."""
    connections: tuple[Connection, ...]
    joints: tuple[Joint, ...]
    skipped: tuple[Skipped, ...]
    models: tuple[str, ...] = ()
    settings: tuple[Fact, ...] = ()
    other_fasteners: Mapping[str, int] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    changes: tuple[Change, ...] | None = None

    @property
    def totals(self) -> dict[Status, int]:
        counts = Counter(connection.status for connection in self.connections)
        return {status: counts[status] for status in STATUSES}

    def exit_code(self, strict: bool = False) -> int:
        """1 if a connection fails; if `strict`, also if anything is short of `pass` or there is no connection."""
        totals = self.totals
        if strict:
            return int(not self.connections or totals["pass"] < len(self.connections) or bool(self.skipped))
        return int(totals["fail"] > 0)
