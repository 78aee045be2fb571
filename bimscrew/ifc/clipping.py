"""Cutting a closed mesh with a plane."""

import numpy as np

from bimscrew import triples
from bimscrew.geometry.meshes import Mesh
from bimscrew.ifc.entities import NeedsKernel
from bimscrew.ifc.polygons import Triangle, area_triangles, plane_triangles, signed_area
from bimscrew.ifc.shells import compacted
from bimscrew.triples import Vector

_ON_PLANE_MM = 0.005


def clipped(mesh: Mesh, point: Vector, normal: Vector) -> Mesh | None:
    """What lies behind the plane, closed again; None if nothing does. The mesh's triangles must share vertices."""
    distances = (mesh.vertices - point) @ normal
    if distances.max() <= _ON_PLANE_MM:
        return mesh
    if distances.min() >= -_ON_PLANE_MM:
        return None
    heights = np.where(np.abs(distances) <= _ON_PLANE_MM, 0.0, distances).tolist()
    points = mesh.vertices.tolist()
    crossings: dict[tuple[int, int], int] = {}
    kept: list[Triangle] = []
    rim: set[tuple[int, int]] = set()
    for a, b, c in mesh.triangles.tolist():
        if min(heights[a], heights[b], heights[c]) >= 0:
            continue
        loop = []
        for start, end in ((a, b), (b, c), (c, a)):
            if heights[start] <= 0:
                loop.append(start)
            if heights[start] * heights[end] < 0:
                edge = (min(start, end), max(start, end))
                if edge not in crossings:
                    share = heights[start] / (heights[start] - heights[end])
                    crossings[edge] = len(points)
                    points.append(triples.add(points[start], triples.minus(points[end], points[start]), share))
                    heights.append(0.0)
                loop.append(crossings[edge])
        kept += [(loop[0], loop[k], loop[k + 1]) for k in range(1, len(loop) - 1)]
        for start, end in zip(loop, loop[1:] + loop[:1], strict=True):
            if heights[start] == 0 == heights[end]:
                rim ^= {(start, end)} if (start, end) in rim else {(end, start)}
    return compacted(np.array(points), np.array(kept + _cap(points, rim, normal), dtype=np.intp))


def _cap(points: list[Vector], rim: set[tuple[int, int]], normal: Vector) -> list[Triangle]:
    if not rim:
        return []
    following = dict(sorted(rim))
    if len(following) < len(rim) or set(following) != set(following.values()):
        raise NeedsKernel
    u = triples.unit(triples.across((1.0, 0.0, 0.0) if abs(normal[0]) < 0.7 else (0.0, 1.0, 0.0), normal))
    v, origin = triples.cross(normal, u), points[min(following)]
    offsets = {k: triples.minus(points[k], origin) for k in following}
    flat = {k: (triples.dot(offset, u), triples.dot(offset, v)) for k, offset in offsets.items()}
    outlines: list[list[int]] = []
    holes: list[list[int]] = []
    while following:
        loop = [next(iter(following))]
        while (corner := following.pop(loop[-1])) != loop[0]:
            loop.append(corner)
        (outlines if signed_area([flat[k] for k in loop]) > 0 else holes).append(loop)
    if len(outlines) == 1:
        return plane_triangles(flat, outlines + holes)
    import shapely

    if min(map(len, outlines + holes)) < 3:
        raise NeedsKernel
    gaps = [shapely.Polygon([flat[k] for k in loop]) for loop in holes]
    cap = []
    for loop in outlines:
        outline = shapely.Polygon([flat[k] for k in loop])
        inner = [hole for hole, gap in zip(holes, gaps, strict=True) if outline.contains(gap)]
        area = shapely.Polygon(outline.exterior, [[flat[k] for k in hole] for hole in inner])
        cap += area_triangles(area, {k: flat[k] for ring in (loop, *inner) for k in ring})
    return cap
