"""What was recognised in a model and what was not, with no shape read."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from bimscrew.ifc.grading import STAND_IN
from bimscrew.ifc.sorting import Sort, Sorter

if TYPE_CHECKING:
    import ifcopenshell

    from bimscrew.catalogue.library import Catalogue
    from bimscrew.project import Project

_RANKS = {"wood": 0, "screw": 1}


@dataclass(frozen=True)
class CensusRow:
    """Elements of one class, type and material that were recognised alike."""

    ifc_class: str
    type_name: str
    material: str
    example_name: str
    count: int
    kind: str | None
    """A member kind; `screw`, `bolt` and other fasteners; `ignore`; None where nothing was recognised."""
    strength_class: str | None
    """None where none is stated and the project's default does not apply."""
    source: str
    """Where the kind came from; empty where there is none."""
    class_source: str = ""


def census(files: Sequence[ifcopenshell.file], project: Project, catalogue: Catalogue | None = None) -> list[CensusRow]:
    """Wood first, then screws, then the rest; in each, the most numerous first."""
    counts: Counter[tuple[int, CensusRow]] = Counter()
    examples: dict[CensusRow, str] = {}
    for file in files:
        keys: dict[Sort, tuple[int, CensusRow]] = {}
        for element in Sorter(file, project, catalogue=catalogue).elements():
            if element.sort not in keys:
                keys[element.sort] = key = (_RANKS.get(element.sort.role, 2), _row(element.sort))
                examples[key[1]] = examples.get(key[1]) or element.name
            counts[keys[element.sort]] += 1
    ranked = sorted(counts.items(), key=lambda entry: (entry[0][0], -entry[1]))
    return [replace(row, example_name=examples[row], count=count) for (_, row), count in ranked]


def _row(sort: Sort) -> CensusRow:
    description, makeup = sort.description, sort.makeup
    if description is None:
        return CensusRow("", "", "", "", 0, None, None, "")
    is_known = sort.source != "not recognised"
    class_source = makeup.sources.get("strength_class", STAND_IN) if makeup else STAND_IN
    graded = makeup.grade if makeup and class_source != STAND_IN else None
    return CensusRow(
        description.ifc_class, description.type.name or description.object_type, description.material.name, "", 0,
        sort.kind if is_known else None, graded.name if graded else None, sort.source if is_known else "",
        class_source if graded else "",
    )  # fmt: skip
