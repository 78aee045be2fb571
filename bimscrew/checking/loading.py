"""From rows of loads to the design cases on one connection."""

from collections.abc import Sequence

import numpy as np

from bimscrew.catalogue.annex import Annex
from bimscrew.checking.site import Outcome, Site
from bimscrew.geometry.vectors import triple
from bimscrew.inputs.combinations import Resolved, combine
from bimscrew.inputs.matching import LoadIndex
from bimscrew.model import LoadCase, LoadRow, Member
from bimscrew.triples import ZERO, Vector, across, add, cross, dot, minus, norm, scale, unit

_LEVEL = 1e-3


class Loading:
    def __init__(self, rows: Sequence[LoadRow], members: Sequence[Member], annex: Annex) -> None:
        self.index, self.annex = LoadIndex(rows, members), annex
        self.has_rows, self.has_spans = bool(rows), any(row.span for row in rows)

    def between(
        self, site: Site, member: Member, other: Member, outcome: Outcome, *, jointed: bool = False
    ) -> list[tuple[LoadCase, float | None]]:
        """The cases as forces on `member`, from rows written either way round; with `jointed`, each with its span."""
        forward = self._resolved(self.index.between(member, other), member, site, outcome)
        backward = self._resolved(self.index.between(other, member), other, site, outcome)
        # A beam's shear force is the same whichever of its parts the row names first.
        backward = [
            (row, force, moment) if row.span else (row, minus(ZERO, force), minus(ZERO, moment))
            for row, force, moment in backward
        ]
        readings = [forward, backward]
        if forward and backward:
            readings.append(
                forward + [each for each in backward if not any(_repeats(each, known) for known in forward)]
            )
        found: dict[tuple[LoadCase, float | None], None] = {}
        for rows in readings:
            for span in dict.fromkeys(row.span for row, _, _ in rows):
                if span is not None and not jointed:
                    outcome.needs.append("A row with a span loads a jointed beam, and this connection is not one.")
                    continue
                cases = combine([each for each in rows if each[0].span == span], self.annex)
                found |= dict.fromkeys((case, span) for case in cases)
        return list(found)

    def on(self, site: Site, member: Member, others: Sequence[Member], outcome: Outcome) -> list[LoadCase]:
        """The cases on `member` from each of `others` in turn."""
        return [case for other in others for case, _ in self.between(site, member, other, outcome)]

    def within(self, site: Site, member: Member, outcome: Outcome) -> list[LoadCase]:
        """The cases with no support: the member's own shear force and moment."""
        resolved = self._resolved(self.index.between(member, None), member, site, outcome)
        return combine(resolved, self.annex) if resolved else []

    def _resolved(self, rows: Sequence[LoadRow], member: Member, site: Site, outcome: Outcome) -> list[Resolved]:
        resolved = []
        for row in rows:
            force, moment = row.force, row.moment
            if row.member_axes:
                x, y, z = member_axes(member)
                force, moment = (add(add(scale(x, v[0]), y, v[1]), z, v[2]) for v in (force, moment))
            if row.per_metre:
                length = line_length(site)
                outcome.notes.append(f"Loads per metre act over {length / 1000:.3f} m.")
                force, moment = scale(force, length), scale(moment, length)
            resolved.append((row, force, moment))
        return resolved


def _repeats(one: Resolved, other: Resolved) -> bool:
    """Whether a row from the other side is the same row again, or the same load seen as its reaction."""
    if one[0] is other[0]:
        return True
    alike = (one[0].case, one[0].action) == (other[0].case, other[0].action)
    return alike and all(norm(minus(a, b)) <= 1e-3 * norm(a) for a, b in zip(one[1:], other[1:], strict=True))


def member_axes(member: Member) -> tuple[Vector, Vector, Vector]:
    """x along the grain, uphill or else towards +X, +Y; z the section axis that points most nearly up, or to +X."""
    assert member.solid is not None and member.grain is not None
    x = _rising(member.grain)
    sides = [unit(across(triple(axis), x)) for axis in member.solid.axes if abs(float(axis @ np.array(x))) < 0.9]
    z = _rising(max(sides, key=lambda side: (round(abs(side[2]), 3), round(abs(side[0]), 3))))
    return x, cross(z, x), z


def _rising(direction: Vector) -> Vector:
    leading = next(direction[index] for index in (2, 0, 1) if abs(direction[index]) > _LEVEL)
    return direction if leading > 0 else scale(direction, -1)


def stations(points: Sequence[Vector], direction: Vector, apart: float) -> list[float]:
    """The distinct places of points along a direction, in order."""
    found: list[float] = []
    for station in sorted(dot(minus(point, points[0]), direction) for point in points):
        if not found or station - found[-1] > apart:
            found.append(station)
    return found


def line_length(site: Site) -> float:
    """The length over which the members meet or, if longer, that of the screws plus one spacing."""
    points = [point for bundle in site.bundles for point in bundle.crossings[0]]
    solids = [member.solid for member in site.members if member.solid is not None]
    far = max(points, key=lambda point: norm(minus(point, points[0])))
    line = minus(max(points, key=lambda point: norm(minus(point, far))), far)
    longest = 0.0
    for axis in (axis for solid in solids for axis in solid.axes[:2]):
        extents = [(solid.mesh.vertices - solids[0].centre) @ axis for solid in solids]
        longest = max(longest, float(min(each.max() for each in extents) - max(each.min() for each in extents)))
        places = stations(points, triple(axis), site.d)
        if len(places) > 1 and abs(dot(unit(line), triple(axis))) > 0.7:
            longest = max(longest, (places[-1] - places[0]) * len(places) / (len(places) - 1))
    return longest
