"""The effective number of screws in a row or a group."""

from itertools import pairwise

from bimscrew.design.formula import Formula
from bimscrew.working import Step

_TABLE_8_1 = ((4.0, 0.5), (7.0, 0.7), (10.0, 0.85), (14.0, 1.0))
_NAIL_ROW = Formula("n_ef", "n^k_ef")
_BOLT_ROW = Formula("n_ef", "min(n, n^0.9 * (a_1 / (13 * d))^0.25)")
_AXIAL = Formula("n_ef", "n^0.9")
_INCLINED_ROW = Formula("n_ef", "max(n^0.9, 0.9 * n)")


def k_ef(a_1: float, d: float) -> float:
    """EN 1995-1-1 Table 8.1, interpolated. Below 7 d this is the line for predrilled holes."""
    spacing = max(a_1 / d, _TABLE_8_1[0][0])
    for (near, low), (far, high) in pairwise(_TABLE_8_1):
        if spacing <= far:
            return low + (high - low) * (spacing - near) / (far - near)
    return 1.0


def n_ef_row(n: int, a_1: float, d: float, *, bolt_rules: bool = False) -> Step:
    """Of a laterally loaded row along the grain."""
    note = f"row of {n} at {a_1:.0f} mm"
    if bolt_rules:
        return _BOLT_ROW("EN 1995-1-1 (8.34)", note, n=n, a_1=max(a_1, 0.1 * d), d=d)
    note += f" = {a_1 / d:.3g} d; k_ef is 0.5, 0.7, 0.85 and 1 at 4, 7, 10 and 14 d, and linear between"
    return _NAIL_ROW("EN 1995-1-1 (8.17), Table 8.1", note, n=n, k_ef=k_ef(a_1, d))


def n_ef_axial(n: int) -> Step:
    return _AXIAL("EN 1995-1-1 (8.41)", n=n)


def n_ef_inclined(n: int, clause: str) -> Step:
    """Of a row of inclined screws or crossed pairs along the load."""
    return _INCLINED_ROW(clause, f"row of {n} inclined", n=n)
