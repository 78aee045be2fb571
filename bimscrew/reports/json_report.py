"""The report as JSON. Programs rely on every field: add freely, but never rename or remove one (docs/json.md)."""

import json
from collections.abc import Iterable, Iterator
from math import isfinite
from pathlib import Path
from typing import Any

from bimscrew.files import replacing
from bimscrew.model import Member
from bimscrew.report import Check, Connection, Joint, Report, Step
from bimscrew.reports.groups import needs, products
from bimscrew.reports.history import FollowedChange, followed
from bimscrew.triples import Vector

SCHEMA = 1
Json = dict[str, Any]


def as_json(report: Report, *, working: bool = False) -> Json:
    """The report as plain dicts and lists; with `working`, also the inputs and every step of the calculation."""
    return {key: list(value) if isinstance(value, Iterator) else value for key, value in _fields(report, working)}


def write_json(report: Report, path: Path, *, working: bool = False) -> None:
    """Write one member, connection or joint a line, so that two reports compare well as text."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, check_circular=False).encode
    # A lone surrogate in a name becomes its own JSON escape.
    with (
        replacing(path) as scratch,
        scratch.open("w", encoding="utf-8", errors="backslashreplace", newline="\n") as file,
    ):
        opening = "{"
        for key, value in _fields(report, working):
            file.write(f'{opening}\n"{key}": ')
            opening = ","
            if not isinstance(value, Iterator):
                file.write(encode(value))
                continue
            file.write("[")
            for index, item in enumerate(value):
                file.write((",\n" if index else "\n") + encode(item))
            file.write("]")
        file.write("\n}\n")


def _fields(report: Report, working: bool) -> Iterator[tuple[str, Any]]:
    """Long lists come as iterators, so that a large report is never held twice."""
    yield "schema", SCHEMA
    yield "models", list(report.models)
    yield "totals", report.totals
    yield "settings", ({"name": f.name, "value": f.value, "source": f.source} for f in report.settings)
    yield "warnings", iter(report.warnings)
    yield "members", map(_member, report.members)
    yield "connections", (_connection(connection, working) for connection in report.connections)
    yield "joints", map(_joint, report.joints)
    yield "skipped", ({"guid": s.guid, "name": s.name, "reason": s.reason} for s in report.skipped)
    yield "other_fasteners", dict(sorted(report.other_fasteners.items()))
    yield "changes", None if report.changes is None else map(_change, followed(report))


def _member(member: Member) -> Json:
    return {
        "guid": member.guid,
        "name": member.name,
        "kind": member.kind,
        "strength_class": member.grade.name if member.grade else None,
        "grain": _vector(member.grain, 1e6),
        "size": _vector(member.solid.size if member.solid else None, 10),
        "storey": member.storey,
        "needs": list(member.needs),
    }


def _connection(connection: Connection, working: bool) -> Json:
    governing = connection.governing
    fields: Json = {
        "id": connection.id,
        "name": connection.name,
        "kind": connection.kind,
        "status": connection.status,
        "utilisation": _rounded(connection.utilisation, 1e4),
        "governing": governing.name if governing else None,
        "members": list(connection.members),
        "screws": list(connection.screws),
        "screw_count": connection.screw_count,
        "products": products(connection),
        "storey": connection.storey,
        "family": connection.family,
        "position": _vector(connection.position, 10),
        "F_v_Rk": _rounded(connection.F_v_Rk, 10),
        "F_ax_Rk": _rounded(connection.F_ax_Rk, 10),
        "capacities": {name: _rounded(value, 10) for name, value in connection.capacities.items()},
        "needs": needs(connection),
        "notes": list(connection.notes),
        "remedy": connection.remedy,
        "checks": [_check(check) for check in connection.checks],
    }
    if working:
        fields["facts"] = [fact._asdict() for fact in connection.facts]
        fields["working"] = _steps(connection.working)
        for entry, check in zip(fields["checks"], connection.checks, strict=True):
            entry["working"] = _steps(check.steps)
    return fields


def _check(check: Check) -> Json:
    return {
        "name": check.name,
        "member": check.member,
        "status": check.status,
        "actual": _rounded(check.actual, 1e3),
        "required": _rounded(check.required, 1e3),
        "unit": check.unit,
        "utilisation": _rounded(check.utilisation, 1e4),
        "unreinforced": _rounded(check.unreinforced, 1e4),
        "clause": check.clause,
        "case": check.case,
        "message": check.message,
        "remedy": check.remedy,
    }


def _steps(steps: Iterable[Step]) -> list[Json]:
    return [
        step._asdict()
        | {"inputs": {name: _significant(v) for name, v in step.inputs.items()}, "value": _significant(step.value)}
        for step in steps
    ]


def _joint(joint: Joint) -> Json:
    return {
        "members": list(joint.members),
        "type": joint.type,
        "family": joint.family,
        "storey": joint.storey,
        "position": _vector(joint.position, 10),
        "area": _rounded(joint.area, 1),
        "gap": _rounded(joint.gap, 10),
        "overlap": _rounded(joint.overlap, 10),
        "reason": joint.reason,
    }


def _change(change: FollowedChange) -> Json:
    return {
        "id": change.id,
        "name": change.name,
        "change": change.change,
        "before": change.before,
        "now": change.now,
        "previous_id": change.previous_id,
        "first_id": change.first_id,
        "has_failed": change.has_failed,
        "position": _vector(change.position, 10),
    }


def _rounded(value: float | None, parts: float) -> float | None:
    """To the nearest 1 / parts: quicker than round(value, digits), and never -0.0."""
    return round(value * parts) / parts if value is not None and isfinite(value * parts) else None


def _significant(value: float) -> float | None:
    return float(f"{value:.6g}") + 0.0 if isfinite(value) else None


def _vector(vector: Vector | None, parts: float) -> list[float | None] | None:
    return None if vector is None else [_rounded(value, parts) for value in vector]
