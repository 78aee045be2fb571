"""Each member's plane at a group of screws, and the distances to its outline in that plane."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bimscrew.geometry.paths import Flags
from bimscrew.geometry.rays import PARALLEL, Bodies, along, cast
from bimscrew.geometry.sections import reentrant, rings, section
from bimscrew.geometry.solids import Solid
from bimscrew.geometry.vectors import Floats, Indices, cross, dot, unit

END_GRAIN = math.cos(math.radians(14.9))
FAR_MM = 3000.0
"""In a shaped member, ends further off than this are not looked for."""
_OWN_FACE_MM = 0.1
_INSET_MM = 0.5
_MOST_LEVELS = 6
_CHUNK = 50_000


@dataclass(frozen=True)
class Frames:
    """One row a group. `along` x `across` = `normal`, which points out of the face that the screws enter."""

    along: Floats
    across: Floats
    normal: Floats
    end_grain: Flags
    narrow_face: Flags


def frames(grain: Floats, thin: Floats, flat: Flags, axis: Floats, entry: Floats) -> Frames:
    """`thin` is the member's thinnest direction, `flat` marks plates and panels, `entry` is the face's normal."""
    thin = np.where(flat[:, None], thin, unit(thin - dot(thin, grain)[:, None] * grain))
    wide = unit(cross(thin, grain))
    face = entry - dot(entry, grain)[:, None] * grain
    through_side = (np.linalg.norm(face, axis=1) > 0.3) & (np.abs(dot(axis, unit(face))) > 0.25)
    nearest = np.where((np.abs(dot(axis, thin)) >= np.abs(dot(axis, wide)) - 1e-6)[:, None], thin, wide)
    normal = np.where(through_side[:, None], unit(face), nearest)
    end_grain = ~flat & (np.abs(dot(axis, grain)) > END_GRAIN)
    normal, lengthwise = np.where(end_grain[:, None], grain, normal), np.where(end_grain[:, None], wide, grain)

    in_edge = flat & (np.abs(dot(entry, thin)) < 0.7)
    edge = unit(entry - dot(entry, thin)[:, None] * thin)
    normal = np.where(flat[:, None], np.where(in_edge[:, None], edge, thin), normal)
    in_face = unit(cross(wide, thin))
    lengthwise = np.where(flat[:, None], np.where(in_edge[:, None], cross(thin, edge), in_face), lengthwise)
    normal = np.where((dot(normal, axis) > 0)[:, None], -normal, normal)
    return Frames(lengthwise, cross(normal, lengthwise), normal, end_grain, np.abs(dot(normal, thin)) < 0.7)


@dataclass(frozen=True)
class Courses:
    """One row for each stretch of a screw in a body, with its group's frame. Rows of a group are adjacent."""

    group: Indices
    body: Indices
    head: Floats
    axis: Floats
    diameter: Floats
    start: Floats
    end: Floats
    thread_centre: Floats
    enter: Floats
    leave: Floats
    entry_normal: Floats
    exit_normal: Floats
    along: Floats
    across: Floats
    normal: Floats

    def at(self, distance: Floats) -> Floats:
        return np.asarray(self.head + self.axis * distance[:, None])


@dataclass(frozen=True)
class Reaches:
    """By course, in mm. Sides run -along, +along, -across, +across; NaN where the outline could not be found."""

    nearest: Floats
    """The least anywhere along the screw. Near its ends, the faces that it passes through do not count."""
    central: Floats
    """From the centre of the thread."""
    depths: Floats
    """From the middle of the course to the far face and to the face that is entered."""
    hole: Floats
    """Diameter of the screw's own modelled hole; 0 if there is none."""
    corners: dict[int, list[tuple[float, float, int]]]
    """By group: offsets from a course to the re-entrant corners near it."""


def reaches(courses: Courses, bodies: Bodies) -> Reaches:
    count = len(courses.body)
    found = Reaches(np.empty((count, 4)), np.empty((count, 4)), np.empty((count, 2)), np.zeros(count), {})
    for first in range(0, count, _CHUNK):
        _within_planes(courses, bodies, slice(first, first + _CHUNK), found)
    shaped = np.flatnonzero(~bodies.convex[courses.body])
    shaped = shaped[np.argsort(courses.body[shaped], kind="stable")]
    for rows in np.split(shaped, np.flatnonzero(np.diff(courses.body[shaped])) + 1) if len(shaped) else ():
        _Shaped(bodies.solids[courses.body[rows[0]]], courses, rows).measure(found)
    return found


