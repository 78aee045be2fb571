"""Strength classes, LVL and wood-based panels by name."""

import re
from collections.abc import Mapping, Sequence
from functools import cache

from bimscrew.catalogue.data_files import read_data
from bimscrew.catalogue.grade import DURATIONS, Grade, KMod


def grade(name: str) -> Grade | None:
    """The grade of that name, in any letter case and spacing: `C24`, `GL 24 h`, `OSB/3`."""
    return _grades().get(_key(name))


def grade_names() -> tuple[str, ...]:
    return tuple(dict.fromkeys(one.name for one in _grades().values()))


def _key(name: str) -> str:
    # The decimal sign tells T14.5 from T145.
    return re.sub(r"(?<=\d)[.,](?=\d)|([\W_])", lambda match: "" if match[1] else ".", name.casefold())


@cache
def _grades() -> Mapping[str, Grade]:
    data = read_data("grades.toml")
    k_mod = {name: _k_mod(rows) for name, rows in data["k_mod"].items()}
    grades = {}
    for table in data["tables"]:
        columns, rows = table.pop("columns"), table.pop("rows")
        for row in rows:
            values = {**table, **dict(zip(columns, row, strict=True))}
            values.update({key: float(value) for key, value in values.items() if type(value) is int})
            names = (values["name"], *values.pop("aliases", ()))
            values["k_mod"] = k_mod[values.get("k_mod", "timber")]
            grades.update(dict.fromkeys(map(_key, names), Grade(**values)))
    return grades


def _k_mod(rows: Sequence[Sequence[float]]) -> tuple[KMod, ...]:
    permitted = tuple(tuple(value or None for value in row) for row in rows)
    return permitted + ((None,) * len(DURATIONS),) * (3 - len(rows))
