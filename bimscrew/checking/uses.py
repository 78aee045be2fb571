"""What the screws that lie in one member alone are there for, told from the geometry."""

import math
from collections.abc import Hashable, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimscrew.checking.groups import Group, Hole, Notch, Routes
from bimscrew.geometry.paths import Paths
from bimscrew.geometry.sections import reentrant, rings, section
from bimscrew.geometry.solids import Solid
from bimscrew.geometry.vectors import Floats, cross, triple, unit
from bimscrew.model import Member, Screw

_SMALLEST_HOLE_MM = 30.0
_FILLET_MM = 60.0
_INCLINED = (math.cos(math.radians(60.1)), math.cos(math.radians(29.9)))
_Use = tuple[str, Hashable, Notch | Hole | Group | int | None]


class Uses:
    """Sorts the lone screws of one member into reinforcements."""

    def __init__(
        self,
        index: int,
        members: list[Member],
        screws: Sequence[Screw],
        paths: Paths,
        routes: Routes,
        joints: list[Group],
    ) -> None:
        self.index, self.members, self.screws, self.paths, self.routes = index, members, screws, paths, routes
        member = members[index]
        assert member.solid is not None
        self.solid: Solid = member.solid
        self.grain = np.array(member.grain)
        self.outlines: dict[tuple[float, ...], BaseGeometry] = {}
        self.joints = joints
        stations = [[self._station(screw) for screw in joint.screws] for joint in joints]
        self.joint_spans = np.array([(min(each), max(each)) for each in stations]).reshape(-1, 2)

    def groups(self, alone: list[int]) -> list[Group]:
        found: dict[tuple[str, Hashable], Group] = {}
        last_station: dict[tuple[str, Hashable], float] = {}
        runs: dict[tuple[str, Hashable], int] = {}
        for screw in sorted(alone, key=self._station):
            kind, key, feature = self._use(screw)
            if feature is None:
                # With no feature to tie them together, screws far apart are separate connections.
                station = self._station(screw)
                far = station - last_station.get((kind, key), station) > 3 * self.solid.size[1]
                last_station[kind, key], runs[kind, key] = station, runs.get((kind, key), 0) + far
                key = (key, runs[kind, key])
            found.setdefault((kind, key), Group((self.index,), kind, feature=feature)).screws.append(screw)
        for group in found.values():
            group.screws.sort()
        return list(found.values())

    def _passage(self, screw: int) -> int:
        return next(index for index in self.routes.joined[screw] if self.paths.body[index] == self.index)

    def _middle(self, screw: int) -> Floats:
        paths, passage = self.paths, self._passage(screw)
        return np.asarray(paths.heads[screw] + paths.axes[screw] * (paths.start[passage] + paths.end[passage]) / 2)

    def _station(self, screw: int) -> float:
        return float((self._middle(screw) - self.solid.centre) @ self.grain)

    def _use(self, screw: int) -> _Use:
        stated, backing = self.screws[screw].type.use, int(self.paths.backing[screw])
        lean = abs(float(self.paths.axes[screw] @ self.grain))
        bearing: _Use = ("compression_reinforcement", backing, backing if backing >= 0 else None)
        shear: _Use = ("shear_reinforcement", self._station(screw) > 0, None)
        if stated in (bearing[0], shear[0]):
            return bearing if stated == bearing[0] else shear
        if stated is None and backing >= 0 and self.members[backing].kind == "steel":
            return bearing
        if stated is None and _INCLINED[0] < lean < _INCLINED[1]:
            return shear
        candidates = [*self._openings(screw), *self._joint(screw)] if lean < _INCLINED[1] else []
        candidates = [each for each in candidates if stated in (None, each[1][0])]
        if candidates:
            return min(candidates, key=lambda each: each[0])[1]
        if stated is None and backing >= 0 and lean < _INCLINED[1] and self.members[backing].kind != "insulation":
            return bearing
        return (stated if stated and stated.endswith("_reinforcement") else "joint", None, None)

    def _depthwise(self, screw: int) -> Floats:
        """Square to the grain, in the screw's plane; the same for screws from opposite faces."""
        axis = self.paths.axes[screw]
        direction = unit(axis - (axis @ self.grain) * self.grain)
        leading = self.solid.axes[1 + int(np.abs(self.solid.axes[1:] @ direction).argmax())]
        return direction if direction @ leading > 0 else -direction

    def _joint(self, screw: int) -> list[tuple[float, _Use]]:
        if not self.joints:
            return []
        station = self._station(screw)
        apart = np.maximum(np.maximum(self.joint_spans[:, 0] - station, station - self.joint_spans[:, 1]), 0)
        nearest = int(apart.argmin())
        depth = float(np.abs(self.solid.axes @ self._depthwise(screw)) @ self.solid.size)
        # A notch or hole within reach is the likelier purpose, so a joint ranks behind them.
        use: _Use = ("tension_reinforcement", nearest, self.joints[nearest])
        return [(depth + float(apart[nearest]), use)] if apart[nearest] <= depth else []

    def _openings(self, screw: int) -> list[tuple[float, _Use]]:
        """The notches and holes within one depth of the screw, each with its distance."""
        if self.solid.planes is not None or self.solid.fault:
            return []
        depthwise, middle = self._depthwise(screw), self._middle(screw)
        sideways = cross(self.grain, depthwise)
        offset = float((middle - self.solid.centre) @ sideways)
        if self.paths.drilled[self._passage(screw)]:
            offset -= math.copysign(0.75 * self.screws[screw].type.d + 1, offset)
        origin = self.solid.centre + sideways * round(offset, 2)
        key = (*depthwise.round(4).tolist(), round(offset, 2))
        if key not in self.outlines:
            self.outlines[key] = section(self.solid, origin, self.grain, depthwise)
        side = _SideView(self.outlines[key], origin, self.grain, depthwise)
        return side.openings(self._station(screw))


