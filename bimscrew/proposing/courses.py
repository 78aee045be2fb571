"""The screws of one drive at every place of a grid over the contact: how much timber each would have round it."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bimscrew.catalogue.product import Product
from bimscrew.design.distances import Ground
from bimscrew.design.parts import Part, Stack
from bimscrew.geometry.planes import frames
from bimscrew.geometry.vectors import Floats, cross, unit
from bimscrew.proposing.approaches import angle_to_grain
from bimscrew.proposing.margins import PLAY_MM, Rule
from bimscrew.proposing.sites import Drive, Site, Ways, body

_SAME_FACE = 0.999
_STEPS_MM = (2.5, 5.0, 10.0, 20.0, 25.0, 50.0, 100.0, 250.0, 1000.0)


class Grid(NamedTuple):
    """Round figures in mm, with the centre of the contact in the middle."""

    places: Floats
    """(rows, columns, 2)."""
    steps: tuple[float, float]


def grid_over(site: Site, fineness: int) -> Grid:
    """With up to `fineness` steps from the centre to each side; more along a long contact, and fewer across it."""
    lines, steps = [], []
    shortest, longest = sorted(site.half_size.tolist())
    for half in (site.half_size + site.contact.overlap).tolist():
        most = fineness * (1 if longest < 300 else 2 if shortest >= 300 else 6 if half >= longest else 0.5)
        step = next((step for step in _STEPS_MM if half / step <= most), _STEPS_MM[-1])
        lines.append(np.arange(-int(half / step), int(half / step) + 1) * step)
        steps.append(step)
    return Grid(np.stack(np.meshgrid(*lines, indexing="ij"), axis=2), (steps[0], steps[1]))


class Plane(NamedTuple):
    """The directions in which one member's distances are measured."""

    along: Floats
    across: Floats
    normal: Floats
    narrow_face: bool


