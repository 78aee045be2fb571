"""A beam, column or member that has no body but that of its parts."""

from collections.abc import Sequence

from bimscrew.geometry.meshes import Mesh
from bimscrew.geometry.solids import analyse
from bimscrew.ifc.bodies import has_body
from bimscrew.ifc.entities import Entity
from bimscrew.ifc.pieces import separate_pieces
from bimscrew.ifc.relations import Relations
from bimscrew.ifc.transforms import joined

_BARS = ("IfcBeam", "IfcColumn", "IfcMember")
_PARTS = (*_BARS, "IfcBuildingElementPart")
_THICKEST_LAMELLA_MM = 50.0


def is_bodiless_bar(entity: Entity) -> bool:
    return entity.is_a().startswith(_BARS) and not has_body(entity)


def is_part(entity: Entity) -> bool:
    """Of a class that may make up a bar's body, unlike its fasteners and fittings."""
    return bool(entity.is_a().startswith(_PARTS))


def bar_of(part: Entity, relations: Relations) -> Entity | None:
    wholes = relations.wholes(part.id())
    if not wholes or not is_part(part):
        return None
    whole = relations.entity(wholes[0])
    return whole if is_bodiless_bar(whole) else None


def parts_of(bar: Entity, relations: Relations) -> list[Entity]:
    parts = map(relations.entity, relations.parts(bar.id()) or ())
    return [part for part in parts if is_part(part)]


def glued(lamellae: Sequence[Mesh]) -> Mesh | None:
    """As one body, if they are thin, parallel and touch. Thicker parts are beams that are joined by other means."""
    if any(solid.fault or solid.size[2] > _THICKEST_LAMELLA_MM for solid in analyse(lamellae)):
        return None
    pieces = separate_pieces(joined(lamellae), "glulam")
    return pieces[0] if len(pieces) == 1 else None
