"""Representation items as meshes: straight from their numbers where that is plain, else through the kernel."""

from collections.abc import Iterable
from functools import cached_property
from typing import Literal

from bimscrew import triples
from bimscrew.geometry.meshes import Mesh, is_closed
from bimscrew.ifc import facets
from bimscrew.ifc.clipping import clipped
from bimscrew.ifc.cuts import Cut, Plane, shows_cuts
from bimscrew.ifc.entities import Entity, File, NeedsKernel, Unreadable, label, native
from bimscrew.ifc.extrusions import PRIMITIVES, Extrusions
from bimscrew.ifc.kernel import LIGHT, Kernel
from bimscrew.ifc.limits import MOST_CUTS, MOST_NESTING, MOST_TRIANGLES
from bimscrew.ifc.placements import frame, operator
from bimscrew.ifc.shells import is_sewn, welded
from bimscrew.ifc.transforms import IDENTITY, Piece, Transform, assembled, axis, compose, in_range, placed

Detail = Literal["exact", "corners", "envelope"]
"""`corners`: faces need not be split properly. `envelope`: anything that encloses the shape will do."""
_BOOLEANS = ("IfcBooleanResult", "IfcBooleanClippingResult")
_NO_VOLUME = ("IfcCurve", "IfcPoint", "IfcGeometricSet", "IfcTextLiteral", "IfcStyledItem", "IfcAnnotationFillArea")
_MESHES = ("IfcTriangulatedFaceSet", "IfcPolygonalFaceSet", "IfcFacetedBrep")
_WIDEST_DRILL_RADIUS = 15.0
_PLAIN = frozenset(
    f"Ifc{name}"
    for name in """ArbitraryClosedProfileDef Axis2Placement2D Axis2Placement3D BooleanClippingResult BooleanResult
    CartesianPoint CartesianPointList2D CartesianPointList3D CartesianTransformationOperator3D ClosedShell Direction
    ExtrudedAreaSolid Face FaceBound FaceOuterBound FacetedBrep GeometricRepresentationContext
    GeometricRepresentationSubContext HalfSpaceSolid IndexedPolyCurve IndexedPolygonalFace LineIndex MappedItem Plane
    PolyLoop PolygonalFaceSet Polyline RectangleProfileDef RepresentationMap ShapeRepresentation
    TriangulatedFaceSet""".split()  # noqa: SIM905
)


