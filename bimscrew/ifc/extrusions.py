"""Extruded rectangles, circles and straight-sided outlines, and blocks, cylinders and cones, as meshes."""

from math import acos, ceil, cos, dist, hypot, pi, sin

import numpy as np

from bimscrew import triples
from bimscrew.geometry.meshes import BOX_CORNERS, BOX_TRIANGLES, Mesh
from bimscrew.ifc.entities import Entity, NeedsKernel, Unreadable, label
from bimscrew.ifc.limits import FARTHEST_MM, OUT_OF_RANGE
from bimscrew.ifc.placements import frame, triple
from bimscrew.ifc.polygons import plane_triangles, signed_area
from bimscrew.ifc.transforms import IDENTITY, Piece, Transform, compose
from bimscrew.triples import Vector

CHORD_MM = 0.05
"""The most that a facet departs from a curve."""
PRIMITIVES = ("IfcBlock", "IfcRightCircularCylinder", "IfcRightCircularCone")
_FAR_MM = 100_000.0
_STANDING_BOX = BOX_CORNERS + np.array([0.0, 0.0, 0.5])
_Ring = tuple[tuple[float, float], ...]


class Extrusions:
    """Reads IfcExtrudedAreaSolid. Equal extrusions share a mesh."""

    def __init__(self, unit: float, *, envelope: bool) -> None:
        self._unit = unit
        self._envelope = envelope
        self._meshes: dict[tuple[object, ...], Mesh] = {}

    def piece(self, solid: Entity) -> Piece:
        get, unit = solid.get_argument, self._unit
        profile, depth = get(0), get(3) * unit
        sweep = triples.scale(triples.unit(triple(get(2))), depth)
        if not (depth > 0 and abs(sweep[2]) > 1e-6):
            raise Unreadable(f"{label(solid)} has no length")
        if not depth < FARTHEST_MM:
            raise Unreadable(OUT_OF_RANGE)
        if profile.get_argument(0) == "CURVE":
            raise NeedsKernel
        ifc_class, position = profile.is_a(), frame(get(1), unit)
        if ifc_class in ("IfcArbitraryClosedProfileDef", "IfcArbitraryProfileDefWithVoids"):
            holes = profile.get_argument(3) if ifc_class.endswith("Voids") and not self._envelope else ()
            rings = tuple(self._ring(curve) for curve in (profile.get_argument(2), *holes))
            if (rings, sweep) not in self._meshes:
                self._meshes[rings, sweep] = prism(rings, sweep)
            return self._meshes[rings, sweep], position
        sizes = self._sizes(profile, ifc_class)
        within = frame(profile.get_argument(2), unit)
        if within is not IDENTITY:
            sweep, position = _seen_from(within, sweep), compose(position, within)
        mesh = self._meshes.get((sizes, sweep))
        if mesh is None:
            mesh = self._meshes[sizes, sweep] = _box(*sizes, sweep) if len(sizes) == 2 else _rod(sizes[0], sweep)
        return mesh, position

    def primitive(self, solid: Entity, ifc_class: str) -> Piece:
        """One of `PRIMITIVES`."""
        sizes = tuple(solid.get_argument(k) * self._unit for k in ((1, 2, 3) if ifc_class == "IfcBlock" else (1, 2)))
        if not all(0 < size < FARTHEST_MM for size in sizes):
            raise Unreadable(f"{label(solid)} has no volume" if min(sizes) <= 0 else OUT_OF_RANGE)
        key = (ifc_class, sizes)
        if key not in self._meshes:
            if ifc_class == "IfcBlock":
                self._meshes[key] = Mesh((BOX_CORNERS + 0.5) * sizes, BOX_TRIANGLES)
            else:
                rod = _rod(sizes[1], (0.0, 0.0, sizes[0]))
                self._meshes[key] = _pointed(rod) if ifc_class == "IfcRightCircularCone" else rod
        return self._meshes[key], frame(solid.get_argument(0), self._unit)

    def column(self, curve: Entity) -> Mesh:
        """The inside of a closed curve, from far below its plane to far above."""
        mesh = prism((self._ring(curve),), (0.0, 0.0, 2 * _FAR_MM))
        return Mesh(mesh.vertices - (0.0, 0.0, _FAR_MM), mesh.triangles)

    def _sizes(self, profile: Entity, ifc_class: str) -> tuple[float] | tuple[float, float]:
        """The radius of a circle, or the sides of a rectangle."""
        get, unit = profile.get_argument, self._unit
        sizes: tuple[float] | tuple[float, float]
        if ifc_class == "IfcRectangleProfileDef":
            sizes = (get(3) * unit, get(4) * unit)
        elif ifc_class == "IfcCircleProfileDef":
            sizes = (get(3) * unit,)
        elif self._envelope and profile.is_a("IfcParameterizedProfileDef"):
            side = 2 * unit * max(get(3), get(4) or 0.0)
            sizes = (side, side)
        else:
            raise NeedsKernel
        if not min(sizes) > 0:
            raise Unreadable(f"{label(profile)} has no area")
        if not max(sizes) < FARTHEST_MM:
            raise Unreadable(OUT_OF_RANGE)
        return sizes

    def _ring(self, curve: Entity) -> _Ring:
        ifc_class, unit = curve.is_a(), self._unit
        if ifc_class == "IfcPolyline":
            points = [point.get_argument(0) for point in curve.get_argument(0)]
        elif ifc_class == "IfcIndexedPolyCurve":
            points, segments = curve.get_argument(0).get_argument(0), curve.get_argument(1)
            if segments:
                if any(segment.is_a() != "IfcLineIndex" for segment in segments):
                    raise NeedsKernel
                points = [points[k - 1] for segment in segments for k in segment.get_argument(0)]
        elif ifc_class == "IfcCompositeCurve":
            points = []
            for segment in curve.get_argument(0):
                if not segment.is_a("IfcCompositeCurveSegment") or segment.get_argument(2).is_a() != "IfcPolyline":
                    raise NeedsKernel
                run = [point.get_argument(0) for point in segment.get_argument(2).get_argument(0)]
                run = run if segment.get_argument(1) else run[::-1]
                if points and dist(points[-1], run[0]) * unit > 0.01:
                    raise NeedsKernel
                points += run
        else:
            raise NeedsKernel
        scaled = [(point[0] * unit, point[1] * unit) for point in points]
        if not all(hypot(*point) < FARTHEST_MM for point in scaled):
            raise Unreadable(OUT_OF_RANGE)
        ring = tuple(a for a, b in zip(scaled, scaled[1:] + scaled[:1], strict=True) if dist(a, b) > 1e-4)
        if len(ring) < 3 or not signed_area(ring):
            raise Unreadable(f"{label(curve)} encloses no area")
        return ring


