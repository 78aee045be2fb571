"""The force on the screws of a mechanically jointed beam, from its shear force."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from bimscrew.checking.loading import Loading, stations
from bimscrew.checking.shear_planes import as_shared
from bimscrew.checking.site import Outcome, Site
from bimscrew.checking.strength import Demand
from bimscrew.design import jointed, sharing
from bimscrew.design.axial import K_ser_ax
from bimscrew.design.formula import given
from bimscrew.design.jointed import Chord
from bimscrew.design.lateral import K_ser
from bimscrew.geometry.vectors import triple
from bimscrew.model import LoadCase, Member
from bimscrew.project import Project
from bimscrew.triples import ZERO, Vector, across, cross, dot, minus, norm, scale
from bimscrew.working import Step

_PARALLEL = 0.999
_END_ZONE = 30.0
"""In d: room for any end distance."""


class JointedBeams:
    """Knows which joints have a row with a span, so that a beam of three parts is seen whole."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._by_member: dict[Member, list[Site]] = defaultdict(list)

    def enrol(self, sites: Sequence[Site], loading: Loading) -> None:
        for site in sites:
            pairs = (site.members, site.members[::-1]) if len(site.members) == 2 else ()
            if any(row.span for member, other in pairs for row in loading.index.between(member, other)):
                for member in site.members:
                    self._by_member[member].append(site)

    def demands(self, site: Site, case: LoadCase, span: float, outcome: Outcome) -> list[Demand]:
        """One for each half of the beam, which slips towards its own end."""
        normal, grain = site.bundles[0].normals[0], site.bundles[0].seats[0].along
        places = _places(site)
        others = [(member, other) for member in site.members for other in self._by_member[member] if other is not site]
        if problem := _not_covered(site, places, others, case) or _bare_end(site, places, span):
            outcome.needs.append(f"The method for jointed beams does not cover this: {problem}.")
            return []
        web = others[0][0] if others else site.members[1]
        slip = _slip(site)
        third = _chord(others[0][1], web, _slip(others[0][1])[-1].value) if others else None
        widest = max(b - a for a, b in pairwise(places))
        V_d = dot(case.force, normal)
        steps = (
            *slip,
            *jointed.force_per_spacing(
                _chord(site, web, slip[-1].value), _section(web, normal), third, span, abs(V_d), widest
            ),
        )
        outcome.notes.append(
            "Jointed beam on two supports: every screw is checked for the given shear force. "
            "The stresses in the beam's parts are not checked."
        )
        assert web.solid is not None
        demands = []
        for end in (-1.0, 1.0):
            half = [
                shared._replace(
                    points=[p for p in shared.points if end * dot(minus(p, triple(web.solid.centre)), grain) > -0.1]
                )
                for shared in (as_shared(bundle, 0) for bundle in site.bundles)
            ]
            present = [index for index, bundle in enumerate(half) if bundle.points]
            if not present:
                outcome.needs.append("One half of the jointed beam has no screws.")
                continue
            count = len(stations([point for bundle in half for point in bundle.points], grain, site.d))
            force = scale(grain, end * math.copysign(steps[-1].value * count, V_d))
            share = sharing.share([half[index] for index in present], normal, force, ZERO, self._project.friction)
            share = share._replace(bundles=tuple(present[index] for index in share.bundles), unresisted_moment=0.0)
            demands.append(Demand(0, case, share, all_count=True, steps=steps))
        return demands


def _places(site: Site) -> list[float]:
    points = [point for bundle in site.bundles for point in bundle.crossings[0]]
    return stations(points, site.bundles[0].seats[0].along, site.d)


def _not_covered(site: Site, places: list[float], others: list[tuple[Member, Site]], case: LoadCase) -> str | None:
    first, second = site.bundles[0].seats
    normal = site.bundles[0].normals[0]
    parts = [*site.members, *(member for _, other in others for member in other.members)]
    if len(others) > 1:
        return "it has more than three parts"
    if not all(m.kind in ("solid", "glulam", "lvl") and m.grade and m.grade.E_0_mean for m in parts):
        return "every part must be solid timber, glulam or LVL with a known stiffness"
    if not all(member.solid and member.solid.is_straight for member in parts):
        return "its parts must be straight"
    if abs(dot(first.along, second.along)) < _PARALLEL or len(places) < 2:
        return "its parts must lie parallel, with screws along their length"
    if norm(across(case.force, normal)) > 0.02 * norm(case.force):
        return "the shear force must act square to the joint"
    for web, other in others:
        outward = [
            each.bundles[0].normals[0] if each.members[0] is web else scale(each.bundles[0].normals[0], -1)
            for each in (site, other)
        ]
        if dot(*outward) > -_PARALLEL or len(_places(other)) < 2 or not other.stacks:
            return "a third part must be screwed to the opposite face of the web"
    return None


def _bare_end(site: Site, places: list[float], span: float) -> str | None:
    """The shear is greatest at the supports, so the screws must reach them."""
    origin, grain = site.bundles[0].crossings[0][0], site.bundles[0].seats[0].along
    extents = [(member.solid.mesh.vertices - origin) @ grain for member in site.members if member.solid]
    start, end = max(float(each.min()) for each in extents), min(float(each.max()) for each in extents)
    overhang = max(end - start - span, 0.0) / 2
    bare = max(places[0] - start, end - places[-1]) - overhang
    allowed = max(2 * max(b - a for a, b in pairwise(places)), _END_ZONE * site.d)
    return f"the last {bare:.0f} mm before a support have no screws" if bare > allowed else None


def _slip(site: Site) -> list[Step]:
    """The last step is the slip modulus of the screws within one spacing."""
    total, steps = 0.0, []
    for bundle in site.bundles:
        stack, sine = bundle.stacks[0][0], dot(bundle.direction, bundle.normals[0])
        step = K_ser(stack)
        value = step.value
        if sharing.is_inclined(bundle.direction, bundle.normals[0]) and (along := K_ser_ax(stack)):
            step, value = along, along.value * (1 - sine**2)
        steps.append(step)
        total += value * len(bundle.screws)
    note = "of the screws within one spacing; inclined ones give K_ser,ax cos^2"
    each = given("K_ser", total / len(_places(site)), "N/mm", jointed.CLAUSE, note)
    return [*steps[:1], each, jointed.K_u("EN 1995-1-1 (2.1)", K_ser=each.value)]


def _section(member: Member, normal: Vector) -> Chord:
    assert member.solid is not None and member.grade is not None and member.grain is not None
    h, b = (float(np.ptp(member.solid.mesh.vertices @ np.array(way))) for way in (normal, cross(normal, member.grain)))
    return Chord(member.grade.E_0_mean or 0.0, b, h)


def _chord(site: Site, web: Member, K: float) -> Chord:
    """The least spacing gives the stiffest joint, which draws the most force."""
    member = site.members[site.members[0] is web]
    least = min(b - a for a, b in pairwise(_places(site)))
    return _section(member, site.bundles[0].normals[0])._replace(K=K, s=least)
