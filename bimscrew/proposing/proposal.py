"""Screws for all the bare joints of a building."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from bimscrew.catalogue.library import Catalogue
from bimscrew.checking.run import check_building
from bimscrew.model import Building, LoadRow, Progress, Screw
from bimscrew.project import Project
from bimscrew.proposing.approaches import allowed_stock
from bimscrew.proposing.families import Family, Pair, Placed, Plan
from bimscrew.proposing.sites import Site
from bimscrew.proposing.trials import Yard, broken, verdict_on
from bimscrew.report import Report

PROPOSED = "Proposed: "
"""How each of `Proposal.notes` starts."""
_SECONDARY = ("mitre", "butt to end", "panel on frame")
"""Joints that give way to the others where screws compete for room."""


@dataclass(frozen=True)
class Proposal:
    screws: tuple[tuple[Screw, tuple[str, ...]], ...]
    """Each with the GlobalIds of its members, from head to point."""
    reasons: Mapping[Pair, str]
    """For each joint that is left bare. `first member` and `second member` go by `Joint.members`."""
    notes: Mapping[Pair, str]
    """For each joint that is screwed: its detail and, if it has no load, the most that it could take."""


def propose(
    building: Building,
    project: Project,
    catalogue: Catalogue,
    loads: Sequence[LoadRow] = (),
    *,
    only: Collection[Pair] | None = None,
    progress: Progress | None = None,
) -> Proposal:
    """Choose screws for the joints that have none, or for those among them whose members are a pair of `only`."""
    before = check_building(building, project, loads)
    plan = Plan(Yard(building, project, loads, before.connections), allowed_stock(catalogue, project.design))
    families: dict[str, list[Site]] = defaultdict(list)
    for joint in before.joints:
        if (only is None or frozenset(joint.members) in only) and (site := plan.yard.site(joint)):
            families[joint.family].append(site)
    total = sum(map(len, families.values()))

    def report() -> None:
        if progress:
            progress("Choosing screws", len(plan.placed) + len(plan.reasons), total)

    for sites in sorted(families.values(), key=_precedence):
        Family(sites, plan).design(report)
    _verify_together(plan, building, loads, before)
    screws = tuple(screw for each in plan.placed.values() for screw in each.screws)
    return Proposal(screws, plan.reasons, {pair: _note(each, plan) for pair, each in plan.placed.items()})


def _precedence(sites: list[Site]) -> tuple[bool, bool, int]:
    return not any(site.rows for site in sites), sites[0].joint.type in _SECONDARY, -len(sites)


def _note(placed: Placed, plan: Plan) -> str:
    labels = [member.label for member in placed.site.members]
    note = f"{PROPOSED}{placed.detail.words(*labels)}."
    if limit := plan.limits.get(placed.site.pair):
        note += (
            f" The most found for a joint like this, with no other screws near, is {limit[0]} "
            f"(design value, medium term), with {limit[1].words(*labels)}."
        )
    return note


def _verify_together(plan: Plan, building: Building, loads: Sequence[LoadRow], before: Report) -> None:
    """Check the whole building with every proposal in it, and withdraw any that fails there or harms what stood."""
    yard, failed = plan.yard, {connection.id: broken(connection) for connection in before.connections}
    while plan.placed:
        screws = [screw for each in plan.placed.values() for screw, _ in each.screws]
        report = check_building(
            replace(building, screws=(*building.screws, *screws)), yard.project, loads, whole=False, joints=False
        )
        found = {frozenset(connection.members): connection for connection in report.connections}
        withdrawn = [
            pair
            for pair, each in plan.placed.items()
            if pair not in found or not verdict_on(found[pair], each.site).is_sound
        ]
        for connection in report.connections:
            if connection.id in failed and not broken(connection) <= failed[connection.id]:
                beside = [pair for pair in plan.placed if not pair.isdisjoint(connection.members)]
                distances = {
                    pair: math.dist(plan.placed[pair].site.contact.position, connection.position) for pair in beside
                }
                withdrawn += sorted(beside, key=distances.__getitem__)[:1]
        if not withdrawn:
            return
        for pair in dict.fromkeys(withdrawn):
            detail = plan.placed.pop(pair).detail
            plan.reasons[pair] = f"{detail} would do here, but not together with the screws of the joints near by"
