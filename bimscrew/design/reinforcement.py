"""Screws as reinforcement, and the same places without them. Forces in N, stresses in N/mm2."""

from bimscrew.catalogue.grade import Grade
from bimscrew.design.formula import Formula

BEARING = "EN 1995-1-1 6.1.5"
NOTCH = "EN 1995-1-1 6.5.2"
SHEAR = "EN 1995-1-1 6.1.7"

l_ef_1 = Formula("l_ef,1", "l + min(30, a_left, l, l_1_left / 2) + min(30, a_right, l, l_1_right / 2)", "mm")
l_ef_2 = Formula("l_ef,2", "l_screws + min(l_ef, a_3_left) + min(l_ef, a_3_right)", "mm", "in the plane of the points")
F_c_90_Rd = Formula("F_c,90,Rd", "k_c_90 * B * l_ef_1 * f_c_90_d", "N", "without the screws")
F_90_Rd_contact = Formula("F_90,Rd,1", "F_c_90_Rd + n * F_ax_Rd", "N", "contact and screws together")
F_90_Rd_points = Formula("F_90,Rd,2", "B * l_ef_2 * f_c_90_d", "N", "timber in the plane of the points")

F_t_connection = Formula("F_t,90,d", "(1 - 3 * (a / h)^2 + 2 * (a / h)^3) * F_90_d", "N")
F_t_notch = Formula("F_t,90,d", "1.3 * V_d * (3 * (1 - h_e / h)^2 - 2 * (1 - h_e / h)^3)", "N")
k_v = Formula(
    "k_v", "min(1, k_n / (sqrt(h) * (sqrt(h_e / h * (1 - h_e / h)) + 0.8 * x / h * sqrt(h / h_e - (h_e / h)^2))))"
)
K_N = {"lvl": 4.5, "solid": 5.0, "glulam": 6.5}
F_t_V = Formula("F_t,V,d", "V_d * h_d / (4 * h) * (3 - h_d^2 / h^2)", "N")
F_t_M = Formula("F_t,M,d", "0.008 * M_d / h_r", "N")
F_group = Formula("F_Rd", "n_ef * F_ax_Rd", "N")
tau_d = Formula("tau_d", "1.5 * V_d / (k_cr * b * h)", "N/mm2")

EA_S = Formula("EA_S", "210000 * pi * d_1^2 / 4", "N")
eta_H = Formula("eta_H", "G * b / (G * b + 1 / (2 * sqrt(2) * (6 / (pi * d * h * k_ax) + a_1 / EA_S)))")
F_ax_shear = Formula("F_ax,d", "sqrt(2) * (1 - eta_H) * V_d * a_1 / h", "N")
sigma_90 = Formula("sigma_90,d", "F_ax_d / (sqrt(2) * b * a_1)", "N/mm2")
k_tau = Formula("k_tau", "1 - 0.46 * sigma_90_d - 0.052 * sigma_90_d^2")
f_v_reinforced = Formula("f_v,d,r", "f_v_d * k_tau / eta_H", "N/mm2")


def k_c_90(grade: Grade, length: float, clear: float, depth: float) -> float:
    """For a discrete support of `length`, with `clear` mm to the next contact on a member `depth` deep."""
    if grade.hardwood or clear < 2 * depth - 0.1:
        return 1.0
    if grade.kind == "glulam":
        return 1.75 if length <= 400.1 else 1.0
    return 1.5 if grade.kind == "solid" else 1.0
