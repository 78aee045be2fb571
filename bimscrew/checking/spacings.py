"""The distance checks of a connection, and its plans."""

import math
from collections.abc import Sequence

from bimscrew.catalogue.rules import DistanceSet
from bimscrew.checking.site import Bundle, Outcome, Seat
from bimscrew.design.distances import NO_PUSH, Finding, Sides, Verdict, judge
from bimscrew.design.formula import verdict
from bimscrew.design.sharing import NEGLIGIBLE
from bimscrew.model import WOOD
from bimscrew.report import Dimension, Plan, Point
from bimscrew.triples import Vector, across, dot, norm
from bimscrew.working import Check, Status

_TOWARDS = ((-1.0, 0.0), (1.0, 0.0), (0.0, -1.0), (0.0, 1.0))
_REMEDIES = {
    "a1": "space the screws {} mm further apart along the grain",
    "a2": "space the screws {} mm further apart across the grain",
    "a3": "move the screws {} mm further from the end",
    "a4": "move the screws {} mm further from the edge",
    "thickness": "use a member {} mm thicker, or a thinner screw",
    "penetration": "use a screw that reaches {} mm further",
    "section": "use a larger member, or a thinner screw",
}
_STEEL_EDGE = 1.5
"""In d. Nearer than this, the plate's own edge is likelier to govern than the screw."""


def in_plan(seat: Seat, direction: Vector, force: Vector) -> Point | None:
    """The direction in the member's plane of a force across the screws."""
    sideways = across(force, direction)
    if norm(sideways) <= NEGLIGIBLE * norm(force):
        sideways = force  # It bends the joint's other screws, and runs along these.
    along, over = dot(sideways, seat.along), dot(sideways, seat.across)
    size = math.hypot(along, over)
    return (along / size, over / size) if size > NEGLIGIBLE * norm(sideways) else None


def widened(push: Sides, towards: Point | None) -> Sides:
    """`push`, taking in one more direction of force."""
    if towards is None:
        return push
    along, over = (0.0 if abs(part) < NEGLIGIBLE else round(part, 6) for part in towards)
    return (max(push[0], -along), max(push[1], along), max(push[2], -over), max(push[3], over))


def judged(
    bundle: Bundle, seat: Seat, push: Sides, use: str = "", sets: Sequence[DistanceSet] | None = None
) -> Verdict | None:
    """The worst verdict over the products in a bundle; None in steel, or if one of them has no rules there."""
    if seat.member.grade is None:
        return None
    worst = None
    for product, predrilled in dict.fromkeys((stack.product, stack.predrilled) for stack, _ in bundle.stacks):
        found = judge(product, predrilled, seat.ground, seat.clearances, push, use=use, sets=sets)
        if found is None:
            return None
        if worst is None or (found.holds, found.nearness) < (worst.holds, worst.nearness):
            worst = found
    return worst


def report(
    bundle: Bundle,
    seat: Seat,
    found: Verdict | None,
    outcome: Outcome,
    *,
    force: Point | None = None,
    broken: Status = "fail",
) -> None:
    """Add a verdict's checks and its plan. `broken` is the status of a distance that is not kept."""
    guid, d = seat.member.guid, max(screw.type.d for screw in bundle.screws)
    if seat.member.kind not in WOOD:
        _steel_edges(seat, d, outcome)
        return
    if not seat.measured:
        return
    if found is None:
        measured_only(bundle, seat, outcome)
        if bundle.stacks:
            assessment = bundle.stacks[0][0].product.rules.id
            outcome.needs.append(f"{assessment} has no distance rules for this screw in {seat.member.label}.")
        return
    rules, dimensions = found.rules, []
    sides = seat.clearances.central if rules.use != "any" else seat.clearances.nearest
    for finding in (*found.findings, *found.unmet):
        name, actual, required, (where, _) = finding
        status: Status = "pass" if finding.holds else broken
        message = f"{rules.name}: {_basis(finding, found.push, d)}" if where else f"a condition of {rules.name}"
        remedy = "" if status == "pass" else _REMEDIES[name].format(math.ceil(required - actual))
        if status == "unloaded":
            message += "; required for the worst direction of load"
        unit = "mm2" if name == "section" else "mm"
        outcome.checks.append(Check(name, guid, status, actual, required, unit, rules.clause, None, message, remedy))
        if where:
            dimensions.append(Dimension(name, *_ends(seat, finding, sides), actual, required, status))
    plan = Plan(guid, seat.origin, seat.along, seat.across, tuple(seat.points), d, rules.name, force, found.margins, ())
    outcome.plans.append(plan._replace(dimensions=tuple(dimensions)))


