"""What an element that could not be read means for the connections round it."""

from collections.abc import Sequence

import numpy as np

from bimscrew.checking.site import Outcome, Site
from bimscrew.model import Skipped

_SPACING = 15.0
"""In d: within this a lost screw could break a spacing."""
_OPEN_TO_DOUBT = {
    "member": ("protrusion", "penetration", "screw_count", "axial"),
    "screw": ("screw_count", "axial", "lateral", "combined"),
}


class BlindSpots:
    def __init__(self, skipped: Sequence[Skipped], readable: set[str]) -> None:
        lost = [
            each for each in skipped if each.role == "screw" or (each.role == "member" and each.guid not in readable)
        ]
        self._placed = [each for each in lost if each.bounds is not None]
        self._boxes = np.array([each.bounds for each in self._placed]).reshape(-1, 2, 3)
        self._anywhere = [each for each in lost if each.bounds is None and each.role == "member"]

    def apply(self, site: Site, tolerance: float, outcome: Outcome) -> None:
        """A connection that a lost element could affect never passes, and does not fail for the lack of it."""
        near = []
        if self._placed:
            ends = np.array([(screw.head, screw.tip) for screw in site.screws]).reshape(-1, 3)
            reach = np.array([_SPACING * site.d if each.role == "screw" else tolerance for each in self._placed])[
                :, None
            ]
            within = (self._boxes[:, 0] - reach <= ends.max(axis=0)) & (self._boxes[:, 1] + reach >= ends.min(axis=0))
            near = [self._placed[index] for index in np.flatnonzero(within.all(axis=1))]
        in_the_air = (
            max(site.flaws.protrusion, site.flaws.proud, site.flaws.gap - sum(site.layers.values())) > tolerance
        )
        near += self._anywhere if in_the_air else []
        for each in near[:3]:
            outcome.needs.append(
                f"{each.name or each.guid} could not be read and may belong here: {each.reason.rstrip('.')}."
            )
        doubted = {name for each in near if each.role == "screw" or in_the_air for name in _OPEN_TO_DOUBT[each.role]}
        if doubted:
            outcome.checks = [
                check._replace(status="incomplete") if check.status == "fail" and check.name in doubted else check
                for check in outcome.checks
            ]
