"""Facts that a user sets on one element. A property set that others share is never edited: the element leaves it."""

import math
from collections.abc import Mapping, Sequence
from itertools import count

import ifcopenshell
import ifcopenshell.util.element

from bimscrew import triples
from bimscrew.catalogue.library import Catalogue
from bimscrew.catalogue.names import parse_size
from bimscrew.catalogue.product import Product
from bimscrew.errors import InputError
from bimscrew.ifc import psets
from bimscrew.ifc.entities import Entity, native
from bimscrew.ifc.placements import Placements
from bimscrew.ifc.properties import bare
from bimscrew.ifc.psets import LOAD, MEMBER, SCREW, PropertySet, Value
from bimscrew.ifc.reading import read_building
from bimscrew.ifc.write_bodies import Shapes, local_axes
from bimscrew.ifc.write_entities import Editor, defined_by, stated
from bimscrew.ifc.write_types import ScrewTypes, nominal_sizes, screw_values
from bimscrew.inputs.loads import row_from_values
from bimscrew.model import Screw
from bimscrew.project import Project
from bimscrew.triples import Vector


def set_member(file: ifcopenshell.file, guid: str, **values: Value | Vector) -> None:
    """Set properties of BimScrew_Member, by their names. None or empty text removes one; the others stay."""
    editor = Editor(file)
    element = editor.element(guid)
    plain = {name: ", ".join(f"{x:.9g}" for x in v) if isinstance(v, tuple) else v for name, v in values.items()}
    given = _checked(MEMBER, plain, element)
    earlier = _named(_sets_of(element), MEMBER.name)
    replaced = {bare(name) for name in values}
    kept: dict[str, Entity] = {}
    for pset in earlier:
        for entry in pset.HasProperties or ():
            if (name := bare(entry.Name or "")) not in replaced:
                kept.setdefault(name, entry)
    copies = [ifcopenshell.util.element.copy(file, entry) for entry in kept.values()]
    _replace(editor, element, earlier, MEMBER.name, [*editor.properties(MEMBER, given), *copies])


def set_load(file: ifcopenshell.file, guid: str, values: Mapping[str, Value]) -> None:
    """Add a row of BimScrew_Load, in place of the element's row with the same member, support and case."""
    editor = Editor(file)
    element = editor.element(guid)
    given = _checked(LOAD, values, element)
    # A row that a check would refuse is refused now, while the user can still mend it.
    row_from_values({"Member": guid, **given}, f"{LOAD.name} of {element.Name or guid}")
    own = [pset for pset in _sets_of(element) if psets.is_load(pset.Name)]
    element_type = ifcopenshell.util.element.get_type(element)
    of_type = () if element_type is None else element_type.HasPropertySets or ()
    # A type's set applies unless the element has one of the same name.
    inherited = [pset for pset in of_type if psets.is_load(pset.Name) and not _named(own, pset.Name)]
    row = _row_key(editor, element, given)
    alike = [pset for pset in inherited + own if _row_key(editor, element, stated(pset)) == row]
    free = (name for name in map(psets.load_name, count(1)) if not _named(own + inherited, name))
    name = alike[0].Name if alike else next(free)
    _replace(editor, element, [pset for pset in own if pset in alike], name, editor.properties(LOAD, given))


def set_screw(
    file: ifcopenshell.file, guid: str, product: Product, predrilled: bool, *, piece: Screw | None = None
) -> bool:
    """Make an element a screw of this product, and say whether it got a new body.

    A single screw gets one, with its head where it was. An element that stands for many keeps its own, as does a screw
    whose ends look alike, unless `piece`, from a report, tells which end is the head.
    """
    editor = Editor(file)
    element = editor.element(guid)
    is_fastener = element.is_a("IfcMechanicalFastener")
    sizes = nominal_sizes(editor, product)
    values = screw_values(product, predrilled)
    if ifcopenshell.util.element.get_type(element) is not None:
        values["ThreadLength"] = product.thread_length  # Or the old type's would show through.
    # This set comes first because it makes any element read as a screw.
    _replace(editor, element, _named(_sets_of(element), SCREW.name), SCREW.name, editor.properties(SCREW, values))
    found = read_building([file], ["model"], Project(), Catalogue(()), only=[element.GlobalId]).screws
    single = (piece or (found[0] if found[0].oriented else None)) if len(found) == 1 else None
    if single is not None:
        _reshape(editor, element, single, product, predrilled)
    if is_fastener:
        element.NominalDiameter, element.NominalLength = sizes.values()
    if single is None or not is_fastener or not element.Name or parse_size(element.Name):
        element.Name = product.name
    return single is not None


