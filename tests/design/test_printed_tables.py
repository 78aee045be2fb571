"""Printed figures, cell by cell: the SPAX design guide, ETA-12/0114 Annex F and the Rothoblaas catalogue of 2019.

The guide's strength classes have older densities, so its rows go by rho_k. It has no k_t.
"""

import math
from dataclasses import replace
from pathlib import Path

import pytest

from bimscrew.catalogue.annex import Annex
from bimscrew.catalogue.annexes import annex
from bimscrew.catalogue.grades import grade
from bimscrew.catalogue.library import load_catalogue
from bimscrew.catalogue.product import Statement
from bimscrew.design import axial, buckling, effective_number, embedment, lateral, yield_modes
from bimscrew.design.parts import Part, Stack

CATALOGUE = load_catalogue([Path(__file__).parents[2] / "examples" / "catalogue" / "rothoblaas-hbs.toml"])
DIAMETERS = (4, 4.5, 5, 6, 8, 10, 12)
STOCK_LENGTH = {"countersunk": (50, 50, 50, 50, 200, 200, 200), "washer": (40, 40, 40, 60, 200, 200)}


def screw(name):
    return CATALOGUE.identify(Statement(name))


def spax(d, head="countersunk", steel="carbon"):
    """A stock screw with the head that the guide's tables take."""
    thread = "full" if head == "washer" and d <= 6 else "partial"
    return screw(f"SPAX {d}x{STOCK_LENGTH[head][DIAMETERS.index(d)]} {head} {thread} {steel} 4CUT")


def timber(rho_k, length=200.0, thread=0.0):
    return Part("solid", replace(grade("C24"), rho_k=rho_k), length, thread, length)


def panel(thickness):
    return Part("panel", grade("OSB/3"), thickness, 0.0, thickness)


def cells(table, columns=DIAMETERS):
    """(row, column, printed figure); a row may stop short."""
    pairs = ((row, zip(columns, figures, strict=False)) for row, figures in table.items())
    return [(row, column, figure) for row, line in pairs for column, figure in line if figure is not None]


def printed_as(figure, last_digit=1.0):
    return pytest.approx(figure, abs=0.5001 * last_digit)


def pull_through(product, part):
    return axial.pull_through(product, part, with_k_t=False).value


# Guide, Table 5.1: n_ef by n, for spacings of 4, 7, 10 and 14 d along the grain. Across it the table prints n.
TABLE_5_1 = {
    1: (1.0, 1.0, 1.0, 1.0),
    2: (1.4, 1.6, 1.8, 2.0),
    3: (1.7, 2.2, 2.5, 3.0),
    4: (2.0, 2.6, 3.2, 4.0),
    5: (2.2, 3.1, 3.9, 5.0),
    6: (2.4, 3.5, 4.6, 6.0),
    7: (2.6, 3.9, 5.2, 7.0),
    8: (2.8, 4.3, 5.9, 8.0),
    9: (3.0, 4.7, 6.5, 9.0),
    10: (3.2, 5.0, 7.1, 10.0),
}


@pytest.mark.parametrize(("n", "spacing", "printed"), cells(TABLE_5_1, (4, 7, 10, 14)))
def test_guide_table_5_1_effective_number_in_a_row(n, spacing, printed):
    assert effective_number.n_ef_row(n, spacing * 8, 8).value == printed_as(printed, 0.1)


# Guide, Table 5.3: n_ef for n = 1 to 30.
TABLE_5_3 = (
    1.0, 1.9, 2.7, 3.5, 4.3, 5.0, 5.8, 6.5, 7.2, 7.9, 8.7, 9.4, 10.1, 10.8, 11.4, 12.1, 12.8, 13.5,
    14.2, 14.8, 15.5, 16.2, 16.8, 17.5, 18.1, 18.8, 19.4, 20.1, 20.7, 21.4,
)  # fmt: skip


