"""Buckling of a pushed screw, bedded in timber or free across insulation."""

from bimscrew.catalogue.product import Product
from bimscrew.design.formula import Formula
from bimscrew.working import Step

E_STEEL = 210_000.0

N_pl_k = Formula("N_pl,k", "pi * d_1^2 / 4 * f_y_k", "N")
c_h = Formula("c_h", "(0.19 + 0.012 * d) * rho_k * (alpha / 180 + 0.5)", "N/mm2")
N_ki_bedded = Formula("N_ki,k", "sqrt(c_h * E_s * pi * d_1^4 / 64)", "N")
N_ki_free = Formula("N_ki,k", "pi^2 * E_s * pi * d_1^4 / 64 / (l_free + 20)^2", "N", "hinged 10 mm within each member")
_SLENDERNESS = Formula("lambda_k", "sqrt(N_pl_k / N_ki_k)")
_K = Formula("k", "0.5 * (1 + 0.49 * (lambda_k - 0.2) + lambda_k^2)")
kappa_c = Formula("kappa_c", "min(1, 1 / (k + sqrt(k^2 - lambda_k^2)))")
_RESISTANCE = Formula("F_ki,Rd", "kappa_c * N_pl_k / gamma_M1", "N", "buckling")


def in_timber(product: Product, rho_k: float, angle: float, gamma_M1: float) -> tuple[Step, ...]:
    """The working; its last step is the design resistance in N."""
    clause = product.rules.formulas.clause
    bedding = c_h(clause, d=product.d, rho_k=rho_k, alpha=angle)
    critical = N_ki_bedded(clause, c_h=bedding.value, E_s=E_STEEL, d_1=product.core)
    return (bedding, *_reduced(product, product.core, critical, gamma_M1))


def over_free_length(product: Product, free_length: float, gamma_M1: float, clause: str = "") -> tuple[Step, ...]:
    """The working; its last step is the design resistance in N. Lengths under 100 mm count as 100 mm."""
    core = product.free_length_core or product.core
    critical = N_ki_free(clause or product.rules.formulas.clause, E_s=E_STEEL, d_1=core, l_free=max(free_length, 100.0))
    return _reduced(product, core, critical, gamma_M1)


def _reduced(product: Product, core: float, critical: Step, gamma_M1: float) -> tuple[Step, ...]:
    clause = critical.clause
    plastic = N_pl_k(clause, d_1=core, f_y_k=product.f_y_k or 0.0)
    slenderness = _SLENDERNESS(clause, N_pl_k=plastic.value, N_ki_k=critical.value)
    k = _K(clause, lambda_k=slenderness.value)
    factor = kappa_c(clause, k=k.value, lambda_k=slenderness.value)
    resistance = _RESISTANCE(clause, kappa_c=factor.value, N_pl_k=plastic.value, gamma_M1=gamma_M1)
    return (critical, plastic, slenderness, k, factor, resistance)
