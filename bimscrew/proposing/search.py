"""The search for one joint's screws. Estimates set the order of the trials; only `check` accepts one."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bimscrew.catalogue.product import Product
from bimscrew.geometry.vectors import Floats, Indices
from bimscrew.model import LoadRow
from bimscrew.proposing import patterns
from bimscrew.proposing.approaches import approaches, is_line, usual_diameters, widest_spacing
from bimscrew.proposing.courses import Course, grid_over
from bimscrew.proposing.duties import Duty, Sharing, likely_load, other_loads
from bimscrew.proposing.fields import Candidate, Shafts
from bimscrew.proposing.margins import Rule, rules_for
from bimscrew.proposing.patterns import Field, Group
from bimscrew.proposing.sites import Detail, Site, screw_type, tip_cover
from bimscrew.proposing.trials import Verdict, Yard

MOST_SCREWS = 400
_MOST_TRIALS = 150
_KNOWN_PRODUCT = 0.6
"""A screw, and likewise a maker, that is in use already is taken unless another saves 40 % of the steel."""
_FINE, _COARSE = 20, 10
_LIKELY_ONLY, _SOME_ONLY = 2.0, 8.0
"""With no load, the weights on the steel of a layout whose distances hold only for the likely load, or another."""


class Found(NamedTuple):
    detail: Detail
    verdict: Verdict


class _Turn(NamedTuple):
    """A place in the queue."""

    screws: int
    oddness: int
    """Counts against a screw that is thin for its timber, hard to start or short of the usual grip."""
    cost: float
    candidate: int
    duty: int
    short_grip: bool = False


@dataclass
class _Lesson:
    """What `check` has said of one approach and diameter."""

    optimism: float = 1.0
    """By how much the estimates fell short."""
    misfits: int = 0


class Search:
    def __init__(
        self,
        site: Site,
        yard: Yard,
        stock: Sequence[Product],
        known: Collection[Product] = (),
        twins: Sequence[Site] = (),
        *,
        rough: bool = False,
        like: Detail | None = None,
    ) -> None:
        """`known` are the screws in use so far; `twins` are like joints close by, which are to take the same detail.

        `rough` takes a coarser grid. With `like`, the screws are driven as in that detail.
        """
        self.site, self.yard, self._stock, self._known, self._twins = site, yard, stock, known, twins
        self._rough, self._like = rough, like
        self.others = Shafts.of(yard.screws_near(site), site.origin)
        self._usual_d, self._least_d = usual_diameters(site)
        self._sharings: dict[tuple[object, ...], Sharing] = {}
        self._rules: dict[tuple[object, ...], list[list[list[Rule]]]] = {}
        self._room: dict[tuple[Candidate, Duty], bool] = {}
        self.refusals: list[Found] = []

    @cached_property
    def candidates(self) -> list[Candidate]:
        """The screws that are long enough to join the members by some approach, and short enough to stay in them."""
        grid = grid_over(self.site, _COARSE if self._rough else _FINE)
        ways = approaches(self.site)
        if self._like:
            wanted = [np.array(drive.direction) for drive in dict.fromkeys(drive for drive, _, _ in self._like.screws)]
            ways = [
                way
                for way in ways
                if len(way.drives) == len(wanted) and np.allclose([d.direction for d in way.drives], wanted, atol=0.01)
            ]
        drives = dict.fromkeys(drive for way in ways for drive in way.drives)
        lines = {drive: self.site.ways(drive, grid.places.reshape(-1, 2)) for drive in drives}
        keys = dict.fromkeys((drive, way.face) for way in ways for drive in way.drives)
        courses = {(drive, face): Course(self.site, drive, grid, lines[drive], face) for drive, face in keys}
        exposure = max(member.service_class for member in self.site.members)
        stock = [product for product in self._stock if product.d >= self._least_d]
        plain = [p for p in stock if p.steel == "carbon" and p.rules.limits.service_class.get(p.steel, 0) >= exposure]
        found = []
        for approach in ways:
            own = [courses[drive, approach.face] for drive in approach.drives]
            if not all(len(course.cells) for course in own):
                continue
            shortest = max(float(course.ways.through.min()) for course in own)
            longest = min(float(course.ways.depth.max()) for course in own)
            found += [
                Candidate(approach, own, product, predrilled)
                for product in plain or stock
                if shortest + 4 * product.d <= product.length <= longest - tip_cover(product)
                for predrilled in (False, True)[: 1 + self.site.project.design.predrilling]
            ]
        return found

    @cached_property
    def drivable(self) -> list[Candidate]:
        return [each for each in self.candidates if each.is_drivable]

    def lightest(self, duty: Duty) -> Found | None:
        if duty.is_real:
            return self._lightest([(duty, 1.0)])
        likely, others = Duty((likely_load(self.site),)), [Duty((case,)) for case in other_loads(self.site)]
        return self._lightest([(duty, 1.0), (likely, _LIKELY_ONLY), *((other, _SOME_ONLY) for other in others)])

    def _lightest(self, duties: Sequence[tuple[Duty, float]]) -> Found | None:
        """The fewest screws; then those of a usual size and grip; then the least cost, weighted by duty."""
        is_real = duties[0][0].is_real
        queue, makers = [], {product.rules for product in self._known}
        for index, each in enumerate(self.candidates):
            count = len(each.courses) * each.fewest
            cost = each.cost(is_real) * (_KNOWN_PRODUCT if each.product in self._known else 1)
            cost *= _KNOWN_PRODUCT if each.product.rules in makers else 1
            queue += [
                _Turn(count, self._oddness(each), cost * weight, index, k) for k, (_, weight) in enumerate(duties)
            ]
        heapq.heapify(queue)
        lessons: dict[tuple[object, ...], _Lesson] = defaultdict(_Lesson)
        budget = len(self.refusals) + (_MOST_TRIALS if is_real else _MOST_TRIALS // 4)
        while queue and len(self.refusals) < budget:
            turn = heapq.heappop(queue)
            each, duty = self.candidates[turn.candidate], duties[turn.duty][0]
            lesson = lessons[each.approach, each.product.d, each.predrilled, turn.duty]
            if turn.screws <= MOST_SCREWS and lesson.misfits <= 2 and self.has_room(each, duty):
                outcome = self._take(turn, each, duty, lesson)
                if isinstance(outcome, Found):
                    return outcome
                if outcome is not None:
                    heapq.heappush(queue, outcome)
        return None

    def _take(self, turn: _Turn, each: Candidate, duty: Duty, lesson: _Lesson) -> Found | _Turn | None:
        """A sound layout, or the next turn that this candidate deserves."""
        per_unit, estimate = len(each.courses), 0.0
        units = turn.screws // per_unit
        if duty.is_real:
            estimate = each.utilisation(self.sharing(each, duty), units)
            if estimate * lesson.optimism > 1:
                more = max(units + 1, math.ceil(min(units * estimate * lesson.optimism, MOST_SCREWS + 1)))
                return turn._replace(screws=more * per_unit, oddness=self._oddness(each), short_grip=False)
        holds = each.grips(not turn.short_grip)
        if duty.is_real:
            reserves = each.reserves(self.sharing(each, duty), units)
            holds = [np.minimum(hold, 1.01 * reserve) for hold, reserve in zip(holds, reserves, strict=True)]
        found = self._try(each, duty, holds, units)
        if found is None:
            if not turn.short_grip:
                return turn._replace(oddness=turn.oddness + 2, short_grip=True)
            # One more screw needs less of each, which may free more places.
            fields = each.fields(self.rules_of(each, duty), each.grips(False), self.others) if estimate > 0.5 else ()
            has_room = any(patterns.fits(field, units + 1, is_line(self.site)) for field in fields)
            return turn._replace(screws=max(units + 1, int(1.1 * units)) * per_unit) if has_room else None
        if found.verdict.is_sound:
            return found
        if not found.verdict.is_only_overloaded:
            lesson.misfits += 1
            return None
        units, effort = len(found.detail.screws) // per_unit, found.verdict.effort
        if estimate > 0.01:
            lesson.optimism = max(1.0, min(0.93 * effort / estimate, 1.25 * lesson.optimism))
        return turn._replace(screws=max(units + 1, int(min(0.9 * units * effort, 2 * units))) * per_unit)

    @property
    def has_loaded_twins(self) -> bool:
        return any(twin.rows for twin in self._twins)

    @property
    def least_overloaded(self) -> Found | None:
        """The strongest of the layouts that were refused for their load alone."""
        overloaded = (found for found in self.refusals if found.verdict.is_only_overloaded)
        return min(overloaded, key=lambda found: found.verdict.effort, default=None)

    def _oddness(self, each: Candidate) -> int:
        return 2 * (each.product.d < self._usual_d) + each.is_shallow

    def has_room(self, each: Candidate, duty: Duty) -> bool:
        if (each, duty) not in self._room:
            self._room[each, duty] = (
                each.is_drivable and each.has_room(self.rules_of(each, duty)) and not each.objections
            )
        return self._room[each, duty]

    def _try(self, each: Candidate, duty: Duty, holds: list[Floats], units: int) -> Found | None:
        """A sound layout of so many units, or else the one that comes nearest; None if none fits."""
        nearest: Found | None = None
        for field in each.fields(self.rules_of(each, duty), holds, self.others):
            tried: list[Detail] = []
            for spread, away_from in self._placings(duty):
                found = self.judged(each, self.group(each, field, units, spread, away_from), tried)
                if found and found.verdict.is_sound:
                    return found
                if found and (nearest is None or _nearness(found) < _nearness(nearest)):
                    nearest = found
                if nearest is None or not nearest.verdict.is_only_overloaded or not _may_gain(nearest.verdict):
                    break
        return nearest

    def _placings(self, duty: Duty) -> Iterator[tuple[bool, tuple[float, float]]]:
        """Evenly; spread out, for rows and moments; and far from each member's loaded edge, against splitting."""
        yield False, (0.0, 0.0)
        yield True, (0.0, 0.0)
        u, v = (self.site.axes[:2] @ duty.cases[0].force).tolist()
        if size := math.hypot(u, v):
            yield from ((True, (sign * u / size, sign * v / size)) for sign in (1, -1))

    def group(self, each: Candidate, field: Field, units: int, spread: bool, away: tuple[float, float]) -> Group | None:
        if is_line(self.site):
            return patterns.line(field, units, widest_spacing(self.site) * len(each.courses))
        return patterns.compact(field, units, spread, away, self._clear_of_twins(each))

    def _clear_of_twins(self, each: Candidate) -> Callable[[Indices], bool]:
        def is_clear(cells: Indices) -> bool:
            if not self._twins:
                return True
            heads, runs = each.shafts(cells)
            for twin in self._twins:
                turn = self.site.axes.T @ twin.axes
                images = Shafts(heads @ turn + twin.origin - self.site.origin, runs @ turn, np.full(len(heads), 0.0))
                if images.clearance(heads, runs, each.product.d).min() < 1:
                    return False
            return True

        return is_clear

    def judged(
        self, each: Candidate, group: Group | None, tried: list[Detail], rows: Sequence[LoadRow] | None = None
    ) -> Found | None:
        if group is None:
            return None
        detail = Detail(screw_type(each.product, each.predrilled), self._words(each, group), each.places(group.cells))
        if any(detail.screws == other.screws for other in tried):
            return None
        tried.append(detail)
        screws = self.site.screws(detail)
        # A loaded twin will pull at the same member, so it stands in with the same screws.
        images = [(twin, twin.screws(detail)) for twin in self._twins if twin.rows]
        stand_ins = [
            self.yard.add([screw for screw, _ in image], twin.joint.members) for twin, image in images if image
        ]
        verdict = self.yard.judge(self.site, [screw for screw, _ in screws], rows) if screws else Verdict(None)
        for stand_in in stand_ins:
            self.yard.remove(stand_in)
        if not verdict.is_sound:
            self.refusals.append(Found(detail, verdict))
        return Found(detail, verdict)

    def _words(self, each: Candidate, group: Group) -> str:
        course = each.courses[0]
        slope = math.degrees(math.asin(min(1.0, -float(course.ways.axis @ course.faces[0]))))
        heads = " and ".join(f"{{{head}}}" for head in sorted({drive.head for drive in each.approach.drives}))
        layout = ["crossed"] * (len(each.courses) > 1)
        layout += ["along the joint"] if is_line(self.site) else ["staggered"] * group.staggered
        angle = "square to the face" if slope > 89 else f"at {slope:.0f} degrees to the face"
        return ", ".join([*layout, f"through {heads} {angle}"])

    def sharing(self, each: Candidate, duty: Duty) -> Sharing:
        key = (each.approach, duty, len(each.courses) > 1 and each.takes_compression)
        if key not in self._sharings:
            self._sharings[key] = Sharing(each.courses, duty, key[2])
        return self._sharings[key]

    def rules_of(self, each: Candidate, duty: Duty) -> list[list[list[Rule]]]:
        product, sharing = each.product, self.sharing(each, duty)
        reach = min(product.length - float(each.courses[0].ways.through.min()), 10 * product.d)
        if all(member.kind != "clt" for member in self.site.members):
            reach = math.inf
        key = (sharing, product.rules, product.d, product.point, each.predrilled, reach)
        if key not in self._rules:
            self._rules[key] = [
                [
                    rules_for(product, each.predrilled, course.ground(side, reach if side else math.inf), push)
                    for side, push in enumerate(pushes)
                ]
                for course, pushes in zip(each.courses, sharing.pushes, strict=True)
            ]
        return self._rules[key]


def _nearness(found: Found) -> tuple[bool, float]:
    return not found.verdict.is_only_overloaded, found.verdict.effort


def _may_gain(verdict: Verdict) -> bool:
    """Whether the same screws, set elsewhere, might carry the load."""
    return verdict.effort < (
        2.5 if verdict.connection and any(any(c.moment) for c in verdict.connection.cases) else 1.5
    )