@pytest.mark.parametrize(("n", "printed"), list(enumerate(TABLE_5_3, 1)))
def test_guide_table_5_3_effective_number_in_tension(n, printed):
    assert effective_number.n_ef_axial(n).value == printed_as(printed, 0.1)


# Guide, Table 7.2: required thickness in mm by rho_k and d, rounded up.
TABLE_7_2 = {
    310: (28, 31, 35, 41, 54, 66, 79),
    350: (26, 30, 33, 39, 51, 62, 74),
    380: (25, 28, 31, 37, 49, 60, 71),
    400: (25, 28, 31, 36, 47, 58, 69),
    410: (24, 27, 30, 36, 47, 58, 69),
    420: (24, 27, 30, 35, 46, 57, 68),
    430: (24, 27, 29, 35, 46, 56, 67),
    450: (23, 26, 29, 34, 45, 55, 65),
}


@pytest.mark.parametrize(("rho_k", "d", "printed"), cells(TABLE_7_2))
def test_guide_table_7_2_required_thickness(rho_k, d, printed):
    f_h = embedment.f_h_k(spax(d), timber(rho_k), predrilled=False).value
    inputs = {"beta": 1.0, "M_y": spax(d).M_y_Rk, "f_h_1": f_h, "f_h_2": f_h, "d": d}
    assert math.ceil(yield_modes.t_1_req("", **inputs).value) == printed
    assert math.ceil(yield_modes.t_2_req("", **inputs).value) == printed


# Guide, Table 7.3: F_v,Rk in N by rho_k and d, with no rope effect.
TABLE_7_3 = {
    310: (766, 931, 1107, 1496, 2404, 3475, 4694),
    350: (814, 989, 1176, 1589, 2555, 3692, 4988),
    380: (848, 1030, 1226, 1656, 2662, 3847, 5197),
    400: (870, 1057, 1258, 1699, 2731, 3947, 5332),
    410: (881, 1070, 1273, 1720, 2765, 3996, 5399),
    420: (892, 1083, 1289, 1741, 2799, 4045, 5464),
    430: (902, 1096, 1304, 1762, 2832, 4092, 5529),
    450: (923, 1121, 1334, 1802, 2867, 4186, 5656),
}
MISPRINTS_7_3 = {(450, 8): 2897}  # the row's own formula, and its neighbours, give this


def shear(product, rho_k, predrilled=False):
    return lateral.resistance(Stack(product, (timber(rho_k), timber(rho_k)), predrilled), 0, 0.0, Annex()).F_v_Rk


@pytest.mark.parametrize(("rho_k", "d", "printed"), cells(TABLE_7_3))
def test_guide_table_7_3_shear(rho_k, d, printed):
    assert shear(spax(d), rho_k) == printed_as(MISPRINTS_7_3.get((rho_k, d), printed))


@pytest.mark.parametrize(
    ("d", "drilled"), list(zip(DIAMETERS, (1.206, 1.223, 1.240, 1.268, 1.310, 1.340, 1.362), strict=True))
)
def test_guide_table_7_3_a_stainless_and_predrilled(d, drilled):
    plain = shear(spax(d), 350)
    assert shear(spax(d, steel="stainless"), 350) / plain == printed_as(0.816, 0.001)
    # sqrt((1 - 0.01 d) d^0.3) is 1.2246 and 1.2408 for d = 4.5 and 5, where the guide prints 1.223 and 1.240.
    exact = {4.5: 1.2246, 5: 1.2408}.get(d, drilled)
    assert shear(spax(d), 350, predrilled=True) / plain == printed_as(exact, 0.001)


