"""Telling screws from other fasteners, and fasteners from other elements."""

import re
from collections.abc import Sequence
from typing import Literal

from bimscrew.catalogue.library import Catalogue
from bimscrew.catalogue.names import parse_size
from bimscrew.ifc import psets
from bimscrew.ifc.descriptions import Description
from bimscrew.ifc.facts import RULE
from bimscrew.ifc.recognising import ANY_WOOD
from bimscrew.ifc.words import meaning
from bimscrew.project import ScrewRule

Suspicion = Literal["sized", "named", "unnamed", "faint"]
"""Why something may be a screw: a screw's name with a size, such a name alone, or only its IFC class.

`faint` is for a class that also holds ties and glazing bars.
"""
UNKNOWN_KIND = "fastener of unknown kind"
_FASTENERS = ("IfcMechanicalFastener", "IfcFastener")
_MAYBE_FASTENERS = ("IfcDiscreteAccessory", "IfcBuildingElementProxy", "IfcBuildingElementPart")
_PREDEFINED = {
    "SCREW": "screw", "BOLT": "bolt", "ANCHORBOLT": "bolt", "DOWEL": "dowel", "NAIL": "nail", "NAILPLATE": "nail plate",
    "RIVET": "rivet", "STAPLE": "staple", "SHEARCONNECTOR": "stud", "STUDSHEARCONNECTOR": "stud", "WELD": "weld",
    "GLUE": "glue", "MORTAR": "mortar", "COUPLER": "coupler", "CHAIN": "chain", "ROPE": "rope",
    "RAILJOINT": "rail fastening", "RAILFASTENING": "rail fastening",
}  # fmt: skip
_MACHINE_THREAD = re.compile(r"(?<![A-Za-z0-9])(M ?\d\d?(?![\d.,])|A(307|325|490))")


def fastener_kind(description: Description, rules: Sequence[ScrewRule], catalogue: Catalogue) -> tuple[str, str] | None:
    """`screw`, `bolt`, `weld`, `ignore` and so on, with its source; None for what is no fastener."""
    is_fastener = description.ifc_class in _FASTENERS or "Fastener" in description.type.ifc_class
    if not is_fastener and description.ifc_class not in _MAYBE_FASTENERS:
        return ("screw", psets.SCREW.name) if _has_screw_set(description) else None
    by_rule = next((rule for rule in rules if rule.ignore or rule.product), None)
    if by_rule is not None and not by_rule.ignore:
        return "screw", RULE
    if by_rule is None and any(rule.assessment and _is_particular(rule) for rule in rules):
        return "screw", RULE
    found = _fastener_by_model(description, is_fastener, catalogue)
    return ("ignore", RULE) if found and by_rule else found


def suspicion(
    description: Description, rules: Sequence[ScrewRule], catalogue: Catalogue, *, is_wood: bool
) -> Suspicion | None:
    """For what `fastener_kind` does not settle: whether a body like a screw's would make it one."""
    if any(rule.ignore for rule in rules):
        return None
    names = [value for value, source in description.names if "description" not in source]
    is_sized = any(map(parse_size, names))
    if any(_named_fastener(name, catalogue) == "screw" for name in names) or any(
        (rule.product or rule.assessment) and _is_particular(rule) for rule in rules
    ):
        return "sized" if is_sized and not _is_wood(description) else "named"
    if description.ifc_class in ("IfcMember", "IfcBuildingElementPart"):
        return "unnamed" if is_sized and not _is_wood(description) else None if is_wood else "faint"
    return "unnamed" if description.ifc_class in _FASTENERS + _MAYBE_FASTENERS else None


def _is_particular(rule: ScrewRule) -> bool:
    """A rule that gives all screws an assessment does not make screws of bolts and brackets."""
    return any((pattern or "*") != "*" for pattern in (rule.select.guid, rule.select.name, rule.select.type))


def _fastener_by_model(description: Description, is_fastener: bool, catalogue: Catalogue) -> tuple[str, str] | None:
    if _has_screw_set(description):
        return "screw", psets.SCREW.name
    names = description.names
    if not is_fastener:
        for value, source in names[:3]:
            said = meaning(value)
            kind = _named_fastener(value, catalogue)
            is_sized_screw = kind == "screw" and parse_size(value) is not None
            is_other_part = "hardware" in said.words or (said.words & {"carpentry", "bearers"} and not is_sized_screw)
            if is_other_part and not (is_sized_screw and _first_word(value) == "screw"):
                return None
            if kind in ("screw", "bolt", "nail", "weld", "dowel") and source != "description":
                return None if _is_wood(description) else (kind, source)
        return None
    named = next(((kind, source) for value, source in names if (kind := _named_fastener(value, catalogue))), None)
    if description.predefined in _PREDEFINED:
        # Some exporters call every fastener a bolt: a screw by name is then not dropped.
        is_screw = named is not None and named[0] == "screw" and description.predefined == "BOLT"
        if not (is_screw and not any(_MACHINE_THREAD.search(value) for value, _ in names)):
            return _PREDEFINED[description.predefined], "PredefinedType"
    if named is not None:
        return named
    if by_material := _named_fastener(description.material.name, catalogue):
        return by_material, "material"
    if any(_MACHINE_THREAD.search(value) for value, _ in names):
        return "bolt", "name"

    if description.ifc_class == "IfcFastener" and not parse_size("\n".join(value for value, _ in names)):
        return UNKNOWN_KIND, "IFC class"
    return "screw", "IFC class"


def _first_word(name: str) -> str | None:
    return meaning(name.split()[0]).fastener


def _named_fastener(name: str, catalogue: Catalogue) -> str | None:
    kind = meaning(name).fastener or ("screw" if name and catalogue.is_named_in(name) else None)
    if kind == "screw" and (thread := _MACHINE_THREAD.search(name)):
        # In `Bolt M8 (replaces SPAX)` the thread belongs to the bolt; in `SPAX (replaces bolt M8)` it does not count.
        before = meaning(name[: thread.start()]).fastener
        is_remark = before == "screw" and any(meaning(word).fastener == "bolt" for word in name.split())
        leading = before or next(filter(None, (meaning(word).fastener for word in name.split())), None)
        if leading == "bolt" or ("schraube" in name.casefold() and not is_remark):
            return "bolt"
    return kind


def _has_screw_set(description: Description) -> bool:
    return bool(description.rows(psets.SCREW.name))


def _is_wood(description: Description) -> bool:
    said = meaning(description.material.name)
    return said.kind in ANY_WOOD and said.fastener is None and "dowel" not in description.name.casefold()
