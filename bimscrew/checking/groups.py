"""Which screws make one connection."""

from dataclasses import dataclass, field

import numpy as np

from bimscrew.geometry.paths import Paths
from bimscrew.model import STRUCTURAL, WOOD, Member
from bimscrew.triples import Vector, dot

_SAME_DIRECTION = 0.9975  # 4 degrees
_WASHER_MM = 80.0
_BOARDING_MM = 60.0  # along the screw


@dataclass(frozen=True, slots=True)
class Notch:
    corner: Vector
    inward: Vector
    """Along the grain, from the notch into the full depth."""
    to_notched_face: Vector
    h: float
    h_e: float


@dataclass(frozen=True, slots=True)
class Hole:
    centre: Vector
    along: Vector
    depthwise: Vector
    length: float
    height: float
    is_round: bool
    remaining: tuple[float, float]
    """Timber beside the hole, towards -depthwise and +depthwise."""


@dataclass(eq=False)
class Group:
    members: tuple[int, ...]
    """From head to point of the first screw; indices into the list of members that have a body."""
    kind: str = "joint"
    screws: list[int] = field(default_factory=list)
    feature: "Notch | Hole | Group | int | None" = None
    """What a reinforcement serves: a notch, a hole, a joint, or the member that it bears on."""
    serves: "tuple[Group, ...]" = ()
    """Every joint at the place of a tension reinforcement, such as the joists on both sides of a header."""
    ordinal: int = 0
    """Where one member has several of this kind, its number along the grain, from 1."""


@dataclass(frozen=True)
class Routes:
    """By screw, indices into the passages."""

    joined: list[list[int]]
    """Through the members that the screw joins."""
    every: list[range]


def find_routes(paths: Paths, members: list[Member]) -> Routes:
    bounds = np.searchsorted(paths.screw, np.arange(len(paths.lengths) + 1)).tolist()
    body, length = paths.body.tolist(), (paths.end - paths.start).tolist()
    kinds = ["washer" if is_washer(member) else member.kind for member in members]
    every = list(map(range, bounds, bounds[1:]))
    return Routes([_joined(passages, body, length, kinds) for passages in every], every)


def is_washer(member: Member) -> bool:
    size = member.solid.size if member.kind == "steel" and member.solid else None
    return size is not None and size[0] <= _WASHER_MM + 0.1 and size[0] < 1.2 * size[1] and size[2] < size[1] / 3


def _joined(passages: range, body: list[int], length: list[float], kinds: list[str]) -> list[int]:
    kept = [index for index in passages if kinds[body[index]] in STRUCTURAL]
    if len(passages) == len(kept) == 2 and body[kept[0]] != body[kept[1]]:
        return kept
    # Boarding under insulation is an interlayer, and so is a panel between two other members.
    insulated = next((i for i in passages if kinds[body[i]] == "insulation" and kept and i > kept[0]), len(body))
    kept = [index for index in kept if index < insulated or index == kept[-1] or length[index] > _BOARDING_MM]
    kept = [index for place, index in enumerate(kept) if place in (0, len(kept) - 1) or kinds[body[index]] != "panel"]
    if len({body[index] for index in kept}) == 1:
        only = max(kept, key=length.__getitem__)
        if passages[0] not in kept:
            return [passages[0], only]
        return [only] if passages[-1] in kept else [only, passages[-1]]
    # Of a member that the screw crosses twice, over a void, the stretch at the joint counts.
    joined: list[int] = []
    for index in kept:
        if not joined or body[joined[-1]] != body[index]:
            joined.append(index)
        elif len(joined) == 1:
            joined[0] = index
    return joined


def gather(routes: Routes, paths: Paths, members: list[Member]) -> tuple[list[Group], dict[int, list[int]], list[int]]:
    """The groups that join members; by member, the screws that lie in it alone; and the screws that meet no wood."""
    body = paths.body.tolist()
    wooden = [member.kind in WOOD for member in members]
    groups: dict[tuple[int, ...], Group] = {}
    alone: dict[int, list[int]] = {}
    astray = []
    for screw, route in enumerate(routes.joined):
        key = tuple([body[index] for index in route])
        group = groups.get(key) or groups.get(key[::-1])
        if group is not None:
            group.screws.append(screw)
        elif not any(wooden[index] for index in key):
            astray.append(screw)
        elif len(key) == 1:
            alone.setdefault(key[0], []).append(screw)
        else:
            groups[key] = Group(key, screws=[screw])
    return list(groups.values()), alone, astray


def bundle(directions: list[Vector]) -> list[list[int]]:
    """Indices of the directions that are parallel."""
    bundles: list[list[int]] = []
    for index, direction in enumerate(directions):
        for known in bundles:
            if dot(directions[known[0]], direction) > _SAME_DIRECTION:
                known.append(index)
                break
        else:
            bundles.append([index])
    return bundles
