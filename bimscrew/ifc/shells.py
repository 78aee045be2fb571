"""The separate shells of a mesh."""

import numpy as np
from numpy.typing import NDArray

from bimscrew.geometry.meshes import Mesh
from bimscrew.geometry.vectors import Floats, Indices, cross

_WELD_MM = 0.01


def compacted(vertices: Floats, triangles: Indices) -> Mesh:
    """Without the vertices that no triangle uses."""
    used, renumbered = np.unique(triangles, return_inverse=True)
    return Mesh(vertices[used], renumbered.reshape(-1, 3))


def is_sewn(triangles: Indices) -> bool:
    """Whether each edge has an opposite between the same two vertices."""
    starts, ends = triangles.ravel(), triangles[:, (1, 2, 0)].ravel()
    return bool((np.sort((starts << 32) + ends) == np.sort((ends << 32) + starts)).all())


def welded(mesh: Mesh) -> Mesh:
    """With one vertex for all that lie in one place, unless it is closed as it is."""
    if is_sewn(mesh.triangles):
        return mesh
    cells = np.round((mesh.vertices - mesh.vertices[0]) / _WELD_MM + 0.137)
    order = np.lexsort(cells.T)
    first = np.concatenate([[True], (cells[order[1:]] != cells[order[:-1]]).any(axis=1)])
    numbers = np.empty(len(order), dtype=np.intp)
    numbers[order] = np.cumsum(first) - 1
    return Mesh(mesh.vertices[order[first]], numbers[mesh.triangles])


def shell_numbers(mesh: Mesh) -> Indices:
    """For each vertex, the lowest vertex of its shell."""
    starts, ends = mesh.triangles.ravel(), mesh.triangles[:, (1, 2, 0)].ravel()
    roots = np.arange(len(mesh.vertices))
    while (apart := roots[starts] != roots[ends]).any():
        starts, ends = starts[apart], ends[apart]
        a, b = roots[starts], roots[ends]
        roots[np.maximum(a, b)] = np.minimum(a, b)
        while ((further := roots[roots]) != roots).any():
            roots = further
    return roots


def grouped(numbers: Indices) -> list[Indices]:
    """The positions of each distinct number."""
    order = np.argsort(numbers, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1)


def shells(mesh: Mesh) -> list[Mesh]:
    numbers = shell_numbers(mesh)
    if not numbers.any():
        return [mesh]
    return [compacted(mesh.vertices, mesh.triangles[rows]) for rows in grouped(numbers[mesh.triangles[:, 0]])]


def closed_runs(mesh: Mesh) -> list[Mesh]:
    """Solids that are listed one after another, also where they share vertices."""
    starts, ends = mesh.triangles, mesh.triangles[:, (1, 2, 0)]
    # Each edge adds a number that its opposite takes away again, so the sum is zero where a solid closes.
    one = _scrambled(np.arange(1, len(mesh.vertices) + 1, dtype=np.uint64))
    other = _scrambled(one)
    balance = np.cumsum((one[starts] * other[ends] - one[ends] * other[starts]).sum(axis=1))
    stops = np.flatnonzero(balance[:-1] == 0) + 1
    return [compacted(mesh.vertices, run) for run in np.split(mesh.triangles, stops)] if len(stops) else [mesh]


def _scrambled(numbers: NDArray[np.uint64]) -> NDArray[np.uint64]:
    spread = numbers * np.uint64(0x9E3779B97F4A7C15)
    spread ^= spread >> np.uint64(29)
    return np.asarray(spread, dtype=np.uint64)


def volume(mesh: Mesh) -> float:
    corners = (mesh.vertices - mesh.vertices[0])[mesh.triangles]
    return float(np.einsum("tk,tk->", corners[:, 0], cross(corners[:, 1], corners[:, 2]))) / 6
