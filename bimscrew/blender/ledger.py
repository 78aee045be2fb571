"""A report, indexed so that a few of its connections can be found and replaced quickly."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bimscrew.blender.atlas import Atlas
from bimscrew.blender.load_map import LoadMap
from bimscrew.checking.run import check_building
from bimscrew.geometry.vectors import Floats
from bimscrew.model import LoadRow, Progress
from bimscrew.project import Project
from bimscrew.report import Connection, Report

_Index = Mapping[str, tuple[Connection, ...]]


@dataclass(frozen=True, eq=False)
class Ledger:
    atlas: Atlas
    """The building that the report is true of."""
    project: Project
    loads: Sequence[LoadRow]
    load_map: LoadMap
    report: Report
    by_screw: _Index
    by_member: _Index
    balls: Mapping[Connection, tuple[float, ...]]
    """Centre and radius of a ball round each connection's screws."""

    @staticmethod
    def of(atlas: Atlas, project: Project, loads: Sequence[LoadRow], report: Report) -> Ledger:
        load_map = LoadMap([*atlas.building.loads, *loads], atlas.building.members)
        return Ledger(atlas, project, loads, load_map, report, {}, {}, {}).exchanged((), report.connections)

    @staticmethod
    def check(atlas: Atlas, project: Project, loads: Sequence[LoadRow], progress: Progress | None = None) -> Ledger:
        return Ledger.of(atlas, project, loads, check_building(atlas.building, project, loads, progress=progress))

    def exchanged(self, gone: Collection[Connection], new: Sequence[Connection]) -> Ledger:
        """With new indices, and the same report."""
        balls = {**self.balls, **{each: _ball(each) for each in new}}
        for each in gone:
            del balls[each]
        by_screw, by_member = (
            _indexed(self.by_screw, "screws", gone, new),
            _indexed(self.by_member, "members", gone, new),
        )
        return replace(self, by_screw=by_screw, by_member=by_member, balls=balls)

    def along(self, member: str, axis: Floats, low: float, high: float) -> list[Connection]:
        """The member's connections that reach between two stations along an axis."""
        connections = self.by_member.get(member, ())
        balls = np.array([self.balls[each] for each in connections]).reshape(-1, 4)
        stations = balls[:, :3] @ axis
        within = (stations + balls[:, 3] >= low) & (stations - balls[:, 3] <= high)
        return [connections[index] for index in np.flatnonzero(within).tolist()]


def _ball(connection: Connection) -> tuple[float, ...]:
    centre = connection.position
    return *centre, max(math.dist(centre, end) for piece in connection.pieces for end in (piece.head, piece.tip))


def _indexed(index: _Index, field: str, gone: Collection[Connection], new: Sequence[Connection]) -> _Index:
    table, arriving = dict(index), defaultdict(list)
    for connection in new:
        for guid in getattr(connection, field):
            arriving[guid].append(connection)
    for guid in {guid for each in gone for guid in getattr(each, field)} | arriving.keys():
        table[guid] = (*(each for each in table.get(guid, ()) if each not in gone), *arriving.get(guid, ()))
    return table
