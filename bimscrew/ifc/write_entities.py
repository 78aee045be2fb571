"""What every writer needs: rooted entities with repeatable GlobalIds, and property sets in the model's units."""

import math
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import count
from typing import Any

import ifcopenshell
import ifcopenshell.guid

from bimscrew.errors import InputError
from bimscrew.ifc import psets
from bimscrew.ifc.entities import Entity, listed_sets
from bimscrew.ifc.psets import Property, PropertySet, Value
from bimscrew.ifc.units import length_unit
from bimscrew.version import __version__

_NAMESPACE = uuid.uuid5(uuid.NAMESPACE_OID, "bimscrew")
_LONGEST_LABEL = 255


def guids_for(ifc_class: str, key: str) -> Iterator[str]:
    """Valid GlobalIds without end, the same for the same key. A new entity takes the first that is free."""
    for attempt in count():
        yield ifcopenshell.guid.compress(uuid.uuid5(_NAMESPACE, f"{ifc_class}/{key!a}/{attempt}").hex)


def element_guid(guid: str) -> str:
    """Without the `#2` that marks a layer of an element."""
    element, mark, layer = guid.rpartition("#")
    return element if mark and layer.isdigit() else guid


class Editor:
    """Adds to and removes from one model. It makes only calls that an ifcopenshell transaction can undo."""

    def __init__(self, file: ifcopenshell.file) -> None:
        self.file = file
        self.is_ifc2x3 = file.schema == "IFC2X3"

    @cached_property
    def mm_per_unit(self) -> float:
        unit = length_unit(self.file)
        if not unit.stated:
            raise InputError("The model's IfcProject states no length unit, so no screw can be written to it.")
        return unit.mm

    @cached_property
    def history(self) -> Entity | None:
        """IFC2X3 demands an owner history. The model's own is used, so that repeated runs leave nothing behind."""
        if not self.is_ifc2x3:
            return None
        if histories := self.file.by_type("IfcOwnerHistory"):
            return min(histories, key=lambda history: history.id())
        add = self.file.create_entity
        organisation = add("IfcOrganization", Name="bimscrew")
        user = add("IfcPersonAndOrganization", add("IfcPerson", FamilyName="Unknown"), organisation)
        application = add("IfcApplication", organisation, __version__, "bimscrew", "bimscrew")
        return add("IfcOwnerHistory", user, application, ChangeAction="NOCHANGE", CreationDate=0)

    def length(self, mm: float) -> float:
        """In the model's unit, without the last digits, which differ between machines."""
        return round(mm / self.mm_per_unit, 10) + 0.0

    def find(self, guid: str) -> Entity | None:
        try:
            return self.file.by_guid(guid)
        except RuntimeError:
            return None

    def element(self, guid: str) -> Entity:
        element = self.find(element_guid(guid))
        if element is None or not element.is_a("IfcProduct"):
            raise InputError(f"The model has no element with the GlobalId {guid}.")
        return element

    def free_guid(self, ifc_class: str, key: str) -> str:
        return next(guid for guid in guids_for(ifc_class, key) if self.find(guid) is None)

    def rooted(self, ifc_class: str, key: str, **attributes: object) -> Entity:
        return self.file.create_entity(ifc_class, self.free_guid(ifc_class, key), self.history, **attributes)

    def stored(self, entry: Property, value: Value) -> Value:
        """A value as it stands in the file. Lengths are given in mm."""
        if isinstance(value, str):
            return value[:_LONGEST_LABEL] if entry.measure == psets.LABEL else value
        if value is None or entry.measure not in (psets.REAL, psets.LENGTH):
            return value
        number = self.length(value) if entry.measure == psets.LENGTH else float(value)
        return number if math.isfinite(number) else None

    def measure(self, entry: Property, value: Value) -> Entity | None:
        stored = self.stored(entry, value)
        return None if stored is None else self.file.create_entity(entry.measure, stored)

    def properties(self, definition: PropertySet, values: Mapping[str, Value]) -> list[Entity]:
        """In the order of the definition."""
        return [
            self.file.create_entity("IfcPropertySingleValue", entry.name, None, self.measure(entry, values[entry.name]))
            for entry in definition.properties
            if entry.name in values
        ]

    def attach(self, name: str, key: str, properties: Sequence[Entity], elements: Sequence[Entity]) -> None:
        """Give the elements one new property set."""
        self.relate([self.rooted("IfcPropertySet", key, Name=name, HasProperties=properties)], elements)

    def leave(self, relation: Entity, element: Entity) -> None:
        """Take an element out of a relation's related objects, and remove the relation if none is left."""
        if others := [related for related in relation.RelatedObjects if related != element]:
            relation.RelatedObjects = others
        else:
            self._discard([relation])

    def relate(self, sets: Iterable[Entity], elements: Sequence[Entity]) -> None:
        """A relation for each set: ifcopenshell 0.9 crashes on making one that holds several."""
        for pset in sets:
            ends = {"RelatedObjects": elements, "RelatingPropertyDefinition": pset}
            self.rooted("IfcRelDefinesByProperties", pset.GlobalId, **ends)

    def withdraw(self, sets: Sequence[Entity], relations: Sequence[Entity]) -> None:
        """Take property sets out of these relations, and remove the sets and relations that are then of no use."""
        leaving, ending = {pset.id() for pset in sets}, {relation.id() for relation in relations}
        unused = [pset for pset in sets if all(user.id() in ending for user in self.file.get_inverse(pset))]
        for relation in relations:
            held = defined_by(relation)
            kept = [pset for pset in held if pset.id() not in leaving]
            # ifcopenshell loses track of references from a list of sets, so no such list may be left to remove.
            if isinstance(relation.RelatingPropertyDefinition, tuple) or not relation.RelatingPropertyDefinition.id():
                relation.RelatingPropertyDefinition = (kept or held)[0]
            self.relate(kept[1:], relation.RelatedObjects)
            if not kept:
                unused.append(relation)
        self._discard(unused)

    def _discard(self, entities: Iterable[Entity]) -> None:
        """Remove rooted entities, and the properties and owner histories that only they used."""
        parts = {}
        for entity in entities:
            for part in (*(getattr(entity, "HasProperties", None) or ()), entity.OwnerHistory):
                if part is not None:
                    parts[part.id()] = part
            self.file.remove(entity)
        for part in parts.values():
            # An IFC2X3 model's last history stays, for the next writer to use.
            if not self.file.get_total_inverses(part) and not (part.is_a("IfcOwnerHistory") and part == self.history):
                self.file.remove(part)


def defined_by(relation: Entity) -> tuple[Entity, ...]:
    """The sets of an IfcRelDefinesByProperties: since IFC4 it may hold several."""
    definition = relation.RelatingPropertyDefinition
    if definition is None or isinstance(definition, tuple):
        return definition or ()
    return (definition,) if definition.id() else tuple(listed_sets(definition.wrappedValue))


def stated(pset: Entity) -> dict[str, Any]:
    """A set's single values, as they stand in the file."""
    singles = (entry for entry in pset.HasProperties or () if entry.is_a("IfcPropertySingleValue"))
    return {entry.Name: entry.NominalValue.wrappedValue for entry in singles if entry.NominalValue is not None}
