"""The spacings and distances that each of an assessment's rule sets asks of a member."""

import math
from typing import NamedTuple

from bimscrew.catalogue.product import Product
from bimscrew.design.distances import PANEL_SET, Clearances, Ground, Sides, judge, required

PLAY_MM = 0.05
"""Half of the shortfall that `check` takes for rounding."""
_FAR: Sides = (math.inf,) * 4
_STEEL_EDGE = 1.5


class Rule(NamedTuple):
    """What one set of distances asks of one member, in mm."""

    a1: float
    a2: float
    margins: Sides
    from_thread_centre: bool

    def is_as_lenient_as(self, other: "Rule") -> bool:
        figures = zip((self.a1, self.a2, *self.margins), (other.a1, other.a2, *other.margins), strict=True)
        return self.from_thread_centre >= other.from_thread_centre and all(own <= theirs for own, theirs in figures)


def rules_for(product: Product, predrilled: bool, ground: Ground | None, push: Sides) -> list[Rule]:
    """Each whole set that the member may be held to, but for those that another undercuts in everything."""
    d = product.d
    if ground is None:
        return [Rule(3 * d, 3 * d, (_STEEL_EDGE * d,) * 4, False)]
    offered = [
        rules
        for rules in product.rules.distances
        if ground.kind in rules.grounds
        and (rules.use == "any" or (rules.use == "axial" and not any(push)))
        and rules.d_min_mm <= d <= rules.d_max_mm
        and rules.predrilled in (None, predrilled)
        and (not rules.points or product.point in rules.points)
    ]
    found = []
    for rules in [PANEL_SET] if ground.kind == "panel" else offered:
        verdict = judge(product, predrilled, ground, Clearances(_FAR, _FAR), push, sets=[rules])
        if verdict is not None and verdict.holds:
            rule = Rule(*required(rules, product, predrilled, ground, push), rules.use != "any")
            found.append(rule)
            found += [rule._replace(a1=max(rule.a1, area * d / a2), a2=a2 * d) for a2, area in rules.a2_reduced]
    found = list(dict.fromkeys(found))
    return [rule for rule in found if not any(other != rule and other.is_as_lenient_as(rule) for other in found)]
