"""The checks that every connection gets whatever its load: its screws' way, and the limits of use."""

import math
from itertools import pairwise

from bimscrew.checking.site import Outcome, Site
from bimscrew.design import limits
from bimscrew.design.formula import at_least, verdict
from bimscrew.model import STRUCTURAL, WOOD, Member
from bimscrew.working import Check

_DEEPEST_FLUSH_MM = 2.0
_SQUARE_BLOCK = 1.1


def check_detailing(site: Site, tolerance: float, outcome: Outcome) -> bool:
    """Returns whether the rules can be applied: every screw is known, and every member is wood or steel."""
    outcome.checks += [_protrusion(site, tolerance), _clash(site)]
    _members(site, outcome)
    _heads(site, tolerance, outcome)
    known = True
    for kind in dict.fromkeys(screw.type for screw in site.screws):
        outcome.needs += kind.needs
        outcome.notes += kind.notes
        if kind.product is None:
            known = False
            outcome.needs += (
                [] if kind.needs else [f"{kind.name} is in no catalogue: name its product in the project file."]
            )
        else:
            outcome.notes += kind.product.assumed
    for member in site.members:
        if member.kind not in STRUCTURAL:
            known = False
            outcome.needs.append(
                f"{member.label} is not timber, a wood-based panel or steel, so no rule covers the screws in it. "
                "If it is one of these, give its kind in the project file."
            )
    if any(first.kind == second.kind == "steel" for first, second in pairwise(site.members)):
        known = False
        outcome.needs.append(
            "Two steel parts lie on one another under the screws, which no formula covers: model them as one."
        )
    if known:
        for stack in site.stacks:
            outcome.checks += limits.of_use(stack)
    return known


def _protrusion(site: Site, tolerance: float) -> Check:
    actual, allowed = max(site.flaws.protrusion, 0.0), min(tolerance, 1.0)
    if actual <= allowed:
        return Check("protrusion", None, "pass", actual, 0.0, "mm", "geometry", None, "the points stay in the member")
    remedy = f"use screws at least {math.ceil(actual)} mm shorter"
    return Check("protrusion", None, "fail", actual, 0.0, "mm", "geometry", None, "the points come out", remedy)


def _clash(site: Site) -> Check:
    clash = site.clash
    if clash is None:
        return verdict("clash", None, "pass", "geometry", "no other screw comes near")
    message = f"between the axes of {'crossing ' if clash.crossing else ''}screws; the other is {clash.other}"
    remedy = f"move the screws {math.ceil(clash.required - clash.distance)} mm further apart"
    return at_least("clash", None, clash.distance, clash.required, "mm", clash.clause, message, remedy)


def _members(site: Site, outcome: Outcome) -> None:
    for member in site.members:
        outcome.needs += member.needs
        outcome.needs += _shape_needs(member)
    for layer in site.layers:
        outcome.needs += layer.needs if layer.solid and layer.solid.fault else ()
    if site.flaws.shared > 0.1:
        outcome.notes.append(
            f"The members overlap by up to {site.flaws.shared:.0f} mm along the screws. "
            "The shared part counts once, for the point-side member."
        )
    for seat in site.seats:
        if not seat.measured and seat.member.kind in WOOD:
            outcome.needs.append(f"The outline of {seat.member.label} could not be found at the screws: mend its body.")


def _shape_needs(member: Member) -> list[str]:
    solid = member.solid
    if solid is None or member.kind not in ("solid", "glulam", "lvl") or member.stated_grain is not None:
        return []
    if not solid.is_straight:
        return [
            f"{member.label} is curved or cranked, so its shape gives no grain: state GrainDirection at the screws."
        ]
    if solid.size[0] < _SQUARE_BLOCK * solid.size[1]:
        return [f"{member.label} is as wide as it is long, so its shape gives no grain: state GrainDirection."]
    return []


def _heads(site: Site, tolerance: float, outcome: Outcome) -> None:
    flaws = site.flaws
    if flaws.undecided:
        outcome.needs.append("Neither the screws' bodies nor the surfaces show which end is the head: model the heads.")
    if flaws.proud > tolerance:
        outcome.notes.append(f"Heads stand up to {flaws.proud:.0f} mm clear of the surface, and hold nothing.")
    if flaws.sunk <= max(tolerance, _DEEPEST_FLUSH_MM):
        return
    outcome.notes.append(f"Heads are sunk up to {flaws.sunk:.0f} mm; only the length below the head counts.")
    for stack in site.stacks:
        rules = stack.product.rules
        if stack.product.head in rules.limits.flush_heads:
            message = f"{stack.product.head} heads are sunk {flaws.sunk:.0f} mm, and {rules.id} covers only flush ones"
            remedy = "set the heads flush, or model the counterbore"
            outcome.checks.append(verdict("head", None, "incomplete", rules.limits.clause, message, remedy))
