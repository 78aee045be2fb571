"""The measured arrays as plain numbers, seat by seat."""

import math
from itertools import pairwise

import numpy as np

from bimscrew.checking.courses import Layout
from bimscrew.checking.site import Seat
from bimscrew.design.distances import Clearances, Ground
from bimscrew.design.parts import Part
from bimscrew.geometry.rays import Bodies
from bimscrew.geometry.reaches import reaches
from bimscrew.geometry.spacing import Row, neighbours, rows, square_offsets
from bimscrew.geometry.vectors import Floats, dot, triple, tuples
from bimscrew.model import Member
from bimscrew.project import Project
from bimscrew.report import Point
from bimscrew.triples import Vector

_INTERFACE = {"steel": 0.7, "panel": 0.85}


class Seats:
    def __init__(self, layout: Layout, members: list[Member], bodies: Bodies, project: Project) -> None:
        self._members, self._layout = members, layout
        courses, frames = layout.courses, layout.frames
        first, seat = layout.bounds[:-1], courses.group
        self.starts: list[int] = layout.bounds.tolist()
        found = reaches(courses, bodies)
        self._corners = found.corners
        self._neighbours = neighbours(courses, bodies, layout.connection)

        self._middle = courses.at((courses.start + courses.end) / 2)
        offset = self._middle - self._middle[first][seat]
        lengthwise, over = square_offsets(courses)
        slant = np.maximum(dot(lengthwise, courses.along), 0.05)
        self._points = np.stack([dot(offset, courses.along), dot(offset, courses.across)], axis=1).round(2)
        self._square = np.stack([dot(offset, lengthwise) / slant, dot(offset, over)], axis=1).round(2)
        self._entries = courses.at(courses.start)
        self._spans = np.stack([courses.start, courses.end], axis=1)
        self._central, self._depths = found.central.round(2), found.depths.round(2)

        width = found.central[:, 2] + found.central[:, 3]
        depth = found.depths.sum(axis=1)
        sheet = np.array([member.kind in ("clt", "panel") for member in members], dtype=bool)[courses.body]
        lengthways = found.central[:, 0] + found.central[:, 1]
        in_edge, end_grain = sheet & frames.narrow_face[seat], frames.end_grain[seat]
        thickness = np.where(in_edge, width, np.where(end_grain, np.minimum(width, lengthways), depth))
        section = np.where(end_grain, width * lengthways, width * depth)
        tight = np.where(found.hole > 0, found.hole < 1.1 * courses.diameter - 0.01, project.tight_steel_holes)
        length, steepness = courses.end - courses.start, np.abs(dot(courses.axis, courses.normal))
        lost = (courses.start - courses.enter + (courses.leave - courses.end) * courses.runs_on) * steepness
        lost = np.where((lost > courses.diameter) & courses.runs_on & ~in_edge & ~end_grain, lost, 0.0)
        # The rule sets for CLT ask for the panel's thickness, also at a half lap.
        clt = np.array([member.kind == "clt" for member in members], dtype=bool)[courses.body]
        whole = np.where(clt, bodies.size[courses.body, 2], thickness)
        shapes = [
            length,
            layout.thread,
            np.nan_to_num(thickness - lost),
            layout.angle,
            layout.grain_known,
            tight,
            found.hole,
        ]
        self._shapes = np.stack(shapes, axis=1).round(2)

        def least(values: Floats) -> Floats:
            return np.minimum.reduceat(values, first) if len(first) else values

        nearest = found.nearest.round(2)
        least_nearest = least(nearest)
        places = np.where(nearest <= least_nearest[seat], (np.arange(len(seat)) - first[seat])[:, None], np.inf)
        self._nearest_screws = np.nan_to_num(least(places), posinf=0).astype(int).tolist()
        self._nearest, self._least_central = tuples(least_nearest), tuples(least(self._central))
        self._sizes = (
            least(np.stack([whole, section, length * steepness, slant, -courses.diameter], axis=1)).round(4).tolist()
        )
        self._frames = [tuples(each) for each in (self._middle[first], frames.along, frames.across, frames.normal)]
        self._body: list[int] = courses.body[first].tolist()
        self._narrow = frames.narrow_face.tolist()
        self._end_grain, self._seat_of = frames.end_grain.tolist(), seat.tolist()

    def kind(self, seat: int) -> str:
        return self._members[self._body[seat]].kind

    def middles(self, seat: int) -> list[Vector]:
        return tuples(self._middle[self.starts[seat] : self.starts[seat + 1]])

    def entries(self, seat: int) -> list[Vector]:
        return tuples(self._entries[self.starts[seat] : self.starts[seat + 1]])

    def shapes(self, seat: int) -> list[tuple[float, ...]]:
        """By screw, the figures of its Part; equal ones are worked out once."""
        return tuples(self._shapes[self.starts[seat] : self.starts[seat + 1]])

    def part(self, course: int) -> Part:
        seat = self._seat_of[course]
        member = self._members[self._body[seat]]
        length, thread, thickness, angle, known, tight, hole = self._shapes[course].tolist()
        return Part(
            member.kind,
            member.grade,
            length,
            thread,
            thickness,
            angle,
            member.service_class,
            member.species,
            bool(known),
            self._narrow[seat],
            bool(tight),
            member.guid,
            member.label,
            hole,
        )

    def seat(self, index: int, slot: int, kinds: list[str], backwards: list[bool]) -> Seat:
        start, stop = self.starts[index], self.starts[index + 1]
        member = self._members[self._body[index]]
        thickness, section, shortest, slant, minus_d = self._sizes[index]
        holds_point = (slot == len(kinds) - 1 and not all(backwards)) or (slot == 0 and any(backwards))
        beside = [kinds[other] for other in (slot - 1, slot + 1) if 0 <= other < len(kinds)]
        clt = member.kind == "clt"
        ground = Ground(
            ("clt_edge" if self._narrow[index] else "clt_face") if clt else member.kind,
            member.grade.rho_k if member.grade else 0.0,
            round(thickness, 2),
            section,
            round(shortest, 2) if holds_point else math.inf,
            member.species == "douglas fir",
            max([_INTERFACE.get(kind, 1.0) for kind in beside], default=1.0),
            self._end_grain[index],
            clt and not self._narrow[index] and member.stated_grain is None,
        )
        points, square = tuples(self._points[start:stop]), tuples(self._square[start:stop])
        lines = rows(square, -minus_d)
        pairs, ends = self._pairs(index, points, square, lines, slant)
        corners = self._corners.get(index, ())
        offsets = [(along, across) for along, across, _ in corners]
        origins, alongs, acrosses, normals = self._frames
        return Seat(
            slot,
            member,
            self.part(start),
            origins[index],
            alongs[index],
            acrosses[index],
            normals[index],
            points,
            square,
            lines,
            self._central[start:stop].tolist(),
            self._depths[start:stop].tolist(),
            self._spans[start:stop].tolist(),
            ground,
            Clearances(self._nearest[index], self._least_central[index], pairs, offsets, slant),
            ends,
            [row - start for _, _, row in corners],
            self._nearest_screws[index],
            not math.isnan(sum(self._nearest[index]) + sum(self._least_central[index])),
        )

    def _pairs(
        self, index: int, points: list[Point], square: list[Point], lines: list[Row], slant: float
    ) -> tuple[list[Point], list[tuple[Point, Point]]]:
        """The near pairs and, where those are silent, the spacing in and between the rows, however wide."""
        start, pairs, ends = self.starts[index], [], []
        for along, across, first, second in self._neighbours.get(index, ()):
            pairs.append((along, across))
            own = self._seat_of[second] == index
            ends.append((points[first - start], points[second - start] if own else self._foreign(start, second)))
        if not any(across == 0 for _, across in pairs):
            row = min(lines, key=lambda row: row.spacing)
            first, second = row.closest
            if row.screws > 1:
                pairs.append((round(row.spacing * slant, 2), abs(square[first][1] - square[second][1])))
                ends.append((points[first], points[second]))
        if len(lines) > 1 and not any(along == 0 for along, _ in pairs):
            below, above = min(pairwise(lines), key=lambda two: two[1].level - two[0].level)
            first, second = below.closest[0], above.closest[0]
            apart = abs(square[first][0] - square[second][0]) * slant
            pairs.append((round(apart, 2), round(abs(square[second][1] - square[first][1]), 2)))
            ends.append((points[first], points[second]))
        return pairs, ends

    def _foreign(self, start: int, course: int) -> Point:
        courses = self._layout.courses
        offset = self._middle[course] - self._middle[start]
        along, across, _ = triple(
            np.array([courses.along[start], courses.across[start], courses.normal[start]]) @ offset
        )
        return (round(along, 2), round(across, 2))
