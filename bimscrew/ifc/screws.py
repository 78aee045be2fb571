"""Screws from fasteners: what product each is, and where it lies."""

from collections.abc import Sequence
from math import hypot
from typing import cast

from bimscrew import triples
from bimscrew.catalogue.library import Catalogue, Unknown
from bimscrew.catalogue.names import parse_size
from bimscrew.catalogue.product import Statement
from bimscrew.ifc import psets
from bimscrew.ifc.bodies import Bodies
from bimscrew.ifc.descriptions import Description
from bimscrew.ifc.entities import Unreadable
from bimscrew.ifc.facts import RULE, Facts, as_boolean, as_length, as_text, misnamed
from bimscrew.ifc.limits import FARTHEST_MM, OUT_OF_RANGE
from bimscrew.ifc.members import Findings
from bimscrew.ifc.properties import Length
from bimscrew.ifc.relations import Relations
from bimscrew.ifc.rods import Rod, rods_of
from bimscrew.ifc.sorting import Element, Sort
from bimscrew.ifc.transforms import apply
from bimscrew.ifc.words import meaning
from bimscrew.model import Screw, ScrewType, Skipped
from bimscrew.project import Project
from bimscrew.triples import Vector

_SAME_LENGTH_MM = 1.0
_HIGHEST_HEAD = 1.25
"""In diameters."""
_PLAUSIBLE = {"d": (1.0, 50.0), "length": (5.0, 3000.0)}
_BODY_SHARES = (0.55, 1.2)
"""Of the nominal diameter: a body may be drawn as thin as the core."""
_REACH_MM = 600.0
"""How far from its placement a screw of unknown length is taken to reach."""


class ScrewReader:
    def __init__(
        self, bodies: Bodies, relations: Relations, model: int, findings: Findings,
        project: Project, catalogue: Catalogue, needs: tuple[str, ...],
    ) -> None:  # fmt: skip
        self._bodies, self._relations, self._model, self._findings = bodies, relations, model, findings
        self._project, self._catalogue, self._needs = project, catalogue, needs
        self._types: dict[tuple[object, ...], ScrewType] = {}
        self.unplaced: list[Element] = []
        """The skipped screws whose place nothing tells."""

    def screws(self, elements: Sequence[Element]) -> list[Screw]:
        """Elements are measured together, so give many at once."""
        readable, bodies = [], []
        for element in elements:
            try:
                bodies.append(self._bodies.pieces(element.entity))
                readable.append(element)
            except Unreadable as error:
                if not self._has_screws_for_parts(element):
                    self._skip(element, str(error))
        screws = []
        fits: dict[tuple[Sort, Rod], tuple[ScrewType, Vector, Vector] | str] = {}
        for element, rods in zip(readable, rods_of(bodies), strict=True):
            storey = self._relations.storey(element.number)
            for rod, transform in rods:
                fit = fits.get((element.sort, rod)) or fits.setdefault(
                    (element.sort, rod), self._fit(element.sort, rod)
                )
                if isinstance(fit, str):
                    self._skip(element, fit)
                    continue
                head, tip = apply(transform, fit[1]), apply(transform, fit[2])
                if hypot(*head) < FARTHEST_MM:
                    screws.append(Screw(element.guid, fit[0], head, tip, rod.oriented, storey, self._model))
                else:
                    self._skip(element, OUT_OF_RANGE)
        return screws

    def _fit(self, sort: Sort, rod: Rod) -> tuple[ScrewType, Vector, Vector] | str:
        """The screw's type and the ends of its nominal length, or why the rod is no screw."""
        length = rod.length
        if not 1 < length < FARTHEST_MM:
            return "its body has no length"
        if not 0 < rod.d < length / 1.5:
            return "its body does not have a screw's shape"
        key = (sort, round(length, 1), round(rod.d, 1), rod.oriented, rod.is_round)
        made = self._types.get(key) or self._types.setdefault(key, self._type(sort, rod))
        run = triples.scale(triples.minus(rod.tip, rod.head), made.length / length)
        if _is_head_height(length - made.length, made.d, rod):
            return made, triples.minus(rod.tip, run), rod.tip
        return made, rod.head, triples.add(rod.head, run)

    def _has_screws_for_parts(self, element: Element) -> bool:
        has_shape = element.entity.get_argument(6) is not None
        return not has_shape and any(
            part.is_a() == element.entity.is_a() or "Fastener" in part.is_a()
            for part in self._relations.descendants(element.number)
        )

    def _skip(self, element: Element, reason: str) -> None:
        description = cast(Description, element.sort.description)
        box = self._bodies.bounds(element.entity) or self._bodies.surroundings(element.entity)
        bounds = None
        if box is None:
            self.unplaced.append(element)
        else:
            size = parse_size("\n".join(value for value, _ in description.names))
            reach = min(abs(description.length or description.type.length or (size[1] if size else _REACH_MM)), 3000.0)
            bounds = (triples.add(box[0], (reach,) * 3, -1.0), triples.add(box[1], (reach,) * 3))
        self._findings.skipped.append(Skipped(element.guid or None, reason, element.name, "screw", bounds))

    def _type(self, sort: Sort, rod: Rod) -> ScrewType:
        description = cast(Description, sort.description)
        facts = Facts(description, sort.screw_rules, psets.SCREW.name)
        facts.needs += misnamed(description, psets.SCREW)
        ruled = facts.stated("product", None, as_text)
        names = [value for value, _ in description.names]
        text = ruled or "\n".join(dict.fromkeys([*names, *filter(None, [description.material.name])]))
        d, length, notes = _size(facts, description, ruled, rod)

        # A rule that names the product replaces what the model says of it.
        said = Facts(description, sort.screw_rules, "") if ruled else facts
        statement = Statement(
            text,
            said.stated("assessment", "Assessment", as_text),
            d,
            length,
            said.stated("head", "Head", as_text),
            said.stated("head_diameter", "HeadDiameter", as_length),
            said.stated("thread", "Thread", as_text),
            said.stated("thread_length", "ThreadLength", as_length),
            said.stated("steel", "Steel", as_text),
            said.stated("point", "Point", as_text),
        )
        product = self._catalogue.identify(statement)
        if isinstance(product, Unknown):
            facts.needs.append(product.reason)
        body = rod.length
        if abs(body - length) > _SAME_LENGTH_MM and not _is_head_height(body - length, d, rod):
            facts.needs.append(
                f"It is {length:g} mm long ({facts.sources['length']}) but its body is {body:.0f} mm; correct one."
            )
        predrilled = self._predrilled(facts, names)
        sources = {"product": facts.sources.get("product") or facts.sources.get("assessment") or "name"}
        sources |= {fact: facts.sources[fact] for fact in ("d", "length", "predrilled")}
        known = None if isinstance(product, Unknown) else product
        name = ruled or next(
            (each for each in names if parse_size(each)), names[0] if names else f"Screw {d:g} x {length:g}"
        )
        needs, use = (*facts.needs, *self._needs), facts.stated("use", None, as_text)
        key = (name, d, length, known, predrilled, tuple(sources.items()), needs, notes, use)
        return self._types.setdefault(key, ScrewType(name, d, length, known, predrilled, sources, needs, notes, use))

    def _predrilled(self, facts: Facts, names: Sequence[str]) -> bool:
        stated = facts.stated("predrilled", "Predrilled", as_boolean)
        if stated is not None:
            return stated
        for name in names:
            if "predrilled" in (words := meaning(name).words):
                facts.sources["predrilled"] = "name"
                return "negation" not in words
        facts.sources["predrilled"] = "project default"
        return self._project.predrilled


