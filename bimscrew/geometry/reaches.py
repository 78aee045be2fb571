"""The distances from every screw to the outline of every member that it passes."""

import numpy as np

from bimscrew.geometry.planes import Courses, Reaches
from bimscrew.geometry.rays import PARALLEL, Bodies, along
from bimscrew.geometry.shaped import Shaped
from bimscrew.geometry.vectors import Floats

_SAME_FACE = 1 - 1e-6
_CHUNK = 50_000


def reaches(courses: Courses, bodies: Bodies) -> Reaches:
    count = len(courses.body)
    found = Reaches(np.empty((count, 4)), np.empty((count, 4)), np.empty((count, 2)), np.zeros(count), {})
    for first in range(0, count, _CHUNK):
        _within_planes(courses, bodies, slice(first, first + _CHUNK), found)
    shaped = np.flatnonzero(~bodies.convex[courses.body])
    shaped = shaped[np.argsort(courses.body[shaped], kind="stable")]
    for rows in np.split(shaped, np.flatnonzero(np.diff(courses.body[shaped])) + 1) if len(shaped) else ():
        Shaped(bodies.solids[courses.body[rows[0]]], courses, rows).measure(found)
    return found


def _within_planes(courses: Courses, bodies: Bodies, rows: slice, found: Reaches) -> None:
    """For convex bodies, whose faces give the distances with no section."""
    normals, at_head = bodies.slack(courses.body[rows], courses.head[rows])
    closing = along(normals, courses.axis[rows])
    start, end = courses.start[rows, None], courses.end[rows, None]
    own = along(normals, courses.entry_normal[rows]) > _SAME_FACE
    own |= (along(normals, courses.exit_normal[rows]) > _SAME_FACE) & courses.runs_on[rows, None]
    middle = at_head - closing * (start + end) / 2
    central = at_head - closing * courses.thread_centre[rows, None]
    inner = [each[rows, None] for each in courses.below_surface]
    for column, direction, (first, last) in ((0, courses.along, (start, end)), (2, courses.across, inner)):
        least = np.where(own, middle, np.minimum(at_head - closing * first, at_head - closing * last))
        rate = along(normals, direction[rows])
        found.nearest[rows, column : column + 2] = _both_ways(least, rate)
        found.central[rows, column : column + 2] = _both_ways(central, rate)
    found.depths[rows] = _both_ways(middle, along(normals, courses.normal[rows]))


def _both_ways(slack: Floats, rate: Floats) -> Floats:
    distance = np.maximum(slack, 0) / np.maximum(np.abs(rate), PARALLEL)
    back = np.where(rate < -PARALLEL, distance, np.inf).min(axis=1)
    return np.stack([back, np.where(rate > PARALLEL, distance, np.inf).min(axis=1)], axis=1)