class Items:
    def __init__(self, file: File, unit: float, detail: Detail) -> None:
        self._file, self._unit, self._detail = file, unit, detail
        self._extrusions = Extrusions(unit, envelope=detail == "envelope")
        self._maps: dict[int, Piece | str] = {}
        self._operators: dict[int, Transform] = {}

    @cached_property
    def kernel(self) -> Kernel:
        return Kernel(self._file, self._unit)

    def pieces(self, representation: Entity, depth: int = 0) -> list[Piece]:
        found = []
        for item in representation.get_argument(3):
            ifc_class = item.is_a()
            if ifc_class == "IfcMappedItem":
                found.append(self._mapped(item, depth))
            elif (piece := self._piece(item, ifc_class, depth)) is not None:
                found.append(piece)
        if not found:
            raise Unreadable("its body holds no solid")
        if len(found) > 1 and sum(len(mesh.triangles) for mesh, _ in found) > MOST_TRIANGLES:
            raise Unreadable(f"its body has more than {MOST_TRIANGLES:,} triangles")
        return found

    def cut(
        self,
        entity: Entity,
        representation: Entity | None,
        cuts: list[Cut],
        to_cuts: Transform = IDENTITY,
        openings: Iterable[Entity] = (),
    ) -> Mesh:
        """The kernel's mesh of something with cuts, proved to show them: it hands back what it fails to cut."""
        if self.kernel.has_light and self._is_plain([entity if representation is None else representation, *openings]):
            try:
                mesh = self.kernel.mesh(entity, representation, LIGHT)
                if is_sewn(mesh.triangles) and shows_cuts(placed(mesh, to_cuts), cuts, strictly=True):
                    return mesh
            except Unreadable:
                pass
        mesh = self.kernel.mesh(entity, representation)
        if not shows_cuts(placed(mesh, to_cuts), cuts, strictly=False):
            raise Unreadable("a cut or opening in its body could not be made")
        return mesh

    def _is_plain(self, shapes: Iterable[Entity]) -> bool:
        """Whether all is closed, and flat-faced but for drilled holes.

        The light kernel facets any curve coarsely, and an open mesh crashes it.
        """
        for shape in shapes:
            for part in self._file.traverse(self._file.by_id(shape.id())):
                ifc_class = part.is_a()
                is_drilling = ifc_class == "IfcCircleProfileDef" and part[3] * self._unit <= _WIDEST_DRILL_RADIUS
                if ifc_class not in _PLAIN and not is_drilling:
                    return False
                if ifc_class in _MESHES and not self._is_sewn(native(part), ifc_class):
                    return False
        return True

    def _is_sewn(self, item: Entity, ifc_class: str) -> bool:
        try:
            mesh = (self if self._detail == "exact" else self._exact)._faceted(item, ifc_class)
        except (NeedsKernel, Unreadable):
            return False
        return is_sewn(welded(mesh).triangles)

    def _mapped(self, item: Entity, depth: int) -> Piece:
        source, target = item.get_argument(0), item.get_argument(1)
        key = source.id()
        piece = self._maps.get(key)
        if piece is None:
            if depth > MOST_NESTING:
                raise Unreadable(f"its mapped items loop, or are nested more than {MOST_NESTING} deep")
            try:
                pieces = self.pieces(source.get_argument(1), depth + 1)
                mesh, within = pieces[0] if len(pieces) == 1 else (in_range(assembled(pieces)), IDENTITY)
                piece = (mesh, compose(frame(source.get_argument(0), self._unit), within))
            except Unreadable as error:
                piece = str(error)
            self._maps[key] = piece
        if isinstance(piece, str):
            raise Unreadable(piece)
        key = target.id()
        transform = self._operators.get(key)
        if transform is None:
            transform = self._operators[key] = operator(target, self._unit)
        return piece[0], compose(transform, piece[1])

    def _piece(self, item: Entity, ifc_class: str, depth: int) -> Piece | None:
        try:
            if ifc_class == "IfcExtrudedAreaSolid":
                return self._extrusions.piece(item)
            if ifc_class in PRIMITIVES:
                return self._extrusions.primitive(item, ifc_class)
            if ifc_class in _BOOLEANS or ifc_class == "IfcCsgSolid":
                return self._boolean(item, depth)
            mesh = in_range(self._faceted(item, ifc_class))
            return (welded(mesh) if self._detail == "exact" else mesh), IDENTITY
        except NeedsKernel:
            return None if any(item.is_a(name) for name in _NO_VOLUME) else (in_range(self.kernel.mesh(item)), IDENTITY)

    def _faceted(self, item: Entity, ifc_class: str) -> Mesh:
        exact = self._detail == "exact"
        shells: Iterable[Entity]
        if ifc_class == "IfcTriangulatedFaceSet":
            return facets.triangulated(item, self._unit)
        if ifc_class == "IfcPolygonalFaceSet":
            return facets.polygonal(item, self._unit, exact=exact)
        if ifc_class == "IfcFacetedBrep":
            shells = (item.get_argument(0),)
        elif ifc_class in ("IfcShellBasedSurfaceModel", "IfcFaceBasedSurfaceModel"):
            shells = item.get_argument(0)
        else:
            raise NeedsKernel
        return facets.faceted(item, shells, self._unit, exact=exact)

    def _boolean(self, item: Entity, depth: int) -> Piece:
        if depth > MOST_NESTING:
            raise Unreadable(f"its boolean operations loop, or are nested more than {MOST_NESTING} deep")
        base = item.get_argument(0) if item.is_a() == "IfcCsgSolid" else item
        removed = []
        while base.is_a() in _BOOLEANS and base.get_argument(0) == "DIFFERENCE":
            removed.append(base.get_argument(2))
            base = base.get_argument(1)
            if len(removed) > MOST_CUTS:
                raise Unreadable(f"its boolean operations loop, or number more than {MOST_CUTS:,}")
        if base.is_a() in _BOOLEANS and base.get_argument(0) == "UNION" and self._detail != "exact" and not removed:
            return assembled([self._solid(base.get_argument(side), depth + 1) for side in (1, 2)]), IDENTITY
        if base.is_a() in _BOOLEANS:
            # The kernel does not survive a loop, so each operand is read first.
            for operand in (base.get_argument(1), base.get_argument(2)):
                if not operand.is_a("IfcHalfSpaceSolid"):
                    mesh, _ = self._solid(operand, depth + 1)
                    if self._detail == "exact" and not is_closed(mesh):
                        raise Unreadable("its mesh is open")
            whole = None
        else:
            whole = self._solid(base, depth + 1)
            if self._detail == "envelope" or not removed:
                return whole
            if self._detail == "exact" and not is_closed(whole[0]):
                raise Unreadable("its mesh is open")
        cuts = [self._cut_by(operand, depth + 1) for operand in reversed(removed)]
        if whole is not None and all(cut.mesh is None for cut in cuts) and self._detail == "exact":
            try:
                return _clipped_by(placed(*whole), [cut.plane for cut in cuts if cut.plane]), IDENTITY
            except NeedsKernel:
                pass
        return self.cut(item, None, cuts), IDENTITY

    def _solid(self, item: Entity, depth: int) -> Piece:
        piece = self._piece(item, item.is_a(), depth)
        if piece is None:
            raise Unreadable(f"{label(item)} is no solid")
        return piece

    def _cut_by(self, operand: Entity, depth: int) -> Cut:
        if not operand.is_a("IfcHalfSpaceSolid"):
            exact = self if self._detail == "exact" else self._exact
            tool = placed(*exact._solid(operand, depth))
            if not is_closed(tool):
                raise Unreadable(f"{label(operand)}, which is cut from it, is an open mesh")
            return Cut(tool, None)
        surface = frame(operand.get_argument(0).get_argument(0), self._unit)
        plane = (axis(surface, 3), triples.scale(axis(surface, 2), -1.0 if operand.get_argument(1) else 1.0))
        if operand.is_a() != "IfcPolygonalBoundedHalfSpace":
            return Cut(None, plane)
        try:
            column = self._extrusions.column(operand.get_argument(3))
        except NeedsKernel as error:
            raise Unreadable(f"{label(operand)} has a curved boundary, which is not read") from error
        return Cut(placed(column, frame(operand.get_argument(2), self._unit)), plane)

    @cached_property
    def _exact(self) -> "Items":
        return Items(self._file, self._unit, "exact")


def _clipped_by(mesh: Mesh, planes: list[Plane]) -> Mesh:
    for point, normal in planes:
        rest = clipped(mesh, point, normal)
        if rest is None:
            raise Unreadable("a cut removes its whole body")
        mesh = rest
    return mesh
