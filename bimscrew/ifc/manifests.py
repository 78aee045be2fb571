"""The IDS and the property set templates, made from `psets`: `python -m bimscrew.ifc.manifests FOLDER`."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import ifcopenshell

from bimscrew.files import replacing
from bimscrew.ifc import psets
from bimscrew.ifc.entities import Entity
from bimscrew.ifc.psets import LOAD, MEMBER, SCREW, Property, PropertySet
from bimscrew.ifc.write_entities import Editor

IDS_NAME, TEMPLATES_NAME = "bimscrew.ids", "BimScrew_Templates.ifc"
_IDS = "http://standards.buildingsmart.org/IDS"
_WOOD_WORDS = ("timber", "wood", "glulam", "holz", "bois", "hout", "legno")
_WOOD_CODES = r"C(14|16|18|2[0247]|[345]0|[34]5)|D[2-8][0-9]|GL ?[23][0-9] ?[hc]?|CLT|LVL|BSH|KVH|OSB(/[234])?"


def ids() -> str:
    """An IDS 1.0 file that says what an export should contain."""
    root = Element(
        "ids",
        {
            "xmlns": _IDS,
            "xmlns:xs": "http://www.w3.org/2001/XMLSchema",
            "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
            "xsi:schemaLocation": f"{_IDS} {_IDS}/1.0/ids.xsd",
        },
    )
    info = SubElement(root, "info")
    SubElement(info, "title").text = "Screwed timber connections"
    SubElement(info, "description").text = "What bimscrew needs to check a model with no help from a project file."
    parent = SubElement(root, "specifications")

    applies, requires = _specification(
        parent,
        "Members have a material and a name",
        "The material tells timber from steel and concrete; loads refer to the name.",
        required=True,
    )
    _entity(applies, ("IfcBeam", "IfcColumn", "IfcMember", "IfcPlate"))
    _attribute(requires, "Name")
    SubElement(requires, "material", cardinality="required")

    applies, requires = _specification(
        parent, "Timber states its strength class", "Without it, no connection in the member can pass."
    )
    _entity(applies, psets.MEMBER_CLASSES)
    _pattern(SubElement(SubElement(applies, "material"), "value"), _wood_pattern())
    _properties(requires, MEMBER, required=("StrengthClass",))

    applies, requires = _specification(
        parent,
        "Screws state their product",
        "Give NominalDiameter and NominalLength too. What is left open is taken as the weakest that fits.",
    )
    _entity(applies, ("IfcMechanicalFastener",), "SCREW")
    _properties(requires, SCREW, required=("Assessment",))

    applies, requires = _specification(
        parent, "Loads are plain numbers in kN and kNm", "Loads may also come in a file of their own."
    )
    _entity(applies, LOAD.classes)
    _properties(requires, LOAD)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _wood_pattern() -> str:
    """A word for wood anywhere, or a class on its own: `C30/37` is concrete. XSD patterns heed letter case."""
    words = "|".join(f"[{word[0].upper()}{word[0]}]{word[1:]}|{word.upper()}" for word in _WOOD_WORDS)
    return f"(.*({words}).*|(.*[ ,_])?({_WOOD_CODES})([ ,_].*)?)"


def _specification(parent: Element, name: str, why: str, *, required: bool = False) -> tuple[Element, Element]:
    versions = "IFC2X3 IFC4 IFC4X3_ADD2"
    specification = SubElement(parent, "specification", name=name, ifcVersion=versions, description=why)
    applies = SubElement(specification, "applicability", minOccurs=str(int(required)), maxOccurs="unbounded")
    return applies, SubElement(specification, "requirements")


def _value(parent: Element, tag: str, *choices: object) -> None:
    holder = SubElement(parent, tag)
    if len(choices) == 1:
        SubElement(holder, "simpleValue").text = str(choices[0])
    else:
        base = "xs:integer" if isinstance(choices[0], int) else "xs:string"
        restriction = SubElement(holder, "xs:restriction", base=base)
        for choice in choices:
            SubElement(restriction, "xs:enumeration", value=str(choice))


def _pattern(parent: Element, pattern: str) -> None:
    SubElement(SubElement(parent, "xs:restriction", base="xs:string"), "xs:pattern", value=pattern)


def _entity(parent: Element, classes: Sequence[str], predefined: str | None = None) -> None:
    entity = SubElement(parent, "entity")
    # An IDS does not take subclasses for their parent.
    cases = [
        f"{name}StandardCase"
        for name in classes
        if name in ("IfcBeam", "IfcColumn", "IfcMember", "IfcPlate", "IfcSlab", "IfcWall")
    ]
    _value(entity, "name", *(name.upper() for name in (*classes, *cases)))
    if predefined:
        _value(entity, "predefinedType", predefined)


def _attribute(parent: Element, name: str) -> None:
    _value(SubElement(parent, "attribute", cardinality="required"), "name", name)


def _properties(parent: Element, definition: PropertySet, required: Sequence[str] = ()) -> None:
    for entry in definition.properties:
        cardinality = "required" if entry.name in required else "optional"
        facet = SubElement(
            parent, "property", dataType=entry.measure.upper(), cardinality=cardinality, instructions=entry.description
        )
        _value(facet, "propertySet", definition.name)
        _value(facet, "baseName", entry.name)
        if entry.choices:
            _value(facet, "value", *entry.choices)


def templates() -> str:
    """An IFC4 library with an IfcPropertySetTemplate for each set, as Bonsai reads them."""
    file = ifcopenshell.file(schema="IFC4")
    editor = Editor(file)
    project = editor.rooted("IfcProject", TEMPLATES_NAME, Name="BimScrew property set templates")
    sets = [
        editor.rooted(
            "IfcPropertySetTemplate",
            definition.name,
            Name=definition.name,
            Description=definition.description,
            TemplateType="PSET_TYPEDRIVENOVERRIDE" if definition.on_types else "PSET_OCCURRENCEDRIVEN",
            ApplicableEntity=",".join(
                [*definition.classes, *(f"{name}Type" for name in definition.classes if definition.on_types)]
            ),
            HasPropertyTemplates=[_template(editor, definition, entry) for entry in definition.properties],
        )
        for definition in psets.ALL
    ]
    editor.rooted("IfcRelDeclares", TEMPLATES_NAME, RelatingContext=project, RelatedDefinitions=sets)
    # A header of our own, with no date or version in it, keeps the text the same from run to run.
    header = (
        "FILE_DESCRIPTION(('ViewDefinition [DesignTransferView]'),'2;1');",
        f"FILE_NAME('{TEMPLATES_NAME}','1970-01-01T00:00:00',(''),(''),'IfcOpenShell','bimscrew','');",
        "FILE_SCHEMA(('IFC4'));",
    )
    data = file.to_string().partition("\nDATA;\n")[2]
    return "\n".join(["ISO-10303-21;", "HEADER;", *header, "ENDSEC;", "DATA;", data])


def _template(editor: Editor, definition: PropertySet, entry: Property) -> Entity:
    choices = f" One of: {', '.join(map(str, entry.choices))}." if entry.choices else ""
    return editor.rooted(
        "IfcSimplePropertyTemplate",
        f"{definition.name}/{entry.name}",
        Name=entry.name,
        Description=entry.description + choices,
        TemplateType="P_SINGLEVALUE",
        PrimaryMeasureType=entry.measure,
        AccessState="READONLY" if definition is psets.RESULT else "READWRITE",
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m bimscrew.ifc.manifests", description="Write the IDS and the templates."
    )
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in ((IDS_NAME, ids()), (TEMPLATES_NAME, templates())):
        with replacing(folder / name) as scratch:
            scratch.write_text(text, encoding="utf-8", newline="\n")
        print(folder / name)


if __name__ == "__main__":
    main()
