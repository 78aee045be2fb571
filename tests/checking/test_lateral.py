"""Screws loaded across their axes, from IFC models. 8 mm SPAX in C24 unless said."""

import math

import pytest
from pytest import approx

from tests.modelling import DOWN, SPAX_8, UP, Model, circle, rectangle
from tests.scenes import (
    F_H,
    FULL_THREAD,
    M_Y,
    MEDIUM,
    failing,
    found,
    hinged,
    lap,
    load,
    only,
    roped,
    run,
    single_shear,
)

HEAD = 1.3 * (27 - 15.1) * 15.1**2
F_V = single_shear(F_H, F_H, 60, 100, HEAD)
ROW_OF_THREE = 3 ** (0.85 + 0.15 * 2.5 / 4)


def test_a_row_along_the_grain_carries_n_ef_screws():
    connection = only(lap(), load((-8, 0, 0)))
    assert (connection.status, connection.F_v_Rk) == ("pass", approx(F_V, 1e-4))
    assert connection.utilisation == approx(8000 / (2 * ROW_OF_THREE * F_V * MEDIUM), 1e-4)


def test_the_load_at_the_resistance_divides_pass_from_fail():
    limit = 2 * ROW_OF_THREE * F_V * MEDIUM / 1000
    assert only(lap(), load((-0.999 * limit, 0, 0))).status == "pass"
    assert failing(only(lap(), load((-1.001 * limit, 0, 0)))) == {"lateral"}


def test_a_row_staggered_by_one_diameter_has_no_reduction():
    connection = only(lap(points=[(0, -4), (100, 4), (200, -4), (300, 4)]), load((-6, 0, 0)))
    assert connection.utilisation == approx(6000 / (4 * F_V * MEDIUM), 1e-4)


def test_a_stagger_under_one_diameter_is_still_one_row():
    connection = only(lap(points=[(0, -3), (100, 3), (200, -3)]), load((-4, 0, 0)))
    assert connection.utilisation == approx(4000 / (ROW_OF_THREE * F_V * MEDIUM), 1e-4)


def test_a_force_across_the_grain_has_no_row_effect():
    connection = only(lap(width=260), load((0, 6, 0)))
    assert found(connection, "lateral").utilisation == approx(6000 / (6 * F_V * MEDIUM), 1e-4)


@pytest.mark.parametrize(
    ("duration", "k_mod"), [("permanent", 0.6), ("long", 0.7), ("short", 0.9), ("instantaneous", 1.1)]
)
def test_each_duration_has_its_k_mod(duration, k_mod):
    connection = only(lap(), load((-5, 0, 0), duration=duration))
    assert connection.utilisation == approx(5000 / (2 * ROW_OF_THREE * F_V * k_mod / 1.3), 1e-4)


def test_the_worst_case_governs_and_is_named():
    rows = load((-7, 0, 0), duration="permanent", case="dead"), load((-9, 0, 0), duration="short", case="wind")
    assert found(only(lap(), *rows), "lateral").case == "dead"


def test_a_row_written_from_the_other_member_is_the_same_load():
    one = only(lap(end=100), load((-4, 0, 0)))
    other = only(lap(end=100), load((4, 0, 0), member="Bottom", support="Top"))
    assert [check[:5] for check in one.checks] == [check[:5] for check in other.checks]


def test_a_moment_in_the_joint_is_shared_by_distance_from_the_centre():
    corners = [(x, y) for x in (0, 120) for y in (-45, 45)]
    connection = only(lap(points=corners, width=260), load(moment=(0, 0, 0.3)))
    assert found(connection, "lateral").actual == approx(300_000 / (4 * 75), 1e-4)


def test_force_and_moment_add_on_the_worst_screw():
    connection = only(lap(points=[(0, 0), (200, 0)], width=260), load((0, 1, 0), (0, 0, 0.2)))
    assert found(connection, "lateral").actual == approx(500 + 200_000 / 200, 1e-4)


def test_a_moment_about_the_only_row_is_incomplete():
    connection = only(lap(points=[(0, 0), (200, 0)]), load((-1, 0, 0), (0.1, 0, 0)))
    assert (connection.status, found(connection, "moment").status) == ("incomplete", "incomplete")


