"""The way of each screw through the bodies that it meets."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bimscrew.geometry.index import overlapping
from bimscrew.geometry.rays import Bodies, Stretch, cast
from bimscrew.geometry.solids import Solid
from bimscrew.geometry.vectors import Floats, Indices, cross, unit

Flags = NDArray[np.bool_]
_CHUNK = 100_000
_FEWEST_TRIANGLES_WITH_A_HOLE = 28
# Columns of the table of passages.
_SCREW, _BODY, _ENTER, _LEAVE, _DRILLED, _START, _END, _SHARED = range(8)
_ENTRY, _EXIT, _COLUMNS = slice(8, 11), slice(11, 14), 14


class Shafts(NamedTuple):
    """Screws as arrays."""

    heads: Floats
    tips: Floats
    diameters: Floats
    oriented: Flags


@dataclass(frozen=True)
class Paths:
    """By screw: `heads` to `backing`. The rest is by passage, sorted by screw and then from head to point."""

    heads: Floats
    axes: Floats
    lengths: Floats
    flipped: Flags
    undecided: Flags
    """Neither the body nor the surfaces tell which end is the head."""
    backing: Indices
    """The body that lies against the head from outside, or -1."""
    screw: Indices
    body: Indices
    start: Floats
    """From the head. Where bodies overlap, the shared part belongs to one of them."""
    end: Floats
    enter: Floats
    """Where the screw's line, drawn on past its ends, enters the body."""
    leave: Floats
    entry_normal: Floats
    exit_normal: Floats
    shared: Floats
    """Length given up to an overlapping body."""
    drilled: Flags
    """The passage runs in a modelled hole."""


def trace(shafts: Shafts, bodies: Bodies, rank: Indices, hole_play: Floats, tolerance: float) -> Paths:
    """Where bodies overlap, the higher `rank` keeps the shared part or, among equals, the point-side one.

    `hole_play` is, by body, how much wider than the screw a hole may be and still be its own.
    """
    lengths = np.linalg.norm(shafts.tips - shafts.heads, axis=1)
    axes = unit(shafts.tips - shafts.heads)
    table = _meet(shafts, axes, lengths, bodies, hole_play, tolerance)
    screw = table[:, _SCREW].astype(np.intp)
    inside = np.minimum(table[:, _LEAVE], lengths[screw]) - np.maximum(table[:, _ENTER], 0)
    real = (inside > min(tolerance, 1.0)) | ((inside > 0.05) & (inside > 0.9 * (table[:, _LEAVE] - table[:, _ENTER])))

    flipped, undecided = _orientation(shafts, lengths, table[real], rank)
    turn = flipped[screw]
    table[turn, _ENTER], table[turn, _LEAVE] = lengths[screw[turn]] - table[turn][:, (_LEAVE, _ENTER)].T
    table[turn, _ENTRY], table[turn, _EXIT] = table[turn, _EXIT], table[turn, _ENTRY]
    table[:, _START], table[:, _END] = np.maximum(table[:, _ENTER], 0), np.minimum(table[:, _LEAVE], lengths[screw])

    backing = np.full(len(lengths), -1, dtype=np.intp)
    behind = table[~real & (np.abs(table[:, _LEAVE]) <= tolerance)]
    behind = behind[np.argsort(rank[behind[:, _BODY].astype(np.intp)], kind="stable")]
    backing[behind[:, _SCREW].astype(np.intp)] = behind[:, _BODY]

    table = table[real]
    table = _without_overlaps(table[np.lexsort((table[:, _LEAVE], table[:, _ENTER], table[:, _SCREW]))], rank)
    return Paths(
        heads=np.where(flipped[:, None], shafts.tips, shafts.heads),
        axes=np.where(flipped[:, None], -axes, axes),
        lengths=lengths,
        flipped=flipped,
        undecided=undecided,
        backing=backing,
        screw=table[:, _SCREW].astype(np.intp),
        body=table[:, _BODY].astype(np.intp),
        start=table[:, _START],
        end=table[:, _END],
        enter=table[:, _ENTER],
        leave=table[:, _LEAVE],
        entry_normal=table[:, _ENTRY],
        exit_normal=table[:, _EXIT],
        shared=table[:, _SHARED],
        drilled=table[:, _DRILLED] > 0,
    )


def _meet(shafts: Shafts, axes: Floats, lengths: Floats, bodies: Bodies, hole_play: Floats, tolerance: float) -> Floats:
    low, high = np.minimum(shafts.heads, shafts.tips), np.maximum(shafts.heads, shafts.tips)
    screws, candidates = overlapping(low - tolerance, high + tolerance, bodies.low, bodies.high)
    tables = [np.zeros((0, _COLUMNS))]
    for first in range(0, len(screws), _CHUNK):
        screw, body = screws[first : first + _CHUNK], candidates[first : first + _CHUNK]
        enter, leave, entry_normal, exit_normal = bodies.clip(body, shafts.heads[screw], axes[screw])
        met = (leave > enter) & (leave >= -tolerance) & (enter <= lengths[screw] + tolerance)
        part = np.zeros((len(screw), _COLUMNS))
        part[:, _SCREW], part[:, _BODY], part[:, _ENTER], part[:, _LEAVE] = screw, body, enter, leave
        part[:, _ENTRY], part[:, _EXIT] = entry_normal, exit_normal
        tables.append(part[met])
    table = np.concatenate(tables)
    convex = bodies.convex[table[:, _BODY].astype(np.intp)]
    shaped = table[~convex]
    shaped = shaped[np.argsort(shaped[:, _BODY], kind="stable")]
    rows = []
    for block in np.split(shaped, np.flatnonzero(np.diff(shaped[:, _BODY])) + 1) if len(shaped) else ():
        index, screw = int(block[0, _BODY]), block[:, _SCREW].astype(np.intp)
        radii = (shafts.diameters[screw] + hole_play[index]) / 2 + 0.1
        in_box = np.minimum(block[:, _LEAVE], lengths[screw]) - np.maximum(block[:, _ENTER], 0)
        found = _through_shape(bodies.solids[index], shafts.heads[screw], axes[screw], lengths[screw], radii, in_box)
        for each, (stretches, drilled) in zip(screw.tolist(), found, strict=True):
            rows += [
                (each, index, s.enter, s.leave, drilled, 0, 0, 0, *s.entry_normal, *s.exit_normal) for s in stretches
            ]
    return np.concatenate([table[convex], np.array(rows, dtype=float).reshape(-1, _COLUMNS)])


