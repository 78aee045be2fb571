"""A load on one shear plane, and the way in which it pushes each member."""

from collections.abc import Sequence

from bimscrew.checking.site import Bundle, Seat, Site
from bimscrew.checking.spacings import in_plan, widened
from bimscrew.checking.strength import Demand
from bimscrew.design import sharing
from bimscrew.design.axial import takes_compression
from bimscrew.design.distances import NO_PUSH, Sides
from bimscrew.model import LoadCase
from bimscrew.project import Project
from bimscrew.triples import scale


def as_shared(bundle: Bundle, plane: int) -> sharing.Bundle:
    pushable = all(takes_compression(stack) for stack, _ in bundle.stacks)
    return sharing.Bundle(bundle.direction, bundle.crossings[plane], pushable)


def demand(site: Site, plane: int, case: LoadCase, project: Project) -> Demand:
    bundles = [as_shared(bundle, plane) for bundle in site.bundles]
    normal = site.bundles[0].normals[plane]
    return Demand(plane, case, sharing.share(bundles, normal, case.force, case.moment, project.friction))


def side(plane: int, slot: int) -> float:
    """The screws push the member before a plane against the force, and the one after it along the force."""
    return 1.0 if (slot - plane) % 2 else -1.0


def pushes(bundle: Bundle, seat: Seat, demands: Sequence[Demand]) -> Sides:
    """Over all loads. A member whose own planes carry nothing is held to what its like on the other side takes."""
    own = [each for each in demands if seat.slot - each.plane in (0, 1)] or demands
    push = NO_PUSH
    for each in own:
        sign = side(each.plane, seat.slot)
        for force in each.share.lateral:
            push = widened(push, in_plan(seat, bundle.direction, scale(force, sign)))
    return push


def pushes_out_of_panel(seat: Seat, push: Sides) -> bool:
    """The assessments give the edge of CLT a lateral resistance for forces in the panel's plane."""
    return seat.ground.kind == "clt_edge" and any(push[2:])
