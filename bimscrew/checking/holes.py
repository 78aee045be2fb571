"""Tension reinforcement at a hole through a beam."""

import math
from dataclasses import replace

from bimscrew.catalogue.annex import Annex
from bimscrew.catalogue.rules import Reinforcement
from bimscrew.checking.groups import Hole
from bimscrew.checking.reinforcing import (
    TRIAL,
    TRIAL_N,
    Shaft,
    Stitching,
    capacity,
    covered,
    describe,
    first_row,
    timber_shear,
    width,
)
from bimscrew.checking.shear_zone import only_in_plane, towards_span
from bimscrew.checking.side_view import SideView
from bimscrew.checking.site import Outcome, Site
from bimscrew.checking.surroundings import Surroundings
from bimscrew.design import reinforcement
from bimscrew.design.formula import Formula, at_least, at_most
from bimscrew.model import LoadCase, Member
from bimscrew.triples import add, cross, dot, minus, scale
from bimscrew.working import Check, Status

_SURE_NET_SHEAR = 0.4
"""Our own limit, which leaves room for a peak of 2.5 times the net stress."""
_SUM = Formula("F_t,90,d", "F_t_V_d + F_t_M_d", "N")
_NOISE_N = 0.01
_GERMAN = "DIN EN 1995-1-1/NA 6.8.4"
_GERMAN_UNREINFORCED = "DIN EN 1995-1-1/NA 6.7"


def verify_hole(site: Site, around: Surroundings, outcome: Outcome) -> None:
    rules, hole, member = covered(site, "hole", outcome), site.group.feature, site.members[0]
    outcome.cases += around.loading.within(site, member, outcome)
    if not isinstance(hole, Hole):
        outcome.needs.append(f"No hole lies within one depth of these screws in {member.label}.")
        return
    if rules is None:
        return
    annex, h = around.project.annex, _depth(hole)
    outside: Status = "fail" if annex.name == "DE" else "incomplete"
    outcome.checks += _unless_kept(_proportions(member, hole, around), outside)
    outcome.checks += _unless_kept(_to_next_hole(member, hole), "incomplete")
    outcome.notes += [
        f"EN 1995-1-1 has no check of a hole without screws. {_GERMAN_UNREINFORCED} allows one up to "
        f"{0.15 * h:.0f} mm deep, and this one is {hole.height:.0f} mm.",
        "The shear stress at the hole is that of the net section, without the peak at the hole's corners.",
    ]
    ends = {}
    for end in (-1.0, 1.0):
        away = scale(hole.along, end)
        ends[end] = first_row(site, add(hole.centre, away, hole.length / 2), away, outcome)
    if not all(ends.values()):
        outcome.needs.append("A hole can crack at both ends, and only one has screws: reinforce the other.")
    for case in outcome.cases:
        outcome.checks += _checks(site, hole, rules, ends, case, annex, outcome)
        only_in_plane(site, case, hole.depthwise, outcome)
    if not outcome.cases and all(ends.values()):
        trials = [replace(TRIAL, force=scale(hole.depthwise, sign * TRIAL_N)) for sign in (-1, 1)]
        options = sorted((_checks(site, hole, rules, ends, trial, annex, outcome) for trial in trials), key=capacity)
        outcome.checks += [check for check in options[1] if check.utilisation is None]
        worse, better = map(capacity, options)
        name = "shear force at the hole with no moment"
        if better - worse < 1:
            outcome.capacities[f"{name}, either way"] = worse
        else:
            outcome.capacities |= {f"{name}, the way that the screws suit": better, f"{name}, the other way": worse}


def _depth(hole: Hole) -> float:
    return hole.height + sum(hole.remaining)


def _unless_kept(checks: list[Check], status: Status) -> list[Check]:
    return [check if check.status == "pass" else check._replace(status=status) for check in checks]