class _SideView:
    """A member's outline in the plane of a screw and the grain."""

    def __init__(self, outline: BaseGeometry, origin: Floats, along: Floats, depthwise: Floats) -> None:
        self.outline, self.origin, self.along, self.depthwise = outline, origin, along, depthwise

    def _levels(self, start: float, end: float) -> tuple[float, float]:
        strip = shapely.box(min(start, end), -1e6, max(start, end), 1e6)
        _, low, _, high = self.outline.intersection(strip).bounds
        return low, high

    def openings(self, station: float) -> list[tuple[float, _Use]]:
        low, high = self._levels(station - 0.5, station + 0.5)
        found: list[tuple[float, _Use]] = []
        for ring, is_hole in rings(self.outline):
            if is_hole:
                found += self._hole(ring, station, high - low)
            else:
                corners = reentrant(ring)
                corners = corners[(corners[:, 1] > low + 1) & (corners[:, 1] < high - 1)]
                found += self._notch(corners, station, high - low) if len(corners) else []
        return found

    def _hole(self, ring: Floats, station: float, depth: float) -> list[tuple[float, _Use]]:
        (left, bottom), (right, top) = ring.min(axis=0).tolist(), ring.max(axis=0).tolist()
        apart = max(left - station, station - right, 0.0)
        if top - bottom < _SMALLEST_HOLE_MM or not apart <= depth:
            return []
        length, height = right - left, top - bottom
        is_round = len(ring) >= 8 and abs(length - height) < 0.05 * height
        is_round = is_round and shapely.Polygon(ring).area < 0.84 * length * height
        low, high = self._levels((left + right) / 2 - 0.5, (left + right) / 2 + 0.5)
        centre = triple(self.origin + self.along * (left + right) / 2 + self.depthwise * (bottom + top) / 2)
        remaining = (bottom - low, high - top)
        hole = Hole(centre, triple(self.along), triple(self.depthwise), length, height, is_round, remaining)
        return [(apart, ("hole_reinforcement", (round(left + 0.137), round(bottom + 0.137)), hole))]

    def _notch(self, corners: Floats, station: float, depth: float) -> list[tuple[float, _Use]]:
        nearest = corners[np.abs(corners[:, 0] - station).argmin()]
        apart = abs(float(nearest[0]) - station)
        if not apart <= depth:
            return []
        inward = math.copysign(1.0, station - nearest[0])
        # A rounded corner is many corners; the notch reaches its full depth at the last of them.
        fillet = corners[np.abs(corners - nearest).max(axis=1) < _FILLET_MM]
        p = float(inward * (inward * fillet[:, 0]).min())
        low, high = self._levels(p - inward * 0.5, p - inward * 1.5)
        full_low, full_high = self._levels(p + inward * 0.5, p + inward * depth)
        side = -1.0 if low - full_low > full_high - high else 1.0
        level = low if side < 0 else high
        h = full_high - full_low
        if not high - low < h - 1:
            return []
        corner = triple(self.origin + self.along * p + self.depthwise * level)
        notch = Notch(corner, triple(self.along * inward), triple(self.depthwise * side), h, high - low)
        return [(apart, ("notch_reinforcement", (round(p + 0.137), side), notch))]
