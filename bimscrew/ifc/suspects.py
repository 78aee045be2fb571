"""Elements that only their body shows to be screws."""

from collections.abc import Sequence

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
from bimscrew.ifc.transforms import apply

_THICKEST_MM = 20.5
_LONGEST_MM = 3000.0
_LEAST_SLENDERNESS = 4.0


def named_screws(elements: Sequence[Element], bodies: Bodies) -> list[Element]:
    """Those with a screw's name somewhere in theirs, whose body agrees or, where it cannot be read, whose size does."""
    found = []
    for element in elements:
        if element.sort.suspicion in ("sized", "named"):
            ends = _thin_rods(element, bodies)
            if element.sort.suspicion == "sized" and has_body(element.entity) if ends is None else len(ends):
                found.append(element)
    return found


def unnamed(elements: Sequence[Element], relations: Relations) -> list[Element]:
    """Those that nothing but their IFC class speaks for. A wooden peg is none, unless its wood is only inherited."""
    return [
        element
        for element in elements
        if element.sort.suspicion == "unnamed"
        and not (
            element.sort.role == "wood"
            and element.sort.source.startswith("material")
            and (relations.materials(element.number) or not relations.wholes(element.number))
        )
    ]


def rods_in_wood(elements: Sequence[Element], bodies: Bodies, wood: Sequence[Mesh] | None) -> list[Element]:
    """Those whose body is thin rods, of which one runs into `wood`. With None, wherever they lie."""
    if wood is None:
        return [each for each in elements if (ends := _thin_rods(each, bodies)) is not None and len(ends)]
    if not elements or not wood:
        return []
    boxes = np.array([bounds_of(mesh.vertices) for mesh in wood])
    located = [(each, box) for each in elements if (box := bodies.bounds(each.entity))]
    near = are_near([box for _, box in located], boxes)
    rods = [
        (element, ends)
        for (element, _), is_near in zip(located, near, strict=True)
        if is_near and (own := _thin_rods(element, bodies)) is not None
        for ends in own
    ]
    if not rods:
        return []
    inside = _run_into(np.array([ends for _, ends in rods]), wood, boxes)
    return list({rods[index][0].number: rods[index][0] for index in inside}.values())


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


def _thin_rods(element: Element, bodies: Bodies) -> Floats | None:
    """The ends of each, if the body is nothing else; None if it cannot be read."""
    try:
        (rods,) = rods_of([bodies.pieces(element.entity)])
    except Unreadable:
        return None
    rods = rods if all(_is_thin(rod) for rod, _ in rods) else []
    return np.array([(apply(place, rod.head), apply(place, rod.tip)) for rod, place in rods]).reshape(-1, 2, 3)


def _is_thin(rod: Rod) -> bool:
    return 0 < rod.d <= _THICKEST_MM and _LEAST_SLENDERNESS * rod.d <= rod.length <= _LONGEST_MM
