"""Many parallel lines at once through one body: the quick measuring that guides the search."""

import numpy as np

from bimscrew.geometry.solids import Solid
from bimscrew.geometry.vectors import Floats, cross, dot, unit

_PARALLEL = 1e-6
_OWN_FACE_MM = 0.1
_INSET_MM = 0.5
_NUDGE = np.array([1.3e-4, 2.9e-4, -1.7e-4])


class Probe:
    """A body with coordinates measured from `origin`. Of a shaped one, only what lies within `reach` of it is kept."""

    def __init__(self, solid: Solid, origin: Floats, reach: float) -> None:
        shift = solid.centre - origin
        self._axes, self._middle, self._half = solid.axes, solid.axes @ shift, np.array(solid.size) / 2
        planes = solid.planes
        if planes is None and solid.fault:
            planes = np.column_stack([np.concatenate([solid.axes, -solid.axes]), np.tile(solid.size, 2) / 2])
        self.is_convex = planes is not None
        if planes is not None:
            self._normals, self._offsets = planes[:, :3], planes[:, 3] + planes[:, :3] @ shift
            return
        corners = (solid.mesh.vertices - origin)[solid.mesh.triangles]
        areas = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        near = ((corners.min(axis=1) < reach) & (corners.max(axis=1) > -reach)).all(axis=1) & (dot(areas, areas) > 1e-8)
        self._corners, self._normals = corners[near], unit(areas[near])
        self._offsets = dot(self._normals, self._corners[:, 0])

    def may_meet(self, points: Floats) -> bool:
        """False if the space between these points lies clear of the body's box."""
        local = self._axes @ points.T
        return bool(((local.min(1) < self._middle + self._half) & (local.max(1) > self._middle - self._half)).all())

    def stretch(self, points: Floats, direction: Floats, near: float) -> tuple[Floats, Floats, Floats]:
        """Where each line enters and leaves the material, and the normal where it enters; NaN where it misses.

        Of several stretches, this is the one that ends first after the distance `near`.
        """
        distances, rate = self._crossings(points, direction)
        leaving = np.where((rate > 0) & (self.is_convex | (distances > near)), distances, np.inf)
        leave = leaving.min(axis=1, initial=np.inf)
        entering = np.where((rate < 0) & (self.is_convex | (distances < leave[:, None] - 0.01)), distances, -np.inf)
        entering = np.column_stack([entering, np.full(len(points), -np.inf)])
        face = entering.argmax(axis=1)
        enter = entering[np.arange(len(points)), face]
        met = np.isfinite(enter) & np.isfinite(leave) & (leave > enter)
        if self.is_convex:
            met &= (self._slack(points)[:, rate == 0] >= 0).all(axis=1)
        normals = np.concatenate([self._normals, np.zeros((1, 3))])[face]
        return np.where(met, enter, np.nan), np.where(met, leave, np.nan), normals

    def free_run(self, points: Floats, direction: Floats) -> Floats:
        """How far one can go from each point before being in this body; 0 from a point inside it."""
        enter, leave, _ = self.stretch(points, direction, 0.0)
        run = np.where(leave > 0, np.maximum(enter, 0), np.inf)
        if not self.is_convex:
            # The far side of a large body may lie beyond the reach.
            distances, rate = self._crossings(points, direction)
            run = np.minimum(run, np.where((rate < 0) & (distances >= 0), distances, np.inf).min(1, initial=np.inf))
        return run

    def sides(self, points: Floats, along: Floats, across: Floats) -> Floats:
        """From points inside to the outline, towards -along, +along, -across and +across."""
        if self.is_convex:
            return self._to_planes(self._slack(points), along, across)
        columns = []
        for direction in (along, across):
            distances, rate = self._crossings(points, direction)
            columns.append(np.where((rate < 0) & (distances <= 0), -distances, np.inf).min(axis=1, initial=np.inf))
            columns.append(np.where((rate > 0) & (distances >= 0), distances, np.inf).min(axis=1, initial=np.inf))
        return np.stack(columns, axis=1)

    def nearest_sides(self, starts: Floats, ends: Floats, axis: Floats, along: Floats, across: Floats) -> Floats:
        """The least `sides` anywhere between two points. Near its ends, a screw's own faces do not count."""
        if self.is_convex:
            first, last = self._slack(starts), self._slack(ends)
            least = np.minimum(first, last)
            own = (np.abs(self._normals @ axis) > 0.05) & (least < _OWN_FACE_MM)
            return self._to_planes(np.where(own, (first + last) / 2, least), along, across)
        nearest = self.sides((starts + ends) / 2, along, across)
        for points in (starts + _INSET_MM * axis, ends - _INSET_MM * axis):
            sides = self.sides(points, along, across)
            nearest = np.minimum(nearest, np.where(sides < 10 * _INSET_MM, np.inf, sides))
        return nearest

    def _slack(self, points: Floats) -> Floats:
        return np.asarray(self._offsets - points @ self._normals.T)

    def _to_planes(self, slack: Floats, along: Floats, across: Floats) -> Floats:
        sides = np.full((len(slack), 4), np.inf)
        for column, direction in enumerate((-along, along, -across, across)):
            for plane, rate in enumerate((self._normals @ direction).tolist()):
                if rate > _PARALLEL:
                    sides[:, column] = np.minimum(sides[:, column], slack[:, plane] / rate)
        return np.asarray(np.maximum(sides, 0))

    def _crossings(self, points: Floats, direction: Floats) -> tuple[Floats, Floats]:
        """By point and face, the distance to the face (NaN if the line passes it by), and the faces' slopes."""
        rate = self._normals @ direction
        rate = np.where(np.abs(rate) > _PARALLEL, rate, 0.0)
        distances = self._slack(points) / np.where(rate == 0, np.nan, rate)
        if self.is_convex:
            return distances, rate
        inward = cross(direction, self._corners[:, (1, 2, 0)] - self._corners) * np.sign(rate)[:, None, None]
        borders = dot(inward, self._corners)
        within = np.ones(distances.shape, dtype=bool)
        for side in range(3):
            within &= (points + _NUDGE) @ inward[:, side].T >= borders[:, side]
        return np.where(within, distances, np.nan), rate
