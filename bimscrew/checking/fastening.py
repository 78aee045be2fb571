"""Verifying screws that join members."""

from itertools import combinations

from bimscrew.checking.directions import check_without_load
from bimscrew.checking.jointed_beam import JointedBeams
from bimscrew.checking.loading import Loading
from bimscrew.checking.shear_planes import demand, pushes, pushes_out_of_panel, side
from bimscrew.checking.site import Outcome, Site
from bimscrew.checking.spacings import in_plan, judged, report
from bimscrew.checking.splitting import splitting_checks
from bimscrew.checking.strength import Demand, Strength
from bimscrew.checking.surroundings import Surroundings
from bimscrew.design import limits
from bimscrew.design.formula import verdict
from bimscrew.design.sharing import NEGLIGIBLE
from bimscrew.model import LoadCase
from bimscrew.project import Project
from bimscrew.triples import ZERO, Vector, across, add, dot, norm, scale
from bimscrew.working import Check

_SAME_FACE = 0.99
Reliefs = list[tuple[Vector, Check]]
"""The reinforcements that keep a joint's members from splitting: the screws' direction, and their check."""


def verify_joint(site: Site, around: Surroundings, beams: JointedBeams, reinforced: Reliefs, outcome: Outcome) -> None:
    project = around.project
    demands = _demands(site, around.loading, project, beams, outcome)
    strength = Strength(site, project)
    bridged = site.flaws.clear > project.touch_tolerance
    if bridged:
        between = " and ".join(layer.label for layer in site.layers) or "a gap"
        outcome.notes.append(f"The screws bridge {site.flaws.clear:.0f} mm between the members: {between}.")
    if any(
        dot(a, b) < _SAME_FACE
        for each in site.bundles
        for a, b in zip(each.normals, site.bundles[0].normals, strict=True)
    ):
        outcome.needs.append("The screws cross different faces of the joint, and no rule shares a load between those.")

    axially_loaded = (
        any(any(each.share.tension) or any(each.share.compression) for each in demands) if demands else None
    )
    for stack in site.stacks:
        outcome.checks += [limits.screw_count(stack, len(site.screws)), *limits.penetration(stack)]
        outcome.checks += limits.angle(stack, len(site.screws), axially_loaded)
    if demands:
        _under_load(site, demands, strength, around, bridged, reinforced, outcome)
    else:
        no_axial = any(check.name == "angle" and check.status == "unloaded" for check in outcome.checks)
        check_without_load(site, project, outcome, bridged=bridged, no_axial=no_axial)
        outcome.checks += [_across_gap(site)] if bridged else []
    strength.describe(outcome, bridged=bridged)


def _demands(site: Site, loading: Loading, project: Project, beams: JointedBeams, outcome: Outcome) -> list[Demand]:
    members = site.members
    if len(members) == 3 and members[0] is members[2]:
        # A plate in a slot: both shear planes lie between the same two members.
        cases = loading.on(site, members[0], members[1:2], outcome)
        outcome.cases += cases
        halves = [(plane, case, 0.5 - plane) for case in cases for plane in (0, 1)]
        return [
            demand(site, plane, _times(case, part), project)._replace(symmetric=True) for plane, case, part in halves
        ]
    demands = []
    for plane in range(len(members) - 1):
        for case, span in loading.between(site, members[plane], members[plane + 1], outcome, jointed=len(members) == 2):
            outcome.cases.append(case)
            demands += beams.demands(site, case, span, outcome) if span else [demand(site, plane, case, project)]
    if len(members) == 2:
        return demands
    for first, second in combinations(range(len(members)), 2):
        if (
            second > first + 1
            and members[first] is not members[second]
            and loading.on(site, members[first], [members[second]], outcome)
        ):
            outcome.needs.append(
                f"A load passes from {members[first].label} to {members[second].label} through a member between them, "
                "which no formula covers. Give a row for each pair that touches."
            )
    if demands and len({each.plane for each in demands}) < len(members) - 1:
        outcome.notes.append("Each row loads only the shear plane between its two members; the others carry nothing.")
    return [each._replace(symmetric=any(_mirrors(each, other) for other in demands)) for each in demands]


def _times(case: LoadCase, factor: float) -> LoadCase:
    return LoadCase(case.name, case.duration, scale(case.force, factor), scale(case.moment, factor), case.origin)


