"""An element's material: one, several, or layers."""

from functools import cached_property
from typing import NamedTuple

from bimscrew.ifc.entities import MALFORMED, Entity, File, instances, native, optional, text
from bimscrew.ifc.properties import named_values


class Part(NamedTuple):
    """One material, with the layer or constituent that it fills."""

    name: str
    category: str = ""
    notes: str = ""
    """The material's description, and the name and category of its layer."""
    strength_class: str = ""
    species: str = ""
    """These two from the material's own properties."""
    thickness: float | None = None


class Material(NamedTuple):
    parts: tuple[Part, ...] = ()
    set_name: str = ""
    layer_axis: int | None = None
    """The element's own axis along which the layers follow each other, where the model says."""
    layer_sense: float = 1.0

    @property
    def name(self) -> str:
        return ", ".join(dict.fromkeys(part.name for part in self.parts if part.name)) or self.set_name

    @property
    def is_layered(self) -> bool:
        return len(self.parts) > 1 and self.parts[0].thickness is not None


NO_MATERIAL = Material()
_CLASS_PROPERTIES = ("strengthclass", "strengthgrade")


class Materials:
    def __init__(self, file: File, unit: float) -> None:
        self._file, self._unit = file, unit
        self._known: dict[int, Material] = {}
        self._singles: dict[int, Part] = {}

    def numbered(self, number: int) -> Material:
        if number not in self._known:
            try:
                self._known[number] = self._read(native(self._file).by_id(number))
            except MALFORMED:
                self._known[number] = NO_MATERIAL
        return self._known[number]

    def _read(self, entity: Entity) -> Material:
        get = entity.get_argument
        if entity.is_a("IfcMaterial"):
            return Material((self._single(entity),))
        if entity.is_a("IfcMaterialLayerSetUsage"):
            layers, axis = self.numbered(get(0).id()), ("AXIS1", "AXIS2", "AXIS3").index(get(1))
            return Material(layers.parts, layers.set_name, axis, -1.0 if get(2) == "NEGATIVE" else 1.0)
        if entity.is_a("IfcMaterialProfileSetUsage"):
            return self.numbered(get(0).id())
        if entity.is_a("IfcMaterialList"):
            return Material(tuple(dict.fromkeys(self._single(each) for each in get(0))))
        if entity.is_a("IfcMaterialLayerSet"):
            layers_read = (self._part(layer) for layer in get(0))
            return Material(tuple(layer for layer in layers_read if layer.thickness), text(get(1)))
        if entity.is_a("IfcMaterialProfileSet") or entity.is_a("IfcMaterialConstituentSet"):
            return Material(tuple(self._part(each) for each in get(2) or ()), text(get(0)))
        return Material((self._part(entity),))

    def _part(self, holder: Entity) -> Part:
        material = optional(holder, "Material")
        part = Part("") if material is None else self._single(material)
        thickness = optional(holder, "LayerThickness")
        notes = [part.notes, text(optional(holder, "Name")), text(optional(holder, "Category"))]
        if optional(holder, "IsVentilated") is True:
            notes.append("cavity")
        notes = [note for note in notes if note]
        return part._replace(notes="; ".join(notes), thickness=None if thickness is None else thickness * self._unit)

    def _single(self, material: Entity) -> Part:
        number = material.id()
        if number not in self._singles:
            values = self._properties(number)
            self._singles[number] = Part(
                text(material.get_argument(0)),
                text(optional(material, "Category")),
                text(optional(material, "Description")),
                next((text(values[name]) for name in _CLASS_PROPERTIES if name in values), ""),
                text(values.get("species")),
            )
        return self._singles[number]

    def _properties(self, number: int) -> dict[str, object]:
        values: dict[str, object] = {}
        for holder in self._property_holders.get(number, ()):
            listed = optional(holder, "Properties") or optional(holder, "ExtendedProperties") or ()
            values |= {name.casefold(): value for name, value in named_values(listed, self._unit).items()}
        return values

    @cached_property
    def _property_holders(self) -> dict[int, list[Entity]]:
        holders: dict[int, list[Entity]] = {}
        for holder in instances(self._file, "IfcMaterialProperties"):
            if (material := optional(holder, "Material")) is not None:
                holders.setdefault(material.id(), []).append(holder)
        return holders
