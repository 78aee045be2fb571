"""From what was measured and found to the Connection of the report."""

import hashlib
import math
from collections import Counter

from bimscrew.checking.site import Outcome, Site
from bimscrew.model import WOOD, Member, ScrewType
from bimscrew.report import Connection, Fact
from bimscrew.working import STATUSES, Check, Status

_RANK = {status: rank for rank, status in enumerate(STATUSES)}
_ORDER = ("a1", "a2", "a3", "a4")


class Assembler:
    def __init__(self) -> None:
        self._facts: dict[Member | ScrewType, tuple[Fact, ...]] = {}
        self._ids: Counter[str] = Counter()

    def connection(self, site: Site, outcome: Outcome, beside: list[Member]) -> Connection:
        """`beside` are the members that a reinforcement serves without passing through them."""
        members = list(dict.fromkeys(site.members))
        types = list(dict.fromkeys([screw.type for screw in site.screws]))
        subjects: list[Member | ScrewType] = [*members, *types]
        checks = governing(outcome.checks)
        needs = outcome.needs + [
            f"{check.message[:1].upper()}{check.message[1:]}{': ' if check.remedy else ''}{check.remedy}."
            for check in checks
            if check.status == "incomplete" and check.clause
        ]
        utilisations = [check.utilisation for check in checks if check.utilisation is not None]
        status = _status(checks, bool(needs), loaded=bool(outcome.cases), resisted=bool(utilisations))
        if status == "incomplete" and not needs:
            needs = ["No resistance could be set against the load."]
        name = " / ".join(member.label for member in members)
        if len(site.members) == 1 and site.group.kind != "joint":
            name += f", {site.group.kind.replace('_', ' ')}" + "".join(f" at {other.label}" for other in beside[:1])
        if site.group.ordinal and not beside:
            name += f" {site.group.ordinal}" if site.group.kind != "joint" else f", screws {site.group.ordinal}"
        return Connection(
            id=self._id(site, members, beside),
            kind=site.group.kind,
            name=name,
            members=tuple([member.guid for member in members]),
            screws=tuple(dict.fromkeys([screw.guid for screw in site.screws])),
            pieces=tuple(site.screws),
            status=status,
            utilisation=max(utilisations, default=None),
            F_v_Rk=outcome.F_v_Rk,
            F_ax_Rk=outcome.F_ax_Rk,
            checks=checks,
            position=site.position,
            storey=site.screws[0].storey or members[0].storey,
            family=_family(site, types),
            needs=tuple(dict.fromkeys(needs)),
            notes=tuple(dict.fromkeys(outcome.notes)),
            facts=tuple(dict.fromkeys([fact for each in subjects for fact in self._facts_of(each)])),
            working=tuple(outcome.working),
            capacities=outcome.capacities,
            cases=tuple(outcome.cases),
            plans=tuple(outcome.plans),
        )

    def _id(self, site: Site, members: list[Member], beside: list[Member]) -> str:
        """From the members' GlobalIds alone, so that new or moved screws keep it."""
        place: object = sorted(member.guid for member in beside) if beside else max(site.group.ordinal, 1)
        key = _digest((site.group.kind, sorted(member.guid for member in members), place), 6)
        self._ids[key] += 1
        return key if self._ids[key] == 1 else f"{key}-{self._ids[key]}"

    def _facts_of(self, subject: Member | ScrewType) -> tuple[Fact, ...]:
        if subject not in self._facts:
            self._facts[subject] = _member_facts(subject) if isinstance(subject, Member) else _screw_facts(subject)
        return self._facts[subject]


def governing(checks: list[Check]) -> tuple[Check, ...]:
    """Of the checks of one name and member, the worst."""
    worst: dict[tuple[str, str | None], Check] = {}
    for check in checks:
        key = (check.name, check.member)
        known = worst.get(key)
        if known is None or _severity(check) < _severity(known):
            worst[key] = check
    return tuple(sorted(worst.values(), key=lambda check: (check.utilisation is None, check.name not in _ORDER)))


def _severity(check: Check) -> tuple[int, float]:
    if check.utilisation is not None:
        return _RANK[check.status], -round(check.utilisation, 9)
    if check.actual is None or not check.required:
        return _RANK[check.status], math.inf
    return _RANK[check.status], round(check.actual / check.required, 6)


def _status(checks: tuple[Check, ...], has_needs: bool, *, loaded: bool, resisted: bool) -> Status:
    statuses = {check.status for check in checks}
    if "fail" in statuses:
        return "fail"
    if has_needs or "incomplete" in statuses or (loaded and not resisted):
        return "incomplete"
    return "pass" if loaded and "unloaded" not in statuses else "unloaded"


def _digest(value: object, size: int) -> str:
    return hashlib.blake2b(repr(value).encode("utf-8", "replace"), digest_size=size).hexdigest()


def _whole(value: float, most: float = 500.0) -> int:
    """Rounded, with the step set off from the halves at which drawn sizes often lie."""
    return int(value + 0.37) if value < most else -1


def _family(site: Site, types: list[ScrewType]) -> str:
    seats = [
        (
            seat.slot,
            seat.member.kind,
            seat.member.grade.name if seat.member.grade else "",
            len(seat.points),
            [_whole(value) for value in (seat.ground.thickness, seat.part.length, seat.part.angle)],
            [_whole(min(seat.clearances.nearest[:2])), _whole(min(seat.clearances.nearest[2:]))],
            sorted((row.screws, _whole(row.spacing, 1e4)) for row in seat.rows[:3]),
        )
        for seat in site.seats
    ]
    names = sorted({(kind.product.name if kind.product else kind.name, kind.predrilled) for kind in types})
    return _digest((site.group.kind, names, sorted(seats)), 4)


def _member_facts(member: Member) -> tuple[Fact, ...]:
    sources, label = member.sources, member.label
    facts = [Fact(label, "kind", member.kind, sources.get("kind", ""))]
    if member.solid is not None:
        _, width, thickness = member.solid.size
        sheet = member.kind in ("clt", "panel", "steel")
        size = f"{thickness:.0f} mm thick" if sheet else f"{thickness:.0f} x {width:.0f} mm"
        facts.append(Fact(label, "section", size, "shape"))
    if member.kind in WOOD and member.grade is not None:
        grade = f"{member.grade.name}, rho_k = {member.grade.rho_k:g} kg/m3"
        facts.append(Fact(label, "strength class", grade, sources.get("strength_class", "")))
        if member.kind != "panel":
            facts.append(Fact(label, "species", member.species, sources.get("species", "default")))
        facts.append(Fact(label, "service class", str(member.service_class), sources.get("service_class", "default")))
    return tuple(facts)


def _screw_facts(kind: ScrewType) -> tuple[Fact, ...]:
    product, sources = kind.product, kind.sources
    facts = [
        Fact(kind.name, "diameter", f"{kind.d:g} mm", sources.get("d", "")),
        Fact(kind.name, "length", f"{kind.length:g} mm", sources.get("length", "")),
        Fact(kind.name, "predrilled", "yes" if kind.predrilled else "no", sources.get("predrilled", "default")),
    ]
    if product is not None:
        sizes = f"head {product.head_diameter:g} mm, thread {product.thread_length:g} mm, {product.steel} steel"
        facts.insert(
            0, Fact(kind.name, "product", f"{product.name} ({product.rules.id}); {sizes}", sources.get("product", ""))
        )
    return tuple(facts)
