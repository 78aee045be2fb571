"""One table of a TOML file, whose values are checked as they are taken."""

from collections.abc import Collection, Mapping, Sequence
from typing import NoReturn

from bimscrew.errors import InputError
from bimscrew.inputs.words import advice, keyword, shown
from bimscrew.triples import Vector

Range = tuple[float, float]
"""The least and the greatest value allowed."""
_LONGEST_TEXT = 1000


class Section:
    """Keys go in any letter case. A getter gives None for a key that is absent, unless it starts with `need_`."""

    def __init__(self, values: Mapping[str, object], place: str, keys: Collection[str], top: Collection[str] = ()):
        """`top` holds the keys of the file's top level, which are easily typed below a table's heading."""
        self.place = place
        self._top = top or keys
        self._values: dict[str, object] = {}
        known = {keyword(key): key for key in keys}
        for written, value in values.items():
            key = known.get(keyword(written))
            if key is None:
                hint = "move it above the first [heading]" if keyword(written) in top else advice(written, keys)
                raise InputError(f"{place}: unknown key {shown(written)}; {hint}")
            if key in self._values:
                raise InputError(f"{place}: {key} is given twice")
            self._values[key] = value

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def given(self) -> dict[str, object]:
        return dict(self._values)

    def refuse(self, key: str, cause: str) -> NoReturn:
        if key not in self._values:
            raise InputError(f"{self.place}: {key} is missing; {cause}")
        raise InputError(f"{self.place}: {key} = {shown(self._values[key])}: {cause}")

    def text(self, key: str) -> str | None:
        value = self._values.get(key)
        return None if value is None else self._text(key, value)

    def texts(self, key: str) -> tuple[str, ...]:
        return tuple(self._text(key, value) for value in self._list(key))

    def choice(self, key: str, words: Collection[str]) -> str | None:
        text = self.text(key)
        if text is None:
            return None
        return {keyword(word): word for word in words}.get(keyword(text)) or self.refuse(key, advice(text, words))

    def need_choice(self, key: str, words: Collection[str]) -> str:
        return self.choice(key, words) or self.refuse(key, f"use one of: {', '.join(words)}")

    def flag(self, key: str) -> bool | None:
        value = self._values.get(key)
        if value is not None and not isinstance(value, bool):
            self.refuse(key, "write true or false, without quotes")
        return value

    def number(self, key: str, allowed: Range) -> float | None:
        value = self._values.get(key)
        return None if value is None else self._number(key, value, allowed)

    def number_or(self, key: str, allowed: Range, default: float) -> float:
        value = self.number(key, allowed)
        return default if value is None else value

    def need_number(self, key: str, allowed: Range) -> float:
        return self._number(key, self._values.get(key), allowed)

    def numbers(self, key: str, allowed: Range) -> tuple[float, ...]:
        return tuple(self._number(key, value, allowed) for value in self._list(key))

    def whole_number(self, key: str, allowed: Range) -> int | None:
        value = self.number(key, allowed)
        if value is not None and not value.is_integer():
            self.refuse(key, "it must be a whole number")
        return None if value is None else int(value)

    def direction(self, key: str) -> Vector | None:
        if key not in self:
            return None
        numbers = self.numbers(key, (-1e6, 1e6))
        length = sum(number**2 for number in numbers) ** 0.5
        if len(numbers) != 3 or length < 1e-9:
            self.refuse(key, "give a direction as three numbers that are not all zero, such as [1, 0, 0]")
        return (numbers[0] / length, numbers[1] / length, numbers[2] / length)

    def table(self, key: str, keys: Collection[str]) -> "Section":
        """An empty one where the file has none."""
        value = self._values.get(key, {})
        if not isinstance(value, dict):
            self.refuse(key, f"write it as a table, under one heading [{key}]")
        return Section(value, f"{self.place} [{key}]", keys, self._top)

    def tables(self, key: str, keys: Collection[str]) -> list["Section"]:
        values = self._list(key)
        tables = [value for value in values if isinstance(value, dict)]
        if len(tables) < len(values):
            self.refuse(key, f"write each as a table, under a heading [[{key}]]")
        return [Section(table, f"{self.place} [[{key}]] no. {n}", keys, self._top) for n, table in enumerate(tables, 1)]

    def _list(self, key: str) -> Sequence[object]:
        value = self._values.get(key, [])
        return value if isinstance(value, list) else [value]

    def _text(self, key: str, value: object) -> str:
        if not isinstance(value, str) or not value.strip():
            self.refuse(key, "it must be text in quotes, and not empty")
        if len(value) > _LONGEST_TEXT:
            self.refuse(key, f"it is longer than the limit of {_LONGEST_TEXT} characters")
        return value.strip()

    def _number(self, key: str, value: object, allowed: Range) -> float:
        low, high = allowed
        if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
            quotes = ", without quotes or unit" if isinstance(value, str) else ""
            self.refuse(key, f"it must be a number from {low:g} to {high:g}{quotes}")
        return float(value)
