"""What an element is made of, by its rules, properties, material and names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

from bimscrew.catalogue.grades import grade
from bimscrew.ifc import psets
from bimscrew.ifc.descriptions import Description
from bimscrew.ifc.entities import Entity
from bimscrew.ifc.facts import RULE
from bimscrew.ifc.materials import Part
from bimscrew.ifc.words import Meaning, meaning
from bimscrew.model import WOOD
from bimscrew.project import MemberRule

ANY_WOOD = WOOD | {"wood"}
BY_ROLE = "the name of its role"
SHEETS = ("IfcWall", "IfcSlab", "IfcRoof", "IfcCovering")
"""Starts of the names of the classes that stand for a whole build-up."""
_NEVER_MEMBERS = (
    "IfcDoor", "IfcWindow", "IfcFurnishingElement", "IfcDistributionElement", "IfcReinforcingElement",
    "IfcTransportElement", "IfcGeographicElement", "IfcVirtualElement",
)  # fmt: skip
_NOT_MEMBERS_BY_WORDS = ("IfcStair", "IfcRailing", "IfcRamp", "IfcShadingDevice", "IfcChimney")
_CARPENTRY = ("IfcBeam", "IfcColumn", "IfcMember", "IfcBuildingElementProxy", "IfcBuildingElementPart")
_OFTEN_CONCRETE = ("IfcWall", "IfcSlab", "IfcFooting", "IfcPile", "IfcRoof")
_CONCRETE_TOO = ("C20", "C30", "C35", "C40", "C45", "C50")
_MARK = re.compile(r"([^\W\d]+ )?[CDT] ?\d\d")


@dataclass(frozen=True)
class Substance:
    """What something is made of."""

    kind: str
    """A member kind; `wood` for wood of no stated make; `ignore`."""
    source: str = ""
    texts: tuple[tuple[Meaning, str], ...] = ()
    """What the material and the names say of it, with their sources, in the order in which they count."""
    needs: tuple[str, ...] = ()


def is_never_a_member(element: Entity) -> bool:
    return any(element.is_a(name) for name in _NEVER_MEMBERS)


def substance(description: Description, rules: Sequence[MemberRule], *, never: bool = False) -> Substance:
    """`never` marks a door, a window or the like, which only a rule that gives its kind makes a member."""
    found = _by_words(description)
    if kind := next((rule.kind for rule in rules if rule.kind), None):
        return Substance(kind, RULE, found.texts)
    if never:
        return Substance("ignore", "IFC class")
    if found.kind in ANY_WOOD:
        if _has_stated_class(description, rules):
            return Substance(found.kind, RULE if found.source == BY_ROLE else found.source, found.texts, found.needs)
        if description.ifc_class.startswith(_NOT_MEMBERS_BY_WORDS):
            return Substance("other", "IFC class")
        return Substance("ignore", "name") if _is_joinery(description) else found
    if description.stated(psets.MEMBER.name, "StrengthClass") or (
        not found.source and any(rule.strength_class for rule in rules)
    ):
        stated = description.stated(psets.MEMBER.name, "StrengthClass")
        if stated is None or meaning(str(stated[0])).kind in (None, *ANY_WOOD):
            if not found.source or found.source not in ("material", "material category"):
                return Substance("wood", stated[1] if stated else RULE, found.texts)
            doubt = f"Its material is {found.kind}, yet it has a timber class; correct one, or give its kind in a rule."
            return Substance("wood", stated[1] if stated else RULE, found.texts, (doubt,))
        return Substance(cast(str, meaning(str(stated[0])).kind), stated[1])
    if found.kind == "other":
        if stress := description.stated(psets.MEMBER.name, "CompressiveStress"):
            return Substance("insulation", stress[1])
        if any(rule.compressive_stress for rule in rules):
            return Substance("insulation", RULE)
    return found


def _has_stated_class(description: Description, rules: Sequence[MemberRule]) -> bool:
    """For this element in particular: a rule that grades all wood does not make a stair a member."""
    return description.stated(psets.MEMBER.name, "StrengthClass") is not None or any(
        rule.strength_class and (rule.select.guid or (rule.select.name or "*") != "*") for rule in rules
    )


def _is_joinery(description: Description) -> bool:
    if description.ifc_class not in ("IfcBuildingElementProxy", "IfcPlate", "IfcDiscreteAccessory"):
        return False
    words = meaning(description.name).words | meaning(description.type.name).words
    is_whole_name = description.ifc_class != "IfcPlate" or len(description.name.split()) == 1
    return "joinery" in words and is_whole_name and not words & {"carpentry", "bearers"}


def of_material(part: Part, ifc_class: str) -> Substance:
    """One material or layer alone. Its source is empty where nothing is recognised."""
    sourced = ((part.name, "material"), (part.category, "material category"), (part.notes, "material description"))
    texts = tuple((meaning(value), source) for value, source in sourced if value)
    if stated := grade(part.strength_class) or grade(part.name):
        # Only a name that is nothing but a class is trusted to be D30 or T14 or P5.
        is_bare = not part.strength_class
        may_be_concrete = is_bare and stated.name in _CONCRETE_TOO and ifc_class.startswith(_OFTEN_CONCRETE)
        if not may_be_concrete and all(said.kind in (None, *ANY_WOOD) for said, _ in texts):
            kind = next((said.kind for said, _ in texts if said.kind not in (None, "wood")), None)
            return Substance(kind or "wood", "material", texts)
    kinds = [(said.kind, source) for said, source in texts if said.kind]
    if kinds:
        kind, source = kinds[0]
        if kind in ANY_WOOD and any(other == "insulation" for other, _ in kinds):
            kind = "insulation"
        if kind == "wood":
            kind, source = next((each for each in kinds if each[0] in WOOD), (kind, source))
        return Substance(kind, source, texts)
    if texts and any(_is_surely_timber(name, ifc_class, "material") for name in texts[0][0].classes):
        return Substance("wood", "material", texts)
    return Substance("other", "", texts)


def _is_surely_timber(name: str, ifc_class: str, source: str) -> bool:
    if name.startswith("GL"):
        return True
    doubtful = source != "material" or ifc_class.startswith(_OFTEN_CONCRETE)
    return name.startswith("C") and not (doubtful and name in _CONCRETE_TOO)


def _by_words(description: Description) -> Substance:
    ifc_class = description.ifc_class
    names = [
        *description.names,
        *([(description.material.set_name, "material")] if description.material.set_name else []),
    ]
    named = tuple((_without_marks(value, ifc_class), source) for value, source in names)
    parts = [of_material(part, ifc_class) for part in description.material.parts]
    known = [part for part in parts if part.source]
    woods = [part for part in known if part.kind in ANY_WOOD]
    texts = (*(text for part in (woods or parts) for text in part.texts), *named)
    if woods:
        return _of_wood(description, woods, known, named, texts)
    if known:
        kinds = {part.kind for part in known}
        return Substance(kinds.pop() if len(kinds) == 1 else "other", known[0].source, texts)
    if description.predefined == "INSULATION":
        return Substance("insulation", "PredefinedType", texts)
    # A description is prose, in which a wall may well `carry the timber roof`.
    telling = [
        (said, source) for said, source in named if "description" not in source or ifc_class.startswith(_CARPENTRY)
    ]
    kinds_named = [(said.kind, source) for said, source in telling if said.kind]
    if kinds_named:
        kind, source = next(
            (each for each in kinds_named if each[0] not in ANY_WOOD and "description" not in each[1]), kinds_named[0]
        )
        if kind == "wood":
            kind, source = next((each for each in kinds_named if each[0] in WOOD), (kind, source))
        is_build_up = ifc_class.startswith(SHEETS) and kind in ("wood", "solid") and _is_framed(named)
        is_hardware = ifc_class == "IfcDiscreteAccessory" and any("hardware" in said.words for said, _ in named)
        return Substance("other" if is_build_up or (is_hardware and kind in ANY_WOOD) else kind, source, texts)
    for said, source in telling:
        if ifc_class.startswith((*_CARPENTRY, "IfcPlate")) and any(
            _is_surely_timber(name, ifc_class, source) for name in said.classes
        ):
            return Substance("wood", source, texts)
    roles = [said.words for said, source in named if "description" not in source]
    if ifc_class.startswith(_CARPENTRY) and any("carpentry" in words for words in roles):
        is_fitting = ifc_class == "IfcBuildingElementProxy" and any("hardware" in words for words in roles)
        return Substance("other", "", texts) if is_fitting else Substance("wood", BY_ROLE, texts)
    return Substance("other", "", texts)


def _of_wood(
    description: Description,
    woods: list[Substance],
    known: list[Substance],
    named: tuple[tuple[Meaning, str], ...],
    texts: tuple[tuple[Meaning, str], ...],
) -> Substance:
    kind, source = next(((wood.kind, wood.source) for wood in woods if wood.kind != "wood"), ("wood", woods[0].source))
    is_open = kind == "wood" and not any(said.classes for wood in woods for said, _ in wood.texts)
    is_sheet = not description.ifc_class.startswith(("IfcBeam", "IfcColumn", "IfcMember"))
    for said, place in named:
        if said.kind in WOOD and "description" not in place and "carpentry" not in said.words:
            # CLT is sold as boards of a class, and exporters give it the material of glulam.
            if is_open or (said.kind == "clt" and is_sheet and kind in ("wood", "solid", "glulam")):
                kind, source = said.kind, place
            break
    if description.ifc_class.startswith(SHEETS) and kind in ("wood", "solid") and _is_framed(texts):
        return Substance("other", source, texts)
    makes = {part.kind for part in known} - {"wood"}
    if len(makes) > 1 or makes - WOOD:
        if description.ifc_class.startswith(SHEETS) and kind not in ("clt", "glulam"):
            return Substance("other", source, texts)
        doubt = "It is of several materials and the model does not say where each is; give its kind in a project rule."
        return Substance(kind, source, texts, (doubt,))
    if woods[0].texts[0][0].kind is None and (other := next((s for s, _ in named if s.kind == "other"), None)):
        classes = woods[0].texts[0][0].classes
        if classes and classes[0] in _CONCRETE_TOO and not other.mentions_wood:
            return Substance("other", "name", texts)
    return Substance(kind, source, texts)


def _is_framed(texts: Sequence[tuple[Meaning, str]]) -> bool:
    return any(said.words & {"framing", "carpentry"} for said, source in texts if "description" not in source)


def _without_marks(name: str, ifc_class: str) -> Meaning:
    """`C24` or `Column C24` on a column is its mark."""
    if ifc_class.startswith("IfcColumn") and _MARK.fullmatch(name) and meaning(name).kind is None:
        return meaning(name.rstrip("0123456789"))
    return meaning(name)
