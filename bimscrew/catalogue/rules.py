"""What an assessment lays down for design: formula variants, distance rules and limits of use."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Ground = Literal["solid", "glulam", "lvl", "clt_face", "clt_edge"]
Use = Literal["any", "axial", "notch"]


@dataclass(frozen=True)
class DistanceSet:
    """One whole set of spacings and distances. Figures are multiples of d unless named `_mm`."""

    name: str
    clause: str
    grounds: tuple[Ground, ...]
    use: Use = "any"
    """`axial`: only for screws with no lateral load. `notch`: only for notch reinforcement."""
    table: Literal["nails", "nails_driven", "nails_predrilled", "bolts", "none"] = "none"
    """The column of EN 1995-1-1 Table 8.2 or 8.4 that gives the distances not stated below.

    `nails` follows the density and the predrilling; `nails_driven` and `nails_predrilled` fix the latter.
    """
    a1: float | None = None
    a2: float | None = None
    a3_t: float | None = None
    a3_c: float | None = None
    a4_t: float | None = None
    a4_c: float | None = None
    a1_least: float = 0.0
    a3_least: float = 0.0
    a2_reduced: tuple[tuple[float, float], ...] = ()
    """Pairs (a2, least a1 a2 / d^2) that may replace a2."""

    # The conditions under which the set may be used.
    predrilled: bool | None = None
    points: tuple[str, ...] = ()
    d_min_mm: float = 0.0
    d_max_mm: float = math.inf
    thickness: float = 0.0
    thickness_mm: float = 0.0
    thickness_waived_if_predrilled: bool = False
    section: float = 0.0
    """Least cross-section, in d^2."""
    penetration: float = 0.0


@dataclass(frozen=True)
class Limits:
    """Limits of use. Tables by diameter hold (largest d, value) in rising order."""

    clause: str
    least_screws: int = 2
    penetration: float = 4.0
    """Least threaded point-side penetration, in d."""
    penetration_over_sine: bool = False
    """The least penetration is min(penetration d / sin(angle to grain), 20 d)."""
    lateral_penetration: float = 0.0
    """Least whole point-side penetration, in d."""
    least_angle: float = 30.0
    """Between axis and grain, for withdrawal."""
    least_angle_lvl: float = 30.0
    least_angle_any_load: float = 0.0
    """Below this the screw may not be used at all, even with only lateral load."""
    shallow_angle: float = 0.0
    """Below this angle a connection needs `shallow_screws` screws and `shallow_penetration` d."""
    shallow_screws: int = 0
    shallow_penetration: float = 0.0
    thickness: tuple[tuple[float, float], ...] = ()
    """Least member thickness by diameter. Empty: EN 1995-1-1 (8.18)."""
    thickness_waived_if_predrilled: bool = False
    panel_thickness_d: float = 0.0
    panel_thickness: Mapping[str, float] = field(default_factory=dict)
    """By `Grade.panel`."""
    excluded_panels: tuple[str, ...] = ()
    """Names of the panel grades that are not covered."""
    panels_and_steel_on_head_side: bool = True
    flush_heads: tuple[str, ...] = ()
    """Heads that may not be sunk below the surface."""
    clt_least_d: float = 0.0
    species_from_d: float = math.inf
    """From this diameter, timber that is not predrilled must be one of `species`."""
    species: tuple[str, ...] = ()
    predrill_above_d: float = math.inf
    predrill_above_rho_k: float = 500.0
    hardwood: tuple[str, ...] = ()
    """Member kinds that are covered in hardwood (always predrilled)."""
    hardwood_d: tuple[float, float] = (0.0, math.inf)
    hardwood_rho_k_max: float = math.inf
    """Denser hardwood is not covered."""
    rho_k_max: float = 730.0
    """Higher densities count as this."""
    rho_k_max_lvl: float = 750.0
    lvl_edge: bool = True
    """Whether screws may stand in the narrow face of LVL."""
    service_class: Mapping[str, int] = field(default_factory=lambda: {"carbon": 2, "stainless": 3})
    """Highest service class by steel."""
    thin_end: tuple[float, float, float] | None = None
    """(from d in mm, thickness below in d, least a3 in d), for timber that is not predrilled."""
    douglas_factor: float = 1.0
    crossing: float = 1.5
    """Least distance between crossing screws, in d."""
    crossing_by_angle: bool = False
    """The distance is max(crossing, 2.5 (1 - angle between the screws / 180))."""


@dataclass(frozen=True)
class Formulas:
    """Which variant of each resistance formula applies."""

    clause: str
    embedment: Literal["nails", "nails_then_lower_of_bolts", "eurocode"] = "nails"
    """`nails`: (8.15), (8.16) for every d. `nails_then_lower_of_bolts`: above 6 mm the lower of those and (8.31).
    Both are divided by 2.5 cos^2 + sin^2. `eurocode`: 8.7.1, with d_ef = 1.1 x core."""
    bolt_angle_from_d: float = math.inf
    """From this diameter the embedment strength is also divided by k_90 sin^2 + cos^2 of the force's angle."""
    clt_edge_embedment: bool = False
    """20 d^-0.5 in the edge of CLT."""
    withdrawal: Literal["hankinson", "k_ax"] = "hankinson"
    """1 / (1.2 cos^2 + sin^2), or k_ax = min(1, 0.3 + 0.7 angle / 45)."""
    rho_a: float = 350.0
    k_t: bool = False
    head_thread: bool = True
    """Thread in the head-side member may stand in for head pull-through."""
    head_diameter_max: float = 32.0
    head_over_shank: float = 1.8
    f_head_thick_panel: float | None = None
    """For panels over 20 mm; None: as in timber."""
    f_head_thin_panel: float = 8.0
    thin_panel_limit: float = 400.0
    """N, for panels under 12 mm."""
    panel_rho_k: float = 380.0
    inclined_rows: bool = False
    """n_ef = max(n^0.9, 0.9 n) a row, for inclined screws."""
    compression: bool = False
    """Push-in and buckling of fully threaded screws are assessed."""
    compression_least_angle: float = 0.0
    axial_slip: float | None = None
    """K_ser = axial_slip d l_ef."""
    axial_slip_hardwood: float | None = None


