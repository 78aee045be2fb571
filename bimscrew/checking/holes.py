"""Tension reinforcement at a hole through a beam."""

import math
from dataclasses import replace

from bimscrew.catalogue.annex import Annex
from bimscrew.catalogue.rules import Reinforcement
from bimscrew.checking.groups import Hole
from bimscrew.checking.reinforcing import (
    TRIAL,
    Shaft,
    Stitching,
    capacity,
    covered,
    describe,
    shafts,
    timber_shear,
    width,
)
from bimscrew.checking.shear_zone import towards_span
from bimscrew.checking.site import Outcome, Site
from bimscrew.checking.surroundings import Surroundings
from bimscrew.design import reinforcement
from bimscrew.design.formula import Formula, at_least
from bimscrew.model import LoadCase
from bimscrew.triples import add, cross, dot, minus, scale
from bimscrew.working import Check, Status

_SUM = Formula("F_t,90,d", "F_t_V_d + F_t_M_d", "N")
_GERMAN = "DIN EN 1995-1-1/NA 6.8.4"
_TRIAL_N = 1000.0


def verify_hole(site: Site, around: Surroundings, outcome: Outcome) -> None:
    rules, hole, member = covered(site, "hole", outcome), site.group.feature, site.members[0]
    outcome.cases += around.loading.within(site, member, outcome)
    if not isinstance(hole, Hole):
        outcome.needs.append(f"No hole lies within one depth of these screws in {member.label}.")
        return
    if rules is None:
        return
    annex = around.project.annex
    outcome.checks += _proportions(site, hole, "fail" if annex.name == "DE" else "incomplete")
    outcome.notes.append("EN 1995-1-1 has no check of a hole without reinforcement, so none is set beside this one.")
    ends = {end: _nearest_row(site, hole, end) for end in (-1.0, 1.0)}
    if not all(ends.values()):
        outcome.needs.append("A hole can crack at both ends, and only one has screws: reinforce the other.")
    for case in outcome.cases:
        outcome.checks += _checks(site, hole, rules, ends, case, annex, outcome)
    if not outcome.cases:
        trials = [replace(TRIAL, force=scale(hole.depthwise, sign * _TRIAL_N)) for sign in (-1, 1)]
        options = [capacity(_checks(site, hole, rules, ends, trial, annex, outcome), _TRIAL_N) for trial in trials]
        outcome.capacities["shear force at the hole, either way, with no moment"] = min(options)


def _nearest_row(site: Site, hole: Hole, end: float) -> list[Shaft]:
    """The stress peaks at the hole, so only the row beside it counts."""
    places = [(end * dot(minus(shaft.start, hole.centre), hole.along), shaft) for shaft in shafts(site)]
    nearest = min((place for place, _ in places if place > 0), default=0.0)
    return [shaft for place, shaft in places if 0 < place < nearest + 2.5 * site.d]


def _proportions(site: Site, hole: Hole, outside: Status) -> list[Check]:
    """The formulas come with no limits of their own; these are the ones that they were made for."""
    member = site.members[0]
    assert member.solid is not None
    h = hole.height + sum(hole.remaining)
    places = (member.solid.mesh.vertices - hole.centre) @ hole.along
    to_end = float(min(-places.min(), places.max())) - hole.length / 2
    rules = (
        (min(hole.remaining), 0.25 * h, "timber above and below the hole, at least 0.25 h"),
        (sum(hole.remaining), (0.7 if outside == "fail" else 0.6) * h, "depth left beside the hole"),
        (min(h, 2.5 * hole.height), hole.length, "the lesser of h and 2.5 h_d, against the hole's length"),
        (to_end, h, "from the hole to the end of the beam, at least h"),
    )
    checks = [
        at_least("hole_size", member.guid, actual, least, "mm", _GERMAN, message, "use a smaller hole, or move it")
        for actual, least, message in rules
    ]
    return [check if check.status == "pass" else check._replace(status=outside) for check in checks]


def _checks(
    site: Site,
    hole: Hole,
    rules: Reinforcement,
    ends: dict[float, list[Shaft]],
    case: LoadCase,
    annex: Annex,
    outcome: Outcome,
) -> list[Check]:
    h = hole.height + sum(hole.remaining)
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
        levels = {math.copysign(1, -shear if on_span_side else shear)}
        levels |= {math.copysign(1, compressed)} if F_t_M.value > F_t_V.value else set()
        for level in sorted(levels) if row else ():
            stitching = Stitching(site, rules, row, add(hole.centre, hole.depthwise, level * h_d / 2), hole.depthwise)
            where = f"at the end towards the {'span' if on_span_side else 'support'}"
            checks += [stitching.check("hole", effect, case, annex, where), *stitching.limits()]
            if stitching.l_ef and (outcome.F_ax_Rk is None or stitching.l_ef <= _anchorage(outcome)):
                describe(stitching.stack, stitching.l_ef, outcome)
    part = site.bundles[0].seats[0].part
    return [
        *checks,
        timber_shear(part, abs(shear), width(site), h - hole.height, case, annex, "in the depth left at the hole"),
    ]


def _anchorage(outcome: Outcome) -> float:
    return outcome.working[0].inputs.get("l_ef", math.inf)
