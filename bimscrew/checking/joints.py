"""The places where members meet and no screw joins them."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass

from bimscrew.geometry.contacts import Contact, Contacts
from bimscrew.geometry.solids import Solid
from bimscrew.model import STRUCTURAL, Member
from bimscrew.project import Project
from bimscrew.report import Joint
from bimscrew.triples import Vector, dot, minus, scale

JOINT_TYPES = (
    "lap",
    "crossing",
    "seat",
    "butt to side",
    "butt to end",
    "mitre",
    "panel on frame",
    "CLT face to edge",
    "steel plate",
)
NEAR_MM = 40.0
"""Members that stand further apart than this were not meant to meet."""
_PARALLEL = math.cos(math.radians(5))
_SHEETS = ("panel", "clt")


def find_joints(members: Sequence[Member], screwed: Container[frozenset[str]], project: Project) -> tuple[Joint, ...]:
    """The joints of wood to wood or steel, except the pairs of GlobalIds in `screwed`.

    The first member of each is the one that the second seems to carry.
    """
    bodies = _Bodies(members, screwed)
    joints = []
    for i, j in bodies.contacts.touching(project.joint_tolerance, bodies):
        # The pair is known to touch: the margin keeps rounding from saying otherwise.
        found = bodies.contacts.contact(i, j, project.joint_tolerance + 0.01)
        if found is not None:
            joints.append(_joint(bodies.side(i, found, 1.0), bodies.side(j, found, -1.0), found, project))
    return tuple(joints)


def near_misses(members: Sequence[Member], screwed: Container[frozenset[str]], project: Project) -> list[str]:
    """A warning if members stand just clear of each other, with the tolerance that would make joints of them."""
    if project.joint_tolerance >= NEAR_MM:
        return []
    bodies = _Bodies(members, screwed)
    misses = _unfilled(sorted(bodies.contacts.apart(project.joint_tolerance, NEAR_MM, bodies)), bodies, project)
    if not misses:
        return []
    (least, i, j), most = misses[0], misses[-1][0]
    names = f"{bodies.members[i].label} and {bodies.members[j].label}"
    setting = f"joint_tolerance = {math.ceil(most - 1e-6)} in the project file"
    if len(misses) == 1:
        return [f"{names} stand {least:.3g} mm apart and are not counted as a joint; {setting} admits them."]
    gaps = f"{least:.3g}" if most - least < 0.05 else f"{least:.3g} to {most:.3g}"
    return [
        f"{len(misses)} pairs of members stand {gaps} mm apart and are not counted as joints "
        f"(the nearest: {names}); {setting} admits them."
    ]


def _unfilled(
    misses: list[tuple[float, int, int]], bodies: "_Bodies", project: Project
) -> list[tuple[float, int, int]]:
    """Without the gaps that a plate or a board of that thickness fills."""
    thin = {index for index, solid in enumerate(bodies.solids) if solid.size[2] <= NEAR_MM}
    if not misses or not thin:
        return misses
    beside: dict[int, set[int]] = defaultdict(set)
    for i, j in bodies.contacts.touching(project.joint_tolerance):
        beside[i].add(j)
        beside[j].add(i)
    play = 2 * project.joint_tolerance
    return [
        (gap, i, j)
        for gap, i, j in misses
        if not any(abs(bodies.solids[k].size[2] - gap) <= play for k in beside[i] & beside[j] & thin)
    ]


@dataclass(frozen=True)
class _Side:
    """One member of a joint."""

    member: Member
    solid: Solid
    normal: Vector
    """Out of this member."""
    cosines: Vector
    """Of the normal with the member's own axes, unsigned."""
    ends: bool
    """The member stops here, and meets the other with its end."""

    @property
    def is_sheet(self) -> bool:
        return self.member.kind in _SHEETS

    @property
    def on_face(self) -> bool:
        return self.cosines[2] > math.sqrt(0.5)


