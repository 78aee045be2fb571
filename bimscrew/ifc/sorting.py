"""Sorting a model's elements into members, screws and the rest, without reading any shape."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from bimscrew.catalogue.grades import grade
from bimscrew.catalogue.library import Catalogue, load_catalogue
from bimscrew.ifc.bars import bar_of, is_bodiless_bar, parts_of
from bimscrew.ifc.descriptions import Description, Descriptions, is_wanted_set
from bimscrew.ifc.entities import MALFORMED, Entity, File, instances, native, text
from bimscrew.ifc.facts import RULE
from bimscrew.ifc.fasteners import UNKNOWN_KIND, Suspicion, fastener_kind, suspicion
from bimscrew.ifc.grading import Makeup, makeup
from bimscrew.ifc.layers import Stratum, strata
from bimscrew.ifc.properties import bare
from bimscrew.ifc.psets import MEMBER
from bimscrew.ifc.recognising import ANY_WOOD, Substance, is_never_a_member, substance
from bimscrew.ifc.relations import Relations
from bimscrew.ifc.units import length_unit
from bimscrew.model import WOOD
from bimscrew.project import MemberRule, Project, ScrewRule


@dataclass(frozen=True, eq=False)
class Sort:
    """What like elements are."""

    role: str
    """`wood`, `part`, `screw`, `fastener`, `ignore` or `malformed`."""
    kind: str
    source: str
    description: Description | None = None
    makeup: Makeup | None = None
    strata: tuple[tuple[Stratum, Makeup], ...] = ()
    screw_rules: tuple[ScrewRule, ...] = ()
    suspicion: Suspicion | None = None
    """Set where the body decides whether it is a screw after all."""


class Element(NamedTuple):
    entity: Entity
    number: int
    guid: str
    sort: Sort

    @property
    def name(self) -> str:
        return self._text(2)

    @property
    def tag(self) -> str:
        return self._text(7)

    def _text(self, position: int) -> str:
        try:
            return text(self.entity.get_argument(position))
        except MALFORMED:
            return ""


_MALFORMED = Sort("malformed", "", "")


class Sorter:
    def __init__(
        self, file: File, project: Project, only: Collection[str] | None = None, catalogue: Catalogue | None = None
    ) -> None:
        """Without a `catalogue`, screws are known by the names in the built-in one."""
        self._catalogue = catalogue or load_catalogue()
        self._file, self._project, self._only = file, project, only
        self.unit = length_unit(file)
        self.relations = Relations(file, few=only is not None, is_wanted_set=is_wanted_set)
        self._descriptions = Descriptions(file, self.unit.mm, self.relations)
        self._sorts: dict[tuple[object, ...], Sort] = {}
        self._families: dict[str, str] = {}
        self._matches: dict[tuple[str, ...], tuple[int, ...]] = {}
        self._rules: tuple[MemberRule | ScrewRule, ...] = (*project.members, *project.screws)
        self._guids_in_rules = {rule.select.guid for rule in self._rules}
        self._names_matter = any(rule.select.name is not None for rule in self._rules)

    def elements(self) -> Iterator[Element]:
        """In the order of the file."""
        describe, sorts, wholes = self._descriptions.of, self._sorts, self.relations.wholes
        for number, entity in sorted(((each.id(), each) for each in self._entities()), key=lambda pair: pair[0]):
            ifc_class = entity.is_a()
            if ifc_class not in self._families:
                self._families[ifc_class] = _family(entity)
            if (family := self._families[ifc_class]) == "feature":
                continue
            guid = ""
            try:
                guid = text(entity.get_argument(0))
                description = describe(entity, number, ifc_class)
                never = family == "never" or (bool(wholes(number)) and self._is_part_of_no_member(number))
                matched = self._matching(entity, guid, description) if self._rules else ()
                if self._project.members and wholes(number) and (bar := bar_of(entity, self.relations)):
                    matched = self._with_rules_of(bar, matched)
                key = (description, never, matched)
                sort = sorts.get(key)
            except MALFORMED:
                sort = _MALFORMED
            if sort is None:
                sort = sorts[key] = self._sort(description, never, matched)
            yield Element(entity, number, guid, sort)

    def rules_used(self) -> set[int]:
        """Indices into the project's member rules and then its screw rules."""
        return {index for matched in self._matches.values() for index in matched}

    def _entities(self) -> Sequence[Entity]:
        if self._only is None:
            return instances(self._file, "IfcElement")
        found = {}
        for guid in self._only:
            try:
                entity = native(self._file.by_guid(guid.partition("#")[0]))
            except RuntimeError:
                continue
            if entity.is_a("IfcElement"):
                found[entity.id()] = entity
                bar = entity if is_bodiless_bar(entity) else bar_of(entity, self.relations)
                if bar is not None:
                    found |= {each.id(): each for each in (bar, *parts_of(bar, self.relations))}
        return list(found.values())

    def _with_rules_of(self, bar: Entity, matched: tuple[int, ...]) -> tuple[int, ...]:
        """A rule for a beam holds for the parts that make up its body."""
        description = self._descriptions.of(bar, bar.id(), bar.is_a())
        handed_down = self._matching(bar, text(bar.get_argument(0)), description)
        return tuple(sorted({*matched, *(index for index in handed_down if index < len(self._project.members))}))

    def _is_part_of_no_member(self, number: int) -> bool:
        wholes = map(self.relations.entity, self.relations.lineage(number)[1:])
        return any((self._families.get(whole.is_a()) or _family(whole)) == "never" for whole in wholes)

    def _matching(self, entity: Entity, guid: str, description: Description) -> tuple[int, ...]:
        name = text(entity.get_argument(2)) if self._names_matter else ""
        type_name = description.type.name or description.object_type
        key = (name, description.material.name, type_name, guid if guid in self._guids_in_rules else "")
        if key not in self._matches:
            materials = {key[1], *(part.name for part in description.material.parts)}
            self._matches[key] = tuple(
                index
                for index, rule in enumerate(self._rules)
                if any(rule.select.matches(name=name, material=each, type=type_name, guid=guid) for each in materials)
            )
        return self._matches[key]

    def _sort(self, description: Description, never: bool, matched: tuple[int, ...]) -> Sort:
        rules = [self._rules[index] for index in matched]
        member_rules = [rule for rule in rules if isinstance(rule, MemberRule)]
        screw_rules = tuple(rule for rule in rules if isinstance(rule, ScrewRule))
        is_ruled = any(rule.kind for rule in member_rules) and "Fastener" not in description.ifc_class
        if not is_ruled and not never and (fastener := fastener_kind(description, screw_rules, self._catalogue)):
            kind, source = fastener
            role = kind if kind in ("screw", "ignore") else "fastener"
            doubt: Suspicion | None = "unnamed" if kind == UNKNOWN_KIND else None
            return Sort(role, kind, source, description, screw_rules=screw_rules, suspicion=doubt)
        sort = self._member_sort(description, member_rules, never)
        if is_ruled or never:
            return sort
        doubt = suspicion(description, screw_rules, self._catalogue, is_wood=sort.role == "wood")
        if doubt is None or (doubt in ("unnamed", "faint") and sort.role == "ignore"):
            return sort
        return replace(sort, screw_rules=screw_rules, suspicion=doubt)

    def _member_sort(self, description: Description, member_rules: Sequence[MemberRule], never: bool) -> Sort:
        description = _with_fitting_inheritance(description)
        found = substance(description, member_rules, never=never)
        if found.kind == "ignore":
            return Sort("ignore", found.kind, found.source, description)
        material = description.material
        whole = makeup(found, description, material.parts, member_rules, self._project)
        layers = self._strata(found, description, member_rules) if material.is_layered else ()
        if layers:
            core = next((each for _, each in layers if each.kind in WOOD), None)
            whole = core or makeup(Substance("other", "material layer"), description, (), (), self._project)
        return Sort(
            "wood" if whole.kind in WOOD else "part", whole.kind, whole.sources["kind"], description, whole, layers
        )

    def _strata(
        self, found: Substance, description: Description, rules: Sequence[MemberRule]
    ) -> tuple[tuple[Stratum, Makeup], ...]:
        is_ruled = any(rule.kind for rule in rules)
        if (is_ruled and found.kind not in WOOD - {"panel"}) or (found.kind == "panel" and _all_panel(description)):
            return ()
        is_graded = description.stated(MEMBER.name, "StrengthClass") is not None and found.kind in ANY_WOOD
        layers = strata(description, found.kind if is_ruled or is_graded else None)
        if is_ruled:
            layers = [
                replace(each, substance=replace(each.substance, kind=found.kind, source=RULE))
                if each.substance.kind in ANY_WOOD
                else each
                for each in layers
            ]
        if all(each.substance.kind == "other" for each in layers) and found.kind not in ANY_WOOD:
            return ()
        return tuple((each, makeup(each.substance, description, each.parts, rules, self._project)) for each in layers)


def _with_fitting_inheritance(description: Description) -> Description:
    """An assembly's strength class is that of its timber, and does not make timber of its plates and sheathing."""
    rest = tuple(row for row in description.inherited if bare(row[1]) != "strengthclass")
    if rest == description.inherited:
        return description
    alone = description._replace(inherited=rest)
    found = substance(alone, ())
    if found.kind in ("panel", "lvl"):
        stated = grade(str(next(row[2] for row in description.inherited if row not in rest)))
        return description if stated and stated.kind == found.kind else alone
    is_open = not found.source and description.ifc_class not in ("IfcDiscreteAccessory", "IfcCovering")
    return description if found.kind in ANY_WOOD or is_open else alone


def _family(entity: Entity) -> str:
    if entity.is_a("IfcFeatureElement"):
        return "feature"
    # The parts of a type are a pattern, and stand nowhere.
    return "never" if is_never_a_member(entity) or entity.is_a("IfcTypeObject") else "any"


def _all_panel(description: Description) -> bool:
    """Plies of one product; two kinds of board are layers."""
    return len({part.name for part in description.material.parts}) == 1
