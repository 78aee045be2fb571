"""An element's body, in the project's coordinates."""

from contextlib import suppress

import numpy as np

from bimscrew.geometry.meshes import BOX_CORNERS, Mesh, is_closed
from bimscrew.geometry.vectors import Floats
from bimscrew.ifc.cuts import Cut, shows_cuts
from bimscrew.ifc.entities import MALFORMED, Entity, File, Unreadable, label
from bimscrew.ifc.items import Items
from bimscrew.ifc.kernel import difference
from bimscrew.ifc.limits import MOST_NESTING
from bimscrew.ifc.placements import Placements, operator, triple
from bimscrew.ifc.relations import Relations
from bimscrew.ifc.shells import shells, volume
from bimscrew.ifc.transforms import Piece, Transform, assembled, in_range, joined, keeps_shape, placed
from bimscrew.triples import Vector

Bounds = tuple[Vector, Vector]
_STAND_INS = ("body", "body-fallback", "facetation", "mesh", "")
_NOT_SOLID = ("Curve", "Curve2D", "Curve3D", "BoundingBox", "Annotation2D", "GeometricCurveSet", "Point")
_SECTION_REACH_MM = 1000.0
"""How far a member known only by its axis is taken to reach from it."""


def body_of(element: Entity) -> Entity | None:
    """The representation that holds the element's solid shape."""
    shape = element.get_argument(6)
    if shape is None:
        return None
    representations: list[Entity] = shape.get_argument(2) or []
    if len(representations) == 1 and representations[0].get_argument(1) == "Body":
        return representations[0]
    ranked = [
        (_STAND_INS.index(name), _is_plan(representation), position)
        for position, representation in enumerate(representations)
        if (name := (representation.get_argument(1) or "").lower()) in _STAND_INS
        and representation.get_argument(2) not in _NOT_SOLID
    ]
    return representations[min(ranked)[2]] if ranked else None


def _is_plan(representation: Entity) -> bool:
    context = representation.get_argument(0)
    return (
        context is not None
        and context.is_a() == "IfcGeometricRepresentationSubContext"
        and context.get_argument(8) != "MODEL_VIEW"
    )


def has_body(element: Entity) -> bool:
    try:
        return body_of(element) is not None
    except MALFORMED:
        return False


def bounds_of(points: Floats, margin: float = 0.0) -> Bounds:
    return tuple((points.min(axis=0) - margin).tolist()), tuple((points.max(axis=0) + margin).tolist())


