"""What the screws that lie in one member alone are there for, told from the geometry."""

import math
from collections.abc import Hashable, Sequence

import numpy as np

from bimscrew.checking.groups import Group, Hole, Notch, Routes
from bimscrew.checking.reinforcing import NEAR
from bimscrew.checking.side_view import SideView
from bimscrew.geometry.paths import Paths
from bimscrew.geometry.solids import Solid
from bimscrew.geometry.vectors import Floats, cross, unit
from bimscrew.model import Member, Screw

_SAME_PLACE_MM = 40.0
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
        self.views: dict[tuple[float, ...], SideView] = {}
        self.joints = [joint for joint in joints if joint.kind == "joint"]
        stations = [[self._station(screw) for screw in joint.screws] for joint in self.joints]
        self.joint_spans = np.array([(min(each), max(each)) for each in stations]).reshape(-1, 2)
        self.places = self._places()

    def _places(self) -> list[int]:
        """By joint, the first of those that stand at the same place along the member. Long ones stand alone."""
        places, first, reached = list(range(len(self.joints))), 0, -math.inf
        for index in np.argsort(self.joint_spans[:, 0], kind="stable").tolist():
            start, end = self.joint_spans[index].tolist()
            if end - start <= 2 * self.solid.size[1]:
                first = first if start - reached <= _SAME_PLACE_MM else index
                places[index], reached = first, max(reached, end)
        return places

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
        for (_, key), group in found.items():
            group.screws.sort()
            if isinstance(group.feature, Group):
                group.serves = tuple(each for each, place in zip(self.joints, self.places, strict=True) if place == key)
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
        unknown: _Use = (stated if stated and stated.endswith("_reinforcement") else "joint", None, None)
        if stated in (bearing[0], shear[0]):
            return bearing if stated == bearing[0] else shear
        if stated is None and backing >= 0 and self._is_bearing_plate(self.members[backing]):
            return bearing
        if stated is None and _INCLINED[0] < lean < _INCLINED[1]:
            return shear
        if lean >= _INCLINED[1]:
            return unknown
        # A notch or hole close by is a likelier purpose than any joint.
        close = NEAR * self.screws[screw].type.d
        openings = [(apart - close if apart <= close + 0.1 else apart, use) for apart, use in self._openings(screw)]
        candidates = [*openings, *self._joint(screw)]
        candidates = [each for each in candidates if stated in (None, each[1][0])]
        if candidates:
            return min(candidates, key=lambda each: each[0])[1]
        if stated is None and backing >= 0 and self.members[backing].kind not in ("insulation", "panel"):
            return bearing
        return unknown

    def _is_bearing_plate(self, other: Member) -> bool:
        """Steel that runs on along the member, such as a deck, may just as well cover screws with another use."""
        if other.kind != "steel" or other.solid is None:
            return False
        return bool(np.ptp(other.solid.mesh.vertices @ self.grain) <= 3 * self.solid.size[1])

    def _depthwise(self, screw: int) -> Floats:
        """Square to the grain, in the screw's plane; the same for screws from opposite faces."""
        axis = self.paths.axes[screw]
        direction = unit(axis - (axis @ self.grain) * self.grain)
        leading = self.solid.axes[1 + int(np.abs(self.solid.axes[1:] @ direction).argmax())]
        return direction if direction @ leading > 0 else -direction

    def _joint(self, screw: int) -> list[tuple[float, _Use]]:
        """Of the joints within one depth, the one whose screws all stand nearest: a hanger, not the deck over it."""
        offsets = self.joint_spans - self._station(screw)
        apart = np.maximum(np.maximum(offsets[:, 0], -offsets[:, 1]), 0)
        within = apart <= float(np.abs(self.solid.axes @ self._depthwise(screw)) @ self.solid.size) + 0.1
        if not within.any():
            return []
        farthest = np.where(within, np.abs(offsets).max(axis=1).round(1), np.inf)
        nearest = int(farthest.argmin())
        place = self.places[nearest]
        return [(float(farthest[nearest]), ("tension_reinforcement", place, self.joints[place]))]

    def _openings(self, screw: int) -> list[tuple[float, _Use]]:
        """The notches and holes within one depth of the screw, each with its distance."""
        if self.solid.planes is not None or self.solid.fault:
            return []
        view, station = self._view(screw), self._station(screw)
        found: list[tuple[float, _Use]] = []
        # The odd offset keeps round figures off the seams of the rounding.
        for middle, hole in view.holes():
            apart = round(max(abs(station - middle) - hole.length / 2, 0.0), 1)
            if apart <= hole.height + sum(hole.remaining) + 0.1:
                key = (round(middle + 0.137), round(hole.remaining[0] + 0.137))
                found.append((apart, ("hole_reinforcement", key, hole)))
        if nearest := view.notch(station):
            corner, notch = nearest
            side = round(float(view.depthwise @ notch.to_notched_face))
            found.append(
                (round(abs(station - corner), 1), ("notch_reinforcement", (round(corner + 0.137), side), notch))
            )
        return found

    def _view(self, screw: int) -> SideView:
        depthwise = self._depthwise(screw)
        sideways = cross(self.grain, depthwise)
        offset = float((self._middle(screw) - self.solid.centre) @ sideways)
        if self.paths.drilled[self._passage(screw)]:
            offset -= math.copysign(0.75 * self.screws[screw].type.d + 1, offset)
        key = (*depthwise.round(4).tolist(), round(offset, 2))
        if key not in self.views:
            self.views[key] = SideView(self.solid, self.solid.centre + sideways * key[-1], self.grain, depthwise)
        return self.views[key]
