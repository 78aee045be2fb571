"""Trying screws out: `check` itself, run on a joint and what stands round it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from bimscrew.checking.run import check_building
from bimscrew.geometry.rays import Bodies
from bimscrew.inputs.matching import LoadIndex
from bimscrew.model import TIMBER, Building, LoadRow, Member, Screw
from bimscrew.project import Project
from bimscrew.proposing.sites import REACH_MM, Site, body, site_between
from bimscrew.report import Check, Connection, Joint
from bimscrew.triples import Vector

_SPACING_MM = 250.0
_BETWEEN_JOINTS = ("a1", "a2", "clash", "splitting")


class Standing(NamedTuple):
    """The screws of one connection that is there already, or has been proposed."""

    screws: Sequence[Screw]
    members: tuple[str, ...]
    low: Vector
    high: Vector
    broken: frozenset[tuple[str, str | None]]
    """The checks that it fails as it is."""


@dataclass(frozen=True)
class Verdict:
    connection: Connection | None
    faults: tuple[Check, ...] = ()
    """Its own checks that fail or cannot be made, and those of its neighbours that it breaks."""
    needs: tuple[str, ...] = ()
    """What keeps it incomplete, beyond what its members lack in any case."""

    @property
    def is_sound(self) -> bool:
        return self.connection is not None and not self.faults and not self.needs

    @property
    def is_only_overloaded(self) -> bool:
        return bool(self.faults) and not self.needs and all(check.utilisation is not None for check in self.faults)

    @property
    def effort(self) -> float:
        if self.connection is None:
            return float("inf")
        return max(
            [effort(self.connection), *(each.utilisation or 0 for each in self.faults if each.name == "splitting")]
        )


def effort(connection: Connection) -> float:
    """The load as a share of what the connection can carry: its utilisation, with the sum of squares made linear."""
    found = [(check.utilisation or 0.0) ** (0.5 if check.name == "combined" else 1) for check in connection.checks]
    return max(found, default=0.0)


class Yard:
    """A building's members and loads, and the screws that stand in it so far."""

    def __init__(
        self, building: Building, project: Project, loads: Sequence[LoadRow], connections: Iterable[Connection]
    ) -> None:
        self.project = project
        self.members = {member.guid: member for member in building.members if member.solid is not None}
        self._listed = list(self.members.values())
        self._bodies = Bodies([body(member) for member in self._listed])
        self._loads = LoadIndex([*building.loads, *loads], building.members)
        self.skipped = tuple(each for each in building.skipped if each.role in ("member", "screw"))
        self._standing: dict[str, list[Standing]] = defaultdict(list)
        for connection in connections:
            self.add(connection.pieces, connection.members, broken(connection))

    def site(self, joint: Joint) -> Site | None:
        first, second = (self.members[guid] for guid in joint.members)
        site = site_between(joint, first, second, self.project)
        if site is None:
            return None
        near = self.members_near(site.contact.position, float(np.hypot(*site.half_size)) + REACH_MM)
        return replace(
            site, rows=self.rows(site.members), neighbours=[each for each in near if each not in site.members]
        )

    def members_near(self, point: Vector, reach: float) -> list[Member]:
        return [self._listed[index] for index in self._bodies.near(np.array(point), reach).tolist()]

    def rows(self, members: Sequence[Member], others: Sequence[Member] = ()) -> tuple[LoadRow, ...]:
        """The loads among `members` and, with `others`, those between them and within each of `members`.

        They name their members by GlobalId, so that they match the same in any part of the building.
        """
        pairs: list[tuple[Member, Member | None]] = [(member, None) for member in members if others]
        pairs += [pair for a in members for b in (*members, *others) if a is not b for pair in ((a, b), (b, a))]
        return tuple(
            replace(row, member=member.guid, support=support.guid if support else "")
            for member, support in dict.fromkeys(pairs)
            for row in self._loads.between(member, support)
        )

    def add(
        self, screws: Sequence[Screw], members: tuple[str, ...], fails: Iterable[tuple[str, str | None]] = ()
    ) -> Standing:
        standing = Standing(screws, members, *bounds(screws), frozenset(fails))
        for guid in members:
            self._standing[guid].append(standing)
        return standing

    def remove(self, standing: Standing) -> None:
        for guid in standing.members:
            self._standing[guid] = [each for each in self._standing[guid] if each is not standing]

    def standing_near(self, members: Iterable[str], low: Vector, high: Vector, reach: float) -> list[Standing]:
        (x0, y0, z0), (x1, y1, z1) = (value - reach for value in low), (value + reach for value in high)
        found = {
            id(each): each
            for guid in members
            for each in self._standing[guid]
            if each.low[0] <= x1 and each.high[0] >= x0 and each.low[1] <= y1 and each.high[1] >= y0
            and each.low[2] <= z1 and each.high[2] >= z0
        }  # fmt: skip
        return list(found.values())

    def screws_near(self, site: Site) -> list[Screw]:
        near = self.standing_near(site.joint.members, *_corners(site.contact.polygon), REACH_MM / 2)
        return [screw for standing in near for screw in standing.screws]

    def judge(self, site: Site, screws: Sequence[Screw], rows: Sequence[LoadRow] | None = None) -> Verdict:
        """Check new screws in a joint, under its own loads or else `rows`."""
        others = self.standing_near(site.joint.members, *bounds(screws), influence(site.members))
        own = {member.guid: member for member in (*site.neighbours, *site.members)}
        members = {guid: self.members[guid] for each in others for guid in each.members if guid in self.members} | own
        every = (*screws, *(screw for each in others for screw in each.screws))
        part = Building(tuple(members.values()), every, skipped=self.skipped)
        beside = [
            members[guid] for guid in dict.fromkeys(guid for each in others for guid in each.members) if guid in members
        ]
        theirs = (
            [row for row in self.rows(site.members, beside) if {row.member, row.support} != site.pair] if beside else []
        )
        report = check_building(
            part, self.project, [*(site.rows if rows is None else rows), *theirs], joints=False, whole=False
        )

        new = {screw.guid for screw in screws}
        found = [connection for connection in report.connections if not new.isdisjoint(connection.screws)]
        if len(found) != 1 or frozenset(found[0].members) != site.pair or found[0].screw_count != len(screws):
            return Verdict(None)
        known = {frozenset(each.members): each.broken for each in others}
        harmed = [
            check
            for connection in report.connections
            if connection is not found[0]
            for check in connection.checks
            if check.status == "fail" and check.name in _BETWEEN_JOINTS
            and (check.name, check.member) not in known.get(frozenset(connection.members), ())
        ]  # fmt: skip
        return verdict_on(found[0], site, harmed)


