"""The search for one joint's screws. Estimates set the order of the trials; only `check` accepts one."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bimscrew.catalogue.product import Product
from bimscrew.geometry.vectors import Floats, Indices
from bimscrew.model import LoadRow, ScrewType
from bimscrew.proposing import patterns
from bimscrew.proposing.approaches import approaches, is_line, usual_diameters, widest_spacing
from bimscrew.proposing.courses import Course, grid_over
from bimscrew.proposing.duties import Duty, Sharing, likely_load, other_loads
from bimscrew.proposing.fields import Candidate, Shafts
from bimscrew.proposing.margins import Rule, rules_for
from bimscrew.proposing.patterns import Field, Group
from bimscrew.proposing.sites import Detail, Site, tip_cover
from bimscrew.proposing.trials import Verdict, Yard

MOST_SCREWS = 400
_MOST_TRIALS = 150
_STRONGEST_TRIALS = 8
_KNOWN_PRODUCT = 0.6
"""A screw that is on site already is taken unless another saves more than 40 % of the steel."""
_PREDRILLING = 2.0
_AWKWARDNESS = {"square": 1.0, "crossed": 2.0, "inclined": 2.5}
"""With no load to say otherwise, a square screw is worth this much more steel."""


class Found(NamedTuple):
    detail: Detail
    verdict: Verdict


class Search:
    def __init__(
        self,
        site: Site,
        yard: Yard,
        stock: Sequence[Product],
        known: Collection[Product] = (),
        twins: Sequence[Site] = (),
    ) -> None:
        """`twins` are like joints close by, which must be able to take the same detail."""
        self.site, self.yard, self._stock, self._known, self._twins = site, yard, stock, known, twins
        self._others = Shafts.of(yard.screws_near(site), site.origin)
        self._usual_d, self._least_d = usual_diameters(site)
        self._sharings: dict[tuple[object, ...], Sharing] = {}
        self._rules: dict[tuple[object, ...], list[list[list[Rule]]]] = {}
        self.refusals: list[Found] = []

    @cached_property
    def candidates(self) -> list[Candidate]:
        """The screws that are long enough to join the members by some approach, and short enough to stay in them."""
        grid = grid_over(self.site)
        ways = approaches(self.site)
        courses = {drive: Course(self.site, drive, grid) for drive in dict.fromkeys(d for w in ways for d in w.drives)}
        exposure = max(member.service_class for member in self.site.members)
        stock = [product for product in self._stock if product.d >= self._least_d]
        plain = [p for p in stock if p.steel == "carbon" and p.rules.limits.service_class.get(p.steel, 0) >= exposure]
        found = []
        for approach in ways:
            own = [courses[drive] for drive in approach.drives]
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
        return [each for each in self.candidates if all(grip.max() >= 1 for grip in each.grips(False))]

    def best(self, duty: Duty) -> Found | None:
        if duty.is_real:
            return self._lightest(duty) or self._strongest_if_sound(duty)
        for cases in ((), *((case,) for case in (likely_load(self.site), *other_loads(self.site)))):
            if found := self._lightest(Duty(cases)):
                return found
        return None

    def _lightest(self, duty: Duty) -> Found | None:
        """The fewest screws; then those of a usual size and grip; then the least steel."""
        queue = []
        for index, each in enumerate(self.candidates):
            per_unit = len(each.courses)
            cost = (
                each.steel
                * (_KNOWN_PRODUCT if each.product in self._known else 1)
                * (_PREDRILLING if each.predrilled else 1)
            )
            cost *= _AWKWARDNESS[each.approach.pattern] ** (0.1 if duty.is_real else 1)
            count = per_unit * math.ceil(each.product.rules.limits.least_screws / per_unit)
            queue.append((count, each.product.d < self._usual_d, cost, index))
        heapq.heapify(queue)
        # By how much `check` has found the estimates too hopeful, for each approach and diameter.
        optimism: dict[tuple[object, ...], float] = defaultdict(lambda: 1.0)
        misfits: dict[tuple[object, ...], int] = defaultdict(int)
        budget = len(self.refusals) + (_MOST_TRIALS if duty.is_real else _MOST_TRIALS // 6)
        while queue and len(self.refusals) < budget:
            count, unusual, cost, index = heapq.heappop(queue)
            each = self.candidates[index]
            kin, units = (each.approach, each.product.d, each.predrilled), count // len(each.courses)
            holds = each.grips(not unusual)
            if count > MOST_SCREWS or misfits[kin] > 2 or not self._has_room(each, duty):
                continue
            if duty.is_real:
                sharing = self._sharing(each, duty)
                estimate = each.utilisation(sharing, units)
                if estimate * optimism[kin] > 1:
                    more = max(units + 1, math.ceil(min(units * estimate * optimism[kin], MOST_SCREWS + 1)))
                    heapq.heappush(queue, (more * len(each.courses), each.product.d < self._usual_d, cost, index))
                    continue
                reserves = each.reserves(sharing, units)
                holds = [np.minimum(hold, 1.01 * reserve) for hold, reserve in zip(holds, reserves, strict=True)]
            found = self._try(each, duty, holds, units)
            if found and found.verdict.is_sound:
                return found
            if found and found.verdict.is_only_overloaded:
                if estimate > 0.01:
                    optimism[kin] = max(1.0, 0.93 * min(found.verdict.effort / estimate, 1.3 * optimism[kin]))
                units = len(found.detail.screws) // len(each.courses)
                more = max(units + 1, int(min(0.9 * units * found.verdict.effort, 2 * units)))
                heapq.heappush(queue, (more * len(each.courses), unusual, cost, index))
            elif found:
                misfits[kin] += 1
            elif not unusual:
                heapq.heappush(queue, (count, True, cost, index))
            elif duty.is_real and estimate > 0.8:
                heapq.heappush(queue, (count + len(each.courses), True, cost, index))
        return None

    def _has_room(self, each: Candidate, duty: Duty) -> bool:
        return each.has_room(self._rules_of(each, duty)) and not each.objections

    def _try(self, each: Candidate, duty: Duty, holds: list[Floats], units: int) -> Found | None:
        """A sound layout of so many units, or else the one that comes nearest; None if none fits."""
        nearest: Found | None = None
        for field in each.fields(self._rules_of(each, duty), holds, self._others):
            tried: list[Detail] = []
            for spread, away_from in self._placings(duty):
                found = self._judged(each, self._group(each, field, units, spread, away_from), tried)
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

    def _group(
        self, each: Candidate, field: Field, units: int, spread: bool, away: tuple[float, float]
    ) -> Group | None:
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

    def _judged(
        self, each: Candidate, group: Group | None, tried: list[Detail], rows: Sequence[LoadRow] | None = None
    ) -> Found | None:
        if group is None:
            return None
        detail = Detail(screw_type(each.product, each.predrilled), self._words(each, group), each.places(group.cells))
        if any(detail.screws == other.screws for other in tried):
            return None
        tried.append(detail)
        screws = self.site.screws(detail)
        verdict = self.yard.judge(self.site, [screw for screw, _ in screws], rows) if screws else Verdict(None)
        if not verdict.is_sound:
            self.refusals.append(Found(detail, verdict))
        return Found(detail, verdict)

    def _words(self, each: Candidate, group: Group) -> str:
        slope = math.degrees(math.asin(min(1.0, abs(float(each.courses[0].ways.axis @ each.courses[0].faces[1])))))
        angle = "square to the joint" if slope > 89 else f"at {slope:.0f} degrees to the joint"
        layout = "in a row " if is_line(self.site) else "staggered " if group.staggered else ""
        return f"crossed {layout}{angle}" if len(each.courses) > 1 else f"{layout}{angle}"

    def _sharing(self, each: Candidate, duty: Duty) -> Sharing:
        key = (each.approach, duty, len(each.courses) > 1 and each.takes_compression)
        if key not in self._sharings:
            self._sharings[key] = Sharing(each.courses, duty, key[2])
        return self._sharings[key]

    def _rules_of(self, each: Candidate, duty: Duty) -> list[list[list[Rule]]]:
        product, sharing = each.product, self._sharing(each, duty)
        reach = min(product.length - float(each.courses[0].ways.through.min()), 10 * product.d)
        in_clt = each.courses[0].members[1].kind == "clt"
        key = (sharing, product.rules, product.d, product.point, each.predrilled, in_clt and reach)
        if key not in self._rules:
            self._rules[key] = [
                [rules_for(product, each.predrilled, course.ground(side, reach if side and in_clt else math.inf), pushes[side]) for side in (0, 1)]
                for course, pushes in zip(each.courses, sharing.pushes, strict=True)
            ]  # fmt: skip
        return self._rules[key]

    def strongest(self, duty: Duty, rows: Sequence[LoadRow] | None = None) -> Found | None:
        """Of the fullest layouts, the one that `check` finds least utilised, if it breaks no other rule."""
        kinds: dict[tuple[object, ...], list[tuple[float, int, Candidate]]] = defaultdict(list)
        for index, each in enumerate(self.candidates):
            if self._has_room(each, duty):
                kinds[each.approach, each.product.d].append(
                    (each.utilisation(self._sharing(each, duty), 1), index, each)
                )
        layouts = []
        for _, index, each in (entry for kind in kinds.values() for entry in sorted(kind)[:2]):
            sharing = self._sharing(each, duty)
            reserves = each.reserves(sharing, 1)
            holds = [
                np.minimum(grip, reserve / (0.85 * reserve[grip >= 1].max()))
                for grip, reserve in zip(each.grips(False), reserves, strict=True)
            ]
            for field in each.fields(self._rules_of(each, duty), holds, self._others):
                units = patterns.most(field, MOST_SCREWS // len(each.courses), is_line(self.site))
                if units * len(each.courses) >= each.product.rules.limits.least_screws:
                    layouts.append((each.utilisation(sharing, units), index, len(layouts), each, field, units))
        results = []
        seen: dict[object, int] = defaultdict(int)
        for *_, each, field, units in sorted(layouts):
            seen[each.approach] += 1
            if seen[each.approach] <= 2 and len(results) < _STRONGEST_TRIALS:
                results.append(self._judged(each, self._group(each, field, units, True, (0.0, 0.0)), [], rows))
        fair = [found for found in results if found and (found.verdict.is_sound or found.verdict.is_only_overloaded)]
        return min(
            fair,
            key=lambda found: (round(math.log(found.verdict.effort + 1e-9) * 30), len(found.detail.screws)),
            default=None,
        )

    def _strongest_if_sound(self, duty: Duty) -> Found | None:
        found = self.strongest(duty)
        return found if found and found.verdict.is_sound else None

    def nearest_misfit(self, duty: Duty) -> Found | None:
        """The layout that breaks the distance rules least."""
        lightest = sorted(self.drivable, key=lambda each: (each.product.d, bool(each.objections), each.steel))
        for leniency in (1.0, 1.15, 1.4, 2.0, 4.0):
            for each in lightest:
                rules = self._rules_of(each, duty)
                if each.product.d == lightest[0].product.d and each.has_room(rules, leniency):
                    for field in each.fields(rules, each.grips(False), self._others, leniency):
                        units = math.ceil(each.product.rules.limits.least_screws / len(each.courses))
                        found = self._judged(each, self._group(each, field, units, False, (0.0, 0.0)), [])
                        if found and found.verdict.faults and not found.verdict.is_only_overloaded:
                            return found
        return None


def _nearness(found: Found) -> tuple[bool, float]:
    return not found.verdict.is_only_overloaded, found.verdict.effort


def _may_gain(verdict: Verdict) -> bool:
    """Whether the same screws, set elsewhere, might carry the load."""
    return verdict.effort < (
        2.5 if verdict.connection and any(any(c.moment) for c in verdict.connection.cases) else 1.5
    )


def screw_type(product: Product, predrilled: bool) -> ScrewType:
    sources = dict.fromkeys(("product", "d", "length", "predrilled"), "proposed")
    return ScrewType(product.name, product.d, product.length, product, predrilled, sources)
