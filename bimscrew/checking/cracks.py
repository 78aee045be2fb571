"""Tension reinforcement across the grain: at a notch, and at a connection."""

from dataclasses import replace

from bimscrew.catalogue.annex import Annex
from bimscrew.checking import timber
from bimscrew.checking.groups import Notch
from bimscrew.checking.reinforcing import (
    TRIAL,
    TRIAL_N,
    Shaft,
    Stitching,
    capacity,
    covered,
    describe,
    first_row,
    shafts,
    timber_shear,
    width,
    with_unreinforced,
)
from bimscrew.checking.site import Outcome, Site
from bimscrew.checking.splitting import added_by, joint_loads
from bimscrew.checking.surroundings import Surroundings
from bimscrew.design import reinforcement
from bimscrew.design.formula import ROUNDING_MM, given
from bimscrew.design.sharing import NEGLIGIBLE
from bimscrew.geometry.contacts import Contact
from bimscrew.model import LoadCase, Member
from bimscrew.triples import Vector, across, add, dot, minus, norm, scale, unit
from bimscrew.working import Check

_PLATE_MM = 60.0
"""A support may lie this far from the notched face, under a plate or a packing."""
_TENON = 1.1
"""A member that is this much deeper than the notch accounts for is cut from its other face too."""


def verify_notch(site: Site, around: Surroundings, outcome: Outcome) -> None:
    rules, notch, member = covered(site, "notch", outcome), site.group.feature, site.members[0]
    if not isinstance(notch, Notch):
        outcome.needs.append(f"No notch lies within one depth of these screws in {member.label}.")
        return
    seat_length = _seat_length(member, notch)
    supports = _supports(member, notch, min(seat_length, 2 * notch.h), around)
    outcome.cases += around.loading.on(site, member, list(supports), outcome)
    if rules is None:
        return
    if max(seat.ground.thickness for seat in site.seats) > _TENON * notch.h:
        outcome.needs.append(f"{member.label} is cut from both faces, and {rules.clause} covers a notch in one.")

    row = first_row(site, notch.corner, notch.inward, outcome)
    stitching = Stitching(site, rules, row, notch.corner, notch.to_notched_face)
    describe(stitching.stack, stitching.l_ef, outcome)
    outcome.checks += stitching.limits()
    levers = [
        max(dot(minus(notch.corner, touch.position), notch.inward), 1.0)
        for touch in supports.values()
        if dot(touch.normal, notch.to_notched_face) > 0.5
    ]
    x = max(levers, default=min(seat_length, 2 * notch.h))
    for case in outcome.cases:
        outcome.checks += _notch_checks(site, stitching, notch, x, case, around.project.annex)
        _rest_of_the_load(member, notch, case, around.is_screwed(member, supports), outcome)
    if not outcome.cases:
        trial = replace(TRIAL, force=scale(notch.to_notched_face, TRIAL_N))
        checks = _notch_checks(site, stitching, notch, x, trial, around.project.annex)
        outcome.capacities["shear force at the notch"] = capacity([*checks, *stitching.limits()])


def _seat_length(member: Member, notch: Notch) -> float:
    assert member.solid is not None
    return float(-((member.solid.mesh.vertices - notch.corner) @ notch.inward).min())


def _supports(member: Member, notch: Notch, length: float, around: Surroundings) -> dict[Member, Contact]:
    """What lies under the notch's seat, or against the end. A joist on or beside the beam is no support."""
    found = {}
    for other, touch in around.contacts(member, notch.corner, length + notch.h + _PLATE_MM, _PLATE_MM):
        offset = minus(touch.position, notch.corner)
        back, level = -dot(offset, notch.inward), dot(offset, notch.to_notched_face)
        under = dot(touch.normal, notch.to_notched_face) > 0.5 and back > 0 and level < _PLATE_MM
        at_end = dot(touch.normal, notch.inward) < -0.7 and back > -1
        # A hanger may hold the end by its sides alone.
        holds = other.kind == "steel" and back > 0 and around.is_screwed(member, [other])
        if (under or at_end or holds) and back < length + _PLATE_MM:
            found[other] = touch
    return found


def _rest_of_the_load(member: Member, notch: Notch, case: LoadCase, screwed: bool, outcome: Outcome) -> None:
    pressing, size = dot(case.force, notch.to_notched_face), norm(case.force)
    rest = norm(across(case.force, notch.to_notched_face))
    if not screwed and (pressing < -NEGLIGIBLE * size or rest > 2 * abs(pressing)):
        outcome.needs.append(
            f"Case {case.name} lifts or slides {member.label} on its support, and no screw holds it there: "
            "add a connection, or give only the pressing force."
        )
    elif rest > NEGLIGIBLE * size or norm(case.moment):
        outcome.notes.append("The notch is checked only for the force square to the grain, in the screws' direction.")


