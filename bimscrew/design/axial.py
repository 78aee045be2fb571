"""The resistance of one screw along its axis."""

from typing import NamedTuple

from bimscrew.catalogue.annex import Annex
from bimscrew.catalogue.product import Product
from bimscrew.design import buckling
from bimscrew.design.factors import DESIGN_VALUE, R_d, k_mod, k_mod_between
from bimscrew.design.formula import ROUNDING_MM, Formula, given
from bimscrew.design.parts import Part, Stack
from bimscrew.working import Step

_WITHDRAWAL = {
    "hankinson": Formula(
        "F_w,Rk", "f_ax_k * d * l_ef / (1.2 * cos(alpha)^2 + sin(alpha)^2) * (rho_k / rho_a)^0.8", "N"
    ),
    "k_ax": Formula("F_w,Rk", "min(1, 0.3 + 0.7 * alpha / 45) * f_ax_k * d * l_ef * (rho_k / rho_a)^0.8", "N"),
}
_HEAD = Formula("F_head,Rk", "k_t * f_head_k * d_h^2 * (rho_k / rho_a)^0.8", "N")
_HEAD_IN_THIN_PANEL = Formula("F_head,Rk", "min(limit, f_head_k * d_h^2 * (rho_k / rho_a)^0.8)", "N")
_STEEL_DESIGN = Formula("f_tens,d", "f_tens_k / gamma_M", "N")
_AXIAL_SLIP = Formula("K_ser,ax", "1 / (1 / (c_1 * d * l_ef_1) + 1 / (c_2 * d * l_ef_2))", "N/mm")
_AXIAL_SLIP_ONE_SIDE = Formula("K_ser,ax", "c_2 * d * l_ef_2", "N/mm")
_LEAST_HEAD_ANGLE = 30.0


class Mode(NamedTuple):
    """One way to fail, with its characteristic resistance; `part` is None for the screw's own steel."""

    step: Step
    part: Part | None


class Resistance(NamedTuple):
    """A design resistance, its governing mode and the working."""

    value: float
    mode: str
    steps: tuple[Step, ...]


def rho_k(product: Product, part: Part) -> float:
    """The density that the assessment lets count."""
    limits = product.rules.limits
    return min(part.wood.rho_k, limits.rho_k_max_lvl if part.kind == "lvl" else limits.rho_k_max)


def least_angle(product: Product, part: Part) -> float:
    limits = product.rules.limits
    return limits.least_angle_lvl if part.kind == "lvl" else limits.least_angle


def withdrawal(product: Product, part: Part, l_ef: float | None = None) -> Step:
    """Of the thread in one member, in N. Panels, and angles below the assessed one, give nothing."""
    formulas, limits = product.rules.formulas, product.rules.limits
    note = f"withdrawal from {part.label}".removesuffix(" from ")
    l_ef = part.thread if l_ef is None else l_ef
    if part.grade is None or part.kind == "panel":
        return given("F_w,Rk", 0.0, "N", formulas.clause, f"{note}: not assessed in this material")
    too_short = part.angle < limits.shallow_angle and l_ef < limits.shallow_penetration * product.d - ROUNDING_MM
    if part.angle < least_angle(product, part) - ROUNDING_MM or too_short or (not part.grain_known and part.angle < 15):
        return given("F_w,Rk", 0.0, "N", formulas.clause, f"{note}: too near the direction of the grain")
    return _WITHDRAWAL[formulas.withdrawal](
        formulas.clause,
        note,
        f_ax_k=product.f_ax_k,
        d=product.d,
        l_ef=l_ef,
        alpha=part.angle,
        rho_k=rho_k(product, part),
        rho_a=formulas.rho_a,
    )


def pull_through(product: Product, part: Part, *, with_k_t: bool = True) -> Step:
    """Of the head in wood, in N."""
    formulas = product.rules.formulas
    d_h = min(product.head_diameter, formulas.head_diameter_max)
    note = "head pull-through"
    narrow = product.shank is not None and product.head_diameter < formulas.head_over_shank * product.shank - 1e-6
    if (narrow and product.thread == "partial") or not product.f_head_k or part.angle < _LEAST_HEAD_ANGLE - ROUNDING_MM:
        return given("F_head,Rk", 0.0, "N", formulas.clause, f"{note}: none is assessed for this head and angle")
    f_head_k, density, rho_a = product.f_head_k, rho_k(product, part), formulas.rho_a
    t_h = min(part.thickness, part.length)
    if part.kind == "panel":
        density = formulas.panel_rho_k
        if t_h <= 20 + ROUNDING_MM:
            f_head_k = formulas.f_head_thin_panel
        elif formulas.f_head_thick_panel is not None:
            f_head_k = formulas.f_head_thick_panel
        if formulas.f_head_thick_panel is not None:
            rho_a = density  # Such an assessment declares its panel values at the panels' own density.
        if t_h < 12 - ROUNDING_MM:
            limit = formulas.thin_panel_limit
            return _HEAD_IN_THIN_PANEL(
                formulas.clause, note, limit=limit, f_head_k=f_head_k, d_h=d_h, rho_k=density, rho_a=rho_a
            )
    k_t = 1.3 if with_k_t and formulas.k_t and t_h >= 3 * product.head_diameter - 0.005 else 1.0
    return _HEAD(formulas.clause, note, k_t=k_t, f_head_k=f_head_k, d_h=d_h, rho_k=density, rho_a=rho_a)


