"""A member's facts apart from its shape: kind, strength class, species, service class and grain."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import cast

from bimscrew.catalogue.grade import Grade
from bimscrew.catalogue.grades import grade
from bimscrew.ifc import psets
from bimscrew.ifc.descriptions import Description
from bimscrew.ifc.facts import RULE, Facts, as_direction, as_positive, as_service_class, as_text, misnamed
from bimscrew.ifc.materials import Part
from bimscrew.ifc.recognising import ANY_WOOD, Substance
from bimscrew.ifc.words import Meaning, meaning
from bimscrew.model import MemberKind
from bimscrew.project import MemberRule, Project
from bimscrew.triples import Vector

STAND_IN = "stand-in"
_DEFAULT = "project default"
_WHERE = "in BimScrew_Member.StrengthClass, the material's name or a project rule"
_PANEL_STAND_INS = {"osb": "OSB/3", "particleboard": "P5", "hardboard": "hardboard", "fibreboard": "MDF"}
_CLASS_KINDS = {
    "solid": ("solid",),
    "glulam": ("solid", "glulam"),
    "clt": ("solid", "glulam"),
    "lvl": ("lvl",),
    "panel": ("panel",),
}


@dataclass(frozen=True, eq=False)
class Makeup:
    kind: MemberKind
    grade: Grade | None
    species: str
    service_class: int
    grain: Vector | int | None
    """Along the project's axes, or the number of one of the element's own."""
    compressive_stress: float | None
    elastic_modulus: float | None
    sources: Mapping[str, str]
    needs: tuple[str, ...]
    warnings: tuple[str, ...]
    is_of_stated_make: bool
    """False where nothing says that it is sawn timber rather than CLT or a panel."""


def makeup(
    found: Substance, description: Description, parts: Sequence[Part], rules: Sequence[MemberRule], project: Project
) -> Makeup:
    """`parts` are the materials that `found` was recognised from."""
    facts = Facts(description, rules, psets.MEMBER.name)
    facts.sources["kind"] = found.source or "not recognised"
    facts.needs += [*found.needs, *misnamed(description, psets.MEMBER)]
    service_class = facts.stated("service_class", "ServiceClass", as_service_class) or project.service_class
    facts.sources.setdefault("service_class", _DEFAULT)
    kind, chosen, species, grain, stress, modulus = found.kind, None, "spruce", None, None, None
    warnings: list[str] = []
    if kind in ANY_WOOD:
        named_species, hardwood = _species(facts, found, parts, project)
        kind, chosen = _grade(facts, found, parts, project, hardwood, warnings)
        species = named_species or (
            "spruce" if not chosen.hardwood else "beech" if "beech" in chosen.name else "hardwood"
        )
        if chosen.hardwood and not hardwood and facts.sources["species"] == _DEFAULT:
            species = "hardwood"
        grain = facts.stated("grain", "GrainDirection", as_direction)
        facts.sources.setdefault("grain", "shape")
    elif kind == "insulation":
        stress = facts.stated("compressive_stress", "CompressiveStress", as_positive)
        modulus = facts.stated("elastic_modulus", "ElasticModulus", as_positive)
    return Makeup(
        cast(MemberKind, kind), chosen, species, service_class, grain, stress, modulus,
        facts.sources, tuple(facts.needs), tuple(warnings), found.kind != "wood" or kind != "solid",
    )  # fmt: skip


def _species(facts: Facts, found: Substance, parts: Sequence[Part], project: Project) -> tuple[str | None, bool]:
    """The species, if anything names one, and whether it is a hardwood."""
    stated = facts.stated("species", "Species", as_text)
    if stated is None and (stated := next((part.species for part in parts if part.species), None)):
        facts.sources["species"] = "material property"
    if stated is None:
        named = [(said, source) for said, source in found.texts if said.species]
        # `Hardwood` as a category yields to `oak` as a name.
        named.sort(key=lambda each: each[0].species == "hardwood" and all(other.hardwood for other, _ in named))
        if named:
            said, facts.sources["species"] = named[0]
            return said.species, said.hardwood
        facts.sources["species"] = _DEFAULT if project.species else "assumed"
        stated = project.species
    if stated is None:
        return None, False
    said = meaning(stated)
    return said.species or stated.casefold(), said.hardwood


def _grade(
    facts: Facts, found: Substance, parts: Sequence[Part], project: Project, hardwood: bool, warnings: list[str]
) -> tuple[str, Grade]:
    kind = found.kind
    claims = _claims(facts, found, parts, hardwood)
    if claims:
        name, source = claims[0]
        if facts.sources.get("strength_class") and meaning(name).kind == "clt" and found.source != RULE:
            kind = "clt"
        # Of several classes in one place, such as the boards of CLT, the lightest.
        grades = [_named(each) for each, place in claims if place == source]
        if None not in grades:
            chosen = min(cast(list[Grade], grades), key=lambda each: each.rho_k)
            facts.sources["strength_class"] = source
            rivals = {f"{each} ({place})": None for each, place in claims if _named(each) is not chosen}
            if rivals and source != RULE:
                warnings.append(f"is taken as {chosen.name} ({source}), but is also called {', '.join(rivals)}")
            return _fitting_kind(facts, kind, chosen, source), chosen
        name = next(each for each, place in claims if place == source and _named(each) is None)
        lack = f"Its class '{name[:40]}' ({source}) is not one that is held; give another {_WHERE}"
    else:
        default = None if project.strength_class is None else grade(project.strength_class)
        is_unread = any("StrengthClass" in need for need in facts.needs)
        fits = default is not None and default.kind in _CLASS_KINDS.get(kind, ("solid", "glulam"))
        fits = fits and not any("modified" in said.words for said, _ in found.texts)
        if default is not None and fits and default.hardwood == hardwood and not is_unread:
            facts.sources["strength_class"] = _DEFAULT
            return (default.kind if kind == "wood" else kind), default
        what = {"lvl": "this LVL", "panel": "this panel"}.get(kind, "this hardwood" if hardwood else "this timber")
        lack = f"Give the strength class of {what} {_WHERE}"
        if default is None and what == "this timber":
            lack += ", or as strength_class in the project file"
    chosen = _stand_in(kind, [said for said, _ in found.texts], hardwood)
    facts.sources["strength_class"] = STAND_IN
    facts.needs.append(f"{lack}; it is worked out as {chosen.name}.")
    return ("solid" if kind == "wood" else kind), chosen


def _claims(facts: Facts, found: Substance, parts: Sequence[Part], hardwood: bool) -> list[tuple[str, str]]:
    """Every class that is given, with its source, in the order in which they count."""
    claims = []
    if stated := facts.stated("strength_class", "StrengthClass", as_text):
        claims.append((stated, facts.sources["strength_class"]))
    claims += [(part.strength_class, "material property") for part in parts if part.strength_class]
    for part in parts:
        exact = grade(part.name)
        # The bare word for a panel does not say that it may bear loads.
        if exact and (exact.kind != "panel" or not meaning(exact.name).panel or " " in exact.name or "/" in exact.name):
            claims.append((exact.name, "material"))
    is_exact = any(place == "material" for _, place in claims)
    for said, source in found.texts:
        if is_exact and source == "material":
            continue
        in_material = source.startswith("material")
        for name in said.classes:
            is_doubtful = (name[0] == "D" and not hardwood and not (in_material and said.kind)) or (
                name[0] == "T" and not (in_material and said.kind)
            )
            if not is_doubtful:
                claims.append((name, source))
    return claims


def _named(name: str) -> Grade | None:
    """`C24`, or a text such as `KVH C24` that holds one class."""
    classes = meaning(name).classes
    return grade(name) or (grade(classes[0]) if len(classes) == 1 else None)


def _fitting_kind(facts: Facts, kind: str, chosen: Grade, source: str) -> str:
    if kind == "wood":
        return chosen.kind
    if chosen.kind in _CLASS_KINDS[kind]:
        return kind
    is_stated = source == RULE or source.startswith(psets.MEMBER.name)
    if (
        facts.sources["kind"] != RULE
        and (kind, chosen.kind) == ("solid", "glulam")
        and (is_stated or source.startswith("material"))
    ):
        facts.sources["kind"] = source
        return "glulam"
    facts.needs.append(
        f"It is {kind} ({facts.sources['kind']}), which {chosen.name} ({source}) is no class of; correct one."
    )
    return chosen.kind if kind in ("lvl", "panel") or chosen.kind in ("lvl", "panel") else kind


def _stand_in(kind: str, texts: Sequence[Meaning], hardwood: bool) -> Grade:
    name = "C24"
    if kind == "lvl":
        name = "beech LVL" if hardwood else "LVL 36 C"
    elif kind == "panel":
        name = _PANEL_STAND_INS.get(next((said.panel for said in texts if said.panel), ""), "plywood")
    return cast(Grade, grade(name))