def _through_shape(
    solid: Solid, heads: Floats, axes: Floats, lengths: Floats, radii: Floats, in_box: Floats
) -> list[tuple[list[Stretch], bool]]:
    """A screw in its own drilled hole meets nothing on its axis, so four lines round it are tried too."""
    on_axis = cast(solid, heads, axes)
    unbroken = (np.array(list(map(_covered, on_axis, lengths.tolist()))) > in_box - 0.5).all()
    if unbroken or len(solid.mesh.triangles) < _FEWEST_TRIANGLES_WITH_A_HOLE:
        return [(stretches, False) for stretches in on_axis]
    helper = solid.axes[np.abs(axes @ solid.axes.T).argmin(axis=1)]
    first = unit(cross(axes, helper)) * radii[:, None]
    second = cross(axes, first)
    ring = cast(
        solid, np.concatenate([heads + first, heads - first, heads + second, heads - second]), np.tile(axes, (4, 1))
    )
    results = []
    for index, (stretches, length) in enumerate(zip(on_axis, lengths.tolist(), strict=True)):
        around = _common(ring[index :: len(on_axis)])
        drilled = _covered(around, length) > _covered(stretches, length) + 0.5
        results.append((around if drilled else stretches, drilled))
    return results


def _common(lines: list[list[Stretch]]) -> list[Stretch]:
    """Where all the lines are in material. Ends are averaged, which puts them on the axis of an inclined hole."""
    groups = [[stretch] for stretch in lines[0]]
    for line in lines[1:]:
        groups = [
            [*group, stretch]
            for group in groups
            for stretch in line
            if all(stretch.enter < other.leave and other.enter < stretch.leave for other in group)
        ]
    common = []
    for group in groups:
        enters, leaves = sorted(s.enter for s in group), sorted(s.leave for s in group)
        # Lines that end far apart do not leave by one face: only what all of them share is certain.
        enter = sum(enters) / 4 if enters[-1] - enters[0] < 30 else enters[-1]
        leave = sum(leaves) / 4 if leaves[-1] - leaves[0] < 30 else leaves[0]
        common.append(group[0]._replace(enter=enter, leave=leave))
    return common


def _covered(stretches: list[Stretch], length: float) -> float:
    return sum(max(0.0, min(stretch.leave, length) - max(stretch.enter, 0.0)) for stretch in stretches)


def _orientation(shafts: Shafts, lengths: Floats, table: Floats, rank: Indices) -> tuple[Flags, Flags]:
    """Where both ends look alike, the head is the one at a surface."""
    screw = table[:, _SCREW].astype(np.intp)
    bearing = rank[table[:, _BODY].astype(np.intp)] > 0
    outermost, innermost = np.full(len(lengths), np.inf), np.full(len(lengths), -np.inf)
    np.minimum.at(outermost, screw[bearing], table[bearing, _ENTER])
    np.maximum.at(innermost, screw[bearing], table[bearing, _LEAVE])
    at_head, at_tip = np.abs(outermost), np.abs(innermost - lengths)
    open_question = ~shafts.oriented & np.isfinite(at_head)
    flipped = open_question & (at_tip < at_head - 0.01)
    nearer, farther = np.minimum(at_head, at_tip), np.maximum(at_head, at_tip)
    return flipped, open_question & ((nearer > 2 * shafts.diameters) | (farther < nearer + 1))


def _without_overlaps(table: Floats, rank: Indices) -> Floats:
    same_screw = table[1:, _SCREW] == table[:-1, _SCREW]
    overlap = same_screw & (table[1:, _START] < table[:-1, _END] - 0.01)
    tangled = np.isin(table[:, _SCREW], table[1:][overlap, _SCREW])
    if not tangled.any():
        return table
    rows: list[list[float]] = []
    for block in np.split(table[tangled], np.flatnonzero(np.diff(table[tangled, _SCREW])) + 1):
        rows += _share_out(block.tolist(), rank)
    table = np.concatenate([table[~tangled], np.array(rows).reshape(-1, _COLUMNS)])
    return table[np.lexsort((table[:, _START], table[:, _SCREW]))]


def _share_out(rows: list[list[float]], rank: Indices) -> list[list[float]]:
    kept: list[list[float]] = []
    for row in sorted(rows, key=lambda row: (rank[int(row[_BODY])], round(row[_ENTER], 1), row[_LEAVE]), reverse=True):
        pieces, shared = [(row[_START], row[_END])], 0.0
        for other in kept:
            shared += max(0.0, min(row[_END], other[_END]) - max(row[_START], other[_START]))
            pieces = [
                piece
                for start, end in pieces
                for piece in ((start, min(end, other[_START])), (max(start, other[_END]), end))
                if piece[1] - piece[0] > 0.05
            ]
        kept += [[*row[:_START], start, end, shared, *row[_SHARED + 1 :]] for start, end in pieces]
    return kept
