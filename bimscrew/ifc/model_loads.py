"""Loads that a model holds in property sets."""

from collections.abc import Iterator, Sequence

from bimscrew.errors import InputError
from bimscrew.ifc import psets
from bimscrew.ifc.entities import MALFORMED, text
from bimscrew.ifc.properties import Length, Measure, values_of
from bimscrew.ifc.sorting import Element, Sorter
from bimscrew.model import LoadRow


def loads_in(sorter: Sorter, elements: Sequence[Element], name: str) -> Iterator[LoadRow]:
    """A set on a type loads each of its occurrences, unless the occurrence has a set of the same name."""
    relations = sorter.relations
    known: dict[int, str | None] = {}
    of_types: dict[int, list[int]] = {}

    def title(number: int) -> str | None:
        if number not in known:
            found = text(relations.entity(number).get_argument(2))
            known[number] = found if found.casefold().startswith(psets.LOAD.name.casefold()) else None
        return known[number]

    for element in elements:
        numbers = relations.property_sets(element.number) or ()
        if types := relations.types(element.number):
            if types[0] not in of_types:
                of_types[types[0]] = [number for number in _own_sets(sorter, types[0]) if title(number)]
            if of_types[types[0]]:
                own = {title(number) for number in numbers}
                numbers = [*numbers, *(number for number in of_types[types[0]] if title(number) not in own)]
        for number in dict.fromkeys(numbers):
            if set_name := title(number):
                origin = f"{name}: {set_name} of {element.name or element.guid} (#{number})"
                if row := _row(sorter, number, element.guid, origin):
                    yield row


def _own_sets(sorter: Sorter, type_number: int) -> list[int]:
    try:
        return [each.id() for each in sorter.relations.entity(type_number).get_argument(5) or ()]
    except MALFORMED:
        return []


def _row(sorter: Sorter, number: int, guid: str, origin: str) -> LoadRow | None:
    from bimscrew.inputs.loads import row_from_values

    try:
        values = values_of(sorter.relations.entity(number), sorter.unit.mm)
    except MALFORMED as error:
        raise InputError(f"{origin}: the property set is malformed") from error
    if not values:
        return None
    for key, value in values.items():
        if isinstance(value, Length) and key.casefold() == "span":
            values[key] = value.mm / 1000
        elif isinstance(value, Length | Measure):
            # Authoring tools differ on whether such a value is in the model's unit or as it was typed.
            raise InputError(
                f"{origin}: {key} is a measure with a unit; give it as a plain number (IfcReal) in kN or kNm"
            )
    if "member" not in map(str.casefold, values):
        values["Member"] = guid
    return row_from_values(values, origin)
