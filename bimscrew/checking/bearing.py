"""Compression reinforcement at a bearing."""

import math
from typing import NamedTuple

from bimscrew.catalogue.annex import Annex
from bimscrew.catalogue.rules import Reinforcement
from bimscrew.checking.reinforcing import TRIAL, covered, shafts, with_unreinforced
from bimscrew.checking.site import Outcome, Seat, Site
from bimscrew.checking.surroundings import Surroundings
from bimscrew.design import axial, limits, reinforcement
from bimscrew.design.factors import strength
from bimscrew.design.formula import given, ratio, resists
from bimscrew.design.sharing import NEGLIGIBLE
from bimscrew.geometry.contacts import Contact, contact
from bimscrew.model import LoadCase, Member
from bimscrew.triples import Vector, across, add, dot, minus, norm
from bimscrew.working import Check, Step

_FAR_MM = 100_000.0
"""Stands for an unlimited distance in the working."""
_SQUARE = math.cos(math.radians(5))


class _Bearing(NamedTuple):
    clause: str
    width: float
    k_c_90: Step
    l_ef_1: Step
    l_ef_2: Step | None


def verify_bearing(site: Site, around: Surroundings, outcome: Outcome) -> None:
    rules = covered(site, "bearing", outcome)
    member, seat, tolerance = site.members[0], site.bundles[0].seats[0], around.project.touch_tolerance
    plate = around.members[site.group.feature] if isinstance(site.group.feature, int) else None
    touch = contact(member.solid, plate.solid, tolerance) if plate and plate.solid and member.solid else None
    if plate is None or plate.solid is None or touch is None or not touch.area:
        outcome.needs.append("No part lies flush against the screws' heads: model the bearing plate.")
        return
    behind = add(touch.position, touch.normal, _thickness(plate, touch) if plate.kind == "steel" else 0.0)
    supports = list(dict.fromkeys([plate, *around.near([behind], tolerance + 0.1, member)]))
    outcome.cases += around.loading.on(site, member, supports, outcome)
    if rules is None:
        return
    if plate.kind != "steel":
        outcome.needs.append(f"The heads bear on {plate.label}; {rules.clause} covers them only under a steel plate.")
    if any(abs(dot(bundle.direction, touch.normal)) < _SQUARE for bundle in site.bundles):
        outcome.needs.append(f"The screws lean against {plate.label}; {rules.clause} covers only those square to it.")
    if seat.part.wood.f_c_90_k is None or not all(map(axial.takes_compression, site.stacks)):
        outcome.needs.append(f"No compression strength is held for {seat.part.wood.name} or for these screws.")
        return

    outcome.checks += [check for stack in site.stacks for check in limits.penetration(stack)]
    outcome.notes.append("The plate is taken to spread the force evenly over the screws: verify it to EN 1993.")
    stretch = _stretch(seat, touch.polygon)
    sideways = [dot(minus(corner, seat.origin), seat.across) for corner in touch.polygon]
    width = min(touch.area / (stretch[1] - stretch[0]), max(sideways) - min(sideways))
    bearing = _measure(site, around, plate, stretch, width, rules, outcome)
    for case in outcome.cases:
        pressing = dot(case.force, touch.normal)
        outcome.checks.append(_check(site, bearing, max(pressing, 0.0), case, around.project.annex))
        rest = across(case.force, touch.normal) if pressing > 0 else case.force
        if (norm(rest) > NEGLIGIBLE * norm(case.force) or norm(case.moment)) and not around.is_screwed(
            member, supports
        ):
            outcome.needs.append(
                f"Case {case.name} lifts, slides or turns {member.label} on its bearing, and no screw holds it there: "
                "add a connection, or give only the pressing force."
            )
    if not outcome.cases:
        outcome.capacities["pressed onto the bearing"] = (
            _check(site, bearing, 0, TRIAL, around.project.annex).required or 0
        )


def _thickness(plate: Member, touch: Contact) -> float:
    assert plate.solid is not None
    return float(((plate.solid.mesh.vertices - touch.position) @ touch.normal).max())


def _stretch(seat: Seat, polygon: tuple[Vector, ...]) -> tuple[float, float]:
    places = [dot(minus(corner, seat.origin), seat.along) for corner in polygon]
    return min(places), max(places)