def steel_tension(product: Product) -> Mode:
    return Mode(given("f_tens,k", product.f_tens_k, "N", product.rules.formulas.clause, "steel in tension"), None)


def head_bears(product: Product, part: Part) -> bool:
    """On steel, the head must reach a millimetre past the hole all round. A hole that is not modelled is d + 1 wide."""
    return part.grade is not None or product.head_diameter >= (part.hole or product.d + 1) + 2 - ROUNDING_MM


def head_side(stack: Stack, plane: int = 0, *, with_k_t: bool = True) -> list[Mode]:
    """What can hold the screw on the head side of a shear plane, the strongest first. Empty under steel."""
    product, first = stack.product, stack.parts[0]
    if first.grade is None and stack.seated:
        return []
    modes = [Mode(pull_through(product, first, with_k_t=with_k_t), first)] if stack.seated else []
    if product.rules.formulas.head_thread:
        modes += [Mode(withdrawal(product, part), part) for part in stack.parts[: plane + 1] if part.thread > 0]
    if not modes:
        note = "the head does not bear on the member"
        return [Mode(given("F_head,Rk", 0.0, "N", product.rules.formulas.clause, note), first)]
    return sorted(modes, key=lambda mode: -mode.step.value)


def tension_modes(stack: Stack, plane: int = 0, *, with_k_t: bool = True) -> list[Mode]:
    """The modes in series across one shear plane: point side, head side and the steel."""
    beyond = [Mode(withdrawal(stack.product, part), part) for part in stack.parts[plane + 1 :]]
    point = max(beyond, key=lambda mode: mode.step.value)
    return [point, *head_side(stack, plane, with_k_t=with_k_t)[:1], steel_tension(stack.product)]


def F_ax_Rk(modes: list[Mode]) -> Step:
    """The weakest of modes in series."""
    weakest = min(modes, key=lambda mode: mode.step.value).step
    return given("F_ax,Rk", weakest.value, "N", weakest.clause, f"the least: {weakest.note}")


def design_value(modes: list[Mode], duration: str, annex: Annex, pair: tuple[Part, Part] | None = None) -> Resistance:
    """The least design value. Wood takes its own k_mod or, if lower, that of the `pair` of joined members."""
    shared = k_mod_between(*pair, duration) if pair else 2.0
    steps = []
    for step, part in modes:
        if part is None:
            steps.append(_STEEL_DESIGN(step.clause, step.note, f_tens_k=step.value, gamma_M=annex.gamma_M_steel))
        else:
            factor = min(k_mod(part, duration), shared) if part.grade else shared
            design = R_d(DESIGN_VALUE, step.note, k_mod=factor, R_k=step.value, gamma_M=annex.gamma_M_connection)
            steps.append(Step(step.symbol.replace("Rk", "Rd"), *design[1:]))
    return least(steps)


def least(steps: list[Step], before: tuple[Step, ...] = ()) -> Resistance:
    weakest = min(steps, key=lambda step: step.value)
    result = given("F_ax,Rd", weakest.value, "N", weakest.clause, f"the least: {weakest.note}")
    return Resistance(weakest.value, weakest.note, (*before, *steps, result))


def takes_compression(stack: Stack) -> bool:
    product = stack.product
    formulas = product.rules.formulas
    return (
        formulas.compression
        and product.thread == "full"
        and product.f_y_k is not None
        and all(
            part.kind not in ("steel", "panel") and part.angle >= formulas.compression_least_angle - ROUNDING_MM
            for part in stack.parts
        )
    )


def compression(stack: Stack, duration: str, annex: Annex) -> Resistance:
    """The least of pushing in and buckling, in each member. For stacks that `takes_compression`."""
    before: list[Step] = []
    candidates = []
    for part in stack.parts:
        thread = withdrawal(stack.product, part)
        note = thread.note.replace("withdrawal from", "pushing into")
        bedded = buckling.in_timber(stack.product, rho_k(stack.product, part), part.angle, annex.gamma_M1)
        before += [thread, *bedded[:-1]]
        factor = k_mod(part, duration)
        candidates += [R_d(DESIGN_VALUE, note, k_mod=factor, R_k=thread.value, gamma_M=annex.gamma_M_connection)]
        candidates += [bedded[-1]]
    return least(candidates, tuple(before))


def K_ser_ax(stack: Stack) -> Step | None:
    """The axial slip modulus of the threads in the first and last member in series, in N/mm."""
    formulas = stack.product.rules.formulas
    first, last = stack.parts[0], stack.parts[-1]
    if formulas.axial_slip is None or last.grade is None or last.thread <= 0:
        return None
    hard = formulas.axial_slip_hardwood or formulas.axial_slip
    c_1, c_2 = (hard if part.grade and part.grade.hardwood else formulas.axial_slip for part in (first, last))
    formula = _AXIAL_SLIP if first.thread > 0 and first.kind not in ("steel", "panel") else _AXIAL_SLIP_ONE_SIDE
    inputs = {"c_1": c_1, "c_2": c_2, "d": stack.product.d, "l_ef_1": first.thread, "l_ef_2": last.thread}
    return formula(formulas.clause, "axial slip modulus", **inputs)