@dataclass(frozen=True)
class Reinforcement:
    """One kind of reinforcement with fully threaded screws in softwood."""

    clause: str
    least_angle: float = 90.0
    least_screws: int = 1
    single_screw_length: float = 0.0
    """One screw will do, in spite of `least_screws`, with this many d each side of the crack."""
    overlap: float = math.inf
    """Bearings: screws from both faces that overlap by this many d spare the check in the plane of the points."""
    k_ax: tuple[tuple[float, float], ...] = ()
    """Shear reinforcement: (d, stiffness in N/mm3) for each diameter covered."""
    spacing_within_depth: bool = False
    """Shear reinforcement: a1 <= h."""
    single_row_centred: bool = False
    """Shear reinforcement: a row on its own stands in the middle of the width."""
    rows_add_up: bool = False
    """Shear reinforcement: n rows side by side count as one at a1 / n."""
    shear_modulus: float | None = None
    """Shear reinforcement: G in N/mm2; None: the mean value of the member's class."""


@dataclass(frozen=True)
class Insulation:
    """Fixing of battens or panels through insulation."""

    clause: str
    d: tuple[float, float] = (6.0, 12.0)
    length: tuple[float, float] = (0.0, math.inf)
    thickness_max: float = 400.0
    parallel_thickness_max: float = math.inf
    """Where parallel screws are held to less than `thickness_max`."""
    least_angle: float = 30.0
    least_stress: float = 0.05
    k_1_thickness: float = 200.0
    penetration: float = 40.0
    rafters: tuple[str, ...] = ("solid", "glulam", "lvl", "clt")
    """The member kinds that may take the points."""
    rafter_f_m_k: float = 0.0
    """Least bending strength of a solid rafter's class."""
    rafter_width: float = 60.0
    battens: tuple[tuple[float, float, float], ...] = ()
    """(largest d, least width, least thickness)."""
    batten_f_m_k: float = 0.0
    """Least bending strength of the batten's class."""
    panel_thickness: float = 20.0
    spacing_max: float = 1750.0
    alternating: bool = False
    alternating_penetration: float = 40.0
    alternating_gap_max: float = math.inf
    """Largest distance along the batten between a pushed screw and the pulled one beside it."""


@dataclass(frozen=True, eq=False)
class Rules:
    """The design part of one assessment. A use that is None is not covered."""

    id: str
    maker: str
    formulas: Formulas
    limits: Limits
    distances: tuple[DistanceSet, ...]
    """In order of preference: the first set that holds is reported."""
    bearing: Reinforcement | None = None
    notch: Reinforcement | None = None
    hole: Reinforcement | None = None
    tension: Reinforcement | None = None
    shear: Reinforcement | None = None
    insulation: Insulation | None = None
