"""Distances between screws: spacings within a member, and near misses anywhere."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bimscrew.geometry.index import overlapping
from bimscrew.geometry.planes import Courses
from bimscrew.geometry.rays import Bodies
from bimscrew.geometry.vectors import Floats, Indices, cross, dot, unit

CROSSING = math.cos(math.radians(29.9))
"""Screws at a wider angle than this cross each other; the others keep the spacings of parallel screws."""
_LONGEST_SPACING = 38.0
_WIDEST_SPACING = 7.5
_SEPARATE = 25.0


class Neighbour(NamedTuple):
    """Offsets from one course to another, square to the first one's axis."""

    along: float
    across: float
    first: int
    second: int


class Row(NamedTuple):
    """Screws in line along the grain, staggered by less than one diameter."""

    screws: int
    spacing: float
    """The least; infinite for a single screw."""
    widest: float
    level: float
    closest: tuple[int, int]
    runs: tuple[tuple[int, float], ...]
    """Count and least spacing of each stretch of two or more screws, where gaps of over 25 d part the row."""


def square_offsets(courses: Courses) -> tuple[Floats, Floats]:
    """For each course, two directions square to its axis: in the plane of the grain, and across that plane."""
    over = unit(cross(courses.along, courses.axis))
    over = np.where((dot(over, courses.across) < 0)[:, None], -over, over)
    lengthwise = cross(courses.axis, over)
    return np.where((dot(lengthwise, courses.along) < 0)[:, None], -lengthwise, lengthwise), over


def neighbours(courses: Courses, bodies: Bodies, connection: Indices) -> dict[int, list[Neighbour]]:
    """By group, the pairs that can govern a spacing: no other pair is nearer both along and across the grain.

    Screws of other connections count where they stand side by side with the group's in the same member.
    """
    if not len(courses.body):
        return {}
    middle = courses.at((courses.start + courses.end) / 2)
    half = (courses.end - courses.start) / 2
    first, second = _near_along_member(courses, bodies, middle, half)
    apart = courses.group[first] != courses.group[second]
    first, second = np.concatenate([first, second[apart]]), np.concatenate([second, first[apart]])

    alignment = dot(courses.axis[first], courses.axis[second])
    offset = middle[second] - middle[first]
    lengthwise, over = square_offsets(courses)
    along, across = np.abs(dot(offset, lengthwise[first])), np.abs(dot(offset, over[first]))
    d = courses.diameter[first]
    side_by_side = half[first] + half[second] - np.abs(dot(offset, courses.axis[first]))
    own = connection[first] == connection[second]
    # EN 1995-1-1 8.3.1.1(7): screws from opposite faces may overlap if each stops 4 d short of the far face.
    short = courses.leave - courses.end
    may_overlap = (alignment < 0) & (short[first] > 4 * d) & (short[second] > 4 * d)
    counts = ((own & (alignment > 0)) | (side_by_side > 0.1)) & ~may_overlap & (np.abs(alignment) > CROSSING)
    counts &= (np.minimum(along, across) < _WIDEST_SPACING * d) & (np.maximum(along, across) < _LONGEST_SPACING * d)
    # The two stretches of one screw, either side of a slot, are no pair.
    counts &= (courses.head[first] != courses.head[second]).any(axis=1) | (side_by_side > 0.1)
    return _nearest(courses.group[first[counts]], along[counts], across[counts], first[counts], second[counts])


def _near_along_member(courses: Courses, bodies: Bodies, middle: Floats, half: Floats) -> tuple[Indices, Indices]:
    long = bodies.axes[courses.body, 0]
    station = dot(middle - bodies.centre[courses.body], long)
    lean = np.abs(dot(courses.axis, long))
    reach = _LONGEST_SPACING * courses.diameter + 2 * half * lean
    order = np.lexsort((station, courses.body))
    station, body = station[order], courses.body[order]
    widest = np.zeros(len(bodies.solids))
    np.maximum.at(widest, courses.body, reach)
    # Where screws stand in line across a wide member, most of those in the window are far off.
    sideways = dot(middle - bodies.centre[courses.body], bodies.axes[courses.body, 1])[order]
    window, sideways_window = widest[body], widest[body] + 2 * half.max()
    firsts, seconds = [np.zeros(0, dtype=np.intp)], [np.zeros(0, dtype=np.intp)]
    active, step = np.arange(len(order)), 1
    while len(active := active[active + step < len(order)]):
        active = active[
            (body[active + step] == body[active]) & (station[active + step] - station[active] < window[active])
        ]
        close = active[np.abs(sideways[active + step] - sideways[active]) < sideways_window[active]]
        firsts.append(order[close])
        seconds.append(order[close + step])
        step += 1
    return np.concatenate(firsts), np.concatenate(seconds)