def _seen_from(within: Transform, sweep: Vector) -> Vector:
    x, y, z = sweep
    return (within[0] * x + within[1] * y, within[3] * x + within[4] * y, z)


def _box(width: float, height: float, sweep: Vector) -> Mesh:
    vertices = _STANDING_BOX @ np.array((width, 0.0, 0.0, 0.0, height, 0.0, *sweep)).reshape(3, 3)
    return Mesh(vertices, BOX_TRIANGLES if sweep[2] > 0 else BOX_TRIANGLES[:, ::-1])


def _rod(radius: float, sweep: Vector) -> Mesh:
    count = 4 * min(max(ceil(pi / acos(max(1 - CHORD_MM / radius, 0.0)) / 4), 4), 64)
    ring = tuple((radius * cos(2 * pi * k / count), radius * sin(2 * pi * k / count)) for k in range(count))
    return prism((ring,), sweep)


def _pointed(rod: Mesh) -> Mesh:
    """The cone on an upright rod's base."""
    is_base = rod.vertices[:, 2] == 0
    count = int(is_base.sum())
    triangles = np.where(is_base, np.cumsum(is_base) - 1, count)[rod.triangles]
    apex = (0.0, 0.0, rod.vertices[:, 2].max())
    return Mesh(np.vstack([rod.vertices[is_base], apex]), triangles[(triangles == count).sum(axis=1) < 2])


def prism(rings: tuple[_Ring, ...], sweep: Vector) -> Mesh:
    """An outline in the xy plane, and its holes, swept along a vector."""
    points: list[tuple[float, float]] = []
    loops = []
    for number, ring in enumerate(rings):
        loops.append(list(range(len(points), len(points) + len(ring))))
        points += ring if (signed_area(ring) > 0) == (number == 0) else ring[::-1]
    count = len(points)
    cap = plane_triangles(dict(enumerate(points)), loops)
    faces = [(c, b, a) for a, b, c in cap] + [(a + count, b + count, c + count) for a, b, c in cap]
    for loop in loops:
        for a, b in zip(loop, loop[1:] + loop[:1], strict=True):
            faces += ((a, b, b + count), (a, b + count, a + count))
    dx, dy, dz = sweep
    vertices = np.array([(x, y, 0.0) for x, y in points] + [(x + dx, y + dy, dz) for x, y in points])
    triangles = np.array(faces, dtype=np.intp)
    return Mesh(vertices, triangles if dz > 0 else triangles[:, ::-1])