class Bodies:
    """Each method raises Unreadable, with the reason, for an element whose shape cannot be had."""

    def __init__(self, file: File, unit: float, relations: Relations) -> None:
        self._unit, self._relations = unit, relations
        self._placements = Placements(unit)
        self._exact = Items(file, unit, "exact")
        self._corners = Items(file, unit, "corners")
        self._envelopes = Items(file, unit, "envelope")

    def placement(self, element: Entity) -> Transform:
        try:
            return self._placements.of(element)
        except MALFORMED as error:
            raise Unreadable("its placement is malformed") from error

    def pieces(self, element: Entity) -> tuple[list[Piece], Transform]:
        """A fastener's meshes, and its placement."""
        return self.unplaced_pieces(element), self.placement(element)

    def unplaced_pieces(self, element: Entity) -> list[Piece]:
        return self._pieces(element, self._corners)

    def mesh(self, element: Entity) -> Mesh:
        """The body, less its openings."""
        pieces, placement = self._pieces(element, self._exact), self.placement(element)
        mesh = in_range(assembled(pieces, placement))
        try:
            openings = self._relations.openings(element)
            return in_range(self._less(openings, element, mesh, placement)) if openings else mesh
        except MALFORMED as error:
            raise Unreadable("one of its openings is malformed") from error

    def bounds(self, element: Entity) -> Bounds | None:
        """A box that holds the element, found without cutting; None if there is no telling."""
        try:
            placement = self.placement(element)
            try:
                return bounds_of(in_range(assembled(self._pieces(element, self._envelopes), placement)).vertices)
            except Unreadable:
                return self._outline_bounds(element, placement)
        except (Unreadable, *MALFORMED):
            return None

    def surroundings(self, element: Entity) -> Bounds | None:
        """A box that holds the element however it is turned, as long as its origin can be had."""
        try:
            origins, radius = self._placements.roughly(element, self._relations.container(element.id()))
        except (Unreadable, *MALFORMED):
            return None
        with suppress(Unreadable):
            points = in_range(assembled(self._pieces(element, self._envelopes))).vertices
            radius += float(np.linalg.norm(points, axis=1).max())
        return bounds_of(np.array(origins), radius)

    def _pieces(self, element: Entity, items: Items) -> list[Piece]:
        try:
            representation = body_of(element)
            if representation is None:
                raise Unreadable("it has no body")
            return items.pieces(representation)
        except MALFORMED as error:
            raise Unreadable("its body is malformed") from error

    def _less(self, openings: list[Entity], element: Entity, whole: Mesh, placement: Transform) -> Mesh:
        cuts, shapes = [], []
        low, high = whole.vertices.min(axis=0), whole.vertices.max(axis=0)
        for opening in openings:
            try:
                if _is_for_reference(opening):
                    continue
                pieces, position = self._pieces(opening, self._exact), self.placement(opening)
            except Unreadable as error:
                raise Unreadable(f"its opening {label(opening)} cannot be cut: {error}") from error
            shapes.append(body_of(opening))
            for piece in pieces:
                tool = in_range(assembled([piece], position))
                if (tool.vertices.min(axis=0) < high).all() and (tool.vertices.max(axis=0) > low).all():
                    if not is_closed(tool):
                        raise Unreadable(f"its opening {label(opening)} cannot be cut: its mesh is open")
                    cuts.append(Cut(tool, None))
        if not cuts:
            return whole
        if not is_closed(whole):
            raise Unreadable("its mesh is open")
        if self._is_stretched([body_of(element), *shapes]):
            return self._less_by_piece(whole, cuts)
        mesh = self._exact.cut(element, body_of(element), cuts, placement, shapes)
        mesh = placed(mesh, placement)
        if volume(mesh) > 1.01 * sum(abs(volume(shell)) for shell in shells(whole)):
            raise Unreadable("a cut or opening in its body could not be made")
        return mesh

    def _is_stretched(self, shapes: list[Entity]) -> bool:
        """When it cuts, the kernel turns a mapped item's unequal scales into one equal scale."""
        items = [item for shape in shapes if shape is not None for item in shape.get_argument(3)]
        for _ in range(MOST_NESTING):
            mapped = [item for item in items if item.is_a() == "IfcMappedItem"]
            if not mapped:
                break
            if any(not keeps_shape(operator(item.get_argument(1), self._unit)) for item in mapped):
                return True
            sources = {item.get_argument(0).id(): item.get_argument(0) for item in mapped}
            items = [item for source in sources.values() for item in source.get_argument(1).get_argument(3)]
        return False

    def _less_by_piece(self, whole: Mesh, cuts: list[Cut]) -> Mesh:
        pieces = []
        for piece in shells(whole):
            meeting = [cut for cut in cuts if not shows_cuts(piece, [cut], strictly=False)]
            if meeting:
                piece = difference(piece, [cut.mesh for cut in meeting if cut.mesh is not None])
                if not shows_cuts(piece, meeting, strictly=False):
                    raise Unreadable("a cut or opening in its body could not be made")
            pieces.append(piece)
        return joined(pieces)

    def _outline_bounds(self, element: Entity, placement: Transform) -> Bounds | None:
        """From a bounding box or an axis line."""
        matrix = np.array(placement).reshape(4, 3)
        for representation in element.get_argument(6).get_argument(2):
            for item in representation.get_argument(3):
                if item.is_a() == "IfcBoundingBox":
                    size = [item.get_argument(k) for k in (1, 2, 3)]
                    points, margin = (BOX_CORNERS + 0.5) * size + triple(item.get_argument(0)), 0.0
                elif (
                    item.is_a() == "IfcPolyline"
                    and not element.is_a("IfcWall")
                    and representation.get_argument(1) == "Axis"
                ):
                    points, margin = np.array([triple(point) for point in item.get_argument(0)]), _SECTION_REACH_MM
                else:
                    continue
                return bounds_of(points * self._unit @ matrix[:3] + matrix[3], margin)
        return None


def _is_for_reference(opening: Entity) -> bool:
    """Such an opening is already cut from its element's body."""
    shape = opening.get_argument(6)
    return shape is not None and {each.get_argument(1) for each in shape.get_argument(2) or ()} - {"Box"} == {
        "Reference"
    }