class _Bodies:
    """The members that can form joints; as a container, the pairs of them that need no look."""

    def __init__(self, members: Sequence[Member], screwed: Container[frozenset[str]]) -> None:
        self.members = [member for member in members if member.kind in STRUCTURAL and member.solid is not None]
        self.solids = [member.solid for member in self.members if member.solid is not None]
        self.contacts = Contacts(self.solids)
        self._screwed = screwed

    def __contains__(self, pair: object) -> bool:
        assert isinstance(pair, tuple)
        a, b = self.members[pair[0]], self.members[pair[1]]
        return frozenset((a.guid, b.guid)) in self._screwed or a.kind == b.kind == "steel" or a.guid == b.guid

    def side(self, index: int, found: Contact, sign: float) -> _Side:
        solid, normal = self.solids[index], scale(found.normal, sign)
        long, wide, thin = solid.axes.tolist()
        towards = dot(normal, long)
        ends = abs(towards) > 0.1
        if ends:
            centre = solid.centre.tolist()
            reach = max(dot(minus(point, centre), long) * math.copysign(1, towards) for point in found.polygon)
            # A lip may run on past a square shoulder; past a sloping cut, it is the overhang beyond a seat.
            ends = solid.size[0] / 2 - reach < found.gap + found.overlap + solid.size[1] * abs(towards)
        cosines = (abs(towards), abs(dot(normal, wide)), abs(dot(normal, thin)))
        return _Side(self.members[index], solid, normal, cosines, ends)


def _joint(a: _Side, b: _Side, found: Contact, project: Project) -> Joint:
    a, b = sorted((a, b), key=_carried_first)
    alignment = abs(dot(a.solid.axes[0].tolist(), b.solid.axes[0].tolist()))
    kind = _joint_type(a, b, alignment > _PARALLEL, found)
    gap = found.gap if found.gap > project.touch_tolerance + 0.01 else 0.0
    figures = map(_whole, (50 * alignment, math.sqrt(found.area), gap, found.overlap))
    digest = hashlib.sha256(repr((kind, *_likeness(a), *_likeness(b), *figures)).encode()).hexdigest()[:6]
    return Joint(
        members=(a.member.guid, b.member.guid),
        position=found.position,
        type=kind,
        family=f"{kind} {digest}",
        area=found.area,
        normal=a.normal,
        gap=found.gap,
        overlap=found.overlap,
        storey=a.member.storey or b.member.storey,
    )


def _carried_first(side: _Side) -> tuple[object, ...]:
    rests_on_the_other = 0 if abs(side.normal[2]) < 0.3 else math.copysign(1, side.normal[2])
    ends = not side.on_face if side.is_sheet else side.ends
    section = _whole(side.solid.size[1]) * _whole(side.solid.size[2])
    return (rests_on_the_other, side.member.kind != "panel", not ends, section, side.member.label, side.member.guid)


def _joint_type(a: _Side, b: _Side, parallel: bool, found: Contact) -> str:
    if "steel" in (a.member.kind, b.member.kind):
        return "steel plate"
    if a.is_sheet and b.is_sheet:
        if a.on_face == b.on_face:
            return "lap" if a.on_face else "butt to end"
        return "CLT face to edge" if a.member.kind == b.member.kind == "clt" else "butt to side"
    if a.is_sheet or b.is_sheet:
        return "panel on frame" if (a if a.is_sheet else b).on_face else "butt to side"
    if a.ends and b.ends:
        return "butt to end" if parallel else "mitre"
    if a.ends or b.ends:
        return "butt to side"
    if parallel:
        return "lap"
    flat = all(max(side.cosines[1:]) > _PARALLEL for side in (a, b))
    return "crossing" if flat and found.area > 0 else "seat"


def _likeness(side: _Side) -> Iterator[object]:
    member, size = side.member, side.solid.size
    yield from (member.kind, member.grade and member.grade.name, member.species, member.service_class, side.ends)
    yield from map(_whole, size[2:] if side.is_sheet else size[1:])
    if side.is_sheet:
        yield side.on_face
    else:
        yield _whole(50 * side.cosines[0])
        # A square section has no wider side.
        across = side.cosines[1:]
        yield from (_whole(50 * cosine) for cosine in (sorted(across) if size[1] - size[2] < 0.5 else across))


def _whole(value: float) -> int:
    """Rounded, with the step set off from the halves at which drawn sizes often lie."""
    return math.floor(value + 0.37)
