"""Battens fixed through insulation. Forces in N, stresses in N/mm2."""

from bimscrew.catalogue.annex import Annex
from bimscrew.catalogue.rules import DistanceSet, Insulation
from bimscrew.design import axial, buckling
from bimscrew.design.axial import Mode, Resistance
from bimscrew.design.formula import Formula
from bimscrew.design.parts import Stack

k_1 = Formula("k_1", "min(1, t_ref / t_HI)")
k_2 = Formula("k_2", "min(1, sigma_10 / 0.12)")
_REDUCED = Formula("F_w,Rk", "F_w_Rk * k_1 * k_2", "N")
T_s = Formula("T_s", "R_s / (n * cos(alpha))", "N", "on one screw")
T_suction = Formula("T_s", "F_suction / (n * sin(alpha))", "N", "on one screw, from suction")
F_s = Formula("F_s", "R_s / n * tan(alpha)", "N", "from one head, square to the batten")
l_char = Formula("l_char", "(4 * E * b * t^3 / 12 / ((w + t_HI / 2) * E_HI / t_HI))^0.25", "mm")
M_bedded = Formula("M_d", "(F_b + F_s) * l_char / 4", "Nmm")
V_bedded = Formula("V_d", "(F_b + F_s) / 2", "N")
pressure = Formula("sigma_d", "(1.5 * F_b + F_s) / (2 * l_char * w)", "N/mm2")
pressure_limit = Formula("sigma_max", "1.1 * sigma_10", "N/mm2")
M_spanning = Formula("M_d", "q * l^2 / 8 + F_ZS * A * (l - A) / l", "Nmm", "as a simple span, on the safe side")
V_spanning = Formula("V_d", "q * l / 2 + F_ZS * max(A, l - A) / l", "N")
bending_stress = Formula("sigma_m,d", "6 * M_d / ((b - d) * t^2)", "N/mm2", "net section")
shear_stress = Formula("tau_d", "1.5 * V_d / (k_cr * (b - d) * t)", "N/mm2", "net section")
F_c_alternating = Formula(
    "F_c,Ed",
    "(R_s / (cos(alpha_1) + sin(alpha_1) / tan(alpha_2)) + F_n * cos(alpha_2) / sin(alpha_1 + alpha_2)) / n",
    "N",
    "compression in a screw that leans with the shear",
)
F_t_alternating = Formula(
    "F_t,Ed",
    "(R_s / (cos(alpha_2) + sin(alpha_2) / tan(alpha_1)) - F_n * cos(alpha_1) / sin(alpha_1 + alpha_2)) / n",
    "N",
    "tension in a screw that leans against the shear",
)


def batten_sizes(rules: Insulation, d: float) -> tuple[float, float]:
    """The least width and thickness."""
    return next(
        ((b, t) for up_to, b, t in rules.battens if d <= up_to), rules.battens[-1][1:] if rules.battens else (0, 0)
    )


def distance_set(rules: Insulation, d: float, least_width: float) -> DistanceSet:
    """The rules for axial screws, with the edge distance that a screw has in the middle of the narrowest member."""
    edge = min(least_width / 2 / d, 4.0) or 4.0
    return DistanceSet("insulation", rules.clause, (), "axial", "none", 5, 5, 5, 5, edge, edge, a2_reduced=((2.5, 25),))


def tension_modes(stack: Stack, clause: str, factor_1: float, factor_2: float) -> list[Mode]:
    """For a screw of the parallel system."""
    point, *others = axial.tension_modes(stack, with_k_t=False)
    reduced = _REDUCED(clause, point.step.note, F_w_Rk=point.step.value, k_1=factor_1, k_2=factor_2)
    return [Mode(reduced, point.part), *others]


def alternating(stack: Stack, pushed: bool, free_length: float, duration: str, annex: Annex, clause: str) -> Resistance:
    """The thread in both members, and the steel or buckling. A pushed screw gets no grip from its head's length."""
    product, (batten, rafter) = stack.product, stack.parts
    in_batten = max(batten.thread - (product.head_diameter - product.core) / 2, 0.0) if pushed else batten.thread
    modes = [
        Mode(axial.withdrawal(product, batten, in_batten), batten),
        Mode(axial.withdrawal(product, rafter), rafter),
    ]
    threads = tuple(mode.step for mode in modes)
    if not pushed:
        found = axial.design_value([*modes, axial.steel_tension(product)], duration, annex)
        return found._replace(steps=(*threads, *found.steps))
    free = buckling.over_free_length(product, free_length, annex.gamma_M1, clause)
    pushing_in = axial.design_value(modes, duration, annex).steps[:-1]
    return axial.least([*pushing_in, free[-1]], (*threads, *free[:-1]))