def _proportions(member: Member, hole: Hole, around: Surroundings) -> list[Check]:
    """The formulas come with no limits of their own; these are the ones that they were made for."""
    assert member.solid is not None
    h, places = _depth(hole), (member.solid.mesh.vertices - hole.centre) @ hole.along
    to_end = float(min(-places.min(), places.max())) - hole.length / 2
    longest = min(h, 2.5 * hole.height)
    rules = [
        (at_most, "hole_depth", hole.height, 0.3 * h, "a reinforced hole may be 0.3 h deep"),
        (at_most, "hole_length", hole.length, longest, "a reinforced hole may be h long, and 2.5 times its depth"),
        (at_least, "hole_margin", min(hole.remaining), 0.25 * h, "0.25 h must remain above and below the hole"),
        (at_least, "hole_to_end", to_end, h, "the hole must keep h from the end of the beam"),
    ]
    for other, touch in around.contacts(member, hole.centre, hole.length / 2 + 2 * h):
        stretch = [dot(minus(corner, hole.centre), hole.along) for corner in touch.polygon]
        upright = other.kind in ("steel", "other") or abs(dot(other.grain or hole.along, hole.depthwise)) > 0.7
        on_face = abs(dot(minus(touch.position, hole.centre), hole.depthwise)) > hole.height / 2 + 1
        if upright and on_face and abs(dot(touch.normal, hole.depthwise)) > 0.7 and max(stretch) - min(stretch) < 2 * h:
            clear = max(max(min(stretch), -max(stretch)) - hole.length / 2, 0.0)
            rules.append((at_least, "hole_to_support", clear, h / 2, f"the hole must keep h / 2 from {other.label}"))
    return [
        rule(name, member.guid, actual, limit, "mm", _GERMAN, message, "use a smaller hole, or move it")
        for rule, name, actual, limit, message in rules
    ]


def _to_next_hole(member: Member, hole: Hole) -> list[Check]:
    """No figure is confirmed for reinforced holes, so they keep that of holes without screws."""
    assert member.solid is not None
    holes = sorted(
        SideView(member.solid, hole.centre, hole.along, hole.depthwise).holes(), key=lambda each: abs(each[0])
    )
    least, message = max(1.5 * _depth(hole), 300.0), "holes must keep 1.5 h and 300 mm apart"
    clear = [abs(middle) - (other.length + hole.length) / 2 for middle, other in holes[1:]]
    return [
        at_least("hole_to_hole", member.guid, max(each, 0.0), least, "mm", _GERMAN_UNREINFORCED, message, "move a hole")
        for each in clear
    ]


def _checks(
    site: Site,
    hole: Hole,
    rules: Reinforcement,
    ends: dict[float, list[Shaft]],
    case: LoadCase,
    annex: Annex,
    outcome: Outcome,
) -> list[Check]:
    h = _depth(hole)
    h_d = 0.7 * hole.height if hole.is_round else hole.height
    h_r = min(hole.remaining) + (0.15 * h_d if hole.is_round else 0.0)
    span = towards_span(site.members[0], hole.centre)
    shear, compressed = dot(case.force, hole.depthwise), dot(cross(case.moment, span), hole.depthwise)
    F_t_V = reinforcement.F_t_V(rules.clause, V_d=abs(shear), h_d=h_d, h=h)
    F_t_M = reinforcement.F_t_M(rules.clause, M_d=abs(compressed), h_r=h_r)
    effect = [F_t_V, F_t_M, _SUM(rules.clause, F_t_V_d=F_t_V.value, F_t_M_d=F_t_M.value)]

    checks = []
    for end, row in ends.items():
        on_span_side = end * dot(hole.along, span) > 0
        # Shear opens two diagonally opposite corners; a large moment opens those on its compressed side too.
        levels = {math.copysign(1, -shear if on_span_side else shear)} if F_t_V.value > _NOISE_N else set()
        levels |= {math.copysign(1, compressed)} if F_t_M.value > F_t_V.value + _NOISE_N else set()
        for level in sorted(levels) if row else ():
            stitching = Stitching(site, rules, row, add(hole.centre, hole.depthwise, level * h_d / 2), hole.depthwise)
            where = f"at the end towards the {'span' if on_span_side else 'support'}"
            checks += [stitching.check("hole", effect, case, annex, where), *stitching.limits()]
            if stitching.l_ef and (outcome.F_ax_Rk is None or stitching.l_ef <= _anchorage(outcome)):
                describe(stitching.stack, stitching.l_ef, outcome)
    part = site.bundles[0].seats[0].part
    net = timber_shear(part, abs(shear), width(site), h - hole.height, case, annex, "in the depth left at the hole")
    if net.status == "pass" and (net.utilisation or 0.0) > _SURE_NET_SHEAR:
        message = f"the net shear is over {_SURE_NET_SHEAR:.0%} of the strength, and its peak at the hole is not known"
        net = net._replace(status="incomplete", message=message, remedy="verify the peak, or use a smaller hole")
    return [*checks, net]


def _anchorage(outcome: Outcome) -> float:
    return outcome.working[0].inputs.get("l_ef", math.inf)
