"""What the verification of one connection may ask about the rest of the building."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from bimscrew.checking.groups import Group
from bimscrew.checking.loading import Loading
from bimscrew.checking.site import Site
from bimscrew.geometry.contacts import Contact, contact
from bimscrew.geometry.rays import Bodies
from bimscrew.model import Member
from bimscrew.project import Project
from bimscrew.triples import Vector


@dataclass(frozen=True)
class Surroundings:
    project: Project
    loading: Loading
    members: list[Member]
    bodies: Bodies
    sites: dict[Group, Site]
    """Those that the verification of another may need."""
    bearings: dict[Member, list[Site]]
    screwed: set[frozenset[str]]
    companions: dict[Group, list[tuple[int, Group]]]
    """By joint, the others at the same place in one of its members."""

    def near(self, points: Iterable[Vector], reach: float, but: Member) -> list[Member]:
        found = sorted({index for point in points for index in self.bodies.near(np.array(point), reach).tolist()})
        return [self.members[index] for index in found if self.members[index] is not but]

    def contacts(self, member: Member, point: Vector, reach: float, gap: float = 0.0) -> list[tuple[Member, Contact]]:
        """The parts within `reach` of a point that share a face with `member`, or face it across `gap`."""
        tolerance = max(gap, self.project.touch_tolerance)
        found = [
            (other, contact(member.solid, other.solid, tolerance))
            for other in self.near([point], reach, member)
            if member.solid and other.solid and other.kind != "insulation"
        ]
        return [(other, touch) for other, touch in found if touch and touch.area]

    def is_screwed(self, member: Member, others: Iterable[Member]) -> bool:
        return any(frozenset((member.guid, other.guid)) in self.screwed for other in others)
