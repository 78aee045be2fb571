"""The values in a property set."""

from collections.abc import Iterable
from dataclasses import dataclass

from bimscrew.ifc.entities import Entity, text
from bimscrew.ifc.units import millimetres

Properties = tuple[tuple[str, str, object], ...]
"""Rows of set name, property name and value, the set's name as `bare` gives it."""
_LENGTHS = ("IfcLengthMeasure", "IfcPositiveLengthMeasure", "IfcNonNegativeLengthMeasure")
_PLAIN = (
    "IfcReal", "IfcInteger", "IfcNumericMeasure", "IfcCountMeasure", "IfcPositiveInteger", "IfcRatioMeasure",
    "IfcPositiveRatioMeasure", "IfcNormalisedRatioMeasure",
)  # fmt: skip


@dataclass(frozen=True)
class Length:
    mm: float


@dataclass(frozen=True)
class Measure:
    """A number in a unit of the model's, other than a length."""

    value: float
    measure: str

    def __str__(self) -> str:
        return f"{self.measure}({self.value:g})"


def bare(name: str) -> str:
    """Names that differ only by case, spaces or underscores are the same name."""
    return "".join(name.casefold().replace("_", " ").split())


def values_of(property_set: Entity, unit: float) -> dict[str, object]:
    return named_values(property_set.get_argument(4) or (), unit) if property_set.is_a("IfcPropertySet") else {}


def named_values(properties: Iterable[Entity], unit: float) -> dict[str, object]:
    """Text, numbers, booleans, `Length`s, `Measure`s and tuples of them. Empty properties are left out."""
    values: dict[str, object] = {}
    for entity in properties:
        ifc_class = entity.is_a()
        if ifc_class not in ("IfcPropertySingleValue", "IfcPropertyEnumeratedValue", "IfcPropertyListValue"):
            continue
        held = entity.get_argument(2)
        own_unit = None if ifc_class == "IfcPropertyEnumeratedValue" else entity.get_argument(3)
        found = [
            _value(each, own_unit, unit) for each in (held if isinstance(held, tuple) else (held,)) if each is not None
        ]
        if found and found != [""]:
            values[text(entity.get_argument(0))] = found[0] if len(found) == 1 else tuple(found)
    return values


def _value(wrapped: Entity, own_unit: Entity | None, unit: float) -> object:
    value, measure = wrapped.get_argument(0), wrapped.is_a()
    if isinstance(value, str):
        return "" if measure == "IfcLogical" else value.strip()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return value
    if own_unit is not None:
        size = millimetres(own_unit)
        return Measure(value, f"{measure} with a unit of its own") if size is None else Length(round(value * size, 3))
    if measure in _LENGTHS:
        return Length(round(value * unit, 3))
    return value if measure in _PLAIN else Measure(value, measure)
