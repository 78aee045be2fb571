"""Small changes to a connection's screws that might mend it, the smallest first. None is verified here."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bimscrew.catalogue.library import Catalogue
from bimscrew.catalogue.product import Product, Statement
from bimscrew.geometry.vectors import Floats, triple, unit
from bimscrew.model import Member, Screw
from bimscrew.proposing.approaches import steel_volume
from bimscrew.proposing.probes import Probe
from bimscrew.proposing.sites import body, screw_type
from bimscrew.report import Connection, Dimension, Plan

_DISTANCES = frozenset({"a1", "a2", "a3", "a4"})
_TOO_THICK = _DISTANCES | {"thickness", "section", "predrilling"}
_LENGTH_STEP_MM = 20
_FAR_MM = 1e5
_SPLITTING_MOVES_MM = (10, 20, 40, 80)


class Change(NamedTuple):
    words: str
    """With {0}, {1} for the connection's members."""
    screws: tuple[Screw, ...]


Ladder = list[Change]
"""Changes of one kind and of rising size: if the last does not help, none does."""


class Changes:
    def __init__(self, connection: Connection, members: Sequence[Member], catalogue: Catalogue) -> None:
        """`members` are the connection's, in the order that the words refer to."""
        self._connection, self._members, self._catalogue = connection, members, catalogue
        self._screws = connection.pieces
        self._origin = np.array(connection.position)
        self._heads = np.array([screw.head for screw in self._screws]) - self._origin
        self._axes = unit(np.array([screw.tip for screw in self._screws]) - self._origin - self._heads)
        self._probes = [Probe(body(member), self._origin, _FAR_MM) for member in members]
        self._slots = {member.guid: f"{{{slot}}}" for slot, member in enumerate(members)}
        self._failing = [check for check in connection.checks if check.status == "fail"]
        products = {screw.type.product for screw in self._screws}
        self._product = products.pop() if len(products) == 1 else None

    def ladders(self) -> Iterator[Ladder]:
        names = {check.name for check in self._failing}
        weak = any(check.utilisation is not None for check in self._failing)
        yield from self._moves()
        if "clash" in names:
            yield from self._dodges()
        if "splitting" in names:
            yield from self._from_loaded_edge()
        if "protrusion" in names:
            yield from ([change] for change in self._other_lengths(longer=False)[:1])
        if "service_class" in names:
            yield from ([change] for change in self._nearest_stock("steel"))
        if weak or "penetration" in names:
            yield self._other_lengths(longer=True)
        if (names & _TOO_THICK or "lateral" in names) and not all(screw.type.predrilled for screw in self._screws):
            types = {screw.type: replace(screw.type, predrilled=True) for screw in self._screws}
            yield [Change("predrill the holes", tuple(replace(each, type=types[each.type]) for each in self._screws))]
        if weak:
            yield from ([change] for change in self._nearest_stock("grip"))
        if weak or "diameter" in names:
            yield from self._other_diameters(thicker=True)
        if weak or "screw_count" in names:
            yield from self._more_screws()
        if names & _TOO_THICK:
            yield from self._other_diameters(thicker=False)

    def _broken_dimensions(self) -> list[tuple[Plan, Dimension, Floats, int]]:
        """Each with its direction in space, and its shortfall."""
        found = []
        for plan in self._connection.plans:
            for each in plan.dimensions:
                run = np.subtract(each.end, each.start)
                if each.name in ("a1", "a2") and not run.any():
                    run = np.array([each.name == "a1", each.name == "a2"], dtype=float)
                if each.status == "fail" and run.any():
                    direction = unit(run @ np.array([plan.along, plan.across]))
                    found.append((plan, each, direction, math.ceil(each.required - each.actual - 0.05)))
        return found

    def _moves(self) -> Iterator[Ladder]:
        for plan, dimension, direction, shortfall in self._broken_dimensions():
            member, stations = self._slots[plan.member], self._heads @ direction
            if dimension.name in ("a3", "a4"):
                where = f"{shortfall} mm further from the {'end' if dimension.name == 'a3' else 'edge'} of {member}"
                nearest = stations > stations.max() - shortfall
                yield self._moved(f"move the screws {where}", -shortfall * np.outer(np.ones(len(stations)), direction))
                if not nearest.all():
                    which = "screw" if nearest.sum() == 1 else f"{nearest.sum()} screws"
                    yield self._moved(f"move the nearest {which} {where}", -shortfall * np.outer(nearest, direction))
                opposite = stations < stations.min() + shortfall
                if dimension.name == "a4" and not (nearest & opposite).any():
                    inwards = np.outer(opposite.astype(float) - nearest, shortfall * direction)
                    yield self._moved(f"move the outer screws {shortfall} mm in from both edges of {member}", inwards)
                continue
            order = np.argsort(stations, kind="stable")
            gaps = np.diff(stations[order])
            tight = (gaps > dimension.actual - 1) & (gaps > 0.5) & (gaps < dimension.required)
            steps = np.zeros(len(stations))
            steps[order[1:]] = np.cumsum(np.where(tight, dimension.actual + shortfall - gaps, 0))
            way = "along" if dimension.name == "a1" else "across"
            words = f"space the screws {dimension.actual + shortfall:.0f} mm apart {way} the grain of {member}"
            for share, how in ((0.5, "about their centre"), (0.0, "moving them one way"), (1.0, "moving them one way")):
                if steps.any():
                    shifts = np.outer(steps - share * steps.max(), direction)
                    yield self._moved(f"{words}, {how if share == 0.5 else self._towards(shifts.sum(axis=0))}", shifts)

    def _towards(self, direction: Floats) -> str:
        """In words that hold for like connections wherever they stand."""
        solid = body(self._members[0])
        cosines = solid.axes @ direction
        axis = int(np.abs(cosines).argmax())
        inwards = cosines[axis] * float(solid.axes[axis] @ (solid.centre - self._origin))
        side = "end" if axis == 0 else "edge"
        if abs(inwards) < 1:
            return f"{'along' if axis == 0 else 'across'} {{0}}"
        return f"{'away from' if inwards > 0 else 'towards'} the nearer {side} of {{0}}"

    def _directions(self) -> list[Floats]:
        plans = self._connection.plans[:1]
        return [sign * np.array(way) for plan in plans for way in (plan.along, plan.across) for sign in (1, -1)]

    def _dodges(self) -> Iterator[Ladder]:
        check = next(check for check in self._failing if check.name == "clash")
        needed, actual = check.required or 0.0, check.actual or 0.0
        for distance in dict.fromkeys((math.ceil(needed - actual), math.ceil(needed + actual))):
            for direction in self._directions():
                words = f"move the screws {distance} mm towards {_compass(direction)}"
                yield self._moved(words, np.tile(distance * direction, (len(self._screws), 1)))

    def _from_loaded_edge(self) -> Iterator[Ladder]:
        splitting = {check.member for check in self._failing if check.name == "splitting"}
        for plan in self._connection.plans:
            if plan.member in splitting and plan.force and abs(plan.force[1]) > 0.1:
                away = np.tile(-math.copysign(1, plan.force[1]) * np.array(plan.across), (len(self._screws), 1))
                for step in _SPLITTING_MOVES_MM:
                    words = f"move the screws {step} mm further from the loaded edge of {self._slots[plan.member]}"
                    yield self._moved(words, step * away)

    def _moved(self, words: str, shifts: Floats) -> Ladder:
        screws = [self._shifted(index, shift) for index, shift in enumerate(shifts)]
        return [] if None in screws else [Change(words, tuple(filter(None, screws)))]

    def _shifted(self, index: int, shift: Floats) -> Screw | None:
        """Moved, with its head as far from the surface as before; None if it leaves its member."""
        screw, head, axis = self._screws[index], self._heads[index], self._axes[index]
        entries = [probe.stretch(np.array([head, head + shift]), axis, 1.0)[0] for probe in self._probes]
        before, after = min(entries, key=lambda entry: abs(np.nan_to_num(entry[0], nan=np.inf)))
        if np.isnan(before) or np.isnan(after):
            return None
        move = shift + (after - before) * axis
        return replace(screw, head=triple(screw.head + move), tip=triple(screw.tip + move), oriented=True)

    def _more_screws(self) -> Iterator[Ladder]:
        """Continuing the group outwards in each direction, at its own spacing there or else at a usual one."""
        d = max(screw.type.d for screw in self._screws)
        overload = max((check.utilisation or 0.0) for check in self._failing)
        count = len(self._screws)
        for more in dict.fromkeys((1, max(1, min(math.ceil(count * (overload**1.1 - 1)), 3 * count)))):
            for usual in (12 * d, 5 * d):
                for direction in self._directions()[: 2 if usual > 5 * d else 4]:
                    gaps = np.diff(np.sort(self._heads @ direction))
                    if (gaps > 2 * d).any():
                        yield self._continued(more, math.ceil(gaps[gaps > 2 * d].min()), direction)
                    else:
                        yield self._continued(more, math.ceil(usual), direction)

    def _continued(self, more: int, pitch: int, direction: Floats) -> Ladder:
        stations = self._heads @ direction
        outer = np.flatnonzero(stations > stations.max() - 1).tolist()
        added = [self._shifted(outer[k % len(outer)], (1 + k // len(outer)) * pitch * direction) for k in range(more)]
        if None in added:
            return []
        new = [replace(screw, guid=f"{screw.guid}+{k}") for k, screw in enumerate(filter(None, added))]
        which = "one more screw" if more == 1 else f"{more} more screws"
        return [Change(f"add {which} at {pitch} mm, {self._towards(direction)}", (*self._screws, *new))]

    def _longest(self) -> float:
        """The length at which the first point would come out."""
        depths = [
            np.nanmax([0.0, *(probe.stretch(head[None], axis, 1.0)[1][0] for probe in self._probes)])
            for head, axis in list(zip(self._heads, self._axes, strict=True))[:: 1 + len(self._screws) // 4]
        ]
        return float(min(depths))

    def _with(self, product: Product) -> Change:
        types = {drilled: screw_type(product, drilled) for drilled in (False, True)}
        screws = tuple(
            replace(
                screw,
                type=replace(types[screw.type.predrilled], use=screw.type.use),
                tip=triple(screw.head + product.length * axis),
                oriented=True,
            )
            for screw, axis in zip(self._screws, self._axes, strict=True)
        )
        return Change("use " + product.name.replace("{", "{{").replace("}", "}}"), screws)

    def _series(self, d: float) -> list[Product]:
        """Screws like the present one that stay in the timber, by rising length."""
        now, longest = self._product, self._longest()
        if now is None:
            return []
        like = [
            each
            for each in self._catalogue.stock()
            if (each.rules, each.steel, each.head, each.thread, each.d)
            == (now.rules, now.steel, now.head, now.thread, d)
        ]
        if not any(each.rules is now.rules for each in self._catalogue.stock()):
            # An assessment that lists no stock covers any length in its range.
            facts = Statement("", now.rules.id, d, head=now.head, thread=now.thread, steel=now.steel, point=now.point)
            facts = replace(facts, head_diameter=now.head_diameter if d == now.d else None)
            facts = replace(facts, thread_length=now.thread_length if now.thread == "partial" else None)
            lengths = range(_LENGTH_STEP_MM, int(min(longest, 1000)) + 1, _LENGTH_STEP_MM)
            answers = (self._catalogue.identify(replace(facts, length=float(length))) for length in lengths)
            like = [each for each in answers if isinstance(each, Product)]
        by_length = {each.length: each for each in sorted(like, key=lambda each: (each.length, each.thread_length))}
        return [each for each in by_length.values() if each.length <= longest - 2]

    def _other_lengths(self, *, longer: bool) -> Ladder:
        now = self._product
        series = self._series(now.d) if now else []
        found = [each for each in series if now and each.length != now.length and (each.length > now.length) == longer]
        return [self._with(each) for each in (found if longer else found[::-1])]

    def _other_diameters(self, *, thicker: bool) -> Iterator[Ladder]:
        now = self._product
        if now is None:
            return
        file = next(file for file in self._catalogue.files if file.id == now.rules.id)
        made = {
            size.d for series in file.series for size in series.sizes if size.d != now.d and (size.d > now.d) == thicker
        }
        for d in sorted(made, reverse=not thicker)[:2]:
            series = self._series(d)
            ladder = [each for each in series if each.length >= now.length] or series[-1:]
            yield [self._with(each) for each in (ladder if thicker else ladder[:1])]

    def _nearest_stock(self, change: str) -> list[Change]:
        """Of the same size or near it: in another steel, or with a wider head or a full thread."""
        now, longest = self._product, self._longest()
        if now is None:
            return []
        kinds: dict[tuple[str, str], Product] = {}
        for each in sorted(self._catalogue.stock(), key=lambda each: abs(each.length - now.length)):
            grips = each.head_diameter > now.head_diameter + 1 or (each.thread, now.thread) == ("full", "partial")
            is_wanted = each.steel != now.steel if change == "steel" else each.steel == now.steel and grips
            if (
                is_wanted
                and each.rules is now.rules
                and each.d == now.d
                and 0.8 * now.length <= each.length <= longest - 2
            ):
                kinds.setdefault((each.head, each.thread), each)
        return [self._with(each) for each in sorted(kinds.values(), key=steel_volume)[:3]]


def _compass(direction: Floats) -> str:
    axis = int(np.abs(direction).argmax())
    if abs(direction[axis]) > 0.999:
        return f"{'+' if direction[axis] > 0 else '-'}{'XYZ'[axis]}"
    return "({:.2f}, {:.2f}, {:.2f})".format(*(direction.round(2) + 0.0))
