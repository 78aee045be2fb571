"""Flat faces as triangles."""

from collections.abc import Sequence
from itertools import pairwise

from bimscrew.ifc.entities import NeedsKernel

Point = Sequence[float]
Triangle = tuple[int, int, int]


def fan(loop: Sequence[int]) -> list[Triangle]:
    first = loop[0]
    return [(first, loop[k], loop[k + 1]) for k in range(1, len(loop) - 1)]


def signed_area(ring: Sequence[Point]) -> float:
    """Positive for an anticlockwise ring."""
    x, y = ring[0]
    return sum((a[0] - x) * (b[1] - y) - (b[0] - x) * (a[1] - y) for a, b in pairwise(ring)) / 2


def face_triangles(points: Sequence[Point], loops: Sequence[Sequence[int]]) -> list[Triangle]:
    """Triangles that face the way the first, outer, loop does. Further loops are holes."""
    outer = loops[0]
    if len(loops) == 1:
        if len(outer) <= 3:
            return fan(outer)
        if len(outer) == 4:
            return _quadrilateral(points, *outer)
    normal = loop_normal(points, outer)
    drop = max(range(3), key=lambda k: abs(normal[k]))
    if not normal[drop]:
        return fan(outer)
    u, v = ((drop + 1) % 3, (drop + 2) % 3)[:: 1 if normal[drop] > 0 else -1]
    origin = points[outer[0]]
    flat = {k: (points[k][u] - origin[u], points[k][v] - origin[v]) for loop in loops for k in loop}
    return plane_triangles(flat, loops)


def loop_normal(points: Sequence[Point], loop: Sequence[int]) -> tuple[float, float, float]:
    """Twice the area vector."""
    ox, oy, oz = points[loop[0]]
    nx = ny = nz = ax = ay = az = 0.0
    for index in loop[1:]:
        x, y, z = points[index]
        x, y, z = x - ox, y - oy, z - oz
        nx, ny, nz = nx + ay * z - az * y, ny + az * x - ax * z, nz + ax * y - ay * x
        ax, ay, az = x, y, z
    return nx, ny, nz


def _quadrilateral(points: Sequence[Point], a: int, b: int, c: int, d: int) -> list[Triangle]:
    (ox, oy, oz), (bx, by, bz), (cx, cy, cz), (dx, dy, dz) = points[a], points[b], points[c], points[d]
    bx, by, bz, cx, cy, cz, dx, dy, dz = bx - ox, by - oy, bz - oz, cx - ox, cy - oy, cz - oz, dx - ox, dy - oy, dz - oz
    # (b x c) . (c x d) is positive where the diagonal from a to c lies inside.
    bc, cd = bx * cx + by * cy + bz * cz, cx * dx + cy * dy + cz * dz
    inside = bc * cd > (bx * dx + by * dy + bz * dz) * (cx * cx + cy * cy + cz * cz)
    return [(a, b, c), (a, c, d)] if inside else [(b, c, d), (b, d, a)]


def plane_triangles(flat: dict[int, tuple[float, float]], loops: Sequence[Sequence[int]]) -> list[Triangle]:
    """Anticlockwise triangles for an anticlockwise outer loop and its holes."""
    if len(loops) == 1 and _is_convex([flat[k] for k in loops[0]]):
        return fan(loops[0])
    import shapely

    outer, *holes = ([flat[k] for k in loop] for loop in loops)
    polygon = shapely.Polygon(outer, holes)
    if not polygon.is_valid:
        raise NeedsKernel
    return area_triangles(polygon, flat)


def area_triangles(area: object, flat: dict[int, tuple[float, float]]) -> list[Triangle]:
    """Anticlockwise triangles that fill a shapely area whose corners are all in `flat`."""
    import shapely

    index = {point: k for k, point in flat.items()}
    try:
        corners = shapely.get_coordinates(shapely.constrained_delaunay_triangles(area)).reshape(-1, 4, 2)  # type: ignore[call-overload]
        found = [[index[x, y] for x, y in triangle] for triangle in corners[:, :3].tolist()]
    except (AttributeError, KeyError, shapely.errors.ShapelyError) as error:  # shapely 2.0 lacks the function
        raise NeedsKernel from error
    return [(a, b, c) if signed_area([flat[a], flat[b], flat[c]]) > 0 else (c, b, a) for a, b, c in found]


def _is_convex(ring: Sequence[Point]) -> bool:
    (ax, ay), (bx, by), (ox, oy) = ring[-2], ring[-1], ring[0]
    for cx, cy in ring:
        if (bx - ax) * (cy - by) <= (by - ay) * (cx - bx) or (bx - ox) * (cy - oy) < (by - oy) * (cx - ox):
            return False
        ax, ay, bx, by = bx, by, cx, cy
    return True
