"""All that a model says about an element, apart from its shape. Like elements have equal descriptions."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from bimscrew.ifc.entities import MALFORMED, Entity, File, optional, text
from bimscrew.ifc.materials import NO_MATERIAL, Material, Materials
from bimscrew.ifc.properties import Properties, bare, values_of
from bimscrew.ifc.relations import Relations

_SERIAL_NUMBER = re.compile(r":\d+$|(?<=\D)\.\d{3}$|(?<=[x\u00d7]\d\d)\.\d{3}$|(?<=[x\u00d7]\d{3})\.\d{3}$| ?#\d+$")
_NUMBERED_WORD = re.compile(r"([^\W\d_]{4,})[ _-]\d+(-\d+)*")
_MEMBER_SET = "bimscrewmember"
_WANTED_SETS = (_MEMBER_SET, "bimscrewscrew", "psetmechanicalfastenercommon", "psetmaterialwood")
_NOTHING_SAID = (None, "NOTDEFINED", "USERDEFINED")


class TypeFacts(NamedTuple):
    name: str = ""
    texts: tuple[str, ...] = ()
    ifc_class: str = ""
    predefined: str | None = None
    diameter: float | None = None
    length: float | None = None
    properties: Properties = ()


_NO_TYPE = (TypeFacts(), NO_MATERIAL)


class Description(NamedTuple):
    ifc_class: str
    name: str
    """Without a serial number."""
    object_type: str
    description: str
    type: TypeFacts
    material: Material
    properties: Properties
    predefined: str | None = None
    diameter: float | None = None
    length: float | None = None
    """The nominal sizes of a mechanical fastener, in mm."""
    inherited: Properties = ()
    """The BimScrew_Member of the assemblies that it is a part of, the nearest first."""

    @property
    def names(self) -> list[tuple[str, str]]:
        """Each text with where it stands, the most specific first."""
        texts = [(self.name, "name"), (self.type.name, "type name"), (self.object_type, "object type")]
        texts += [(self.description, "description"), *((each, "type description") for each in self.type.texts)]
        return [(value, source) for value, source in texts if value]

    def stated(self, property_set: str, name: str) -> tuple[object, str] | None:
        """A property of the occurrence, else of its type, else of its assembly, and its source."""
        for known_as, value, owner in self.rows(property_set):
            if bare(known_as) == bare(name):
                return value, f"{property_set}.{name}{owner}"
        return None

    def rows(self, property_set: str) -> list[tuple[str, object, str]]:
        """Name as written, value and owner of each property of a set, in the order in which they count."""
        owners = ((self.properties, ""), (self.type.properties, " of the type"), (self.inherited, " of the assembly"))
        return [
            (name, value, owner)
            for rows, owner in owners
            for in_set, name, value in rows
            if in_set == bare(property_set)
        ]


@lru_cache(1024)
def is_wanted_set(name: str) -> bool:
    return bare(name) in _WANTED_SETS or name.casefold().startswith("bimscrew_load")


class Descriptions:
    def __init__(self, file: File, unit: float, relations: Relations) -> None:
        self._unit, self._relations = unit, relations
        self._materials = Materials(file, unit)
        self._types: dict[int, tuple[TypeFacts, Material]] = {}
        self._sets: dict[int, Properties] = {}
        self._names: dict[str | None, str] = {}
        self._old_schema = file.schema == "IFC2X3"

    def of(self, element: Entity, number: int, ifc_class: str) -> Description:
        get, relations = element.get_argument, self._relations
        types, sets = relations.types(number), relations.property_sets(number)
        facts, inherited = (self._types.get(types[0]) or self._type(types[0])) if types else _NO_TYPE
        own = relations.materials(number)
        material = self._materials.numbered(own[0]) if own else inherited
        handed_down: Properties = ()
        if relations.wholes(number) and "Fastener" not in ifc_class:
            material = self._material_of_whole(number) if material is NO_MATERIAL else material
            handed_down = self._member_set_of_wholes(number)
        full_name = get(2)
        name = self._names.get(full_name) or self._without_serial(full_name)
        properties = self._properties(sets) if sets else ()
        predefined = diameter = length = None
        if ifc_class == "IfcMechanicalFastener":
            diameter, length = self._mm(get(8)), self._mm(get(9))
            predefined = None if self._old_schema else get(10)
        elif ifc_class in ("IfcFastener", "IfcCovering", "IfcBuildingElementPart"):
            predefined = optional(element, "PredefinedType")
        predefined = facts.predefined if predefined in _NOTHING_SAID else predefined
        return Description(
            ifc_class, name, text(get(4)), text(get(3)), facts, material, properties, predefined, diameter, length,
            handed_down,
        )  # fmt: skip

    def _without_serial(self, name: str | None) -> str:
        bare = _SERIAL_NUMBER.sub("", text(name))
        numbered = _NUMBERED_WORD.fullmatch(bare)
        self._names[name] = bare = numbered[1] if numbered else bare
        return bare

    def _mm(self, length: object) -> float | None:
        return round(length * self._unit, 3) if isinstance(length, int | float) and length else None

    def _material(self, number: int) -> Material | None:
        found = self._relations.materials(number)
        return self._materials.numbered(found[0]) if found else None

    def _material_of_whole(self, number: int) -> Material:
        for whole in self._relations.lineage(number)[1:]:
            material = self._material(whole)
            if material is not None:
                return material if len(material.parts) == 1 else NO_MATERIAL
        return NO_MATERIAL

    def _member_set_of_wholes(self, number: int) -> Properties:
        found: Properties = ()
        for whole in self._relations.lineage(number)[1:]:
            found += self._properties(self._relations.property_sets(whole) or ())
            if types := self._relations.types(whole):
                found += (self._types.get(types[0]) or self._type(types[0]))[0].properties
        return tuple(row for row in found if row[0] == _MEMBER_SET)

    def _type(self, number: int) -> tuple[TypeFacts, Material]:
        entity = self._relations.entity(number)
        try:
            own = [each.id() for each in entity.get_argument(5) or () if is_wanted_set(text(each.get_argument(2)))]
            predefined = optional(entity, "PredefinedType")
            facts = TypeFacts(
                text(entity.get_argument(2)),
                tuple(filter(None, (text(optional(entity, "ElementType")), text(entity.get_argument(3))))),
                entity.is_a(),
                None if predefined in _NOTHING_SAID else predefined,
                self._mm(optional(entity, "NominalDiameter")),
                self._mm(optional(entity, "NominalLength")),
                self._properties([*own, *(self._relations.property_sets(number) or ())]),
            )
        except MALFORMED:
            facts = TypeFacts()
        self._types[number] = facts, self._material(number) or NO_MATERIAL
        return self._types[number]

    def _properties(self, numbers: Sequence[int]) -> Properties:
        found: Properties = ()
        for number in numbers:
            if number not in self._sets:
                entity = self._relations.entity(number)
                name = bare(text(entity.get_argument(2)))
                values = values_of(entity, self._unit) if name in _WANTED_SETS else {}
                self._sets[number] = tuple((name, key, value) for key, value in values.items())
            found += self._sets[number]
        return found
