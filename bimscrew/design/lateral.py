"""The resistance of one screw across its axis, in one shear plane."""

from typing import NamedTuple

from bimscrew.catalogue.annex import Annex
from bimscrew.design import yield_modes
from bimscrew.design.embedment import d_ef, f_h_k
from bimscrew.design.formula import Formula, given
from bimscrew.design.parts import Part, Stack
from bimscrew.design.yield_modes import Yielding, weakest
from bimscrew.working import Step

_BETA = Formula("beta", "f_h_2 / f_h_1")
_BETWEEN = Formula("F_v,Rk", "F_thin + (F_thick - F_thin) * (t_s - 0.5 * d) / (0.5 * d)", "N", "between thin and thick")
_SLIP = Formula("K_ser", "k_steel * sqrt(rho_m_1 * rho_m_2)^1.5 * d / 23", "N/mm", "lateral slip modulus")


class Lateral(NamedTuple):
    F_v_Rk: float
    mode: str
    gamma_M: float
    steps: tuple[Step, ...]
    letters: tuple[str, ...] = ()
    """With steel: the governing modes, which set the depth of a plug."""
    f_h: float = 0.0
    with_tight_holes: float | None = None
    """What the plate would give if its holes were known to be tight."""


def resistance(
    stack: Stack,
    plane: int,
    F_ax_Rk: float,
    annex: Annex,
    *,
    force_angles: tuple[float, ...] | None = None,
    symmetric: bool = True,
) -> Lateral | None:
    """None where no formula is held. `force_angles` are to each part's grain; unknown ones count as 90 degrees.

    With three members, `symmetric` says that both planes are loaded alike; if not, single shear is tried too.
    """
    parts, product = stack.parts, stack.product
    angles = force_angles or (90.0,) * len(parts)
    strengths = {
        index: f_h_k(product, part, stack.predrilled, angles[index]) for index, part in enumerate(parts) if part.grade
    }
    embedment = {index: step for index, step in strengths.items() if step is not None}
    if len(embedment) < len(strengths) or not {plane, plane + 1} & embedment.keys():
        return None
    if len(parts) == 2:
        return _single(stack, 0, parts, embedment, F_ax_Rk, annex)
    if len(parts) == 3 and (parts[0].grade is None) == (parts[2].grade is None):
        double = _double(stack, embedment, F_ax_Rk, annex)
        if symmetric:
            return double
        return min(double, _single(stack, plane, parts, embedment, F_ax_Rk, annex), key=_design_value)
    # An inner member serves two planes, so each gets half of its thickness.
    halved = tuple(
        part._replace(length=part.length / 2) if 0 < index < len(parts) - 1 else part
        for index, part in enumerate(parts)
    )
    return _single(stack, plane, halved, embedment, F_ax_Rk, annex)


def _design_value(lateral: Lateral) -> float:
    return lateral.F_v_Rk / lateral.gamma_M


def _single(
    stack: Stack, plane: int, parts: tuple[Part, ...], embedment: dict[int, Step], F_ax_Rk: float, annex: Annex
) -> Lateral:
    first, second = parts[plane], parts[plane + 1]
    if first.grade is None or second.grade is None:
        plate, wood = (plane, plane + 1) if first.grade is None else (plane + 1, plane)
        families = (yield_modes.THIN_PLATE, yield_modes.THICK_PLATE)
        return _with_plate(stack, parts[plate], parts[wood], embedment[wood], families, F_ax_Rk, annex)
    timber_only = "panel" not in (first.kind, second.kind)
    strengths = (embedment[plane], embedment[plane + 1])
    if annex.higher_density and timber_only and first.angle == second.angle and first.narrow_face == second.narrow_face:
        higher = max(strengths, key=lambda step: step.value)
        strengths = (higher._replace(note="both members at the higher density"),) * 2
    inputs, before = _two_members(stack, first, second, *strengths)
    if annex.simplified_lateral and timber_only:
        found = yield_modes.simplified(F_ax_Rk, **inputs)
        return Lateral(found.value, "simplified method", annex.gamma_M_simplified, before + found.steps)
    found = weakest(yield_modes.SINGLE_SHEAR, F_ax_Rk, **inputs)
    return Lateral(found.value, f"mode ({found.letter}) of (8.6)", annex.gamma_M_connection, before + found.steps)


