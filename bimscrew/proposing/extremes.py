"""The fullest layout of a joint and, where none is allowed, the one that comes nearest."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from bimscrew.model import LoadRow
from bimscrew.proposing import patterns
from bimscrew.proposing.approaches import is_line
from bimscrew.proposing.duties import Duty
from bimscrew.proposing.fields import Candidate
from bimscrew.proposing.patterns import Field
from bimscrew.proposing.search import MOST_SCREWS, Found, Search

_MOST_TRIALS = 16
_WEAKEST_PLACE = 0.8
"""Places where a screw holds less than this share of its best would drag the group down."""
_CENTRED = (0.0, 0.0)


class _Fullest(NamedTuple):
    estimate: float
    candidate: Candidate
    field: Field
    units: int


def best(search: Search, duty: Duty) -> Found | None:
    """The lightest sound layout or, if the trials run out before one is found, the strongest."""
    found = search.lightest(duty)
    if found is None and duty.is_real:
        found = strongest(search, duty)
    return found if found and found.verdict.is_sound else None


def strongest(search: Search, duty: Duty, rows: Sequence[LoadRow] | None = None) -> Found | None:
    """Of the fullest layouts, the one that `check` finds least utilised, if it breaks no other rule."""

    def tried(layout: _Fullest, units: int) -> Found | None:
        groups = (search.group(layout.candidate, layout.field, units, spread, _CENTRED) for spread in (True, False))
        found = search.judged(layout.candidate, next(filter(None, groups), None), [], rows)
        return found if found and (found.verdict.is_sound or found.verdict.is_only_overloaded) else None

    results: list[tuple[Found, _Fullest]] = []
    seen: Counter[object] = Counter()
    for layout in sorted(_fullest(search, duty), key=lambda layout: layout.estimate):
        # The estimate is hopeful, so past this point none can win.
        if len(results) == _MOST_TRIALS or any(found.verdict.effort < layout.estimate for found, _ in results):
            break
        kind = (layout.candidate.approach, layout.candidate.product.thread)
        seen[kind] += 1
        if seen[kind] <= 3 and (found := tried(layout, layout.units) or tried(layout, layout.candidate.fewest)):
            results.append((found, layout))
    if not results:
        return None
    winner, layout = min(results, key=lambda result: result[0].verdict.effort)
    # Where the timber splits first, fewer screws carry as much.
    units, bar = layout.units, 1.02 * winner.verdict.effort
    while (units := units * 2 // 3) >= layout.candidate.fewest:
        fewer = tried(layout, units)
        if fewer is None or fewer.verdict.effort > bar or fewer.verdict.is_sound < winner.verdict.is_sound:
            break
        winner = fewer
    return winner


def _fullest(search: Search, duty: Duty) -> Iterator[_Fullest]:
    series: dict[tuple[object, ...], list[Candidate]] = defaultdict(list)
    for each in sorted(search.candidates, key=lambda each: -each.product.length):
        series[each.approach, each.product.d, each.product.thread, each.product.head, each.predrilled].append(each)
    kinds: dict[tuple[object, ...], list[Candidate]] = defaultdict(list)
    for key, lengths in series.items():
        # The longest screw may have room for one alone, so shorter ones get a chance too.
        roomy = (each for each in lengths if search.has_room(each, duty))
        kinds[key[:2]] += islice(roomy, 0, 7 if key[2] == "full" else 3, 2)
    for kind in kinds.values():
        for each in sorted(kind, key=lambda each: each.utilisation(search.sharing(each, duty), 1))[:4]:
            sharing = search.sharing(each, duty)
            holds = [
                np.minimum(grip, reserve / (_WEAKEST_PLACE * reserve[grip >= 1].max()))
                for grip, reserve in zip(each.grips(False), each.reserves(sharing, 1), strict=True)
            ]
            for field in each.fields(search.rules_of(each, duty), holds, search.others):
                units = patterns.most(field, MOST_SCREWS // len(each.courses), is_line(search.site))
                if units >= each.fewest:
                    yield _Fullest(each.utilisation(sharing, units), each, field, units)


def nearest_misfit(search: Search, duty: Duty) -> Found | None:
    """Of the thinnest screws, a layout that breaks the distance rules by little."""
    allowed = [each for each in search.drivable if not each.objections]
    thinnest = min((each.product.d for each in allowed), default=math.inf)
    lightest = sorted((each for each in allowed if each.product.d == thinnest), key=lambda each: each.cost(False))
    for leniency in (1.15, 1.4, 2.0, 4.0):
        for each in lightest:
            rules = search.rules_of(each, duty)
            if not each.has_room(rules, leniency):
                continue
            for field in each.fields(rules, each.grips(False), search.others, leniency):
                found = search.judged(each, search.group(each, field, each.fewest, False, _CENTRED), [])
                if found and found.verdict.faults and not found.verdict.is_only_overloaded:
                    return found
    return None