def _is_head_height(excess: float, d: float, rod: Rod) -> bool:
    return rod.oriented and 0 < excess <= _HIGHEST_HEAD * d


def _size(facts: Facts, description: Description, ruled: str | None, rod: Rod) -> tuple[float, float, tuple[str, ...]]:
    """Diameter and length, and a note where the name or the body gives others."""
    by_rule = parse_size(ruled) if ruled else None
    written = by_rule or parse_size("\n".join([*(value for value, _ in description.names), description.material.name]))
    rows = (
        ("d", "diameter", "NominalDiameter", description.diameter, description.type.diameter, round(rod.d * 2) / 2),
        ("length", "length", "NominalLength", description.length, description.type.length, float(round(rod.length))),
    )
    sizes = []
    for index, (fact, field, attribute, own, of_type, of_body) in enumerate(rows):
        in_text = written[index] if written else None
        common = description.stated("Pset_MechanicalFastenerCommon", attribute)
        candidates = [
            (facts.stated(fact, None, as_length, field), RULE),
            (in_text if by_rule else None, RULE),
            (own, attribute),
            (of_type, f"{attribute} of the type"),
            (common[0].mm or None, common[1]) if common and isinstance(common[0], Length) else (None, ""),
            (in_text, "name"),
        ]
        value, facts.sources[fact] = max(of_body, 0.5), "body"
        for given, source in candidates:
            if given is not None and _PLAUSIBLE[fact][0] <= given <= _PLAUSIBLE[fact][1]:
                value, facts.sources[fact] = round(given, 2), source
                break
            if given is not None:
                facts.needs.append(f"Correct its {field} ({source}): {given:g} mm is no screw's.")
        sizes.append(value)
    d, length = sizes
    if facts.sources["d"] == "body" and not rod.is_round:
        facts.needs.append("Its body is not round; give its NominalDiameter, or a size such as 8x200 in its name.")
    notes: tuple[str, ...] = ()
    if written and (abs(written[0] - d) > 0.05 or abs(written[1] - length) > 0.5):
        notes = (f"The screw is taken as {d:g} x {length:g}, though named {written[0]:g} x {written[1]:g}.",)
    if rod.is_round and not _BODY_SHARES[0] * d <= rod.d <= _BODY_SHARES[1] * d:
        notes += (f"The screw is taken as {d:g} mm thick ({facts.sources['d']}), though its body is {rod.d:.1f} mm.",)
    return d, length, notes
