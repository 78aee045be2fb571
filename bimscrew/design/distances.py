"""Spacings, end and edge distances: what each rule set requires, and which set a member meets."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from bimscrew.catalogue.product import Product
from bimscrew.catalogue.rules import DistanceSet
from bimscrew.design.formula import ROUNDING_MM

Sides = tuple[float, float, float, float]
"""Towards -along, +along, -across and +across the grain."""
NO_PUSH: Sides = (0.0, 0.0, 0.0, 0.0)
ANY_PUSH: Sides = (1.0, 1.0, 1.0, 1.0)
PANEL_SET = DistanceSet("panel edges", "EN 1995-1-1 8.3.1.3", ())


class Ground(NamedTuple):
    """The member that the screws stand in."""

    kind: str
    """One of the catalogue's grounds, or `panel`."""
    rho_k: float
    thickness: float
    section: float
    penetration: float
    douglas_fir: bool = False
    interface: float = 1.0
    """On a1 and a2: 0.85 under a panel, 0.7 under steel."""
    end_grain: bool = False
    any_direction: bool = False
    """The grain may run either way, as in CLT whose outer layers are not stated."""


class Clearances(NamedTuple):
    """What was measured, in mm; infinite where there is nothing to measure to."""

    nearest: Sides
    """Anywhere along the screws."""
    central: Sides
    """From the centres of the threaded parts."""
    pairs: Sequence[tuple[float, float]] = ()
    """Offsets (along, across) between the nearest screws, square to their axes."""
    corners: Sequence[tuple[float, float]] = ()
    """Signed offsets from a screw to the re-entrant corners of the outline."""
    slant: float = 1.0
    """Sine of the angle between the screws and the grain."""


class Finding(NamedTuple):
    name: str
    actual: float
    required: float
    place: tuple[str, int]
    """(`side`, index into Sides), (`pair`, index) or (`corner`, index)."""

    @property
    def holds(self) -> bool:
        return self.actual >= self.required - ROUNDING_MM


class Verdict(NamedTuple):
    rules: DistanceSet
    findings: tuple[Finding, ...]
    margins: Sides
    unmet: tuple[Finding, ...]
    """Conditions of the set that the member does not meet."""
    holds: bool
    nearness: float
    """The product of the parts that are kept of each broken distance."""
    push: Sides


def judge(
    product: Product,
    predrilled: bool,
    ground: Ground,
    clearances: Clearances,
    push: Sides,
    *,
    use: str = "",
    sets: Sequence[DistanceSet] | None = None,
) -> Verdict | None:
    """The first whole set that holds or else the nearest; None where the assessment has no set for this member.

    `push` holds, for each side, the largest cosine between a lateral force and the direction of that side.
    """
    if sets is None:
        uses = ("any",) if any(push) else ("any", "axial", use)
        sets = [PANEL_SET] if ground.kind == "panel" else _offered(product, predrilled, ground.kind, uses)
    met, unmet = [], []
    for rules in sets:
        shortfalls = _conditions(rules, product.d, predrilled, ground)
        if shortfalls:
            unmet.append((rules, shortfalls))
            continue
        found = _apply(rules, product, predrilled, ground, clearances, push, ())
        if found.holds:
            return found
        met.append(found)
    verdicts = met or [_apply(rules, product, predrilled, ground, clearances, push, short) for rules, short in unmet]
    return max(verdicts, key=lambda found: round(found.nearness, 6), default=None)


def _offered(product: Product, predrilled: bool, ground: str, uses: tuple[str, ...]) -> list[DistanceSet]:
    return [
        rules
        for rules in product.rules.distances
        if ground in rules.grounds
        and rules.use in uses
        and rules.d_min_mm <= product.d <= rules.d_max_mm
        and rules.predrilled in (None, predrilled)
        and (not rules.points or product.point in rules.points)
    ]


def _conditions(rules: DistanceSet, d: float, predrilled: bool, ground: Ground) -> tuple[Finding, ...]:
    if not (rules.thickness or rules.thickness_mm or rules.section or rules.penetration):
        return ()
    waived = predrilled and rules.thickness_waived_if_predrilled
    conditions = (
        Finding("thickness", ground.thickness, 0 if waived else max(rules.thickness * d, rules.thickness_mm), ("", 0)),
        Finding("section", ground.section, rules.section * d * d, ("", 0)),
        Finding("penetration", ground.penetration, rules.penetration * d, ("", 0)),
    )
    return tuple(condition for condition in conditions if not condition.holds)


