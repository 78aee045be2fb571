"""How a force and a moment are shared among the screws of one shear plane.

The force acts on the first of the two members. Screw directions and the joint's normal point from it into the second.
"""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import Literal, NamedTuple

from bimscrew.triples import ZERO, Vector, across, add, cross, dot, mean, minus, norm, scale, unit

NEGLIGIBLE = 0.005
"""A component this small a part of its force is rounding in the model's directions."""
_NOISE = 1e-4
_INCLINED = (math.sin(math.radians(29.9)), math.sin(math.radians(60.1)))
_ROPE_WHEN_PUSHED = math.sin(math.radians(80))
_LEAST_LEVER_MM = 1.0


class Bundle(NamedTuple):
    """Parallel screws, by the points where they cross the joint."""

    direction: Vector
    points: Sequence[Vector]
    takes_compression: bool = False


class Share(NamedTuple):
    """What the screws that act have to carry. Lists are by acting bundle."""

    action: Literal["square", "inclined", "crossed", "reversed"]
    bundles: tuple[int, ...]
    tension: tuple[float, ...]
    """On the most loaded screw, in N."""
    compression: tuple[float, ...]
    lateral: tuple[Vector, ...]
    """Each distinct force across a screw."""
    screws: int
    carried: Vector
    """The whole force, less what contact takes."""
    rope: bool = True
    unresisted_moment: float = 0.0


def is_inclined(direction: Vector, normal: Vector) -> bool:
    """At 30 to 60 degrees to the joint."""
    return _INCLINED[0] <= dot(direction, normal) <= _INCLINED[1]


def share(bundles: Sequence[Bundle], normal: Vector, force: Vector, moment: Vector, friction: float = 0.0) -> Share:
    """Inclined screws are far stiffer than square ones, so where the load pulls them they take all of it."""
    inclined = [index for index, bundle in enumerate(bundles) if is_inclined(bundle.direction, normal)]
    if not inclined:
        return _on_their_axes(bundles, tuple(range(len(bundles))), normal, force, moment, friction)
    for first, second in combinations(inclined, 2):
        leans = [unit(across(bundles[index].direction, normal)) for index in (first, second)]
        if dot(*leans) < -0.98 and (crossed := _crossed(bundles, (first, second), normal, force, moment)):
            return crossed
    pulls = {index: -dot(force, unit(across(bundles[index].direction, normal))) for index in inclined}
    pulled = max(pulls, key=pulls.__getitem__)
    if pulls[pulled] > NEGLIGIBLE * norm(force):
        return _on_their_axes(bundles, (pulled,), normal, force, moment, friction)
    square = tuple(index for index in range(len(bundles)) if index not in inclined)
    return _on_their_axes(bundles, square or tuple(inclined), normal, force, moment, friction)


def _on_their_axes(
    bundles: Sequence[Bundle], acting: tuple[int, ...], normal: Vector, force: Vector, moment: Vector, friction: float
) -> Share:
    count = sum(len(bundles[index].points) for index in acting)
    extra, unresisted = _from_moment(bundles, acting, normal, force, moment)
    noise = _noise(force, count, extra)
    tension, lateral = [], []
    rope, truss, reversed_load = True, False, False
    for index, additions in zip(acting, extra, strict=True):
        direction, most = bundles[index].direction, 0.0
        inclined = is_inclined(direction, normal)
        for addition in additions:
            on_screw = _less_contact(add(addition, force, 1 / count), normal)
            size = norm(on_screw)
            if size <= noise:
                continue
            axial, sideways = -dot(on_screw, direction), across(on_screw, direction)
            if axial < -NEGLIGIBLE * size:
                axial, sideways = 0.0, on_screw
                rope = rope and dot(direction, normal) > _ROPE_WHEN_PUSHED
                reversed_load = reversed_load or inclined
            elif inclined and (with_contact := _truss(on_screw, direction, normal, friction)):
                (axial, sideways), truss = with_contact, True
            elif inclined and dot(on_screw, across(direction, normal)) > NEGLIGIBLE * size:
                rope = False
            most = max(most, axial if axial > noise else 0.0)
            if norm(sideways) > NEGLIGIBLE * size:
                lateral.append(sideways)
        tension.append(most)
    action: Literal["square", "inclined", "reversed"] = (
        "reversed" if reversed_load else "inclined" if truss else "square"
    )
    no_push, carried = (0.0,) * len(acting), _less_contact(force, normal)
    return Share(action, acting, tuple(tension), no_push, tuple(lateral), count, carried, rope, unresisted)


def _noise(force: Vector, count: int, extra: list[list[Vector]]) -> float:
    """The force on a screw below which it is what rounding leaves of parts that cancel."""
    return _NOISE * (norm(force) / count + max(norm(each) for additions in extra for each in additions))


