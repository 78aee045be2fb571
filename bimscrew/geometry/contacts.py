"""Where bodies touch or overlap, by their real shapes."""

import math
from collections.abc import Container, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimscrew import triples
from bimscrew.geometry.contact_search import Boxes
from bimscrew.geometry.contact_shapes import Shape, nearest, piercings
from bimscrew.geometry.meshes import BOX_CORNERS
from bimscrew.geometry.solids import Solid
from bimscrew.geometry.vectors import Floats, Indices, Vector, triple

_NOISE_MM = 1e-4
_ROUNDING_MM = 0.1
_CLOSE_MM = 1.01
"""A face within this goes before a larger one that stands further off."""
_FACING = math.cos(math.radians(1.0))
_LEAST_WIDTH_MM = 0.5
"""Faces that share a narrower strip meet along an edge."""


@dataclass(frozen=True, slots=True, eq=False)
class Contact:
    position: Vector
    normal: Vector
    """From the first body into the second."""
    polygon: tuple[Vector, ...]
    """The convex outline of the contact, in the plane through `position`; one or two points at a corner or an edge."""
    area: float
    """Of the largest shared face or, where the bodies overlap, of the shared part seen along `normal`."""
    gap: float = 0.0
    overlap: float = 0.0
    """Depth of the shared part along `normal`."""


class Contacts:
    """Finds contacts among a set of solids, preparing each body's surface once."""

    def __init__(self, solids: Sequence[Solid]) -> None:
        self._solids = solids
        self._shapes: dict[int, Shape] = {}

    def touching(self, tolerance: float, skip: Container[tuple[int, int]] = ()) -> list[tuple[int, int]]:
        return [
            (i, j)
            for i, j, least in self._near(tolerance, skip)
            if self._surely_within(i, j, least, tolerance) or self._distance(i, j, tolerance) <= tolerance + _NOISE_MM
        ]

    def apart(self, least: float, most: float, skip: Container[tuple[int, int]] = ()) -> list[tuple[float, int, int]]:
        """(distance, i, j) for the pairs that are further apart than `least`, but not than `most`."""
        near = [(i, j) for i, j, bound in self._near(most, skip) if not self._surely_within(i, j, bound, least)]
        distances = [(self._distance(i, j, most), i, j) for i, j in near]
        return [entry for entry in distances if least < entry[0] - _NOISE_MM <= most]

    def _near(self, reach: float, skip: Container[tuple[int, int]]) -> list[tuple[int, int, float]]:
        """The pairs whose boxes are within reach, each with the least that their distance can be."""
        boxes = Boxes(self._solids)
        pairs = [pair for pair in zip(*boxes.candidates(reach).T.tolist(), strict=True) if pair not in skip]
        bounds = boxes.separations(np.array(pairs, dtype=np.intp).reshape(-1, 2)).tolist()
        return [(i, j, bound) for (i, j), bound in zip(pairs, bounds, strict=True) if bound <= reach + _NOISE_MM]

    def _surely_within(self, i: int, j: int, bound: float, reach: float) -> bool:
        return bound * math.sqrt(3) <= reach + _NOISE_MM and self._solids[i].is_box and self._solids[j].is_box

    def _distance(self, i: int, j: int, reach: float) -> float:
        """Exact up to `reach`; beyond it, some greater value."""
        a, b = self._solids[i], self._solids[j]
        if a.is_box and b.is_box and (extents := _shared_extents(a, b)):
            return math.hypot(*(max(0.0, low - high) for low, high in extents))
        return self._pair(i, j, reach).distance()

    def contact(self, i: int, j: int, tolerance: float) -> Contact | None:
        a, b = self._solids[i], self._solids[j]
        found = _square_boxes(a, b, tolerance) if a.is_box and b.is_box else None
        return found or self._pair(i, j, tolerance).contact()

    def _pair(self, i: int, j: int, tolerance: float) -> "_Pair":
        for index in (i, j):
            if index not in self._shapes:
                self._shapes[index] = Shape(self._solids[index])
        return _Pair(self._shapes[i], self._shapes[j], tolerance + _NOISE_MM)


