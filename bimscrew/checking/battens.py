"""Battens and panels fixed through insulation: what both systems share."""

import math
from itertools import pairwise
from typing import NamedTuple

from bimscrew.catalogue.annex import Annex
from bimscrew.catalogue.rules import Insulation
from bimscrew.checking.loading import stations
from bimscrew.checking.site import Bundle, Outcome, Site
from bimscrew.checking.spacings import judged, report
from bimscrew.design import insulation
from bimscrew.design.distances import NO_PUSH
from bimscrew.design.factors import k_cr, strength
from bimscrew.design.formula import at_least, resists, verdict
from bimscrew.design.parts import Part
from bimscrew.model import LoadCase
from bimscrew.triples import Vector, across, dot, norm, unit
from bimscrew.working import Check, Step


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
    sigma_10: float | None
    E_HI: float | None


def survey_roof(site: Site, rules: Insulation) -> Roof:
    steepest = min(site.bundles, key=lambda bundle: dot(bundle.direction, bundle.normals[0]))
    batten, rafter = steepest.seats
    normal = steepest.normals[0]
    sine = dot(steepest.direction, normal)
    lean = across(steepest.direction, normal)
    along = batten.along if batten.member.kind != "panel" else unit(lean) if norm(lean) > 0.02 else rafter.along
    layers = {member: length for member, length in site.layers.items() if member.kind == "insulation"}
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
        site.flaws.gap * sine,
        round(sum(layers.values()) * sine, 2) or site.flaws.gap * sine,
        min(filter(None, stresses)) if stresses and all(stresses) else None,
        min(filter(None, moduli)) if moduli and all(moduli) else None,
    )


def angle_to_batten(bundle: Bundle, roof: Roof) -> float:
    return round(math.degrees(math.asin(min(dot(bundle.direction, roof.normal), 1.0))), 4)


def widest_spacing(bundles: list[Bundle], roof: Roof) -> float:
    places = stations([point for bundle in bundles for point in bundle.crossings[0]], roof.along, roof.d)
    return max((b - a for a, b in pairwise(places)), default=0.0)


def check_limits(site: Site, roof: Roof, least_penetration: float, outcome: Outcome) -> None:
    rules, clause = roof.rules, roof.rules.clause
    batten, rafter = site.members
    least_b, least_t = insulation.batten_sizes(rules, roof.d)

    def least(
        name: str, member: str | None, actual: float, needed: float, message: str, remedy: str, unit: str = "mm"
    ) -> None:
        outcome.checks.append(at_least(name, member, actual, needed, unit, clause, message, remedy))

    if batten.kind == "panel":
        least("thickness", batten.guid, roof.t, rules.panel_thickness, "of the panel", "use a thicker panel")
    else:
        least("thickness", batten.guid, roof.t, least_t, "of the batten", "use a thicker batten")
        least("width", batten.guid, roof.b, least_b, "of the batten", "use a wider batten")
    least(
        "insulation",
        None,
        rules.thickness_max,
        roof.t_HI,
        "the assessed thickness, against that built",
        "use less insulation",
    )
    least(
        "spacing",
        None,
        rules.spacing_max,
        widest_spacing(site.bundles, roof),
        "the widest allowed, against that built",
        "add screws",
    )
    for bundle in site.bundles:
        for seat, narrowest in zip(bundle.seats, (least_b, rules.rafter_width), strict=True):
            sets = None if seat.member.kind in ("panel", "clt") else [insulation.distance_set(rules, roof.d, narrowest)]
            report(bundle, seat, judged(bundle, seat, NO_PUSH, sets=sets) if seat.member.grade else None, outcome)
        width = min(sides[2] + sides[3] for sides in bundle.seats[1].sides)
        least("width", rafter.guid, min(width, 1e5), rules.rafter_width, "of the rafter", "use a wider rafter")
        for stack, _ in bundle.stacks:
            part = stack.parts[1]
            least(
                "penetration", rafter.guid, part.thread, least_penetration, "thread in the rafter", "use a longer screw"
            )
            least("angle", rafter.guid, part.angle, rules.least_angle, "to the grain", "set the screws steeper", "deg")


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
    if batten.kind not in ("solid", "panel", "clt") or rafter.kind not in ("solid", "glulam", "lvl", "clt"):
        problems.append(f"{batten.kind} over {rafter.kind}")
    elif any(member.grade and member.grade.hardwood for member in site.members):
        problems.append("hardwood")
    elif batten.kind == "solid" and (roof.batten.wood.f_m_k or 0) < rules.batten_f_m_k:
        problems.append(f"battens of {roof.batten.wood.name}")
    if batten.kind == "solid" and rafter.kind != "clt" and abs(dot(site.bundles[0].seats[1].along, roof.along)) < 0.99:
        problems.append("battens that do not run along the rafter")
    return [f"{rules.clause} does not cover {problem}." for problem in problems]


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
