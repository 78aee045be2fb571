"""A member seen from the side, and the notches and holes in that outline."""

import math

import numpy as np
import shapely

from bimscrew.checking.groups import Hole, Notch
from bimscrew.geometry.sections import reentrant, rings, section
from bimscrew.geometry.solids import Solid
from bimscrew.geometry.vectors import Floats, triple
from bimscrew.triples import Vector

_SMALLEST_HOLE_MM = 30.0
_WIDEST_BORE_MM = 22.0
_LONGEST_TAPER = 10.0
"""In depths of the member."""


class SideView:
    """The outline in the plane origin + p along + q depthwise, with the screws' own bores filled."""

    def __init__(self, solid: Solid, origin: Floats | Vector, along: Floats | Vector, depthwise: Floats | Vector):
        self.origin, self.along, self.depthwise = (np.asarray(each, dtype=float) for each in (origin, along, depthwise))
        grown = section(solid, origin, along, depthwise).buffer(_WIDEST_BORE_MM / 2, join_style="mitre")
        self.outline = grown.buffer(-_WIDEST_BORE_MM / 2, join_style="mitre").simplify(0.01)
        self._rings = rings(self.outline)

    def levels(self, start: float, end: float) -> tuple[float, float]:
        """The lowest and highest timber between two stations."""
        _, low, _, high = self.outline.intersection(_strip(start, end)).bounds
        return low, high

    def is_plain(self, start: float, end: float) -> bool:
        """Whether the depth is whole and constant between two stations."""
        part = self.outline.intersection(_strip(start, end))
        return bool(part.area > 0.995 * part.envelope.area)

    def holes(self) -> list[tuple[float, Hole]]:
        """Each with the station of its centre."""
        found = []
        for ring in (ring for ring, is_hole in self._rings if is_hole):
            (left, bottom), (right, top) = ring.min(axis=0).tolist(), ring.max(axis=0).tolist()
            length, height, middle = right - left, top - bottom, (left + right) / 2
            if height >= _SMALLEST_HOLE_MM:
                is_round = len(ring) >= 8 and abs(length - height) < 0.05 * height
                is_round = is_round and shapely.Polygon(ring).area < 0.8 * length * height
                low, high = self.levels(middle - 0.5, middle + 0.5)
                centre, axes = self._point(middle, (bottom + top) / 2), (triple(self.along), triple(self.depthwise))
                found.append((middle, Hole(centre, *axes, length, height, is_round, (bottom - low, high - top))))
        return found

    def notch(self, station: float) -> tuple[float, Notch] | None:
        """The nearest notch, within one depth, whose crack would run through a station; with its corner's station."""
        low, high = self.levels(station - 0.5, station + 0.5)
        depth = high - low
        corners = np.concatenate([np.empty((0, 2)), *(reentrant(ring) for ring, is_hole in self._rings if not is_hole)])
        corners = corners[(corners[:, 1] > low + 1) & (corners[:, 1] < high - 1)]
        apart = np.abs(corners[:, 0] - station)
        if not (apart <= depth + 0.1).any():
            return None
        p = float(corners[apart.argmin(), 0])
        inward = math.copysign(1.0, station - p)
        cut_low, cut_high = self.levels(p - inward * 0.5, p - inward * 1.5)
        side = -1.0 if cut_low - low > high - cut_high else 1.0

        # A rounded or stepped notch reaches its full depth only at its last corner, and a tapered one far inwards.
        behind = inward * (p - corners[:, 0])
        seat = [
            self.levels(each - inward * 0.5, each - inward * 1.5)
            for each in corners[(behind >= 0) & (behind < depth), 0]
        ]
        level = side * min(side * levels[side > 0] for levels in seat)
        face = self.levels(p, p + inward * _LONGEST_TAPER * depth)[side > 0]
        h_e, cut = side * (level - (cut_low if side > 0 else cut_high)), side * (face - level)
        if not (cut > 1 and h_e > 1):
            return None
        return p, Notch(
            self._point(p, level), triple(self.along * inward), triple(self.depthwise * side), h_e + cut, h_e
        )

    def _point(self, p: float, q: float) -> Vector:
        return triple(self.origin + self.along * p + self.depthwise * q)


def _strip(start: float, end: float) -> shapely.Polygon:
    return shapely.box(min(start, end), -1e6, max(start, end), 1e6)
