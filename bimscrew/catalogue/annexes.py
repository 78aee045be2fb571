"""National choices by name, with a project's overrides."""

from collections.abc import Mapping
from dataclasses import fields, replace
from types import MappingProxyType
from typing import Any

from bimscrew.catalogue.annex import Annex
from bimscrew.catalogue.data_files import read_data
from bimscrew.catalogue.grade import DURATIONS
from bimscrew.catalogue.structure import structure, suggestion
from bimscrew.errors import InputError

_UNCONFIRMED = "the recommended value; the national one is not confirmed"
_OPTIONS = ("simplified_lateral", "gamma_M_simplified", "higher_density", "rope_from_spare_axial")
"""Keys that only some countries have."""
_BOUNDS = {
    "gamma_M": (1.0, 2.5),
    "k_cr_f_v": (1.0, 5.0),
    "k_cr": (0.3, 1.0),
    "gamma_G_favourable": (0.0, 1.1),
    "gamma_": (1.0, 2.0),
    "psi": (0.0, 1.0),
}
"""By the start of the key; the first that fits."""


def annex(name: str, overrides: Mapping[str, object] = MappingProxyType({})) -> Annex:
    """The choices of a country, such as `DE`, or the recommended ones, `EN`."""
    data = read_data("annexes.toml")
    codes = {alias: code for code, entry in data.items() for alias in (code, *entry.get("aliases", ()))}
    code = codes.get(name.strip().upper())
    if code is None:
        raise InputError(f"national_annex: {name!r} is not known; expected one of {', '.join(data)}")
    values, notes = dict(data[code].get("values", {})), data[code].get("notes", {})
    sources = {key: "; ".join(filter(None, (data[code]["source"], notes.get(key)))) for key in values}
    if code != "EN":
        replaced = [key.replace("_f_v", "") for key in values]
        open_keys = (key for key in _keys() if key not in (*values, *replaced, *_OPTIONS) and "_f_v" not in key)
        sources.update(dict.fromkeys(open_keys, _UNCONFIRMED))
    for key, value in overrides.items():
        values[key], sources[key] = _checked(key, value), "set by the project"
    for kind in ("solid", "glulam"):
        # A stated k_cr must not be shadowed by the country's formula.
        if f"k_cr_{kind}" in overrides and f"k_cr_f_v_{kind}" not in overrides:
            values.pop(f"k_cr_f_v_{kind}", None)
            sources.pop(f"k_cr_f_v_{kind}", None)
    return replace(Annex(), name=code, sources=sources, **values)


def annex_names() -> tuple[str, ...]:
    return tuple(read_data("annexes.toml"))


def _keys() -> dict[str, Any]:
    return {field.name: field.type for field in fields(Annex) if field.name not in ("name", "sources")}


def _checked(key: str, value: object) -> object:
    from bimscrew.catalogue.plausibility import within

    keys, place = _keys(), f"annex.{key}"
    if key not in keys:
        raise InputError(f"annex: unknown key {key!r}; {suggestion(key, keys)}")
    checked = structure(keys[key], value, place)
    if isinstance(checked, float):
        least, most = next(bounds for start, bounds in _BOUNDS.items() if key.startswith(start))
        within(checked, least, most, "", place)
    elif isinstance(checked, str):
        durations = (*DURATIONS, "short_instantaneous") if key == "wind_duration" else DURATIONS
        if checked not in durations:
            raise InputError(f"{place}: {checked!r} is not known; {suggestion(checked, durations)}")
    return checked