def required(
    rules: DistanceSet, product: Product, predrilled: bool, ground: Ground, push: Sides
) -> tuple[float, float, Sides]:
    """a1, a2 and the distance to each side, in mm."""
    d = product.d
    if rules is PANEL_SET:
        back, front, left, right = ((3 + 4 * toward) * d for toward in push)
        return 0.0, 0.0, (back, front, left, right)
    if ground.end_grain:
        # Every side is an edge, and every neighbour stands across the grain.
        plain = ground._replace(end_grain=False)
        _, first, (_, _, back, front) = required(rules, product, predrilled, plain, (0.0, 0.0, push[0], push[1]))
        _, second, (_, _, left, right) = required(rules, product, predrilled, plain, (0.0, 0.0, push[2], push[3]))
        return max(first, second), max(first, second), (back, front, left, right)
    if ground.any_direction:
        plain = ground._replace(any_direction=False)
        a1, a2, one = required(rules, product, predrilled, plain, push)
        b1, b2, other = required(rules, product, predrilled, plain, (push[2], push[3], push[0], push[1]))
        margins = (max(one[0], other[2]), max(one[1], other[3]), max(one[2], other[0]), max(one[3], other[1]))
        return max(a1, b2), max(a2, b1), margins

    # With no lateral force the tables are read for a force across the grain, all sides unloaded.
    cosine, sine = max(push[0], push[1]), max(push[2], push[3]) if any(push) else 1.0
    a1, a2, a3_t, a3_slope, a3_c, a4_t, a4_slope, a4_c = _table(rules.table, d, predrilled, ground.rho_k, cosine, sine)
    a1 = max(a1 * ground.interface if rules.a1 is None else rules.a1, rules.a1_least)
    a2 = a2 * ground.interface if rules.a2 is None else rules.a2
    if rules.a3_t is not None:
        a3_t, a3_slope = rules.a3_t, 0.0
    if rules.a4_t is not None:
        a4_t, a4_slope = rules.a4_t, 0.0
    a3_c, a4_c = a3_c if rules.a3_c is None else rules.a3_c, a4_c if rules.a4_c is None else rules.a4_c

    limits, a3_least = product.rules.limits, rules.a3_least
    if limits.thin_end and not predrilled and rules.table != "none":
        from_d, thinner_than, distance = limits.thin_end
        if d >= from_d and ground.thickness < thinner_than * d - ROUNDING_MM:
            a3_least = max(a3_least, distance)
    along = d * (limits.douglas_factor if ground.douglas_fir else 1.0)
    margins = (
        max(a3_t + a3_slope * push[0] if push[0] else a3_c, a3_least) * along,
        max(a3_t + a3_slope * push[1] if push[1] else a3_c, a3_least) * along,
        max(a4_t + a4_slope * push[2] if push[2] else 0.0, a4_c) * d,
        max(a4_t + a4_slope * push[3] if push[3] else 0.0, a4_c) * d,
    )
    return a1 * along, a2 * d, margins


def _table(table: str, d: float, predrilled: bool, rho_k: float, cosine: float, sine: float) -> tuple[float, ...]:
    """In d: a1, a2; a3,t and its rise with the cosine, a3,c; a4,t and its rise with the sine, a4,c."""
    thick = d >= 5
    if table == "none":
        return (0.0,) * 8
    if table == "bolts":
        return (4 + cosine, 4, max(7, 80 / d), 0, max(1 + 6 * sine, 4), 2, 2, 3)
    if table == "nails_predrilled" or (predrilled and table == "nails"):
        return (4 + cosine, 3 + sine, 7, 5, 7, 3, 4 if thick else 2, 3)
    if rho_k <= 420:
        return (5 + (7 if thick else 5) * cosine, 5, 10, 5, 10, 5, 5 if thick else 2, 5)
    return (7 + 8 * cosine, 7, 15, 5, 15, 7, 5 if thick else 2, 7)


def _apply(
    rules: DistanceSet,
    product: Product,
    predrilled: bool,
    ground: Ground,
    clearances: Clearances,
    push: Sides,
    unmet: tuple[Finding, ...],
) -> Verdict:
    a1, a2, margins = required(rules, product, predrilled, ground, push)
    axial = rules.use != "any"
    findings = _spacings(rules, product.d, a1, a2, clearances, axial, "a2" if ground.end_grain else "a1")
    sides = clearances.central if axial else clearances.nearest
    groups = (("a4", (0, 1, 2, 3)),) if ground.end_grain else (("a3", (0, 1)), ("a4", (2, 3)))
    for name, indices in groups:
        side = indices[0]
        for other in indices[1:]:
            if sides[other] * margins[side] < sides[side] * margins[other]:
                side = other
        if sides[side] != math.inf:
            findings.append(Finding(name, sides[side], margins[side], ("side", side)))
    if corner := _corner(clearances.corners, margins):
        straight = [f for f in findings if f.name == corner.name]
        if all(corner.actual * f.required < f.actual * corner.required * 0.999 for f in straight):
            findings = [*(f for f in findings if f not in straight), corner]
    holds = all(finding.holds for finding in findings)
    nearness = math.prod(max(f.actual / f.required, 0.01) for f in findings if not f.holds and f.required)
    return Verdict(rules, tuple(findings), margins, unmet, holds and not unmet, nearness, push)


def _spacings(
    rules: DistanceSet, d: float, a1: float, a2: float, clearances: Clearances, axial: bool, along_name: str
) -> list[Finding]:
    """Two screws stand far enough apart if they keep either spacing; each pair counts under the one it keeps better."""
    if not a1 and not a2:
        return []
    stretch = 1.0 if axial else 1 / clearances.slant
    for reduced, least_area in rules.a2_reduced:
        in_row = min((along for along, over in clearances.pairs if over < reduced * d - ROUNDING_MM), default=math.inf)
        a2 = min(a2, max(reduced * d, least_area * d * d / max(in_row, 1e-9)))
    first: Finding | None = None
    second: Finding | None = None
    for index, (along, over) in enumerate(clearances.pairs):
        along *= stretch
        if along * a2 > over * a1:
            if first is None or along < first.actual:
                first = Finding(along_name, along, a1, ("pair", index))
        elif second is None or over < second.actual:
            second = Finding("a2", over, a2, ("pair", index))
    return [finding for finding in (first, second) if finding]


def _corner(corners: Sequence[tuple[float, float]], margins: Sides) -> Finding | None:
    """A notch or hole that lies askew of a screw must keep outside the ellipse of the end and edge distances."""
    worst, worst_share = None, 1.0
    for index, (along, over) in enumerate(corners):
        of_end, of_edge = abs(along) / margins[along > 0], abs(over) / margins[2 + (over > 0)]
        share, distance = math.hypot(of_end, of_edge), math.hypot(along, over)
        finding = Finding("a3" if of_end > of_edge else "a4", distance, distance / max(share, 1e-9), ("corner", index))
        if share < worst_share and not finding.holds:
            worst, worst_share = finding, share
    return worst
