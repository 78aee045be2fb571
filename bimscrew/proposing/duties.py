"""What a joint has to carry, and a quick estimate of how hard that works its screws."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from bimscrew.catalogue.annex import Annex
from bimscrew.checking.loading import member_axes
from bimscrew.design import axial, lateral
from bimscrew.design.distances import ANY_PUSH, Sides
from bimscrew.design.factors import k_mod_between
from bimscrew.design.parts import Stack
from bimscrew.design.sharing import NEGLIGIBLE, Bundle, Share, share
from bimscrew.geometry.vectors import triple
from bimscrew.inputs.combinations import combine
from bimscrew.model import LoadCase, LoadRow
from bimscrew.proposing.courses import Course
from bimscrew.proposing.sites import Site
from bimscrew.triples import ZERO, Vector, dot, norm, scale, unit

_USUAL_K_MOD = {"permanent": 0.6, "long": 0.7, "medium": 0.8, "short": 0.9, "instantaneous": 1.1}
_MOST_ESTIMATED = 4
TRIAL_N = 1000.0


@dataclass(frozen=True, eq=False)
class Duty:
    """With no cases, the distances must hold for a load in any direction."""

    cases: tuple[LoadCase, ...] = ()
    """On the joint's first member, along the project's axes."""
    is_real: bool = False
    """False where the cases only set the direction of a load that is not given."""

    @property
    def size(self) -> float:
        return max(map(_severity, self.cases), default=0.0)


def duty_of(site: Site) -> Duty:
    """For guiding the search only: `check` resolves the rows again, and has the last word."""
    cases = []
    for member, sign in zip(site.members, (1.0, -1.0), strict=True):
        resolved = [_resolved(site, row, member_axes(member)) for row in site.rows if row.member == member.guid]
        for case in combine(resolved, site.project.annex) if resolved else ():
            cases.append(replace(case, force=scale(case.force, sign), moment=scale(case.moment, sign)))
    if any(row.span for row in site.rows):
        # The force on the screws of a jointed beam follows from their own stiffness; it runs along the grain.
        grain = site.members[0].grain or ZERO
        cases = [LoadCase("", "medium", scale(grain, sign)) for sign in (1.0, -1.0)]
    return Duty(tuple(sorted(cases, key=_severity, reverse=True)), bool(cases))


def _resolved(site: Site, row: LoadRow, axes: Sequence[Vector]) -> tuple[LoadRow, Vector, Vector]:
    length = 2 * float(site.half_size.max()) if row.per_metre else 1.0
    turn = np.array(axes) if row.member_axes else np.eye(3)
    return row, triple(np.array(row.force) @ turn * length), triple(np.array(row.moment) @ turn * length)


def _severity(case: LoadCase) -> float:
    return (norm(case.force) + norm(case.moment) / 100) / _USUAL_K_MOD.get(case.duration, 1.0)


def likely_load(site: Site) -> LoadCase:
    """For a joint with no loads: weight where it hangs on the screws, else shear along a line, else lifting."""
    normal = site.contact.normal
    if abs(normal[2]) < 0.3:
        return LoadCase("downwards", "medium", (0.0, 0.0, -TRIAL_N))
    if site.joint.type in ("seat", "crossing", "butt to side", "butt to end", "mitre"):
        return LoadCase("upwards", "medium", (0.0, 0.0, TRIAL_N))
    return LoadCase("along the joint", "medium", triple(site.axes[int(site.half_size.argmax())] * TRIAL_N))


def other_loads(site: Site) -> list[LoadCase]:
    """Shear each way along the site's axes, then a pull off the joint."""
    directions = [sign * site.axes[axis] for axis in (0, 1) for sign in (-1, 1)] + [-site.axes[2]]
    return [LoadCase("", "medium", triple(direction * TRIAL_N)) for direction in directions]


def load_key(site: Site, duty: Duty, per_newton: float = 1.0) -> tuple[object, ...]:
    """Equal for like joints whose loads are alike in their own axes, or mirror images of each other."""
    local = [(case.duration, site.axes @ case.force, site.axes @ case.moment / 100) for case in duty.cases]
    return tuple(
        (duration, *(round(value * per_newton) for value in (force[0], abs(force[1]), force[2], *np.abs(moment))))
        for duration, force, moment in local
    )


class Effort(NamedTuple):
    """The utilisations of one screw, or one crossed pair, under the whole of one case."""

    axial: float
    lateral: float
    in_rows: bool

    def of(self, count: int) -> float:
        """The least that the utilisation can be with so many."""
        group = min(count**0.1, 1 / 0.9) if self.in_rows else count**0.1
        return math.hypot(self.axial * group, self.lateral) / count


class Sharing:
    """How a duty falls on the screws of one approach."""

    def __init__(self, courses: Sequence[Course], duty: Duty, take_compression: bool) -> None:
        self._courses, self._duty = courses, duty
        first = courses[0]
        normal = triple(first.faces[1] * (1 if first.drive.head else -1))
        bundles = [Bundle(triple(c.ways.axis * (-1 if c.drive.head else 1)), [ZERO], take_compression) for c in courses]
        friction = first.site.project.friction
        self._shares = [(case, share(bundles, normal, case.force, ZERO, friction)) for case in duty.cases]
        self._governing: list[tuple[LoadCase, Share]] = []
        for case, shared in self._shares:
            alike = any(dot(unit(shared.carried), unit(known.carried)) > 0.95 for _, known in self._governing)
            if norm(shared.carried) and not alike and len(self._governing) < _MOST_ESTIMATED:
                self._governing.append((case, shared))
        self.pushes = [[self._push(course, side) for side in (0, 1)] for course in courses]

    def _push(self, course: Course, side: int) -> Sides:
        if not self._duty.cases or any(norm(case.moment) for case in self._duty.cases):
            return ANY_PUSH
        plane, axis = course.planes[side], course.ways.axis
        sign = -1.0 if side == course.drive.head else 1.0
        push = np.zeros(4)
        for force in (sign * np.array(force) for _, shared in self._shares for force in shared.lateral):
            along, over = np.array([plane.along, plane.across]) @ (force - (force @ axis) * axis)
            cosines = np.array([-along, along, -over, over]) / max(math.hypot(along, over), 1e-9)
            push = np.maximum(push, np.where(cosines < NEGLIGIBLE, 0, cosines))
        back, front, left, right = push.tolist()
        return back, front, left, right

    def efforts(self, index: int, stack: Stack, annex: Annex) -> list[Effort]:
        """For the screw of one course, by case."""
        modes = axial.tension_modes(stack)
        pair = stack.parts[0], stack.parts[1]
        efforts = []
        for case, shared in self._governing:
            if index not in shared.bundles:
                continue
            own = shared.bundles.index(index)
            along = sideways = 0.0
            if shared.tension[own]:
                along = _ratio(shared.tension[own], axial.design_value(modes, case.duration, annex, pair).value)
            if shared.compression[own]:
                along = max(
                    along, _ratio(shared.compression[own], axial.compression(stack, case.duration, annex).value)
                )
            if shared.lateral:
                found = lateral.resistance(stack, 0, min(mode.step.value for mode in modes) * shared.rope, annex)
                value = found.F_v_Rk / found.gamma_M * k_mod_between(*pair, case.duration) if found else 0.0
                sideways = _ratio(max(map(norm, shared.lateral)), value)
            efforts.append(Effort(along, sideways, shared.action != "square"))
        return efforts


def _ratio(effect: float, resistance: float) -> float:
    return effect / max(resistance, 1e-3)
