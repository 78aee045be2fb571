"""Mechanically jointed beams, EN 1995-1-1 Annex B. Part 2 is the web."""

from typing import NamedTuple

from bimscrew.design.formula import Formula, given
from bimscrew.working import Step

CLAUSE = "EN 1995-1-1 Annex B"
K_u = Formula("K_u", "2 / 3 * K_ser", "N/mm")
_GAMMA = Formula("gamma", "1 / (1 + pi^2 * E * b * h * s / (K * l^2))")
_A_2 = Formula(
    "a_2", "(g_1 * EA_1 * (h_1 + h_2) - g_3 * EA_3 * (h_2 + h_3)) / (2 * (g_1 * EA_1 + EA_2 + g_3 * EA_3))", "mm"
)
_A_1 = Formula("a_1", "(h_1 + h_2) / 2 - a_2", "mm")
_A_3 = Formula("a_3", "(h_2 + h_3) / 2 + a_2", "mm")
_STIFFNESS = Formula("EI_ef", "EI_own + g_1 * EA_1 * a_1^2 + EA_2 * a_2^2 + g_3 * EA_3 * a_3^2", "Nmm2")
_FORCE = Formula("F_1", "g_1 * EA_1 * a_1 * s * V_d / EI_ef", "N", "on the screws of one spacing")


class Chord(NamedTuple):
    """A rectangular part, and its joint to the web: the slip modulus K of all screws within one spacing s."""

    E: float
    b: float
    h: float
    K: float = 1.0
    s: float = 0.0


def force_per_spacing(
    first: Chord, web: Chord, third: Chord | None, span: float, V_d: float, s_max: float
) -> list[Step]:
    """The working of (B.10); its last step is the force between the first part and the web, over `s_max`."""
    chords = [first, third] if third else [first]
    gammas = [_GAMMA(CLAUSE, E=c.E, b=c.b, h=c.h, s=c.s, K=c.K, l=span) for c in chords]
    third = third or Chord(0.0, 0.0, 0.0)
    values = {"g_1": gammas[0].value, "g_3": gammas[-1].value if third.E else 0.0}
    for number, chord in enumerate((first, web, third), 1):
        values |= {f"EA_{number}": chord.E * chord.b * chord.h, f"h_{number}": chord.h}
    a_2 = _A_2(CLAUSE, **values)
    a_1, a_3 = _A_1(CLAUSE, a_2=a_2.value, **values), _A_3(CLAUSE, a_2=a_2.value, **values)
    own = given(
        "EI_own", sum(c.E * c.b * c.h**3 / 12 for c in (first, web, third)), "Nmm2", CLAUSE, "sum of E b h^3 / 12"
    )
    stiffness = _STIFFNESS(CLAUSE, EI_own=own.value, a_1=a_1.value, a_2=a_2.value, a_3=a_3.value, **values)
    force = _FORCE(CLAUSE, a_1=a_1.value, s=s_max, V_d=V_d, EI_ef=stiffness.value, **values)
    return [*gammas, a_2, a_1, *([a_3] if third.E else []), own, stiffness, force]
