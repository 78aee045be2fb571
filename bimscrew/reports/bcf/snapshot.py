"""A picture of connections: their members, the screws seen through the timber, and the distances that are too short."""

from collections.abc import Mapping, Sequence

import numpy as np

from bimscrew.geometry.vectors import Floats, cross, unit
from bimscrew.model import WOOD, Member
from bimscrew.report import Connection, Plan, Status
from bimscrew.reports import palette
from bimscrew.reports.bcf.camera import Camera
from bimscrew.reports.bcf.canvas import Canvas, Colour
from bimscrew.reports.shapes import creases, normals

_WHITE, _INK = "FFFFFF", "2B2118"
_SHADES = 12


def snapshot(connections: Sequence[Connection], status: Status, members: Mapping[str, Member], camera: Camera) -> bytes:
    canvas = Canvas(camera, _mix(_WHITE))
    light = unit(np.array([0.0, 0.0, 1.1]) - camera.direction + 0.7 * cross(camera.up, camera.direction))
    edges = []
    under_heads = {guid for connection in connections for guid in connection.members[:-1]}
    for guid in dict.fromkeys(guid for connection in connections for guid in connection.members):
        member = members.get(guid)
        if member is None or member.solid is None:
            continue
        mesh, base = member.solid.mesh, palette.TIMBER if member.kind in WOOD else palette.NOT_TIMBER
        tone = bytes(_mix(base, _WHITE, 0.5 if guid in under_heads else 0.0)).hex()
        corners, facing = mesh.vertices[mesh.triangles], normals(mesh)
        # A faulty mesh may be inside out, so none of its faces can be left out.
        front = (np.einsum("tk,tk->t", camera.eye - corners[:, 0], facing) > 0) | bool(member.solid.fault)
        shades = np.round(np.abs(facing[front] @ light) * _SHADES).tolist()
        canvas.triangles(corners[front], [_mix(tone, _INK, 0.3 * (1 - shade / _SHADES)) for shade in shades])
        edges.append(mesh.vertices[creases(mesh)])
    if edges:
        canvas.lines(np.concatenate(edges), _mix(_INK, palette.TIMBER, 0.3), _mix(palette.TIMBER, _INK, 0.25))
    if len(connections) == 1:
        canvas.lines(_short_distances(connections[0], members, camera), _mix(_INK), _mix(_INK), least=3)
    _screws(canvas, connections, palette.COLOURS[status])
    return canvas.png()


def _screws(canvas: Canvas, connections: Sequence[Connection], colour: str) -> None:
    screws = [screw for connection in connections for screw in connection.pieces]
    if not screws:
        return
    ends = np.array([(screw.head, screw.tip) for screw in screws], dtype=float)
    d, inside = min(screw.type.d for screw in screws), _mix(colour, palette.TIMBER, 0.35)
    canvas.lines(ends, inside, inside, 0.8 * d, least=3)
    canvas.lines(ends[:, (0, 0)], _mix(_WHITE), None, 2.2 * d, least=10)
    canvas.lines(ends[:, (0, 0)], _mix(colour), _mix(colour), 1.8 * d, least=7)


def _short_distances(connection: Connection, members: Mapping[str, Member], camera: Camera) -> Floats:
    """Each failing dimension as a line with a tick at both ends."""
    lines = []
    for plan in connection.plans:
        axes = np.array([plan.along, plan.across], dtype=float)
        for dimension in plan.dimensions:
            if dimension.status == "fail":
                start, end = np.array(dimension.start), np.array(dimension.end)
                tick = unit(end - start)[::-1] * (plan.d, -plan.d)
                flat = np.array([(start, end), (start - tick, start + tick), (end - tick, end + tick)])
                lines.append(flat @ axes + _on_face(plan, members.get(plan.member), camera))
    return np.concatenate(lines) if lines else np.empty((0, 2, 3))


def _on_face(plan: Plan, member: Member | None, camera: Camera) -> Floats:
    """The plan's origin, moved to the face that the camera sees if that face is parallel to the plan."""
    origin, normal = np.array(plan.origin, dtype=float), cross(np.array(plan.along), np.array(plan.across))
    if member is None or member.solid is None or np.abs(member.solid.axes @ normal).max() < 0.999:
        return origin
    outward = -normal if normal @ camera.direction > 0 else normal
    return np.asarray(origin + ((member.solid.mesh.vertices - origin) @ outward).max() * outward)


def _mix(colour: str, other: str = _WHITE, part: float = 0.0) -> Colour:
    pairs = zip(bytes.fromhex(colour), bytes.fromhex(other), strict=True)
    red, green, blue = (round(mine + (theirs - mine) * part) for mine, theirs in pairs)
    return red, green, blue
