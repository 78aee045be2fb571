"""The data of the calculation sheets, worded here so that the page only lays it out."""

from collections.abc import Iterable, Sequence
from math import hypot, isfinite
from typing import Any

import numpy as np
import shapely

from bimscrew.geometry.outlines import outline, permitted_zone, without_own_holes
from bimscrew.model import TIMBER, LoadCase, Member
from bimscrew.report import Check, Connection, Dimension, Plan, Report, Step
from bimscrew.reports import groups, wording
from bimscrew.reports.wording import figure, quantity
from bimscrew.triples import dot

Json = dict[str, Any]


class Sheets:
    """Texts are stored once in each pack and named by their number."""

    def __init__(self, report: Report) -> None:
        self._members = {member.guid: member for member in report.members}
        self._names = wording.labels(report)
        self._texts: dict[str, int] = {}
        self._steps: dict[tuple[object, ...], list[int]] = {}

    def pack(self, connections: Sequence[Connection]) -> Json:
        self._texts, self._steps = {}, {}
        sheets = [self._sheet(connection) for connection in connections]
        return {"sheets": sheets, "texts": [wording.printable(text) for text in self._texts]}

    def _row(self, *texts: str) -> list[int]:
        known = self._texts
        return [known.setdefault(text, len(known)) for text in texts]

    def _sheet(self, connection: Connection) -> Json:
        resistances = (("F_v,Rk", connection.F_v_Rk), ("F_ax,Rk", connection.F_ax_Rk))
        return {
            "kind": connection.kind.replace("_", " "),
            "members": [self._row(self._names.get(guid, guid), guid) for guid in connection.members],
            "broken": self._row(*(wording.explained(check, self._names) for check in wording.broken(connection))),
            "remedies": self._row(*wording.remedies(connection)),
            "needs": self._row(*groups.needs(connection)),
            "notes": self._row(*connection.notes),
            "facts": [self._row(*fact) for fact in connection.facts],
            "cases": [self._case(case) for case in connection.cases],
            "working": self._working(connection.working),
            "resistances": [self._row(name, quantity(value, "N")) for name, value in resistances if value is not None],
            "capacities": [self._row(wording.title(k), quantity(v, "N")) for k, v in connection.capacities.items()],
            "checks": [[self._check(check), self._working(check.steps)] for check in connection.checks],
            "governing": connection.checks.index(governing) if (governing := connection.governing) else None,
            "plans": [self._plan(plan) for plan in connection.plans if plan.points],
        }

    def _case(self, case: LoadCase) -> list[int]:
        values = (*(force / 1e3 for force in case.force), *(moment / 1e6 for moment in case.moment))
        duration = case.duration.replace("_", " / ")
        return self._row(case.name, duration, *(figure(round(value, 4)) for value in values), case.origin)

    def _check(self, check: Check) -> list[int]:
        return self._row(
            check.status,
            wording.title(check.name),
            self._names.get(check.member or "", check.member or ""),
            quantity(check.actual, check.unit),
            quantity(check.required, check.unit),
            wording.ratio(check.utilisation),
            check.clause,
            check.message and wording.sentence(check.message),
            check.case,
        )

    def _working(self, steps: Iterable[Step]) -> list[list[int]]:
        rows = []
        for step in steps:
            key = (step.symbol, step.formula, *step.inputs.items(), *step[3:])
            if key not in self._steps:
                worked = (wording.substituted(step), wording.result(step))
                self._steps[key] = self._row(step.symbol, step.formula, *worked, step.clause, step.note)
            rows.append(self._steps[key])
        return rows

    def _plan(self, plan: Plan) -> Json:
        member = self._members.get(plan.member)
        shape = zone = None
        if member and member.solid:
            cut = outline(member.solid, plan.origin, plan.along, plan.across)
            shape = without_own_holes(cut, plan.points, plan.d)
            zone = permitted_zone(shape, plan.margins) if any(plan.margins) else None
        return {
            "member": wording.printable(self._names.get(plan.member, plan.member)),
            "grain": _grain(member, plan),
            "ruleSet": plan.rule_set,
            "points": _rounded(plan.points),
            "d": plan.d,
            "force": plan.force and [round(part, 4) for part in plan.force],
            "margins": [round(margin, 1) for margin in plan.margins],
            "outline": _rings(shape),
            "zone": None if zone is None else _rings(zone),
            "dimensions": [_dimension(d) for d in plan.dimensions if all(map(isfinite, (*d.start, *d.end)))],
        }


def _grain(member: Member | None, plan: Plan) -> str:
    """`along` the page, `end` grain, or none to show."""
    if member is None or member.kind not in TIMBER or member.grain is None:
        return ""
    along, across = abs(dot(member.grain, plan.along)), abs(dot(member.grain, plan.across))
    return "end" if hypot(along, across) < 0.5 else "along" if across < 0.1 else ""


def _dimension(dimension: Dimension) -> Json:
    return {
        "name": dimension.name,
        "ends": _rounded((dimension.start, dimension.end)),
        "actual": figure(round(dimension.actual, 1)),
        "required": figure(round(dimension.required, 1)),
        "status": dimension.status,
    }


def _rounded(points: Any) -> list[list[float]]:
    rows: list[list[float]] = np.round(np.asarray(points, dtype=float), 1).tolist()
    return rows


def _rings(shape: shapely.Geometry | None) -> list[list[list[float]]]:
    if shape is None:
        return []
    return [_rounded(shapely.get_coordinates(ring)) for ring in shapely.get_rings(shapely.get_parts(shape))]