def test_the_weakest_screw_of_a_mixed_group_governs():
    model = lap(points=[(0, 0), (200, 0)])
    model.screw((100, 0, 60), DOWN, d=8, length=100, **SPAX_8 | {"ThreadLength": 57})
    assert only(model).F_v_Rk == approx(single_shear(F_H, F_H, 60, 40, HEAD), 1e-4)


def test_screws_from_both_faces_are_one_connection_and_one_row():
    model = lap(points=[(0, 0), (200, 0)], t1=80, t2=80, length=140)
    model.screw((100, 0, -80), UP, d=8, length=140, **SPAX_8)
    connection = only(model, load((-4, 0, 0)))
    assert connection.screw_count == 3
    assert connection.utilisation == approx(4000 / (ROW_OF_THREE * single_shear(F_H, F_H, 80, 60, HEAD) * MEDIUM), 1e-4)


def test_predrilled_hardwood_takes_its_own_embedment():
    connection = only(lap(top="D30 oak", bottom="D30 oak", screw=SPAX_8 | {"Predrilled": True}), load((-8, 0, 0)))
    f_h = 0.082 * 530 * 0.92
    assert connection.status == "pass"
    assert connection.F_v_Rk == approx(single_shear(f_h, f_h, 60, 100, HEAD * (530 / 350) ** 0.8), 1e-4)


def test_lvl_takes_its_density():
    connection = only(lap(top="Kerto-S", bottom="Kerto-S", width=300))
    f_h = 0.082 * 480 * 8**-0.3
    assert connection.F_v_Rk == approx(single_shear(f_h, f_h, 60, 100, HEAD * (480 / 350) ** 0.8), 1e-4)


def test_end_grain_has_two_fifths_of_the_embedment_and_no_rope_effect():
    model = Model()
    model.box("Top", (-800, -100, 0), (800, 100, 60))
    post = model.box("Bottom", (-100, -100, -2000), (100, 100, 0))
    for x in (-40, 40):
        model.screw((x, 0, 60), DOWN, d=8, length=200, **SPAX_8)
    connection = only(model, load((0, 1, 0)))
    assert (connection.status, connection.F_ax_Rk) == ("pass", 0)
    assert connection.F_v_Rk == approx(single_shear(F_H, F_H / 2.5, 60, 140, 0), 1e-4)
    assert found(connection, "a4", post).actual == 100
    assert "angle" in failing(only(model, load((0, 0, 1))))


def clt_floor_on_wall(**wall):
    model = Model()
    model.box("Top", (0, -600, 0), (3000, 1400, 120), "CLT C24", ifc_class="IfcSlab")
    model.box("Bottom", (0, -50, -2400), (3000, 50, 0), "CLT C24", ifc_class="IfcWall", **wall)
    for x in (300, 600, 900):
        model.screw((x, 0, 120), DOWN, d=8, length=240, **SPAX_8)
    return model


def test_the_edge_of_clt_has_its_own_embedment_and_no_withdrawal():
    connection = only(clt_floor_on_wall(), load((3, 0, 0)))
    assert connection.status == "pass"
    assert connection.F_v_Rk == approx(single_shear(F_H, 20 / math.sqrt(8), 120, 120, 0), 1e-4)


def test_uplift_from_a_clt_edge_of_unknown_layers_is_incomplete():
    connection = only(clt_floor_on_wall(), load((0, 0, 1)))
    assert (connection.status, failing(connection)) == ("incomplete", set())


def three_members(middle="C24", t2=60, length=170, outer="C24", t1=60):
    model = Model()
    model.box("Top", (-1500, -70, t2), (330, 70, t2 + t1), outer)
    model.middle = model.box("Middle", (-130, -70, 0), (2000, 70, t2), middle)
    model.box("Bottom", (-1500, -70, -60), (330, 70, 0), outer)
    for x in (0, 200):
        model.screw((x, 0, t2 + t1), DOWN, d=8, length=length, **SPAX_8)
    return model


