"""The axis, ends and thickness of each screw in a fastener's body."""

from collections import defaultdict
from collections.abc import Sequence
from math import dist
from typing import NamedTuple

import numpy as np

from bimscrew.geometry.meshes import Mesh
from bimscrew.geometry.vectors import Floats, Indices
from bimscrew.ifc.shells import grouped, is_sewn, shell_numbers, welded
from bimscrew.ifc.transforms import IDENTITY, Piece, Transform, compose, keeps_lengths, placed
from bimscrew.triples import Vector

_SLENDER = 2.0
"""Length over diameter, below which a shell is a head, a washer or a point."""
_WIDER = 1.1
_JOIN_MM = 1.5


class Rod(NamedTuple):
    head: Vector
    tip: Vector
    d: float

    oriented: bool
    is_round: bool

    @property
    def length(self) -> float:
        return dist(self.head, self.tip)

    @property
    def is_slender(self) -> bool:
        return self.length >= _SLENDER * self.d > 0


def rods_of(bodies: Sequence[tuple[list[Piece], Transform]]) -> list[list[tuple[Rod, Transform]]]:
    """For each body, its screws and where each lies. A mesh that several share is measured once."""
    topologies: dict[bytes, list[Indices] | None] = {}
    clouds = {mesh: _clouds(mesh, topologies) for mesh in {mesh: None for pieces, _ in bodies for mesh, _ in pieces}}
    measured = iter(measure([cloud for each in clouds.values() for cloud in each]))
    of_mesh = {mesh: _merged(each, [next(measured) for _ in each]) for mesh, each in clouds.items()}
    of_pieces: dict[tuple[Piece, ...], list[Rod]] = {}

    def together(pieces: tuple[Piece, ...]) -> list[Rod]:
        if pieces not in of_pieces:
            points = [_moved(cloud, mesh, within) for mesh, within in pieces for cloud in clouds[mesh]]
            of_pieces[pieces] = _merged(points, measure(points))
        return of_pieces[pieces]

    def located(pieces: list[Piece], placement: Transform) -> list[tuple[Rod, Transform]]:
        are_whole = len(pieces) == 1 or _are_alike([of_mesh[mesh][0] for mesh, _ in pieces])
        if are_whole and all(within is IDENTITY or keeps_lengths(within) for _, within in pieces):
            return [(rod, compose(placement, within)) for mesh, within in pieces for rod in of_mesh[mesh]]
        return [(rod, placement) for rod in together(tuple(pieces))]

    return [located(*body) for body in bodies]


def _are_alike(rods: Sequence[Rod]) -> bool:
    """Whole screws, then, and not the heads and shanks of them."""
    return len({(round(rod.length, 1), round(rod.d, 1)) for rod in rods}) == 1 and rods[0].is_slender


def _moved(cloud: Floats, mesh: Mesh, transform: Transform) -> Floats:
    return placed(Mesh(cloud, mesh.triangles), transform).vertices


def _clouds(mesh: Mesh, topologies: dict[bytes, list[Indices] | None]) -> list[Floats]:
    """The vertices of each shell."""
    key = mesh.triangles.tobytes()
    if key not in topologies:
        topologies[key] = grouped(shell_numbers(mesh)) if is_sewn(mesh.triangles) else None
    groups = topologies[key]
    if groups is None:
        mesh = welded(mesh)
        groups = grouped(shell_numbers(mesh))
    return [mesh.vertices] if len(groups) == 1 else [mesh.vertices[group] for group in groups]


