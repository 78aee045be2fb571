"""What all kinds of reinforcement share."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bimscrew.catalogue.annex import Annex
from bimscrew.catalogue.rules import Reinforcement
from bimscrew.checking.site import Outcome, Site
from bimscrew.checking.spacings import check_axial_distances, measured_only
from bimscrew.design import axial, reinforcement
from bimscrew.design.effective_number import n_ef_axial
from bimscrew.design.factors import k_cr, strength
from bimscrew.design.formula import NO_RESISTANCE, ROUNDING_MM, at_least, given, resists, verdict
from bimscrew.design.parts import Part, Stack
from bimscrew.model import LoadCase, Screw
from bimscrew.triples import Vector, add, dot, minus, unit
from bimscrew.working import Check, Step

TRIAL = LoadCase("", "medium", (0.0, 0.0, 0.0))
"""Stands in where no load is given, to find the capacity."""
TRIAL_N = 1000.0
NEAR = 15.0
"""In d, the longest end distance of Table 8.2. No rule keeps a screw further than this from the start of a crack."""
_ROW = 2.5
"""In d along the grain: screws within this form one row across the beam."""
_ANGLE_PLAY = 1.0
_WEAKENS_FROM_MM = 10.0
_WORDS = {"bearing": "compression", "tension": "transverse tension"}


class Shaft(NamedTuple):
    """One screw's stretch in the reinforced member."""

    screw: Screw
    start: Vector
    end: Vector


def shafts(site: Site) -> Iterator[Shaft]:
    for bundle in site.bundles:
        for screw, (start, end) in zip(bundle.screws, bundle.seats[0].spans, strict=True):
            axis = unit(minus(screw.tip, screw.head))
            yield Shaft(screw, add(screw.head, axis, start), add(screw.head, axis, end))


def covered(site: Site, use: str, outcome: Outcome) -> Reinforcement | None:
    """Check the distances, and whether the assessment covers this use of these screws in this member."""
    if all(getattr(stack.product.rules, use) for stack in site.stacks):
        check_axial_distances(site.bundles, outcome, use)
    else:
        for bundle in site.bundles:
            measured_only(bundle, bundle.seats[0], outcome)
    member, words, found = site.members[0], _WORDS.get(use, use), None
    problems = []
    for stack in site.stacks:
        rules, part = stack.product.rules, stack.parts[0]
        found = getattr(rules, use)
        if found is None:
            problems.append(f"{rules.id} does not cover {words} reinforcement: use a screw whose assessment does.")
        elif stack.product.thread != "full":
            problems.append(f"{rules.id} covers {words} reinforcement only with fully threaded screws.")
        elif member.kind not in ("solid", "glulam", "lvl") or part.wood.hardwood:
            problems.append(f"{rules.id} covers reinforcement only in softwood: solid timber, glulam or LVL.")
        elif part.angle < found.least_angle - _ANGLE_PLAY or (use == "shear" and part.angle > 45 + _ANGLE_PLAY):
            problems.append(
                f"The screws stand at {part.angle:.0f} degrees to the grain; {found.clause} covers {words} "
                f"reinforcement at {found.least_angle:g}{' to 90' if use == 'bearing' else ''} degrees."
            )
    if len({stack.product.rules for stack in site.stacks}) > 1:
        problems.append("Screws of different assessments reinforce one place, which none of them covers.")
    outcome.needs += problems
    if problems:
        return None
    if site.d >= _WEAKENS_FROM_MM:
        outcome.notes.append("Screws of 10 mm or more weaken the section: deduct them when verifying the member.")
    weakest = min(site.stacks, key=lambda stack: axial.withdrawal(stack.product, stack.parts[0]).value)
    describe(weakest, weakest.parts[0].thread, outcome)
    return found


def describe(stack: Stack, l_ef: float, outcome: Outcome) -> None:
    modes = _modes(stack, l_ef)
    result = axial.F_ax_Rk(modes)
    outcome.F_ax_Rk, outcome.working = result.value, [*(mode.step for mode in modes), result]


def _modes(stack: Stack, l_ef: float) -> list[axial.Mode]:
    part = stack.parts[0]
    return [axial.Mode(axial.withdrawal(stack.product, part, l_ef), part), axial.steel_tension(stack.product)]


def pulled(stack: Stack, l_ef: float, duration: str, annex: Annex) -> axial.Resistance:
    """One screw with `l_ef` of thread on its weaker side."""
    modes = _modes(stack, l_ef)
    found = axial.design_value(modes, duration, annex)
    return found._replace(steps=(modes[0].step, *found.steps))


