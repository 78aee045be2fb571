"""Vector arithmetic on arrays whose last axis is x, y, z."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bimscrew.triples import Vector

__all__ = ["Floats", "Indices", "Vector", "cross", "dot", "triple", "tuples", "unit"]

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


def cross(a: Floats, b: Floats) -> Floats:
    """As numpy's, at a fraction of its cost on small arrays."""
    return np.asarray(a[..., (1, 2, 0)] * b[..., (2, 0, 1)] - a[..., (2, 0, 1)] * b[..., (1, 2, 0)])


def dot(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.einsum("...k,...k->...", a, b))


def unit(a: Floats) -> Floats:
    """Scaled to length 1; a zero vector stays zero."""
    return np.asarray(a / np.maximum(np.sqrt(dot(a, a)), 1e-300)[..., None])


def triple(a: Floats) -> Vector:
    x, y, z = a.tolist()
    return (x, y, z)


def tuples(table: Floats) -> list[Any]:
    """The rows of a table as tuples of plain numbers."""
    return list(zip(*table.T.tolist(), strict=True))