def _mirrors(one: Demand, other: Demand) -> bool:
    """Whether both outer members push the middle one alike."""
    difference = norm(add(one.case.force, other.case.force))
    return one.plane != other.plane and one.case.name == other.case.name and difference <= 0.01 * norm(one.case.force)


def _across_gap(site: Site) -> Check:
    message = f"the shear formulas do not apply across the {site.flaws.clear:.0f} mm between the members"
    return verdict(
        "lateral", None, "incomplete", "EN 1995-1-1 8.2", message, "close the gap, or load the screws only in tension"
    )


def _under_load(
    site: Site,
    demands: list[Demand],
    strength: Strength,
    around: Surroundings,
    bridged: bool,
    reinforced: Reliefs,
    outcome: Outcome,
) -> None:
    governing, highest = demands[0], -1.0
    for each in demands:
        share, checks = each.share, strength.checks(each)
        pressed = (
            norm(add(each.case.force, share.carried, -1)) > NEGLIGIBLE * norm(each.case.force) and not each.all_count
        )
        rocks = norm(across(each.case.moment, site.bundles[0].normals[each.plane])) > 1.0
        if bridged and (share.lateral or pressed or rocks or share.action != "square"):
            checks = [checks[0], _across_gap(site)]
        elif pressed:
            outcome.notes.append(
                "Contact carries the force that presses the members together; its stress is not checked."
            )
        if share.unresisted_moment:
            message = f"the screws have no lever arm for {share.unresisted_moment / 1e6:.3g} kNm of the moment"
            remedy = "spread the screws, or carry the moment in another way"
            checks.append(
                verdict("moment", None, "incomplete", "equilibrium", message, remedy)._replace(case=each.case.name)
            )
        if share.screws < len(site.screws) and not each.all_count:
            outcome.notes.append(
                "Screws in different directions are not added up: those that suit each load take all of it."
            )
        if not each.all_count:
            checks += _timber_checks(site, each, demands, strength, around, reinforced)
        outcome.checks += checks
        utilisation = max(check.utilisation or 0.0 for check in checks)
        if utilisation > highest:
            governing, highest = each, utilisation

    for bundle in site.bundles:
        for seat in bundle.seats:
            push = pushes(bundle, seat, demands)
            if pushes_out_of_panel(seat, push):
                message = (
                    "the load pushes screws in the edge of CLT towards its face, and no formula covers the splitting"
                )
                remedy = "carry that force by contact or a bracket, or verify it with the CLT's own assessment"
                clause = bundle.stacks[0][0].product.rules.formulas.clause
                outcome.checks.append(verdict("splitting", seat.member.guid, "incomplete", clause, message, remedy))
            arrow = in_plan(seat, bundle.direction, scale(governing.share.carried, side(governing.plane, seat.slot)))
            found = judged(bundle, seat, push)
            report(bundle, seat, found, outcome, force=arrow if governing.share.lateral else None)


def _timber_checks(
    site: Site, own: Demand, demands: list[Demand], strength: Strength, around: Surroundings, reinforced: Reliefs
) -> list[Check]:
    checks = []
    # Reinforcement is verified for the joint's force alone, so it says nothing of a case with a moment.
    reinforced = reinforced if own.case.moment == ZERO else []
    for slot in (own.plane, own.plane + 1):
        force = _on_member(own, demands, slot)
        for towards, check in splitting_checks(site, slot, own, force, around):
            for direction, relief in reinforced:
                if relief.member == check.member and check.status == "fail" and abs(dot(direction, towards)) > 0.9:
                    message = "reinforced across the grain: see that connection"
                    check = relief._replace(name="splitting", message=message, unreinforced=check.utilisation)
            checks.append(check)
        checks += strength.block_shear(own, slot, force)
    return checks


def _on_member(own: Demand, demands: list[Demand], slot: int) -> Vector:
    """The force from the screws on one member. A middle member also takes its other plane's, where that adds."""
    force = scale(own.share.carried, side(own.plane, slot))
    others = [each for each in demands if each.plane == 2 * slot - 1 - own.plane]
    alike = [each for each in others if each.case.name == own.case.name] or others
    return max([force, *(add(force, each.share.carried, side(each.plane, slot)) for each in alike)], key=norm)