# Guide, Table 7.3 b: a quarter of the head pull-through in N, by head, rho_k and d.
TABLE_7_3_B = {
    ("countersunk", 350): (304, 352, 407, 518, 678, 906, 1236),
    ("countersunk", 380): (325, 376, 435, 553, 724, 968, 1320),
    ("countersunk", 400): (338, 392, 453, 576, 755, 1009, 1375),
    ("countersunk", 410): (345, 400, 462, 588, 770, 1029, 1403),
    ("countersunk", 420): (352, 408, 471, 599, 785, 1049, 1430),
    ("countersunk", 430): (358, 415, 480, 611, 800, 1069, 1457),
    ("countersunk", 450): (372, 431, 498, 633, 829, 1108, 1511),
    ("washer", 350): (447, 517, 585, 712, 1300, 1797),
    ("washer", 380): (477, 552, 625, 761, 1388, 1919),
    ("washer", 400): (497, 575, 651, 792, 1447, 1999),
    ("washer", 410): (507, 587, 664, 808, 1475, 2039),
    ("washer", 420): (517, 598, 677, 824, 1504, 2079),
    ("washer", 430): (527, 609, 690, 840, 1533, 2119),
    ("washer", 450): (547, 632, 716, 871, 1589, 2197),
}


@pytest.mark.parametrize(("row", "d", "printed"), cells(TABLE_7_3_B))
def test_guide_table_7_3_b_rope_effect(row, d, printed):
    head, rho_k = row
    product, parts = spax(d, head), (timber(rho_k), timber(rho_k))
    with_rope = lateral.resistance(Stack(product, parts), 0, pull_through(product, parts[0]), Annex())
    assert with_rope.F_v_Rk - shear(product, rho_k) == printed_as(printed)


# Guide, Table 7.14: withdrawal in N per mm of thread, by rho_k and d.
TABLE_7_14 = {
    310: (50.8, 57.2, 63.5, 65.3, 87.1, 104.4, 119.8),
    350: (56.0, 63.0, 70.0, 72.0, 96.0, 115.0, 132.0),
    380: (59.8, 67.3, 74.8, 76.9, 102.5, 122.8, 141.0),
    400: (62.3, 70.1, 77.9, 80.1, 106.8, 128.0, 146.9),
    410: (63.6, 71.5, 79.4, 81.7, 109.0, 130.5, 149.8),
    420: (64.8, 72.9, 81.0, 83.3, 111.1, 133.1, 152.7),
    430: (66.0, 74.3, 82.5, 84.9, 113.2, 135.6, 155.6),
    450: (68.5, 77.0, 85.6, 88.0, 117.4, 140.6, 161.4),
}


@pytest.mark.parametrize("steel", ["carbon", "stainless"])
@pytest.mark.parametrize(("rho_k", "d", "printed"), cells(TABLE_7_14))
def test_guide_table_7_14_withdrawal(steel, rho_k, d, printed):
    assert axial.withdrawal(spax(d, steel=steel), timber(rho_k, thread=100.0)).value / 100 == printed_as(printed, 0.1)


# Guide, Table 7.15: (f_tens,k, f_tens,d) in N by steel and d.
TABLE_7_15 = {
    "carbon": ((5000, 3846), (6400, 4923), (7900, 6077), (11000, 8462), (17000, 13077), (28000, 21538), (38000, 29231)),
    "stainless": (
        (3800, 2923),
        (4200, 3231),
        (4900, 3769),
        (7100, 5462),
        (13000, 10000),
        (20000, 15385),
        (28000, 21538),
    ),
}


@pytest.mark.parametrize(("steel", "d", "printed"), cells(TABLE_7_15))
def test_guide_table_7_15_steel_in_tension(steel, d, printed):
    mode = axial.steel_tension(spax(d, steel=steel))
    assert mode.step.value == printed[0]
    assert axial.design_value([mode], "permanent", Annex()).value == printed_as(printed[1])