def test_double_shear_is_worked_out_per_plane():
    rows = [load((3, 0, 0), member="Middle", support=side) for side in ("Top", "Bottom")]
    connection = only(three_members(), *rows)
    per_plane = min(F_H * 50 * 8, 0.5 * F_H * 60 * 8, *hinged(F_H, F_H, 50, HEAD))
    assert len(connection.members) == 3
    assert (connection.status, connection.F_v_Rk) == ("pass", approx(per_plane, 1e-4))
    assert found(connection, "lateral").utilisation == approx(1500 / (per_plane * MEDIUM), 1e-4)


def test_a_thin_middle_member_governs_double_shear():
    assert only(three_members(t2=32, length=145)).F_v_Rk == approx(0.5 * F_H * 32 * 8, 1e-4)


def test_a_load_through_a_packing_is_incomplete():
    assert only(three_members(), load((-1, 0, 0))).status == "incomplete"


def test_steel_in_the_middle_follows_its_formula_but_breaks_the_assessment():
    connection = only(three_members(middle="S235", t2=8, length=120))
    clamped = F_H * 52 * 8 * (math.sqrt(2 + 4 * M_Y / (F_H * 8 * 52**2)) - 1)
    modes = F_H * 52 * 8, roped(clamped, HEAD), roped(2.3 * math.sqrt(M_Y * F_H * 8), HEAD)
    assert connection.F_v_Rk == approx(min(modes), 1e-4)
    assert failing(connection) == {"head_side"}


def plate(thickness, holes=None, points=((0, 0), (120, 0)), end=160):
    model = Model()
    voids = [circle(point, holes) for point in points] if holes else ()
    model.prism("Top", rectangle((-400, -60), (300, 60)), thickness, "S235", holes=voids, ifc_class="IfcPlate")
    model.box("Bottom", (-end, -70, -240), (2000, 70, 0))
    for x, y in points:
        model.screw((x, y, thickness), DOWN, d=8, length=140, **SPAX_8)
    return model


THREAD = 12 * 8 * 80
THIN = roped(1.15 * math.sqrt(2 * M_Y * F_H * 8), THREAD)
THICK = roped(2.3 * math.sqrt(M_Y * F_H * 8), THREAD)


@pytest.mark.parametrize(
    ("thickness", "holes", "setting", "expected"),
    [
        (4, None, True, THIN),
        (6, None, True, (THIN + THICK) / 2),
        (10, None, True, THICK),
        (10, None, False, THIN),
        (10, 8.5, False, THICK),
        (10, 9, True, THIN),
    ],
)
def test_a_plate_is_thick_only_with_tight_holes(thickness, holes, setting, expected):
    connection = only(plate(thickness, holes), project=f"tight_steel_holes = {str(setting).lower()}")
    assert connection.F_v_Rk == approx(expected, 1e-4)
    assert any("With tight holes" in note for note in connection.notes) == (thickness > 4 and expected == THIN)


def test_plug_shear_is_checked_towards_a_loaded_end():
    points = [(x, y) for x in (0, 100) for y in (-20, 20)]
    connection = only(plate(4, points=points, end=120), load((-5, 0, 0)))
    t_ef = 1.4 * math.sqrt(M_Y / (F_H * 8))
    shear_area = 2 * (220 - 1.5 * 8) / 2 * (32 + 2 * t_ef)
    F_bs = max(1.5 * 32 * 136 * 14.5, 0.7 * shear_area * 4.0)
    assert found(connection, "block_shear").utilisation == approx(5000 / (F_bs * MEDIUM), 1e-4)


def test_a_screw_at_the_rim_of_a_plate_is_incomplete():
    assert only(plate(4, points=((0, 0), (295, 0))), load((-1, 0, 0))).status == "incomplete"


def hanger(height_above_soffit):
    model = Model()
    model.box("Top", (-150, -1500, 0), (150, 500, 60))
    model.bottom = model.box("Bottom", (-2000, 0, -120), (2000, 600, 0))
    for x in (-100, -50, 0, 50, 100):
        for y in (height_above_soffit - 100, height_above_soffit):
            model.screw((x, y, 60), DOWN, d=8, length=160, **SPAX_8)
    return model


