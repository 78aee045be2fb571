"""Shear reinforcement with screws at 45 degrees."""

from dataclasses import replace

from bimscrew.catalogue.annex import Annex
from bimscrew.catalogue.rules import Reinforcement
from bimscrew.checking.reinforcing import TRIAL, covered, describe, pulled, timber_shear, width, with_unreinforced
from bimscrew.checking.site import Bundle, Outcome, Site
from bimscrew.checking.surroundings import Surroundings
from bimscrew.design import reinforcement
from bimscrew.design.formula import at_least, given, resists
from bimscrew.geometry.vectors import triple
from bimscrew.model import LoadCase, Member
from bimscrew.triples import Vector, across, dot, minus, scale, unit
from bimscrew.working import Check

_LEAST_SHARE_OF_DEPTH = 0.75


def towards_span(member: Member, place: Vector) -> Vector:
    """Along the grain, away from the nearer end."""
    assert member.solid is not None and member.grain is not None
    grain = member.grain
    return grain if dot(minus(place, triple(member.solid.centre)), grain) <= 0 else scale(grain, -1)


def verify_shear(site: Site, around: Surroundings, outcome: Outcome) -> None:
    rules, member = covered(site, "shear", outcome), site.members[0]
    outcome.cases += around.loading.within(site, member, outcome)
    if rules is None or not _fits_the_method(site, rules, outcome):
        return
    stack = min(site.stacks, key=lambda stack: stack.parts[0].thread)
    describe(stack, stack.parts[0].thread / 2, outcome)
    outcome.notes.append("The screws strengthen only the length that they cover; the rest of the beam is not checked.")
    for case in outcome.cases:
        outcome.checks += _checks(site, rules, case, around.project.annex)
    if not outcome.cases:
        outcome.capacities["shear force that pulls the screws"] = _capacity(site, rules, around.project.annex)


def _fits_the_method(site: Site, rules: Reinforcement, outcome: Outcome) -> bool:
    problems = []
    if len({stack.product.d for stack in site.stacks}) > 1 or site.d not in dict(rules.k_ax):
        sizes = " and ".join(f"{d:g}" for d, _ in rules.k_ax)
        problems.append(f"{rules.clause} gives the stiffness of shear reinforcement only for d = {sizes} mm, unmixed.")
    for bundle in site.bundles:
        seat = bundle.seats[0]
        h, fewest = seat.ground.thickness, min(row.count_ for row in seat.rows)
        reach = min(end - start for start, end in seat.spans) * abs(dot(bundle.direction, seat.normal))
        if fewest < 2:
            problems.append("Shear reinforcement needs rows of screws along the grain, and a screw here stands alone.")
        if reach < _LEAST_SHARE_OF_DEPTH * h:
            problems.append(
                f"The screws cross {reach:.0f} of the beam's {h:.0f} mm; the method takes them to cross its depth."
            )
        if abs(dot(bundle.direction, seat.across)) > 0.05:
            problems.append("The screws lean sideways, out of the plane of the beam.")
        outcome.checks.append(
            at_least("screw_count", None, fewest, rules.least_screws, "", rules.clause, "in a row", "add screws")
        )
        if rules.spacing_within_depth:
            widest, message = max(row.widest for row in seat.rows), "the depth, against the widest spacing"
            outcome.checks.append(
                at_least("spacing", seat.member.guid, h, widest, "mm", rules.clause, message, "set the screws closer")
            )
    outcome.needs += problems
    return not problems


def _depthwise(site: Site) -> Vector:
    return unit(across(site.bundles[0].direction, site.bundles[0].seats[0].along))


def _is_pulled(bundle: Bundle, span: Vector, shear: Vector) -> bool:
    return dot(bundle.direction, span) * dot(bundle.direction, shear) > 0


def _checks(site: Site, rules: Reinforcement, case: LoadCase, annex: Annex) -> list[Check]:
    depthwise, span = _depthwise(site), towards_span(site.members[0], site.position)
    signed = dot(case.force, depthwise)
    V_d, b, h = abs(signed), width(site), min(seat.ground.thickness for seat in site.seats)
    part, clause = site.bundles[0].seats[0].part, rules.clause
    plain = timber_shear(
        part, V_d, b, h, case, annex, "the screws lean so that this load pushes them, and give nothing"
    )
    acting = [bundle for bundle in site.bundles if _is_pulled(bundle, span, scale(depthwise, signed))]
    if not acting or plain.required is None or plain.actual is None:
        return [plain._replace(remedy="lean the screws the other way" if plain.remedy else "")]

    rows = [row for bundle in acting for row in bundle.seats[0].rows]
    side_by_side = max(len(bundle.seats[0].rows) for bundle in acting)
    a_1 = given("a_1", max(row.widest for row in rows) / side_by_side, "mm", clause, "widest spacing / number of rows")
    stack = min((stack for bundle in acting for stack, _ in bundle.stacks), key=lambda stack: stack.parts[0].thread)
    product = stack.product
    stiffness = reinforcement.EA_S(clause, d_1=product.core)
    sizes = {"b": b, "h": h, "a_1": a_1.value}
    k_ax = dict(rules.k_ax)[product.d]
    share = reinforcement.eta_H(clause, G=reinforcement.G_TIMBER, d=product.d, k_ax=k_ax, EA_S=stiffness.value, **sizes)
    force = reinforcement.F_ax_shear(clause, eta_H=share.value, V_d=V_d, a_1=a_1.value, h=h)
    one = pulled(stack, stack.parts[0].thread / 2, case.duration, annex)
    steps = (a_1, stiffness, share, force)
    screw = resists(
        "axial",
        None,
        force.value,
        one.value,
        "N",
        clause,
        message=f"one screw, with half its thread; {one.mode}",
        remedy="set the screws closer",
        case=case.name,
        steps=(*steps, *one.steps),
    )
    stress = reinforcement.sigma_90(clause, F_ax_d=force.value, b=b, a_1=a_1.value)
    k_tau = reinforcement.k_tau(clause, sigma_90_d=stress.value)
    allowed = reinforcement.f_v_reinforced(clause, f_v_d=plain.required, k_tau=k_tau.value, eta_H=share.value)
    wood = resists(
        "shear",
        part.member,
        plain.actual,
        max(allowed.value, 0.0),
        "N/mm2",
        clause,
        message="the reinforced timber",
        remedy="set the screws closer, or use a larger section",
        case=case.name,
        steps=(*plain.steps, *steps, stress, k_tau, allowed),
    )
    return [screw, with_unreinforced(wood, plain.utilisation)]


def _capacity(site: Site, rules: Reinforcement, annex: Annex) -> float:
    """By halving, since k_tau falls with the load."""
    depthwise, span = _depthwise(site), towards_span(site.members[0], site.position)
    direction = depthwise if _is_pulled(site.bundles[0], span, depthwise) else scale(depthwise, -1)
    low, high = 0.0, 1e7
    while high - low > 10:
        middle = (low + high) / 2
        checks = _checks(site, rules, replace(TRIAL, force=scale(direction, middle)), annex)
        low, high = (middle, high) if all(check.status == "pass" for check in checks) else (low, middle)
    return low
