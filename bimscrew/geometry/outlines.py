"""What a drawing of a connection shows of a member: its outline, and where a screw may stand in it."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimscrew.geometry.sections import reentrant, rings, section
from bimscrew.geometry.solids import Solid
from bimscrew.geometry.vectors import Floats, Vector

Margins = tuple[float, float, float, float]
"""Towards -along, +along, -across and +across, in mm."""
_OWN_HOLE_RADIUS = 1.5
"""In screw diameters: wide enough for a countersink."""
_QUARTER = np.stack([np.cos(np.linspace(0, np.pi / 2, 13)), np.sin(np.linspace(0, np.pi / 2, 13))], axis=1)
_SLIVER_MM2 = 0.01
_ROUNDING_MM = 0.1
"""As the rules allow; it also leaves a line where the margins meet exactly."""


def outline(solid: Solid, origin: Vector, along: Vector, across: Vector) -> BaseGeometry:
    """The area that a member fills in the plane of a `Plan`; empty if the plane misses it."""
    return section(solid, origin, along, across)


def without_own_holes(area: BaseGeometry, points: Sequence[tuple[float, float]], d: float) -> BaseGeometry:
    """A screw's own drilled hole is not an edge."""
    holes = [corners for corners, is_hole in rings(area) if is_hole] if shapely.get_num_coordinates(area) > 8 else []
    own = [
        shapely.Polygon(corners)
        for corners in holes
        if any(np.linalg.norm(corners - point, axis=1).max() <= _OWN_HOLE_RADIUS * d for point in points)
    ]
    return shapely.union_all([area, *own]) if own else area


def permitted_zone(area: BaseGeometry, margins: Margins) -> BaseGeometry:
    """The points that keep each margin to the outline, along and across the grain.

    As in the distance rules, the corner of a notch or hole keeps outside the ellipse of the margins.
    """
    boundary = [corners for corners, _ in rings(area)]
    if not boundary or not any(margins):
        return area
    back, front, left, right = (max(margin - _ROUNDING_MM, 0.0) for margin in margins)
    edges = np.concatenate([np.stack([corners, np.roll(corners, -1, axis=0)], axis=1) for corners in boundary])
    sweeps = np.array([((back, 0), (-front, 0)), ((0, left), (0, -right))])
    swept = (edges[:, None, :, None] + sweeps[None, :, None]).reshape(-1, 4, 2)
    ellipses = np.concatenate([reentrant(corners) for corners in boundary])[:, None] - _ellipse(
        (back, front, left, right)
    )
    barred = shapely.convex_hull(np.concatenate([shapely.linestrings(swept), shapely.linestrings(ellipses)]))
    parts = shapely.get_parts(area.difference(shapely.union_all(barred[shapely.area(barred) > _SLIVER_MM2])))
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > _SLIVER_MM2]))


def _ellipse(margins: Margins) -> Floats:
    back, front, left, right = margins
    return np.concatenate([_QUARTER * (along, across) for along in (-back, front) for across in (-left, right)])