def _within_planes(courses: Courses, bodies: Bodies, rows: slice, found: Reaches) -> None:
    normals, at_head = bodies.slack(courses.body[rows], courses.head[rows])
    closing = along(normals, courses.axis[rows])
    start, end = courses.start[rows, None], courses.end[rows, None]
    at_start, at_end = at_head - closing * start, at_head - closing * end
    own = (np.abs(closing) > 0.05) & (np.minimum(at_start, at_end) < _OWN_FACE_MM)
    middle = (at_start + at_end) / 2
    least = np.where(own, middle, np.minimum(at_start, at_end))
    central = at_head - closing * courses.thread_centre[rows, None]
    for column, direction in ((0, courses.along), (2, courses.across)):
        rate = along(normals, direction[rows])
        found.nearest[rows, column : column + 2] = _both_ways(least, rate)
        found.central[rows, column : column + 2] = _both_ways(central, rate)
    found.depths[rows] = _both_ways(middle, along(normals, courses.normal[rows]))


def _both_ways(slack: Floats, rate: Floats) -> Floats:
    distance = np.maximum(slack, 0) / np.maximum(np.abs(rate), PARALLEL)
    back = np.where(rate < -PARALLEL, distance, np.inf).min(axis=1)
    return np.stack([back, np.where(rate > PARALLEL, distance, np.inf).min(axis=1)], axis=1)


@dataclass(frozen=True)
class _Outline:
    segments: Floats
    corners: Floats
    holes: dict[int, float]


