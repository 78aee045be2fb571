"""A joint with its own axes and its neighbours, and the screws that a detail puts there."""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bimscrew.catalogue.product import Product
from bimscrew.geometry.contacts import Contact, contact
from bimscrew.geometry.solids import Solid
from bimscrew.geometry.vectors import Floats, Indices, cross, triple, unit
from bimscrew.model import STRUCTURAL, WOOD, LoadRow, Member, Screw, ScrewType
from bimscrew.project import Project
from bimscrew.proposing.probes import Probe
from bimscrew.report import Joint
from bimscrew.triples import Vector

REACH_MM = 700.0
"""Beyond the contact: the longest screws and the room to drive them."""
DRIVER_MM = 150.0
"""The length of a compact driver with its bit."""
_GUID_DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$"
_NAMESPACE = uuid.uuid5(uuid.NAMESPACE_OID, "bimscrew.proposing")
_ROUNDING_MM = 0.2
_LEAST_SLOPE = 0.49
"""A screw does not bite in a face at much under 30 degrees."""


class Drive(NamedTuple):
    """A way of driving screws."""

    head: int
    """The joint's member that takes the head: 0 or 1."""
    direction: Vector
    """From head to point, in the site's axes."""


@dataclass(frozen=True, eq=False)
class Detail:
    """Screws in a site's own axes, so that like joints can share them."""

    type: ScrewType
    pattern: str
    """In words, with {0} and {1} for the members."""
    screws: tuple[tuple[Drive, float, float], ...]
    """Each with the place at which it crosses the plane of contact."""

    @property
    def product(self) -> Product:
        assert self.type.product is not None
        return self.type.product

    def __str__(self) -> str:
        return self.words("the first member", "the second member")

    def words(self, first: str, second: str) -> str:
        drilled = ", predrilled" * self.type.predrilled
        return f"{len(self.screws)} x {self.product.name}{drilled}, {self.pattern.format(first, second)}"

    def mirrored(self, first: float, second: float) -> "Detail":
        """With the first and the second axis multiplied by 1 or -1."""
        screws = tuple(
            (Drive(head, (x * first, y * second, z)), u * first, v * second) for (head, (x, y, z)), u, v in self.screws
        )
        return Detail(self.type, self.pattern, screws)


class Ways(NamedTuple):
    """For screws of one drive through many places, in mm."""

    heads: Floats
    """From the site's origin."""
    axis: Floats
    through: Floats
    """From the head to the point-side member."""
    depth: Floats
    """From the head to where the screw would leave that member, or meet a third."""
    room: Floats
    """Free behind the head."""
    usable: NDArray[np.bool_]
    """The line runs from a face of one member straight into the other."""
    entry_normals: tuple[Floats, Floats]

    def at(self, rows: Indices) -> "Ways":
        normals = self.entry_normals[0][rows], self.entry_normals[1][rows]
        return Ways(
            self.heads[rows],
            self.axis,
            self.through[rows],
            self.depth[rows],
            self.room[rows],
            self.usable[rows],
            normals,
        )


