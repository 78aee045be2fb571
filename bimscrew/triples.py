"""Arithmetic on single vectors as plain tuples, which is several times quicker than numpy at this size."""

import math

Vector = tuple[float, float, float]
ZERO: Vector = (0.0, 0.0, 0.0)


def add(a: Vector, b: Vector, times: float = 1.0) -> Vector:
    return (a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2])


def minus(a: Vector, b: Vector) -> Vector:
    return (a[0] - b[0], a[1] - b[1], a[2] - b[2])


def scale(a: Vector, factor: float) -> Vector:
    return (a[0] * factor, a[1] * factor, a[2] * factor)


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


def norm(a: Vector) -> float:
    return math.hypot(*a)


def unit(a: Vector) -> Vector:
    """Scaled to length 1; a zero vector stays zero."""
    length = math.hypot(*a)
    return scale(a, 1 / length) if length else ZERO


def across(a: Vector, direction: Vector) -> Vector:
    """The part of `a` that is square to a unit direction."""
    return add(a, direction, -dot(a, direction))


def mean(points: list[Vector]) -> Vector:
    x, y, z = zip(*points, strict=True)
    return (sum(x) / len(x), sum(y) / len(y), sum(z) / len(z))
