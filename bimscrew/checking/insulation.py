"""Verifying screws that hold a batten through insulation: parallel, or inclined alternately."""

import math
from dataclasses import replace

from bimscrew.catalogue.annex import Annex
from bimscrew.checking.battens import (
    Roof,
    angle_to_batten,
    batten_checks,
    check_limits,
    covered_length,
    free_span,
    not_covered,
    survey_roof,
    unevenness,
    widest_spacing,
)
from bimscrew.checking.reinforcing import TRIAL, TRIAL_N, capacity
from bimscrew.checking.site import Bundle, Outcome, Site
from bimscrew.checking.spacings import measured_only
from bimscrew.checking.surroundings import Surroundings
from bimscrew.design import axial, insulation, limits
from bimscrew.design.formula import NO_RESISTANCE, at_most, given, resists, verdict
from bimscrew.design.sharing import NEGLIGIBLE
from bimscrew.model import LoadCase
from bimscrew.triples import Vector, across, dot, minus, norm, scale
from bimscrew.working import Check, Step

_SQUARE = 0.02


def verify_insulation(site: Site, around: Surroundings, outcome: Outcome) -> None:
    outcome.cases += around.loading.on(site, site.members[0], site.members[1:], outcome)
    assessments = {stack.product.rules for stack in site.stacks}
    rules = next(iter(assessments)).insulation if len(assessments) == 1 else None
    roof = survey_roof(site, rules) if rules else None
    problems = not_covered(site, roof) if roof else ["The screws' assessment does not cover fixing through insulation."]
    if roof is None or problems:
        outcome.needs += problems
        for bundle in site.bundles:
            for seat in bundle.seats:
                measured_only(bundle, seat, outcome)
        return
    outcome.checks.append(limits.screw_count(site.stacks[0], len(site.screws)))
    leans = {math.copysign(1, lean) for b in site.bundles if abs(lean := dot(b.direction, roof.along)) > _SQUARE}
    is_truss = len(leans) == 2 or (len(leans) == 1 and _needs_square_struts(site, roof, around.project.touch_tolerance))
    system = (_Alternating if is_truss else _Parallel)(site, roof, around.project.annex)
    if not system.prepare(around.project.touch_tolerance, outcome):
        return
    for case in outcome.cases:
        outcome.checks += system.checks(case)
        sideways = norm(across(across(case.force, roof.normal), roof.along))
        if sideways > NEGLIGIBLE * norm(case.force) or norm(case.moment):
            outcome.needs.append(
                f"Case {case.name} pushes the batten sideways or turns it, which {roof.rules.clause} does not cover."
            )
    if outcome.cases:
        return

    def carried(direction: Vector, sign: float) -> float:
        return capacity(system.checks(replace(TRIAL, force=scale(direction, sign * TRIAL_N))))

    if leans:
        outcome.capacities["shear along the batten"] = min(carried(roof.along, -lean) for lean in leans)
    if is_truss or _square(site, roof):
        outcome.capacities["suction on the batten"] = carried(roof.normal, -1)


def _square(site: Site, roof: Roof) -> list[Bundle]:
    return [bundle for bundle in site.bundles if abs(dot(bundle.direction, roof.along)) <= _SQUARE]


def _needs_square_struts(site: Site, roof: Roof, tolerance: float) -> bool:
    """Where the insulation cannot bear, fully threaded screws square to the batten do, as on many facades."""
    soft = roof.air > 2 * tolerance or (roof.sigma_10 is not None and roof.sigma_10 < roof.rules.least_stress)
    pushable = roof.rules.alternating and all(stack.parts[0].thread for stack in site.stacks)
    return soft and pushable and bool(_square(site, roof))


def _axial(effect: list[Step], found: axial.Resistance, roof: Roof, case: LoadCase) -> Check:
    return resists(
        "axial",
        None,
        abs(effect[-1].value),
        found.value,
        "N",
        roof.rules.clause,
        message=found.mode,
        remedy="set the screws closer, or use larger ones",
        case=case.name,
        steps=(*effect, *found.steps),
    )


