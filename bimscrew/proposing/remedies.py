"""For a connection that fails, the smallest change with which `check` finds that it no longer does."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bimscrew.catalogue.library import Catalogue
from bimscrew.checking.run import check_building
from bimscrew.model import Building, LoadRow, Screw
from bimscrew.project import Project
from bimscrew.proposing.changes import Change, Changes, Ladder
from bimscrew.proposing.trials import Yard, bounds, broken, effort, influence
from bimscrew.report import Connection, Report

_BUDGET = 110.0
"""In trials of a small connection that stands alone. Counted, not timed, so that every run gives the same report."""
_BUDGET_EACH = 40.0
_MOST_CHANGES = 3
_AROUND_REINFORCEMENT_MM = 1500.0


def with_remedies(
    report: Report, building: Building, project: Project, catalogue: Catalogue, loads: Sequence[LoadRow] = ()
) -> Report:
    """The report with `remedy` set where one was verified. Like failures share a search; the commonest go first."""
    groups: dict[tuple[object, ...], list[Connection]] = defaultdict(list)
    for connection in report.connections:
        if connection.status == "fail":
            groups[_likeness(connection)].append(connection)
    if not groups:
        return report
    yard = Yard(building, project, loads, report.connections)
    remedies: dict[Connection, str] = {}
    left, untried = _BUDGET, 0
    for group in sorted(groups.values(), key=lambda group: -len(group)):
        if left < 2 * _cost(len(group[0].pieces), 1):
            untried += len(group)
            continue
        mender = _Mender(group[0], yard, catalogue, min(left, _BUDGET_EACH))
        words = mender.remedy()
        left -= mender.spent
        untried += len(group) if not words and mender.is_spent else 0
        shared = f" (verified on one of {len(group)} like connections)" if len(group) > 1 else ""
        for connection in group if words else ():
            remedies[connection] = words.format(*(yard.members[guid].label for guid in connection.members)) + shared
    warnings = report.warnings
    if untried:
        warnings += (
            f"The search for verified remedies ran out of trials for {untried:,} of the failing connections; "
            "what is said of those is what each broken rule asks for, and is not verified.",
        )
    connections = tuple(
        replace(each, remedy=remedies[each]) if each in remedies else each for each in report.connections
    )
    return replace(report, connections=connections, warnings=warnings)


def _likeness(connection: Connection) -> tuple[object, ...]:
    slots = {guid: slot for slot, guid in enumerate(connection.members)}
    failures = tuple(
        (check.name, slots.get(check.member or ""), round(check.actual or 0), round(check.required or 0))
        for check in connection.checks
        if check.status == "fail"
    )
    # The way out of a clash depends on what stands beside each connection.
    return (
        connection.id if any(failure[0] == "clash" for failure in failures) else connection.family,
        failures,
        round(connection.utilisation or 0, 3),
    )


def _cost(screws: int, connections: int) -> float:
    return 0.7 + 0.25 * connections + screws / 80


class _Mender:
    """Tries changes on one connection, among the members and screws round it."""

    def __init__(self, connection: Connection, yard: Yard, catalogue: Catalogue, budget: float) -> None:
        self._connection, self._yard, self._catalogue, self._budget = connection, yard, catalogue, budget
        self.spent, self.is_spent = 0.0, False
        self._own = [yard.members[guid] for guid in connection.members]
        low, high = bounds(connection.pieces)
        around = influence(self._own) if connection.kind == "joint" else _AROUND_REINFORCEMENT_MM
        others = yard.standing_near(connection.members, low, high, around)
        others = [each for each in others if each.screws is not connection.pieces]
        near = yard.members_near(connection.position, float(np.linalg.norm(np.subtract(high, low))) + around)
        members = dict.fromkeys([*self._own, *near, *(yard.members[guid] for each in others for guid in each.members)])
        self._scene = Building(
            tuple(members), tuple(screw for each in others for screw in each.screws), skipped=yard.skipped
        )
        self._rows = yard.rows(self._own, list(members))
        self._cost = _cost(len(self._scene.screws) + len(connection.pieces), 1 + len(others))
        self._tried: dict[tuple[object, ...], Connection | None] = {}
        self._others_before: set[tuple[str, str, str | None]] | None = None

    def remedy(self) -> str:
        """Empty if none was found, or if the connection's surroundings do not give the verdict of the whole model."""
        now = self._trial(self._connection.pieces)
        if now is None or broken(now) != broken(self._connection) or abs(effort(now) - effort(self._connection)) > 1e-3:
            return ""
        steps: list[str] = []
        while len(steps) < _MOST_CHANGES and (step := self._best_step(now)):
            change, now = step
            steps.append(change.words)
            if now.status != "fail":
                result = (
                    f"; the utilisation is then {now.utilisation:.2f}"
                    if now.utilisation and now.status == "pass"
                    else ""
                )
                return ", and ".join(steps) + result
        return ""

    def _best_step(self, now: Connection) -> tuple[Change, Connection] | None:
        """The first change that mends all or, failing that, the one that leaves least to mend."""
        partial = []
        for ladder in Changes(now, self._own, self._catalogue).ladders():
            if self.is_spent:
                break
            if found := self._climb(ladder, now):
                if found[1].status != "fail":
                    return found
                partial.append(found)
        return min(partial, key=lambda found: _shortfall(found[1]), default=None)

    def _climb(self, ladder: Ladder, now: Connection) -> tuple[Change, Connection] | None:
        """The lowest rung that does as well as the highest, if that one does any good."""
        top = self._trial(ladder[-1].screws) if ladder else None
        if top is None or _shortfall(top) >= _shortfall(now):
            return None
        if _faults(top) == _faults(now):
            return ladder[-1], top

        def does_as_well(change: Change) -> bool:
            found = self._trial(change.screws)
            return found is not None and _faults(found) <= _faults(top)

        change = ladder[bisect_left(ladder, True, hi=len(ladder) - 1, key=does_as_well)]
        return change, self._trial(change.screws) or top

    def _trial(self, screws: Sequence[Screw]) -> Connection | None:
        key = tuple((each.type.product, each.type.predrilled, *np.round(each.head, 1).tolist()) for each in screws)
        if key not in self._tried:
            self._tried[key] = self._checked(screws)
        return self._tried[key]

    def _checked(self, screws: Sequence[Screw]) -> Connection | None:
        """The connection with these screws; None if they make another one, lack something new or harm a neighbour."""
        if self.spent + self._cost > self._budget:
            self.is_spent = True
            return None
        self.spent += self._cost
        scene = replace(self._scene, screws=(*screws, *self._scene.screws))
        report = check_building(scene, self._yard.project, self._rows, joints=False, whole=False)
        heads = {end for screw in screws for end in (screw.head, screw.tip)}
        was = self._connection
        own = [
            each
            for each in report.connections
            if (each.kind, set(each.members), each.screw_count) == (was.kind, set(was.members), len(screws))
            and any(screw.head in heads for screw in each.pieces)
        ]
        others = {(each.id, *fault) for each in report.connections if each not in own for fault in broken(each)}
        if self._others_before is None:
            self._others_before = others
        if len(own) != 1 or not others <= self._others_before or not set(own[0].needs) <= set(was.needs):
            return None
        return own[0]


def _faults(connection: Connection) -> int:
    """Every overload counts as one, as one change may mend them all."""
    failing = [check for check in connection.checks if check.status == "fail"]
    return 2 * sum(check.utilisation is None for check in failing) + any(
        check.utilisation is not None for check in failing
    )


def _shortfall(connection: Connection) -> tuple[int, float]:
    """The faults, and by how much they miss together."""
    misses = [
        abs(check.required - check.actual) / max(check.required, check.actual)
        for check in connection.checks
        if check.status == "fail" and check.required and check.actual is not None
    ]
    return _faults(connection), round(sum(misses), 2)
