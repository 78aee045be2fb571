"""New screws, as typed IfcMechanicalFasteners in the storey of their members and tied to them."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import ifcopenshell

from bimscrew import triples
from bimscrew.catalogue.product import Product
from bimscrew.ifc.entities import MALFORMED, Entity, Unreadable, native
from bimscrew.ifc.limits import MOST_NESTING
from bimscrew.ifc.placements import Placements
from bimscrew.ifc.transforms import IDENTITY, Transform
from bimscrew.ifc.write_bodies import Shapes, local_axes
from bimscrew.ifc.write_entities import Editor, element_guid
from bimscrew.ifc.write_types import ScrewTypes, nominal_sizes
from bimscrew.model import Screw

_FASTENER = "IfcMechanicalFastener"


def write_screws(file: ifcopenshell.file, screws: Sequence[tuple[Screw, tuple[str, ...]]]) -> list[str]:
    """Add screws, each with the GlobalIds of its members from head to point, and return their GlobalIds.

    A screw keeps its `guid` unless the model already uses it. Members that another file holds are left out of the ties.
    """
    products = [_product(screw) for screw, _ in screws]
    editor = Editor(file)
    shapes = Shapes(editor)
    types, places = ScrewTypes(editor, shapes), _Places(editor)
    guids = []
    of_type, in_container, between = defaultdict(list), defaultdict(list), defaultdict(list)
    for (screw, member_guids), product in zip(screws, products, strict=True):
        members = [
            member
            for guid in dict.fromkeys(map(element_guid, member_guids))
            if (member := editor.find(guid)) is not None
        ]
        container = places.container(members, screw.storey)
        relative_to, transform = places.placement(container)
        screw_type = types.of(product, screw.type.predrilled)
        guids.append(screw.guid if editor.find(screw.guid) is None else editor.free_guid(_FASTENER, screw.guid))
        body = shapes.mapped(screw_type.RepresentationMaps[0])
        element = file.create_entity(
            _FASTENER,
            guids[-1],
            editor.history,
            product.name,
            ObjectPlacement=shapes.placement(relative_to, local_axes(screw.head, screw.tip, transform)),
            Representation=file.create_entity("IfcProductDefinitionShape", None, None, [body]),
            **nominal_sizes(editor, product),
        )
        of_type[screw_type].append(element)
        if container is not None:
            in_container[container].append(element)
        for pair in pairwise(members):
            between[pair].append(element)

    for screw_type, elements in of_type.items():
        types.assign(screw_type, elements)
    for container, elements in in_container.items():
        ends = {"RelatedElements": elements, "RelatingStructure": container}
        editor.rooted("IfcRelContainedInSpatialStructure", elements[0].GlobalId, **ends)
    for (first, second), elements in between.items():
        ends = {"RelatingElement": first, "RelatedElement": second, "RealizingElements": elements}
        editor.rooted("IfcRelConnectsWithRealizingElements", elements[0].GlobalId, ConnectionType="Screwed", **ends)
    return guids


def _product(screw: Screw) -> Product:
    product = screw.type.product
    if product is None or not abs(triples.norm(triples.minus(screw.tip, screw.head)) - product.length) < 0.1:
        raise ValueError(f"screw {screw.guid} needs a product, and that product's length from head to tip")
    return product


class _Places:
    """The storeys that screws go into, each looked up once."""

    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._containers: dict[int, Entity | None] = {}
        self._placements: dict[int, tuple[Entity | None, Transform]] = {}

    def container(self, members: Sequence[Entity], storey: str) -> Entity | None:
        """That of the first member, or of another if it is the named storey; else the model's first storey."""
        for member in members:
            if member.id() not in self._containers:
                self._containers[member.id()] = _container(member)
        found = [container for member in members if (container := self._containers[member.id()]) is not None]
        for ifc_class in ("IfcBuildingStorey", "IfcBuilding", "IfcSpatialStructureElement"):
            found = found or self._editor.file.by_type(ifc_class)
        return min(found, key=lambda container: container.Name != storey, default=None)

    def placement(self, container: Entity | None) -> tuple[Entity | None, Transform]:
        """The placement that a screw's own refers to, and where that lies. None: the project's axes."""
        if container is None:
            return None, IDENTITY
        if container.id() not in self._placements:
            try:
                transform = Placements(self._editor.mm_per_unit).of(native(container))
                self._placements[container.id()] = container.ObjectPlacement, transform
            except (Unreadable, *MALFORMED):
                self._placements[container.id()] = None, IDENTITY
        return self._placements[container.id()]


def _container(element: Entity) -> Entity | None:
    """The spatial element that holds it, or holds the assembly that it is a part of."""
    for _ in range(MOST_NESTING):
        for relation in getattr(element, "ContainedInStructure", ()):
            return relation.RelatingStructure
        if not element.Decomposes or (element := element.Decomposes[0].RelatingObject) is None:
            break
    return None