def _count(bundles: list[Bundle]) -> int:
    return sum(len(bundle.screws) for bundle in bundles)


class _Parallel:
    """The screws pull, and the insulation is their strut. Screws square to the batten take the suction."""

    def __init__(self, site: Site, roof: Roof, annex: Annex) -> None:
        self.site, self.roof, self.annex = site, roof, annex
        self.inclined = [bundle for bundle in site.bundles if abs(dot(bundle.direction, roof.along)) > _SQUARE]
        self.square = _square(site, roof)
        clause = roof.rules.clause
        self.factors = [
            insulation.k_1(clause, t_ref=roof.rules.k_1_thickness, t_HI=max(roof.t_HI, 1.0)),
            insulation.k_2(clause, sigma_10=roof.sigma_10 or 0.12),
        ]

    def prepare(self, tolerance: float, outcome: Outcome) -> bool:
        roof, site = self.roof, self.site
        thickest = min(roof.rules.thickness_max, roof.rules.parallel_thickness_max)
        check_limits(site, roof, roof.rules.penetration, thickest, outcome)
        if roof.sigma_10 is None or roof.E_HI is None:
            outcome.needs.append("Give the insulation's CompressiveStress (at 10 %) and ElasticModulus, in N/mm2.")
        if roof.sigma_10 is not None:
            stiff = roof.sigma_10 >= roof.rules.least_stress
            remedy = "" if stiff else "use stiffer insulation, or alternately inclined screws"
            figures = (roof.sigma_10, roof.rules.least_stress, "N/mm2", roof.rules.clause)
            outcome.checks.append(
                Check("insulation_stress", None, "pass" if stiff else "fail", *figures, None, "at 10 %", remedy)
            )
        if roof.air > 2 * tolerance:
            outcome.needs.append(
                "An air gap lies between batten and rafter, and parallel screws need the insulation to bear."
            )
        modes = min((self._modes(bundle) for bundle in site.bundles), key=lambda modes: axial.F_ax_Rk(modes).value)
        outcome.F_ax_Rk = axial.F_ax_Rk(modes).value
        stack = site.stacks[0]
        point = axial.withdrawal(stack.product, stack.parts[1])
        outcome.working += [point, *self.factors, *(mode.step for mode in modes), axial.F_ax_Rk(modes)]
        return True

    def _modes(self, bundle: Bundle) -> list[axial.Mode]:
        k_1, k_2 = (step.value for step in self.factors)
        options = [insulation.tension_modes(stack, self.roof.rules.clause, k_1, k_2) for stack, _ in bundle.stacks]
        return min(options, key=lambda modes: axial.design_value(modes, "medium", self.annex).value)

    def _screws(self, bundles: list[Bundle], effect: Step, case: LoadCase) -> Check:
        options = [axial.design_value(self._modes(bundle), case.duration, self.annex) for bundle in bundles]
        return _axial([effect], min(options, key=lambda found: found.value), self.roof, case)

    def checks(self, case: LoadCase) -> list[Check]:
        roof, clause = self.roof, self.roof.rules.clause
        along, pressing = dot(case.force, roof.along), dot(case.force, roof.normal)
        R_s = abs(along) if abs(along) > NEGLIGIBLE * norm(case.force) else 0.0
        if R_s and not (self.inclined and along * dot(self.inclined[0].direction, roof.along) < 0):
            message, remedy = "no screw leans so that this shear pulls it", "lean the screws against the load"
            return [Check("axial", None, "fail", R_s, 0.0, "N", clause, NO_RESISTANCE, message, remedy, case.name)]
        checks, held_down, F_s = [], 0.0, given("F_s", 0.0, "N", clause)
        alpha = max((angle_to_batten(bundle, roof) for bundle in self.inclined), default=90.0)
        if self.inclined:
            n = _count(self.inclined)
            checks.append(self._screws(self.inclined, insulation.T_s(clause, R_s=R_s, n=n, alpha=alpha), case))
            F_s = insulation.F_s(clause, R_s=R_s, n=n, alpha=alpha)
            held_down = R_s * math.tan(math.radians(min(angle_to_batten(bundle, roof) for bundle in self.inclined)))
        if self.square:
            suction = max(-pressing, 0.0) * unevenness(self.square, roof)
            effect = insulation.T_suction(clause, F_suction=suction, n=_count(self.square), alpha=90.0)
            checks.append(self._screws(self.square, effect, case))
        elif -pressing > held_down:
            effect = insulation.T_suction(clause, F_suction=-pressing, n=_count(self.inclined), alpha=alpha)
            message = "suction lifts the batten off the insulation, and inclined screws alone then bend"
            unbalanced = verdict("suction", None, "incomplete", clause, message, "add screws square to the batten")
            checks += [self._screws(self.inclined, effect, case), unbalanced._replace(case=case.name)]
        return checks + self._batten(F_s, pressing, case)

    def _batten(self, F_s: Step, pressing: float, case: LoadCase) -> list[Check]:
        roof, clause, every = self.roof, self.roof.rules.clause, self.site.bundles
        checks = []
        if pressing < 0:
            holding = self.square or self.inclined
            span = free_span(holding, every, roof) or 1.0
            q = -pressing / (covered_length(holding, roof) or span)
            loads = {"q": q, "l": span, "F_ZS": 0.0, "A": 0.0}
            moment = [insulation.M_spanning(clause, **loads)]
            checks += batten_checks(roof, moment, insulation.V_spanning(clause, **loads), case, self.annex)
        if roof.E_HI is None or roof.sigma_10 is None:
            return checks
        bearing, note = self.inclined or self.square, "the pressing force of the widest spacing, as a point load"
        F_b = given("F_b", max(pressing, 0.0) / _count(bearing) * unevenness(bearing, roof), "N", case.origin, note)
        forces = {"F_b": F_b.value, "F_s": F_s.value}
        sizes = {"E": roof.batten.wood.E_0_mean or 1.0, "b": roof.b, "t": roof.t, "w": roof.w}
        # Soft insulation bends the batten most, and stiff insulation is pressed hardest.
        soft, stiff = (insulation.l_char(clause, t_HI=max(roof.t_HI, 1.0), E_HI=E_HI, **sizes) for E_HI in roof.E_HI)
        moment = [F_b, F_s, soft, insulation.M_bedded(clause, l_char=soft.value, **forces)]
        checks += batten_checks(roof, moment, insulation.V_bedded(clause, **forces), case, self.annex)
        if roof.batten.kind != "solid":
            return checks
        stress = insulation.pressure(clause, l_char=stiff.value, w=roof.w, **forces)
        limit = insulation.pressure_limit(clause, sigma_10=roof.sigma_10)
        remedy, steps = "use a wider batten, or set the screws closer", (F_b, F_s, stiff, stress, limit)
        pressure = resists(
            "pressure", None, stress.value, limit.value, "N/mm2", clause, remedy=remedy, case=case.name, steps=steps
        )
        return [*checks, pressure._replace(message="on the insulation")]


