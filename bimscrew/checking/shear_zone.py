"""Shear reinforcement with screws at 45 degrees."""

import math
from dataclasses import replace

from bimscrew.catalogue.annex import Annex
from bimscrew.catalogue.rules import Reinforcement
from bimscrew.checking.reinforcing import (
    TRIAL,
    covered,
    describe,
    pulled,
    shafts,
    timber_shear,
    width,
    with_unreinforced,
)
from bimscrew.checking.side_view import SideView
from bimscrew.checking.site import Bundle, Outcome, Seat, Site
from bimscrew.checking.surroundings import Surroundings
from bimscrew.design import reinforcement
from bimscrew.design.formula import at_least, at_most, given, resists
from bimscrew.design.sharing import NEGLIGIBLE
from bimscrew.geometry.vectors import triple
from bimscrew.model import LoadCase, Member
from bimscrew.triples import Vector, across, cross, dot, minus, norm, scale, unit
from bimscrew.working import Check

_LEAST_SHARE_OF_DEPTH = 0.75


def towards_span(member: Member, place: Vector) -> Vector:
    """Along the grain, away from the nearer end."""
    assert member.solid is not None and member.grain is not None
    grain = member.grain
    return grain if dot(minus(place, triple(member.solid.centre)), grain) <= 0 else scale(grain, -1)


def only_in_plane(site: Site, case: LoadCase, depthwise: Vector, outcome: Outcome) -> None:
    """The methods for holes and shear know only a beam bent about one axis; say so where a row holds more."""
    along = site.bundles[0].seats[0].along
    sideways = cross(along, depthwise)
    shear, bending = abs(dot(case.force, depthwise)), abs(dot(case.moment, sideways))
    other_force, other_moment = norm(across(case.force, depthwise)), norm(across(case.moment, sideways))
    if other_force > 2 * shear or other_moment > max(2 * bending, 1.0):
        outcome.needs.append(
            f"Case {case.name} acts mostly outside the plane in which the screws reinforce {site.members[0].label}: "
            "give the shear force and the bending moment in that plane."
        )
    elif other_force > NEGLIGIBLE * shear or other_moment > NEGLIGIBLE * bending:
        outcome.notes.append("Only the shear force and the bending moment in the screws' plane are checked.")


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
        only_in_plane(site, case, _depthwise(site), outcome)
    if not outcome.cases:
        outcome.capacities["shear force that pulls the screws"] = _capacity(site, rules, around.project.annex)


def _fits_the_method(site: Site, rules: Reinforcement, outcome: Outcome) -> bool:
    problems = []
    if (wood := site.bundles[0].seats[0].part.wood).f_v_k is None or wood.G_mean is None:
        problems.append(f"No shear strength is held for {wood.name}.")
    if len({stack.product.d for stack in site.stacks}) > 1 or site.d not in dict(rules.k_ax):
        sizes = " and ".join(f"{d:g}" for d, _ in rules.k_ax)
        problems.append(f"{rules.clause} gives the stiffness of shear reinforcement only for d = {sizes} mm, unmixed.")
    for bundle in site.bundles:
        seat = bundle.seats[0]
        h, fewest = seat.ground.thickness, min(row.screws for row in seat.rows)
        reach = min(end - start for start, end in seat.spans) * abs(dot(bundle.direction, seat.normal))
        if fewest < 2 or min(row.widest for row in seat.rows) < site.d:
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
            widest, remedy = max(row.widest for row in seat.rows), "set the screws closer"
            outcome.checks.append(
                at_most("widest_spacing", seat.member.guid, widest, h, "mm", rules.clause, "the beam's depth", remedy)
            )
        off_centre = max(abs(sides[2] - sides[3]) for sides in seat.sides) / 2
        if rules.single_row_centred and len(seat.rows) == 1 and off_centre > site.d:
            problems.append(f"{rules.clause} covers a single row only in the middle of the beam's width.")
    if not problems and not _is_prismatic(site):
        problems.append(
            "The beam has a hole, a notch or a taper among the screws; the method needs a constant section."
        )
    outcome.needs += problems
    return not problems


def _is_prismatic(site: Site) -> bool:
    solid, along = site.members[0].solid, site.bundles[0].seats[0].along
    assert solid is not None
    places = [dot(minus(end, site.position), along) for shaft in shafts(site) for end in (shaft.start, shaft.end)]
    return solid.is_box or SideView(solid, site.position, along, _depthwise(site)).is_plain(min(places), max(places))


def _side_by_side(seat: Seat) -> int:
    """The rows that run the whole reinforced length, to within one spacing."""
    places = [p for p, _ in seat.square_points]
    spacing, count = max(row.widest for row in seat.rows), 0
    for row, above in zip(seat.rows, [*(row.level for row in seat.rows[1:]), math.inf], strict=True):
        own = [p for p, q in seat.square_points if row.level - 0.01 <= q < above - 0.01]
        count += min(own) - min(places) < spacing and max(places) - max(own) < spacing
    return max(count, 1)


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
    side_by_side = min(_side_by_side(bundle.seats[0]) for bundle in acting) if rules.rows_add_up else 1
    a_1 = given("a_1", max(row.widest for row in rows) / side_by_side, "mm", clause, f"widest spacing / {side_by_side}")
    stack = min((stack for bundle in acting for stack, _ in bundle.stacks), key=lambda stack: stack.parts[0].thread)
    product = stack.product
    stiffness = reinforcement.EA_S(clause, d_1=product.core)
    sizes = {"b": b, "h": h, "a_1": a_1.value}
    k_ax = dict(rules.k_ax)[product.d]
    G = rules.shear_modulus or part.wood.G_mean or 0.0
    share = reinforcement.eta_H(clause, G=G, d=product.d, k_ax=k_ax, EA_S=stiffness.value, **sizes)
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