@dataclass(frozen=True, eq=False)
class Site:
    """The origin is the centre of the contact, and the third axis its normal, from the first member to the second."""

    joint: Joint
    members: tuple[Member, Member]
    contact: Contact
    project: Project
    rows: tuple[LoadRow, ...] = ()
    """The loads, with the members named by GlobalId."""
    neighbours: Sequence[Member] = ()

    @property
    def pair(self) -> frozenset[str]:
        return frozenset(self.joint.members)

    @cached_property
    def origin(self) -> Floats:
        return np.array(self.contact.position)

    @cached_property
    def axes(self) -> Floats:
        """The first follows an edge of the first member: uphill, or else away from its nearer end."""
        normal, solid = np.array(self.contact.normal), body(self.members[0])
        in_plane = solid.axes - np.outer(solid.axes @ normal, normal)
        edges = [edge for edge in in_plane if edge @ edge > 0.1]
        if len(edges) == 2 and abs(solid.size[1] - solid.size[2]) < 0.5 and abs(edges[1][2]) > abs(edges[0][2]):
            edges.reverse()
        first = unit(edges[0])
        sense = first[2] if abs(first[2]) > 0.02 else (solid.centre - self.origin) @ first + 0.5
        first = first if sense > 0 else -first
        return np.array([first, cross(normal, first), normal])

    @cached_property
    def half_size(self) -> Floats:
        """Of the contact, along the first two axes."""
        return np.asarray(np.abs((np.array(self.contact.polygon) - self.origin) @ self.axes[:2].T).max(axis=0))

    @cached_property
    def probes(self) -> tuple[Probe, Probe]:
        first, second = (self._probe(member) for member in self.members)
        return first, second

    @cached_property
    def _obstacles(self) -> list[tuple[Member, Probe]]:
        """Not a layer that holds both members, as a floor or wall drawn in one piece holds its timbers."""
        centres = [body(member).centre[None] - self.origin for member in self.members]
        probes = [(member, self._probe(member)) for member in self.neighbours if member.kind != "insulation"]
        return [
            (member, probe)
            for member, probe in probes
            if member.kind in STRUCTURAL or not all(map(probe.may_meet, centres))
        ]

    def _probe(self, member: Member) -> Probe:
        return Probe(body(member), self.origin, float(np.hypot(*self.half_size)) + 2 * REACH_MM)

    def ways(self, drive: Drive, places: Floats) -> Ways:
        axis = np.array(drive.direction) @ self.axes
        points = places @ self.axes[:2]
        first, second = self.probes[drive.head], self.probes[1 - drive.head]
        slope = abs(drive.direction[2])
        margin = (self.contact.gap / 2 + self.contact.overlap / 2 + 1) / slope
        enter, leave, head_normal = first.stretch(points, axis, -margin)
        arrive, end, point_normal = second.stretch(points, axis, margin / 2)
        usable = (arrive - leave) * slope <= self.contact.gap + _ROUNDING_MM
        usable &= (arrive > enter + 1) & (end > leave) & (head_normal @ axis < -_LEAST_SLOPE)
        heads = points + np.where(usable, enter, 0)[:, None] * axis
        depth, room = np.where(usable, end - enter, 0), np.zeros(len(points))
        if usable.any():
            room[usable], depth[usable] = self._clearances(heads[usable], axis, depth[usable], head_normal[usable])
        through = np.where(usable, arrive - enter, 0)
        return Ways(heads, axis, through, depth, room, usable, (head_normal, point_normal))

    def _clearances(self, heads: Floats, axis: Floats, depth: Floats, faces: Floats) -> tuple[Floats, Floats]:
        outside = heads - 0.2 * axis
        room = np.minimum(*(probe.free_run(outside, -axis) for probe in self.probes))
        swept = np.concatenate([heads - REACH_MM * axis, heads + np.minimum(depth, REACH_MM)[:, None] * axis])
        for member, probe in self._obstacles:
            if not probe.may_meet(swept):
                continue
            if member.kind in STRUCTURAL:
                room = np.minimum(room, probe.free_run(outside, -axis))
                depth = np.minimum(depth, probe.free_run(heads, axis))
            else:
                # Roofs and floors are laid over the frame afterwards; walls and what it bears on are there first.
                room = np.where(faces[:, 2] > 0.3, room, np.minimum(room, probe.free_run(outside, -axis)))
        return room, depth

    def screws(self, detail: Detail) -> list[tuple[Screw, tuple[str, ...]]] | None:
        """The detail's screws here, each with its members from head to point; None if one cannot be driven."""
        found: list[tuple[Screw, tuple[str, ...]]] = []
        for drive in dict.fromkeys(drive for drive, _, _ in detail.screws):
            ways = self.ways(drive, np.array([(u, v) for own, u, v in detail.screws if own == drive]))
            if not is_drivable(ways, detail.product).all():
                return None
            guids = self.joint.members[::-1] if drive.head else self.joint.members
            for head in self.origin + ways.heads:
                guid = _guid(f"{'/'.join(sorted(guids))}/{len(found)}")
                ends = triple(head), triple(head + detail.product.length * ways.axis)
                screw = Screw(guid, detail.type, *ends, storey=self.joint.storey, model=self.members[0].model)
                found.append((screw, guids))
        return found


def is_drivable(ways: Ways, product: Product) -> NDArray[np.bool_]:
    """The point keeps under the surface, and the screw and a driver have room behind the head."""
    return np.asarray(
        ways.usable
        & (ways.through < product.length)
        & (ways.depth >= product.length + tip_cover(product))
        & (ways.room >= product.length + DRIVER_MM)
    )


def tip_cover(product: Product) -> float:
    return max(5.0, 1.25 * product.d)


def site_between(joint: Joint, first: Member, second: Member, project: Project) -> Site | None:
    """With no loads and no neighbours; None if the members do not meet."""
    found = contact(body(first), body(second), project.joint_tolerance + 0.01)
    return Site(joint, (first, second), found, project) if found else None


def screw_type(product: Product, predrilled: bool) -> ScrewType:
    sources = dict.fromkeys(("product", "d", "length", "predrilled"), "proposed")
    return ScrewType(product.name, product.d, product.length, product, predrilled, sources)


def takes_point(member: Member) -> bool:
    return member.kind in WOOD and member.kind != "panel"


def body(member: Member) -> Solid:
    assert member.solid is not None
    return member.solid


def _guid(key: str) -> str:
    number = uuid.uuid5(_NAMESPACE, ascii(key)).int
    return "".join(_GUID_DIGITS[number >> shift & 63] for shift in range(126, -1, -6))
