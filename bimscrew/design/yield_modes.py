"""The failure modes of a laterally loaded screw, EN 1995-1-1 8.2, per shear plane in N."""

from typing import NamedTuple

from bimscrew.design.formula import Formula
from bimscrew.working import Step


class Family(NamedTuple):
    """The modes of one equation, by letter."""

    clause: str
    modes: tuple[tuple[str, Formula], ...]


def _family(equation: str, **texts: str) -> Family:
    """A trailing `+R` adds the rope effect, which may at most double a screw's mode, 8.2.2(2)."""
    modes = []
    for letter, text in texts.items():
        plain = text.removesuffix(" +R")
        modes.append((letter, Formula(f"J_{letter}", plain, "N", "takes the rope effect" if plain != text else "")))
    return Family(f"EN 1995-1-1 {equation}", tuple(modes))


_ONE_HINGE = (
    "1.05 * f_h_1 * t_1 * d / (2 + beta)"
    " * (sqrt(2 * beta * (1 + beta) + 4 * beta * (2 + beta) * M_y / (f_h_1 * d * t_1^2)) - beta) +R"
)
_TWO_HINGES = "1.15 * sqrt(2 * beta / (1 + beta)) * sqrt(2 * M_y * f_h_1 * d) +R"
_CLAMPED = "f_h * t * d * (sqrt(2 + 4 * M_y / (f_h * d * t^2)) - 1) +R"
_CLAMPED_HINGE = "2.3 * sqrt(M_y * f_h * d) +R"
_FREE_HINGE = "1.15 * sqrt(2 * M_y * f_h * d) +R"

SINGLE_SHEAR = _family(
    "(8.6)",
    a="f_h_1 * t_1 * d",
    b="f_h_2 * t_2 * d",
    c="f_h_1 * t_1 * d / (1 + beta) * (sqrt(beta + 2 * beta^2 * (1 + t_2 / t_1 + (t_2 / t_1)^2)"
    " + beta^3 * (t_2 / t_1)^2) - beta * (1 + t_2 / t_1)) +R",
    d=_ONE_HINGE,
    e="1.05 * f_h_1 * t_2 * d / (1 + 2 * beta)"
    " * (sqrt(2 * beta^2 * (1 + beta) + 4 * beta * (1 + 2 * beta) * M_y / (f_h_1 * d * t_2^2)) - beta) +R",
    f=_TWO_HINGES,
)
DOUBLE_SHEAR = _family("(8.7)", g="f_h_1 * t_1 * d", h="0.5 * f_h_2 * t_2 * d", j=_ONE_HINGE, k=_TWO_HINGES)
THIN_PLATE = _family("(8.9)", a="0.4 * f_h * t * d", b=_FREE_HINGE)
THICK_PLATE = _family("(8.10)", c="f_h * t * d", d=_CLAMPED, e=_CLAMPED_HINGE)
CENTRAL_PLATE = _family("(8.11)", f="f_h * t * d", g=_CLAMPED, h=_CLAMPED_HINGE)
THIN_OUTER_PLATES = _family("(8.12)", j="0.5 * f_h * t * d", k=_FREE_HINGE)
THICK_OUTER_PLATES = _family("(8.13)", l="0.5 * f_h * t * d", m=_CLAMPED_HINGE)

WITH_ROPE = Formula("F_v,Rk", "J + min(F_ax_Rk / 4, J)", "N")
_WITHOUT_ROPE = Formula("F_v,Rk", "J", "N")


class Yielding(NamedTuple):
    value: float
    letter: str
    steps: tuple[Step, ...]


def weakest(family: Family, F_ax_Rk: float, **inputs: float) -> Yielding:
    """The lowest mode, the rope effect added mode by mode."""
    steps = [formula(family.clause, **inputs) for _, formula in family.modes]
    totals = [step.value + min(F_ax_Rk / 4, step.value) if step.note else step.value for step in steps]
    lowest = totals.index(min(totals))
    letter, step = family.modes[lowest][0], steps[lowest]
    formula = WITH_ROPE if step.note else _WITHOUT_ROPE
    result = formula(family.clause, f"mode ({letter}) governs, so J is J_{letter}", J=step.value, F_ax_Rk=F_ax_Rk)
    return Yielding(result.value, letter, (*steps, result))


_GERMAN = "DIN EN 1995-1-1/NA 8.2.4"
t_1_req = Formula("t_1,req", "1.15 * (2 * sqrt(beta / (1 + beta)) + 2) * sqrt(M_y / (f_h_1 * d))", "mm")
t_2_req = Formula("t_2,req", "1.15 * (2 / sqrt(1 + beta) + 2) * sqrt(M_y / (f_h_2 * d))", "mm")
_SIMPLIFIED = Formula(
    "J", "sqrt(2 * beta / (1 + beta)) * sqrt(2 * M_y * f_h_1 * d) * min(1, t_1 / t_1_req, t_2 / t_2_req)", "N"
)


def simplified(F_ax_Rk: float, **inputs: float) -> Yielding:
    """The German simplified method for single shear. Thinner members than it asks for get no rope effect."""
    first, second = t_1_req(_GERMAN, **inputs), t_2_req(_GERMAN, **inputs)
    plain = _SIMPLIFIED(_GERMAN, t_1_req=first.value, t_2_req=second.value, **inputs)
    thick_enough = inputs["t_1"] >= first.value and inputs["t_2"] >= second.value
    formula = WITH_ROPE if thick_enough else _WITHOUT_ROPE
    result = formula(_GERMAN, "simplified method", J=plain.value, F_ax_Rk=F_ax_Rk)
    return Yielding(result.value, "simplified", (first, second, plain, result))
