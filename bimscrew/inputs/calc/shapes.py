"""Meshes of beams that lie along x, from x = 0, centred on y = 0, with their underside at z = 0."""

import math
from collections.abc import Sequence

import numpy as np

from bimscrew.geometry.meshes import Mesh, box

Point = tuple[float, float]
Span = tuple[float, float]
_Triangle = tuple[int, int, int]
_CIRCLE_SIDES = 48


def block(along: Span, across: Span, up: Span, turn: float = 0.0) -> Mesh:
    """A box between these bounds, then turned about z by `turn` degrees."""
    cos, sin = direction(turn)
    axes = np.array([(cos, sin, 0.0), (-sin, cos, 0.0), (0.0, 0.0, 1.0)])
    low, high = np.array([along, across, up]).T
    return box((low + high) / 2 @ axes, axes, high - low)


def direction(degrees: float) -> Point:
    """Cosine and sine, exact at right angles."""
    return round(math.cos(math.radians(degrees)), 15), round(math.sin(math.radians(degrees)), 15)


def notched(length: float, width: float, depth: float, corner: Point) -> Mesh:
    """With the part below and before `corner` cut away."""
    x, z = corner
    outline = [(x, z), (x, 0.0), (length, 0.0), (length, depth), (0.0, depth), (0.0, z)]
    return _prism([outline], [(0, i, i + 1) for i in range(1, 5)], width)


def holed(length: float, width: float, depth: float, hole: Sequence[Point]) -> Mesh:
    """With a convex hole, whose corners run anticlockwise."""
    outline = [(length, depth), (0.0, depth), (0.0, 0.0), (length, 0.0)]
    count = len(hole)
    # Each side of the hole is joined to the corner of the beam that it faces.
    faced = [_quadrant(hole[i], hole[(i + 1) % count]) for i in range(count)]
    triangles = []
    for i, corner in enumerate(faced):
        triangles.append((4 + i, corner, 4 + (i + 1) % count))
        if faced[i - 1] != corner:
            triangles.append((4 + i, faced[i - 1], corner))
    return _prism([outline, hole], triangles, width)


def circle(centre: Point, diameter: float) -> list[Point]:
    turns = (direction(360 * i / _CIRCLE_SIDES) for i in range(_CIRCLE_SIDES))
    return [(centre[0] + diameter / 2 * cos, centre[1] + diameter / 2 * sin) for cos, sin in turns]


def rectangle(centre: Point, length: float, height: float) -> list[Point]:
    return [(centre[0] + i * length / 2, centre[1] + j * height / 2) for i, j in ((1, -1), (1, 1), (-1, 1), (-1, -1))]


def _quadrant(start: Point, end: Point) -> int:
    outward = math.degrees(math.atan2(start[0] - end[0], end[1] - start[1]))
    return int((outward + 1e-6) % 360 // 90)


def _prism(rings: Sequence[Sequence[Point]], triangles: Sequence[_Triangle], width: float) -> Mesh:
    """`rings` are the outline and its holes in (x, z); they and the face's triangles run anticlockwise."""
    points = [point for ring in rings for point in ring]
    back = len(points)
    faces = [*triangles, *((c + back, b + back, a + back) for a, b, c in triangles)]
    first = 0
    for ring in rings:
        for i in range(len(ring)):
            a, b = first + i, first + (i + 1) % len(ring)
            a, b = (b, a) if first else (a, b)
            faces += [(a, a + back, b + back), (a, b + back, b)]
        first += len(ring)
    vertices = [(x, y, z) for y in (-width / 2, width / 2) for x, z in points]
    return Mesh(np.array(vertices, dtype=float), np.array(faces, dtype=np.intp))