class _Shaped:
    """Measures in the real sections of one body that is not convex."""

    def __init__(self, solid: Solid, courses: Courses, rows: Indices) -> None:
        self.solid, self.courses, self.rows = solid, courses, rows
        self.outlines: dict[tuple[float, ...], _Outline] = {}
        self.levels: dict[tuple[float, ...], Floats] = {}

    def measure(self, found: Reaches) -> None:
        courses = self.courses
        for rows in np.split(self.rows, np.flatnonzero(np.diff(courses.group[self.rows])) + 1):
            first = rows[0]
            frame = np.array([courses.along[first], courses.across[first], courses.normal[first]])
            start, end = courses.start[rows], courses.end[rows]
            middle = (start + end) / 2
            found.central[rows] = self._sides(rows, frame, courses.thread_centre[rows], found)
            nearest = self._sides(rows, frame, middle, found)
            for share in self._other_stations(rows, frame):
                nearest = np.minimum(nearest, self._sides(rows, frame, start + (end - start) * share, None))
            found.nearest[rows] = nearest
            found.depths[rows] = self._depths(rows, frame[2], middle)

    def _other_stations(self, rows: Indices, frame: Floats) -> list[float]:
        """Shares of the course at which the outline may differ: near both ends, and between the body's levels."""
        courses, first, normal = self.courses, rows[0], frame[2]
        key = tuple(normal.round(5).tolist())
        if key not in self.levels:
            self.levels[key] = np.unique(((self.solid.mesh.vertices - self.solid.centre) @ normal).round(1))
        length = float(courses.end[first] - courses.start[first])
        rate = float(courses.axis[first] @ normal)
        level = float((courses.head[first] - self.solid.centre) @ normal) + rate * float(courses.start[first])
        inset = min(_INSET_MM / max(abs(rate), 0.1) / length, 0.5)
        steps = (self.levels[key] - level) / (rate * length) if abs(rate) > 0.05 else np.zeros(0)
        steps = np.sort(steps[(steps > inset) & (steps < 1 - inset)])
        steps = steps[:: len(steps) // _MOST_LEVELS + 1].tolist()
        return [inset, 1 - inset, *((a + b) / 2 for a, b in pairwise([0, *steps, 1]) if steps)]

    def _sides(self, rows: Indices, frame: Floats, stations: Floats, found: Reaches | None) -> Floats:
        """With `found`, this is a central station: the screw's own faces count, and corners and holes are kept."""
        courses = self.courses
        points = courses.head[rows] + courses.axis[rows] * stations[:, None]
        local = (points - self.solid.centre) @ frame.T
        levels = local[:, 2].round(2)
        sides = np.empty((len(rows), 4))
        for level in np.unique(levels).tolist():
            here = levels == level
            outline = self._outline(frame, level)
            sides[here] = _to_outline(local[here, :2], outline.segments)
            if found is not None:
                found.hole[rows[here]] = [outline.holes.get(row, 0.0) for row in rows[here].tolist()]
                self._keep_corners(rows[here], local[here, :2], outline.corners, found)
        if found is not None:
            return sides
        directions = np.array([-frame[0], frame[0], -frame[1], frame[1]])
        hits = points[:, None] + np.nan_to_num(sides, posinf=0.0)[:, :, None] * directions
        for at, normal in ((courses.enter, courses.entry_normal), (courses.leave, courses.exit_normal)):
            on_face = courses.head[rows] + courses.axis[rows] * at[rows, None]
            sides[np.abs(dot(hits - on_face[:, None], normal[rows, None])) < _OWN_FACE_MM] = np.inf
        return np.where(np.isnan(sides), np.inf, sides)

    def _outline(self, frame: Floats, level: float) -> _Outline:
        key = (*frame.round(5).ravel().tolist(), level)
        if key not in self.outlines:
            courses, rows = self.courses, self.rows
            origin = self.solid.centre + frame[2] * level
            heads, axes = (courses.head[rows] - origin) @ frame.T, courses.axis[rows] @ frame.T
            crossing = np.abs(axes[:, 2]) > 0.2
            pierced = heads[crossing, :2] - axes[crossing, :2] * (heads[crossing, 2] / axes[crossing, 2])[:, None]
            widest = 3 * courses.diameter[rows[crossing]] / np.abs(axes[crossing, 2])
            segments, corners = [np.zeros((0, 2, 2))], [np.zeros((0, 2))]
            holes: dict[int, float] = {}
            for ring, is_hole in rings(section(self.solid, origin, frame[0], frame[1])):
                low, high = ring.min(axis=0), ring.max(axis=0)
                own = ((pierced > low) & (pierced < high)).all(axis=1) & ((high - low).max() <= widest)
                if is_hole and own.any():
                    holes |= dict.fromkeys(rows[crossing][own].tolist(), float((high - low).max()))
                else:
                    segments.append(np.stack([ring, np.roll(ring, -1, axis=0)], axis=1))
                    corners.append(reentrant(ring))
            self.outlines[key] = _Outline(np.concatenate(segments), np.concatenate(corners), holes)
        return self.outlines[key]

    def _keep_corners(self, rows: Indices, points: Floats, corners: Floats, found: Reaches) -> None:
        if not len(corners):
            return
        d = float(self.courses.diameter[rows].max())
        corners = corners[(corners[:, 0] > points[:, 0].min() - 40 * d) & (corners[:, 0] < points[:, 0].max() + 40 * d)]
        offsets = corners[None] - points[:, None]
        point, corner = np.nonzero((np.abs(offsets) < (40 * d, 12 * d)).all(axis=2))
        kept = found.corners.setdefault(int(self.courses.group[rows[0]]), [])
        kept += [(p, q, row) for (p, q), row in zip(offsets[point, corner].tolist(), rows[point].tolist(), strict=True)]

    def _depths(self, rows: Indices, normal: Floats, middle: Floats) -> Floats:
        courses = self.courses
        rate = courses.axis[rows] @ normal
        ends = np.stack([courses.enter[rows] - middle, courses.leave[rows] - middle], axis=1) * rate[:, None]
        depths = np.stack([-ends.min(axis=1), ends.max(axis=1)], axis=1)
        if np.abs(rate).min() < 0.999:
            points = courses.head[rows] + courses.axis[rows] * middle[:, None]
            for index, stretches in enumerate(cast(self.solid, points, np.tile(normal, (len(rows), 1)))):
                for stretch in stretches:
                    if stretch.enter < 0 < stretch.leave:
                        depths[index] = -stretch.enter, stretch.leave
        return depths


def _to_outline(points: Floats, segments: Floats) -> Floats:
    """From each point to the outline along both axes, both ways; NaN for a point outside it."""
    low, high = points[:, 0].min() - FAR_MM, points[:, 0].max() + FAR_MM
    segments = segments[(segments[:, :, 0].max(axis=1) > low) & (segments[:, :, 0].min(axis=1) < high)]
    start, end = segments[None, :, 0] - points[:, None], segments[None, :, 1] - points[:, None]
    sides = np.empty((len(points), 4))
    outside = np.zeros(len(points), dtype=bool)
    for run, rise in ((0, 1), (1, 0)):
        height = end[..., rise] - start[..., rise]
        crosses = (start[..., rise] > 0) != (end[..., rise] > 0)
        at = start[..., run] - start[..., rise] * (end[..., run] - start[..., run]) / np.where(crosses, height, 1.0)
        sides[:, 2 * run] = np.where(crosses & (at <= 0), -at, np.inf).min(axis=1, initial=np.inf)
        sides[:, 2 * run + 1] = np.where(crosses & (at > 0), at, np.inf).min(axis=1, initial=np.inf)
        if run == 1:
            outside = (crosses & (at > 0)).sum(axis=1) % 2 == 0
    sides[outside] = np.nan
    return sides
