"""Proof that a body shows its cuts. A kernel that fails to make one hands back the uncut body."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bimscrew import triples
from bimscrew.geometry.meshes import Mesh
from bimscrew.geometry.vectors import Floats, Indices, cross, dot, unit
from bimscrew.ifc.clipping import clipped
from bimscrew.ifc.entities import NeedsKernel
from bimscrew.triples import Vector

Plane = tuple[Vector, Vector]
"""A point, and the normal towards the side that is removed."""
_DEEP_MM = 0.5
"""More than two facetings of one curve can differ."""
_SKIN_MM = 0.1
_MOST_PROBES = 50
_MOST_PAIRS = 200_000


@dataclass(frozen=True)
class Cut:
    """The space that is removed: inside the mesh, beyond the plane, or what the two share."""

    mesh: Mesh | None
    plane: Plane | None


def shows_cuts(body: Mesh, cuts: Sequence[Cut], *, strictly: bool) -> bool:
    """Whether the body keeps out of every cut. `strictly` also refuses a skin left where a cut ends flush."""
    anchor = body.vertices[0]
    corners = (body.vertices - anchor)[body.triangles]
    low, high = corners.min(axis=1), corners.max(axis=1)
    for cut in cuts:
        if cut.mesh is None and cut.plane and ((body.vertices - cut.plane[0]) @ cut.plane[1]).max() > _DEEP_MM:
            return False
        tool = _tool(cut)
        if tool is None:
            continue
        points = tool.vertices - anchor
        blade, core = points[tool.triangles], _shrunk(points, tool.triangles)[tool.triangles]
        near = corners[((high > points.min(axis=0) - _SKIN_MM) & (low < points.max(axis=0) + _SKIN_MM)).all(axis=1)]
        # Two solids overlap if their surfaces cross, or if a point of one lies in the other.
        shared = [core[0, :1][_inside(core[0, :1], corners)]]
        if len(near):
            shared += [_crossings(core, near), _crossings(near, core), near[:1, 0]]
        if _deep_inside(np.concatenate(shared), blade) or (strictly and _has_skin(near, blade)):
            return False
    return True


def _tool(cut: Cut) -> Mesh | None:
    if cut.mesh is None or cut.plane is None:
        return cut.mesh
    try:
        return clipped(cut.mesh, cut.plane[0], triples.scale(cut.plane[1], -1.0))
    except NeedsKernel:
        return None


def _normals(corners: Floats) -> Floats:
    return unit(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))


def _shrunk(points: Floats, triangles: Indices) -> Floats:
    """Each vertex moved so that the faces round it sink by `_DEEP_MM`, as nearly as they can."""
    corners = points[triangles]
    normals = _normals(corners)
    outward = np.sign(dot(corners[:, 0] - points[0], cross(corners[:, 1] - points[0], corners[:, 2] - points[0])).sum())
    spread, pull = np.tile(0.02 * np.eye(3), (len(points), 1, 1)), np.zeros((len(points), 3, 1))
    np.add.at(spread, triangles, (normals[:, :, None] * normals[:, None])[:, None])
    np.add.at(pull, triangles, normals[:, None, :, None])
    return np.asarray(points - outward * _DEEP_MM * np.linalg.solve(spread, pull)[:, :, 0])


def _crossings(edged: Floats, corners: Floats) -> Floats:
    """Where the edges of some triangles pass through other triangles."""
    starts = edged.reshape(-1, 3)
    runs = edged[:, (1, 2, 0)].reshape(-1, 3) - starts
    first, second = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    normals = cross(first, second)
    levels, found = dot(normals, corners[:, 0]), []
    step = max(_MOST_PAIRS // len(corners), 1)
    for at in range(0, len(starts), step):
        start, run = starts[at : at + step], runs[at : at + step]
        before, rise = start @ normals.T - levels, run @ normals.T
        line, face = np.nonzero(before * (before + rise) < 0)
        points = start[line] - (before[line, face] / rise[line, face])[:, None] * run[line]
        offsets, normal = points - corners[face, 0], normals[face]
        u, v = dot(cross(offsets, second[face]), normal), dot(cross(first[face], offsets), normal)
        found.append(points[(u >= 0) & (v >= 0) & (u + v <= dot(normal, normal))])
    return np.concatenate(found)


def _deep_inside(points: Floats, blade: Floats) -> bool:
    """A thin or sharp blade does not shrink cleanly, so each point is tried against the blade itself."""
    if not len(points):
        return False
    probes = points[:: len(points) // _MOST_PROBES + 1, None] + _DEEP_MM / 2 * np.concatenate([np.eye(3), -np.eye(3)])
    return bool(_inside(probes.reshape(-1, 3), blade).reshape(-1, 6).all(axis=1).any())


def _has_skin(corners: Floats, blade: Floats) -> bool:
    """Whether the point just under the middle of a face that is no sliver lies in the blade."""
    sides = np.linalg.norm(corners[:, (1, 2, 0)] - corners[:, (2, 0, 1)], axis=2)
    areas = np.linalg.norm(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1)
    roomy = areas > _DEEP_MM * sides.sum(axis=1)
    centres = np.einsum("tc,tck->tk", sides[roomy], corners[roomy]) / sides[roomy].sum(axis=1)[:, None]
    return bool(_inside(centres - _normals(corners[roomy]) * _SKIN_MM, blade).any())


def _inside(points: Floats, corners: Floats) -> np.ndarray:
    """By the solid angle that the triangles fill."""
    found = np.zeros(len(points), dtype=bool)
    low, high = zip(*((corners[..., k].min(), corners[..., k].max()) for k in range(3)), strict=True)
    possible = np.flatnonzero(((points > low) & (points < high)).all(axis=1))
    step = max(_MOST_PAIRS // len(corners), 1)
    for at in range(0, len(possible), step):
        rows = possible[at : at + step]
        a, b, c = np.moveaxis(unit(corners[None] - points[rows, None, None]), 2, 0)
        angles = np.arctan2(dot(a, cross(b, c)), 1 + dot(a, b) + dot(b, c) + dot(c, a))
        found[rows] = np.abs(angles.sum(axis=1)) > 1.5 * np.pi
    return found