class _Alternating:
    """Pulled and pushed screws form a truss, and the insulation carries nothing."""

    def __init__(self, site: Site, roof: Roof, annex: Annex) -> None:
        self.site, self.roof, self.annex = site, roof, annex
        self.by_lean = {
            lean: [bundle for bundle in site.bundles if lean * dot(bundle.direction, roof.along) > _SQUARE]
            or _square(site, roof)
            for lean in (-1, 1)
        }

    def prepare(self, tolerance: float, outcome: Outcome) -> bool:
        roof, site = self.roof, self.site
        check_limits(site, roof, roof.rules.alternating_penetration, roof.rules.thickness_max, outcome)
        problems = []
        if not roof.rules.alternating or site.members[0].kind != "solid":
            problems.append("alternately inclined screws in this build-up")
        if any(len(bundles) > 1 for bundles in self.by_lean.values()):
            problems.append("more than two inclinations")
        for stack in site.stacks:
            product = stack.product
            if not stack.parts[0].thread or product.f_y_k is None:
                problems.append("alternately inclined screws with no thread in the batten")
            elif product.free_length_max < site.flaws.gap - tolerance:
                problems.append(f"buckling of this screw over a free length of {site.flaws.gap:.0f} mm")
        outcome.needs += [f"{roof.rules.clause} does not cover {problem}." for problem in problems]
        if problems:
            return False
        if roof.rules.alternating_gap_max < math.inf:
            gap, most = max(self._offsets(self.by_lean[1][0], self.by_lean[-1][0])), roof.rules.alternating_gap_max
            message, remedy = "in the batten, between a pushed screw and its pulled one", "pair the screws closer"
            outcome.checks.append(at_most("pair_gap", None, gap, most, "mm", roof.rules.clause, message, remedy))
        stack = site.stacks[0]
        modes = [
            *(axial.Mode(axial.withdrawal(stack.product, part), part) for part in stack.parts),
            axial.steel_tension(stack.product),
        ]
        outcome.F_ax_Rk = axial.F_ax_Rk(modes).value
        outcome.working += [*(mode.step for mode in modes), axial.F_ax_Rk(modes)]
        return True

    def _offsets(self, bundle: Bundle, other: Bundle) -> list[float]:
        """In the batten, from each screw to the nearest that leans the other way."""
        origin = bundle.seats[0].origin
        own, others = (
            [
                dot(minus(seat.origin, origin), self.roof.along) + p * dot(seat.along, self.roof.along)
                for p, _ in seat.points
            ]
            for seat in (bundle.seats[0], other.seats[0])
        )
        return [min(abs(place - each) for each in others) for place in own]

    def checks(self, case: LoadCase) -> list[Check]:
        roof, clause = self.roof, self.roof.rules.clause
        along, pressing = dot(case.force, roof.along), dot(case.force, roof.normal)
        lean = 1 if along >= 0 else -1
        (strut,), (tie,) = self.by_lean[lean], self.by_lean[-lean]
        values = {
            "R_s": abs(along),
            "F_n": pressing * max(unevenness([strut], roof), unevenness([tie], roof)),
            "alpha_1": angle_to_batten(strut, roof),
            "alpha_2": angle_to_batten(tie, roof),
        }
        F_c = insulation.F_c_alternating(clause, n=len(strut.screws), **values)
        F_t = insulation.F_t_alternating(clause, n=len(tie.screws), **values)
        checks = []
        for bundle, effect, pushed in ((strut, F_c, F_c.value > 0), (tie, F_t, F_t.value < 0)):
            free = roof.clear / dot(bundle.direction, roof.normal)
            options = [
                insulation.alternating(stack, pushed, free, case.duration, self.annex, clause)
                for stack, _ in bundle.stacks
            ]
            checks.append(_axial([effect], min(options, key=lambda found: found.value), roof, case))

        if not widest_spacing([strut], roof):
            message = "one pair of screws gives the batten no span"
            return [*checks, verdict("batten_bending", roof.batten.member, "incomplete", clause, message)]
        note = "from a pulled screw, square to the batten"
        F_ZS = given("F_ZS", abs(F_t.value) * dot(tie.direction, roof.normal), "N", clause, note)
        q, span = abs(pressing) / covered_length([strut], roof), free_span([strut], self.site.bundles, roof)
        loads = {"q": q, "l": span, "F_ZS": F_ZS.value, "A": min(max(self._offsets(tie, strut)), span / 2)}
        moment = [F_ZS, insulation.M_spanning(clause, **loads)]
        return checks + batten_checks(roof, moment, insulation.V_spanning(clause, **loads), case, self.annex)