def _merged(clouds: Sequence[Floats], rods: list[Rod]) -> list[Rod]:
    """Shells that follow each other on one axis are one screw."""
    if len(rods) == 1:
        return rods
    order = sorted(range(len(rods)), key=lambda k: (not rods[k].is_slender, -round(rods[k].length, 1)))
    origins, directions, spans = np.zeros((len(rods), 3)), np.zeros((len(rods), 3)), np.zeros((len(rods), 2))
    reach = np.zeros(len(rods))
    screws: list[list[int]] = []
    waiting: list[int] = []

    def join(k: int) -> bool:
        count = len(screws)
        offsets = clouds[k].mean(axis=0) - origins[:count]
        along = (offsets * directions[:count]).sum(axis=1)
        aside = np.linalg.norm(offsets - along[:, None] * directions[:count], axis=1)
        for screw in sorted(np.flatnonzero(aside < reach[:count]).tolist(), key=lambda each: aside[each]):
            points = clouds[k] - origins[screw]
            heights = points @ directions[screw]
            low, high = heights.min(), heights.max()
            is_twin = (
                abs(rods[k].length - rods[screws[screw][0]].length) < 0.1
                and abs(rods[k].d - rods[screws[screw][0]].d) < 0.1
            )
            is_copy = is_twin and min(high, spans[screw, 1]) - max(low, spans[screw, 0]) > _JOIN_MM
            is_parallel = high - low > 0.99 * rods[k].length and not is_copy
            if (
                (is_parallel or not rods[k].is_slender)
                and low < spans[screw, 1] + _JOIN_MM
                and high > spans[screw, 0] - _JOIN_MM
            ):
                spans[screw] = min(low, spans[screw, 0]), max(high, spans[screw, 1])
                screws[screw].append(k)
                return True
        return False

    for k in order:
        rod = rods[k]
        if join(k):
            continue
        if rod.is_slender:
            at = len(screws)
            origins[at], spans[at], reach[at] = rod.head, (0.0, rod.length), rod.d / 2
            directions[at] = (np.array(rod.tip) - rod.head) / rod.length
            screws.append([k])
        else:
            waiting.append(k)
    # A head may reach its shank only through a washer.
    while waiting and len(left := [k for k in waiting if not join(k)]) < len(waiting):
        waiting = left
    if not screws:
        return measure([np.concatenate(clouds)])
    ranked = sorted(range(len(screws)), key=lambda screw: screws[screw][0])
    return measure(
        [np.concatenate([clouds[k] for k in screws[screw]]) for screw in ranked], directions[ranked], origins[ranked]
    )


def measure(clouds: Sequence[Floats], directions: Floats | None = None, origins: Floats | None = None) -> list[Rod]:
    """Each cloud of points as one rod, along its longest spread unless its axis is given."""
    by_size = defaultdict(list)
    for index, cloud in enumerate(clouds):
        by_size[len(cloud)].append(index)
    rods: dict[int, Rod] = {}
    for size, indices in by_size.items():
        points = np.stack([clouds[index] for index in indices])
        centres = points.mean(axis=1) if origins is None else origins[indices]
        points = points - centres[:, None]
        axes = _long_axes(points) if directions is None else directions[indices]
        heights = np.einsum("bnk,bk->bn", points, axes)
        radii = np.linalg.norm(points - heights[..., None] * axes[:, None], axis=2)
        low, high = heights.min(axis=1), heights.max(axis=1)
        shares = (heights - low[:, None]) / np.maximum(high - low, 1e-9)[:, None]
        first, last, first_end, last_end = (
            (radii * zone).max(axis=1) for zone in (shares < 0.5, shares >= 0.5, shares < 0.004, shares > 0.996)
        )
        has_head = np.maximum(first, last) > _WIDER * np.minimum(first, last)
        has_point = np.maximum(first_end, last_end) > 2 * np.minimum(first_end, last_end)
        head_first = np.where(has_head, first > last, ~has_point | (first_end > last_end))
        width = 2 * np.maximum(first, last)
        d = 2 * np.minimum(first, last)
        # A cone's only ring is at its wide end.
        d = np.where(d < 0.2 * width, width, d)
        heads = centres + axes * np.where(head_first, low, high)[:, None]
        tips = centres + axes * np.where(head_first, high, low)[:, None]
        columns = (
            map(tuple, heads.tolist()),
            map(tuple, tips.tolist()),
            d.tolist(),
            (has_head | has_point).tolist(),
        )
        for index, *row in zip(indices, *columns, strict=True):
            rods[index] = Rod._make((*row, size > 10))
    return [rods[index] for index in range(len(clouds))]


def _long_axes(points: Floats) -> Floats:
    axes: Floats = np.linalg.eigh(points.transpose(0, 2, 1) @ points)[1][:, :, 2]
    # Of a direction and its opposite, the same one on every machine.
    return np.where((axes @ (0.31, 0.47, 0.83) < 0)[:, None], -axes, axes)
