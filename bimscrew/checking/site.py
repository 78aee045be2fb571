"""One connection as measured: plain numbers, ready for the rules."""

from dataclasses import dataclass, field
from typing import NamedTuple

from bimscrew.checking.groups import Group
from bimscrew.design.distances import Clearances, Ground, Sides
from bimscrew.design.parts import Part, Stack
from bimscrew.geometry.spacing import Row
from bimscrew.model import LoadCase, Member, Screw
from bimscrew.report import Plan, Point
from bimscrew.triples import Vector
from bimscrew.working import Check, Step


class Seat(NamedTuple):
    """Parallel screws of one connection in one member. Lists are by screw."""

    slot: int
    """Index into the connection's members."""
    member: Member
    part: Part
    """Of the first screw."""
    origin: Vector
    along: Vector
    across: Vector
    normal: Vector
    points: list[Point]
    """The middle of each screw's stretch, in the plan."""
    square_points: list[Point]
    """The same, along the grain and square to the screws."""
    rows: list[Row]
    sides: list[Sides]
    """From the middle of each stretch."""
    depths: list[Point]
    """From the middle of each stretch to the far face and to the face that is entered."""
    spans: list[Point]
    """Start and end of each stretch, from the head."""
    ground: Ground
    clearances: Clearances
    pair_ends: list[tuple[Point, Point]]
    """For each of `clearances.pairs`."""
    corner_screws: list[int]
    nearest_screws: list[int]
    """By side, the screw that stands nearest."""
    measured: bool


class Bundle(NamedTuple):
    """Screws of one connection on parallel lines."""

    direction: Vector
    """From the connection's first member towards its last."""
    screws: list[Screw]
    crossings: list[list[Vector]]
    """By shear plane, where each screw crosses it; for screws in one member, the middle of each."""
    normals: list[Vector]
    """By shear plane, from the member before it into the one after."""
    stacks: list[tuple[Stack, bool]]
    """The distinct ones, each with whether it is driven from the connection's last member."""
    seats: list[Seat]


class Flaws(NamedTuple):
    """The worst of the connection's screws, in mm."""

    protrusion: float
    gap: float
    """Between joined members, along the screw, interlayers included."""
    proud: float
    sunk: float
    shared: float
    undecided: bool
    clear: float
    """The widest gap at one shear plane, square to it."""


class Clash(NamedTuple):
    distance: float
    required: float
    crossing: bool
    other: str
    clause: str


@dataclass(slots=True, eq=False)
class Site:
    group: Group
    members: list[Member]
    screws: list[Screw]
    bundles: list[Bundle]
    position: Vector
    flaws: Flaws
    layers: dict[Member, float]
    """What the screws pass through without joining it, and its greatest length along them."""
    clash: Clash | None = None

    @property
    def seats(self) -> list[Seat]:
        return [seat for bundle in self.bundles for seat in bundle.seats]

    @property
    def stacks(self) -> list[Stack]:
        return [stack for bundle in self.bundles for stack, _ in bundle.stacks]

    @property
    def d(self) -> float:
        return max(screw.type.d for screw in self.screws)


@dataclass(slots=True)
class Outcome:
    """What verifying a connection has found so far."""

    checks: list[Check] = field(default_factory=list)
    needs: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    working: list[Step] = field(default_factory=list)
    cases: list[LoadCase] = field(default_factory=list)
    plans: list[Plan] = field(default_factory=list)
    capacities: dict[str, float] = field(default_factory=dict)
    F_v_Rk: float | None = None
    F_ax_Rk: float | None = None