def _nearest(
    group: Indices, along: Floats, across: Floats, first: Indices, second: Indices
) -> dict[int, list[Neighbour]]:
    along, across = along.round(2), across.round(2)
    order = np.lexsort((across, along, group))
    # Each group starts far below the last, so one running minimum serves them all.
    shifted = across[order] - group[order] * 1e5
    keep = order[shifted < np.minimum.accumulate(np.concatenate([[np.inf], shifted[:-1]])) - 0.005]
    found: dict[int, list[Neighbour]] = {}
    columns = (along[keep].tolist(), across[keep].tolist(), first[keep].tolist(), second[keep].tolist())
    for index, neighbour in zip(group[keep].tolist(), map(Neighbour, *columns), strict=True):
        found.setdefault(index, []).append(neighbour)
    return found


def rows(points: list[tuple[float, float]], d: float) -> list[Row]:
    """The rows among points (along, across), from the lowest `across` up."""
    order = sorted(range(len(points)), key=lambda index: points[index][1])
    lines: list[list[tuple[float, int]]] = []
    last = -math.inf
    for index in order:
        along, across = points[index]
        if across - last >= d - 0.1:
            lines.append([])
        lines[-1].append((along, index))
        last = across
    found = []
    for line in lines:
        line.sort()
        least, widest, closest = math.inf, 0.0, (line[0][1], line[0][1])
        runs, count, spacing = [], 1, math.inf
        for (before, first), (after, second) in pairwise(line):
            gap = after - before
            if gap < least - 0.005:
                least, closest = gap, (first, second)
            if gap > widest:
                widest = gap
            if gap > _SEPARATE * d + 0.1:
                runs.append((count, spacing))
                count, spacing = 1, math.inf
            else:
                count, spacing = count + 1, gap if gap < spacing else spacing
        long_runs = tuple([run for run in (*runs, (count, spacing)) if run[0] > 1])
        found.append(Row(len(line), least, widest, points[line[0][1]][1], closest, long_runs))
    return found


class NearMiss(NamedTuple):
    first: int
    second: int
    distance: float
    """Between the axes."""
    angle: float
    """Between the lines, 0 to 90 degrees."""


def near_misses(heads: Floats, tips: Floats, reach: Floats) -> list[NearMiss]:
    """The pairs of screws whose axes come nearer than the larger `reach` of the two."""
    low, high = np.minimum(heads, tips) - reach[:, None] / 2, np.maximum(heads, tips) + reach[:, None] / 2
    spare = (reach.max(initial=0) - reach.min(initial=np.inf)) / 2
    first, second = overlapping(low - spare, high + spare, low, high)
    first, second = first[first < second], second[first < second]
    one, other = tips[first] - heads[first], tips[second] - heads[second]
    distance = _between_segments(heads[second] - heads[first], one, other)
    near = distance < np.maximum(reach[first], reach[second])
    angle = np.degrees(np.arccos(np.minimum(np.abs(dot(unit(one[near]), unit(other[near]))), 1)))
    return list(map(NearMiss, first[near].tolist(), second[near].tolist(), distance[near].tolist(), angle.tolist()))


def _between_segments(offset: Floats, one: Floats, other: Floats) -> Floats:
    a, b, c = np.maximum(dot(one, one), 1e-12), dot(one, other), np.maximum(dot(other, other), 1e-12)
    on_one, on_other = dot(one, offset), dot(other, offset)
    skew = a * c - b * b
    s = np.where(skew > 1e-10 * a * c, np.clip((on_one * c - on_other * b) / np.maximum(skew, 1e-300), 0, 1), 0.0)
    t = np.clip((b * s - on_other) / c, 0, 1)
    s = np.clip((b * t + on_one) / a, 0, 1)
    return np.asarray(np.linalg.norm(offset + other * t[:, None] - one * s[:, None], axis=1))
