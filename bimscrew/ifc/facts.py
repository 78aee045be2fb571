"""Taking each fact from the first source that gives it, and remembering which."""

import re
from collections.abc import Callable, Sequence
from math import isfinite
from typing import TypeVar

from bimscrew.ifc.descriptions import Description
from bimscrew.ifc.properties import Length, bare
from bimscrew.ifc.psets import PropertySet
from bimscrew.project import MemberRule, ScrewRule

T = TypeVar("T")
RULE = "project rule"
_YES, _NO = ("true", "yes", "ja", "oui", "si", "t", "1"), ("false", "no", "nein", "nee", "non", "f", "0")


class Facts:
    """The facts of one element. A stated value that cannot be used is never passed over in silence."""

    def __init__(self, description: Description, rules: Sequence[MemberRule | ScrewRule], property_set: str) -> None:
        self._description, self._rules, self._property_set = description, rules, property_set
        self.sources: dict[str, str] = {}
        self.needs: list[str] = []

    def stated(self, fact: str, name: str | None, convert: Callable[[object], T], field: str | None = None) -> T | None:
        """From a project rule's `field`, else from the BimScrew property `name`."""
        for rule in self._rules:
            value = getattr(rule, field or fact)
            if value is not None:
                self.sources[fact] = RULE
                return value  # type: ignore[no-any-return]
        found = self._description.stated(self._property_set, name) if name else None
        if found is None:
            return None
        try:
            converted = convert(found[0])
        except ValueError as error:
            shown = f"{found[0].mm:g} mm" if isinstance(found[0], Length) else str(found[0])[:60]
            self.needs.append(f"Correct {found[1]}: it is '{shown}' and must be {error}.")
            return None
        self.sources[fact] = found[1]
        return converted


def misnamed(description: Description, definition: PropertySet) -> list[str]:
    """A need for each property that the set does not have, or that is given twice with different values."""
    known = {bare(name): name for name in definition.by_name}
    values: dict[tuple[str, str], tuple[str, object]] = {}
    needs = []
    for name, value, owner in description.rows(definition.name):
        spelling, first = values.setdefault((bare(name), owner), (name, value))
        if bare(name) not in known:
            needs.append(
                f"{definition.name}{owner} has an unknown property '{name[:40]}'; remove it, or rename it to one of "
                f"{', '.join(known.values())}."
            )
        elif spelling != name and first != value:
            needs.append(f"{definition.name}{owner} gives both '{spelling[:40]}' and '{name[:40]}'; remove one.")
    return list(dict.fromkeys(needs))


def as_text(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError("text")
    return value


def as_boolean(value: object) -> bool:
    word = str(value).casefold().strip(".")
    if word not in _YES + _NO:
        raise ValueError("true or false")
    return word in _YES


def as_positive(value: object) -> float:
    if isinstance(value, str) and re.fullmatch(r"\d+(\.\d+)?|0,\d+|\d+,\d\d?", value):
        value = float(value.replace(",", "."))
    if isinstance(value, bool) or not isinstance(value, int | float) or not (value > 0 and isfinite(value)):
        raise ValueError("a plain number above zero")
    return float(value)


def as_length(value: object) -> float:
    """A plain number counts as mm; as the model's unit it would be refused, being too small for any screw."""
    try:
        size = as_positive(value.mm if isinstance(value, Length) else re.sub(r"\s*mm$", "", str(value)))
    except ValueError:
        size = 0.0
    if size < 3:
        raise ValueError("a length measure of 3 mm or more")
    return size


def as_service_class(value: object) -> int:
    found = re.fullmatch(r"(?:sc|nkl|service class)? ?([123])(?:\.0)?", str(value).casefold())
    if found is None:
        raise ValueError("1, 2 or 3")
    return int(found[1])


def as_direction(value: object) -> tuple[float, float, float] | int:
    """A vector along the project's axes, or the number of one of the element's own."""
    if isinstance(value, str):
        if own := re.fullmatch(r"(?:local)?[ _]?[+-]?([xyz])", value.casefold()):
            return "xyz".index(own[1])
        bare = value.strip("()[] ")
        parts = re.split(r"\s*;\s*|,?\s+", bare)
        value = tuple(part.replace(",", ".") for part in parts) if len(parts) == 3 else tuple(bare.split(","))
    try:
        x, y, z = (each.mm if isinstance(each, Length) else float(each) for each in value)  # type: ignore[attr-defined]
    except (TypeError, ValueError):
        x = y = z = 0.0
    if not 0 < abs(x) + abs(y) + abs(z) < 1e100:
        raise ValueError("three numbers such as 1, 0, 0, or X, Y or Z for an axis of the element")
    return (x, y, z)
