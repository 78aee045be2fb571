"""Affine maps as plain tuples, which for one map at a time is several times quicker than numpy."""

from collections.abc import Sequence
from math import hypot

import numpy as np

from bimscrew.geometry.meshes import Mesh
from bimscrew.ifc.entities import Unreadable
from bimscrew.ifc.limits import FARTHEST_MM, OUT_OF_RANGE
from bimscrew.triples import Vector

Transform = tuple[float, ...]
"""Twelve numbers: the images of the x, y and z axes, and of the origin."""
IDENTITY: Transform = (1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0)
Piece = tuple[Mesh, Transform]
"""A mesh that many elements may share, and where it lies in one of them."""


def compose(outer: Transform, inner: Transform) -> Transform:
    if inner is IDENTITY:
        return outer
    if outer is IDENTITY:
        return inner
    a, b, c, d, e, f, g, h, i, j, k, m = outer
    n, o, p, q, r, s, t, u, v, x, y, z = inner
    return (
        a * n + d * o + g * p, b * n + e * o + h * p, c * n + f * o + i * p,
        a * q + d * r + g * s, b * q + e * r + h * s, c * q + f * r + i * s,
        a * t + d * u + g * v, b * t + e * u + h * v, c * t + f * u + i * v,
        a * x + d * y + g * z + j, b * x + e * y + h * z + k, c * x + f * y + i * z + m,
    )  # fmt: skip


def apply(transform: Transform, point: Vector) -> Vector:
    a, b, c, d, e, f, g, h, i, j, k, m = transform
    x, y, z = point
    return (a * x + d * y + g * z + j, b * x + e * y + h * z + k, c * x + f * y + i * z + m)


def axis(transform: Transform, index: int) -> Vector:
    """The image of the x, y or z axis; with index 3, of the origin."""
    x, y, z = transform[3 * index : 3 * index + 3]
    return (x, y, z)


def determinant(transform: Transform) -> float:
    a, b, c, d, e, f, g, h, i = transform[:9]
    return a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)


def keeps_lengths(transform: Transform) -> bool:
    a, b, c, d, e, f, g, h, i = transform[:9]
    return abs(a * a + b * b + c * c - 1) + abs(d * d + e * e + f * f - 1) + abs(g * g + h * h + i * i - 1) < 1e-6


def keeps_shape(transform: Transform) -> bool:
    """Whether all three axes are scaled alike."""
    scales = [hypot(*axis(transform, index)) for index in range(3)]
    return max(scales) - min(scales) < 1e-9 * max(scales)


def placed(mesh: Mesh, transform: Transform) -> Mesh:
    """The mesh moved; its triangles still face outward after a mirroring."""
    if transform is IDENTITY:
        return mesh
    matrix = np.array(transform).reshape(4, 3)
    triangles = mesh.triangles if determinant(transform) > 0 else mesh.triangles[:, ::-1]
    return Mesh(mesh.vertices @ matrix[:3] + matrix[3], triangles)


def in_range(mesh: Mesh) -> Mesh:
    if not np.abs(mesh.vertices).max() < FARTHEST_MM:
        raise Unreadable(OUT_OF_RANGE)
    return mesh


def joined(meshes: Sequence[Mesh]) -> Mesh:
    if len(meshes) == 1:
        return meshes[0]
    starts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes[:-1])])
    return Mesh(
        np.concatenate([mesh.vertices for mesh in meshes]),
        np.concatenate([mesh.triangles + start for mesh, start in zip(meshes, starts, strict=True)]),
    )


def assembled(pieces: Sequence[Piece], transform: Transform = IDENTITY) -> Mesh:
    return joined([placed(mesh, compose(transform, within)) for mesh, within in pieces])
