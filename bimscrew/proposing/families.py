"""Designing a family of like joints with as few details as will do."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple

from bimscrew.catalogue.product import Product
from bimscrew.model import Building, LoadRow, Screw
from bimscrew.proposing.duties import TRIAL_N, Duty, duty_of, likely_load, load_key
from bimscrew.proposing.extremes import best, strongest
from bimscrew.proposing.reasons import Sizes, explain, hopeless
from bimscrew.proposing.search import Found, Search
from bimscrew.proposing.sites import Detail, Site, body
from bimscrew.proposing.trials import Standing, Yard

Pair = frozenset[str]
_TWIN_MM = 400.0
_NEARLY_AS_HEAVY = 0.85
_MIRRORS = ((1, 1), (1, -1), (-1, -1), (-1, 1))


class Placed(NamedTuple):
    site: Site
    detail: Detail
    screws: list[tuple[Screw, tuple[str, ...]]]
    standing: Standing


class Plan:
    """What has been decided so far, for all families."""

    def __init__(self, yard: Yard, stock: Sequence[Product]) -> None:
        self.yard, self.stock = yard, stock
        self.placed: dict[Pair, Placed] = {}
        self.reasons: dict[Pair, str] = {}
        self.limits: dict[Pair, tuple[str, Detail]] = {}
        """For a joint with no load: the most that it could take, and with what."""
        self.products: set[Product] = set()

    def place(self, site: Site, detail: Detail, screws: list[tuple[Screw, tuple[str, ...]]]) -> None:
        standing = self.yard.add([screw for screw, _ in screws], site.joint.members)
        self.placed[site.pair] = Placed(site, detail, screws, standing)
        self.reasons.pop(site.pair, None)
        self.products.add(detail.product)

    def lift(self, site: Site) -> None:
        if placed := self.placed.pop(site.pair, None):
            self.yard.remove(placed.standing)

    def reuse(self, site: Site, details: Sequence[Detail]) -> bool:
        """Place the first of these that `check` accepts here, as it is or mirrored."""
        for detail in dict.fromkeys(details):
            images = {frozenset(each.screws): each for each in (detail.mirrored(*way) for way in _MIRRORS)}
            for screws in map(site.screws, images.values()):
                if screws and self.yard.judge(site, [screw for screw, _ in screws]).is_sound:
                    self.place(site, detail, screws)
                    return True
        return False

    def change_all(self, sites: list[Site], detail: Detail) -> bool:
        """Or none, if the detail fails at one of them or has more screws than one needs."""
        others = [self.placed[site.pair] for site in sites if self.placed[site.pair].detail is not detail]
        if any(len(each.screws) < len(detail.screws) for each in others):
            return False
        for each in others:
            self.lift(each.site)
        if all(self.reuse(each.site, [detail]) for each in others):
            return True
        for each in others:
            self.lift(each.site)
            self.place(each.site, each.detail, each.screws)
        return False


class _Failure(NamedTuple):
    reason: str
    size: float
    """Of the load."""
    limit: float
    """The size of load from which a search is pointless."""


class Family:
    def __init__(self, sites: list[Site], plan: Plan) -> None:
        self._sites, self._plan = sites, plan
        self._details: list[tuple[Detail, float]] = []
        """Each with the size of the load that it was made for."""
        self._failures: dict[tuple[object, ...], _Failure] = {}
        self._advised: dict[tuple[object, ...], list[Sizes]] = defaultdict(list)
        self._cells: dict[tuple[int, ...], list[Site]] = defaultdict(list)
        for site in sites:
            self._cells[_cell(site)].append(site)

    def design(self, report: Callable[[], object]) -> None:
        """The heaviest load first: lighter ones take its detail, unless fewer screws will do."""
        plan = self._plan
        groups: dict[tuple[object, ...], list[tuple[Site, Duty]]] = defaultdict(list)
        for site in self._sites:
            if reason := hopeless(site, plan.stock):
                plan.reasons[site.pair] = reason
            else:
                duty = duty_of(site)
                groups[load_key(site, duty)].append((site, duty))
        for group in sorted(groups.values(), key=lambda group: -group[0][1].size):
            # The most hemmed-in joint goes first, since what fits there is likeliest to fit the rest.
            group.sort(key=lambda entry: (-len(self._twins(entry[0])), -len(entry[0].neighbours)))
            for site, duty in group:
                report()
                if not plan.reuse(site, [each for each, size in reversed(self._details) if _is_apt(each, size, duty)]):
                    self._search(site, duty)
            for site, _ in group:
                if site.pair in plan.reasons:
                    plan.reuse(site, [detail for detail, _ in self._details])
            self._unify([site for site, _ in group if site.pair in plan.placed])
            self._add_limits([site for site, duty in group if not duty.is_real and site.pair in plan.placed])

    def _search(self, site: Site, duty: Duty) -> None:
        plan = self._plan
        situation = (load_key(site, duty, 50 / (duty.size or 1)), _surroundings(site, plan.yard), self._beside(site))
        known = self._failures.get(situation)
        if known and duty.size >= known.limit:
            lighter = duty.size < 0.99 * known.size
            plan.reasons[site.pair] = "too weak, as is a like joint with more load: " * lighter + known.reason
            return
        twins = [twin for twin in self._twins(site) if twin.pair not in plan.placed]
        search = Search(site, plan.yard, plan.stock, plan.products, twins)
        found = best(search, duty)
        # Joints that are too weak together are all left bare: screwing one of them would only hide that.
        if found is None and twins and not (search.has_loaded_twins and search.least_overloaded):
            search = Search(site, plan.yard, plan.stock, plan.products)
            found = best(search, duty)
        if found is not None:
            self._adopt(site, duty, found)
            return
        plan.reasons[site.pair] = explain(search, duty, plan.stock, self._advised[load_key(site, duty)])
        overload = search.least_overloaded.verdict.effort if search.least_overloaded else 1.0
        self._failures[situation] = _Failure(plan.reasons[site.pair], duty.size, duty.size * min(0.99, 1.1 / overload))

    def _adopt(self, site: Site, duty: Duty, found: Found) -> None:
        as_few = [detail for detail, _ in self._details if len(detail.screws) <= len(found.detail.screws)]
        if not self._plan.reuse(site, as_few):
            self._plan.place(site, found.detail, site.screws(found.detail) or [])
        self._details.append((self._plan.placed[site.pair].detail, duty.size))

    def _unify(self, sites: list[Site]) -> None:
        """Where like joints under like loads have got several details, change them all to one that fits everywhere."""
        plan = self._plan
        details = [detail for detail, _ in Counter(plan.placed[site.pair].detail for site in sites).most_common(3)]
        if len(details) == 1 or any(plan.change_all(sites, detail) for detail in details):
            return
        # An odd joint may yet take the commonest detail's kind, set out a little otherwise.
        for odd in details[1:]:
            was = next(plan.placed[site.pair] for site in sites if plan.placed[site.pair].detail is odd)
            plan.lift(was.site)
            search = Search(was.site, plan.yard, plan.stock, [details[0].product], like=details[0])
            found = search.lightest(duty_of(was.site))
            plan.place(was.site, was.detail, was.screws)
            if found and plan.change_all(sites, found.detail):
                return

    def _beside(self, site: Site) -> int:
        """The size of the loads on its twins, in steps of a fifth."""
        return round(math.log1p(sum(duty_of(twin).size for twin in self._twins(site))) / 0.2)

    def _twins(self, site: Site) -> list[Site]:
        cells = product(*((index - 1, index, index + 1) for index in _cell(site)))
        return [
            other
            for cell in cells
            for other in self._cells.get(cell, ())
            if math.dist(site.contact.position, other.contact.position) < _TWIN_MM and len(site.pair & other.pair) == 1
        ]

    def _add_limits(self, sites: list[Site]) -> None:
        """The most that the first of these joints could take, by itself, stands for all."""
        if not sites:
            return
        site = sites[0]
        case = likely_load(site)
        row = LoadRow(*site.joint.members, case.name, case.duration, case.force)
        yard = Yard(Building(site.members, ()), site.project, (), ())
        searches = (Search(site, yard, self._plan.stock, rough=rough) for rough in (True, False))
        found = next(filter(None, (strongest(search, Duty((case,), is_real=True), [row]) for search in searches)), None)
        proposed = self._plan.placed[site.pair]
        own = Found(proposed.detail, yard.judge(site, [screw for screw, _ in proposed.screws], [row]))
        if own.verdict.is_sound or own.verdict.is_only_overloaded:
            found = min(filter(None, (found, own)), key=lambda each: each.verdict.effort)
        if found and found.verdict.effort > 0:
            most = f"{math.floor(TRIAL_N / found.verdict.effort / 100) / 10:g} kN {case.name}"
            self._plan.limits |= dict.fromkeys((each.pair for each in sites), (most, found.detail))


def _cell(site: Site) -> tuple[int, ...]:
    return tuple(math.floor(value / _TWIN_MM) for value in site.contact.position)


def _is_apt(detail: Detail, size: float, duty: Duty) -> bool:
    """Whether a search could hardly find fewer screws than a detail that was made for a load of this size."""
    return len(detail.screws) <= detail.product.rules.limits.least_screws or duty.size >= _NEARLY_AS_HEAVY * size


def _surroundings(site: Site, yard: Yard) -> tuple[object, ...]:
    """Equal for joints of a family that have as much timber and as many parts round them."""
    ends = [
        min(round((size[0] / 2 - abs(float((site.origin - solid.centre) @ solid.axes[0]))) / 10), 40)
        for solid, size in ((body(member), body(member).size) for member in site.members)
    ]
    return *ends, len(site.neighbours), len(yard.screws_near(site))
