"""Modification and partial factors of EN 1995-1-1."""

import math

from bimscrew.catalogue.annex import Annex
from bimscrew.catalogue.grade import DURATIONS, Grade
from bimscrew.design.formula import Formula
from bimscrew.design.parts import Part
from bimscrew.working import Step

R_d = Formula("R_d", "k_mod * R_k / gamma_M", "N")
f_d = Formula("f_d", "k_mod * f_k / gamma_M", "N/mm2")
DESIGN_VALUE = "EN 1995-1-1 2.4, Table 3.1"


def k_mod(part: Part, duration: str) -> float:
    """Table 3.1; 0 where the material is not permitted for that service class and duration."""
    if duration == "short_instantaneous":
        return (k_mod(part, "short") + k_mod(part, "instantaneous")) / 2
    return part.wood.k_mod[part.service_class - 1][DURATIONS.index(duration)] or 0.0


def k_mod_between(first: Part, second: Part, duration: str) -> float:
    """(2.6) for two wooden members; with steel, the wood's."""
    if first.grade is None or second.grade is None:
        return k_mod(second if first.grade is None else first, duration)
    return math.sqrt(k_mod(first, duration) * k_mod(second, duration))


def gamma_M(grade: Grade, annex: Annex) -> float:
    """Of the material itself, Table 2.3."""
    return {"glulam": annex.gamma_M_glulam, "lvl": annex.gamma_M_lvl}.get(grade.kind, annex.gamma_M_solid)


def strength(symbol: str, f_k: float, part: Part, duration: str, annex: Annex) -> Step:
    """A design strength of the member, in N/mm2."""
    step = f_d(DESIGN_VALUE, part.wood.name, k_mod=k_mod(part, duration), f_k=f_k, gamma_M=gamma_M(part.wood, annex))
    return step._replace(symbol=symbol)


def k_cr(grade: Grade, annex: Annex) -> float:
    """The part of the width that counts in shear, 6.1.7."""
    if grade.kind not in ("solid", "glulam"):
        return 1.0
    by_strength = annex.k_cr_f_v_solid if grade.kind == "solid" else annex.k_cr_f_v_glulam
    if by_strength is not None and grade.f_v_k and not grade.hardwood:
        return min(1.0, by_strength / grade.f_v_k)
    return annex.k_cr_solid if grade.kind == "solid" else annex.k_cr_glulam
