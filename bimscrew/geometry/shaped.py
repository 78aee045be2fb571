"""Distances in the real sections of a body that is not convex."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bimscrew.geometry.planes import Courses, Reaches
from bimscrew.geometry.rays import cast
from bimscrew.geometry.sections import reentrant, rings, section
from bimscrew.geometry.solids import Solid
from bimscrew.geometry.vectors import Floats, Indices, cross, dot, unit

_FAR_MM = 3000.0
"""Ends further off than this are not looked for."""
_ON_FACE_MM = 0.1
_INSET_MM = 0.25
_MOST_LEVELS = 6


@dataclass(frozen=True)
class _Outline:
    segments: Floats
    corners: Floats
    holes: dict[int, float]


class Shaped:
    def __init__(self, solid: Solid, courses: Courses, rows: Indices) -> None:
        self.solid, self.courses, self.rows = solid, courses, rows
        self.outlines: dict[tuple[float, ...], _Outline] = {}
        self.levels: dict[tuple[float, ...], tuple[Floats, bool]] = {}

    def measure(self, found: Reaches) -> None:
        courses = self.courses
        for rows in np.split(self.rows, np.flatnonzero(np.diff(courses.group[self.rows])) + 1):
            first = rows[0]
            frame = np.array([courses.along[first], courses.across[first], courses.normal[first]])
            middle, centre = (courses.start[rows] + courses.end[rows]) / 2, courses.thread_centre[rows]
            others = self._other_stations(rows, frame[2])
            nearest = self._sides(rows, frame, middle, found)
            found.central[rows] = (
                self._sides(rows, frame, centre, found) if others and (centre != middle).any() else nearest
            )
            first_inner, last_inner = (each[rows] for each in courses.below_surface)
            for stations in others:
                sides = self._without_own_faces(rows, frame, stations)
                sides[(stations < first_inner) | (stations > last_inner), 2:] = np.inf
                nearest = np.minimum(nearest, sides)
            found.nearest[rows] = nearest
            found.depths[rows] = self._depths(rows, frame, middle)

    def _other_stations(self, rows: Indices, normal: Floats) -> list[Floats]:
        """Where the outline may differ from the middle's: at both ends, under the skin, and between levels."""
        courses, first = self.courses, rows[0]
        levels, is_prism = self._levels(normal)
        start, end = courses.start[rows], courses.end[rows]
        rates = courses.axis[rows] @ normal
        inset = np.minimum(_INSET_MM / np.maximum(np.abs(rates), 0.1), (end - start) / 2)
        ends = (courses.head[rows] - self.solid.centre) @ normal + rates * np.stack([start + inset, end - inset])
        crossed = levels[(levels > ends.min()) & (levels < ends.max())]
        if is_prism and not len(crossed) and np.abs(rates).min() > 1 - 1e-9:
            return []
        stations = [
            start + inset,
            end - inset,
            courses.below_surface[0][rows],
            np.minimum(courses.below_surface[1][rows], end - inset),
        ]
        if len(crossed) and abs(ends[1, 0] - ends[0, 0]) > 1 and abs(courses.axis[first] @ normal) > 0.05:
            shares = np.sort(np.clip((crossed - ends[0, 0]) / (ends[1, 0] - ends[0, 0]), 0, 1))
            shares = shares[:: len(shares) // _MOST_LEVELS + 1].tolist()
            stations += [start + inset + (end - start - 2 * inset) * (a + b) / 2 for a, b in pairwise([0, *shares, 1])]
        return stations

    def _levels(self, normal: Floats) -> tuple[Floats, bool]:
        """The heights of the body's corners, and whether every face is square to that direction or runs along it."""
        key = tuple(normal.round(5).tolist())
        if key not in self.levels:
            points = self.solid.mesh.vertices - self.solid.centre
            corners = points[self.solid.mesh.triangles]
            slopes = np.abs(unit(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])) @ normal)
            self.levels[key] = (
                np.unique((points @ normal).round(1)),
                bool(((slopes < 1e-4) | (slopes > 1 - 1e-8)).all()),
            )
        return self.levels[key]

    def _sides(self, rows: Indices, frame: Floats, stations: Floats, found: Reaches | None = None) -> Floats:
        """With `found`, the corners and holes at this station are kept there."""
        courses = self.courses
        local = (courses.head[rows] + courses.axis[rows] * stations[:, None] - self.solid.centre) @ frame.T
        levels = local[:, 2].round(2)
        sides = np.empty((len(rows), 4))
        for level in np.unique(levels).tolist():
            here = levels == level
            outline = self._outline(frame, level)
            sides[here] = _to_outline(local[here, :2], outline.segments)
            if found is not None:
                found.hole[rows[here]] = [outline.holes.get(row, 0.0) for row in rows[here].tolist()]
                self._keep_corners(rows[here], local[here, :2], outline.corners, found)
        return sides

    def _without_own_faces(self, rows: Indices, frame: Floats, stations: Floats) -> Floats:
        courses, sides = self.courses, self._sides(rows, frame, stations)
        heads, axes = courses.head[rows], courses.axis[rows]
        directions = np.array([-frame[0], frame[0], -frame[1], frame[1]])
        hits = (heads + axes * stations[:, None])[:, None] + np.nan_to_num(sides, posinf=0.0)[:, :, None] * directions
        on_entry, on_exit = (
            np.abs(dot(hits - (heads + axes * at[rows, None])[:, None], normal[rows, None])) < _ON_FACE_MM
            for at, normal in ((courses.enter, courses.entry_normal), (courses.leave, courses.exit_normal))
        )
        return np.where(on_entry | (on_exit & courses.runs_on[rows, None]) | np.isnan(sides), np.inf, sides)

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

    def _depths(self, rows: Indices, frame: Floats, middle: Floats) -> Floats:
        courses, normal = self.courses, frame[2]
        rate = courses.axis[rows] @ normal
        ends = np.stack([courses.enter[rows] - middle, courses.leave[rows] - middle], axis=1) * rate[:, None]
        depths = np.stack([-ends.min(axis=1), ends.max(axis=1)], axis=1)
        if np.abs(rate).min() > 0.999:
            return depths
        # The middle may lie in the screw's own hole, so lines beside it are tried too.
        points = courses.head[rows] + courses.axis[rows] * middle[:, None]
        beside = unit(cross(courses.axis[rows], normal)) * 0.75 * courses.diameter[rows, None]
        lines = cast(
            self.solid, np.concatenate([points, points + beside, points - beside]), np.tile(normal, (3 * len(rows), 1))
        )
        for index in range(len(rows)):
            within = [
                [(-s.enter, s.leave) for s in line if s.enter < 0 < s.leave] for line in lines[index :: len(rows)]
            ]
            if options := within[0] or within[1] + within[2]:
                depths[index] = max(options, key=sum)
        return depths


def _to_outline(points: Floats, segments: Floats) -> Floats:
    """From each point to the outline along both axes, both ways; NaN for a point outside it."""
    low, high = points[:, 0].min() - _FAR_MM, points[:, 0].max() + _FAR_MM
    segments = segments[(segments[:, :, 0].max(axis=1) > low) & (segments[:, :, 0].min(axis=1) < high)]
    start, end = segments[None, :, 0] - points[:, None], segments[None, :, 1] - points[:, None]
    sides = np.empty((len(points), 4))
    for run, rise in ((0, 1), (1, 0)):
        height = end[..., rise] - start[..., rise]
        crosses = (start[..., rise] > 0) != (end[..., rise] > 0)
        at = start[..., run] - start[..., rise] * (end[..., run] - start[..., run]) / np.where(crosses, height, 1.0)
        sides[:, 2 * run] = np.where(crosses & (at <= 0), -at, np.inf).min(axis=1, initial=np.inf)
        sides[:, 2 * run + 1] = np.where(crosses & (at > 0), at, np.inf).min(axis=1, initial=np.inf)
    sides[(crosses & (at > 0)).sum(axis=1) % 2 == 0] = np.nan
    return sides
