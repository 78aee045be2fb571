"""From members and screws to measured connections."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

import numpy as np

from bimscrew.checking.contact_places import by_place
from bimscrew.checking.courses import lay_out
from bimscrew.checking.groups import Group, find_routes, gather, is_washer
from bimscrew.checking.seats import Seats
from bimscrew.checking.site import Bundle, Clash, Flaws, Site
from bimscrew.checking.uses import Uses
from bimscrew.design.axial import head_bears
from bimscrew.design.parts import Stack
from bimscrew.geometry.paths import Shafts, trace
from bimscrew.geometry.rays import Bodies
from bimscrew.geometry.spacing import near_misses
from bimscrew.geometry.vectors import dot, triple
from bimscrew.model import STRUCTURAL, Member, Screw
from bimscrew.project import Project
from bimscrew.triples import Vector, mean, scale

_HOLE_PLAY_MM = {"steel": 4.0}
_HOLE_PLAY_IN_WOOD_MM = 1.0
_CROSSING_FROM_DEGREES = 10.0


class Survey:
    """Measures every screw at once; `site` then hands out the connections one by one."""

    def __init__(self, members: Sequence[Member], screws: Sequence[Screw], project: Project) -> None:
        self.members = [member for member in members if member.solid is not None]
        self.bodies = Bodies([member.solid for member in members if member.solid is not None])
        self.tolerance = project.touch_tolerance
        shafts = Shafts(
            np.array([screw.head for screw in screws]).reshape(-1, 3),
            np.array([screw.tip for screw in screws]).reshape(-1, 3),
            np.array([screw.type.d for screw in screws], dtype=float),
            np.array([screw.oriented for screw in screws], dtype=bool),
        )
        rank = np.array([(m.kind in STRUCTURAL) + (m.kind == "steel") for m in self.members], dtype=np.intp)
        play = np.array([_HOLE_PLAY_MM.get(member.kind, _HOLE_PLAY_IN_WOOD_MM) for member in self.members])
        self.paths = paths = trace(shafts, self.bodies, rank, play, self.tolerance)
        self.screws = list(screws)
        for index in np.flatnonzero(paths.flipped).tolist():
            self.screws[index] = replace(screws[index], head=screws[index].tip, tip=screws[index].head)

        self.routes = find_routes(paths, self.members)
        groups, alone, self.astray = gather(self.routes, paths, self.members)
        self.groups = [part for group in groups for part in by_place(group, self.routes, paths, self.bodies)]
        self._recognise(alone)
        self.layout = lay_out(self.groups, self.routes, paths, self.members, self.bodies, self.screws)
        self.seats = Seats(self.layout, self.members, self.bodies, project)
        seat_counts = (
            len(own) * len(group.members) for group, own in zip(self.groups, self.layout.bundles, strict=True)
        )
        self._first_seats = [0, *accumulate(seat_counts)]
        self._clashes = self._find_clashes(shafts)
        self._measure_flaws()

    @property
    def met(self) -> set[Member]:
        """The members that a screw passes through or bears on."""
        return {self.members[index] for index in {*self.paths.body.tolist(), *self.paths.backing.tolist()} - {-1}}

    def _recognise(self, alone: dict[int, list[int]]) -> None:
        joints = defaultdict(list)
        for group in self.groups:
            stated = {self.screws[screw].type.use for screw in group.screws}
            insulated = any(member.kind == "insulation" for member in self.layers(group, between_only=True))
            if len(group.members) == 2 and ("insulation" in stated or (insulated and "joint" not in stated)):
                group.kind = "insulation"
            elif "compression_reinforcement" in stated and self.members[group.members[0]].kind == "steel":
                self._as_bearing(group)
                continue
            for index in group.members:
                joints[index].append(group)
        for index, screws in alone.items():
            self.groups += _numbered(
                Uses(index, self.members, self.screws, self.paths, self.routes, joints[index]).groups(screws)
            )
        self.groups.sort(key=lambda group: group.screws[0])

    def _as_bearing(self, group: Group) -> None:
        """Screws drawn through the plate that they bear on."""
        group.kind, group.feature, group.members = "compression_reinforcement", group.members[0], group.members[1:2]
        for screw in group.screws:
            route = self.routes.joined[screw]
            self.routes.joined[screw] = [next(i for i in route if self.paths.body[i] == group.members[0])]

    def layers(self, group: Group, *, between_only: bool = False) -> dict[Member, float]:
        layers: dict[Member, float] = {}
        paths = self.paths
        for screw in group.screws:
            joined, every = self.routes.joined[screw], self.routes.every[screw]
            if len(joined) < len(every):
                for index in range(joined[0], joined[-1]) if between_only else every:
                    if paths.body[index] not in group.members:
                        member = self.members[paths.body[index]]
                        layers[member] = max(layers.get(member, 0.0), float(paths.end[index] - paths.start[index]))
        return layers

    def _measure_flaws(self) -> None:
        """By screw, the columns of Flaws; and whether its head bears on its first member."""
        paths, count = self.paths, len(self.screws)
        joined = [(screw, route[0], route[-1]) for screw, route in enumerate(self.routes.joined) if route]
        screw, first, last = np.array(joined, dtype=np.intp).reshape(-1, 3).T
        outermost = np.searchsorted(paths.screw, screw)
        flaws = np.zeros((count, 7))
        # A point that ends in a void of its own member has left the wood too.
        own_end = np.zeros(count)
        member_of_point = np.full(count, -1)
        member_of_point[screw] = paths.body[last]
        in_last = paths.body == member_of_point[paths.screw]
        np.maximum.at(own_end, paths.screw[in_last], paths.end[in_last])
        flaws[screw, 0] = paths.lengths[screw] - own_end[screw]
        layout = self.layout
        inside = np.bincount(layout.screw, layout.courses.end - layout.courses.start, minlength=count)
        flaws[screw, 1] = paths.end[last] - paths.start[first] - inside[screw]

        # The head of an inclined screw touches the face at its rim, or is sunk until its rim is flush.
        cosine = np.maximum(np.abs(dot(paths.axes[screw], paths.entry_normal[outermost])), 0.2)
        d = np.array([each.type.d for each in self.screws], dtype=float)[screw]
        play = 1.25 * d * np.sqrt(np.maximum(1 - cosine**2, 0)) / cosine
        flaws[screw, 2] = paths.start[outermost] - play - 0.6 * d * paths.drilled[outermost]
        flaws[screw, 3] = np.where(outermost == first, -paths.enter[first] - play, 0)
        structural = np.array([member.kind in STRUCTURAL for member in self.members], dtype=bool)[paths.body]
        np.maximum.at(flaws[:, 4], paths.screw[structural], paths.shared[structural])
        flaws[:, 5] = paths.undecided
        courses, order = layout.courses, np.lexsort((layout.courses.start, layout.screw))
        before, after = order[:-1], order[1:]
        clear = (courses.start[after] - courses.end[before]) * np.abs(
            dot(courses.axis[after], courses.entry_normal[after])
        )
        following = layout.screw[before] == layout.screw[after]
        np.maximum.at(flaws[:, 6], layout.screw[after][following], clear[following])

        loose = np.array(
            [bool(each.type.product and each.type.product.head == "loose_washer") for each in self.screws], dtype=bool
        )
        flaws[screw, 2] -= 0.8 * d * loose[screw]
        washer = np.array([is_washer(member) for member in self.members], dtype=bool)[paths.body[outermost]]
        bearing = np.where(washer, paths.end[outermost], paths.start[outermost])
        seated = np.zeros(count, dtype=bool)
        seated[screw] = (flaws[screw, 2] <= self.tolerance) & (paths.start[first] - bearing <= self.tolerance)
        self._seated = seated.tolist()
        starts = np.searchsorted(layout.connection, np.arange(len(self.groups)))
        self._flaws = np.maximum.reduceat(flaws[layout.screw], starts).round(2).tolist() if self.groups else []

    def _find_clashes(self, shafts: Shafts) -> dict[int, Clash]:
        """By screw, its worst near miss."""
        clashes: dict[int, Clash] = {}
        for first, second, distance, angle in near_misses(shafts.heads, shafts.tips, 2.5 * shafts.diameters):
            for own, other in ((first, second), (second, first)):
                kind, neighbour = self.screws[own].type, self.screws[other]
                required, crossing, clause = (kind.d + neighbour.type.d) / 2, False, "geometry"
                if kind.product and angle > _CROSSING_FROM_DEGREES:
                    limits = kind.product.rules.limits
                    factor = max(limits.crossing, 2.5 * (1 - angle / 180) if limits.crossing_by_angle else 0.0)
                    required, crossing, clause = factor * max(kind.d, neighbour.type.d), True, limits.clause
                clash = Clash(
                    round(distance, 2), required, crossing, f"{neighbour.type.name} ({neighbour.guid})", clause
                )
                if own not in clashes or _closeness(clash) < _closeness(clashes[own]):
                    clashes[own] = clash
        return clashes

    def site(self, index: int) -> Site:
        """The measurements of `groups[index]`."""
        group, seat, bundles = self.groups[index], self._first_seats[index], []
        for direction, screws, backwards in self.layout.bundles[index]:
            bundles.append(self._bundle(seat, len(group.members), direction, screws, backwards))
            seat += len(group.members)
        clashes = [self._clashes[screw] for screw in group.screws if screw in self._clashes]
        protrusion, gap, proud, sunk, shared, undecided, clear = self._flaws[index]
        return Site(
            group,
            [self.members[member] for member in group.members],
            [self.screws[screw] for screw in group.screws],
            bundles,
            mean([point for bundle in bundles for plane in bundle.crossings for point in plane]),
            Flaws(protrusion, gap, proud, sunk, shared, bool(undecided), clear),
            self.layers(group),
            min(clashes, key=_closeness, default=None),
        )

    def _bundle(
        self, first_seat: int, slots: int, direction: Vector, screws: list[int], backwards: list[bool]
    ) -> Bundle:
        table = self.seats
        starts = table.starts[first_seat : first_seat + slots]
        own = [self.screws[screw] for screw in screws]
        distinct: dict[tuple[Any, ...], int] = {}
        shapes = [table.shapes(first_seat + slot) for slot in range(slots)]
        keys = zip([s.type for s in own], backwards, [self._seated[screw] for screw in screws], *shapes, strict=True)
        for place, key in enumerate(keys):
            distinct.setdefault(key, place)
        stacks = []
        for (kind, back, seated, *_), place in distinct.items():
            if kind.product is not None:
                parts = tuple([table.part(start + place) for start in starts])
                parts = parts[::-1] if back else parts
                seated = seated and head_bears(kind.product, parts[0])
                stacks.append((Stack(kind.product, parts, kind.predrilled, seated), back))

        crossings, normals = [], []
        for plane in range(slots - 1):
            before, after = starts[plane], starts[plane + 1]
            points = table.entries(first_seat + plane + 1)
            if any(backwards):
                turned = zip(points, table.entries(first_seat + plane), backwards, strict=True)
                points = [behind if back else ahead for ahead, behind, back in turned]
            crossings.append(points)
            entered = triple(self.layout.courses.entry_normal[before if backwards[0] else after])
            normals.append(entered if backwards[0] else scale(entered, -1))
        if len(distinct) > 1 and normals:
            # Of screws that are nearly parallel, the steepest is pulled hardest by a shear.
            axes = self.paths.axes[screws] * np.where(backwards, -1, 1)[:, None]
            direction = triple(axes[(axes @ normals[0]).round(6).argmax()])
        if slots == 1:
            crossings.append(table.middles(first_seat))
        kinds = [table.kind(first_seat + slot) for slot in range(slots)]
        seats = [table.seat(first_seat + slot, slot, kinds, backwards) for slot in range(slots)]
        return Bundle(direction, own, crossings, normals, stacks, seats)


def _numbered(groups: list[Group]) -> list[Group]:
    """`groups` come in their order along the member, which another export of the model keeps."""
    for kind in {group.kind for group in groups}:
        alike = [group for group in groups if group.kind == kind]
        for ordinal, group in enumerate(alike if len(alike) > 1 else (), 1):
            group.ordinal = ordinal
    return groups


def _closeness(clash: Clash) -> float:
    return clash.distance / clash.required if clash.required else math.inf