def test_screws_near_the_loaded_edge_split_the_beam():
    model = hanger(180)
    resistance = 14 * 100 * math.sqrt(180 / (1 - 180 / 600)) * MEDIUM
    connection = only(model, load((0, -15, 0)))
    assert found(connection, "splitting", model.bottom).required == approx(resistance, 1e-4)
    assert failing(connection) == {"splitting"}
    assert only(hanger(380), load((0, -15, 0))).status == "pass"


def test_the_shear_formulas_do_not_cross_a_gap():
    model = lap(gap=10, length=170)
    assert (only(model, load((-1, 0, 0))).status, only(model).F_v_Rk) == ("incomplete", None)
    assert only(model, load((0, 0, -1))).status == "incomplete"
    assert only(model, load((0, 0, 1))).status == "pass"


def test_a_board_between_the_members_is_an_interlayer():
    model = lap(gap=12.5, length=180)
    model.box("Board", (-500, -300, 0), (500, 300, 12.5), "Gypsum plasterboard", ifc_class="IfcCovering")
    connection = only(model, load((-1, 0, 0)))
    assert (connection.status, connection.members) == ("incomplete", (model.top.GlobalId, model.bottom.GlobalId))
    assert any("Board" in note for note in connection.notes)


def test_overlapping_members_share_nothing_twice():
    connection = only(lap(gap=-20, t1=80))
    assert connection.F_v_Rk == approx(F_V, 1e-4)
    assert any("overlap" in note for note in connection.notes)


def test_the_slip_modulus_follows_table_7_1():
    (slip,) = (step for step in only(lap(screw=FULL_THREAD)).working if step.symbol == "K_ser")
    assert slip.value == approx(420**1.5 * 8 / 23)


def test_a_load_per_metre_acts_over_the_whole_joint_though_the_screws_cover_less():
    header = "member,support,case,duration,Fx,Fy,Fz,per"
    connection = only(clt_floor_on_wall(), "Top,Bottom,ULS,medium,1,0,0,m", header=header)
    assert connection.cases[0].force == approx((3000, 0, 0))


def test_member_axes_follow_a_sloping_member():
    model = Model()
    model.beam("Top", (-800, 0, -600), (800, 0, 600), 80, 160)
    model.box("Bottom", (-100, 40, -1500), (100, 200, 1500))
    for z in (-30, 30):
        model.screw((0, -40, z), (0, 1, 0), d=8, length=200, **SPAX_8)
    report = run(model, "Top,Bottom,ULS,medium,1,0,2,member", header="member,support,case,duration,Fx,Fy,Fz,axes")
    assert report.connections[0].cases[0].force == approx((800 - 1200, 0, 600 + 1600))


def test_joints_on_both_faces_of_a_beam_split_it_together():
    model = hanger(180)
    model.box("Other", (-150, -1500, -180), (150, 500, -120))
    for x in (-100, 0, 100):
        for y in (80, 180):
            model.screw((x + 25, y, -180), UP, d=8, length=100, **SPAX_8 | {"ThreadLength": 57})
    own, other = (14 * b * math.sqrt(180 / (1 - 180 / 600)) * MEDIUM for b in (100, 40))
    first, _ = run(model, load((0, -9, 0)), load((0, -3, 0), member="Other")).connections
    assert found(first, "splitting", model.bottom).utilisation == approx(9000 / own + 3000 / other, 1e-4)
    assert "splitting" in failing(first)


def test_a_moment_alone_can_split_a_member():
    model = lap(points=[(0, 0), (300, 0)], width=200)
    check = found(only(model, load(moment=(0, 0, 0.45))), "splitting", model.top)
    assert check.utilisation == approx(1500 / (14 * 60 * math.sqrt(100 / 0.5) * MEDIUM), 1e-4)


def test_a_long_ledger_is_not_split_by_the_sum_of_its_load():
    model = lap(points=[(300 * index, 0) for index in range(20)], width=200)
    connection = only(model, load((0, 30, 0)))
    assert (connection.status, found(connection, "splitting", model.top).actual) == ("pass", approx(2 * 1500))


def test_the_working_leads_from_the_groups_load_to_one_screw():
    step = found(only(lap(), load((-6, 0, -20))), "lateral").steps[0]
    assert (step.formula, step.inputs, step.value) == ("F_across / n", approx({"F_across": 6000, "n": 6}), approx(1000))