def touching(solids: Sequence[Solid], tolerance: float, skip: Container[tuple[int, int]] = ()) -> list[tuple[int, int]]:
    """The pairs (i, j), i < j, in order, that overlap or are no further apart than `tolerance`, except `skip`."""
    return Contacts(solids).touching(tolerance, skip)


def contact(a: Solid, b: Solid, tolerance: float) -> Contact | None:
    """How two bodies meet, or None if they are further apart than `tolerance`."""
    return Contacts((a, b)).contact(0, 1, tolerance)


def _shared_extents(a: Solid, b: Solid) -> list[tuple[float, float]] | None:
    """For boxes with parallel edges, the stretch that both cover along each axis of the first; reversed at a gap."""
    cosines = np.abs(a.axes @ b.axes.T)
    if np.count_nonzero(cosines > 1e-6) > 3:
        return None
    offsets, reaches = (a.axes @ (b.centre - a.centre)).tolist(), (cosines @ b.size / 2).tolist()
    return [
        (max(-size / 2, offset - reach), min(size / 2, offset + reach))
        for size, offset, reach in zip(a.size, offsets, reaches, strict=True)
    ]


def _square_boxes(a: Solid, b: Solid, tolerance: float) -> Contact | None:
    """The commonest contact, quickly: boxes with parallel edges that share a face. None for any other."""
    extents = _shared_extents(a, b)
    if extents is None:
        return None
    shared, middle = [high - low for low, high in extents], [(high + low) / 2 for low, high in extents]
    k, p, q = sorted(range(3), key=shared.__getitem__)
    if not -tolerance - _NOISE_MM <= shared[k] <= _ROUNDING_MM or shared[p] < _LEAST_WIDTH_MM:
        return None
    axes = a.axes.tolist()
    position = triple(a.centre + middle @ a.axes)
    polygon = tuple(
        triples.add(triples.add(position, axes[p], s * shared[p]), axes[q], t * shared[q])
        for s, t in ((-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5))
    )
    normal = triples.scale(axes[k], math.copysign(1.0, middle[k]))
    return Contact(position, normal, polygon, shared[p] * shared[q], gap=max(0.0, -shared[k]))