# Guide, Table 7.16: head pull-through in N, in timber of rho_k = 350 and in panels over 20, from 12 to 20 and under
# 12 mm thick. The last figure spans the diameters for which so thin a panel is allowed.
TABLE_7_16 = {
    "4x50 countersunk": (1216, 1299, 547, 400),
    "4.5x50 countersunk": (1409, 1505, 662, 400),
    "5x50 countersunk": (1628, 1738, 804, 400),
    "6x50 countersunk": (2072, 2213, 1150, 400),
    "8x200 countersunk": (2713, 2898, 1948, 400),
    "10x200 countersunk": (3626, 3872, 2956),
    "12x200 countersunk partial": (4944, 5280, 4364),
    "12x200 countersunk full": (3626, 3872, 2956),
    "4x40 washer full": (1788, 1909, 787, 400),
    "4.5x40 washer full": (2067, 2208, 960, 400),
    "5x40 washer full": (2341, 2501, 1150, 400),
    "6x100 washer": (2848, 3042, 1580, 400),
    "8x200 washer": (5200, 5554, 3418, 400),
    "10x200 washer": (7188, 7676, 5340),
    "8x200 loose washer": (7188, 7676, 5340, 400),
    "10x200 loose washer": (8192, 8749, 8749),
    "12x200 loose washer": (8192, 8749, 8749),
}
UNDER_THE_HEAD = (timber(350), panel(22.0), panel(18.0), panel(10.0))


@pytest.mark.parametrize(("name", "part", "printed"), cells(TABLE_7_16, UNDER_THE_HEAD))
def test_guide_table_7_16_head_pull_through(name, part, printed):
    assert pull_through(screw(f"SPAX {name}"), part) == printed_as(printed)


def test_guide_example_1_chord_under_a_purlin():
    stack = Stack(screw("SPAX 8x400 countersunk full CUT"), (timber(350, 160.0, 160.0), timber(380, 240.0, 240.0)))
    point, head, steel = modes = axial.tension_modes(stack)
    assert point.step.value == pytest.approx(24600, abs=0.05 * 240)  # the guide multiplies its rounded 102.5 N/mm
    assert (head.step.value, steel.step.value) == (printed_as(15360), 17000)
    assert axial.design_value(modes, "medium", Annex()).value == printed_as(9452)

    # The guide gives both members the higher density, a German rule. Without it (8.6 f) gives 2 x 2,607 N.
    german = annex("DE", {"higher_density": True})
    assert lateral.resistance(stack, 0, 0.0, german).F_v_Rk == printed_as(2662)
    assert lateral.resistance(stack, 0, axial.F_ax_Rk(modes).value, german).F_v_Rk == pytest.approx(5324, abs=1)
    assert lateral.resistance(stack, 0, axial.F_ax_Rk(modes).value, Annex()).F_v_Rk == pytest.approx(5214, abs=1)


# The assessment's k_t = 1.3 applies, as 30 mm is over three head diameters: 1.3 x 1,409 N, and 807 + 1,832 / 4 N.
@pytest.mark.parametrize(("with_k_t", "F_ax_Rk", "F_v_Rk"), [(False, 1409, 1159), (True, 1832, 1265)])
def test_guide_example_2_batten_on_a_counterbatten(with_k_t, F_ax_Rk, F_v_Rk):
    product = screw("SPAX 4.5x60 countersunk partial 4CUT A2")
    assert (product.head_diameter, product.thread_length) == (8.8, 37)
    stack = Stack(product, (timber(350, 30.0, 7.0), timber(350, 30.0, 30.0)))
    modes = axial.tension_modes(stack, with_k_t=with_k_t)
    assert [mode.step.value for mode in modes] == printed_as([1890, F_ax_Rk, 4200])
    assert axial.withdrawal(product, stack.parts[0]).value == printed_as(441)
    assert lateral.resistance(stack, 0, 0.0, Annex()).F_v_Rk == printed_as(807)
    assert lateral.resistance(stack, 0, axial.F_ax_Rk(modes).value, Annex()).F_v_Rk == pytest.approx(F_v_Rk, abs=1)
    if not with_k_t:
        assert axial.design_value(modes, "short", Annex()).value == pytest.approx(975, abs=1)