def _basis(finding: Finding, push: Sides, d: float) -> str:
    """What a reader needs to find the required figure in the table."""
    name, _, required, (where, index) = finding
    times = f"{required / d:.4g} d"
    if where == "corner":
        return "to the corner of a notch or hole"
    if where == "side":
        times += f" to {'a loaded' if push[index] else 'an unloaded'} {'end' if name == 'a3' else 'edge'}"
        if not push[index]:
            return times
    along, over = max(push[:2]), max(push[2:])
    if not abs(along * along + over * over - 1) < 0.01:
        return times
    return f"{times}, force at {math.degrees(math.atan2(over, along)):.0f} degrees to the grain"


def _ends(seat: Seat, finding: Finding, sides: Sides) -> tuple[Point, Point]:
    where, index = finding.place
    if where == "pair":
        start, end = seat.pair_ends[index]
        lengthwise = abs(abs(end[0] - start[0]) - finding.actual) < abs(abs(end[1] - start[1]) - finding.actual)
        return start, (end[0], start[1]) if lengthwise or finding.name == "a1" else (start[0], end[1])
    if where == "corner":
        start, offset = seat.points[seat.corner_screws[index]], seat.clearances.corners[index]
    else:
        start = seat.points[seat.nearest_screws[index]]
        offset = (_TOWARDS[index][0] * sides[index], _TOWARDS[index][1] * sides[index])
    return start, (start[0] + offset[0], start[1] + offset[1])


def measured_only(bundle: Bundle, seat: Seat, outcome: Outcome) -> None:
    """The distances of screws for which no rule is known."""
    if seat.member.kind not in WOOD or not seat.measured:
        return
    guid, d, clearances = seat.member.guid, max(screw.type.d for screw in bundle.screws), seat.clearances
    sides, pairs = clearances.nearest, clearances.pairs
    distances = {
        "a1": min((along / clearances.slant for along, over in pairs if over < d), default=math.inf),
        "a2": min((over for _, over in pairs if over >= d), default=math.inf),
        "a3": math.inf if seat.ground.end_grain else min(sides[:2]),
        "a4": min(sides) if seat.ground.end_grain else min(sides[2:]),
    }
    for name, actual in distances.items():
        if actual != math.inf:
            outcome.checks.append(
                Check(name, guid, "incomplete", actual, None, "mm", "", None, "measured; no rule is known")
            )
    outcome.plans.append(Plan(guid, seat.origin, seat.along, seat.across, tuple(seat.points), d, "", None, NO_PUSH, ()))


def _steel_edges(seat: Seat, d: float, outcome: Outcome) -> None:
    if seat.member.kind != "steel":
        return
    outcome.notes.append("The steel part itself is not checked: verify it to EN 1993.")
    nearest = min(seat.clearances.central)
    if nearest < _STEEL_EDGE * d - 0.1:
        message = f"a screw stands {nearest:.0f} mm from the edge of the steel, which is not checked here"
        remedy = f"keep {_STEEL_EDGE * d:g} mm to the edge of the steel"
        outcome.checks.append(verdict("a4", seat.member.guid, "incomplete", "EN 1995-1-1 8.2.3(2)", message, remedy))


def check_axial_distances(
    bundles: Sequence[Bundle], outcome: Outcome, use: str = "", sets: Sequence[DistanceSet] | None = None
) -> None:
    for bundle in bundles:
        for seat in bundle.seats:
            report(bundle, seat, judged(bundle, seat, NO_PUSH, use, sets), outcome)
