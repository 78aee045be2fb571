"""A building, with quick answers to what lies near what. Every answer may hold too much, and never too little."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from bimscrew.geometry.index import overlapping
from bimscrew.geometry.vectors import Floats, Indices
from bimscrew.model import Building, Member, Screw, Skipped

_Thing = TypeVar("_Thing", bound=Member | Screw)


def element_of(guid: str) -> str:
    """Without the `#2` that marks a layer or piece of an element."""
    element, mark, layer = guid.rpartition("#")
    return element if mark and layer.isdigit() else guid


def ends_of(screws: Sequence[Screw]) -> Floats:
    return np.array([(screw.head, screw.tip) for screw in screws], dtype=float).reshape(-1, 2, 3)


def boxes_of(members: Sequence[Member]) -> Floats:
    """By member, the rows centre, half size and three axes. With no body it is NaN, and near nothing."""
    rows = [
        np.full((5, 3), np.nan) if solid is None else np.vstack([solid.centre, np.divide(solid.size, 2), solid.axes])
        for solid in (member.solid for member in members)
    ]
    return np.array(rows).reshape(-1, 5, 3)


def upright(bounds: Floats) -> Floats:
    """Rows of a lowest and a highest corner, in the form of `boxes_of`."""
    axes = np.broadcast_to(np.eye(3), (len(bounds), 3, 3))
    return np.concatenate([bounds.mean(axis=1)[:, None], (bounds[:, 1:] - bounds[:, :1]) / 2, axes], axis=1)


def corners(boxes: Floats, margin: float = 0.0) -> tuple[Floats, Floats]:
    reach = np.einsum("bk,bkj->bj", boxes[:, 1], np.abs(boxes[:, 2:])) + margin
    return boxes[:, 0] - reach, boxes[:, 0] + reach


def hulls(ends: Floats, margin: float = 0.0) -> tuple[Floats, Floats]:
    return np.minimum(ends[:, 0], ends[:, 1]) - margin, np.maximum(ends[:, 0], ends[:, 1]) + margin


def pairs(few: tuple[Floats, Floats], many: tuple[Floats, Floats]) -> tuple[Indices, Indices]:
    """The overlapping boxes of two lists. Those of `many` that are far from all of `few` cost next to nothing."""
    known = np.flatnonzero(np.isfinite(few[0][:, 0]))
    if not len(known):
        return known, known
    low, high = few[0][known], few[1][known]
    least, most = low.min(axis=0), high.max(axis=0)
    near = np.flatnonzero((many[0][:, 0] <= most[0]) & (many[1][:, 0] >= least[0]))
    near = near[((many[0][near] <= most) & (many[1][near] >= least)).all(axis=1)]
    first, second = overlapping(low, high, many[0][near], many[1][near])
    return known[first], near[second]


def _reach(ends: Floats, boxes: Floats, margin: float) -> np.ndarray:
    """Row by row, whether a screw comes within `margin` of a box along each of the box's own axes."""
    local = np.einsum("bej,bkj->bek", ends - boxes[:, :1], boxes[:, 2:])
    half = boxes[:, 1] + margin
    return np.asarray(((local.min(axis=1) <= half) & (local.max(axis=1) >= -half)).all(axis=1))


