"""The data behind the table and the 3D view."""

from collections.abc import Mapping, Sequence
from math import isfinite
from typing import Any

import numpy as np

from bimscrew.geometry.meshes import Mesh, box
from bimscrew.geometry.solids import Solid
from bimscrew.geometry.vectors import Floats
from bimscrew.model import WOOD
from bimscrew.report import Connection, Joint, Report
from bimscrew.reports import groups, palette, wording
from bimscrew.reports.shapes import creases
from bimscrew.reports.wording import printable

Json = dict[str, Any]
_MOST_TRIANGLES = 200_000
"""Past this, the most detailed members are shown as their boxes."""


def overview(report: Report) -> Json:
    """Items are the connections in the report's order, then the joints. Coordinates start near the model."""
    solids = [member.solid for member in report.members if member.solid]
    origin = np.round(solids[0].centre) if solids else np.zeros(3)
    return {
        **_members(report, origin),
        "items": _items(report, origin),
        "signs": palette.SIGNS,
        "timber": palette.TIMBER,
        "notTimber": palette.NOT_TIMBER,
    }


def _members(report: Report, origin: Floats) -> Json:
    most = _most_triangles([len(m.solid.mesh.triangles) for m in report.members if m.solid])
    shapes: list[Json] = []
    known: dict[tuple[bool, bytes], int] = {}
    members: list[Json | None] = []
    for member in report.members:
        if member.solid is None:
            members.append(None)
            continue
        mesh = _mesh(member.solid, most)
        # Boxes that are meshed alike have the same edges.
        is_box = member.solid.is_box or mesh is not member.solid.mesh
        key = (is_box, mesh.triangles.tobytes())
        if not is_box or key not in known:
            known[key] = len(shapes)
            shapes.append({"triangles": mesh.triangles.ravel().tolist(), "edges": creases(mesh).ravel().tolist()})
        members.append({"shape": known[key], "vertices": _flat(mesh.vertices - origin), "wood": member.kind in WOOD})
    simplified = any(member.solid and len(member.solid.mesh.triangles) > most for member in report.members)
    return {"members": members, "shapes": shapes, "simplified": simplified}


def _most_triangles(counts: list[int]) -> int:
    ascending = np.sort(np.array(counts, dtype=int))
    over = ascending[np.cumsum(ascending) > _MOST_TRIANGLES]
    return max(12, int(over[0]) - 1) if len(over) else _MOST_TRIANGLES


def _mesh(solid: Solid, most: int) -> Mesh:
    return solid.mesh if len(solid.mesh.triangles) <= most else box(solid.centre, solid.axes, np.array(solid.size))


def _flat(points: Floats) -> list[float]:
    flat: list[float] = np.round(points, 1).ravel().tolist()
    return flat


def _items(report: Report, origin: Floats) -> list[Json]:
    names = wording.labels(report)
    numbers = {member.guid: number for number, member in enumerate(report.members)}
    changes = {change.id: wording.CHANGES[change.change] for change in report.changes or () if change.now}
    alike: list[Sequence[Connection | Joint]] = [*groups.alike(report.connections), *groups.like_joints(report.joints)]
    group_of = {each: number for number, group in enumerate(alike) for each in group}
    items = [
        _connection(connection, names, origin) | {"change": changes.get(connection.id, "")}
        for connection in report.connections
    ]
    items += [
        {
            "name": printable(" / ".join(names.get(guid, guid) for guid in joint.members)),
            "status": "unscrewed",
            "finding": printable(": ".join(filter(None, (joint.type.replace("_", " "), joint.reason)))),
            "guids": " ".join(joint.members),
        }
        for joint in report.joints
    ]
    places: list[Connection | Joint] = [*report.connections, *report.joints]
    for item, each in zip(items, places, strict=True):
        item["group"], item["family"], item["storey"] = group_of[each], each.family, printable(each.storey)
        item["at"], item["place"] = _flat(np.array(each.position) - origin), wording.place(each.position)
        item["members"] = [numbers[guid] for guid in each.members if guid in numbers]
    return items


def _connection(connection: Connection, names: Mapping[str, str], origin: Floats) -> Json:
    governing, products = connection.governing, groups.products(connection)
    finding = wording.finding(governing, names) if governing else ""
    if governing and governing.utilisation is not None:
        # The utilisation has a column of its own.
        finding = wording.subject(governing, names) + (f", case {governing.case}" if governing.case else "")
    if connection.status == "incomplete":
        finding = groups.needs(connection)[0]
    elif connection.status == "unloaded":
        finding = wording.unloaded(connection)
    used = connection.utilisation
    ends = np.array([(screw.head, screw.tip) for screw in connection.pieces]).reshape(-1, 3)
    return {
        "id": printable(connection.id),
        "name": printable(connection.name),
        "status": connection.status,
        "use": used if used is None or isfinite(used) else 1e9,
        "useText": wording.ratio(used),
        "finding": printable(finding),
        "remedy": printable(" ".join(wording.remedies(connection))),
        "products": [printable(name) for name in products],
        "screwText": printable(wording.screws(products)),
        "screws": _flat(ends - origin),
        "d": max((screw.type.d for screw in connection.pieces), default=0),
        "guids": " ".join((*connection.members, *connection.screws)),
    }
