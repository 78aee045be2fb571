"""Quick, read-only access to a file's entities.

Attributes are read by position from the native instances: by name costs five to ten times as much.
ifcopenshell 0.8 wraps its native instances and 0.9 does not; both have `get_argument`, `id` and `is_a`.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

from bimscrew.errors import InputError

File: TypeAlias = Any
Entity: TypeAlias = Any

MALFORMED = (ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError)
"""What reading an attribute raises where it is missing or of the wrong kind."""


class Unreadable(Exception):
    """One element cannot be read. The message is a clause such as `it has no body`."""


class NeedsKernel(Exception):
    """A shape is beyond the quick readers, and goes to ifcopenshell's geometry kernel."""


def native(thing: Any) -> Any:
    return getattr(thing, "wrapped_data", thing)


def instances(file: File, ifc_class: str) -> Sequence[Entity]:
    """All of a class and its subclasses; none if the schema lacks it."""
    try:
        found: Sequence[Entity] = native(file).by_type(ifc_class)
    except RuntimeError:
        return ()
    return found


def optional(entity: Entity, name: str) -> Any:
    """An attribute that only some schemas or classes have."""
    names = entity.get_attribute_names()
    try:
        return entity.get_argument(names.index(name)) if name in names else None
    except RuntimeError:
        return None


def listed_sets(sets: Sequence[Entity] | None) -> Sequence[Entity]:
    """What an IfcPropertySetDefinitionSet holds. ifcopenshell 0.8.1 drops it, and with it classes and loads."""
    if sets is None:
        raise InputError(
            "The model lists property sets together (IfcPropertySetDefinitionSet), and they were lost in opening it; "
            "open the original file with ifcopenshell or Bonsai 0.8.5 or later."
        )
    return sets


def text(value: object) -> str:
    return value.strip() if isinstance(value, str) else ""


def label(entity: Entity) -> str:
    return f"#{entity.id()} {entity.is_a()}"
