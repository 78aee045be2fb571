"""Proof that a body shows its cuts. A kernel that fails to make one hands back the uncut body."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bimscrew import triples
from bimscrew.geometry.meshes import Mesh
from bimscrew.geometry.vectors import Floats, cross, dot, unit
from bimscrew.ifc.clipping import clipped
from bimscrew.ifc.entities import NeedsKernel
from bimscrew.triples import Vector

Plane = tuple[Vector, Vector]
"""A point, and the normal towards the side that is removed."""
_DEEP_MM = 0.5
"""More than two facetings of one curve can differ."""
_SKIN_MM = 0.02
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
    centres, normals, roomy = _faces(corners)
    for cut in cuts:
        tool = cut.mesh
        if cut.plane is not None:
            point, normal = cut.plane
            if tool is None:
                if ((body.vertices - point) @ normal).max() > _DEEP_MM:
                    return False
                continue
            try:
                tool = clipped(tool, point, triples.scale(normal, -1.0))
            except NeedsKernel:
                continue
        if tool is None:
            continue
        blade = (tool.vertices - anchor)[tool.triangles]
        near = ((high > blade.min(axis=(0, 1)) - _SKIN_MM) & (low < blade.max(axis=(0, 1)) + _SKIN_MM)).all(axis=1)
        if not near.any():
            if _inside(blade[:1].mean(axis=1), corners).any():
                return False
            continue
        if _enters(blade, corners[near]):
            return False
        chosen = near & roomy
        # A point under the body's surface lies in the cut; unless strict, so does the point above it.
        within = _inside(centres[chosen] - normals[chosen] * (_SKIN_MM * 5 if strictly else _DEEP_MM), blade)
        if not strictly and within.any():
            within &= _inside(centres[chosen] + normals[chosen] * _DEEP_MM, blade)
        if within.any():
            return False
    return True


def _faces(corners: Floats) -> tuple[Floats, Floats, np.ndarray]:
    """Each triangle's incentre and normal, and whether it has room round that point."""
    sides = np.linalg.norm(corners[:, (1, 2, 0)] - corners[:, (2, 0, 1)], axis=2)
    around = np.maximum(sides.sum(axis=1), 1e-12)
    areas = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    centres = np.einsum("tc,tck->tk", sides, corners) / around[:, None]
    return centres, unit(areas), np.linalg.norm(areas, axis=1) / around > 2 * _DEEP_MM


def _enters(blade: Floats, corners: Floats) -> bool:
    """Whether a line that runs just inside one of the blade's faces passes through one of the triangles."""
    centres, normals, roomy = _faces(blade)
    reach = blade[roomy] - centres[roomy, None]
    starts = np.repeat(centres[roomy] - normals[roomy] * _DEEP_MM, 3, axis=0)
    runs = (0.8 * reach).reshape(-1, 3)
    first, second = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    step = max(_MOST_PAIRS // len(corners), 1)
    for at in range(0, len(starts), step):
        start, run = starts[at : at + step], runs[at : at + step]
        offset, turned = start[:, None] - corners[:, 0], cross(run[:, None], second[None])
        swung = cross(offset, first[None])
        with np.errstate(divide="ignore", invalid="ignore"):
            scale = 1 / dot(turned, first[None])
            u, v, t = dot(offset, turned) * scale, dot(swung, run[:, None]) * scale, dot(swung, second[None]) * scale
            line, face = np.nonzero((u >= 0) & (v >= 0) & (u + v <= 1) & (t > 0) & (t < 1))
        if len(line):
            # At a sharp edge such a line leaves the blade, and may then rightly meet the body.
            points = start[line] + t[line, face, None] * run[line]
            aside = unit(cross(first[face], second[face])) * _DEEP_MM * 0.6
            if (_inside(points + aside, blade) & _inside(points - aside, blade)).any():
                return True
    return False


def _inside(points: Floats, corners: Floats) -> np.ndarray:
    """By the solid angle that the triangles fill."""
    found = np.zeros(len(points), dtype=bool)
    possible = np.flatnonzero(((points > corners.min(axis=(0, 1))) & (points < corners.max(axis=(0, 1)))).all(axis=1))
    step = max(_MOST_PAIRS // len(corners), 1)
    for at in range(0, len(possible), step):
        rows = possible[at : at + step]
        a, b, c = np.moveaxis(unit(corners[None] - points[rows, None, None]), 2, 0)
        angles = np.arctan2(dot(a, cross(b, c)), 1 + dot(a, b) + dot(b, c) + dot(c, a))
        found[rows] = np.abs(angles.sum(axis=1)) > 1.5 * np.pi
    return found
