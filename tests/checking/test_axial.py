"""Screws loaded along their axes, square to the joint and inclined."""

import math

import pytest
from pytest import approx

from tests.modelling import DOWN, SPAX_8, Model
from tests.scenes import F_H, FULL_THREAD, MEDIUM, WUERTH_8, failing, found, lap, load, only, single_shear

HEAD = 1.3 * (27 - 15.1) * 15.1**2
C45 = math.sqrt(0.5)


def test_the_head_governs_a_partial_thread_and_the_group_takes_n_to_the_0_9():
    check = found(only(lap(), load((0, 0, 6))), "axial")
    assert (check.message, check.utilisation) == ("head pull-through", approx(6000 / (6**0.9 * HEAD * MEDIUM), 1e-4))


def test_k_t_needs_three_head_diameters_of_timber():
    assert only(lap(t1=45)).F_ax_Rk == approx(HEAD / 1.3, 1e-4)


def test_thread_under_the_head_replaces_pull_through():
    assert only(lap(screw=FULL_THREAD)).F_ax_Rk == approx(12 * 8 * 60, 1e-4)


def test_steel_governs_a_long_thread_and_takes_no_k_mod():
    model = lap(screw=FULL_THREAD, t1=300, t2=320, length=600, width=400)
    assert found(only(model, load((0, 0, 20), duration="short")), "axial").required == approx(
        17000 / 1.3 * 6**0.9 / 6, 1e-4
    )


def test_a_head_that_stands_clear_holds_nothing():
    model = lap(points=[])
    for x in (0, 100):
        model.screw((x - 50, 0, 70), DOWN, d=8, length=180, **SPAX_8)
    connection = only(model, load((0, 0, 0.1)))
    assert (connection.F_ax_Rk, failing(connection)) == (0, {"axial"})


def test_contact_carries_a_pressing_force():
    connection = only(lap(), load((0, 0, -500)))
    assert (connection.status, connection.utilisation) == ("pass", 0)


def test_combined_loading_is_the_sum_of_squares():
    connection = only(lap(), load((-9, 0, 8)))
    squares = found(connection, "axial").utilisation ** 2 + found(connection, "lateral").utilisation ** 2
    assert squares == approx(0.7349**2 + 0.7545**2, 1e-3)
    assert (failing(connection), found(connection, "combined").utilisation) == ({"combined"}, approx(squares))


def test_a_moment_that_opens_the_joint_pulls_the_outer_screws():
    check = found(only(lap(), load(moment=(0, 0.4, 0))), "axial")
    assert check.actual == approx(400_000 * 100 / (4 * 100**2), 1e-4)


def inclined(screw=FULL_THREAD, count=3, leans=(1,), rows=(0,)):
    model = Model()
    model.box("Top", (-1500, -80, 0), (900, 80, 100))
    model.box("Bottom", (-500, -80, -200), (2500, 80, 0))
    for index in range(count):
        for row in rows:
            for lean in leans:
                head = (150 * index - 100 * lean, row + (8 * lean if len(leans) > 1 else 0), 100)
                model.screw(head, (lean, 0, -1), d=8, length=280, **screw)
    return model


THREAD = 12 * 8 * (280 - 100 / C45) / 1.1


def test_inclined_screws_carry_shear_in_tension():
    connection = only(inclined(), load((-12, 0, 0)))
    assert connection.status == "pass"
    assert found(connection, "axial").utilisation == approx(12000 / C45 / (2.7 * THREAD * MEDIUM), 1e-4)
    assert found(connection, "lateral").utilisation == 0


def test_n_ef_of_inclined_screws_is_taken_row_by_row():
    connection = only(inclined(count=2, rows=(-30, 30)), load((-12, 0, 0)))
    assert found(connection, "axial").utilisation == approx(12000 / C45 / (2 * 2**0.9 * THREAD * MEDIUM), 1e-4)


def test_other_assessments_take_n_to_the_0_9_of_all_inclined_screws():
    connection = only(inclined(WUERTH_8, count=2, rows=(-30, 30)), load((-2, 0, 0)))
    assert found(connection, "axial").utilisation == approx(2000 / C45 / (4**0.9 * 9.4 * 14.5**2 * MEDIUM), 1e-4)


def test_friction_counts_only_where_the_project_sets_it():
    connection = only(inclined(), load((-12, 0, 0)), project="friction = 0.25")
    assert found(connection, "axial").actual == approx(4000 / (C45 + 0.25 * C45), 1e-4)


def test_reversed_shear_bends_inclined_screws_with_no_rope_effect():
    connection = only(inclined(), load((3, 0, 0)))
    f_h = F_H / 1.75
    F_v = single_shear(f_h, f_h, 100 / C45, 280 - 100 / C45, 0)
    assert found(connection, "lateral").utilisation == approx(1000 / (F_v * MEDIUM), 1e-4)
    assert found(connection, "axial").utilisation == 0


def test_uplift_on_inclined_screws_both_pulls_and_bends_them():
    connection = only(inclined(), load((0, 0, 3)))
    assert (found(connection, "axial").actual, found(connection, "lateral").actual) == approx(
        (1000 * C45, 1000 * C45), 1e-4
    )


@pytest.mark.parametrize("shear", [-20, 20])
def test_crossed_pairs_pull_one_screw_and_push_the_other(shear):
    connection = only(inclined(leans=(1, -1)), load((shear, 0, 0)))
    assert connection.status == "pass"
    assert found(connection, "axial").utilisation == approx(20000 / (2 * C45) / (2.7 * THREAD * MEDIUM), 1e-4)


def test_a_pushed_screw_with_a_partial_thread_gives_nothing():
    connection = only(inclined(SPAX_8, leans=(1, -1)), load((-2, 0, 0)))
    assert found(connection, "axial").actual == approx(2000 / C45 / 3, 1e-4)


def test_square_screws_are_not_added_to_inclined_ones():
    model = inclined()
    for x in (600, 750):
        model.screw((x, 0, 100), DOWN, d=8, length=240, **FULL_THREAD)
    assert found(only(model, load((-12, 0, 0))), "axial").actual == approx(4000 / C45, 1e-4)
    assert found(only(model, load((2, 0, 0))), "lateral").actual == approx(1000, 1e-4)


def test_without_a_load_the_capacities_are_given():
    capacities = only(inclined()).capacities
    assert capacities["shear towards -X"] == approx(2.7 * THREAD * MEDIUM * C45, 1e-4)
    assert only(lap()).capacities["pulled off the joint"] == approx(6**0.9 * HEAD * MEDIUM, 1e-4)
