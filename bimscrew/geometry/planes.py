"""Each member's plane at a group of screws, and the screws' courses in those planes."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bimscrew.geometry.paths import Flags
from bimscrew.geometry.vectors import Floats, Indices, cross, dot, unit

END_GRAIN = math.cos(math.radians(14.9))
_SKIN = 2.0
"""In d."""


@dataclass(frozen=True)
class Frames:
    """One row a group. `along` x `across` = `normal`, which points out of the face that the screws enter."""

    along: Floats
    across: Floats
    normal: Floats
    end_grain: Flags
    narrow_face: Flags


def frames(grain: Floats, thin: Floats, flat: Flags, axis: Floats, entry: Floats) -> Frames:
    """`thin` is the member's thinnest direction, `flat` marks plates and panels, `entry` is the face's normal."""
    thin = np.where(flat[:, None], thin, unit(thin - dot(thin, grain)[:, None] * grain))
    wide = unit(cross(thin, grain))
    face = entry - dot(entry, grain)[:, None] * grain
    through_side = (np.linalg.norm(face, axis=1) > 0.3) & (np.abs(dot(axis, unit(face))) > 0.25)
    nearest = np.where((np.abs(dot(axis, thin)) >= np.abs(dot(axis, wide)) - 1e-6)[:, None], thin, wide)
    normal = np.where(through_side[:, None], unit(face), nearest)
    end_grain = ~flat & (np.abs(dot(axis, grain)) > END_GRAIN)
    normal, lengthwise = np.where(end_grain[:, None], grain, normal), np.where(end_grain[:, None], wide, grain)

    in_edge = flat & (np.abs(dot(entry, thin)) < 0.7)
    edge = unit(entry - dot(entry, thin)[:, None] * thin)
    normal = np.where(flat[:, None], np.where(in_edge[:, None], edge, thin), normal)
    in_face = unit(cross(wide, thin))
    lengthwise = np.where(flat[:, None], np.where(in_edge[:, None], cross(thin, edge), in_face), lengthwise)
    normal = np.where((dot(normal, axis) > 0)[:, None], -normal, normal)
    return Frames(lengthwise, cross(normal, lengthwise), normal, end_grain, np.abs(dot(normal, thin)) < 0.7)


@dataclass(frozen=True)
class Courses:
    """One row for each stretch of a screw in a body, with its group's frame. Rows of a group are adjacent."""

    group: Indices
    body: Indices
    head: Floats
    axis: Floats
    diameter: Floats
    start: Floats
    end: Floats
    thread_centre: Floats
    enter: Floats
    leave: Floats
    entry_normal: Floats
    exit_normal: Floats
    runs_on: Flags
    """The screw leaves the body, and does not end in it."""
    along: Floats
    across: Floats
    normal: Floats

    @cached_property
    def below_surface(self) -> tuple[Floats, Floats]:
        """Start and end, less the skin at each face that the screw passes: a chamfer or a log's round is no edge."""
        skin = np.minimum(_SKIN * self.diameter, (self.end - self.start) / 4)
        return self.start + skin, self.end - skin * self.runs_on

    def at(self, distance: Floats) -> Floats:
        return np.asarray(self.head + self.axis * distance[:, None])


@dataclass(frozen=True)
class Reaches:
    """By course, in mm. Sides run -along, +along, -across, +across; NaN where the outline could not be found."""

    nearest: Floats
    """The least anywhere along the screw. Near its ends, the faces that it passes through do not count."""
    central: Floats
    """From the centre of the thread."""
    depths: Floats
    """From the middle of the course to the far face and to the face that is entered."""
    hole: Floats
    """Diameter of the screw's own modelled hole; 0 if there is none."""
    corners: dict[int, list[tuple[float, float, int]]]
    """By group: offsets from a course to the re-entrant corners near it."""
