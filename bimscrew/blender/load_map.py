"""Which rows of loads name which members, worked out once for the whole building."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from bimscrew.inputs.matching import LoadIndex
from bimscrew.model import LoadRow, Member
from bimscrew.report import Connection


class LoadMap:
    def __init__(self, rows: Sequence[LoadRow], members: Sequence[Member]) -> None:
        self.rows = rows
        self._places: dict[str, list[int]] = defaultdict(list)
        for place, row in enumerate(rows):
            self._places[row.member].append(place)
        # One row for each text that names members makes the index tell the texts that name a member.
        texts = {text: row for row in rows for text in (row.member, row.support) if text}
        index = LoadIndex([replace(row, member=text, support="") for text, row in texts.items()], members)
        self._texts = {member.guid: {row.member for row in index.between(member, None)} for member in members}
        spanned = {text for row in rows if row.span for text in (row.member, row.support)}
        self.jointed = {guid for guid, own in self._texts.items() if not spanned.isdisjoint(own)}
        """The members that a row with a span names."""

    def names_any(self, guids: Iterable[str]) -> bool:
        return bool(self._naming(guids))

    def among(self, guids: Collection[str]) -> tuple[LoadRow, ...]:
        """The rows that can act between these members.

        Each means among them what it means in the whole. A row whose text is the name of a member elsewhere is left
        out: here it would be taken for a pattern.
        """
        texts = self._naming(guids)
        rows = (self.rows[place] for place in sorted(place for text in texts for place in self._places.get(text, ())))
        return tuple(row for row in rows if not row.support or row.support in texts)

    def loads_any(self, row: LoadRow, connections: Iterable[Connection]) -> bool:
        for connection in connections:
            for case in connection.cases:
                if f" {row.origin}," in f" {case.origin},":
                    return True
                # A case of many rows names only the first few.
                if case.origin.endswith(" more") and self._may_load(row, connection):
                    return True
        return False

    def _may_load(self, row: LoadRow, connection: Connection) -> bool:
        texts = self._naming(connection.members)
        return row.member in texts and (len(connection.members) == 1 or row.support in texts)

    def _naming(self, guids: Iterable[str]) -> set[str]:
        return {text for guid in guids for text in self._texts.get(guid, ())}
