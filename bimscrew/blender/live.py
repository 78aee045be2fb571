"""Checking again only what a move can have changed, with the verdicts that a full check would give.

A connection depends on its own screws, on the members at them, on the screws that could clash with them, and on the
connections beside it in the same member, with which it shares spacings and splitting. In a member that is reinforced
or part of a jointed beam it depends on all the member's connections, and on what the member bears on.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from bimscrew.blender.atlas import Atlas, element_of, upright
from bimscrew.blender.ledger import Ledger
from bimscrew.blender.load_map import LoadMap
from bimscrew.checking.run import check_building
from bimscrew.checking.stray_rows import in_doubt_of_stray_rows
from bimscrew.model import WOOD, Building, Progress, Skipped
from bimscrew.report import Connection, Joint, Report

_HOLE_MM = 5.0
"""Beyond the touch tolerance: a screw in a drilled hole lies that far from its member."""
_CLASH = 3.0
_BLIND_SPOT = 16.0
_SPACING = 40.0
"""All three in d, a little more than the checks look round a screw."""
_SUPPORT_MM = 150.0
"""A support may stand this far from a reinforced member, and further by the thickness of a steel plate."""


class Upheaval:
    """What has changed between a ledger and a newer atlas, in which the elements `changed` were read again."""

    def __init__(self, ledger: Ledger, atlas: Atlas, changed: Collection[str]) -> None:
        self._ledger, self._atlas, self._changed = ledger, atlas, changed
        self._margin = ledger.project.touch_tolerance + _HOLE_MM
        self._screws: set[str] = set()
        self._connections: set[Connection] = set()
        self._whole: set[str] = set()
        """Members whose connections depend on each other, and are all taken."""
        self._meetings: set[frozenset[str]] = set()
        """For each screw taken, the members that it may meet."""

        both = (ledger.atlas, atlas)
        boxes = np.concatenate([each.boxes[each.members_of(changed)] for each in both])
        ends = np.concatenate([each.ends[each.screws_of(changed)] for each in both])
        lost = upright(np.concatenate([each.lost(changed) for each in both]))
        near = [
            atlas.screws_at(boxes, self._margin),
            atlas.screws_beside(ends, _CLASH * atlas.thickest_screw),
            *(atlas.screws_beside(each.lost(changed), _BLIND_SPOT * atlas.thickest_screw) for each in both),
        ]
        beside = self._guids(atlas.members_beside(np.concatenate([boxes, lost]), self._support_reach))
        # Where a screw stood it may have held two members together without joining them, as through an interlayer.
        self._left = {frozenset(self._guids(meeting)) for meeting in atlas.members_at(ends, self._margin)}
        bearers = [guid for guid in beside.union(*self._left) if self._is_coupled(guid)]
        self._take({*changed, *atlas.screw_guids(np.concatenate(near))} | self._screws_in(bearers))
        self._take(self._alongside(ledger.atlas) | self._alongside(atlas))

    @property
    def touched(self) -> set[Connection]:
        """The ledger's connections whose verdicts can no longer be trusted."""
        return set(self._ledger.report.connections if self._loads_have_shifted else self._connections)

    def settle(self, progress: Progress | None = None) -> Ledger:
        ledger = self._ledger
        if self._loads_have_shifted:
            return Ledger.check(self._atlas, ledger.project, ledger.loads, progress)
        while True:
            region = self._region()
            found = check_building(region, ledger.project, whole=False, progress=progress)
            fresh = [each for each in found.connections if not self._screws.isdisjoint(each.screws)]
            reinforced = {each.members[0] for each in fresh if len(each.members) == 1} - self._whole
            if not reinforced:
                return self._merged(region, found, fresh)
            self._take(self._screws_in(reinforced))

    def _take(self, screws: set[str]) -> None:
        """Add screws, with all that share a connection with them or may come to."""
        ledger, atlas = self._ledger, self._atlas
        while screws := screws - self._screws:
            self._screws |= screws
            meetings = atlas.members_at(atlas.ends[atlas.screws_of(screws)], self._margin)
            met = {frozenset(self._guids(meeting)) for meeting in meetings} - self._meetings
            self._meetings |= met
            connections = {each for guid in screws for each in ledger.by_screw.get(guid, ())}
            # Those of the same members are numbered together, so even one that has just lost its screws counts.
            for members in met | {frozenset(each.members) for each in connections}:
                candidates = (each for guid in members for each in ledger.by_member.get(guid, ()))
                connections.update(each for each in candidates if members.issuperset(each.members))
            connections -= self._connections
            self._connections |= connections
            members = frozenset().union(*met, *(each.members for each in connections))
            screws = {guid for each in connections for guid in each.screws}
            screws |= self._screws_in([guid for guid in members - self._whole if self._is_coupled(guid)])

    def _alongside(self, atlas: Atlas) -> set[str]:
        """The screws of the connections that stand beside those taken, in one of their members."""
        screws: set[str] = set()
        for index, (low, high) in atlas.stations(atlas.ends[atlas.screws_of(self._screws)], self._margin).items():
            member, box = atlas.building.members[index], atlas.boxes[index]
            depth = 0.0 if member.kind in ("panel", "steel") else 2 * box[1, 1]
            reach = max(_SPACING * self._atlas.thickest_screw, depth)
            beside = self._ledger.along(member.guid, box[2], low - reach, high + reach)
            screws.update(guid for each in beside for guid in each.screws)
        return screws

    def _is_coupled(self, guid: str) -> bool:
        reinforced = any(len(each.members) == 1 for each in self._ledger.by_member.get(guid, ()))
        return reinforced or guid in self._ledger.load_map.jointed

    def _screws_in(self, members: Collection[str]) -> set[str]:
        if not members:
            return set()
        self._whole.update(members)
        atlas = self._atlas
        own = {screw for guid in members for each in self._ledger.by_member.get(guid, ()) for screw in each.screws}
        return own | atlas.screw_guids(atlas.screws_at(atlas.boxes[atlas.members_of(members)], self._margin))

    def _guids(self, indices: Iterable[int]) -> set[str]:
        return {self._atlas.building.members[index].guid for index in indices}

    @cached_property
    def _support_reach(self) -> float:
        steel = [
            member.solid.size[2] for member in self._atlas.building.members if member.kind == "steel" and member.solid
        ]
        return _SUPPORT_MM + self._margin + max(steel, default=0.0)

    @cached_property
    def _loads_have_shifted(self) -> bool:
        """A member that a row names has come or gone, which can change what the row means for all the others."""
        ledger, building = self._ledger, self._atlas.building
        before, now = (
            {each.building.members[index].guid for index in each.members_of(self._changed).tolist()}
            for each in (ledger.atlas, self._atlas)
        )
        if before == now:
            return False
        arrivals = [member for member in building.members if member.guid in now]
        return ledger.load_map.names_any(before) or LoadMap(ledger.load_map.rows, arrivals).names_any(now)

    def _region(self) -> Building:
        """The screws taken, and enough round them for each of their connections to be seen as in the whole."""
        atlas, building = self._atlas, self._atlas.building
        screws = atlas.screws_beside(atlas.ends[atlas.screws_of(self._screws)], _CLASH * atlas.thickest_screw)
        screws = np.union1d(screws, atlas.screws_of(self._alongside(atlas)))
        changed = atlas.members_of(self._changed)
        members = frozenset().union(
            *atlas.members_at(atlas.ends[screws], self._margin),
            atlas.members_of(frozenset().union(*self._left, *(each.members for each in self._connections))).tolist(),
            changed.tolist(),
            atlas.members_beside(atlas.boxes[changed], self._ledger.project.joint_tolerance + 1).tolist(),
            atlas.members_beside(atlas.boxes[atlas.members_of(self._whole)], self._support_reach).tolist(),
        )
        inside = self._guids(members)
        return Building(
            members=tuple(building.members[index] for index in sorted(members)),
            screws=tuple(building.screws[index] for index in screws.tolist()),
            loads=self._ledger.load_map.among(inside),
            skipped=building.skipped,
        )

    def _merged(self, region: Building, found: Report, fresh: list[Connection]) -> Ledger:
        ledger, building = self._ledger, self._atlas.building
        kept = [each for each in ledger.report.connections if each not in self._connections]
        unmatched = self._unmatched(region, found, kept)
        fresh = in_doubt_of_stray_rows(fresh, unmatched, ledger.load_map.rows, building.members)
        indexed = ledger.exchanged(self._connections, fresh)
        met = {member.guid for member in (*ledger.report.members, *found.members) if member.kind not in WOOD}
        report = replace(
            ledger.report,
            members=tuple(member for member in building.members if member.kind in WOOD or member.guid in met),
            connections=(*kept, *fresh),
            joints=self._joints(found, indexed.by_member),
            skipped=(*building.skipped, *self._astray(found), *unmatched),
        )
        return replace(indexed, atlas=self._atlas, report=report)

    def _joints(self, found: Report, by_member: Mapping[str, tuple[Connection, ...]]) -> tuple[Joint, ...]:
        meetings = self._meetings | self._left | {frozenset(each.members) for each in self._connections}
        members = frozenset().union(*meetings)

        def is_seen(joint: Joint) -> bool:
            a, b = joint.members
            is_moved = element_of(a) in self._changed or element_of(b) in self._changed
            return is_moved or (a in members and any(a in each and b in each for each in meetings))

        def is_bare(joint: Joint) -> bool:
            return not any(joint.members[1] in each.members for each in by_member.get(joint.members[0], ()))

        kept = [joint for joint in self._ledger.report.joints if not is_seen(joint)]
        return (*kept, *(joint for joint in found.joints if is_seen(joint) and is_bare(joint)))

    def _astray(self, found: Report) -> list[Skipped]:
        unread = {*self._ledger.atlas.building.skipped, *self._atlas.building.skipped}
        kept = [each for each in self._ledger.report.skipped if each.guid not in self._screws]
        new = [each for each in found.skipped if each.guid in self._screws]
        return [each for each in kept + new if each.role != "load" and each not in unread]

    def _unmatched(self, region: Building, found: Report, others: Sequence[Connection]) -> list[Skipped]:
        """A row that the region leaves unused may still load a connection elsewhere."""
        load_map, unread = self._ledger.load_map, set(self._ledger.atlas.building.skipped)
        tried = {row.origin: row for row in region.loads}
        earlier = [each for each in self._ledger.report.skipped if each.role == "load" and each not in unread]
        idle = {each.name for each in earlier}
        return [each for each in earlier if each.name not in tried] + [
            each
            for each in found.skipped
            if each.role == "load"
            and each.name in tried
            and (each.name in idle or not load_map.loads_any(tried[each.name], others))
        ]
