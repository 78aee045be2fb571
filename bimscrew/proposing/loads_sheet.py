"""A loads sheet to fill in, with as few rows as select each family of joints."""

import csv
import io
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product, takewhile

from bimscrew.inputs.matching import LoadIndex
from bimscrew.model import LoadRow, Member
from bimscrew.report import Joint
from bimscrew.text import fold
from bimscrew.triples import ZERO

_Pair = tuple[str, str]
_MOST_ROWS_A_FAMILY = 4
_PLAIN = re.compile(r"[^\x00-\x1f\x7f-\x9f\ud800-\udfff]{1,200}")
_PREAMBLE = """\
# Design forces in kN along the project's axes: the force on the member that the joint hands to the support.
# A row with no forces is no load. Copy a row for each further load case.
# The duration is permanent / long / medium / short / instantaneous.
"""


@dataclass(frozen=True)
class SheetRow:
    member: str
    support: str
    joints: tuple[Joint, ...]
    """Those that the row is there for."""
    others: int = 0
    """Further joints that it cannot help selecting."""
    both_ways: bool = False

    @property
    def note(self) -> str:
        count, families = len(self.joints), len({joint.family for joint in self.joints})
        types = " and ".join(dict.fromkeys(joint.type for joint in self.joints))
        parts = [f"{count} x {types}" + (f" of {families} kinds" if families > 1 else "")]
        if self.others:
            parts.append(f"also loads {self.others} of another row's joints")
        if self.both_ways:
            parts.append("each member takes the force in turn")
        return "; ".join(parts)


def sheet_rows(joints: Sequence[Joint], members: Sequence[Member]) -> list[SheetRow]:
    """The commonest family first. Families that only the same words select share a row."""
    by_guid = {member.guid: member for member in members}
    labels = Counter(text for member in members for text in {fold(member.name), fold(member.tag)})
    families: dict[str, list[Joint]] = defaultdict(list)
    for joint in joints:
        families[joint.family].append(joint)

    def selectors(group: Sequence[Joint]) -> list[_Pair]:
        sides = ([by_guid[guid] for guid in dict.fromkeys(joint.members[k] for joint in group)] for k in (0, 1))
        first, second = (_selectors(side, labels) for side in sides)
        return list(product(first, second))

    options = {
        family: [[(part, selectors(part)) for part in split] for split in _splits(group)]
        for family, group in sorted(families.items(), key=lambda item: -len(item[1]))
    }
    pairs = (pair for splits in options.values() for split in splits for _, found in split for pair in found)
    selected = _selected(pairs, joints, by_guid)

    chosen: dict[_Pair, list[Joint]] = defaultdict(list)
    for family, splits in options.items():
        for part, pair in _fewest_strays(splits, selected) or [([j], j.members) for j in families[family]]:
            chosen[pair] += part
    _merge_contained(chosen, selected)
    rows = []
    for pair, part in chosen.items():
        reached = selected.get(pair, set())
        others = len({frozenset(found) for found in reached} - {frozenset(joint.members) for joint in part})
        rows.append(SheetRow(*pair, tuple(part), others, any(joint.members[::-1] in reached for joint in part)))
    return rows


def _merge_contained(chosen: dict[_Pair, list[Joint]], selected: dict[_Pair, set[_Pair]]) -> None:
    """Drop a row that also loads another's joints, if that other selects all of its joints: they would load twice."""
    loose = [pair for pair, part in chosen.items() if len(selected.get(pair, ())) > len(part)]
    for pair in loose:
        wider = next(
            (other for other in loose if other in chosen and other != pair and selected[pair] <= selected[other]), None
        )
        if wider is not None:
            chosen[wider] += chosen.pop(pair)


def sheet_text(rows: Iterable[SheetRow]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(("member", "support", "case", "duration", "Fx", "Fy", "Fz", "note"))
    writer.writerows((_cell(row.member), _cell(row.support), "ULS", "medium", "", "", "", row.note) for row in rows)
    return _PREAMBLE + text.getvalue()


def _cell(text: str) -> str:
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "#")) else text


def _splits(group: list[Joint]) -> list[list[list[Joint]]]:
    """The family whole and, where that makes few rows, by support and by member."""
    splits = [[group]]
    for side in (1, 0):
        parts = defaultdict(list)
        for joint in group:
            parts[joint.members[side]].append(joint)
        if 1 < len(parts) <= _MOST_ROWS_A_FAMILY:
            splits.append(list(parts.values()))
    return splits


def _selectors(members: Sequence[Member], labels: Counter[str]) -> list[str]:
    """Words that may select all these members, the most readable first."""
    first = members[0]
    if len(members) == 1:
        unique = (
            text for text in (first.name, first.tag) if _PLAIN.fullmatch(text.strip()) and labels[fold(text)] == 1
        )
        return [next(unique, first.guid).strip()]
    found = []
    if len({member.name for member in members}) == 1:
        found.append(("all:", first.name, ""))
    if len({member.type_name for member in members}) == 1:
        found.append(("type:", first.type_name, ""))
    for texts in ([member.name for member in members], [member.tag for member in members]):
        start = "".join(
            letters[0] for letters in takewhile(lambda letters: len(set(letters)) == 1, zip(*texts, strict=False))
        )
        found += [("", start.rstrip("0123456789"), "*"), ("", start, "*")]
    if len({member.material_name for member in members}) == 1:
        found.append(("material:", first.material_name, ""))
    return list(dict.fromkeys("".join(parts).strip() for parts in found if _PLAIN.fullmatch(parts[1].strip())))


def _selected(pairs: Iterable[_Pair], joints: Sequence[Joint], by_guid: dict[str, Member]) -> dict[_Pair, set[_Pair]]:
    """The (member, support) GlobalIds that a row with each pair of words would load, by the matching of `check`."""
    rows = [LoadRow(member, support, "", "medium", ZERO) for member, support in dict.fromkeys(pairs)]
    index = LoadIndex(rows, list(by_guid.values()))
    selected: dict[_Pair, set[_Pair]] = defaultdict(set)
    for joint in joints:
        for member, support in (joint.members, joint.members[::-1]):
            for row in index.between(by_guid[member], by_guid[support]):
                selected[row.member, row.support].add((member, support))
    return selected


def _fewest_strays(
    splits: list[list[tuple[list[Joint], list[_Pair]]]], selected: dict[_Pair, set[_Pair]]
) -> list[tuple[list[Joint], _Pair]]:
    """The rows that select the whole family and the fewest other joints. Empty if a row a joint is better."""
    best: tuple[int, list[tuple[list[Joint], _Pair]]] | None = None
    for split in splits:
        strays, rows = 0, []
        for part, pairs in split:
            own = {joint.members for joint in part}
            mirrored = {pair[::-1] for pair in own}
            whole = [(len(selected[pair] - own - mirrored), pair) for pair in pairs if own <= selected[pair]]
            if not whole:
                break
            count, pair = min(whole, key=lambda option: option[0])
            strays += count
            rows.append((part, pair))
        else:
            if best is None or strays < best[0]:
                best = strays, rows
    is_small = len(splits[0][0][0]) <= _MOST_ROWS_A_FAMILY
    return [] if best is None or (best[0] and is_small) else best[1]
