"""What is related to each element: type, material, property sets, storey, openings and parts."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from bimscrew.ifc.entities import MALFORMED, Entity, File, instances, listed_sets, native, text
from bimscrew.ifc.limits import MOST_NESTING

Lookup = Callable[[int], Sequence[int] | None]
"""From an entity's number to the numbers of those related to it."""


class Relations:
    """For a whole file each kind of relationship is walked once; for a `few` elements their inverses are asked."""

    def __init__(self, file: File, *, few: bool, is_wanted_set: Callable[[str], bool]) -> None:
        self._file, self._few, self._is_wanted_set = file, few, is_wanted_set
        self._storeys: dict[int, str] = {}
        self.types = self._lookup("IfcRelDefinesByType", 4, 5)
        self.materials = self._lookup("IfcRelAssociatesMaterial", 4, 5)
        self.wholes = self._lookup("IfcRelAggregates", 5, 4)
        self.property_sets = self._lookup("IfcRelDefinesByProperties", 4, 5, self._is_wanted)

    def entity(self, number: int) -> Entity:
        return native(self._file).by_id(number)

    @cached_property
    def parts(self) -> Lookup:
        return self._lookup("IfcRelAggregates", 4, 5)

    @cached_property
    def _containers(self) -> Lookup:
        return self._lookup("IfcRelContainedInSpatialStructure", 4, 5)

    @cached_property
    def _voids(self) -> Lookup:
        return self._lookup("IfcRelVoidsElement", 4, 5)

    def lineage(self, number: int) -> list[int]:
        """An entity, the assembly that it is a part of, and so on upward."""
        line = [number]
        while (wholes := self.wholes(line[-1])) and wholes[0] not in line and len(line) < MOST_NESTING:
            line.append(wholes[0])
        return line

    def descendants(self, number: int) -> Iterator[Entity]:
        seen, waiting = {number}, [number]
        while waiting:
            for part in self.parts(waiting.pop()) or ():
                if part not in seen:
                    seen.add(part)
                    waiting.append(part)
                    yield self.entity(part)

    def openings(self, element: Entity) -> list[Entity]:
        """Its own, and those of the assemblies that it is a part of."""
        return [self.entity(void) for whole in self.lineage(element.id()) for void in self._voids(whole) or ()]

    def container(self, number: int) -> Entity | None:
        """The storey, space or assembly that it is directly in."""
        above = self._containers(number) or self.wholes(number)
        return self.entity(above[0]) if above else None

    @cached_property
    def realized(self) -> Lookup:
        """From a fastener to the elements that it is said to connect."""
        sides = [self._lookup("IfcRelConnectsWithRealizingElements", 7, side) for side in (5, 6)]
        return lambda number: [each for side in sides for each in side(number) or ()]

    def storey(self, number: int) -> str:
        above = self._containers(number) or self.wholes(number)
        if not above:
            return ""
        name = self._storeys.get(above[0])
        if name is None:
            name = self._storeys[above[0]] = self._storey_at(above[0])
        return name

    def _storey_at(self, number: int) -> str:
        for _ in range(MOST_NESTING):
            entity = self.entity(number)
            if entity.is_a("IfcBuildingStorey"):
                return text(entity.get_argument(2))
            above = self._containers(number) or self.wholes(number)
            if not above:
                break
            number = above[0]
        return ""

    def _is_wanted(self, definition: Entity) -> bool:
        return self._is_wanted_set(text(definition.get_argument(2)))

    def _lookup(self, ifc_class: str, key: int, value: int, wanted: Callable[[Entity], bool] | None = None) -> Lookup:
        def targets(relationship: Entity) -> tuple[int, ...]:
            found = _listed(relationship.get_argument(value))
            return tuple(each.id() for each in found if wanted is None or wanted(each))

        if self._few:
            return lambda number: self._inverse(number, ifc_class, key, targets)
        table: dict[int, tuple[int, ...]] = {}
        for relationship in instances(self._file, ifc_class):
            try:
                if found := targets(relationship):
                    for source in _listed(relationship.get_argument(key)):
                        number = source.id()
                        table[number] = table[number] + found if number in table else found
            except MALFORMED:
                continue
        return table.get

    def _inverse(self, number: int, ifc_class: str, key: int, targets: Callable[[Entity], Sequence[int]]) -> list[int]:
        # The side that holds one entity tells the direction; the other side may list thousands.
        single = 4 if ifc_class in ("IfcRelAggregates", "IfcRelVoidsElement") else 5
        found: list[int] = []
        for relationship in sorted(map(native, self._file.get_inverse(self._file.by_id(number))), key=lambda r: r.id()):
            try:
                if relationship.is_a(ifc_class):
                    on_single_side = any(each.id() == number for each in _listed(relationship.get_argument(single)))
                    if on_single_side == (key == single):
                        found += targets(relationship)
            except MALFORMED:
                continue
        return found


def _listed(value: Entity) -> Sequence[Entity]:
    if value is None or isinstance(value, tuple):
        return value or ()
    # An IfcPropertySetDefinitionSet is a value that wraps a list, and has no number.
    return (value,) if value.id() else listed_sets(value.get_argument(0))
