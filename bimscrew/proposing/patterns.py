"""Regular groups of places on a grid: rows, staggered rows and long lines."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bimscrew.geometry.vectors import Floats, Indices

_COMFORT = 1.3
"""Distances beyond this many times the least are no better."""
_MOST_TRIED = 80


class Group(NamedTuple):
    cells: Indices
    """Rows of (i, j)."""
    staggered: bool


@dataclass(frozen=True)
class Field:
    """Where screws may stand. Both tables hold the ratio of a distance to the least allowed, so 1 will just do."""

    clearance: Floats
    """By cell, to the ends and edges; 0 where no screw can be driven."""
    spacing: Floats
    """By offset in cells, between two screws."""
    steps: tuple[float, float]
    """The size of a cell in mm."""
    stagger: float
    """The offset in mm that takes a screw out of its row."""

    @property
    def transposed(self) -> "Field":
        return Field(self.clearance.T, self.spacing.T, self.steps[::-1], self.stagger)


class _Lattice(NamedTuple):
    """`count` cells in `rows` rows that run along the first axis; every other one is shifted sideways."""

    count_: int
    rows: int
    pitch: int
    row_pitch: int
    shift: int
    transposed: bool

    @property
    def span(self) -> tuple[int, int]:
        span = (-(-self.count_ // self.rows) - 1) * self.pitch, (self.rows - 1) * self.row_pitch + self.shift
        return span[::-1] if self.transposed else span

    @property
    def offsets(self) -> list[tuple[int, int]]:
        places = (divmod(index, self.rows) for index in range(self.count_))
        offsets = [(k * self.pitch, row * self.row_pitch + k % 2 * self.shift) for k, row in places]
        return [(j, i) for i, j in offsets] if self.transposed else offsets

    def widened(self, along: float, across: float) -> "_Lattice":
        return self._replace(pitch=math.ceil(self.pitch * along), row_pitch=math.ceil(self.row_pitch * across))


def fits(field: Field, count: int, in_line: bool) -> bool:
    if in_line:
        return line(field, count, math.inf) is not None
    window, _ = _window(field)
    return any(_scores(window, lattice).max(initial=0) >= 1 for lattice in _lattices(field, window.shape, count))


def most(field: Field, limit: int, in_line: bool) -> int:
    """The largest count that fits, up to `limit`."""
    if in_line:
        found = line(field, limit, math.inf, or_fewer=True)
        return min(len(found.cells), limit) if found else 0
    low, high = 0, 2
    while high <= limit and fits(field, high, False):
        low, high = high, 2 * high
    return low + bisect_left(
        range(low + 1, min(high, limit + 1)), True, key=lambda count: not fits(field, count, False)
    )


def compact(
    field: Field, count: int, spread: bool, away_from: tuple[float, float], allowed: Callable[[Indices], bool]
) -> Group | None:
    """The group with the most even margins or, with `spread`, the widest; centred unless pushed `away_from` a side."""
    window, corner = _window(field)
    options = []
    for least in _lattices(field, window.shape, count):
        if _scores(window, least).max(initial=0) < 1:
            continue
        if spread:
            lattice = _widest(window, least)
            points = np.array(lattice.offsets) * field.steps
            options.append((-round(float(points.var(axis=0).sum() ** 0.5) * (1 + 0.2 * bool(least.shift))), lattice))
            continue
        for factor in (1.0, 1.15, _COMFORT):
            lattice = least.widened(factor, factor)
            margin = min(float(_scores(window, lattice).max(initial=0)), factor if count > 1 else _COMFORT)
            # Straight, full rows are easier to set out, and worth a little margin.
            if margin >= 1:
                options.append(
                    (-round(100 * margin) + 16 * bool(lattice.shift) + 8 * bool(count % lattice.rows), lattice)
                )
    for _, lattice in sorted(options, key=lambda option: option[0]):
        offsets = np.array(lattice.offsets) + corner
        for cell in _best_cells(field, _scores(window, lattice), offsets.mean(axis=0), away_from):
            if allowed(offsets + cell):
                return Group(offsets + cell, bool(lattice.shift))
    return None


def line(field: Field, count: int, widest: float, *, or_fewer: bool = False) -> Group | None:
    """At least `count` places spread along the longer side, and as many more as keep them within `widest` mm."""
    if field.clearance.shape[0] * field.steps[0] < field.clearance.shape[1] * field.steps[1]:
        turned = line(field.transposed, count, widest, or_fewer=or_fewer)
        return turned and Group(turned.cells[:, ::-1], False)
    window, corner = _window(field)
    pitch, row_pitch = _first(field.spacing[:, 0]), _first(field.spacing[0])
    if not window.size or pitch is None:
        return None
    free = window >= 1
    merit = np.minimum(window, _COMFORT).sum(axis=0, where=free)
    lanes = np.flatnonzero(free.sum(axis=0) >= 0.6 * free.sum(axis=0).max())
    width = (lanes[-1] - lanes[0]) * field.steps[1]
    most_rows = 1 + (int(lanes[-1] - lanes[0]) // row_pitch if row_pitch else 0)
    a_row = 1 + int(np.ptp(np.flatnonzero(free.any(axis=1)))) // pitch
    fewest_rows = max(1 + int(width // widest) + (width > widest / 2), -(-count // a_row))
    for rows in range(min(fewest_rows, most_rows), most_rows + 1):
        best = np.flatnonzero(merit >= merit.max() - 1e-6)
        chosen = best[[len(best) // 2]] if rows == 1 else _spread(lanes, rows, row_pitch or 1)
        cells = []
        for lane in chosen.tolist():
            stations = np.flatnonzero(free[:, lane])
            by_spacing = 1 + math.ceil((stations[-1] - stations[0]) * field.steps[0] / widest)
            cells += [(i, lane) for i in _spread(stations, max(-(-count // rows), by_spacing), pitch).tolist()]
        if len(cells) >= count or (or_fewer and rows == most_rows):
            return Group(np.array(cells) + corner, False)
    return None


def _spread(free: Indices, count: int, pitch: int) -> Indices:
    """Up to `count` of the free cells, as evenly as they allow and at least `pitch` apart."""
    count = min(count, int(free[-1] - free[0]) // pitch + 1)
    if count == 1:
        return free[[len(free) // 2]]
    chosen: list[int] = []
    for target in np.linspace(free[0], free[-1], count).tolist():
        left = free[free >= chosen[-1] + pitch] if chosen else free
        if len(left):
            chosen.append(int(left[np.abs(left - target).argmin()]))
    return np.array(chosen, dtype=np.intp)


def _window(field: Field) -> tuple[Floats, Indices]:
    """The part of the field that has free cells, and its first cell."""
    free = field.clearance >= 1
    first, second = np.flatnonzero(free.any(axis=1)), np.flatnonzero(free.any(axis=0))
    if not len(first):
        return np.zeros((0, 0)), np.zeros(2, dtype=np.intp)
    return field.clearance[first[0] : first[-1] + 1, second[0] : second[-1] + 1], np.array([first[0], second[0]])


def _first(ratios: Floats) -> int | None:
    found = np.flatnonzero(ratios >= 1)
    return int(found[0]) if len(found) else None


def _lattices(field: Field, shape: tuple[int, ...], count: int) -> Iterator[_Lattice]:
    """The tightest lattice of each form that is no larger than `shape`."""
    if not all(shape):
        return
    if count == 1:
        yield _Lattice(1, 1, 0, 0, 0, False)
        return
    for transposed, view, (length, width) in ((False, field, shape), (True, field.transposed, shape[::-1])):
        spacing = view.spacing[:length, :width]
        in_line, row_pitch = _first(spacing[:, 0]), _first(spacing[0])
        pitches = np.where((spacing >= 1).any(axis=0), (spacing >= 1).argmax(axis=0), length)
        drops = (np.flatnonzero((np.diff(pitches) < 0) & (pitches[1:] > 0)) + 1).tolist()
        shifts = {0, math.ceil(view.stagger / view.steps[1]), *drops[:1], *drops[-1:]}
        for shift in sorted(shift for shift in shifts if shift < width):
            most_rows = 1 + ((width - 1 - shift) // (row_pitch + shift) if row_pitch else 0)
            for rows in range(1, min(math.isqrt(2 * count), count - 1, most_rows) + 1):
                pitch = int(pitches[shift])
                if count > 2 * rows:
                    pitch = max(pitch, -(-(in_line or length) // 2))
                if pitch == 0:
                    continue
                lattice = _Lattice(count, rows, pitch, (row_pitch or 0) + shift, shift, transposed)
                if lattice.span[0] < shape[0] and lattice.span[1] < shape[1]:
                    yield lattice


def _scores(window: Floats, lattice: _Lattice) -> Floats:
    """For each cell as the lattice's first, the least clearance of its places."""
    length, width = window.shape[0] - lattice.span[0], window.shape[1] - lattice.span[1]
    if length <= 0 or width <= 0:
        return np.zeros((0, 0))
    scores = np.full((length, width), np.inf)
    for i, j in lattice.offsets:
        np.minimum(scores, window[i : i + length, j : j + width], out=scores)
    return scores


def _widest(window: Floats, lattice: _Lattice) -> _Lattice:
    for factor in (2.0, 2.0, 1.4, 1.2, 1.1, 1.05):
        for wider in ((factor, 1.0), (1.0, factor)):
            if _scores(window, lattice.widened(*wider)).max(initial=0) >= 1:
                lattice = lattice.widened(*wider)
    return lattice


def _best_cells(field: Field, scores: Floats, centre: Floats, away_from: tuple[float, float]) -> Indices:
    cells = np.argwhere(scores >= 1)
    offsets = (cells + centre - (np.array(field.clearance.shape) - 1) / 2) * field.steps
    margins = np.minimum(scores[cells[:, 0], cells[:, 1]], _COMFORT).round(2)
    order = np.lexsort((np.hypot(*offsets.T).round(1), -margins, (offsets @ away_from).round(1)))
    rest = order[_MOST_TRIED // 2 :]
    chosen = np.concatenate([order[: _MOST_TRIED // 2], rest[:: 1 + 2 * len(rest) // _MOST_TRIED]])
    return np.asarray(cells[chosen])
