"""GlobalIds: those that are malformed or used twice are named, and every member gets one of its own."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from bimscrew.ifc.sorting import Element
from bimscrew.model import Screw

_WELL_FORMED = re.compile("[0-3][0-9A-Za-z_$]{21}")
_MOST_NAMED = 10


class Identities:
    def __init__(self, models: Sequence[tuple[str, Sequence[Element]]]) -> None:
        self._models = models
        counts = Counter(
            element.guid for _, elements in models for element in elements if element.sort.role != "ignore"
        )
        self._shared = {guid for guid, count in counts.items() if count > 1 and guid}
        self._given: Counter[str] = Counter()

    def member_guid(self, element: Element) -> str:
        """The GlobalId, and from its second use `GUID#2`, `GUID#3`."""
        guid = element.guid or f"entity-{element.number}"
        self._given[guid] = count = self._given.get(guid, 0) + 1
        return guid if count == 1 else f"{guid}#{count}"

    def needs(self, element: Element) -> tuple[str, ...]:
        if element.guid in self._shared:
            return (f"Another element has the same GlobalId, {element.guid}; remove the copy or give each its own.",)
        return ()

    def marked(self, screws: list[Screw]) -> list[Screw]:
        """A screw whose GlobalId is shared may be a copy, and must not count as a second screw."""
        if not self._shared:
            return screws
        need = "Another element has this screw's GlobalId; remove the copy or give each its own."
        types = {screw.type for screw in screws if screw.guid in self._shared}
        doubted = {each: replace(each, needs=(*each.needs, need)) for each in types}
        return [replace(screw, type=doubted[screw.type]) if screw.guid in self._shared else screw for screw in screws]

    def warnings(self) -> list[str]:
        users: dict[str, list[str]] = {}
        malformed = []
        for name, elements in self._models:
            for element in elements:
                if element.guid in self._shared:
                    users.setdefault(element.guid, []).append(f"{name} #{element.number}")
                if element.sort.role in ("wood", "screw") and not _WELL_FORMED.fullmatch(element.guid):
                    malformed.append(f"'{element.guid[:40]}' ({name} #{element.number})")
        shared = [f"{guid[:40]} ({_some(places)})" for guid, places in users.items()]
        found = [f"GlobalIds that several elements share: {_some(shared)}."] if shared else []
        return found + ([f"Malformed GlobalIds: {_some(malformed)}."] if malformed else [])


def _some(entries: Sequence[str]) -> str:
    rest = len(entries) - _MOST_NAMED
    return ", ".join(entries[:_MOST_NAMED]) + (f" and {rest} more" if rest > 0 else "")