class Course:
    """Arrays hold the usable places alone; `cells` says where they lie in the grid. Side 0 is the head's member."""

    def __init__(self, site: Site, drive: Drive, grid: Grid, ways: Ways, face: int) -> None:
        self.site, self.drive, self.grid = site, drive, grid
        self.members = site.members[drive.head], site.members[1 - drive.head]
        self.probes = site.probes[drive.head], site.probes[1 - drive.head]
        usable, (head_normals, point_normals) = ways.usable, ways.entry_normals
        if face:
            usable = usable & (point_normals @ _commonest(point_normals[usable]) <= _SAME_FACE)
        point_face = _commonest(point_normals[usable])
        usable = usable & (point_normals @ point_face > _SAME_FACE)
        self.faces = [_commonest(head_normals[usable]), point_face]
        usable &= head_normals @ self.faces[0] > _SAME_FACE
        self.cells = np.flatnonzero(usable)
        self.ways = ways.at(self.cells)
        self.is_flush = float(self.faces[0] @ ways.axis) < -0.996
        self._margins: dict[tuple[object, ...], Floats] = {}
        self._point_sides: dict[float, Floats] = {}

    @cached_property
    def planes(self) -> list[Plane]:
        found = frames(
            np.array([member.grain for member in self.members]),
            np.array([body(member).axes[2] for member in self.members]),
            np.array([member.kind in ("panel", "steel", "clt") for member in self.members]),
            np.array([self.ways.axis] * 2),
            np.array(self.faces),
        )
        return [Plane(found.along[k], found.across[k], found.normal[k], bool(found.narrow_face[k])) for k in (0, 1)]

    @cached_property
    def thicknesses(self) -> list[float]:
        found = []
        for side, (plane, probe) in enumerate(zip(self.planes, self.probes, strict=True)):
            middles = self._at(self.ways.through + 10 if side else self.ways.through / 2)[:: 1 + len(self.cells) // 15]
            depths = probe.sides(middles, plane.normal, plane.across)[:, :2].sum(axis=1)
            size = body(self.members[side]).size
            is_sheet = self.members[side].kind in ("panel", "clt")
            found.append(size[2] if is_sheet else min(float(np.median(depths)), size[1]))
        return found

    def ground(self, side: int, penetration: float) -> Ground | None:
        """None for steel, whose distances are not ours to check."""
        member = self.members[side]
        if member.grade is None or member.kind == "steel":
            return None
        kind: str = member.kind
        if kind == "clt":
            kind = "clt_edge" if self.planes[side].narrow_face else "clt_face"
        size = body(member).size
        return Ground(
            kind,
            member.grade.rho_k,
            self.thicknesses[side],
            size[1] * size[2],
            penetration,
            douglas_fir=member.species == "douglas fir",
            interface={"panel": 0.85, "steel": 0.7}.get(self.members[1 - side].kind, 1.0),
            any_direction=kind == "clt_face" and member.stated_grain is None,
        )

    def margin(self, side: int, product: Product, rule: Rule) -> Floats:
        """The least of the end and edge distances, each as a share of what the rule asks."""
        central = rule.from_thread_centre
        screw = (product.length, product.thread_length * central) if side or central else None
        key = (side, screw, central, rule.margins)
        if key not in self._margins:
            sides = self._sides(side, product, central)
            back, front, left, right = ((sides[:, k] + PLAY_MM) / margin for k, margin in enumerate(rule.margins))
            self._margins[key] = np.minimum(np.minimum(back, front), np.minimum(left, right))
        return self._margins[key]

    def _sides(self, side: int, product: Product, central: bool) -> Floats:
        """The distances to the outline: the least along the screw, or those from the centre of its thread."""
        plane, through, length = self.planes[side], self.ways.through, product.length
        if central:
            bare = length - product.thread_length
            start = np.maximum(through, bare) if side else np.where(bare < through, bare, 0)
            centre = (start + (length if side else through)) / 2
            return self.probes[side].sides(self._at(centre), plane.along, plane.across)
        if not side:
            return self._head_sides
        if length not in self._point_sides:
            self._point_sides[length] = self._nearest(1, self._at(through), self._at(np.full(len(through), length)))
        return self._point_sides[length]

    @cached_property
    def _head_sides(self) -> Floats:
        return self._nearest(0, self.ways.heads, self._at(self.ways.through))

    def _nearest(self, side: int, starts: Floats, ends: Floats) -> Floats:
        plane = self.planes[side]
        return self.probes[side].nearest_sides(starts, ends, self.ways.axis, plane.along, plane.across)

    @cached_property
    def offsets(self) -> list[tuple[Floats, Floats, float]]:
        """By side: for each offset in cells, the spacings along and across the grain; and the screw's slant to it."""
        rows, columns = self.grid.places.shape[:2]
        u, v = np.arange(rows)[:, None] * self.grid.steps[0], np.arange(columns)[None] * self.grid.steps[1]
        found = []
        for plane in self.planes:
            over = unit(cross(plane.along, self.ways.axis))
            rates = np.array([cross(self.ways.axis, over), over]) @ self.site.axes[:2].T
            along, across = (np.abs(abs(first) * u - abs(second) * v) for first, second in rates.tolist())
            found.append((along, across, math.sqrt(max(1 - float(plane.along @ self.ways.axis) ** 2, 1e-6))))
        return found

    def stack(self, product: Product, predrilled: bool, through: float) -> Stack:
        penetration, thread = product.length - through, min(product.thread_length, product.length)
        lengths = ((through, max(0.0, thread - penetration)), (penetration, min(thread, penetration)))
        parts = tuple(
            self._parts[side]._replace(length=length, thread=threaded)
            for side, (length, threaded) in enumerate(lengths)
        )
        return Stack(product, parts, predrilled)

    @cached_property
    def _parts(self) -> list[Part]:
        return [
            Part(
                member.kind,
                None if member.kind == "steel" else member.grade,
                0.0,
                0.0,
                self.thicknesses[side],
                90.0 if member.kind in ("steel", "panel") else angle_to_grain(member, self.ways.axis),
                member.service_class,
                member.species,
                grain_known=member.kind != "clt" or not self.planes[side].narrow_face,
                narrow_face=self.planes[side].narrow_face,
                tight_hole=self.site.project.tight_steel_holes,
                member=member.guid,
            )
            for side, member in enumerate(self.members)
        ]

    def on_grid(self, values: Floats) -> Floats:
        rows, columns = self.grid.places.shape[:2]
        table = np.zeros(rows * columns)
        table[self.cells] = values
        return table.reshape(rows, columns)

    def _at(self, distances: Floats) -> Floats:
        return np.asarray(self.ways.heads + distances[:, None] * self.ways.axis)


def _commonest(normals: Floats) -> Floats:
    sample = normals[:: 1 + len(normals) // 40]
    return sample[(sample @ sample.T > _SAME_FACE).sum(axis=1).argmax()] if len(sample) else np.zeros(3)
