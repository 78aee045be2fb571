"""The screws that one with no known place may stand among."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from bimscrew.ifc.bodies import Bodies, Bounds, bounds_of
from bimscrew.ifc.nearness import are_near
from bimscrew.ifc.relations import Relations
from bimscrew.ifc.sorting import Element
from bimscrew.model import Screw, ScrewType


def with_needs(screws: Sequence[Screw], needs: Mapping[int, str]) -> list[Screw]:
    """Those at the indices in `needs` get that sentence, which keeps their connections from passing."""
    doubted: dict[tuple[ScrewType, str], ScrewType] = {}
    result = list(screws)
    for index, need in needs.items():
        kind = screws[index].type
        if (kind, need) not in doubted:
            doubted[kind, need] = replace(kind, needs=(*kind.needs, need))
        result[index] = replace(screws[index], type=doubted[kind, need])
    return result


class Kin:
    """The readable screws of one model, by what relates them to others."""

    def __init__(
        self, screws: Mapping[int, Screw], elements: Sequence[Element], bodies: Bodies, relations: Relations
    ) -> None:
        self._screws, self._bodies, self._relations = screws, bodies, relations
        self._boxes: list[Bounds] = []
        self._by_whole: dict[int, list[int]] = defaultdict(list)
        self._by_type: dict[str, list[int]] = defaultdict(list)
        by_guid = {element.guid: element for element in elements}
        for index, screw in screws.items():
            element = by_guid[screw.guid]
            self._boxes.append(bounds_of(np.array([screw.head, screw.tip])))
            self._by_type[_type_of(element)].append(index)
            for whole in relations.lineage(element.number)[1:]:
                self._by_whole[whole].append(index)

    def needs(self, unplaced: Sequence[Element]) -> dict[int, str]:
        found: dict[int, str] = {}
        seen = set()
        for element in unplaced:
            number, relations = element.number, self._relations
            wholes, ends = tuple(relations.wholes(number) or ()), frozenset(relations.realized(number) or ())
            storey, kind = relations.storey(number), _type_of(element)
            if (key := (wholes, ends, storey, kind)) in seen:
                continue
            seen.add(key)
            related = [*(index for whole in wholes for index in self._by_whole[whole]), *self._between(ends)]
            alike = self._by_type[kind] if kind else list(self._screws)
            need = (
                f"{element.name or 'A screw'} ({element.guid}) has no place that can be read and may belong here; "
                "mend its placement."
            )
            for index in related or [each for each in alike if not storey or self._screws[each].storey == storey]:
                found.setdefault(index, need)
        return found

    def _between(self, members: frozenset[int]) -> list[int]:
        """The screws that reach two of these, or the only one."""
        boxes = [box for number in members if (box := self._bodies.bounds(self._relations.entity(number)))]
        if not boxes:
            return []
        counts = np.sum([are_near(self._boxes, np.array([box])) for box in boxes], axis=0)
        return [index for index, count in zip(self._screws, counts, strict=True) if count >= min(len(boxes), 2)]


def _type_of(element: Element) -> str:
    description = element.sort.description
    return "" if description is None else description.type.name or description.name