def _reshape(editor: Editor, element: Entity, screw: Screw, product: Product, predrilled: bool) -> None:
    shapes = Shapes(editor)
    if element.is_a("IfcMechanicalFastener"):
        types = ScrewTypes(editor, shapes)
        screw_type = types.of(product, predrilled)
        for relation in element.IsDefinedBy if editor.is_ifc2x3 else element.IsTypedBy:
            if relation.is_a("IfcRelDefinesByType"):
                editor.leave(relation, element)
        types.assign(screw_type, [element])
        _replace(editor, element, _named(_sets_of(element), SCREW.name), SCREW.name, [])
        source = screw_type.RepresentationMaps[0]
    else:
        source = shapes.representation_map(product)
    # The placement stays: an editor may hold it, and other elements may refer to it.
    axes = local_axes(screw.head, screw.tip, Placements(editor.mm_per_unit).of(native(element)))
    is_on_axis = triples.norm(axes[0]) < 1e-4 and math.dist(axes[1], (0, 0, 1)) < 1e-7
    body, earlier = shapes.mapped(source, None if is_on_axis else axes), element.Representation
    element.Representation = editor.file.create_entity("IfcProductDefinitionShape", None, None, [body])
    _remove_shape(editor.file, earlier)


def _remove_shape(file: ifcopenshell.file, shape: Entity) -> None:
    """As far as nothing else uses it."""
    import ifcopenshell.api.geometry

    if file.get_total_inverses(shape):
        return
    representations = shape.Representations
    file.remove(shape)
    for representation in representations:
        if not representation.OfProductRepresentation and not representation.RepresentationMap:
            ifcopenshell.api.geometry.remove_representation(file, representation=representation)


def _checked(definition: PropertySet, values: Mapping[str, Value], element: Entity) -> dict[str, Value]:
    """The values that are not empty. Raises InputError for one that the set cannot hold."""
    place = f"{definition.name} of {element.Name or element.GlobalId}"
    given: dict[str, Value] = {}
    for name, value in values.items():
        if (entry := definition.by_name.get(name)) is None:
            raise InputError(f"{place}: there is no property {name!r}; use one of {', '.join(definition.by_name)}")
        if value is None or value == "":
            continue
        if entry.measure == psets.LABEL:
            fits, wanted = isinstance(value, str), "text"
        elif entry.measure == psets.INTEGER:
            fits, wanted = type(value) is int and value in entry.choices, f"one of {entry.choices}"
        else:
            fits, wanted = not isinstance(value, str | bool) and math.isfinite(value), "a number"
        if not fits:
            raise InputError(f"{place}: {name} is {value!r} and must be {wanted}")
        given[name] = value
    return given


def _row_key(editor: Editor, element: Entity, values: Mapping[str, object]) -> tuple[object, ...]:
    texts = {name.casefold(): str(value).strip() for name, value in values.items()}
    return (
        _names(editor, texts.get("member") or element.GlobalId),
        _names(editor, texts.get("support", "")),
        texts.get("case", "").casefold(),
    )


def _names(editor: Editor, member: str) -> object:
    """Equal for one member, whether it goes by GlobalId, Name or Tag."""
    if not member or editor.find(member) is not None:
        return member
    named = [each for each in editor.file.by_type("IfcElement") if member in (each.Name, each.Tag)]
    return named[0].GlobalId if len(named) == 1 else member.casefold()


def _relations(element: Entity) -> list[Entity]:
    return [relation for relation in element.IsDefinedBy if relation.is_a("IfcRelDefinesByProperties")]


def _sets_of(element: Entity) -> list[Entity]:
    return list(dict.fromkeys(pset for relation in _relations(element) for pset in defined_by(relation)))


def _named(sets: Sequence[Entity], name: str) -> list[Entity]:
    return [pset for pset in sets if bare(pset.Name or "") == bare(name)]


def _replace(editor: Editor, element: Entity, earlier: Sequence[Entity], name: str, properties: list[Entity]) -> None:
    """Take the `earlier` sets from the element, and give it a new one if there are any properties."""
    own = []
    for relation in _relations(element):
        sets = defined_by(relation)
        others = [pset for pset in sets if pset not in earlier]
        if len(others) < len(sets) and len(relation.RelatedObjects) == 1:
            own.append(relation)
        elif len(others) < len(sets):
            editor.leave(relation, element)
            editor.relate(others, [element])
    editor.withdraw(earlier, own)
    if properties:
        editor.attach(name, f"{name}/{element.GlobalId}", properties, [element])
