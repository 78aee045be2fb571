"""Turn parsed TOML into dataclasses, coercing nothing, with messages that name the place."""

import dataclasses
import math
import types
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeVar, Union, cast, get_args, get_origin

from bimscrew.errors import InputError

T = TypeVar("T")


def structure(kind: type[T], value: object, place: str) -> T:
    """Build `kind` from `value`. Numbers must be finite and not negative."""
    return cast(T, _convert(kind, value, place))


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about a word that is none of `known`."""
    from difflib import get_close_matches

    by_lower = {name.lower(): name for name in known}
    if close := get_close_matches(word.lower(), by_lower, n=1):
        return f"did you mean {by_lower[close[0]]!r}?"
    return f"expected one of {', '.join(by_lower.values())}"


def _convert(kind: Any, value: object, place: str) -> object:
    if kind is float or kind is int:
        return _number(kind, value, place)
    if kind is str or kind is bool:
        if not isinstance(value, kind):
            raise _wrong(place, "text in quotes" if kind is str else "true or false", value)
        return value
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is tuple:
        return _tuple(arguments, value, place)
    if origin in (Union, types.UnionType):
        options = [option for option in arguments if option is not types.NoneType]
        fitting = [option for option in options if (get_origin(option) is tuple) == isinstance(value, list)]
        return _convert((fitting or options)[0], value, place)
    if origin is Literal:
        if value not in arguments:
            raise InputError(f"{place}: {value!r} is not known; {suggestion(str(value), arguments)}")
        return value
    if not isinstance(value, Mapping):
        raise _wrong(place, "a table", value)
    if origin is Mapping:
        return {key: _convert(arguments[1], item, f"{place}.{key}") for key, item in value.items()}
    return _record(kind, value, place)


def _number(kind: type, value: object, place: str) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise _wrong(place, "a number", value)
    if not 0 <= value < 1e12 or math.isnan(value):
        raise _wrong(place, "a finite number that is not negative", value)
    if kind is int and value != int(value):
        raise _wrong(place, "a whole number", value)
    return int(value) if kind is int else float(value)


def _tuple(kinds: tuple[Any, ...], value: object, place: str) -> tuple[object, ...]:
    if not isinstance(value, list):
        raise _wrong(place, "a list", value)
    if kinds[-1] is Ellipsis:
        kinds = kinds[:1] * len(value)
    elif len(kinds) != len(value):
        raise _wrong(place, f"a list of {len(kinds)} numbers", value)
    return tuple(_convert(kinds[index], item, f"{place}[{index + 1}]") for index, item in enumerate(value))


def _record(kind: Any, table: Mapping[str, object], place: str) -> object:
    fields = {field.name: field for field in dataclasses.fields(kind)}
    for key in table:
        if key not in fields:
            raise InputError(f"{place or 'top level'}: unknown key {key!r}; {suggestion(key, fields)}")
    for name, field in fields.items():
        if name not in table and field.default is field.default_factory is dataclasses.MISSING:
            raise InputError(f"{place or 'top level'}: {name!r} is missing")
    prefix = f"{place}." if place else ""
    return kind(**{key: _convert(fields[key].type, item, prefix + key) for key, item in table.items()})


def _wrong(place: str, expected: str, value: object) -> InputError:
    found = "a table" if isinstance(value, Mapping) else repr(value)[:60]
    return InputError(f"{place}: expected {expected}, found {found}")
