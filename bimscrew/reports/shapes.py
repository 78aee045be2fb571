"""What the 3D view and the snapshots need of a mesh."""

import numpy as np

from bimscrew.geometry.meshes import Mesh
from bimscrew.geometry.vectors import Floats, Indices, cross, dot, unit

_SMOOTH = 0.94
"""Faces whose normals are within 20 degrees have no line between them."""


def normals(mesh: Mesh) -> Floats:
    corners = mesh.vertices[mesh.triangles]
    return unit(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))


def creases(mesh: Mesh) -> Indices:
    """The edges that a draughtsman would draw, as pairs of vertices."""
    rounded = np.round(mesh.vertices - mesh.vertices[0], 1) + 0.0
    _, first, welded = np.unique(rounded, axis=0, return_index=True, return_inverse=True)
    triangles = first[welded.ravel()][mesh.triangles]
    edges = np.sort(triangles[:, (0, 1, 1, 2, 2, 0)].reshape(-1, 2), axis=1)
    order = np.lexsort(edges.T)
    edges, facing = edges[order], normals(mesh)[order // 3]
    repeated = (edges[1:] == edges[:-1]).all(axis=1)
    smooth = repeated & (np.abs(dot(facing[1:], facing[:-1])) > _SMOOTH)
    return np.asarray(edges[~np.append(smooth, False) & ~np.insert(repeated, 0, False)])
