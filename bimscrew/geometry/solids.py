"""A member's body, with the axes and planes that measuring needs."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bimscrew.geometry.meshes import Mesh, is_closed
from bimscrew.geometry.vectors import Floats, Vector, cross, unit

_SQUARE = 2e-4
"""Cosines below this are right angles: exporters round their coordinates."""
_FLAT_MM = 0.02
_MOST_PLANES = 12
_BOX_NORMALS = np.concatenate([np.eye(3), -np.eye(3)])


@dataclass(frozen=True, slots=True, eq=False)
class Solid:
    """A body in project coordinates, and the box around it in its own axes."""

    mesh: Mesh
    centre: Floats
    axes: Floats
    """Rows, right-handed: along the long faces, then the wider and the thinner side of the section."""
    size: Vector
    """Extent along each of `axes`."""
    planes: Floats | None
    """For a convex body, rows (normal, offset from `centre`) with normal . x <= offset inside."""
    is_box: bool = False
    is_straight: bool = True
    """False for curved or cranked bodies, which have no single grain direction."""
    fault: str | None = None


def analyse(meshes: Sequence[Mesh]) -> list[Solid]:
    """Find the axes and planes of many bodies. Plain boxes, the usual case, are done together."""
    solids: dict[int, Solid] = {}
    candidates = defaultdict(list)
    for index, mesh in enumerate(meshes):
        if len(mesh.triangles) == 12:
            candidates[len(mesh.vertices)].append(index)
    for indices in candidates.values():
        for index, solid in zip(indices, _boxes([meshes[i] for i in indices]), strict=True):
            if solid is not None:
                solids[index] = solid
    return [solids.get(index) or _any_body(mesh) for index, mesh in enumerate(meshes)]


def _boxes(meshes: Sequence[Mesh]) -> list[Solid | None]:
    vertices = np.stack([mesh.vertices for mesh in meshes])
    each = np.arange(len(meshes))
    anchor = vertices[:, 0]
    corners = (vertices - anchor[:, None])[each[:, None, None], np.stack([mesh.triangles for mesh in meshes])]
    areas = cross(corners[:, :, 1] - corners[:, :, 0], corners[:, :, 2] - corners[:, :, 0]) / 2
    magnitude = np.linalg.norm(areas, axis=2)
    normals = unit(areas)
    thin = normals[each, magnitude.argmax(axis=1)]
    beside = np.abs(np.einsum("btk,bk->bt", normals, thin)) < _SQUARE
    wide = normals[each, (magnitude * beside).argmax(axis=1)]
    long = _forward(unit(cross(wide, thin)))
    thin = _forward(thin)
    axes = np.stack([long, cross(thin, long), thin], axis=1)

    local = corners.reshape(len(meshes), -1, 3) @ axes.transpose(0, 2, 1)
    low, high = local.min(axis=1), local.max(axis=1)
    size, middle = high - low, (high + low) / 2
    at_corners = np.abs(np.abs(local - middle[:, None]) - size[:, None] / 2).max(axis=(1, 2)) < _FLAT_MM
    # Two outward triangles on each of the six faces, and no others.
    facing = normals @ axes.transpose(0, 2, 1)
    outward = np.einsum("btk,btk->bt", facing, local[:, ::3] - middle[:, None]) > 0
    paired = ((facing @ _BOX_NORMALS.T > 1 - _SQUARE).sum(axis=1) == 2).all(axis=1)
    good = at_corners & outward.all(axis=1) & paired & (size.min(axis=1) > _FLAT_MM)

    centres = anchor + np.einsum("bk,bkj->bj", middle, axes)
    planes = np.concatenate([np.concatenate([axes, -axes], axis=1), np.tile(size / 2, 2)[:, :, None]], axis=2)
    sizes = size.tolist()
    return [
        Solid(mesh, centres[i], axes[i], tuple(sizes[i]), planes[i], is_box=True) if good[i] else None
        for i, mesh in enumerate(meshes)
    ]


def _forward(directions: Floats) -> Floats:
    """Of a direction and its opposite, the same one however the mesh is ordered."""
    leading = (np.abs(directions) > 1e-3).argmax(axis=-1)
    sign = np.where(np.take_along_axis(directions, leading[..., None], axis=-1) < 0, -1.0, 1.0)
    return np.asarray(directions * sign + 0.0)


def _any_body(mesh: Mesh) -> Solid:
    anchor = mesh.vertices[0]
    points = mesh.vertices - anchor
    corners = points[mesh.triangles]
    areas = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    volume = float(np.einsum("tk,tk->", corners[:, 0], areas)) / 3
    magnitude = np.linalg.norm(areas, axis=1)
    real = magnitude > 1e-6
    normals = areas[real] / magnitude[real, None]
    directions, weights = _face_directions(normals, magnitude[real])
    axes = _axes(directions, weights, points)

    local = points @ axes.T
    low, high = local.min(axis=0), local.max(axis=0)
    middle = (low + high) / 2 @ axes
    length, width, thickness = (high - low).tolist()
    fault = None
    if min(length, width, thickness) < _FLAT_MM:
        fault = "its body has no volume"
    elif not is_closed(mesh):
        fault = "its mesh is open"
    elif volume < 0:
        fault = "its mesh is inside out"

    planes = None if fault else _convex_planes(points - middle, corners[real, 0] - middle, normals)
    fill = 1.0 if fault else volume / (length * width * thickness)
    is_straight = planes is not None or not _bends(areas, directions, weights, axes[0], fill)
    return Solid(mesh, anchor + middle, axes, (length, width, thickness), planes, False, is_straight, fault)


def _bends(areas: Floats, directions: Floats, weights: Floats, long: Floats, fill: float) -> bool:
    """Whether a body is curved or cranked. `fill` is the part of its box that it takes up."""
    oblique, total = np.abs(directions @ long), weights.sum()
    slanting = (oblique > 0.005) & (oblique < 0.9)
    if slanting.sum() >= 4 and weights[slanting].sum() > 0.15 * total:
        return True
    if fill < 0.6 and weights[oblique > 0.005].sum() > 0.08 * total:
        return True
    # A second limb has two slanting faces that are parallel; a taper or a birdsmouth has one.
    facing = areas @ directions[slanting].T
    flush = np.abs(facing) > (1 - 1e-4) * np.linalg.norm(areas, axis=1)[:, None]
    lesser = np.minimum((facing * (flush & (facing > 0))).sum(axis=0), -(facing * (flush & (facing < 0))).sum(axis=0))
    return bool(fill < 0.75 and (lesser > 0.02 * total).any())


def _face_directions(normals: Floats, areas: Floats, most: int = 48) -> tuple[Floats, Floats]:
    """The distinct face normals, opposite faces together, by falling area."""
    directions: list[Floats] = []
    weights = []
    left = areas.copy()
    while len(directions) < most and left.any():
        seed = normals[left.argmax()]
        alike = np.abs(normals @ seed) > 1 - 1e-6
        directions.append(seed)
        weights.append(left[alike].sum())
        left[alike] = 0
    order = np.argsort(-np.array(weights), kind="stable")
    return np.array(directions).reshape(-1, 3)[order], np.array(weights)[order]


def _axes(directions: Floats, weights: Floats, points: Floats) -> Floats:
    first, second = np.triu_indices(min(len(directions), 8), 1)
    edges = cross(directions[first], directions[second])
    edges = unit(edges[np.linalg.norm(edges, axis=1) > 0.05])
    if not len(edges):
        principal = np.linalg.svd(points - points.mean(axis=0))[2]
        return np.array([principal[0], principal[1], cross(principal[0], principal[1])])
    cosines = np.abs(edges @ directions.T)
    # Most surface runs along the grain. Square ends decide between the two edges of a taper.
    score = (cosines < 5 * _SQUARE) @ weights + 0.5 * ((cosines > 1 - 1e-6) @ weights)
    best = int(score.argmax())
    long = _forward(edges[best])
    side = directions[(weights * (cosines[best] < 5 * _SQUARE)).argmax()]
    side = unit(side - (side @ long) * long)
    other = cross(long, side)
    thin = _forward(side if np.ptp(points @ side) <= np.ptp(points @ other) + _FLAT_MM else other)
    return np.array([long, cross(thin, long), thin])


def _convex_planes(points: Floats, on_faces: Floats, normals: Floats) -> Floats | None:
    planes: list[Floats] = []
    offsets = np.einsum("tk,tk->t", on_faces, normals)
    left: NDArray[np.bool_] = np.ones(len(normals), dtype=bool)
    while left.any():
        seed = int(left.argmax())
        if len(planes) == _MOST_PLANES or (points @ normals[seed]).max() > offsets[seed] + _FLAT_MM:
            return None
        planes.append(np.append(normals[seed], offsets[seed]))
        left &= ~((normals @ normals[seed] > 1 - 1e-6) & (np.abs(on_faces @ normals[seed] - offsets[seed]) < _FLAT_MM))
    return np.array(planes)
