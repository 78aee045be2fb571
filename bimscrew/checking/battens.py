"""Battens and panels fixed through insulation: what both systems share."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from bimscrew.catalogue.annex import Annex
from bimscrew.catalogue.rules import Insulation
from bimscrew.checking.loading import stations
from bimscrew.checking.site import Bundle, Outcome, Site
from bimscrew.checking.spacings import judged, report
from bimscrew.design import insulation, limits
from bimscrew.design.distances import NO_PUSH
from bimscrew.design.factors import k_cr, strength
from bimscrew.design.formula import at_least, at_most, resists, verdict
from bimscrew.design.parts import Part
from bimscrew.model import WOOD, LoadCase, Member
from bimscrew.triples import Vector, across, dot, minus, norm, scale, unit
from bimscrew.working import Check, Step

_THICKEST_LINING_MM = 30.0


class Roof(NamedTuple):
    """The build-up at one batten; a facade is the same on end."""

    rules: Insulation
    along: Vector
    normal: Vector
    """From the batten into the rafter."""
    batten: Part
    b: float
    t: float
    w: float
    """The narrower of batten and rafter."""
    d: float
    clear: float
    """Between batten and rafter."""
    t_HI: float
    """The clear depth less any boarding."""
    air: float
    unknown: float
    """Of layers that are neither insulation nor wood."""
    sigma_10: float | None
    """Of the weakest layer."""
    E_HI: tuple[float, float] | None
    """Of the softest and the stiffest layer."""
    overhang: float
    """The longer stretch of batten over the rafter beyond the outermost screw."""


def survey_roof(site: Site, rules: Insulation) -> Roof:
    steepest = min(site.bundles, key=lambda bundle: dot(bundle.direction, bundle.normals[0]))
    batten, rafter = steepest.seats
    normal = steepest.normals[0]
    sine = dot(steepest.direction, normal)
    lean = across(steepest.direction, normal)
    along = batten.along if batten.member.kind != "panel" else unit(lean) if norm(lean) > 0.02 else rafter.along
    layers = [member for member in site.layers if member.kind == "insulation"]
    clear, top = site.flaws.gap * sine, steepest.crossings[0][0]

    def filled(members: Iterable[Member]) -> float:
        """Boards that lie side by side count once."""
        depth = reached = 0.0
        for start, end in sorted(_extent(member, top, scale(normal, -1)) for member in members):
            depth += max(min(end, clear) - max(start, reached), 0.0)
            reached = max(reached, end)
        return depth

    places = [dot(minus(screw.head, top), along) for screw in site.screws]
    starts, ends = zip(*(_extent(member, top, along) for member in site.members), strict=True)
    stresses, moduli = [m.compressive_stress for m in layers], [m.elastic_modulus for m in layers]
    b, support = (min(sides[2] + sides[3] for sides in seat.sides) for seat in (batten, rafter))
    return Roof(
        rules,
        along,
        normal,
        batten.part,
        b,
        batten.ground.thickness,
        min(b, support),
        site.d,
        clear,
        round(clear - filled(member for member in site.layers if member.kind in WOOD), 1),
        clear - filled(site.layers),
        filled(site.layers) - filled(member for member in site.layers if member.kind in {*WOOD, "insulation"}),
        min(filter(None, stresses)) if stresses and all(stresses) else None,
        (min(filter(None, moduli)), max(filter(None, moduli))) if moduli and all(moduli) else None,
        max(min(places) - max(starts), min(ends) - max(places), 0.0),
    )


def _extent(member: Member, origin: Vector, direction: Vector) -> tuple[float, float]:
    assert member.solid is not None
    places = (member.solid.mesh.vertices - origin) @ direction
    return float(places.min()), float(places.max())


def _crossings(bundles: list[Bundle]) -> list[Vector]:
    return [point for bundle in bundles for point in bundle.crossings[0]]


def angle_to_batten(bundle: Bundle, roof: Roof) -> float:
    return round(math.degrees(math.asin(min(dot(bundle.direction, roof.normal), 1.0))), 4)


def widest_spacing(bundles: list[Bundle], roof: Roof) -> float:
    return max((b - a for a, b in pairwise(stations(_crossings(bundles), roof.along, roof.d))), default=0.0)


def covered_length(bundles: list[Bundle], roof: Roof) -> float:
    """The length of the screws along the batten plus one spacing; 0 for a single one."""
    places = stations(_crossings(bundles), roof.along, roof.d)
    return (places[-1] - places[0]) * len(places) / max(len(places) - 1, 1)


def unevenness(bundles: list[Bundle], roof: Roof) -> float:
    """The widest spacing over the mean one: a line load gives its screw that much more than an equal share."""
    gaps = [b - a for a, b in pairwise(stations(_crossings(bundles), roof.along, roof.d))]
    return max(gaps) * len(gaps) / sum(gaps) if gaps else 1.0


def free_span(holding: list[Bundle], every: list[Bundle], roof: Roof) -> float:
    """The simple span between the `holding` screws. A cantilever bends as one of twice its length."""
    origin = every[0].crossings[0][0]
    own, others = ([dot(minus(point, origin), roof.along) for point in _crossings(each)] for each in (holding, every))
    beyond = max(min(own) - min(others), max(others) - max(own), roof.overhang)
    return max(widest_spacing(holding, roof), 2 * beyond)


def check_limits(site: Site, roof: Roof, least_penetration: float, thickest: float, outcome: Outcome) -> None:
    rules, clause = roof.rules, roof.rules.clause
    batten, rafter = site.members
    least_b, least_t = insulation.batten_sizes(rules, roof.d)

    def least(name: str, member: Member, actual: float, needed: float, message: str, remedy: str) -> None:
        unit = "deg" if name == "angle" else "mm"
        outcome.checks.append(at_least(name, member.guid, actual, needed, unit, clause, message, remedy))

    if batten.kind == "panel":
        least("thickness", batten, roof.t, rules.panel_thickness, "of the panel", "use a thicker panel")
    else:
        least("thickness", batten, roof.t, least_t, "of the batten", "use a thicker batten")
        least("width", batten, roof.b, least_b, "of the batten", "use a wider batten")
    widest = max(widest_spacing(site.bundles, roof), roof.overhang)
    where = "from the last screw to the end of the batten" if widest == roof.overhang else "along the batten"
    outcome.checks += [
        at_most("insulation_thickness", None, roof.t_HI, thickest, "mm", clause, "", "use less insulation"),
        at_most("widest_spacing", None, widest, rules.spacing_max, "mm", clause, where, "add screws"),
    ]
    for bundle in site.bundles:
        for seat, narrowest in zip(bundle.seats, (least_b, rules.rafter_width), strict=True):
            sets = None if seat.member.kind in ("panel", "clt") else [insulation.distance_set(rules, roof.d, narrowest)]
            report(bundle, seat, judged(bundle, seat, NO_PUSH, sets=sets), outcome)
        width = min(sides[2] + sides[3] for sides in bundle.seats[1].sides)
        least("width", rafter, min(width, 1e5), rules.rafter_width, "of the rafter", "use a wider rafter")
        for stack, _ in bundle.stacks:
            part = stack.parts[1]
            outcome.checks += limits.penetration(stack)
            least("penetration", rafter, part.thread, least_penetration, "thread in the rafter", "use a longer screw")
            least("angle", rafter, part.angle, rules.least_angle, "to the grain", "set the screws steeper")


def not_covered(site: Site, roof: Roof) -> list[str]:
    """Why the assessment's method does not reach this build-up."""
    rules, (batten, rafter) = roof.rules, site.members
    problems = []
    for bundle in site.bundles:
        for stack, backwards in bundle.stacks:
            product = stack.product
            if not (rules.d[0] <= product.d <= rules.d[1] and rules.length[0] <= product.length <= rules.length[1]):
                problems.append(f"a screw of {product.d:g} x {product.length:g}")
            if stack.predrilled or backwards:
                problems.append("screws that are predrilled, or driven from both sides")
        if norm(across(across(bundle.direction, roof.normal), roof.along)) > 0.03:
            problems.append("screws that lean sideways")
    if batten.kind not in ("solid", "panel", "clt") or rafter.kind not in rules.rafters:
        problems.append(f"a batten of kind {batten.kind} over a rafter of kind {rafter.kind}")
    elif any(member.grade and member.grade.hardwood for member in site.members):
        problems.append("hardwood")
    elif batten.kind == "solid" and (roof.batten.wood.f_m_k or 0) < rules.batten_f_m_k:
        problems.append(f"battens of {roof.batten.wood.name}")
    elif rafter.kind == "solid" and rafter.grade and (rafter.grade.f_m_k or 0) < rules.rafter_f_m_k:
        problems.append(f"rafters of {rafter.grade.name}")
    if roof.unknown > _THICKEST_LINING_MM:
        problems.append(f"{roof.unknown:.0f} mm of layers that are neither insulation nor wood: give their kind")
    if batten.kind == "solid" and rafter.kind != "clt" and abs(dot(site.bundles[0].seats[1].along, roof.along)) < 0.99:
        problems.append("battens that do not run along the rafter")
    return [f"{rules.clause} does not cover {problem}." for problem in dict.fromkeys(problems)]


