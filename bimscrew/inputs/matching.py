"""Finding the rows of loads that act between two members."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from fnmatch import translate
from functools import cached_property
from itertools import islice, product

from bimscrew.errors import InputError
from bimscrew.inputs.words import nearest, shown
from bimscrew.model import LoadRow, Member, Skipped
from bimscrew.text import fold

_PREFIX = re.compile(r"(type|material|all) ?: ?(.*)", re.DOTALL)
_WILDCARD = re.compile(r"[*?\[]")
_NO_SUPPORT = ("",)
_NOT_DIGITS = re.compile(r"\D")
_MOST_CANDIDATES = 300
_MOST_SUGGESTIONS = 50


class _Names:
    """Members by one kind of text."""

    def __init__(self, members: Sequence[Member], texts: Callable[[Member], Iterable[str]]) -> None:
        self.exact: dict[str, list[Member]] = defaultdict(list)
        for member in members:
            for text in dict.fromkeys(texts(member)):
                if text:
                    self.exact[text].append(member)

    @cached_property
    def folded(self) -> dict[str, list[Member]]:
        folded = defaultdict(list)
        for text, members in self.exact.items():
            folded[fold(text)].extend(members)
        return folded

    @cached_property
    def _sorted(self) -> list[str]:
        return sorted(self.folded)

    @cached_property
    def _by_number(self) -> dict[str, list[str]]:
        texts = defaultdict(list)
        for text in self.exact:
            texts[_NOT_DIGITS.sub("", text)].append(text)
        return texts

    def matching(self, pattern: str) -> list[Member]:
        """Those with this folded text or, failing that, those that it matches as a pattern."""
        wildcard = _WILDCARD.search(pattern)
        if wildcard is None or pattern in self.folded:
            return self.folded.get(pattern, [])
        start = pattern[: wildcard.start()]
        texts = self._sorted[bisect_left(self._sorted, start) : bisect_left(self._sorted, start + "\U0010ffff")]
        # A bracket may be part of a name, as in `Beam [2]*`.
        fits = re.compile(f"{translate(pattern)}|{translate(pattern.replace('[', '[[]'))}").match
        return [member for text in filter(fits, texts) for member in self.folded[text]]

    def nearest(self, text: str) -> str | None:
        """Among those with the same digits, if any: a misspelt `Raftr 7` is not `Rafter 6`."""
        alike = self._by_number.get(_NOT_DIGITS.sub("", text)) or self.exact
        return nearest(text, islice(alike, _MOST_CANDIDATES))


class LoadIndex:
    """The rows of loads by the members that they name. It remembers which rows were asked for."""

    def __init__(self, rows: Sequence[LoadRow], members: Sequence[Member]) -> None:
        self._rows = rows
        self._members = members
        self._found: dict[str, Sequence[Member]] = {}
        self._selectors: dict[Member, list[str]] = defaultdict(list)
        self._by_pair: dict[tuple[str, str], list[int]] = defaultdict(list)
        self._used: set[tuple[str, str]] = set()
        for index, row in enumerate(rows):
            self._by_pair[row.member, row.support].append(index)
            for text in (row.member, row.support):
                if text and text not in self._found:
                    self._found[text] = list(dict.fromkeys(self._select(text, row)))
                    for member in self._found[text]:
                        self._selectors[member].append(text)

    def between(self, member: Member, support: Member | None) -> Sequence[LoadRow]:
        """The rows that act on `member` and go to `support`, in the file's order. None: rows with no support."""
        supports = _NO_SUPPORT if support is None else self._selectors.get(support, ())
        indices: list[int] = []
        for first in self._selectors.get(member, ()):
            for second in supports:
                if found := self._by_pair.get((first, second)):
                    self._used.add((first, second))
                    indices += found
        return [self._rows[index] for index in sorted(indices)]

    def names(self, row: LoadRow, member: Member) -> bool:
        """Whether the row's `member` column selects this member."""
        return row.member in self._selectors.get(member, ())

    def likely_meanings(self) -> Iterator[tuple[Member, Member | None, LoadRow]]:
        """For a row with no support, its members; for one with an unknown name, the pairs that the nearest gives."""
        unknown = [text for text, members in self._found.items() if not members][:_MOST_SUGGESTIONS]
        meant = {text: self._labels.exact.get(self._labels.nearest(text) or "", []) for text in unknown}
        for row in self._rows:
            if not row.support:
                yield from ((member, None, row) for member in self._found[row.member])
            elif row.member in meant or row.support in meant:
                members, supports = (meant.get(text) or self._found[text] for text in (row.member, row.support))
                yield from ((member, support, row) for member, support in product(members, supports))

    def unused(self) -> list[Skipped]:
        """Every row that `between` has not given out, with the reason."""
        rows = [row for row in self._rows if (row.member, row.support) not in self._used]
        texts = dict.fromkeys(text for row in rows for text in (row.member, row.support))
        unknown = [text for text in texts if text and not self._found[text]]
        guesses = {text: self._suggestion(text) for text in unknown[:_MOST_SUGGESTIONS]}
        return [Skipped(None, f"{row.origin}: {self._why(row, guesses)}", row.origin, "load") for row in rows]

    def _why(self, row: LoadRow, guesses: dict[str, str]) -> str:
        missing = [
            f"{role} {shown(text)} matches no member of the model{guesses.get(text, '')}"
            for role, text in (("member", row.member), ("support", row.support))
            if text and not self._found[text]
        ]
        if missing:
            return "; ".join(missing)
        if row.support:
            return f"no screwed connection joins {shown(row.member)} to {shown(row.support)}"
        return f"support is empty, and {shown(row.member)} has no shear or hole reinforcement for the row to load"

    def _suggestion(self, text: str) -> str:
        prefixed = _PREFIX.fullmatch(fold(text))
        match = self._by(prefixed[1]).nearest(prefixed[2]) if prefixed else self._labels.nearest(text)
        return f" (did you mean {shown(f'{prefixed[1]}:{match}' if prefixed else match)}?)" if match else ""

    def _select(self, text: str, row: LoadRow) -> Sequence[Member]:
        # A GlobalId in other letter case is another GlobalId.
        found = self._guids.exact.get(text.strip()) or self._labels.exact.get(text)
        found = found or self._labels.folded.get(fold(text))
        if found:
            found = list(dict.fromkeys(found))
            if len(found) > 1:
                raise InputError(_ambiguity(text, row, found))
            return found
        prefixed = _PREFIX.fullmatch(fold(text))
        return self._by(prefixed[1]).matching(prefixed[2]) if prefixed else self._labels.matching(fold(text))

    def _by(self, prefix: str) -> _Names:
        return self._types if prefix == "type" else self._materials if prefix == "material" else self._labels

    @cached_property
    def _guids(self) -> _Names:
        return _Names(self._members, lambda member: (member.guid,))

    @cached_property
    def _labels(self) -> _Names:
        return _Names(self._members, lambda member: (member.name, member.tag))

    @cached_property
    def _types(self) -> _Names:
        return _Names(self._members, lambda member: (member.type_name, member.ifc_class))

    @cached_property
    def _materials(self) -> _Names:
        return _Names(self._members, lambda member: (member.material_name,))


def _ambiguity(text: str, row: LoadRow, found: Sequence[Member]) -> str:
    guids = ", ".join(member.guid for member in found[:4]) + (", ..." if len(found) > 4 else "")
    return (
        f"{row.origin}: {shown(text)} matches {len(found)} members ({guids}); name one by its GlobalId, "
        f"or write {shown(f'all:{text}')}, a wildcard or 'type:NAME' to load them all"
    )
