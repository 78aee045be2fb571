"""What the verification of one connection may ask about the rest of the building."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from bimscrew.checking.groups import Group
from bimscrew.checking.loading import Loading
from bimscrew.checking.site import Site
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
    """Reinforcements, and the joints that they serve."""
    bearings: dict[Member, list[Site]]
    screwed: set[frozenset[str]]

    def near(self, points: Iterable[Vector], reach: float, but: Member) -> list[Member]:
        found = sorted({index for point in points for index in self.bodies.near(np.array(point), reach).tolist()})
        return [self.members[index] for index in found if self.members[index] is not but]