def _less_contact(force: Vector, normal: Vector) -> Vector:
    if dot(force, normal) <= 0:
        return force
    rest = across(force, normal)
    return rest if norm(rest) > _NOISE * norm(force) else ZERO


def _truss(force: Vector, direction: Vector, normal: Vector, friction: float) -> tuple[float, Vector] | None:
    """The screw as a tie and the contact as its strut; None if the force would open the joint."""
    lean = unit(across(direction, normal))
    sine, cosine = dot(direction, normal), dot(direction, lean)
    shear, lifting = -dot(force, lean), -dot(force, normal)
    if shear <= NEGLIGIBLE * norm(force) or lifting * cosine > shear * sine:
        return None
    return (shear + friction * lifting) / (cosine + friction * sine), across(across(force, normal), lean)


def _crossed(
    bundles: Sequence[Bundle], pair: tuple[int, int], normal: Vector, force: Vector, moment: Vector
) -> Share | None:
    """Each direction takes its component of the force; None if that pushes a screw that cannot be pushed."""
    first, second = (bundles[index].direction for index in pair)
    square = unit(cross(first, second))
    count = sum(len(bundles[index].points) for index in pair)
    extra, unresisted = _from_moment(bundles, pair, normal, force, moment)
    noise = _noise(force, count, extra)
    tension, compression, lateral = [], [], []
    for index, other, additions in zip(pair, (second, first), extra, strict=True):
        bundle = bundles[index]
        free = across(bundle.direction, other)
        forces = [_less_contact(add(addition, force, 1 / count), normal) for addition in additions]
        forces = [each if norm(each) > noise else ZERO for each in forces]
        axial = [-dot(each, free) / dot(free, free) * count / len(bundle.points) for each in forces]
        tension.append(max(axial) if max(axial) > noise else 0.0)
        compression.append(-min(axial) if -min(axial) > NEGLIGIBLE * max(map(norm, forces)) else 0.0)
        if compression[-1] and not bundle.takes_compression:
            return None
        lateral += [
            scale(square, dot(each, square)) for each in forces if abs(dot(each, square)) > NEGLIGIBLE * norm(each)
        ]
    carried = _less_contact(force, normal)
    return Share("crossed", pair, tuple(tension), tuple(compression), tuple(lateral), count, carried, True, unresisted)


def _from_moment(
    bundles: Sequence[Bundle], acting: tuple[int, ...], normal: Vector, force: Vector, moment: Vector
) -> tuple[list[list[Vector]], float]:
    """The elastic share of each acting screw, by bundle, and the moment for which they have no lever arm."""
    nothing = [[ZERO] for _ in acting]
    if moment == ZERO and len(acting) == len(bundles):
        return nothing, 0.0
    centre = mean([point for index in acting for point in bundles[index].points])
    offset = minus(mean([point for bundle in bundles for point in bundle.points]), centre)
    # The two screws of a pair stand a little apart; the members' contact takes that small couple.
    if norm(offset) > 50:
        moment = add(moment, cross(offset, _less_contact(force, normal)))
    if norm(moment) < 1.0:
        return nothing, 0.0

    arms = [[across(minus(point, centre), normal) for point in bundles[index].points] for index in acting]
    every = [arm for bundle in arms for arm in bundle]
    shares = [[ZERO] * len(bundle) for bundle in arms]
    unresisted = 0.0
    for axis in (normal, *_principal_axes(every, normal)):
        about = dot(moment, axis)
        if abs(about) <= _NOISE * norm(moment):
            continue
        inertia = sum(norm(cross(axis, arm)) ** 2 for arm in every)
        if inertia > _LEAST_LEVER_MM**2 * len(every):
            shares = [
                [add(sofar, cross(axis, arm), about / inertia) for sofar, arm in zip(own, bundle, strict=True)]
                for own, bundle in zip(shares, arms, strict=True)
            ]
        else:
            unresisted = math.hypot(unresisted, about)
    return shares, unresisted


def _principal_axes(arms: list[Vector], normal: Vector) -> tuple[Vector, Vector]:
    x = unit(across((1.0, 0.0, 0.0) if abs(normal[0]) < 0.7 else (0.0, 1.0, 0.0), normal))
    y = cross(normal, x)
    spread = sum(dot(arm, x) ** 2 - dot(arm, y) ** 2 for arm in arms)
    angle = math.atan2(2 * sum(dot(arm, x) * dot(arm, y) for arm in arms), spread) / 2
    first = add(scale(x, math.cos(angle)), y, math.sin(angle))
    return first, cross(normal, first)
