"""Numbers as spreadsheets of any country write them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from bimscrew.inputs.words import shown

_QUANTITY = re.compile(r"([-+]?) ?([0-9.,](?:[0-9.,' ]*[0-9.,])?)([eE][-+]?[0-9]{1,3})? ?([^\W\d_].*)?")
_LOOKALIKES = str.maketrans("\u2212\u2013\u2019\u00a0\u202f\u2009", "--'   ")
_EITHER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_UNGROUPED = re.compile(r"[0-9]+|[0-9]+([.,])[0-9]*|([.,])[0-9]+")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]+)?")
_LONGEST = 60


@dataclass(frozen=True)
class Notation:
    """The marks that a table's own numbers show it to use. They decide what `1,250` and `1.250` mean."""

    decimals: frozenset[str]
    thousands: frozenset[str] = frozenset()

    @classmethod
    def of(cls, texts: Iterable[str], usual: str | None) -> "Notation":
        """`usual` is the decimal mark to take where no number shows one."""
        decimals, thousands = set(), set()
        for text in texts:
            parts = _parts(text)
            if parts is None or _is_ambiguous(parts):
                continue
            if plain := _UNGROUPED.fullmatch(parts[2]):
                decimals.add(plain[1] or plain[2])
            elif grouped := _GROUPED.fullmatch(parts[2]):
                thousands.add(grouped[1])
                decimals.add(grouped[2])
        marks = frozenset(filter(None, decimals)) or frozenset(usual or "")
        return cls(marks, frozenset(thousands))

    def read(self, text: str) -> tuple[float, str]:
        """The number and the unit after it, if any. Raises ValueError with the cause."""
        parts = _parts(text)
        if parts is None:
            raise ValueError(f"{shown(text)} is not a number")
        sign, digits, exponent, unit = parts.groups("")
        if _is_ambiguous(parts):
            digits = self._settle(digits)
        elif not _UNGROUPED.fullmatch(digits):
            grouped = _GROUPED.fullmatch(digits)
            if grouped is None:
                raise ValueError(f"{shown(text)} is not a number")
            digits = digits.replace(grouped[1], "")
        return float(sign + digits.replace(",", ".") + exponent), unit

    def _settle(self, digits: str) -> str:
        mark = digits[-4]
        if self.decimals == {mark} and mark not in self.thousands:
            return digits
        whole = digits.replace(mark, "")
        if mark in self.thousands and mark not in self.decimals:
            return whole
        fraction = f"{digits.replace(',', '.')}0"
        raise ValueError(
            f"{digits!r} is ambiguous: its mark may stand for thousands or for decimals; write {whole} or {fraction}"
        )


def is_number(text: str) -> bool:
    """Whether the text is a number, with or without a unit."""
    return _parts(text) is not None and any(character.isdigit() for character in text)


def _parts(text: str) -> re.Match[str] | None:
    if len(text) > _LONGEST:
        return None
    return _QUANTITY.fullmatch(text if text.isascii() else text.translate(_LOOKALIKES))


def _is_ambiguous(parts: re.Match[str]) -> bool:
    return parts[3] is None and _EITHER.fullmatch(parts[2]) is not None