def _measure(
    site: Site,
    around: Surroundings,
    plate: Member,
    stretch: tuple[float, float],
    width: float,
    rules: Reinforcement,
    outcome: Outcome,
) -> _Bearing:
    seat, clause = site.bundles[0].seats[0], rules.clause
    (left, right), depth = stretch, sum(seat.depths[0])
    ends = (
        min(p for p, _ in seat.points) - seat.clearances.nearest[0],
        max(p for p, _ in seat.points) + seat.clearances.nearest[1],
    )
    clear = _clear_lengths(site, around, plate, stretch, depth)
    if min(clear) == _FAR_MM:
        outcome.notes.append("No other contact lies within twice the depth in the model, so l_1 is taken as unlimited.")
    length = right - left
    factor = reinforcement.k_c_90(seat.part.wood, length, min(clear), depth)
    l_ef_1 = reinforcement.l_ef_1(
        reinforcement.BEARING,
        l=length,
        a_left=min(max(left - ends[0], 0.0), _FAR_MM),
        a_right=min(max(ends[1] - right, 0.0), _FAR_MM),
        l_1_left=clear[0],
        l_1_right=clear[1],
    )
    l_ef = _reach(site)
    tips = [dot(minus(shaft.end, seat.origin), seat.along) for shaft in shafts(site)]
    a_3 = [min(max(distance, 0.0), _FAR_MM) for distance in (min(tips) - ends[0], ends[1] - max(tips))]
    l_ef_2 = reinforcement.l_ef_2(clause, l_screws=max(tips) - min(tips), l_ef=l_ef, a_3_left=a_3[0], a_3_right=a_3[1])
    k_c_90 = given("k_c,90", factor, "", reinforcement.BEARING, "discrete support")
    for other in around.bearings[site.members[0]]:
        opposite = dot(other.bundles[0].seats[0].normal, seat.normal) < -0.9
        place = dot(minus(other.position, seat.origin), seat.along)
        if (
            opposite
            and _is_alike(other, site, around)
            and left <= place <= right
            and l_ef + _reach(other) >= depth + rules.overlap * site.d - 0.1
        ):
            outcome.notes.append(
                f"Screws from the opposite face overlap these by {rules.overlap:g} d, so the points' plane is spared."
            )
            return _Bearing(clause, width, k_c_90, l_ef_1, None)
    return _Bearing(clause, width, k_c_90, l_ef_1, l_ef_2)


def _is_alike(other: Site, site: Site, around: Surroundings) -> bool:
    """Whether the screws from the opposite face can take the force over, and hand it to a plate."""
    plate = other.group.feature
    return (
        isinstance(plate, int)
        and around.members[plate].kind == "steel"
        and sum(screw.type.product is not None and screw.type.d >= site.d for screw in other.screws) >= len(site.screws)
        and all(map(axial.takes_compression, other.stacks))
    )


def _reach(site: Site) -> float:
    normal = site.bundles[0].seats[0].normal
    return round(min(abs(dot(minus(shaft.end, shaft.start), normal)) for shaft in shafts(site)), 2)


def _clear_lengths(
    site: Site, around: Surroundings, plate: Member, stretch: tuple[float, float], depth: float
) -> tuple[float, float]:
    """l_1 each way: to the next contact on this face or the opposite one."""
    member, seat = site.members[0], site.bundles[0].seats[0]
    clear = [_FAR_MM, _FAR_MM]
    reach = math.hypot(stretch[1] - stretch[0] + 2 * depth, depth + sum(seat.sides[0][2:]))
    for other, touch in around.contacts(member, site.position, reach):
        if other is not plate and abs(dot(touch.normal, seat.normal)) > 0.7:
            left, right = _stretch(seat, touch.polygon)
            if left < stretch[1]:
                clear[0] = min(clear[0], max(stretch[0] - right, 0.0))
            if right > stretch[0]:
                clear[1] = min(clear[1], max(left - stretch[1], 0.0))
    return clear[0], clear[1]


def _check(site: Site, bearing: _Bearing, force: float, case: LoadCase, annex: Annex) -> Check:
    part, clause = site.bundles[0].seats[0].part, bearing.clause
    f_c_90_d = strength("f_c,90,d", part.wood.f_c_90_k or 0.0, part, case.duration, annex)
    screw = min((axial.compression(stack, case.duration, annex) for stack in site.stacks), key=lambda each: each.value)
    sizes = {"B": bearing.width, "f_c_90_d": f_c_90_d.value}
    plain = reinforcement.F_c_90_Rd(
        reinforcement.BEARING, k_c_90=bearing.k_c_90.value, l_ef_1=bearing.l_ef_1.value, **sizes
    )
    lines = [reinforcement.F_90_Rd_contact(clause, F_c_90_Rd=plain.value, n=len(site.screws), F_ax_Rd=screw.value)]
    steps = [f_c_90_d, bearing.k_c_90, bearing.l_ef_1, plain, *screw.steps, lines[0]]
    if bearing.l_ef_2:
        lines.append(reinforcement.F_90_Rd_points(clause, l_ef_2=bearing.l_ef_2.value, **sizes))
        steps += [bearing.l_ef_2, lines[1]]
    lowest = min(lines, key=lambda line: line.value)
    remedy = (
        "use more screws or a longer plate"
        if lowest is lines[0]
        else "use longer screws, spread further along the grain"
    )
    check = resists(
        "bearing",
        part.member,
        force,
        lowest.value,
        "N",
        clause,
        message=lowest.note,
        remedy=remedy,
        case=case.name,
        steps=tuple(steps),
    )
    return with_unreinforced(check, ratio(force, plain.value))
