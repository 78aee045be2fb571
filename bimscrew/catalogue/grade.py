"""The characteristic values of a strength class or a wood-based panel."""

from dataclasses import dataclass
from typing import Literal

Panel = Literal["plywood", "osb", "particleboard", "hardboard", "fibreboard", "solid_wood"]
DURATIONS = ("permanent", "long", "medium", "short", "instantaneous")
KMod = tuple[float | None, ...]


@dataclass(frozen=True, eq=False)
class Grade:
    """Densities in kg/m3, strengths and moduli in N/mm2; None where the source gives no value."""

    name: str
    kind: Literal["solid", "glulam", "lvl", "panel"]
    source: str
    rho_k: float
    rho_mean: float
    k_mod: tuple[KMod, KMod, KMod]
    """EN 1995-1-1 Table 3.1 for service classes 1 to 3, each by `DURATIONS`; None where not permitted."""
    hardwood: bool = False
    panel: Panel | None = None
    f_m_k: float | None = None
    f_t_0_k: float | None = None
    f_t_90_k: float | None = None
    f_c_0_k: float | None = None
    f_c_90_k: float | None = None
    f_v_k: float | None = None
    E_0_mean: float | None = None
    G_mean: float | None = None
