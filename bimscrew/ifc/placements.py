"""IFC placements and transformation operators as transforms, in mm."""

from contextlib import suppress
from math import hypot

from bimscrew import triples
from bimscrew.ifc.entities import Entity, Unreadable, label
from bimscrew.ifc.limits import FARTHEST_MM, MOST_PLACEMENT_DEPTH, OUT_OF_RANGE
from bimscrew.ifc.transforms import IDENTITY, Transform, apply, axis, compose
from bimscrew.triples import Vector


def triple(entity: Entity) -> Vector:
    """The numbers of a point or direction, in two dimensions or three."""
    numbers = entity.get_argument(0)
    return numbers if len(numbers) == 3 else (numbers[0], numbers[1], 0.0)


def frame(placement: Entity | None, unit: float) -> Transform:
    """An IfcAxis2Placement3D or 2D."""
    if placement is None:
        return IDENTITY
    get = placement.get_argument
    x, y, z = triple(get(0))
    if not hypot(x, y, z) * unit < FARTHEST_MM:
        raise Unreadable(OUT_OF_RANGE)
    up, along = (None, get(1)) if placement.is_a() == "IfcAxis2Placement2D" else (get(1), get(2))
    if up is None and along is None:
        return (1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, x * unit, y * unit, z * unit) if x or y or z else IDENTITY
    return (*_axes(placement, up, along), x * unit, y * unit, z * unit)


def _axes(owner: Entity, up: Entity | None, along: Entity | None) -> Transform:
    g, h, i = (0.0, 0.0, 1.0) if up is None else triple(up)
    size = hypot(g, h, i)
    if not size > 0:
        raise Unreadable(f"{label(owner)} has an axis of no length")
    g, h, i = g / size, h / size, i / size
    if along is not None:
        a, b, c = triple(along)
    else:
        a, b, c = (1.0, 0.0, 0.0) if hypot(h, i) > 1e-9 else (0.0, 1.0, 0.0)
    share = a * g + b * h + c * i
    a, b, c = a - share * g, b - share * h, c - share * i
    size = hypot(a, b, c)
    if not size > 1e-9:
        raise Unreadable(f"{label(owner)} has parallel axes")
    a, b, c = a / size, b / size, c / size
    return (a, b, c, h * c - i * b, i * a - g * c, g * b - h * a, g, h, i)


def operator(entity: Entity, unit: float) -> Transform:
    """An IfcCartesianTransformationOperator, which may scale and mirror."""
    get, ifc_class = entity.get_argument, entity.is_a()
    first, second, origin, scale = get(0), get(1), triple(get(2)), get(3)
    solid = "3D" in ifc_class
    third = get(4) if solid else None
    sx = sy = sz = 1.0 if scale is None else scale
    if ifc_class.endswith("nonUniform"):
        sy, sz = (sx if given is None else given for given in ((get(5), get(6)) if solid else (get(4), None)))
    if not sx * sy * sz:
        raise Unreadable(f"{label(entity)} scales it to nothing")
    a, b, c, d, e, f, g, h, i = IDENTITY[:9] if first is None and third is None else _axes(entity, third, first)
    if second is not None and triples.dot(triple(second), (d, e, f)) < 0:
        sy = -sy
    x, y, z = origin
    if not hypot(x, y, z, sx, sy, sz) * unit < FARTHEST_MM:
        raise Unreadable(OUT_OF_RANGE)
    result = (a * sx, b * sx, c * sx, d * sy, e * sy, f * sy, g * sz, h * sz, i * sz, x * unit, y * unit, z * unit)
    return IDENTITY if result == IDENTITY else result


class Placements:
    """Where each element lies in the project. A placement that others refer to is worked out once."""

    def __init__(self, unit: float) -> None:
        self._unit = unit
        self._parents: dict[int, Transform] = {}

    def of(self, element: Entity) -> Transform:
        placement = element.get_argument(5)
        if placement is None:
            raise Unreadable("it has no placement")
        return self._resolve(placement, 0)

    def roughly(self, element: Entity, container: Entity | None) -> tuple[list[Vector], float]:
        """For a placement that cannot be read: where its origin may be, and how far from there.

        A loop is cut, which leaves open whether it hung from the project or from the element's `container`.
        """
        chain: dict[int, Entity] = {}
        placement = element.get_argument(5)
        while placement is not None and placement.id() not in chain:
            if placement.is_a() != "IfcLocalPlacement":
                raise Unreadable("its placement is not a local one")
            chain[placement.id()] = placement
            placement = placement.get_argument(0)
        if not chain:
            raise Unreadable("it has no placement")
        known, radius, is_turned = IDENTITY, 0.0, False
        for link in reversed(chain.values()):
            position = link.get_argument(1)
            offset = triples.scale(triple(position.get_argument(0)), self._unit)
            if is_turned:
                radius += hypot(*offset)
                continue
            try:
                known = compose(known, frame(position, self._unit))
            except Unreadable:
                known, is_turned = compose(known, (*IDENTITY[:9], *offset)), True
        origins = [axis(known, 3)]
        if not hypot(*origins[0]) + radius < FARTHEST_MM:
            raise Unreadable(OUT_OF_RANGE)
        if placement is not None and container is not None:
            with suppress(Unreadable):
                origins.append(apply(self.of(container), origins[0]))
        return origins, radius

    def _resolve(self, placement: Entity, depth: int) -> Transform:
        if placement.is_a() != "IfcLocalPlacement":
            raise Unreadable(f"its placement is an {placement.is_a()}, and only local placements are read")
        parent, position = placement.get_argument(0), placement.get_argument(1)
        if position is None:
            raise Unreadable(f"{label(placement)} has no position")
        own = frame(position, self._unit)
        if parent is None:
            return own
        key = parent.id()
        outer = self._parents.get(key)
        if outer is None:
            if depth > MOST_PLACEMENT_DEPTH:
                raise Unreadable(f"its placement loops, or is nested more than {MOST_PLACEMENT_DEPTH} deep")
            outer = self._resolve(parent, depth + 1)
            outer = self._parents[key] = IDENTITY if outer == IDENTITY else outer
        return compose(outer, own)
