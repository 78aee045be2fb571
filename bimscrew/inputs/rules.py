"""The `[[members]]` and `[[screws]]` rules of a project file."""

from typing import get_args

from bimscrew.catalogue import names
from bimscrew.catalogue.library import Catalogue, Unknown
from bimscrew.catalogue.product import Statement
from bimscrew.inputs import settings
from bimscrew.inputs.section import Section
from bimscrew.inputs.words import advice
from bimscrew.model import MemberKind
from bimscrew.project import MemberRule, ScrewRule, Selector

_SELECTORS = ("name", "material", "type", "guid")
MEMBER_KEYS = (
    *_SELECTORS,
    *("kind", "strength_class", "species", "service_class", "grain", "compressive_stress", "elastic_modulus"),
)
PRODUCT_KEYS = (
    *("product", "assessment", "diameter", "length", "head", "head_diameter"),
    *("thread", "thread_length", "steel", "point", "predrilled"),
)
SCREW_KEYS = (*_SELECTORS, *PRODUCT_KEYS, "use", "ignore")
USES = (
    "joint",
    "compression_reinforcement",
    "notch_reinforcement",
    "hole_reinforcement",
    "tension_reinforcement",
    "shear_reinforcement",
    "insulation",
)
DIAMETERS = (2.0, 36.0)
COMPRESSIVE_STRESSES = (0.001, 5.0)
ELASTIC_MODULI = (0.01, 500.0)
_LENGTHS = (5.0, 4000.0)
_GRADES_OF_KIND = {
    "solid": {"solid"},
    "glulam": {"glulam", "solid"},
    "lvl": {"lvl"},
    "clt": {"solid", "glulam"},
    "panel": {"panel"},
}


def member_rule(rule: Section) -> MemberRule:
    kind = rule.choice("kind", (*get_args(MemberKind), "ignore"))
    grade = settings.strength_class(rule)
    if kind and grade and grade.kind not in _GRADES_OF_KIND.get(kind, ()):
        rule.refuse("strength_class", f"this class is not for a member of kind {kind!r}")
    return MemberRule(
        select=_selector(rule),
        kind=kind,
        strength_class=None if grade is None else grade.name,
        species=rule.choice("species", settings.SPECIES),
        service_class=rule.whole_number("service_class", settings.SERVICE_CLASSES),
        grain=rule.direction("grain"),
        compressive_stress=rule.number("compressive_stress", COMPRESSIVE_STRESSES),
        elastic_modulus=rule.number("elastic_modulus", ELASTIC_MODULI),
    )


def screw_rule(rule: Section, catalogue: Catalogue) -> ScrewRule:
    said = statement(rule, catalogue)
    # Without a size the rule is only part of the story, and the model tells the rest.
    if said.text and (names.parse_size(said.text) or (said.d and said.length)):
        product = catalogue.identify(said)
        if isinstance(product, Unknown):
            rule.refuse("product", product.reason)
    return ScrewRule(
        select=_selector(rule),
        product=said.text or None,
        assessment=said.assessment,
        diameter=said.d,
        length=said.length,
        head=said.head,
        head_diameter=said.head_diameter,
        thread=said.thread,
        thread_length=said.thread_length,
        steel=said.steel,
        point=said.point,
        predrilled=rule.flag("predrilled"),
        use=rule.choice("use", USES),
        ignore=rule.flag("ignore") or False,
    )


def statement(section: Section, catalogue: Catalogue) -> Statement:
    """What the table says about a screw."""
    series = [one for file in catalogue.files for one in file.series]
    heads = {head for one in series for size in one.sizes for head in size.heads_with("full")}
    said = Statement(
        text=section.text("product") or "",
        assessment=_assessment(section, catalogue),
        d=section.number("diameter", DIAMETERS),
        length=section.number("length", _LENGTHS),
        head=_aspect(section, "head", heads),
        head_diameter=section.number("head_diameter", (2, 100)),
        thread=_aspect(section, "thread", {"partial", "full", "double"}),
        thread_length=section.number("thread_length", _LENGTHS),
        steel=_aspect(section, "steel", {"carbon", "stainless"}),
        point=_aspect(section, "point", {point for one in series for point in one.points}),
    )
    if said.length and said.thread_length and said.thread_length > said.length:
        section.refuse("thread_length", f"the screw is only {said.length:g} mm long")
    return said


def _assessment(section: Section, catalogue: Catalogue) -> str | None:
    text = section.text("assessment")
    if text is None:
        return None
    held = {names.fold(name): name for name in catalogue.assessments}
    found = held.get(names.fold(text)) or held.get(names.fold(names.assessment_number(text) or ""))
    return found or section.refuse(
        "assessment", f"the catalogue holds {', '.join(held.values())}; add a file for another under catalogues"
    )


def _aspect(section: Section, aspect: str, values: set[str]) -> str | None:
    """The catalogue's own word for a head, thread, steel or point named in any language that it knows."""
    text = section.text(aspect)
    if text is None:
        return None
    words = names.fold(text)
    found = [value for value in sorted(values) if names.fold(value) == words] or names.described(words).get(aspect, ())
    return found[0] if len(found) == 1 else section.refuse(aspect, advice(text, sorted(values)))


def _selector(rule: Section) -> Selector:
    if not any(key in rule for key in _SELECTORS):
        rule.refuse("name", 'select by name, material, type or guid; name = "*" selects everything')
    return Selector(*(rule.text(key) for key in _SELECTORS))