# ETA-12/0114 Annex F: kappa_c N_pl,k in kN by free length.
ANNEX_F_SCREWS = ("6x200", "8x600", "10x600", "12x600", "10x600 stainless", "12x600 stainless")
ANNEX_F = {
    100: (1.12, 2.79, 6.09, 14.3, 5.22, 11.3),
    120: (0.85, 2.12, 4.68, 11.2, 4.16, 9.37),
    140: (0.66, 1.66, 3.70, 8.98, 3.36, 7.79),
    160: (0.53, 1.34, 2.99, 7.33, 2.76, 6.53),
    180: (0.43, 1.10, 2.48, 6.09, 2.30, 5.52),
    200: (None, 0.92, 2.07, 5.13, 1.94, 4.71),
    220: (None, 0.78, 1.76, 4.38, 1.66, 4.06),
    240: (None, 0.67, 1.51, 3.79, 1.44, 3.53),
    260: (None, 0.58, 1.32, 3.30, 1.26, 3.10),
    280: (None, 0.51, 1.15, 2.90, 1.11, 2.74),
    300: (None, 0.45, 1.02, 2.57, 0.98, 2.44),
    320: (None, 0.40, 0.91, 2.29, 0.88, 2.18),
    340: (None, 0.36, 0.82, 2.06, 0.79, 1.97),
    360: (None, 0.32, 0.73, 1.86, 0.71, 1.78),
    380: (None, 0.29, 0.67, 1.68, 0.65, 1.62),
    400: (None, 0.26, 0.61, 1.53, 0.59, 1.48),
    420: (None, 0.24, 0.55, 1.40, 0.54, 1.36),
    440: (None, 0.22, 0.51, 1.29, 0.49, 1.25),
    460: (None, 0.20, 0.47, 1.19, 0.46, 1.15),
    480: (None, 0.19, 0.43, 1.10, 0.42, 1.06),
}


@pytest.mark.parametrize(("free_length", "size", "printed"), cells(ANNEX_F, ANNEX_F_SCREWS))
def test_annex_f_buckling_over_a_free_length(free_length, size, printed):
    product = screw(f"SPAX {size} full thread")
    assert free_length <= product.free_length_max
    # The assessment does not print the cores behind its table, so they are fitted.
    assert buckling.over_free_length(product, free_length, 1.0)[-1].value / 1000 == pytest.approx(printed, abs=0.025)


# Rothoblaas catalogue 2019, p. 183: HBS 8 mm in timber of rho_k = 385, rope effect included, in kN.
@pytest.mark.parametrize(
    ("length", "head_side", "t_1", "printed"),
    [
        (80, "timber", 28.0, 2.59),
        (160, "timber", 80.0, 3.28),
        (120, "steel", 4.0, 4.19),
        (160, "steel", 4.0, 4.70),
        (120, "steel", 8.0, 5.30),
        (160, "steel", 8.0, 5.81),
    ],
)
def test_rothoblaas_hbs_through_a_users_catalogue_file(length, head_side, t_1, printed):
    product = screw(f"Rothoblaas HBS 8x{length}")
    first = timber(385, t_1) if head_side == "timber" else Part("steel", None, t_1, 0.0, t_1, tight_hole=True)
    parts = (first, timber(385, length - t_1, product.thread_length))

    def kilonewtons(product):
        stack = Stack(product, parts)
        return lateral.resistance(stack, 0, axial.F_ax_Rk(axial.tension_modes(stack)).value, Annex()).F_v_Rk / 1000

    # The catalogue prints M_y,k as 20.1 Nm. Its last digits come out with 0.15 x 600 d^2.6 = 20,057 Nmm.
    assert kilonewtons(product) == pytest.approx(printed, abs=0.01)
    assert kilonewtons(replace(product, M_y_Rk=20057.0)) == printed_as(printed, 0.01)
