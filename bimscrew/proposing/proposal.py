"""Screws for all the bare joints of a building."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from bimscrew.catalogue.library import Catalogue
from bimscrew.catalogue.product import Product
from bimscrew.checking.run import check_building
from bimscrew.model import Building, LoadRow, Progress, Screw
from bimscrew.project import Project
from bimscrew.proposing.approaches import allowed_stock
from bimscrew.proposing.duties import TRIAL_N, Duty, duty_of, likely_load, load_key
from bimscrew.proposing.extremes import best, strongest
from bimscrew.proposing.reasons import explain, hopeless
from bimscrew.proposing.search import Search
from bimscrew.proposing.sites import Detail, Site, body
from bimscrew.proposing.trials import Standing, Yard, broken, verdict_on
from bimscrew.report import Report

Pair = frozenset[str]
_TWIN_MM = 400.0
_NEARLY_AS_HEAVY = 0.85
_MIRRORS = ((1, 1), (1, -1), (-1, -1), (-1, 1))
_SECONDARY = ("mitre", "butt to end", "panel on frame")
"""Joints that give way to the others where screws compete for room."""


@dataclass(frozen=True)
class Proposal:
    screws: tuple[tuple[Screw, tuple[str, ...]], ...]
    """Each with the GlobalIds of its members, from head to point."""
    reasons: Mapping[Pair, str]
    """For each joint that is left bare. `first member` and `second member` go by `Joint.members`."""
    notes: Mapping[Pair, str]
    """For each joint that is screwed: its detail and, if it has no load, the most that it could take."""


class _Placed(NamedTuple):
    site: Site
    detail: Detail
    screws: list[tuple[Screw, tuple[str, ...]]]
    standing: Standing


def propose(
    building: Building,
    project: Project,
    catalogue: Catalogue,
    loads: Sequence[LoadRow] = (),
    *,
    only: Collection[Pair] | None = None,
    progress: Progress | None = None,
) -> Proposal:
    """Choose screws for the joints that have none, or for those among them whose members are a pair of `only`."""
    before = check_building(building, project, loads)
    designer = _Designer(Yard(building, project, loads, before.connections), allowed_stock(catalogue, project.design))
    families: dict[str, list[Site]] = defaultdict(list)
    for joint in before.joints:
        if (only is None or frozenset(joint.members) in only) and (site := designer.yard.site(joint)):
            families[joint.family].append(site)
    total = sum(map(len, families.values()))
    for sites in sorted(families.values(), key=_precedence):
        designer.family(sites, lambda: progress and progress("Choosing screws", designer.done, total))
    _verify_together(designer, building, loads, before)
    placed = designer.placed.values()
    notes = {
        each.site.pair: f"Proposed: {each.detail.words(*_labels(each.site))}." + designer.limits.get(each.site.pair, "")
        for each in placed
    }
    return Proposal(tuple(screw for each in placed for screw in each.screws), designer.reasons, notes)


def _precedence(sites: list[Site]) -> tuple[bool, bool, int]:
    return not any(site.rows for site in sites), sites[0].joint.type in _SECONDARY, -len(sites)


class _Designer:
    def __init__(self, yard: Yard, stock: Sequence[Product]) -> None:
        self.yard, self._stock = yard, stock
        self.placed: dict[Pair, _Placed] = {}
        self.reasons: dict[Pair, str] = {}
        self.limits: dict[Pair, str] = {}
        self._products: set[Product] = set()

    @property
    def done(self) -> int:
        return len(self.placed) + len(self.reasons)

    def family(self, sites: list[Site], report: Callable[[], object]) -> None:
        """The heaviest load first: lighter ones take its detail, unless fewer screws will do."""
        groups: dict[tuple[object, ...], list[tuple[Site, Duty]]] = defaultdict(list)
        for site in sites:
            if reason := hopeless(site, self._stock):
                self.reasons[site.pair] = reason
            else:
                duty = duty_of(site)
                groups[load_key(site, duty)].append((site, duty))
        details: list[tuple[Detail, float]] = []
        failures: list[tuple[tuple[object, ...], str]] = []
        for group in sorted(groups.values(), key=lambda group: -group[0][1].size):
            # The most hemmed-in joint goes first, since what fits there is likeliest to fit the rest.
            group.sort(key=lambda entry: (-len(self._twins(entry[0], sites)), -len(entry[0].neighbours)))
            for site, duty in group:
                report()
                if not self._reuse(site, [detail for detail, size in reversed(details) if _is_apt(detail, size, duty)]):
                    self._search(site, duty, sites, details, failures)
            self._unify([site for site, _ in group if site.pair in self.placed])
            self._add_limits([site for site, duty in group if not duty.is_real and site.pair in self.placed])

    def _search(
        self,
        site: Site,
        duty: Duty,
        family: list[Site],
        details: list[tuple[Detail, float]],
        failures: list[tuple[tuple[object, ...], str]],
    ) -> None:
        situation = (load_key(site, duty), _surroundings(site, self.yard))
        if reason := next((reason for known, reason in failures if known == situation), None):
            self.reasons[site.pair] = reason
            return
        twins = [twin for twin in self._twins(site, family) if twin.pair not in self.placed]
        search = Search(site, self.yard, self._stock, self._products, twins)
        found = best(search, duty)
        if found is None and twins:
            search = Search(site, self.yard, self._stock, self._products)
            found = best(search, duty)
        if found is None:
            if not self._reuse(site, [detail for detail, _ in details]):
                self.reasons[site.pair] = explain(search, duty, self._stock)
                failures.append((situation, self.reasons[site.pair]))
            return
        as_few = [detail for detail, _ in details if len(detail.screws) <= len(found.detail.screws)]
        if not self._reuse(site, as_few):
            self._place(site, found.detail, site.screws(found.detail) or [])
        details.append((self.placed[site.pair].detail, duty.size))

    def _unify(self, sites: list[Site]) -> None:
        """Where like joints under like loads have got several details, change them all to one that fits everywhere."""
        counts = Counter(self.placed[site.pair].detail for site in sites)
        details = [detail for detail, _ in counts.most_common(3)]
        if len(details) == 1 or any(self._change_all(sites, detail) for detail in details):
            return
        # An odd joint may yet take the commonest detail's kind, set out a little otherwise.
        for odd in details[1:]:
            was = self.placed[next(site.pair for site in sites if self.placed[site.pair].detail is odd)]
            self._lift(was.site)
            search = Search(was.site, self.yard, self._stock, [details[0].product], like=details[0])
            found = search.lightest(duty_of(was.site))
            self._place(was.site, was.detail, was.screws)
            if found and self._change_all(sites, found.detail):
                return

    def _change_all(self, sites: list[Site], detail: Detail) -> bool:
        """Or none, if the detail fails at one of them or has more screws than one needs."""
        others = [self.placed[site.pair] for site in sites if self.placed[site.pair].detail is not detail]
        if any(len(each.screws) < len(detail.screws) for each in others):
            return False
        for each in others:
            self._lift(each.site)
        if all(self._reuse(each.site, [detail]) for each in others):
            return True
        for each in others:
            self._lift(each.site)
            self._place(each.site, each.detail, each.screws)
        return False

    def _lift(self, site: Site) -> None:
        if placed := self.placed.pop(site.pair, None):
            self.yard.remove(placed.standing)

    def _reuse(self, site: Site, details: Sequence[Detail]) -> bool:
        for detail in dict.fromkeys(details):
            for mirrored in {
                frozenset(each.screws): each for each in (detail.mirrored(*way) for way in _MIRRORS)
            }.values():
                screws = site.screws(mirrored)
                if screws and self.yard.judge(site, [screw for screw, _ in screws]).is_sound:
                    self._place(site, detail, screws)
                    return True
        return False

    def _place(self, site: Site, detail: Detail, screws: list[tuple[Screw, tuple[str, ...]]]) -> None:
        standing = self.yard.add([screw for screw, _ in screws], site.joint.members)
        self.placed[site.pair] = _Placed(site, detail, screws, standing)
        self._products.add(detail.product)

    @staticmethod
    def _twins(site: Site, family: list[Site]) -> list[Site]:
        return [
            other
            for other in family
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
        searches = (Search(site, yard, self._stock, rough=rough) for rough in (True, False))
        found = next(filter(None, (strongest(search, Duty((case,), is_real=True), [row]) for search in searches)), None)
        if found and found.verdict.effort > 0:
            most = math.floor(TRIAL_N / found.verdict.effort / 100) / 10
            for each in sites:
                self.limits[each.pair] = (
                    f" The most found for a joint like this, with no other screws near, is {most:g} kN {case.name} "
                    f"(design value, medium term), with {found.detail.words(*_labels(each))}."
                )


def _labels(site: Site) -> tuple[str, str]:
    return site.members[0].label, site.members[1].label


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


def _verify_together(designer: _Designer, building: Building, loads: Sequence[LoadRow], before: Report) -> None:
    """Check the whole building with every proposal in it, and withdraw any that fails there or harms what stood."""
    yard, failed = designer.yard, {connection.id: broken(connection) for connection in before.connections}
    while designer.placed:
        screws = [screw for each in designer.placed.values() for screw, _ in each.screws]
        report = check_building(
            replace(building, screws=(*building.screws, *screws)), yard.project, loads, joints=False
        )
        found = {frozenset(connection.members): connection for connection in report.connections}
        withdrawn = [
            pair
            for pair, each in designer.placed.items()
            if pair not in found or not verdict_on(found[pair], each.site).is_sound
        ]
        for connection in report.connections:
            if connection.id in failed and not broken(connection) <= failed[connection.id]:
                beside = [pair for pair in designer.placed if not pair.isdisjoint(connection.members)]
                distances = {
                    pair: math.dist(designer.placed[pair].site.contact.position, connection.position) for pair in beside
                }
                withdrawn += sorted(beside, key=distances.__getitem__)[:1]
        if not withdrawn:
            return
        for pair in dict.fromkeys(withdrawn):
            detail = designer.placed.pop(pair).detail
            designer.reasons[pair] = f"{detail} would do here, but not together with the screws of the joints near by"
