"""The overlay of one connection in one member, as lines, triangles and labels in the project's coordinates."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely

from bimscrew.geometry.outlines import outline, permitted_zone, without_own_holes
from bimscrew.model import TIMBER, Member
from bimscrew.report import Connection, Dimension, Plan, Point
from bimscrew.reports.wording import figure, quantity
from bimscrew.triples import Vector, across, add, norm, unit

_SURROUNDINGS = 22.0
"""In d: how much of the member is drawn round the screws."""
_ARROW = 11.0


class Label(NamedTuple):
    text: str
    at: Vector
    ink: str


@dataclass
class Sketch:
    """By ink: a status, `outline`, `zone`, `screw`, `grain` or `force`."""

    lines: dict[str, list[Vector]] = field(default_factory=lambda: defaultdict(list))
    """Two points each."""
    zone: list[Vector] = field(default_factory=list)
    """Three points each."""
    labels: list[Label] = field(default_factory=list)


def planned_members(connection: Connection) -> list[str]:
    """The members that can be sketched; first the one whose check governs."""
    governing = connection.governing
    members = dict.fromkeys(plan.member for plan in connection.plans if plan.points)
    return sorted(members, key=lambda guid: governing is None or guid != governing.member)


def sketch(connection: Connection, member: Member | None) -> Sketch:
    drawn = Sketch()
    for piece in connection.pieces:
        drawn.lines["screw"] += [piece.head, piece.tip]
    plans = [plan for plan in connection.plans if member and plan.member == member.guid and plan.points]
    for plan in plans:
        assert member is not None
        _zone(drawn, plan, member)
        for dimension in plan.dimensions:
            _dimension(drawn, plan, dimension)
    d = connection.pieces[0].type.d
    if member and member.kind in TIMBER and member.grain and plans:
        plan = plans[0]
        at = _at(plan, (max(p for p, _ in plan.points) + 14 * d, max(q for _, q in plan.points) + 2.5 * d))
        for sign in (1, -1):
            _arrow(drawn, "grain", at, add(at, member.grain, sign * _ARROW * d / 2), plan)
        drawn.labels.append(Label("grain", add(at, plan.along, _ARROW * d / 2), "grain"))
    _force(drawn, connection, plans[0] if plans else None)
    return drawn


def _at(plan: Plan, point: Point) -> Vector:
    return add(add(plan.origin, plan.along, point[0]), plan.across, point[1])


def _zone(drawn: Sketch, plan: Plan, member: Member) -> None:
    if member.solid is None:
        return
    area = without_own_holes(outline(member.solid, plan.origin, plan.along, plan.across), plan.points, plan.d)
    reach = max(_SURROUNDINGS * plan.d, *(margin * 1.3 for margin in plan.margins))
    window = shapely.box(*(np.min(plan.points, axis=0) - reach), *(np.max(plan.points, axis=0) + reach))
    _strokes(drawn, "outline", plan, area.boundary.intersection(window) if not area.is_empty else area)
    if any(plan.margins):
        zone = permitted_zone(area, plan.margins)
        _strokes(drawn, "zone", plan, zone.boundary.intersection(window) if not zone.is_empty else zone)
        drawn.zone += [_at(plan, point) for point in _triangles(zone.intersection(window))]
    for p, q in plan.points:
        _strokes(drawn, "screw", plan, shapely.Point(p, q).buffer(plan.d / 2, quad_segs=4).boundary)


def _strokes(drawn: Sketch, ink: str, plan: Plan, shape: shapely.Geometry) -> None:
    for part in shapely.get_parts(shape):
        points = [_at(plan, (p, q)) for p, q in shapely.get_coordinates(part).tolist()]
        drawn.lines[ink] += [point for index in range(len(points) - 1) for point in points[index : index + 2]]


def _triangles(area: shapely.Geometry) -> list[Point]:
    """Cut at every corner, an area falls into convex strips. (Constrained triangulation needs shapely 2.1.)"""
    corners = shapely.get_coordinates(area)
    if not len(corners):
        return []
    cuts = np.unique(corners[:, 0])
    strips = shapely.intersection(area, shapely.box(cuts[:-1], corners[:, 1].min(), cuts[1:], corners[:, 1].max()))
    points = []
    for part in shapely.get_parts(strips):
        ring = [(p, q) for p, q in shapely.get_coordinates(part).tolist()[:-1]] if part.area else []
        points += [ring[corner] for index in range(1, len(ring) - 1) for corner in (0, index, index + 1)]
    return points


def _dimension(drawn: Sketch, plan: Plan, dimension: Dimension) -> None:
    (p0, q0), (p1, q1) = dimension.start, dimension.end
    length = math.hypot(p1 - p0, q1 - q0)
    # An end that lies metres away is of no interest, and its label would be out of view.
    if not math.isfinite(length) or (dimension.status == "pass" and length > 3 * _SURROUNDINGS * plan.d):
        return
    p, q = ((q0 - q1) / length * plan.d / 2, (p1 - p0) / length * plan.d / 2) if length else (0.0, 0.0)
    points = [(p0, q0), (p1, q1), (p0 - p, q0 - q), (p0 + p, q0 + q), (p1 - p, q1 - q), (p1 + p, q1 + q)]
    drawn.lines[dimension.status] += [_at(plan, point) for point in points]
    sign = "<" if dimension.status == "fail" else "≥" if dimension.status == "pass" else "/"
    text = f"{dimension.name} {figure(round(dimension.actual, 1))} {sign} {figure(round(dimension.required, 1))}"
    drawn.labels.append(Label(text, _at(plan, ((p0 + p1) / 2, (q0 + q1) / 2)), dimension.status))


def _force(drawn: Sketch, connection: Connection, plan: Plan | None) -> None:
    """The load of the governing case and, in the plan, the way that the screws push this member."""
    d = connection.pieces[0].type.d
    loaded = max(connection.checks, key=lambda check: check.utilisation or 0.0, default=None)
    case = next((each for each in connection.cases if loaded and each.name == loaded.case), None)
    if case and norm(case.force):
        tip = add(connection.position, unit(case.force), 2 * _ARROW * d)
        _arrow(drawn, "force", connection.position, tip, plan)
        drawn.labels.append(Label(f"{case.name} {quantity(norm(case.force), 'N')}", tip, "force"))
    if plan and plan.force and (size := math.hypot(*plan.force)):
        for p, q in plan.points[:50]:
            end = (p + plan.force[0] / size * 3 * d, q + plan.force[1] / size * 3 * d)
            _arrow(drawn, "force", _at(plan, (p, q)), _at(plan, end), plan)


def _arrow(drawn: Sketch, ink: str, start: Vector, tip: Vector, plan: Plan | None) -> None:
    run = add(tip, start, -1)
    sides = (plan.across, plan.along) if plan else ((0.0, 0.0, 1.0), (1.0, 0.0, 0.0))
    side = unit(max((across(each, unit(run)) for each in sides), key=norm))
    head = min(norm(run) / 3, 16.0)
    neck = add(tip, unit(run), -head)
    drawn.lines[ink] += [start, tip, tip, add(neck, side, head / 2.5), tip, add(neck, side, -head / 2.5)]
