"""Design load cases from rows of loads: as given, or combined to EN 1990 (6.10)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from math import prod
from typing import NamedTuple

from bimscrew.catalogue.annex import Annex
from bimscrew.errors import InputError
from bimscrew.model import LoadCase, LoadRow
from bimscrew.text import fold
from bimscrew.triples import ZERO, Vector, add, dot, norm

Resolved = tuple[LoadRow, Vector, Vector]
"""A row, with its force and moment along the project's axes."""

MOST_COMBINATIONS = 5000
_LONGEST_FIRST = ("permanent", "long", "medium", "short", "short_instantaneous", "instantaneous")
# EN 1990 Table A1.1; categories A to D, F and G take 0.7, and snow is a national choice.
_PSI_0 = {"imposed E": 1.0, "imposed H": 0.0, "wind": 0.6}
_PSI_0_IMPOSED = 0.7


class _Case(NamedTuple):
    """The characteristic rows of one action and case name, added up."""

    label: str
    action: str
    force: Vector
    moment: Vector
    origins: tuple[str, ...]


_Terms = list[tuple[float, _Case]]


def combine(rows: Sequence[Resolved], annex: Annex) -> list[LoadCase]:
    """The load cases of one ordered pair of members. Design rows are never added to characteristic ones."""
    if len(rows) == 1:
        row, force, moment = rows[0]
        if row.duration is not None:
            return [LoadCase(row.case or row.origin, row.duration, force, moment, row.origin)]
    cases = [
        *_design_cases([each for each in rows if each[0].duration is not None]),
        *_combinations(_characteristic_cases([each for each in rows if each[0].duration is None]), annex),
    ]
    distinct: dict[tuple[str, Vector, Vector], LoadCase] = {}
    for case in cases:
        distinct.setdefault((case.duration, case.force, case.moment), case)
    return list(distinct.values())


def _design_cases(rows: Sequence[Resolved]) -> Iterator[LoadCase]:
    by_name: dict[str, list[LoadCase]] = defaultdict(list)
    for row, force, moment in rows:
        case = LoadCase(row.case or row.origin, row.duration or "", force, moment, row.origin)
        by_name[fold(row.case)].append(case)
        yield case
    # Rows of one name may be alternatives or parts of one load, so both readings are checked.
    for name, parts in by_name.items():
        if len(parts) > 1:
            yield LoadCase(
                f"{parts[0].name if name else 'unnamed'} (sum of {len(parts)} rows)",
                _shortest([part.duration for part in parts]),
                _sum([(1.0, part.force) for part in parts]),
                _sum([(1.0, part.moment) for part in parts]),
                _listed([part.origin for part in parts]),
            )


def _characteristic_cases(rows: Sequence[Resolved]) -> list[_Case]:
    cases: dict[tuple[str, str], _Case] = {}
    for row, force, moment in rows:
        action = row.action or ""
        key = (action, fold(row.case))
        cases[key] = _added(cases.get(key), _Case(_label(action, row.case), action, force, moment, (row.origin,)))
    return list(cases.values())


def _label(action: str, name: str) -> str:
    if action == "permanent":
        return name or "G"
    return name if action.split()[0] in fold(name) else f"{action} {name}".strip()


def _added(case: _Case | None, more: _Case) -> _Case:
    if case is None:
        return more
    force, moment = add(case.force, more.force), add(case.moment, more.moment)
    return case._replace(force=force, moment=moment, origins=case.origins + more.origins)


def _combinations(cases: Sequence[_Case], annex: Annex) -> Iterator[LoadCase]:
    if not cases:
        return
    permanent = _by_direction([case for case in cases if case.action == "permanent"])
    variable: dict[str, list[_Case]] = defaultdict(list)
    for case in cases:
        if case.action != "permanent":
            variable[case.action].append(case)
    _check_size(len(permanent), variable, cases)
    for terms in _variable_terms(variable, annex):
        for factors in product((annex.gamma_G, annex.gamma_G_favourable), repeat=len(permanent)):
            fixed = [(factor, case) for factor, group in zip(factors, permanent, strict=True) for case in group]
            if fixed or terms:
                yield _load_case(fixed + terms, annex)