def _two_members(
    stack: Stack, first: Part, second: Part, f_h_1: Step, f_h_2: Step
) -> tuple[dict[str, float], tuple[Step, ...]]:
    beta = _BETA("EN 1995-1-1 (8.8)", f_h_1=f_h_1.value, f_h_2=f_h_2.value)
    inputs = {"f_h_1": f_h_1.value, "f_h_2": f_h_2.value, "beta": beta.value, "t_1": first.length, "t_2": second.length}
    inputs |= {"d": d_ef(stack.product), "M_y": stack.product.M_y_Rk}
    return inputs, (_yield_moment(stack), Step("f_h,1,k", *f_h_1[1:]), Step("f_h,2,k", *f_h_2[1:]), beta)


def _yield_moment(stack: Stack) -> Step:
    return given("M_y,Rk", stack.product.M_y_Rk, "Nmm", stack.product.rules.formulas.clause, "yield moment")


def _double(stack: Stack, embedment: dict[int, Step], F_ax_Rk: float, annex: Annex) -> Lateral:
    parts, middle = stack.parts, stack.parts[1]
    results = []
    for side in (0, 2):
        if parts[side].grade is None:
            families = (yield_modes.THIN_OUTER_PLATES, yield_modes.THICK_OUTER_PLATES)
            results.append(_with_plate(stack, parts[side], middle, embedment[1], families, F_ax_Rk, annex))
            continue
        if middle.grade is None:
            found = _in_one_member(stack, yield_modes.CENTRAL_PLATE, parts[side], embedment[side], F_ax_Rk)
            before: tuple[Step, ...] = (_yield_moment(stack), embedment[side])
        else:
            inputs, before = _two_members(stack, parts[side], middle, embedment[side], embedment[1])
            found = weakest(yield_modes.DOUBLE_SHEAR, F_ax_Rk, **inputs)
        mode = f"mode ({found.letter}) of {'(8.11)' if middle.grade is None else '(8.7)'}, per shear plane"
        steps = before + found.steps
        results.append(
            Lateral(found.value, mode, annex.gamma_M_connection, steps, (found.letter,), embedment[side].value)
        )
    return min(results, key=_design_value)


def _in_one_member(stack: Stack, family: yield_modes.Family, wood: Part, f_h: Step, F_ax_Rk: float) -> Yielding:
    return weakest(family, F_ax_Rk, f_h=f_h.value, t=wood.length, d=d_ef(stack.product), M_y=stack.product.M_y_Rk)


def _with_plate(
    stack: Stack,
    plate: Part,
    wood: Part,
    f_h: Step,
    families: tuple[yield_modes.Family, yield_modes.Family],
    F_ax_Rk: float,
    annex: Annex,
) -> Lateral:
    d, t_s, gamma_M = stack.product.d, plate.thickness, annex.gamma_M_connection
    before = (_yield_moment(stack), f_h)
    thin = _in_one_member(stack, families[0], wood, f_h, F_ax_Rk)
    as_thin = Lateral(
        thin.value, f"thin plate, mode ({thin.letter})", gamma_M, before + thin.steps, (thin.letter,), f_h.value
    )
    if t_s <= 0.5 * d:
        return as_thin
    thick = _in_one_member(stack, families[1], wood, f_h, F_ax_Rk)
    if t_s >= d:
        mode = f"thick plate, mode ({thick.letter})"
        tight = Lateral(thick.value, mode, gamma_M, before + thick.steps, (thick.letter,), f_h.value)
    else:
        between = _BETWEEN("EN 1995-1-1 8.2.3(1)", F_thin=thin.value, F_thick=thick.value, t_s=t_s, d=d)
        steps = (*before, *thin.steps, *thick.steps, between)
        tight = Lateral(between.value, between.note, gamma_M, steps, (thin.letter, thick.letter), f_h.value)
    return tight if plate.tight_hole else as_thin._replace(with_tight_holes=tight.F_v_Rk)


def K_ser(stack: Stack, plane: int = 0) -> Step:
    """The slip modulus of one screw and shear plane, in N/mm."""
    densities = [part.grade.rho_mean for part in stack.parts[plane : plane + 2] if part.grade]
    k_steel = 2.0 if len(densities) == 1 else 1.0
    d = d_ef(stack.product)
    return _SLIP("EN 1995-1-1 Table 7.1", k_steel=k_steel, rho_m_1=densities[0], rho_m_2=densities[-1], d=d)
