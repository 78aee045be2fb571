"""Failure of the timber round a group of screws."""

from collections.abc import Sequence

from bimscrew.design.formula import Formula, given
from bimscrew.working import Step

SPLITTING = "EN 1995-1-1 8.1.4"
BLOCK_SHEAR = "EN 1995-1-1 Annex A"

F_90_Rk = Formula("F_90,Rk", "14 * b * sqrt(h_e / (1 - h_e / h))", "N")
_TENSION_AREA = Formula("A_net,t", "L_net_t * t_1", "mm2")
_BLOCK_AREA = Formula("A_net,v", "L_net_v * t_1", "mm2", "block shear")
_PLUG_AREA = Formula("A_net,v", "L_net_v / 2 * (L_net_t + 2 * t_ef)", "mm2", "plug shear")
_F_BS_RK = Formula("F_bs,Rk", "max(1.5 * A_net_t * f_t_0_k, 0.7 * A_net_v * f_v_k)", "N")
_ONE_HINGE = Formula("t_ef", "t_1 * (sqrt(2 + 4 * M_y / (f_h * d * t_1^2)) - 1)", "mm")
_TWO_HINGES = Formula("t_ef", "2 * sqrt(M_y / (f_h * d))", "mm")
T_EF = {
    "a": Formula("t_ef", "0.4 * t_1", "mm"),
    "b": Formula("t_ef", "1.4 * sqrt(M_y / (f_h * d))", "mm"),
    "d": _ONE_HINGE,
    "g": _ONE_HINGE,
    "e": _TWO_HINGES,
    "h": _TWO_HINGES,
}


def block_shear(
    *,
    L_net_t: float,
    L_net_v: float,
    t_1: float,
    letters: Sequence[str],
    f_t_0_k: float,
    f_v_k: float,
    M_y: float,
    f_h: float,
    d: float,
) -> tuple[Step, ...]:
    """The working of (A.1); its last step is F_bs,Rk in N. `letters` are the governing lateral modes."""
    lengths = (
        given("L_net,t", L_net_t, "mm", BLOCK_SHEAR, "clear width between the rows"),
        given("L_net,v", L_net_v, "mm", BLOCK_SHEAR, "clear length of both outer rows, to the loaded end"),
    )
    options: list[tuple[Step, ...]] = []
    for letter in letters:
        if letter in T_EF:
            depth = T_EF[letter](BLOCK_SHEAR, t_1=t_1, M_y=M_y, f_h=f_h, d=d)
            options.append((depth, _PLUG_AREA(BLOCK_SHEAR, L_net_v=L_net_v, L_net_t=L_net_t, t_ef=depth.value)))
        else:
            options.append((_BLOCK_AREA(BLOCK_SHEAR, L_net_v=L_net_v, t_1=t_1),))
    shear = min(options, key=lambda steps: steps[-1].value)
    tension = _TENSION_AREA(BLOCK_SHEAR, L_net_t=L_net_t, t_1=t_1)
    result = _F_BS_RK(BLOCK_SHEAR, A_net_t=tension.value, f_t_0_k=f_t_0_k, A_net_v=shear[-1].value, f_v_k=f_v_k)
    return (*lengths, tension, *shear, result)