def first_row(site: Site, start: Vector, away: Vector, outcome: Outcome) -> list[Shaft]:
    """The screws nearest to the `start` of a crack that runs `away`. The stress peaks there, so only these count."""
    places = [(dot(minus(shaft.start, start), away), shaft) for shaft in shafts(site)]
    places = [(place, shaft) for place, shaft in places if place > ROUNDING_MM]
    nearest = min((place for place, _ in places), default=0.0)
    row = [shaft for place, shaft in places if place < nearest + _ROW * site.d]
    if len(row) < len(places):
        outcome.notes.append("The stress peaks where the crack starts, so only the row of screws nearest to it counts.")
    if nearest > NEAR * site.d + ROUNDING_MM:
        outcome.needs.append(
            f"The screws stand {nearest:.0f} mm from where the crack starts, and it could open before it reaches them: "
            f"set them within {NEAR * site.d:g} mm."
        )
    return row


class Stitching:
    """The screws that cross one possible crack."""

    def __init__(
        self, site: Site, rules: Reinforcement, near: Sequence[Shaft], crack: Vector, depthwise: Vector
    ) -> None:
        self.site, self.rules = site, rules
        anchorages = []
        for shaft in near:
            ends = (dot(minus(shaft.start, crack), depthwise), dot(minus(shaft.end, crack), depthwise))
            anchorages.append(round(max(0.0, min(-min(ends), max(ends))), 2))
        self.count = sum(length > 0 for length in anchorages)
        self.l_ef = min((length for length in anchorages if length > 0), default=0.0)
        self.stack = min(site.stacks, key=lambda stack: axial.F_ax_Rk(_modes(stack, self.l_ef)).value)

    def limits(self) -> list[Check]:
        product, rules, guid = self.stack.product, self.rules, self.site.members[0].guid
        needed = product.rules.limits.penetration * product.d
        remedy = "use screws that reach further past the crack"
        checks = [
            at_least("penetration", guid, self.l_ef, needed, "mm", rules.clause, "each side of the crack", remedy)
        ]
        alone = rules.single_screw_length and self.l_ef >= rules.single_screw_length * product.d - ROUNDING_MM
        least = 1 if alone else rules.least_screws
        return [
            *checks,
            at_least("screw_count", None, self.count, least, "", rules.clause, "across the crack", "add a screw"),
        ]

    def check(self, name: str, effect: Sequence[Step], case: LoadCase, annex: Annex, message: str = "") -> Check:
        """The last step of `effect` is the force across the crack."""
        one = pulled(self.stack, self.l_ef, case.duration, annex)
        n_ef = n_ef_axial(self.count)
        group = reinforcement.F_group(self.rules.clause, n_ef=n_ef.value, F_ax_Rd=one.value)
        anchorage = given("l_ef", self.l_ef, "mm", self.rules.clause, "the lesser length either side of the crack")
        return resists(
            name,
            self.site.members[0].guid,
            effect[-1].value,
            group.value,
            "N",
            self.rules.clause,
            message="; ".join(filter(None, [message, one.mode])),
            remedy="use more, longer or thicker screws",
            case=case.name,
            steps=(*effect, anchorage, *one.steps, n_ef, group),
        )


def timber_shear(part: Part, V_d: float, b: float, h: float, case: LoadCase, annex: Annex, where: str) -> Check:
    """The shear stress in what is left of the section."""
    if part.wood.f_v_k is None:
        return verdict(
            "shear", part.member, "incomplete", reinforcement.SHEAR, f"{part.wood.name} has no shear strength here"
        )
    stress = reinforcement.tau_d(reinforcement.SHEAR, V_d=V_d, k_cr=k_cr(part.wood, annex), b=b, h=h)
    allowed = strength("f_v,d", part.wood.f_v_k, part, case.duration, annex)
    return resists(
        "shear",
        part.member,
        stress.value,
        allowed.value,
        "N/mm2",
        reinforcement.SHEAR,
        message=where,
        remedy="use a larger section",
        case=case.name,
        steps=(stress, allowed),
    )


def with_unreinforced(check: Check, utilisation: float | None, steps: Sequence[Step] = ()) -> Check:
    if utilisation is None:
        return check
    message = f"{check.message}; without the screws {utilisation:.0%}"
    return check._replace(message=message, unreinforced=utilisation, steps=(*check.steps, *steps))


def capacity(checks: Sequence[Check]) -> float:
    """The force at which the first of some linear checks, made for `TRIAL_N`, is fully used."""
    highest = max((check.utilisation or 0.0 for check in checks), default=0.0)
    broken = any(check.status == "fail" and check.utilisation is None for check in checks)
    return TRIAL_N / highest if 0 < highest < NO_RESISTANCE and not broken else 0.0


def width(site: Site) -> float:
    return min(sides[2] + sides[3] for seat in site.seats for sides in seat.sides)
