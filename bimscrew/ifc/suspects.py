"""Elements that only their body shows to be screws."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from bimscrew.geometry import rays
from bimscrew.geometry.index import overlapping
from bimscrew.geometry.meshes import Mesh
from bimscrew.geometry.solids import analyse
from bimscrew.geometry.vectors import Floats
from bimscrew.ifc.bodies import Bodies, bounds_of, has_body
from bimscrew.ifc.entities import Unreadable
from bimscrew.ifc.nearness import are_near
from bimscrew.ifc.relations import Relations
from bimscrew.ifc.rods import Rod, rods_of
from bimscrew.ifc.sorting import Element
from bimscrew.ifc.transforms import IDENTITY, Transform, apply, compose

_THICKEST_MM = 20.5
_THICKEST_IN_A_FITTING_MM = 14.5
_LONGEST_MM = 3000.0
_LONGEST_FAINT_MM = 600.0
_LEAST_SLENDERNESS = 4.0


def named_screws(elements: Sequence[Element], bodies: Bodies) -> list[Element]:
    """Those with a screw's name somewhere in theirs, whose body agrees or, where it cannot be read, whose size does."""
    found = []
    for element in elements:
        if element.sort.suspicion in ("sized", "named"):
            rods = _rods(element, bodies)
            if _are_thin(rods) or (not rods and element.sort.suspicion == "sized" and has_body(element.entity)):
                found.append(element)
    return found


def thin_bodied(elements: Sequence[Element], bodies: Bodies) -> list[Element]:
    return [element for element in elements if _are_thin(_rods(element, bodies))]


def undecided(elements: Sequence[Element], relations: Relations) -> list[Element]:
    """Those whose place must decide. A wooden peg is none, unless its wood is only inherited."""
    return [
        element
        for element in elements
        if element.sort.suspicion
        and not (
            element.sort.role == "wood"
            and element.sort.source.startswith("material")
            and (relations.materials(element.number) or not relations.wholes(element.number))
        )
    ]


def rods_in_wood(
    elements: Sequence[Element], bodies: Bodies, wood: Sequence[Mesh]
) -> tuple[list[Element], list[Element]]:
    """Those with a thin rod that runs into `wood`, or may: first those that are only such rods, then the rest."""
    if not elements or not wood:
        return [], []
    boxes = np.array([bounds_of(mesh.vertices) for mesh in wood])
    bounded = [(each, bodies.bounds(each.entity)) for each in elements]
    located = [(each, box) for each, box in bounded if box]
    near = are_near([box for _, box in located], boxes)
    owners, ends = [], []
    for element, _ in compress(located, near):
        rods = _rods(element, bodies)
        is_whole = _are_thin(rods)
        for rod, within in rods:
            if is_whole or (_is_thin(rod) and rod.is_round and rod.d <= _THICKEST_IN_A_FITTING_MM):
                place = compose(bodies.placement(element.entity), within)
                owners.append((element, is_whole))
                ends.append((apply(place, rod.head), apply(place, rod.tip)))
    inside = {owners[k][0].number: owners[k] for k in (_run_into(np.array(ends), wood, boxes) if ends else ())}
    anywhere = thin_bodied([each for each, box in bounded if box is None], bodies)
    return (
        [element for element, is_whole in inside.values() if is_whole] + anywhere,
        [element for element, is_whole in inside.values() if not is_whole],
    )


def _run_into(ends: Floats, wood: Sequence[Mesh], boxes: Floats) -> list[int]:
    """A member that is not convex counts as the box round it, so that a rod in a drilled hole is in the wood."""
    rod, member = overlapping(ends.min(axis=1), ends.max(axis=1), boxes[:, 0], boxes[:, 1])
    if not len(rod):
        return []
    met, member = np.unique(member, return_inverse=True)
    solids = rays.Bodies(analyse([wood[index] for index in met.tolist()]))
    runs = ends[rod, 1] - ends[rod, 0]
    lengths = np.linalg.norm(runs, axis=1)
    enter, leave, _, _ = solids.clip(member, ends[rod, 0], runs / lengths[:, None])
    return sorted(set(rod[np.minimum(leave, lengths) - np.maximum(enter, 0) > 1].tolist()))


def _rods(element: Element, bodies: Bodies) -> list[tuple[Rod, Transform]]:
    """In the element's own coordinates; none if its body cannot be read, or is a long bar."""
    try:
        (rods,) = rods_of([(bodies.unplaced_pieces(element.entity), IDENTITY)])
    except Unreadable:
        return []
    is_tie = element.sort.suspicion == "faint" and any(rod.length > _LONGEST_FAINT_MM for rod, _ in rods)
    return [] if is_tie else rods


def _are_thin(rods: Sequence[tuple[Rod, Transform]]) -> bool:
    return bool(rods) and all(_is_thin(rod) for rod, _ in rods)


def _is_thin(rod: Rod) -> bool:
    return 0 < rod.d <= _THICKEST_MM and _LEAST_SLENDERNESS * rod.d <= rod.length <= _LONGEST_MM
