"""Where straight lines enter and leave bodies."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bimscrew.geometry.solids import Solid
from bimscrew.geometry.vectors import Floats, Indices, Vector, cross, dot, unit

PARALLEL = 1e-6
_SEAM_MM = 0.3
# Lines through the middle of a face meet the seam between its triangles; this moves them off it.
_NUDGE = np.array([1.3e-4, 2.9e-4, -1.7e-4])
_RAYS_AT_ONCE = 64


class Stretch(NamedTuple):
    """Part of a line that lies in a body, with the outward normals at its ends."""

    enter: float
    leave: float
    entry_normal: Vector
    exit_normal: Vector


class Bodies:
    """Solids as arrays. A body that is not convex stands here as the box round it."""

    def __init__(self, solids: Sequence[Solid]) -> None:
        self.solids = solids
        self.centre = np.array([solid.centre for solid in solids]).reshape(-1, 3)
        self.axes = np.array([solid.axes for solid in solids]).reshape(-1, 3, 3)
        self.size = np.array([solid.size for solid in solids]).reshape(-1, 3)
        # A faulty mesh has no inside to find, so its box must do.
        self.convex = np.array([solid.planes is not None or solid.fault is not None for solid in solids], dtype=bool)
        reach = np.einsum("bk,bkj->bj", self.size / 2, np.abs(self.axes))
        self.low, self.high = self.centre - reach, self.centre + reach

        shaped = {i: solid.planes for i, solid in enumerate(solids) if solid.planes is not None and not solid.is_box}
        self.planes = np.zeros((len(solids), max([6, *map(len, shaped.values())]), 4))
        self.planes[:, :, 3] = np.inf
        self.planes[:, :6, :3] = np.concatenate([self.axes, -self.axes], axis=1)
        self.planes[:, :6, 3] = np.tile(self.size / 2, 2)
        for index, planes in shaped.items():
            self.planes[index] = (0, 0, 0, np.inf)
            self.planes[index, : len(planes)] = planes

    def slack(self, body: Indices, points: Floats) -> tuple[Floats, Floats]:
        """Each body's normals, and how far its point lies inside each plane."""
        planes = self.planes[body]
        return planes[:, :, :3], planes[:, :, 3] - along(planes[:, :, :3], points - self.centre[body])

    def clip(self, body: Indices, origins: Floats, directions: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """Where each line enters and leaves its body's planes, and the normals there. It misses if leave <= enter."""
        normals, slack = self.slack(body, origins + _NUDGE)
        rate = along(normals, directions)
        slack_exact = slack + normals @ _NUDGE
        distance = slack_exact / np.where(np.abs(rate) > PARALLEL, rate, 1.0)
        entering, leaving = np.where(rate < -PARALLEL, distance, -np.inf), np.where(rate > PARALLEL, distance, np.inf)
        each, first, last = np.arange(len(body)), entering.argmax(axis=1), leaving.argmin(axis=1)
        beside = ((np.abs(rate) <= PARALLEL) & (slack < 0)).any(axis=1)
        leave = np.where(beside, -np.inf, leaving[each, last])
        return entering[each, first], leave, normals[each, first], normals[each, last]

    def near(self, point: Floats, reach: float) -> Indices:
        """The bodies whose own box lies within `reach` of a point."""
        found = np.flatnonzero(((self.low <= point + reach) & (self.high >= point - reach)).all(axis=1))
        outside = np.abs(along(self.axes[found], point - self.centre[found])) - self.size[found] / 2
        return np.asarray(found[np.linalg.norm(np.maximum(outside, 0), axis=1) <= reach])


def along(normals: Floats, vectors: Floats) -> Floats:
    """For each row, the components of one vector along several normals."""
    return np.asarray(np.einsum("pkj,pj->pk", normals, vectors))


def cast(solid: Solid, origins: Floats, directions: Floats) -> list[list[Stretch]]:
    """The stretches of each whole line that lie in a body of any shape, in order."""
    corners = (solid.mesh.vertices - solid.centre)[solid.mesh.triangles]
    origins = origins - solid.centre + _NUDGE
    if len(origins) <= _RAYS_AT_ONCE or len(corners) < 64:
        return _cast(corners, origins, directions)
    # Neighbouring lines go together, against the triangles of their part of the member alone.
    long = solid.axes[0]
    extent = corners @ long
    low, high = extent.min(axis=1), extent.max(axis=1)
    station, lean = origins @ long, np.abs(directions @ long)
    wander = (solid.size[1] + solid.size[2] + np.linalg.norm(origins - station[:, None] * long, axis=1)) * lean
    wander = wander / np.sqrt(np.maximum(1 - lean**2, 1e-12)) + 1
    stretches: list[list[Stretch]] = [[] for _ in origins]
    order = np.argsort(station)
    for start in range(0, len(order), _RAYS_AT_ONCE):
        rays = order[start : start + _RAYS_AT_ONCE]
        within = (low <= (station + wander)[rays].max()) & (high >= (station - wander)[rays].min())
        for ray, found in zip(rays.tolist(), _cast(corners[within], origins[rays], directions[rays]), strict=True):
            stretches[ray] = found
    return stretches


def _cast(corners: Floats, origins: Floats, directions: Floats) -> list[list[Stretch]]:
    # A line passes through a triangle if it winds the same way round all three edges.
    following = corners[:, (1, 2, 0)]
    edges, moments = following - corners, cross(corners, following)
    winding = directions @ moments.reshape(-1, 3).T + cross(origins, directions) @ edges.reshape(-1, 3).T
    winding = winding.reshape(len(origins), -1, 3)
    ray, triangle = np.nonzero((winding > 0).all(axis=2) | (winding < 0).all(axis=2))
    normals = unit(cross(edges[triangle, 0], edges[triangle, 1]))
    rate = dot(normals, directions[ray])
    crossing = np.abs(rate) > PARALLEL
    distance = dot(normals, corners[triangle, 0] - origins[ray] + _NUDGE) / np.where(crossing, rate, 1.0)

    stretches: list[list[Stretch]] = [[] for _ in origins]
    depth = [0] * len(origins)
    hits = zip(ray.tolist(), distance.tolist(), (rate > 0).tolist(), normals.tolist(), crossing.tolist(), strict=True)
    for index, at, leaving, (x, y, z), real in sorted(hits):
        found = stretches[index]
        if real and not leaving:
            depth[index] += 1
            if depth[index] == 1 and not (found and at - found[-1].leave < _SEAM_MM):
                found.append(Stretch(at, at, (x, y, z), (x, y, z)))
        elif real and depth[index] > 0:
            depth[index] -= 1
            found[-1] = found[-1]._replace(leave=at, exit_normal=(x, y, z))
    return stretches
