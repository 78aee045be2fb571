"""Where to stand to see a connection."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import radians, tan

import numpy as np

from bimscrew.geometry.vectors import Floats, cross, unit
from bimscrew.report import Connection
from bimscrew.triples import Vector

FIELD_OF_VIEW = 45.0
"""Vertical, in degrees; the narrowest that BCF 2.1 allows."""
_SURROUNDINGS_MM = 140.0
_UP = np.array([0.0, 0.0, 1.0])
_OVERVIEW = unit(np.array([0.5, 0.7, -0.5]))


@dataclass(frozen=True, eq=False)
class Camera:
    """In mm, in the model's coordinates."""

    eye: Floats
    direction: Floats
    up: Floats


def camera_on(connections: Sequence[Connection]) -> Camera:
    """Frames every screw; a single connection is seen obliquely from the side of its heads."""
    ends = [end for connection in connections for screw in connection.pieces for end in (screw.head, screw.tip)]
    points = np.array([*ends, *(connection.position for connection in connections)], dtype=float)
    if len(connections) > 1 or not ends:
        return _framing(points, _OVERVIEW)
    axis = unit(points[1] - points[0])
    if abs(axis[2]) > 0.8:
        return _framing(points, unit(axis + np.array([0.6, 0.85, 0.0])))
    return _framing(points, unit(axis + 0.7 * unit(cross(_UP, axis)) - 0.45 * _UP))


def camera_at(position: Vector) -> Camera:
    return _framing(np.array([position], dtype=float), _OVERVIEW)


def _framing(points: Floats, direction: Floats) -> Camera:
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    right = unit(cross(direction, _UP))
    up = cross(right, direction)
    offsets = points - centre
    aside = np.maximum(np.abs(offsets @ right), np.abs(offsets @ up)) + _SURROUNDINGS_MM
    distance = (1.1 * aside / tan(radians(FIELD_OF_VIEW / 2)) - offsets @ direction).max()
    return Camera(centre - distance * direction, direction, up)
