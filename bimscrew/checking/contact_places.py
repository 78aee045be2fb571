"""Telling apart the places at which the same two members meet."""

from dataclasses import replace

import numpy as np

from bimscrew.checking.groups import Group, Routes
from bimscrew.geometry.paths import Paths
from bimscrew.geometry.rays import Bodies, cast
from bimscrew.geometry.vectors import Floats

_APART_MM = 300.0


def by_place(group: Group, routes: Routes, paths: Paths, bodies: Bodies) -> list[Group]:
    """The group, parted where a member is absent between two screws far apart. Convex members meet only once."""
    if len(group.screws) < 2 or all(bodies.convex[index] for index in group.members):
        return [group]
    screws = np.array(group.screws)
    crossings = np.array([routes.joined[screw][1] for screw in group.screws])
    points = paths.heads[screws] + paths.axes[screws] * paths.start[crossings, None]
    long = bodies.axes[min(group.members, key=lambda index: bodies.size[index, 0]), 0]
    order = np.argsort((points - points[0]) @ long, kind="stable")
    points, axis = points[order], paths.axes[screws[0]]
    wide = np.flatnonzero(np.diff((points - points[0]) @ long) > _APART_MM).tolist()
    first = [routes.joined[screw][0] for screw in group.screws]
    clear = float((paths.start[crossings] - paths.end[first]).max()) + 2
    cuts = [gap + 1 for gap in wide if not _meet_at((points[gap] + points[gap + 1]) / 2, axis, clear, group, bodies)]
    parts = np.split(screws[order], cuts)
    return [
        replace(group, screws=sorted(part.tolist()), ordinal=number if cuts else 0)
        for number, part in enumerate(parts, 1)
    ]


def _meet_at(point: Floats, axis: Floats, clear: float, group: Group, bodies: Bodies) -> bool:
    lines = [cast(bodies.solids[index], point[None], axis[None])[0] for index in group.members[:2]]
    return all(any(stretch.enter - clear < 0 < stretch.leave + clear for stretch in line) for line in lines)