@dataclass(frozen=True, eq=False)
class Atlas:
    """The arrays follow the building's members and screws, which stand in the order of the file."""

    building: Building
    numbers: Mapping[str, int]
    """By GlobalId, each element's place in the file."""
    member_numbers: Indices
    screw_numbers: Indices
    boxes: Floats
    ends: Floats
    member_corners: tuple[Floats, Floats]
    screw_corners: tuple[Floats, Floats]
    thickest_screw: float

    @staticmethod
    def of(building: Building, numbers: Mapping[str, int]) -> Atlas:
        boxes, ends = boxes_of(building.members), ends_of(building.screws)
        places = _places(building.members, numbers), _places(building.screws, numbers)
        d = max((screw.type.d for screw in building.screws), default=0.0)
        return Atlas(building, numbers, *places, boxes, ends, corners(boxes), hulls(ends), d)

    def with_elements(self, guids: Collection[str], fresh: Building) -> Atlas:
        """These elements as `fresh` has them, which may be not at all."""
        gone = [self.numbers[guid] for guid in guids]
        members = [member for member in fresh.members if element_of(member.guid) in guids]
        screws = [screw for screw in fresh.screws if screw.guid in guids]
        old = self.building
        all_members, member_numbers, boxes = self._spliced(
            old.members, self.member_numbers, self.boxes, gone, members, boxes_of(members)
        )
        all_screws, screw_numbers, ends = self._spliced(
            old.screws, self.screw_numbers, self.ends, gone, screws, ends_of(screws)
        )
        skipped = [each for each in old.skipped if not _is_about(each, guids)]
        skipped += [each for each in fresh.skipped if _is_about(each, guids)]
        return Atlas(
            replace(old, members=all_members, screws=all_screws, skipped=tuple(skipped)),
            self.numbers,
            member_numbers,
            screw_numbers,
            boxes,
            ends,
            corners(boxes),
            hulls(ends),
            max([self.thickest_screw, *(screw.type.d for screw in screws)]),
        )

    def _spliced(
        self, old: Sequence[_Thing], numbers: Indices, rows: Floats, gone: list[int], new: list[_Thing], added: Floats
    ) -> tuple[tuple[_Thing, ...], Indices, Floats]:
        dropped, arriving = np.isin(numbers, gone), _places(new, self.numbers)
        if np.array_equal(numbers[dropped], arriving):
            things, rows = list(old), rows.copy()
            rows[dropped] = added
            for index, thing in zip(np.flatnonzero(dropped).tolist(), new, strict=True):
                things[index] = thing
            return tuple(things), numbers, rows
        things, numbers = [*old, *new], np.concatenate([numbers, arriving])
        kept = np.flatnonzero(np.concatenate([~dropped, np.ones(len(new), dtype=bool)]))
        kept = kept[np.argsort(numbers[kept], kind="stable")]
        return tuple([things[index] for index in kept.tolist()]), numbers[kept], np.concatenate([rows, added])[kept]

    def members_of(self, guids: Iterable[str]) -> Indices:
        """Indices of all the members of these elements."""
        return np.flatnonzero(np.isin(self.member_numbers, [self.numbers.get(element_of(guid), 0) for guid in guids]))

    def screws_of(self, guids: Iterable[str]) -> Indices:
        return np.flatnonzero(np.isin(self.screw_numbers, [self.numbers.get(guid, 0) for guid in guids]))

    def screw_guids(self, indices: Indices) -> set[str]:
        return {self.building.screws[index].guid for index in indices.tolist()}

    def lost(self, guids: Collection[str]) -> Floats:
        """The bounds of what could not be read of these elements."""
        bounds = [each.bounds for each in self.building.skipped if each.bounds and _is_about(each, guids)]
        return np.array(bounds, dtype=float).reshape(-1, 2, 3)

    def screws_at(self, boxes: Floats, margin: float) -> Indices:
        box, screw = pairs(corners(boxes, 2 * margin), self.screw_corners)
        return np.unique(screw[_reach(self.ends[screw], boxes[box], margin)])

    def screws_beside(self, ends: Floats, margin: float) -> Indices:
        return np.unique(pairs(hulls(ends, margin), self.screw_corners)[1])

    def members_at(self, ends: Floats, margin: float) -> set[frozenset[int]]:
        """For each screw, the members that it may pass through or bear on."""
        screws, members = self._meetings(ends, margin)
        found = defaultdict(set)
        for screw, member in zip(screws.tolist(), members.tolist(), strict=True):
            found[screw].add(member)
        return set(map(frozenset, found.values()))

    def stations(self, ends: Floats, margin: float) -> dict[int, tuple[float, float]]:
        """By member, from where to where along its long axis these screws meet it."""
        screws, members = self._meetings(ends, margin)
        places = np.einsum("bej,bj->be", ends[screws], self.boxes[members, 2])
        found: dict[int, list[float]] = defaultdict(list)
        for member, both_ends in zip(members.tolist(), places.tolist(), strict=True):
            found[member] += both_ends
        return {member: (min(own), max(own)) for member, own in found.items()}

    def _meetings(self, ends: Floats, margin: float) -> tuple[Indices, Indices]:
        screws, members = pairs(hulls(ends, 2 * margin), self.member_corners)
        met = _reach(ends[screws], self.boxes[members], margin)
        return screws[met], members[met]

    def members_beside(self, boxes: Floats, margin: float) -> Indices:
        return np.unique(pairs(corners(boxes, margin), self.member_corners)[1])


def _places(things: Sequence[Member | Screw], numbers: Mapping[str, int]) -> Indices:
    return np.array([numbers.get(element_of(thing.guid), -1) for thing in things], dtype=np.intp)


def _is_about(skipped: Skipped, guids: Collection[str]) -> bool:
    return skipped.guid is not None and element_of(skipped.guid) in guids