def batten_checks(roof: Roof, moment: list[Step], shear: Step, case: LoadCase, annex: Annex) -> list[Check]:
    """The last step of `moment` is the batten's design moment."""
    part, clause = roof.batten, roof.rules.clause
    grade = part.wood
    if part.kind != "solid" or grade.f_m_k is None or grade.f_v_k is None:
        message = "the bending of a panel over insulation is not checked here"
        return [
            verdict("batten_bending", part.member, "incomplete", clause, message, "verify it from the maker's values")
        ]
    sizes = {"b": roof.b, "d": roof.d, "t": roof.t}
    bending = insulation.bending_stress(clause, M_d=moment[-1].value, **sizes)
    shearing = insulation.shear_stress(clause, V_d=shear.value, k_cr=k_cr(grade, annex), **sizes)
    rules = (
        ("batten_bending", [*moment, bending], strength("f_m,d", grade.f_m_k, part, case.duration, annex)),
        ("batten_shear", [shear, shearing], strength("f_v,d", grade.f_v_k, part, case.duration, annex)),
    )
    remedy = "use a larger batten, or set the screws closer"
    return [
        resists(
            name,
            part.member,
            steps[-1].value,
            limit.value,
            "N/mm2",
            clause,
            remedy=remedy,
            case=case.name,
            steps=(*steps, limit),
        )
        for name, steps, limit in rules
    ]
