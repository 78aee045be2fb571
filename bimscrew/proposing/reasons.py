"""Why a joint cannot be screwed, and what size of member would do."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bimscrew.catalogue.product import Product
from bimscrew.geometry.meshes import Mesh
from bimscrew.geometry.solids import analyse
from bimscrew.model import Building, Member
from bimscrew.proposing.approaches import approaches
from bimscrew.proposing.duties import Duty, duty_of, likely_load
from bimscrew.proposing.extremes import nearest_misfit
from bimscrew.proposing.search import Found, Search
from bimscrew.proposing.sites import Site, body, site_between, takes_point
from bimscrew.proposing.trials import Yard
from bimscrew.report import Check

_SMALLEST_CONTACT_MM2 = 100.0
_SIZE_STEP_MM = 20
_RULES = {"a1": "spacing a1", "a2": "spacing a2", "a3": "end distance a3", "a4": "edge distance a4"}
Sizes = dict[tuple[int, int], int]
"""New extents in mm, by member and axis."""


def hopeless(site: Site, stock: Sequence[Product]) -> str:
    """The reason, where one is plain without a search. Reasons name no member, so that like joints can share them."""
    if not stock:
        return "the catalogue lists no stock sizes for the makers and diameters that the project allows"
    if not any(map(takes_point, site.members)):
        return "neither member can hold a screw's point, which must lie in timber: fix both to a common support"
    if site.contact.area < _SMALLEST_CONTACT_MM2:
        return "the members meet only along an edge: cut a seat, or fix both to a common support"
    if fault := next((body(member).fault for member in site.members if body(member).fault), None):
        return f"a member cannot be measured, as {fault}: mend its body"
    if not approaches(site):
        return "every screw would run along the grain, where it holds too little: use a plate, a hanger or a scarf"
    return ""


def explain(search: Search, duty: Duty, stock: Sequence[Product], advised: list[Sizes]) -> str:
    """For a search that has found nothing. `advised` keeps the sizes that did for like joints under this load."""
    site = search.site
    if needs := next((found.verdict.needs for found in search.refusals if _lacks_facts(found)), None):
        return "no screw can be verified here. " + _anonymous(needs[0], site)
    if search.has_loaded_twins and search.least_overloaded:
        reason = f"with a like joint beside it, {_rule_in_the_way(search, duty)}"
        free = _alone(site, {}, stock)
        return (
            f"{reason}; by itself, {f'{free.detail} would do' if free else _size_that_would_do(site, stock, advised)}"
        )
    if (site.neighbours or search.yard.screws_near(site)) and (free := _alone(site, {}, stock)):
        blocked = site.screws(free.detail) is None
        cause = (
            "other parts cover the faces or leave no room for a driver"
            if blocked
            else "the screws and loads of other joints stand in the way"
        )
        return f"{cause}; but for them, {free.detail} would do"
    if search.drivable and all(any(check.unit != "mm" for check in each.objections) for each in search.drivable):
        return _rule_in_the_way(search, duty)
    return f"{_rule_in_the_way(search, duty)}; {_size_that_would_do(site, stock, advised)}"


def _lacks_facts(found: Found) -> bool:
    connection = found.verdict.connection
    faults = found.verdict.faults
    is_gap = any(check.name == "lateral" and check.status == "incomplete" for check in faults)
    is_own = any("different faces" in need for need in found.verdict.needs)
    return connection is not None and bool(found.verdict.needs) and (is_gap or not faults) and not is_own


def _rule_in_the_way(search: Search, duty: Duty) -> str:
    site = search.site
    if strongest := search.least_overloaded:
        check = max(strongest.verdict.faults, key=lambda check: check.utilisation or 0)
        share = math.floor(100 / strongest.verdict.effort)
        return f"the strongest layout found, {strongest.detail}, takes {share} % of the load ({_subject(check, site)})"
    if not search.drivable:
        return "no screw of the catalogue can be driven from a free face, reach far enough and keep its point inside"
    if all(each.objections for each in search.drivable):
        check = min(search.drivable, key=lambda each: len(each.objections)).objections[0]
        return _finding(check, site) + "; allow predrilling in the project's [design]" * (check.name == "predrilling")
    nearest = nearest_misfit(search, duty if duty.is_real else Duty((likely_load(site),)))
    nearest = nearest or next((found for found in search.refusals if found.verdict.faults), None)
    if nearest is None:
        return (
            "no screw of the catalogue holds in these members" if duty.is_real else "the contact has no room for screws"
        )
    check = min(nearest.verdict.faults, key=lambda check: check.utilisation is not None)
    return f"{_finding(check, site)}, even for {nearest.detail}"


def _subject(check: Check, site: Site) -> str:
    role = dict(zip(site.joint.members, (" in the first member", " in the second member"), strict=True))
    return _RULES.get(check.name, check.name.replace("_", " ")) + role.get(check.member or "", "")


def _finding(check: Check, site: Site) -> str:
    if check.actual is None or check.required is None or check.unit != "mm":
        return f"{_subject(check, site)}: {check.message}"
    return f"{_subject(check, site)} is {check.actual:.0f} mm where {check.required:.0f} mm are required"


def _anonymous(text: str, site: Site) -> str:
    for member, role in zip(site.members, ("The first member", "The second member"), strict=True):
        text = text.replace(member.label, role, 1) if text.startswith(member.label) else text
    return text.removesuffix(".")


def _size_that_would_do(site: Site, stock: Sequence[Product], advised: list[Sizes]) -> str:
    now = {
        (index, axis): body(member).size[axis]
        for index, member in enumerate(site.members)
        for axis in {"steel": (), "panel": (2,), "clt": (2,)}.get(member.kind, (1, 2))
    }
    known = ((sizes, found) for sizes in advised if (found := _alone(site, sizes, stock)))
    least = next(known, None) or _least_sizes(site, now, stock)
    if least is None:
        return "sections twice as large would not do either, so it needs another kind of connection"
    sizes, found = least
    advised[:] = [sizes]
    parts = []
    for index, role in enumerate(("first", "second")):
        if any(side[0] == index for side in sizes):
            sides = [side for side in ((index, 2), (index, 1)) if side in now]
            old = " x ".join(f"{now[side]:.0f}" for side in sides)
            new = " x ".join(f"{sizes.get(side, now[side]):.0f}" for side in sides)
            parts.append(f"the {role} member {new} mm in place of {old}")
    return f"with {' and '.join(parts)}, {found.detail} would do"


def _least_sizes(site: Site, now: dict[tuple[int, int], float], stock: Sequence[Product]) -> tuple[Sizes, Found] | None:
    """Doubles the sections, then takes back what it can, one side at a time. Each size is verified."""
    sizes = {side: _rounded_up(max(2 * size, size + 60)) for side, size in now.items()}
    found = _alone(site, sizes, stock)
    if found is None:
        return None
    for side in sorted(now, key=lambda side: -now[side]):
        smaller = {other: size for other, size in sizes.items() if other != side}
        if smaller and (result := _alone(site, smaller, stock)):
            sizes, found = smaller, result
    for side in sizes:
        low = now[side]
        for _ in range(3):
            middle = _rounded_up((low + sizes[side]) / 2 - _SIZE_STEP_MM / 2)
            if not low + 0.5 < middle < sizes[side]:
                break
            if result := _alone(site, sizes | {side: middle}, stock):
                sizes[side], found = middle, result
            else:
                low = middle
    return sizes, found


def _rounded_up(size: float) -> int:
    return math.ceil(size / _SIZE_STEP_MM - 0.01) * _SIZE_STEP_MM


def _alone(site: Site, sizes: Sizes, stock: Sequence[Product]) -> Found | None:
    """The search again, for the two members by themselves and at other sizes."""
    first, second = (
        _enlarged(site, member, {axis: size for (owner, axis), size in sizes.items() if owner == index})
        for index, member in enumerate(site.members)
    )
    larger = site_between(site.joint, first, second, site.project)
    if larger is None:
        return None
    larger = replace(larger, rows=site.rows)
    yard = Yard(Building((first, second), ()), site.project, (), ())
    return Search(larger, yard, stock, rough=bool(sizes)).lightest(duty_of(larger))


def _enlarged(site: Site, member: Member, sizes: dict[int, int]) -> Member:
    """Stretched about the contact, which keeps its plane."""
    if not sizes:
        return member
    solid, normal = body(member), site.axes[2]
    points = solid.mesh.vertices - site.origin
    moved = points.copy()
    for axis, size in sizes.items():
        direction = solid.axes[axis]
        # A sloping end cut slides along the grain, so that it stays in the plane of contact.
        lean = float(solid.axes[0] @ normal)
        way = direction - solid.axes[0] * float(direction @ normal) / lean if abs(lean) > 0.3 else direction
        moved += np.outer(points @ direction * (size / solid.size[axis] - 1), way)
    (stretched,) = analyse([Mesh(moved + site.origin, solid.mesh.triangles)])
    return replace(
        member, solid=stretched, stated_grain=member.stated_grain or (None if member.kind == "clt" else member.grain)
    )
