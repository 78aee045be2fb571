"""Embedment strengths, in N/mm2."""

from bimscrew.catalogue.product import Product
from bimscrew.design.axial import rho_k
from bimscrew.design.formula import Formula
from bimscrew.design.parts import Part
from bimscrew.working import Step

_UNIT = "N/mm2"
_DRIVEN = "0.082 * rho_k * d^-0.3"
_DRILLED = "0.082 * rho_k * (1 - 0.01 * d)"
_BY_AXIS = " / (2.5 * cos(alpha)^2 + sin(alpha)^2)"
_BY_FORCE = " / (k_90 * sin(epsilon)^2 + cos(epsilon)^2)"
f_h_driven = Formula("f_h,k", _DRIVEN + _BY_AXIS, _UNIT)
f_h_predrilled = Formula("f_h,k", _DRILLED + _BY_AXIS, _UNIT)
f_h_bolt = Formula("f_h,k", _DRILLED + _BY_AXIS + _BY_FORCE, _UNIT)
f_h_clt_edge = Formula("f_h,k", "20 * d^-0.5", _UNIT)
_PANEL_NAILS = {
    "plywood": Formula("f_h,k", "0.11 * rho_k * d^-0.3", _UNIT),
    "osb": Formula("f_h,k", "65 * d^-0.7 * t^0.1", _UNIT),
    "particleboard": Formula("f_h,k", "65 * d^-0.7 * t^0.1", _UNIT),
    "hardboard": Formula("f_h,k", "30 * d^-0.3 * t^0.6", _UNIT),
}
_PANEL_BOLTS = {
    "plywood": Formula("f_h,k", "0.11 * (1 - 0.01 * d) * rho_k", _UNIT),
    "osb": Formula("f_h,k", "50 * d^-0.6 * t^0.2", _UNIT),
    "particleboard": Formula("f_h,k", "50 * d^-0.6 * t^0.2", _UNIT),
}
_NAILS_UP_TO = 6.0


def d_ef(product: Product) -> float:
    """The diameter in the lateral formulas: the outer one under an assessment, 1.1 x core under 8.7.1."""
    return 1.1 * product.core if product.rules.formulas.embedment == "eurocode" else product.d


def follows_bolt_rules(product: Product) -> bool:
    return product.rules.formulas.embedment == "eurocode" and d_ef(product) > _NAILS_UP_TO


def depends_on_force_angle(product: Product) -> bool:
    formulas = product.rules.formulas
    return product.d >= formulas.bolt_angle_from_d or (formulas.embedment != "nails" and d_ef(product) > _NAILS_UP_TO)


def k_90(part: Part, d: float) -> float:
    """(8.33)."""
    return (0.90 if part.wood.hardwood else 1.30 if part.kind == "lvl" else 1.35) + 0.015 * d


def f_h_k(product: Product, part: Part, predrilled: bool, force_angle: float = 90.0) -> Step | None:
    """For one wooden member; None where no formula is held."""
    formulas, d = product.rules.formulas, d_ef(product)
    clause, note = formulas.clause, f"embedment in {part.label}".removesuffix(" in ")
    if part.kind == "panel" and part.wood.panel != "solid_wood":
        return None if part.narrow_face else _in_panel(product, part, note)
    if part.kind == "clt" and part.narrow_face and formulas.clt_edge_embedment:
        return f_h_clt_edge(clause, note, d=d)
    inputs = {"rho_k": rho_k(product, part), "d": d, "alpha": part.angle}
    nail = (f_h_predrilled if predrilled else f_h_driven)(clause, note, **inputs)
    if not depends_on_force_angle(product):
        return nail
    bolt = f_h_bolt(clause, note, k_90=k_90(part, d), epsilon=force_angle, **inputs)
    return bolt if follows_bolt_rules(product) or bolt.value < nail.value else nail


def _in_panel(product: Product, part: Part, note: str) -> Step | None:
    panel = part.wood.panel or ""
    inputs = {"rho_k": part.wood.rho_k, "d": d_ef(product), "t": part.thickness}
    steps = []
    if panel in _PANEL_NAILS and not follows_bolt_rules(product):
        steps.append(_PANEL_NAILS[panel]("EN 1995-1-1 8.3.1.3", note, **inputs))
    if panel in _PANEL_BOLTS and product.rules.formulas.embedment != "nails" and depends_on_force_angle(product):
        steps.append(_PANEL_BOLTS[panel]("EN 1995-1-1 8.5.1.2", note, **inputs))
    return min(steps, key=lambda step: step.value, default=None)
