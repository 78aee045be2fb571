"""Splitting of a joint's members, with what else pulls at the same place."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from bimscrew.checking import timber
from bimscrew.checking.groups import Group
from bimscrew.checking.shear_planes import demand, side
from bimscrew.checking.site import Outcome, Seat, Site
from bimscrew.checking.strength import Demand
from bimscrew.checking.surroundings import Surroundings
from bimscrew.checking.survey import Survey
from bimscrew.geometry.vectors import dot as dots
from bimscrew.model import LoadCase
from bimscrew.triples import ZERO, Vector, add, dot, norm, scale
from bimscrew.working import Check

_ONE_PLACE = 0.5
"""In member depths: joints nearer than this along the grain open the same crack."""
_REACH = 2.0
"""In member depths: the length of a long row whose force acts on one crack."""


def companions(survey: Survey) -> dict[Group, list[tuple[int, Group]]]:
    """By joint, the others that stand at the same place in one of its members, each with that member's index."""
    layout, bodies = survey.layout, survey.bodies
    courses, first = layout.courses, layout.bounds[:-1]
    if not len(first):
        return {}
    places = dots(courses.at(courses.start) - bodies.centre[courses.body], bodies.axes[courses.body, 0])
    lows, highs = np.minimum.reduceat(places, first).tolist(), np.maximum.reduceat(places, first).tolist()
    by_member = defaultdict(list)
    for body, owner, low, high in zip(
        courses.body[first].tolist(), layout.connection[first].tolist(), lows, highs, strict=True
    ):
        if survey.groups[owner].kind == "joint" and survey.members[body].kind in timber.SPLITS:
            by_member[body].append((low, high, owner))
    found: dict[Group, list[tuple[int, Group]]] = defaultdict(list)
    for body, spans in by_member.items():
        reach = _ONE_PLACE * float(bodies.size[body, 1]) if len(spans) > 1 else 0.0
        open_spans: list[tuple[float, Group]] = []
        for low, high, owner in sorted(spans):
            group = survey.groups[owner]
            open_spans = [(end, other) for end, other in open_spans if end > low - reach + 0.01]
            for _, other in open_spans:
                if other is not group and (body, other) not in found[group]:
                    found[group].append((body, other))
                    found[other].append((body, group))
            open_spans.append((high, group))
    return found


def splitting_checks(
    site: Site, slot: int, own: Demand, force: Vector, around: Surroundings
) -> list[tuple[Vector, Check]]:
    """Each with the direction of its pull. `force` is what the joint's screws put on the member in this slot."""
    seat, annex = site.bundles[0].seats[slot], around.project.annex
    checks = []
    for pull in timber.pulls(site, slot, force):
        if own.case.moment == ZERO:
            pull = pull._replace(force=pull.force * _busiest_share(site, slot, pull.h))
        beside = _from_companions(site, slot, pull, own.case, around)
        together = pull._replace(force=pull.force + beside)
        checks.append((pull.towards, timber.splitting(seat, together, own.case, annex, beside)))
    if own.case.moment != ZERO and len(own.share.lateral) > len(own.share.bundles):
        # A moment pulls one part of the group towards each edge, though the sum is nothing.
        for towards in (seat.across, scale(seat.across, -1)):
            total = sum(max(side(own.plane, slot) * dot(each, towards), 0.0) for each in own.share.lateral)
            pulls = timber.pulls(site, slot, scale(towards, total)) if total > 1e-3 * norm(own.share.lateral[0]) else []
            checks += [(towards, timber.splitting(seat, pull, own.case, annex)) for pull in pulls]
    return checks


def _busiest_share(site: Site, slot: int, depth: float) -> float:
    """The largest part of the screws that stands within reach of one crack."""
    seats: list[Seat] = [bundle.seats[slot] for bundle in site.bundles]
    if len(seats) > 1 or seats[0].ground.end_grain:
        return 1.0
    places = sorted(along for along, _ in seats[0].points)
    most = start = 0
    for index, place in enumerate(places):
        while place - places[start] > _REACH * depth + 0.1:
            start += 1
        most = max(most, index - start + 1)
    return most / len(places)


def _from_companions(site: Site, slot: int, pull: timber.Pull, case: LoadCase, around: Surroundings) -> float:
    """The force at this joint's screws that would use as much of the resistance as the other joints do."""
    total = 0.0
    for body, group in around.companions.get(site.group, ()):
        other = around.sites[group]
        if body != site.group.members[slot] or not other.stacks:
            continue
        other_slot = group.members.index(body)
        force = added_by(case, pull.towards, joint_loads(other, other_slot, around, Outcome()))
        for each in timber.pulls(other, other_slot, scale(pull.towards, force)) if force else ():
            if dot(each.towards, pull.towards) > 0.9:
                total += each.force * _busiest_share(other, other_slot, each.h) * pull.strength / each.strength
    return total


def added_by(case: LoadCase, towards: Vector, loads: Sequence[tuple[LoadCase, Vector]]) -> float:
    """What another joint adds: its force in the case of the same name, or else its largest."""
    alike = [force for other, force in loads if other.name == case.name] or [force for _, force in loads]
    return max([0.0, *(dot(force, towards) for force in alike)])


def joint_loads(joint: Site, slot: int, around: Surroundings, outcome: Outcome) -> list[tuple[LoadCase, Vector]]:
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
