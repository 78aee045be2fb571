"""The stretches of all screws in all members, laid out group by group and measured together."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bimscrew.checking.groups import Group, Routes, bundle
from bimscrew.geometry.paths import Flags, Paths
from bimscrew.geometry.planes import Courses, Frames, frames
from bimscrew.geometry.rays import Bodies
from bimscrew.geometry.vectors import Floats, Indices, cross, dot, unit
from bimscrew.model import Member, Screw
from bimscrew.triples import Vector, scale


@dataclass(frozen=True)
class Layout:
    """A seat is the run of courses of one bundle in one member; a bundle's seats are adjacent, in member order."""

    bundles: list[list[tuple[Vector, list[int], list[bool]]]]
    """By group: each bundle's direction, its screws, and which are driven from the last member."""
    bounds: Indices
    """Where each seat's courses begin, and the end of the last."""
    connection: Indices
    screw: Indices
    passage: Indices
    courses: Courses
    frames: Frames
    thread: Floats
    angle: Floats
    grain_known: Flags


def lay_out(
    groups: list[Group], routes: Routes, paths: Paths, members: list[Member], bodies: Bodies, screws: Sequence[Screw]
) -> Layout:
    bundles, passages, sizes, owners = _order(groups, routes, paths)
    passage = np.array(passages, dtype=np.intp)
    bounds = np.concatenate([[0], np.cumsum(sizes)]).astype(np.intp)
    seat = np.repeat(np.arange(len(sizes)), sizes)
    screw, body = paths.screw[passage], paths.body[passage]
    axis, start, end = paths.axes[screw], paths.start[passage], paths.end[passage]

    grain, thin, flat = _directions(members, bodies)
    first = bounds[:-1]
    entry = paths.entry_normal[passage]
    frame = frames(grain[body[first]], thin[body[first]], flat[body[first]], axis[first], entry[first])
    diameter, thread_from, head_thread = _threads(screws)[screw].T
    at_point = np.maximum(end - np.maximum(start, thread_from), 0)
    at_head = np.maximum(np.minimum(end, np.minimum(head_thread, thread_from)) - start, 0)
    centre = np.where(at_point > at_head, end - at_point / 2, start + at_head / 2)
    # A turn or two of thread at the joint is not where the member holds the screw.
    centre = np.where(np.maximum(at_point, at_head) > diameter + 0.01, centre, (start + end) / 2)
    courses = Courses(
        group=seat,
        body=body,
        head=paths.heads[screw],
        axis=axis,
        diameter=diameter,
        start=start,
        end=end,
        thread_centre=centre,
        enter=paths.enter[passage],
        leave=paths.leave[passage],
        entry_normal=entry,
        exit_normal=paths.exit_normal[passage],
        runs_on=end < paths.lengths[screw] - 1.0,
        along=frame.along[seat],
        across=frame.across[seat],
        normal=frame.normal[seat],
    )
    angle, known = _angles(courses, members, bodies, grain, thin, flat, frame.narrow_face[seat])
    connection = np.repeat(np.array(owners, dtype=np.intp), sizes)
    return Layout(bundles, bounds, connection, screw, passage, courses, frame, at_point + at_head, angle, known)


def _order(
    groups: list[Group], routes: Routes, paths: Paths
) -> tuple[list[list[tuple[Vector, list[int], list[bool]]]], list[int], list[int], list[int]]:
    axes, body = paths.axes.tolist(), paths.body.tolist()
    bundles, passages, sizes, owners = [], [], [], []
    for owner, group in enumerate(groups):
        first = axes[group.screws[0]]
        if group.members == group.members[::-1]:
            backwards = [sum(a * b for a, b in zip(axes[s], first, strict=True)) < -0.999 for s in group.screws]
        else:
            backwards = [[body[i] for i in routes.joined[s]] != list(group.members) for s in group.screws]
        directions = [
            scale(axes[s], -1) if back else tuple(axes[s]) for s, back in zip(group.screws, backwards, strict=True)
        ]
        own = []
        for places in bundle(directions):
            chosen, turned = [group.screws[place] for place in places], [backwards[place] for place in places]
            own.append((directions[places[0]], chosen, turned))
            for slot in range(len(group.members)):
                passages += [routes.joined[s][~slot if back else slot] for s, back in zip(chosen, turned, strict=True)]
                sizes.append(len(chosen))
                owners.append(owner)
        bundles.append(own)
    return bundles, passages, sizes, owners


def _directions(members: list[Member], bodies: Bodies) -> tuple[Floats, Floats, Flags]:
    grain, thin = bodies.axes[:, 0].copy(), bodies.axes[:, 2].copy()
    flat = np.array([member.kind not in ("solid", "glulam", "lvl") for member in members], dtype=bool)
    for index, member in enumerate(members):
        if member.layer_direction is not None:
            thin[index] = member.layer_direction
        if member.stated_grain is not None:
            grain[index] = member.stated_grain
        if (member.layer_direction or member.stated_grain) and abs(grain[index] @ thin[index]) > 0.9:
            other = bodies.axes[index, np.abs(bodies.axes[index] @ thin[index]).argmin()]
            (grain if flat[index] else thin)[index] = other
    return grain, thin, flat


def _threads(screws: Sequence[Screw]) -> Floats:
    """By screw: the diameter, where the point's thread starts, and the length of a thread under the head."""
    by_type = {
        kind: (kind.d, kind.length - kind.product.thread_length, kind.product.head_thread_length)
        if kind.product
        else (kind.d, 0.0, 0.0)
        for kind in dict.fromkeys(screw.type for screw in screws)
    }
    return np.array([by_type[screw.type] for screw in screws]).reshape(-1, 3)


def _angles(
    courses: Courses, members: list[Member], bodies: Bodies, grain: Floats, thin: Floats, flat: Flags, in_edge: Flags
) -> tuple[Floats, Flags]:
    """To the grain. In a sheet this is the least that the layers' directions allow."""
    body, axis = courses.body, courses.axis
    clt = np.array([member.kind == "clt" for member in members], dtype=bool)[body]
    stated = np.array([member.stated_grain is not None for member in members], dtype=bool)[body] & clt
    outer = np.abs(dot(axis, grain[body]))
    crosswise = np.abs(dot(axis, unit(cross(thin, grain))[body]))
    in_plane = np.sqrt(np.maximum(1 - dot(axis, thin[body]) ** 2, 0))
    cosine = np.where(stated, np.maximum(outer, crosswise), np.where(flat[body], in_plane, outer))
    known = ~clt | (stated & ~in_edge)
    for row in np.flatnonzero(stated & in_edge).tolist():
        directions = _layers_met(courses, row, members[body[row]], bodies.centre[body[row]], thin[body[row]])
        if directions:
            cosine[row] = max(crosswise[row] if each else outer[row] for each in directions)
            known[row] = True
    return np.degrees(np.arccos(np.minimum(cosine, 1))), known


def _layers_met(courses: Courses, row: int, member: Member, centre: Floats, thin: Floats) -> set[bool]:
    """Whether each layer that the screw touches runs crosswise."""
    ends = [
        float((courses.head[row] + courses.axis[row] * at[row] - centre) @ thin) for at in (courses.start, courses.end)
    ]
    radius = float(courses.diameter[row]) / 2 - 0.1
    low, high = min(ends) - radius, max(ends) + radius
    level, met = -sum(layer.thickness for layer in member.layers) / 2, set()
    for layer in member.layers:
        if level < high and level + layer.thickness > low:
            met.add(layer.crosswise)
        level += layer.thickness
    return met
