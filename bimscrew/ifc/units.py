"""A model's length unit."""

from dataclasses import dataclass
from math import isfinite
from statistics import median

from bimscrew.ifc.entities import MALFORMED, Entity, File, instances

_PREFIXES = {
    None: 1.0,
    "KILO": 1e3,
    "HECTO": 1e2,
    "DECA": 10.0,
    "DECI": 0.1,
    "CENTI": 0.01,
    "MILLI": 1e-3,
    "MICRO": 1e-6,
}


@dataclass(frozen=True)
class LengthUnit:
    mm: float
    stated: bool
    """False where the file gives none and `mm` is a guess, on which nothing may pass."""


def length_unit(file: File) -> LengthUnit:
    try:
        sizes = {
            millimetres(unit)
            for project in instances(file, "IfcProject")
            for unit in project.get_argument(8).get_argument(0)
            if unit.is_a("IfcNamedUnit") and unit.get_argument(1) == "LENGTHUNIT"
        }
    except MALFORMED:
        sizes = set()
    if len(sizes) == 1 and (size := sizes.pop()) is not None:
        return LengthUnit(size, stated=True)
    return LengthUnit(_likely_unit(file), stated=False)


def millimetres(unit: Entity) -> float | None:
    """The size of a length unit; None for any other unit."""
    factor = 1000.0
    for _ in range(8):
        if unit.is_a("IfcSIUnit"):
            size = factor * _PREFIXES.get(unit.get_argument(2), 0.0)
            return size if unit.get_argument(3) == "METRE" and size > 0 and isfinite(size) else None
        if not unit.is_a("IfcConversionBasedUnit"):
            break
        measure = unit.get_argument(3)
        factor *= measure.get_argument(0).get_argument(0)
        unit = measure.get_argument(1)
    return None


def _likely_unit(file: File) -> float:
    try:
        sizes = [abs(solid.get_argument(3)) for solid in instances(file, "IfcExtrudedAreaSolid")[:1000]]
        for points in instances(file, "IfcCartesianPointList3D")[:1000]:
            sizes.append(max(max(column) - min(column) for column in zip(*points.get_argument(0), strict=True)))
        for loop in instances(file, "IfcPolyLoop")[:1000]:
            corners = [point.get_argument(0) for point in loop.get_argument(0)]
            sizes.append(max(max(column) - min(column) for column in zip(*corners, strict=True)))
        return 1.0 if median(sizes) > 20 else 1000.0
    except MALFORMED:
        return 1000.0
