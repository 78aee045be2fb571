"""Triangle meshes."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bimscrew.geometry.vectors import Floats, Indices

_WELD_MM = 0.01
_MOST_LOOSE_EDGES = 4000
BOX_CORNERS = np.array([(x, y, z) for x in (-0.5, 0.5) for y in (-0.5, 0.5) for z in (-0.5, 0.5)])
_BOX_FACES = ((0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3))
BOX_TRIANGLES = np.array([triangle for a, b, c, d in _BOX_FACES for triangle in ((a, b, c), (a, c, d))], dtype=np.intp)


@dataclass(frozen=True, slots=True, eq=False)
class Mesh:
    """Vertices in mm, and at least one triangle; triangles run anticlockwise seen from outside."""

    vertices: Floats
    triangles: Indices


def box(centre: Floats, axes: Floats, size: Floats) -> Mesh:
    """A box with the given extent along each row of `axes`."""
    triangles = BOX_TRIANGLES if np.linalg.det(axes) > 0 else BOX_TRIANGLES[:, ::-1]
    return Mesh(centre + (BOX_CORNERS * size) @ axes, triangles)


def is_closed(mesh: Mesh) -> bool:
    """Whether every edge has its opposite, after welding vertices and splitting edges at T-junctions."""
    points = mesh.vertices - mesh.vertices[0]
    starts, ends = mesh.triangles.ravel(), mesh.triangles[:, (1, 2, 0)].ravel()
    if np.array_equal(np.sort(starts * len(points) + ends), np.sort(ends * len(points) + starts)):
        return True
    _, first, welded = np.unique(np.round(points / _WELD_MM + 0.137), axis=0, return_index=True, return_inverse=True)
    welded = welded.ravel()
    loose = _unpaired(Counter(zip(welded[starts].tolist(), welded[ends].tolist(), strict=True)))
    if not loose or len(loose) > _MOST_LOOSE_EDGES:
        return not loose
    points = points[first]
    stops = np.unique(np.array(list(loose)))
    pieces: Counter[tuple[int, int]] = Counter()
    for (start, end), count in loose.items():
        edge, offsets = points[end] - points[start], points[stops] - points[start]
        along = offsets @ edge / (edge @ edge)
        on_edge = (np.linalg.norm(offsets - along[:, None] * edge, axis=1) < 2 * _WELD_MM) & (along > 0) & (along < 1)
        chain = [start, *stops[on_edge][np.argsort(along[on_edge])].tolist(), end]
        for piece in pairwise(chain):
            pieces[piece] += count
    return not _unpaired(pieces)


def _unpaired(edges: Counter[tuple[int, int]]) -> Counter[tuple[int, int]]:
    return edges - Counter({(end, start): count for (start, end), count in edges.items()})
