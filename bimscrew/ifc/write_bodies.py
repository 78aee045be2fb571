"""A screw's body and placement as IFC geometry. The nominal length runs down the body's z axis from its origin."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from bimscrew import triples
from bimscrew.catalogue.product import Product
from bimscrew.errors import InputError
from bimscrew.ifc.entities import Entity
from bimscrew.ifc.transforms import Transform
from bimscrew.ifc.write_entities import Editor
from bimscrew.triples import Vector

_SIDES = 8
_MOST_RIDGES = 6
_HEADS_ON_THE_SURFACE = ("washer", "pan", "hex", "hex_flange")
_LEAST_HEAD = 1.3
"""In d. Even a cylinder head or a bare rod is drawn this wide, so that the body shows which end is driven."""


def outline(product: Product) -> list[tuple[float, float]]:
    """Radius and depth in mm, from the top of the head to the last ring before the point. The thread is a symbol."""
    d, length, core = product.d, product.length, product.core / 2
    head, shank = max(product.head_diameter, _LEAST_HEAD * d) / 2, min(product.shank or 0.75 * d, d) / 2
    if product.head in _HEADS_ON_THE_SURFACE:
        rings = [(0.6 * head, -0.45 * d), (head, -0.2 * d), (head, 0.0), (shank, 0.0)]
    elif product.head in ("cylinder", "flat", "none"):
        height = min(0.25 * d if product.head == "flat" else 0.75 * d, length / 8)
        rings = [(head, 0.0), (head, height), (shank, height)]
    else:
        rings = [(head, 0.0), (shank, min(head - shank, length / 8))]
    start, end = max(length - product.thread_length, rings[-1][1] + d / 4), length - min(d, length / 8)
    ridges = max(1, min(_MOST_RIDGES, int((end - start) / d)))
    pitch = (end - start) / ridges
    rings.append((shank, start))
    for ridge in range(ridges):
        rings += [(d / 2, start + (ridge + 0.1) * pitch), (d / 2, start + (ridge + 0.7) * pitch)]
        rings.append((core, start + (ridge + 1) * pitch))
    return rings


class Shapes:
    def __init__(self, editor: Editor) -> None:
        self._editor, self._add = editor, editor.file.create_entity

    @cached_property
    def _context(self) -> Entity:
        def unfitness(context: Entity) -> tuple[bool, bool, bool, int]:
            is_body = context.ContextIdentifier == "Body" and getattr(context, "TargetView", None) == "MODEL_VIEW"
            is_part = context.is_a("IfcGeometricRepresentationSubContext")
            return context.ContextType not in ("Model", "Design"), not is_body, is_part, context.id()

        contexts = self._editor.file.by_type("IfcGeometricRepresentationContext")
        if not contexts:
            raise InputError("The model has no IfcGeometricRepresentationContext, so no screw can be written to it.")
        return min(contexts, key=unfitness)

    def representation_map(self, product: Product) -> Entity:
        return self._add(
            "IfcRepresentationMap", self._add("IfcAxis2Placement3D", self._point(triples.ZERO)), self._body(product)
        )

    def mapped(self, representation_map: Entity, axes: tuple[Vector, Vector, Vector] | None = None) -> Entity:
        """A Body representation that shows the map, at the element's origin or on the `axes` of `local_axes`."""
        origin, z, x = (self._point(triples.ZERO), None, None) if axes is None else self._axes(axes)
        y = None if axes is None else self._direction(triples.cross(axes[1], axes[2]))
        target = self._add("IfcCartesianTransformationOperator3D", x, y, origin, None, z)
        return self._representation("MappedRepresentation", self._add("IfcMappedItem", representation_map, target))

    def placement(self, relative_to: Entity | None, axes: tuple[Vector, Vector, Vector]) -> Entity:
        return self._add("IfcLocalPlacement", relative_to, self._add("IfcAxis2Placement3D", *self._axes(axes)))

    def _axes(self, axes: tuple[Vector, Vector, Vector]) -> tuple[Entity, Entity, Entity]:
        return self._point(axes[0]), self._direction(axes[1]), self._direction(axes[2])

    def _point(self, point: Vector) -> Entity:
        return self._add("IfcCartesianPoint", [self._editor.length(mm) for mm in point])

    def _direction(self, direction: Vector) -> Entity:
        return self._add("IfcDirection", [round(ratio, 12) + 0.0 for ratio in direction])

    def _representation(self, kind: str, item: Entity) -> Entity:
        return self._add("IfcShapeRepresentation", self._context, "Body", kind, [item])

    def _body(self, product: Product) -> Entity:
        rings = outline(product)
        angles = [2 * math.pi * side / _SIDES for side in range(_SIDES)]
        vertices = [
            (round(radius * math.cos(angle), 4), round(radius * math.sin(angle), 4), round(-depth, 4))
            for radius, depth in rings
            for angle in angles
        ]
        last, point = len(vertices) - _SIDES, len(vertices)
        vertices.append((0.0, 0.0, -product.length))
        triangles = [(0, side, side + 1) for side in range(1, _SIDES - 1)]
        for a, b in pairwise([*range(_SIDES), 0]):
            for top in range(0, last, _SIDES):
                low = top + _SIDES
                triangles += [(top + a, low + a, low + b), (top + a, low + b, top + b)]
            triangles.append((last + a, point, last + b))
        return self._brep(vertices, triangles) if self._editor.is_ifc2x3 else self._face_set(vertices, triangles)

    def _face_set(self, vertices: Sequence[Vector], triangles: Sequence[Sequence[int]]) -> Entity:
        points = self._add(
            "IfcCartesianPointList3D", [[self._editor.length(mm) for mm in vertex] for vertex in vertices]
        )
        indices = [[index + 1 for index in triangle] for triangle in triangles]
        faces = self._add("IfcTriangulatedFaceSet", Coordinates=points, Closed=True, CoordIndex=indices)
        return self._representation("Tessellation", faces)

    def _brep(self, vertices: Sequence[Vector], triangles: Sequence[Sequence[int]]) -> Entity:
        points = [self._point(vertex) for vertex in vertices]
        loops = [self._add("IfcPolyLoop", [points[index] for index in triangle]) for triangle in triangles]
        faces = [self._add("IfcFace", [self._add("IfcFaceOuterBound", loop, True)]) for loop in loops]
        return self._representation("Brep", self._add("IfcFacetedBrep", self._add("IfcClosedShell", faces)))


def local_axes(head: Vector, tip: Vector, within: Transform) -> tuple[Vector, Vector, Vector]:
    """A screw's origin, z axis and x axis as seen from a placement."""
    rotation = np.array(within[:9]).reshape(3, 3)
    a, b, c = (rotation @ np.subtract(head, within[9:])).tolist()
    d, e, f = (rotation @ np.subtract(head, tip)).tolist()
    z = triples.unit((d, e, f))
    x = triples.unit(triples.across((1.0, 0.0, 0.0) if abs(d) < 0.9 * math.hypot(d, e, f) else (0.0, 1.0, 0.0), z))
    return (a, b, c), z, x