def _notch_checks(
    site: Site, stitching: Stitching, notch: Notch, x: float, case: LoadCase, annex: Annex
) -> list[Check]:
    part, V_d = stitching.stack.parts[0], abs(dot(case.force, notch.to_notched_face))
    effect = reinforcement.F_t_notch(stitching.rules.clause, V_d=V_d, h_e=notch.h_e, h=notch.h)
    shear = timber_shear(part, V_d, width(site), notch.h_e, case, annex, "in the depth left at the notch")
    k_v = reinforcement.k_v(
        reinforcement.NOTCH, "without the screws", k_n=reinforcement.K_N[part.kind], h=notch.h, h_e=notch.h_e, x=x
    )
    plain = None if shear.utilisation is None else shear.utilisation / k_v.value
    return [with_unreinforced(stitching.check("notch", [effect], case, annex), plain, [k_v]), shear]


def verify_tension(site: Site, around: Surroundings, outcome: Outcome) -> Vector:
    """Returns the direction in which the screws hold the member together."""
    rules, member = covered(site, "tension", outcome), site.members[0]
    depthwise = unit(across(site.bundles[0].direction, site.bundles[0].seats[0].along))
    joints = [around.sites[group] for group in site.group.serves]
    if not joints:
        outcome.needs.append(f"No screwed joint lies within one depth of these screws in {member.label}.")
        return depthwise
    loads = {joint: joint_loads(joint, joint.members.index(member), around, outcome) for joint in joints}
    outcome.cases += [case for each in loads.values() for case, _ in each]
    if rules is None:
        return depthwise
    if outcome.cases and not all(loads.values()):
        outcome.notes.append("Another joint at this place has no load, and is taken to add none.")
    counting, annex = _beside_joints(site, joints, outcome), around.project.annex
    trials = [(TRIAL, scale(depthwise, sign * TRIAL_N)) for sign in (-1, 1)]
    for joint in joints:
        slot, others = joint.members.index(member), [loads[other] for other in joints if other is not joint]
        for case, force in loads[joint] if outcome.cases else trials:
            pull = next((p for p in timber.pulls(joint, slot, force) if abs(dot(p.towards, depthwise)) > 0.9), None)
            if pull is None:
                message = "no force opens a crack"
                idle = Check("tension", member.guid, "pass", 0.0, None, "N", rules.clause, 0.0, message, case=case.name)
                outcome.checks += [idle] if outcome.cases else []
                continue
            pull = pull._replace(force=pull.force + sum(added_by(case, pull.towards, each) for each in others))
            stitching = Stitching(site, rules, counting, pull.crack, depthwise)
            force_step = given(
                "F_90,d", pull.force, "N", case.origin, "across the grain, from the joints at this place"
            )
            effect = reinforcement.F_t_connection(rules.clause, a=pull.h_e, h=pull.h, F_90_d=pull.force)
            check = stitching.check("tension", [force_step, effect], case, annex)
            if outcome.cases:
                describe(stitching.stack, stitching.l_ef, outcome)
                plain = timber.splitting(joint.bundles[0].seats[slot], pull, case, annex)
                outcome.checks += [*stitching.limits(), with_unreinforced(check, plain.utilisation, plain.steps[1:])]
            else:
                name = f"joint's force towards the edge {pull.h_e:.0f} mm from its farthest screw"
                outcome.capacities[name] = capacity([check, *stitching.limits()])
    return depthwise


def _beside_joints(site: Site, joints: list[Site], outcome: Outcome) -> list[Shaft]:
    """The screws among those of the joints, and the nearest row on either side."""
    origin, along = site.position, site.bundles[0].seats[0].along
    seats = [seat for joint in joints for seat in joint.seats if seat.member is site.members[0]]
    places = [dot(minus(add(seat.origin, seat.along, p), origin), along) for seat in seats for p, _ in seat.points]
    first, last = min(places), max(places)
    counting = [
        shaft
        for shaft in shafts(site)
        if first - ROUNDING_MM <= dot(minus(shaft.start, origin), along) <= last + ROUNDING_MM
    ]
    for place, way in ((first, -1.0), (last, 1.0)):
        counting += first_row(site, add(origin, along, place), scale(along, way), outcome)
    return list(dict.fromkeys(counting))