class _Pair:
    """Two bodies, with coordinates measured from the centre of the first."""

    def __init__(self, a: Shape, b: Shape, tolerance: float) -> None:
        self.a, self.b, self.tolerance = a, b, tolerance
        self.shift = b.solid.centre - a.solid.centre
        self.first = a.near(b.solid, tolerance)
        self.second = b.near(a.solid, tolerance) + self.shift

    def distance(self) -> float:
        return 0.0 if len(self._shared_points()) else self._nearest()[0]

    def contact(self) -> Contact | None:
        points = self._shared_points()
        if len(points) and (overlap := self._overlap(points)):
            return overlap
        if face := self._shared_face():
            return face
        gap, points = (0.0, points) if len(points) else self._nearest()
        if gap > self.tolerance:
            return None
        normal = self._parting_normal()
        return self._contact(normal, float((points @ normal).mean()), _hull(points, _basis(normal)), 0.0, gap=gap)

    def _shared_points(self) -> Floats:
        """The corners of the part that both bodies occupy."""
        first, second = self.first.reshape(-1, 3), self.second.reshape(-1, 3)
        inside = [first[self.b.holds(first - self.shift)], second[self.a.holds(second)]]
        return np.concatenate([*inside, piercings(self.first, self.second), piercings(self.second, self.first)])

    def _nearest(self) -> tuple[float, Floats]:
        if not len(self.first) or not len(self.second):
            return math.inf, np.empty((0, 3))
        return nearest(self.first, self.second)

    def _parting_normal(self) -> Floats:
        """The face normal along which the least move would part the bodies."""
        normals = np.concatenate([self.a.faces[0], -self.b.faces[0]])
        depths = (self.a.points @ normals.T).max(axis=0) - ((self.b.points + self.shift) @ normals.T).min(axis=0)
        return np.asarray(normals[np.round(depths, 2).argmin()])

    def _overlap(self, points: Floats) -> Contact | None:
        normal = self._parting_normal()
        heights = points @ normal
        depth = float(np.ptp(heights))
        if depth <= _ROUNDING_MM or np.ptp(points @ self.a.faces[0].T, axis=0).min() <= _ROUNDING_MM:
            return None
        if (self.a.solid.planes is None or self.b.solid.planes is None) and not self._share_material(points):
            return None
        outline = _hull(points, _basis(normal))
        return self._contact(normal, float(heights.min()) + depth / 2, outline, outline.area, overlap=depth)

    def _share_material(self, points: Floats) -> bool:
        """The faces of a cut seat also span a volume, but only one of the bodies fills it."""
        corners = points[:: 1 + len(points) // 48]
        beside = (corners[:, None] + (BOX_CORNERS * (1.9, 1.3, 0.7)) @ self.a.solid.axes).reshape(-1, 3)
        probes = np.concatenate([(corners + points.mean(axis=0)) / 2, beside])
        probes = probes[self._in_both(probes)][:12]
        around = probes[:, None] + _ROUNDING_MM * np.concatenate([np.eye(3), -np.eye(3)])
        return bool(np.bincount(self._in_both(around.reshape(-1, 3)) // 6, minlength=1).max() == 6)

    def _in_both(self, points: Floats) -> Indices:
        rows = np.arange(len(points))
        for shape, shift in sorted(((self.a, 0), (self.b, 1)), key=lambda side: side[0].solid.planes is None):
            rows = rows[shape.holds(points[rows] - shift * self.shift)]
        return rows

    def _shared_face(self) -> Contact | None:
        (normals, offsets, owner), (other_normals, _, other_owner) = self.a.faces, self.b.faces
        best: Contact | None = None
        for i, j in np.argwhere(normals @ other_normals.T < -_FACING).tolist():
            normal = normals[i]
            facing = self.b.triangles[other_owner == j] + self.shift
            heights = facing @ normal - offsets[i]
            if heights.min() > self.tolerance or heights.max() < -self.tolerance - _ROUNDING_MM:
                continue
            basis = _basis(normal)
            shared = _face(self.a.triangles[owner == i], basis, self.a).intersection(_face(facing, basis, self.b))
            if shared.area <= _LEAST_WIDTH_MM * shared.length / 2:
                continue
            # Faces that are not quite parallel are nearest at a corner of what they share.
            corners = shapely.get_coordinates(shared) @ basis + offsets[i] * normal
            gaps = (facing[0, 0] - corners) @ other_normals[j] / (normal @ other_normals[j])
            gap = max(0.0, float(gaps.min()))
            if gap > self.tolerance or gaps.max() < -self.tolerance - _ROUNDING_MM:
                continue
            if best is None or (gap > _CLOSE_MM, -shared.area) < (best.gap > _CLOSE_MM, -best.area - 1):
                best = self._contact(normal, offsets[i] + gap / 2, shared.convex_hull, shared.area, gap=gap)
        return best

    def _contact(
        self, normal: Floats, level: float, outline: BaseGeometry, area: float, gap: float = 0, overlap: float = 0
    ) -> Contact:
        origin, basis = self.a.solid.centre + level * normal, _basis(normal)
        corners = shapely.get_coordinates(shapely.simplify(outline, 0.01))
        polygon = origin + (corners[:-1] if len(corners) > 3 else corners) @ basis
        position = origin + shapely.get_coordinates(shapely.centroid(outline))[0] @ basis
        return Contact(triple(position), triple(normal), tuple(map(triple, polygon)), area, gap, overlap)


def _basis(normal: Floats) -> Floats:
    n = triple(normal)
    first = triples.unit(triples.cross(n, (1.0, 0.0, 0.0) if abs(n[0]) < 0.7 else (0.0, 1.0, 0.0)))
    return np.array([first, triples.cross(n, first)])


def _hull(points: Floats, basis: Floats) -> BaseGeometry:
    """The convex outline of points seen in a plane. A line through them is far quicker to make than a MultiPoint."""
    return shapely.LineString(np.concatenate([points, points[:1]]) @ basis.T).convex_hull


def _face(triangles: Floats, basis: Floats, shape: Shape) -> BaseGeometry:
    if shape.solid.planes is not None:
        return _hull(triangles.reshape(-1, 3), basis)
    return shapely.union_all(shapely.polygons(triangles @ basis.T), grid_size=1e-4)
