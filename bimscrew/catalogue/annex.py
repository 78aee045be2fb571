"""National choices."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Annex:
    """The values in use; the defaults are those that EN 1995-1-1 and EN 1990 recommend."""

    name: str = "EN"
    gamma_M_connection: float = 1.3
    gamma_M_solid: float = 1.3
    gamma_M_glulam: float = 1.25
    gamma_M_lvl: float = 1.2
    gamma_M_steel: float = 1.3
    """The screw in tension."""
    gamma_M1: float = 1.0
    k_cr_solid: float = 0.67
    k_cr_glulam: float = 0.67
    k_cr_f_v_solid: float | None = None
    """Where set, k_cr = min(1, this / f_v,k) replaces `k_cr_solid`."""
    k_cr_f_v_glulam: float | None = None
    wind_duration: str = "short"
    """A load duration, or `short_instantaneous` for the mean of those two k_mod."""
    snow_duration: str = "medium"
    gamma_G: float = 1.35
    gamma_G_favourable: float = 1.0
    gamma_Q: float = 1.5
    psi_0_snow: float = 0.5
    simplified_lateral: bool = False
    """The German simplified method in place of (8.6) to (8.13)."""
    gamma_M_simplified: float = 1.1
    higher_density: bool = False
    """With the simplified method, both members take the higher embedment strength."""
    rope_from_spare_axial: bool = False
    """Only the axial capacity that the axial load leaves over feeds the rope effect."""
    sources: Mapping[str, str] = field(default_factory=dict)
    """Where each value that is not the recommended one comes from."""
