"""Bolts and dowels, which are not checked, but which no screw may run into."""

from collections.abc import Sequence

import numpy as np

from bimscrew.geometry.index import overlapping
from bimscrew.geometry.vectors import Floats, dot
from bimscrew.ifc.bodies import Bodies
from bimscrew.ifc.entities import Unreadable
from bimscrew.ifc.rods import rods_of
from bimscrew.ifc.sorting import Element
from bimscrew.ifc.transforms import apply
from bimscrew.model import Screw

KINDS = ("bolt", "dowel")
WARNING = (
    "The model holds bolts or dowels as well as screws. A screw that runs into one is found, but their spacing "
    "from the screws and their share of the load are not checked."
)


def clashes(screws: Sequence[Screw], bolts: Sequence[Element], bodies: Bodies) -> dict[int, str]:
    """By the index of each screw that runs into one of the bolts, a sentence that says so."""
    readable, shapes = [], []
    for bolt in bolts:
        try:
            shapes.append(bodies.pieces(bolt.entity))
            readable.append(bolt)
        except Unreadable:
            continue
    rods = [
        (bolt, (apply(place, rod.head), apply(place, rod.tip)), rod.d / 2)
        for bolt, own in zip(readable, rods_of(shapes), strict=True)
        for rod, place in own
        if rod.is_slender
    ]
    if not rods:
        return {}
    ours, theirs = np.array([(screw.head, screw.tip) for screw in screws]), np.array([ends for _, ends, _ in rods])
    radii, their_radii = np.array([screw.type.d / 2 for screw in screws]), np.array([radius for _, _, radius in rods])
    one, other = overlapping(*_boxes(ours, radii), *_boxes(theirs, their_radii))
    meet = _distances(ours[one], theirs[other]) < radii[one] + their_radii[other]
    return {
        screw: f"A screw runs into {rods[rod][0].name or 'a bolt or dowel'} ({rods[rod][0].guid}); move one of them."
        for screw, rod in sorted(zip(one[meet].tolist(), other[meet].tolist(), strict=True))
    }


def _boxes(ends: Floats, radii: Floats) -> tuple[Floats, Floats]:
    return ends.min(axis=1) - radii[:, None], ends.max(axis=1) + radii[:, None]


def _distances(one: Floats, other: Floats) -> Floats:
    """Row by row, between two line segments."""
    u, v, w = one[:, 1] - one[:, 0], other[:, 1] - other[:, 0], one[:, 0] - other[:, 0]
    uu, uv, vv, uw, vw = dot(u, u), dot(u, v), dot(v, v), dot(u, w), dot(v, w)
    s = np.clip((uv * vw - vv * uw) / np.maximum(uu * vv - uv**2, 1e-9), 0, 1)
    t = np.clip((uv * s + vw) / vv, 0, 1)
    s = np.clip((uv * t - uw) / uu, 0, 1)
    return np.asarray(np.linalg.norm(w + s[:, None] * u - t[:, None] * v, axis=1))
