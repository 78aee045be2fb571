"""The faces and edges of a body, and where the surfaces of two bodies come together."""

from functools import cached_property

import numpy as np

from bimscrew.geometry.meshes import box
from bimscrew.geometry.solids import Solid
from bimscrew.geometry.vectors import Floats, Indices, cross, dot, unit

_FLAT_MM = 0.02
_MOST_AT_ONCE = 100_000


class Shape:
    """A solid's surface, with coordinates measured from its centre. An open mesh stands as it is."""

    def __init__(self, solid: Solid) -> None:
        self.solid = solid
        mesh = solid.mesh
        corners = (mesh.vertices - solid.centre)[mesh.triangles]
        areas = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        real = dot(areas, areas) > 1e-8
        if not real.any():
            mesh = box(np.zeros(3), solid.axes, np.maximum(solid.size, _FLAT_MM))
            corners = mesh.vertices[mesh.triangles]
            areas = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
            real = np.ones(len(corners), dtype=bool)
        self.triangles: Floats = corners[real]
        self.normals: Floats = unit(areas[real])
        if solid.fault and dot(self.triangles[:, 0], areas[real]).sum() < 0:
            self.triangles, self.normals = self.triangles[:, ::-1], -self.normals
        self.points: Floats = self.triangles.reshape(-1, 3)

    @cached_property
    def faces(self) -> tuple[Floats, Floats, Indices]:
        """The normal and offset of each distinct plane, and the plane of each triangle."""
        offsets = dot(self.normals, self.triangles[:, 0])
        owner = np.full(len(offsets), -1, dtype=np.intp)
        seeds: list[int] = []
        while (left := owner < 0).any():
            seed = int(left.argmax())
            normal = self.normals[seed]
            level = np.abs(self.triangles[:, 0] @ normal - offsets[seed]) < 5 * _FLAT_MM
            owner[left & level & (self.normals @ normal > 1 - 1e-6)] = len(seeds)
            seeds.append(seed)
        return self.normals[seeds], offsets[seeds], owner

    def near(self, other: Solid, reach: float) -> Floats:
        """The triangles that may come within `reach` of the other body."""
        local = (self.triangles + (self.solid.centre - other.centre)) @ other.axes.T
        limit = np.array(other.size) / 2 + reach + 1e-6
        reached = ((local.min(axis=1) <= limit) & (local.max(axis=1) >= -limit)).all(axis=1)
        return np.asarray(self.triangles[reached])

    def holds(self, points: Floats) -> Indices:
        """The indices of the points inside, by winding number, which forgives small holes in a mesh."""
        planes = self.solid.planes
        if planes is not None:
            return np.flatnonzero((points @ planes[:, :3].T <= planes[:, 3] + 1e-6).all(axis=1))
        within = np.flatnonzero((np.abs(points @ self.solid.axes.T) <= np.array(self.solid.size) / 2).all(axis=1))
        inside = []
        for batch in _batches(within, len(self.triangles)):
            a, b, c = np.moveaxis(unit(self.triangles - points[batch, None, None]), 2, 0)
            angles = np.arctan2(dot(a, cross(b, c)), 1 + dot(a, b) + dot(b, c) + dot(c, a))
            inside.append(batch[np.abs(angles.sum(axis=1)) > np.pi])
        return np.concatenate(inside) if inside else within


def _batches(indices: Indices, partners: int) -> list[Indices]:
    step = max(1, _MOST_AT_ONCE // max(partners, 1))
    return [indices[start : start + step] for start in range(0, len(indices), step)]


def _edges(triangles: Floats) -> tuple[Floats, Floats]:
    return triangles.reshape(-1, 3), (triangles[:, (1, 2, 0)] - triangles).reshape(-1, 3)


def piercings(edges_of: Floats, triangles: Floats) -> Floats:
    """The points at which the edges of one set of triangles pass through another set."""
    starts, runs = _edges(edges_of)
    normals, inward, levels, borders = _frames(triangles)
    found = [np.empty((0, 3))]
    for batch in _batches(np.arange(len(starts)), len(triangles)):
        before = starts[batch] @ normals.T - levels
        after = before + runs[batch] @ normals.T
        edge, face = np.nonzero((before * after <= 0) & (np.abs(before - after) > 1e-6))
        share = before[edge, face] / (before[edge, face] - after[edge, face])
        points = starts[batch[edge]] + share[:, None] * runs[batch[edge]]
        found.append(points[(dot(inward[face], points[:, None]) >= borders[face] - 1e-6).all(axis=1)])
    return np.concatenate(found)


def _frames(triangles: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Each triangle's normal and the inward normals of its sides, then the offsets of both."""
    sides = triangles[:, (1, 2, 0)] - triangles
    normals = unit(cross(sides[:, 0], sides[:, 1]))
    inward = unit(cross(normals[:, None], sides))
    return normals, inward, dot(normals, triangles[:, 0]), dot(inward, triangles)


def nearest(first: Floats, second: Floats) -> tuple[float, Floats]:
    """The distance between two sets of triangles that do not cross, and points midway where it is least."""
    results = [*_corners_to_faces(first, second), *_corners_to_faces(second, first), *_edges_to_edges(first, second)]
    distances = np.concatenate([distance for distance, _ in results])
    least = float(distances.min())
    return least, np.concatenate([middle for _, middle in results])[distances <= least + _FLAT_MM]


def _closest_few(starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    starts, ends = starts.reshape(-1, 3), ends.reshape(-1, 3)
    distances = np.sqrt(dot(ends - starts, ends - starts))
    keep = distances <= distances.min(initial=np.inf) + _FLAT_MM
    return distances[keep], (starts[keep] + ends[keep]) / 2


def _corners_to_faces(corners_of: Floats, triangles: Floats) -> list[tuple[Floats, Floats]]:
    corners = corners_of.reshape(-1, 3)
    normals, inward, levels, borders = _frames(triangles)
    results = []
    for batch in _batches(np.arange(len(corners)), len(triangles)):
        points = corners[batch]
        point, face = np.nonzero((np.einsum("pk,tsk->pts", points, inward) >= borders).all(axis=2))
        height = dot(points[point], normals[face]) - levels[face]
        results.append(_closest_few(points[point], points[point] - height[:, None] * normals[face]))
    return results


def _edges_to_edges(first: Floats, second: Floats) -> list[tuple[Floats, Floats]]:
    (starts, runs), others = _edges(first), _edges(second)
    batches = _batches(np.arange(len(starts)), len(others[0]))
    return [_closest_few(*closest_points(starts[batch, None], runs[batch, None], *others)) for batch in batches]


def closest_points(p: Floats, u: Floats, q: Floats, v: Floats) -> tuple[Floats, Floats]:
    """Where the segments from p to p + u and from q to q + v come nearest. The arrays broadcast."""
    w = p - q
    uu, vv, uv, uw, vw = dot(u, u), dot(v, v), dot(u, v), dot(u, w), dot(v, w)
    s = np.clip((uv * vw - vv * uw) / np.maximum(uu * vv - uv * uv, 1e-12 * uu * vv), 0, 1)
    t = np.clip((uv * s + vw) / vv, 0, 1)
    s = np.clip((uv * t - uw) / uu, 0, 1)
    return p + s[..., None] * u, q + t[..., None] * v