def _by_direction(cases: Sequence[_Case]) -> list[list[_Case]]:
    """Forces that point the same way are favourable or unfavourable together."""
    groups: list[list[_Case]] = []
    for case in cases:
        group = next((group for group in groups if _alike(group[0], case)), None)
        if group is None:
            groups.append([case])
        else:
            group.append(case)
    return groups


def _alike(a: _Case, b: _Case) -> bool:
    return a.moment == b.moment == ZERO and dot(a.force, b.force) > (1 - 1e-12) * norm(a.force) * norm(b.force)


def _is_exclusive(action: str) -> bool:
    return action in ("wind", "snow")


def _check_size(permanent: int, variable: dict[str, list[_Case]], cases: Sequence[_Case]) -> None:
    choices = [len(each) if _is_exclusive(action) else 2 ** len(each) - 1 for action, each in variable.items()]
    patterns = prod(count + 1 for count in choices)
    if 2**permanent * (1 + sum(patterns * count // (count + 1) for count in choices)) > MOST_COMBINATIONS:
        raise InputError(
            f"{cases[0].origins[0]}: the {len(cases)} characteristic cases of this connection make more than the "
            f"limit of {MOST_COMBINATIONS:,} combinations; give cases that act together one name, or give design loads"
        )


def _variable_terms(variable: dict[str, list[_Case]], annex: Annex) -> Iterator[_Terms]:
    yield []
    choices = {action: _choices(action, cases) for action, cases in variable.items()}
    for leading, patterns in choices.items():
        others = [[(), *each] for action, each in choices.items() if action != leading and _psi_0(action, annex)]
        for pattern, *accompanying in product(patterns, *others):
            yield [(annex.gamma_Q, case) for case in pattern] + [
                (annex.gamma_Q * _psi_0(case.action, annex), case) for cases in accompanying for case in cases
            ]


def _choices(action: str, cases: Sequence[_Case]) -> list[tuple[_Case, ...]]:
    """The ways in which one action can be present. Imposed loads of one category are one action, in any pattern."""
    most = 1 if _is_exclusive(action) else len(cases)
    return [pattern for count in range(1, most + 1) for pattern in combinations(cases, count)]


def _psi_0(action: str, annex: Annex) -> float:
    return annex.psi_0_snow if action == "snow" else _PSI_0.get(action, _PSI_0_IMPOSED)


def _duration(action: str, annex: Annex) -> str:
    """Roofs (H) are short-term in some countries; they take the safer medium term, like other imposed loads."""
    durations = {
        "permanent": "permanent",
        "imposed E": "long",
        "snow": annex.snow_duration,
        "wind": annex.wind_duration,
    }
    return durations.get(action, "medium")


def _load_case(terms: _Terms, annex: Annex) -> LoadCase:
    return LoadCase(
        " + ".join(f"{factor:.4g} {case.label}" for factor, case in terms),
        _shortest([_duration(case.action, annex) for _, case in terms]),
        _sum([(factor, case.force) for factor, case in terms]),
        _sum([(factor, case.moment) for factor, case in terms]),
        _listed([origin for _, case in terms for origin in case.origins]),
    )


def _shortest(durations: Sequence[str]) -> str:
    return max(durations, key=_LONGEST_FIRST.index)


def _sum(terms: Sequence[tuple[float, Vector]]) -> Vector:
    total = ZERO
    for factor, vector in terms:
        total = add(total, vector, factor)
    return total


def _listed(origins: Sequence[str]) -> str:
    distinct = list(dict.fromkeys(origins))
    return ", ".join(distinct[:6]) + (f" and {len(distinct) - 6} more" if len(distinct) > 6 else "")
