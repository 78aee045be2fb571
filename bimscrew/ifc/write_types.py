"""One IfcMechanicalFastenerType, with its body, BimScrew_Screw and material, for each product."""

import math
import re
from collections.abc import Sequence

from bimscrew.catalogue.product import Product
from bimscrew.ifc.entities import Entity
from bimscrew.ifc.psets import SCREW, Value
from bimscrew.ifc.write_bodies import Shapes
from bimscrew.ifc.write_entities import Editor, guids_for, stated

_TYPE = "IfcMechanicalFastenerType"


def screw_values(product: Product, predrilled: bool) -> dict[str, Value]:
    """The BimScrew_Screw that, with the product's name, reads back as the product."""
    # For design a double thread, or a full one that stops short of the head, is partial; its name says what it is.
    named = re.search(r"\b(full|double) thread\b", product.name)
    thread = named[1] if named else product.thread
    values: dict[str, Value] = {
        "Assessment": product.rules.id,
        "Head": product.head,
        "HeadDiameter": product.head_diameter or None,
        "Thread": thread,
        "ThreadLength": None if thread == "double" else product.thread_length,
        "Steel": product.steel,
        "Point": product.point,
        "Predrilled": predrilled,
    }
    return {name: value for name, value in values.items() if value is not None}


def nominal_sizes(editor: Editor, product: Product) -> dict[str, float]:
    return {"NominalDiameter": editor.length(product.d), "NominalLength": editor.length(product.length)}


class ScrewTypes:
    def __init__(self, editor: Editor, shapes: Shapes) -> None:
        self._editor, self._shapes = editor, shapes
        self._types: dict[tuple[Product, bool], Entity] = {}

    def of(self, product: Product, predrilled: bool) -> Entity:
        """The type from an earlier run, if nobody has changed it since; else a new one."""
        if (product, predrilled) not in self._types:
            values = screw_values(product, predrilled)
            key = f"{product.name}/{product.rules.id}/{predrilled}"
            for guid in guids_for(_TYPE, key):
                earlier = self._editor.find(guid)
                if earlier is None or self._is_unchanged(earlier, product, values):
                    break
            self._types[product, predrilled] = earlier if earlier is not None else self._new(key, product, values)
        return self._types[product, predrilled]

    def assign(self, screw_type: Entity, screws: Sequence[Entity]) -> None:
        # The schema allows a type only one such relation.
        if relations := screw_type.ObjectTypeOf if self._editor.is_ifc2x3 else screw_type.Types:
            relations[0].RelatedObjects = [*relations[0].RelatedObjects, *screws]
        else:
            self._editor.rooted(
                "IfcRelDefinesByType", screw_type.GlobalId, RelatedObjects=screws, RelatingType=screw_type
            )

    def _is_unchanged(self, earlier: Entity, product: Product, values: dict[str, Value]) -> bool:
        if not earlier.is_a(_TYPE) or earlier.Name != product.name or len(earlier.RepresentationMaps or ()) != 1:
            return False
        wanted = {name: self._editor.stored(SCREW.by_name[name], value) for name, value in values.items()}
        sets = [stated(pset) for pset in earlier.HasPropertySets or () if pset.Name == SCREW.name]
        found = sets[0] if len(sets) == 1 else {}
        if not self._editor.is_ifc2x3:
            wanted |= nominal_sizes(self._editor, product)
            found |= {"NominalDiameter": earlier.NominalDiameter, "NominalLength": earlier.NominalLength}
        return found.keys() == wanted.keys() and all(_is_same(found[name], wanted[name]) for name in wanted)

    def _new(self, key: str, product: Product, values: dict[str, Value]) -> Entity:
        editor = self._editor
        pset = editor.rooted("IfcPropertySet", key, Name=SCREW.name, HasProperties=editor.properties(SCREW, values))
        screw_type = editor.rooted(
            _TYPE,
            key,
            Name=product.name,
            HasPropertySets=[pset],
            RepresentationMaps=[self._shapes.representation_map(product)],
            **(
                {"ElementType": "SCREW"}
                if editor.is_ifc2x3
                else {"PredefinedType": "SCREW", **nominal_sizes(editor, product)}
            ),
        )
        material = self._material(f"{product.steel.capitalize()} steel")
        editor.rooted("IfcRelAssociatesMaterial", key, RelatedObjects=[screw_type], RelatingMaterial=material)
        return screw_type

    def _material(self, name: str) -> Entity:
        file = self._editor.file
        known = [material for material in file.by_type("IfcMaterial") if material.Name == name]
        category = {} if self._editor.is_ifc2x3 else {"Category": "steel"}
        return known[0] if known else file.create_entity("IfcMaterial", name, **category)


def _is_same(found: object, wanted: object) -> bool:
    if isinstance(found, float) and isinstance(wanted, float):
        return math.isclose(found, wanted, rel_tol=1e-7)
    return found == wanted
