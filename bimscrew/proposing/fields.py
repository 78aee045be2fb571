"""For one screw and one approach: where on the contact it may stand, and how many a load would need."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product as every_choice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bimscrew.catalogue.product import Product
from bimscrew.design import limits
from bimscrew.design.axial import takes_compression
from bimscrew.geometry.contact_shapes import closest_points
from bimscrew.geometry.spacing import CROSSING
from bimscrew.geometry.vectors import Floats, Indices, unit
from bimscrew.model import Screw
from bimscrew.proposing.approaches import Approach, head_suits, steel_volume
from bimscrew.proposing.courses import Course
from bimscrew.proposing.duties import Effort, Sharing
from bimscrew.proposing.margins import PLAY_MM, Rule
from bimscrew.proposing.patterns import Field
from bimscrew.proposing.sites import Drive, is_drivable
from bimscrew.report import Check

_LEAST_GRIP, _USUAL_GRIP = (4.0, 4.0), (6.0, 8.0)
"""In d: the length of a leaning screw in the head's member, and of any screw in the point's."""
_LONGER_BY_MM = 50.0
_SIDE_BY_SIDE = 4.0
"""In d: what keeps parallel screws, or two heads, out of each other's way."""


class Shafts(NamedTuple):
    """Screws that are in the way, measured from a site's origin."""

    heads: Floats
    runs: Floats
    diameters: Floats

    @classmethod
    def of(cls, screws: Sequence[Screw], origin: Floats) -> "Shafts":
        heads = np.array([screw.head for screw in screws]).reshape(-1, 3)
        tips = np.array([screw.tip for screw in screws]).reshape(-1, 3)
        return cls(heads - origin, tips - heads, np.array([screw.type.d for screw in screws]))

    def clearance(self, heads: Floats, runs: Floats, d: float) -> Floats:
        """For each new screw, its distance from these as a share of what keeps them out of each other's way."""
        own, other = closest_points(heads[:, None], runs[:, None], self.heads, self.runs)
        cosines = np.minimum(np.abs(unit(runs) @ unit(self.runs).T), 1)
        crossing = np.maximum(1.5, 2.5 * (1 - np.arccos(cosines) / np.pi))
        sizes = np.maximum(self.diameters, d)
        shanks = (np.linalg.norm(own - other, axis=2) + PLAY_MM) / np.where(cosines > CROSSING, _SIDE_BY_SIDE, crossing)
        between_heads = np.linalg.norm(heads[:, None] - self.heads, axis=2) / _SIDE_BY_SIDE
        return np.asarray((np.minimum(shanks, between_heads) / sizes).min(axis=1, initial=np.inf))


