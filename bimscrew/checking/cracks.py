"""Tension reinforcement across the grain: at a notch, and at a connection."""

from dataclasses import replace

from bimscrew.catalogue.annex import Annex
from bimscrew.checking import timber
from bimscrew.checking.groups import Group, Notch
from bimscrew.checking.reinforcing import (
    TRIAL,
    Stitching,
    capacity,
    covered,
    describe,
    shafts,
    timber_shear,
    width,
    with_unreinforced,
)
from bimscrew.checking.shear_planes import demand, side
from bimscrew.checking.site import Outcome, Site
from bimscrew.checking.surroundings import Surroundings
from bimscrew.design import reinforcement
from bimscrew.design.formula import given, resists
from bimscrew.geometry.contacts import contact
from bimscrew.model import LoadCase, Member
from bimscrew.triples import Vector, across, add, dot, minus, scale, unit
from bimscrew.working import Check

_PLATE_MM = 60.0
"""A support may lie this far from the notched face, under a plate or a packing."""
_TRIAL_N = 1000.0


def verify_notch(site: Site, around: Surroundings, outcome: Outcome) -> None:
    rules, notch, member = covered(site, "notch", outcome), site.group.feature, site.members[0]
    if not isinstance(notch, Notch):
        outcome.needs.append(f"No notch lies within one depth of these screws in {member.label}.")
        return
    corner = add(notch.corner, across(across(minus(site.position, notch.corner), notch.inward), notch.to_notched_face))
    seat_line = [add(corner, notch.inward, -back) for back in range(10, int(2 * notch.h), 50)]
    seat_length = _seat_length(member, notch)
    seat_line = [point for point in seat_line if dot(minus(corner, point), notch.inward) < seat_length + _PLATE_MM]
    supports = around.near(seat_line or [corner], _PLATE_MM, member)
    outcome.cases += around.loading.on(site, member, supports, outcome)
    if rules is None:
        return

    every = list(shafts(site))
    places = [dot(minus(shaft.start, corner), notch.inward) for shaft in every]
    first_row = [shaft for shaft, place in zip(every, places, strict=True) if place < min(places) + 2.5 * site.d]
    if len(first_row) < len(every):
        outcome.notes.append("The stress peaks at the corner, so only the row of screws nearest to it counts.")
    stitching = Stitching(site, rules, first_row, corner, notch.to_notched_face)
    describe(stitching.stack, stitching.l_ef, outcome)
    outcome.checks += stitching.limits()
    x = _lever(member, notch, supports, around.project.touch_tolerance) or min(seat_length, notch.h) / 2
    for case in outcome.cases:
        outcome.checks += _notch_checks(site, stitching, notch, x, case, around.project.annex)
    if not outcome.cases:
        trial = replace(TRIAL, force=scale(notch.to_notched_face, _TRIAL_N))
        checks = _notch_checks(site, stitching, notch, x, trial, around.project.annex)
        outcome.capacities["shear force at the notch"] = capacity(checks, _TRIAL_N)


def _seat_length(member: Member, notch: Notch) -> float:
    assert member.solid is not None
    return float(-((member.solid.mesh.vertices - notch.corner) @ notch.inward).min())


def _lever(member: Member, notch: Notch, supports: list[Member], tolerance: float) -> float | None:
    """From the middle of the bearing to the notch's corner."""
    for support in supports:
        touch = contact(member.solid, support.solid, tolerance) if member.solid and support.solid else None
        if touch and touch.area and dot(touch.normal, notch.to_notched_face) > 0.7:
            return max(dot(minus(notch.corner, touch.position), notch.inward), 1.0)
    return None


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
    if not isinstance(site.group.feature, Group):
        outcome.needs.append(f"No screwed joint lies within one depth of these screws in {member.label}.")
        return depthwise
    joint = around.sites[site.group.feature]
    slot = joint.members.index(member)
    loads = _joint_loads(joint, slot, around, outcome)
    outcome.cases += [case for case, _ in loads]
    if rules is None:
        return depthwise
    seat, annex = joint.bundles[0].seats[slot], around.project.annex
    trials = [(TRIAL, scale(depthwise, sign * _TRIAL_N)) for sign in (-1, 1)]
    for case, force in loads or trials:
        pull = next((p for p in timber.pulls(joint, slot, force) if abs(dot(p.towards, depthwise)) > 0.9), None)
        if pull is None:
            idle = resists(
                "tension", member.guid, 0, 1, "N", rules.clause, message="no force opens a crack", case=case.name
            )
            outcome.checks += [idle._replace(required=None)] if loads else []
            continue
        stitching = Stitching(site, rules, list(shafts(site)), pull.crack, depthwise)
        force_step = given("F_90,d", pull.force, "N", case.origin, "the joint's force across the grain")
        effect = reinforcement.F_t_connection(rules.clause, a=pull.h_e, h=pull.h, F_90_d=pull.force)
        check = stitching.check("tension", [force_step, effect], case, annex)
        if loads:
            describe(stitching.stack, stitching.l_ef, outcome)
            plain = timber.splitting(seat, pull, case, annex)
            outcome.checks += [*stitching.limits(), with_unreinforced(check, plain.utilisation, plain.steps[1:])]
        else:
            name = f"joint's force towards the edge {pull.h_e:.0f} mm from its farthest screw"
            outcome.capacities[name] = capacity([check], _TRIAL_N) if stitching.count else 0.0
    return depthwise


def _joint_loads(joint: Site, slot: int, around: Surroundings, outcome: Outcome) -> list[tuple[LoadCase, Vector]]:
    """Each case of the joint, with the force that its screws put on the member from both sides."""
    by_plane = []
    for plane in (plane for plane in (slot - 1, slot) if 0 <= plane < len(joint.members) - 1):
        cases = around.loading.on(joint, joint.members[plane], [joint.members[plane + 1]], outcome)
        carried = [demand(joint, plane, case, around.project).share.carried for case in cases]
        by_plane.append([(case, scale(force, side(plane, slot))) for case, force in zip(cases, carried, strict=True)])
    loads = [load for plane in by_plane for load in plane]
    if len(by_plane) == 2 and joint.members[0] is not joint.members[-1]:
        loads += [(case, add(force, other)) for case, force in by_plane[0] for _, other in by_plane[1]]
    return loads