def verdict_on(connection: Connection, site: Site, harmed: Sequence[Check] = ()) -> Verdict:
    """A missing class is no fault of the screws; nor, while there is no load, is a gap that the project admits."""
    faults = [check for check in connection.checks if check.status in ("fail", "incomplete")]
    is_admitted = site.contact.gap > site.project.touch_tolerance + 0.01 and not connection.cases
    gaps = [check for check in faults if check.name == "lateral" and is_admitted]
    excused = {need for member in site.members for need in member.needs}
    needs = [
        need for need in connection.needs if need not in excused and not any(gap.message[1:] in need for gap in gaps)
    ]
    return Verdict(connection, (*(check for check in faults if check not in gaps), *harmed), tuple(needs))


def influence(members: Sequence[Member]) -> float:
    """How far off other screws can set a spacing in these members, or help to split them."""
    return max([_SPACING_MM, *(body(member).size[1] for member in members if member.kind in TIMBER - {"clt"})])


def broken(connection: Connection) -> frozenset[tuple[str, str | None]]:
    return frozenset((check.name, check.member) for check in connection.checks if check.status == "fail")


def bounds(screws: Sequence[Screw]) -> tuple[Vector, Vector]:
    return _corners([end for screw in screws for end in (screw.head, screw.tip)])


def _corners(points: Sequence[Vector]) -> tuple[Vector, Vector]:
    x, y, z = zip(*points, strict=True)
    return (min(x), min(y), min(z)), (max(x), max(y), max(z))