class Candidate:
    """A screw and a way to drive it. A unit is one screw or, for a crossed approach, one pair."""

    def __init__(self, approach: Approach, courses: Sequence[Course], product: Product, predrilled: bool) -> None:
        self.approach, self.courses, self.product, self.predrilled = approach, courses, product, predrilled
        self.steel = steel_volume(product)
        self.grid = courses[0].grid
        self._efforts: dict[Sharing, list[tuple[Floats, list[list[Effort]]]]] = {}

    @property
    def fewest(self) -> int:
        """The least number of units that the assessment allows."""
        return math.ceil(self.product.rules.limits.least_screws / len(self.courses))

    @property
    def is_shallow(self) -> bool:
        """At under 40 degrees to its face a screw is hard to start."""
        return any(float(course.ways.axis @ course.faces[0]) > -0.63 for course in self.courses)

    def cost(self, is_loaded: bool) -> float:
        """One screw's steel, weighted by the trouble that it gives. Under load the trouble only settles near ties."""
        pattern = self.approach.pattern
        trouble = 1.5 if any(course.ways.axis[2] > 0.2 for course in self.courses) else 1.0
        trouble *= {"square": 1.0, "crossed": 2.0, "inclined": 5.0}[pattern]
        # A bare shank draws the members together; crossed screws work by their threads.
        trouble *= 1 if (self.product.thread == "full") == (pattern == "crossed") else 1.6
        trouble *= 1.5 if all(drive.head for drive in self.approach.drives) else 1
        return self.steel * (2 if self.predrilled else 1) * math.pow(trouble, 0.1 if is_loaded else 1)

    @cached_property
    def objections(self) -> list[Check]:
        """The limits of use that this screw breaks in these members, wherever it stands."""
        stacks = [course.stack(self.product, self.predrilled, self.product.length / 2) for course in self.courses]
        return [check for stack in stacks for check in limits.of_use(stack) if check.status != "pass"]

    @cached_property
    def takes_compression(self) -> bool:
        return all(takes_compression(course.stack(self.product, False, 1.0)) for course in self.courses)

    @cached_property
    def shifts(self) -> list[tuple[int, int]]:
        """In cells, from a unit's place to each of its screws: those of a pair pass each other side by side."""
        if len(self.courses) == 1:
            return [(0, 0)]
        side = int(bool(self.approach.drives[0].direction[0]))
        cells = math.ceil(self.product.rules.limits.crossing / 2 * self.product.d / self.grid.steps[side])
        return [(0, sign * cells) if side else (sign * cells, 0) for sign in (-1, 1)]

    def places(self, cells: Indices) -> tuple[tuple[Drive, float, float], ...]:
        pairs = zip(self.approach.drives, self.shifts, strict=True)
        return tuple((drive, u, v) for drive, shift in pairs for u, v in self.grid.places[*(cells + shift).T].tolist())

    def shafts(self, cells: Indices) -> tuple[Floats, Floats]:
        """The heads of the units' screws, and the vectors from there to their points."""
        columns, heads, runs = self.grid.places.shape[1], [], []
        for course, shift in zip(self.courses, self.shifts, strict=True):
            heads.append(course.ways.heads[np.searchsorted(course.cells, (cells + shift) @ (columns, 1))])
            runs.append(np.tile(course.ways.axis * self.product.length, (len(cells), 1)))
        return np.concatenate(heads), np.concatenate(runs)

    def has_room(self, rules: Sequence[Sequence[list[Rule]]], leniency: float = 1.0) -> bool:
        """Whether each course has a place for one screw."""
        for course, sides, free in zip(self.courses, rules, self._free, strict=True):
            for side, offered in enumerate(sides):
                if not offered or not free.any():
                    return False
                free = free & np.logical_or.reduce(
                    [course.margin(side, self.product, rule) * leniency >= 1 for rule in offered]
                )
            if not free.any():
                return False
        return True

    @property
    def is_drivable(self) -> bool:
        return all(free.any() for free in self._free)

    @cached_property
    def _free(self) -> list[NDArray[np.bool_]]:
        return [grip >= 1 for grip in self.grips(False)]

    def grips(self, usual: bool) -> list[Floats]:
        """By course and place: how well the screw is held in both members; 0 where it cannot be driven."""
        product, d, found = self.product, self.product.d, []
        in_head, in_point = _USUAL_GRIP if usual else _LEAST_GRIP
        in_point = max(in_point, product.rules.limits.penetration, product.rules.limits.lateral_penetration)
        for course in self.courses:
            ways, member = course.ways, course.members[0]
            penetration = product.length - ways.through
            grip = penetration / (in_point * d)
            if not course.is_flush:
                grip = np.minimum(grip, ways.through / (in_head * d))
            # Smooth shank deep in the point-side member adds nothing.
            needed = penetration <= max(product.thread_length, 12 * d) + _LONGER_BY_MM
            suits = head_suits(product, member, course.is_flush, float(ways.through.min()))
            found.append(np.where(is_drivable(ways, product) & needed & suits, grip, 0))
        return found

    def efforts(self, sharing: Sharing) -> list[tuple[Floats, list[list[Effort]]]]:
        """By course: a few lengths in the head's member, and the efforts at each."""
        if sharing not in self._efforts:
            self._efforts[sharing] = found = []
            annex = self.courses[0].site.project.annex
            for index, (course, grip) in enumerate(zip(self.courses, self.grips(False), strict=True)):
                lengths = course.ways.through[grip >= 1]
                low, high = float(lengths.min()), float(lengths.max())
                samples = np.linspace(low, high, min(5, 1 + math.ceil((high - low - 1) / 25)))
                stacks = [course.stack(self.product, self.predrilled, length) for length in samples.tolist()]
                found.append((samples, [sharing.efforts(index, stack, annex) for stack in stacks]))
        return self._efforts[sharing]

    def utilisation(self, sharing: Sharing, units: int) -> float:
        """The least that can be hoped for."""
        return max(min(_worst(each, units) for each in efforts) for _, efforts in self.efforts(sharing))

    def reserves(self, sharing: Sharing, units: int) -> list[Floats]:
        """By course and place, the estimated resistance as a share of the load."""
        return [
            np.interp(course.ways.through, samples, [1 / max(_worst(each, units), 1e-3) for each in efforts])
            for course, (samples, efforts) in zip(self.courses, self.efforts(sharing), strict=True)
        ]

    def fields(
        self, rules: Sequence[Sequence[list[Rule]]], holds: list[Floats], others: Shafts, leniency: float = 1.0
    ) -> Iterator[Field]:
        """One for each choice of distance rules that leaves any place. `rules` are by course and side."""
        product = self.product
        options = [
            [self._options(course, side, offered, hold, leniency) for side, offered in enumerate(sides)]
            for course, sides, hold in zip(self.courses, rules, holds, strict=True)
        ]
        if not all(offered for sides in options for offered in sides):
            return
        # The screws of a pair are held to the same choice, by its place among the options.
        for choice in every_choice(*(range(max(len(sides[side]) for sides in options)) for side in (0, 1))):
            chosen = [
                [offered[min(k, len(offered) - 1)] for k, offered in zip(choice, sides, strict=True)]
                for sides in options
            ]
            tables = []
            for course, ((_, first), (_, second)), shift in zip(self.courses, chosen, self.shifts, strict=True):
                shares = np.minimum(first, second)
                free = np.flatnonzero(shares >= 1)
                if len(others.heads) and len(free):
                    runs = np.tile(course.ways.axis * product.length, (len(free), 1))
                    shares[free] = np.minimum(shares[free], others.clearance(course.ways.heads[free], runs, product.d))
                tables.append(_shifted(course.on_grid(shares), shift))
            clearance = np.minimum.reduce(tables)
            if clearance.max() >= 1:
                spacing = self._spacing([[rule for rule, _ in sides] for sides in chosen]) * leniency
                yield Field(clearance, spacing, self.grid.steps, product.d)

    def _options(
        self, course: Course, side: int, rules: list[Rule], hold: Floats, leniency: float
    ) -> list[tuple[Rule, Floats]]:
        shares = [np.minimum(hold, course.margin(side, self.product, rule) * leniency) for rule in rules]
        return [(rule, share) for rule, share in zip(rules, shares, strict=True) if share.max() >= 1]

    def _spacing(self, rules: list[list[Rule]]) -> Floats:
        rows, columns = self.grid.places.shape[:2]
        u, v = np.arange(rows)[:, None] * self.grid.steps[0], np.arange(columns)[None] * self.grid.steps[1]
        ratios = np.hypot(u, v) / (self.product.head_diameter + 2)
        if len(self.courses) > 1:
            width = 4 * np.abs(self.shifts[0]) @ self.grid.steps
            along, beside = (u, v) if self.shifts[0][1] else (v, u)
            ratios = np.minimum(
                ratios, np.where(beside > 0, np.maximum(beside / width, along / self.product.length), np.inf)
            )
        for course, sides in zip(self.courses, rules, strict=True):
            for rule, (along, across, slant) in zip(sides, course.offsets, strict=True):
                if rule.a1 and rule.a2:
                    stretched = along if rule.from_thread_centre else along / slant
                    ratios = np.minimum(
                        ratios, np.maximum((stretched + PLAY_MM) / rule.a1, (across + PLAY_MM) / rule.a2)
                    )
        return np.asarray(ratios)


def _worst(efforts: list[Effort], units: int) -> float:
    return max((effort.of(units) for effort in efforts), default=0.0)


def _shifted(table: Floats, shift: tuple[int, int]) -> Floats:
    """Each cell takes the value of the cell that lies `shift` further on."""
    if shift == (0, 0):
        return table
    moved = np.zeros_like(table)
    target = tuple(slice(max(-step, 0), size - max(step, 0)) for step, size in zip(shift, table.shape, strict=True))
    source = tuple(slice(max(step, 0), size - max(-step, 0)) for step, size in zip(shift, table.shape, strict=True))
    if moved[target].shape == table[source].shape:
        moved[target] = table[source]
    return moved
