"""The outline of a body in a plane."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimscrew.geometry.solids import Solid
from bimscrew.geometry.vectors import Floats, Vector, cross

_IN_PLANE_MM = 0.02
_GRIDS_MM = (0.001, 0.013, 0.11)


def section(solid: Solid, origin: Floats | Vector, along: Floats | Vector, across: Floats | Vector) -> BaseGeometry:
    """The area that a body fills in the plane origin + p along + q across; empty if the plane misses it."""
    u, v = np.asarray(along, dtype=float), np.asarray(across, dtype=float)
    local = (solid.mesh.vertices - np.asarray(origin)) @ np.array([u, v, cross(u, v)]).T
    # A face that lies in the plane must fall wholly to one side, whatever its rounding.
    local[np.abs(local[:, 2]) < _IN_PLANE_MM, 2] = 0
    segments = _segments(local[solid.mesh.triangles])
    if len(segments) < 3:
        return shapely.Polygon()
    for grid in _GRIDS_MM:
        # Unwelded meshes give each end twice, a hair apart. The odd offset keeps round figures off the grid's seams.
        snapped = np.round(segments / grid + 0.137) * grid
        lines = shapely.linestrings(snapped[(snapped[:, 0] != snapped[:, 1]).any(axis=1)])
        faces, *left_over = shapely.polygonize_full(shapely.get_parts(shapely.union_all(lines)))
        if all(shapely.is_empty(each) for each in left_over):
            break
    parts = shapely.get_parts(faces)
    if len(parts) > 1:
        parts = parts[_enclosed(shapely.get_coordinates(shapely.point_on_surface(parts)), segments)]
    if not len(parts):
        return shapely.Polygon()
    return shapely.simplify(parts[0] if len(parts) == 1 else shapely.union_all(parts), 0.01)


def _segments(corners: Floats) -> Floats:
    """Where the triangles cross z = 0, directed with the material on the left."""
    above = corners[:, :, 2] > 0
    cut = above.any(axis=1) & ~above.all(axis=1)
    corners, above = corners[cut], above[cut]
    following, next_above = corners[:, (1, 2, 0)], above[:, (1, 2, 0)]
    falling, rising = above & ~next_above, ~above & next_above
    return np.stack([_at_level(following[falling], corners[falling]), _at_level(corners[rising], following[rising])], 1)


def _at_level(below: Floats, above: Floats) -> Floats:
    share = below[:, 2] / (below[:, 2] - above[:, 2])
    return np.asarray(below[:, :2] + (above - below)[:, :2] * share[:, None])


def _enclosed(points: Floats, segments: Floats) -> list[bool]:
    """By winding number, so that bodies made of touching or overlapping pieces come out whole."""
    enclosed = []
    for point in points:
        start, end = segments[:, 0] - point, segments[:, 1] - point
        side = start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]
        upward = (start[:, 1] <= 0) & (end[:, 1] > 0) & (side > 0)
        downward = (start[:, 1] > 0) & (end[:, 1] <= 0) & (side < 0)
        enclosed.append(bool(upward.sum() != downward.sum()))
    return enclosed


def rings(outline: BaseGeometry) -> list[tuple[Floats, bool]]:
    """Each ring's corners with the material on the left, and whether it is a hole."""
    found = []
    for polygon in shapely.get_parts(outline):
        if isinstance(polygon, shapely.Polygon) and not polygon.is_empty:
            for index, ring in enumerate(shapely.get_rings(polygon)):
                corners = shapely.get_coordinates(ring)[:-1]
                found.append((corners if bool(shapely.is_ccw(ring)) == (index == 0) else corners[::-1], index > 0))
    return found


def reentrant(corners: Floats) -> Floats:
    """The corners of a ring that jut into the material."""
    before, after = corners - np.roll(corners, 1, axis=0), np.roll(corners, -1, axis=0) - corners
    turn = before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0]
    return np.asarray(corners[turn < -0.01 * np.linalg.norm(before, axis=1) * np.linalg.norm(after, axis=1)])
