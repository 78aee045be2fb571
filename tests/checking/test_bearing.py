import math

import pytest
from pytest import approx

from tests.checking.beams import BOTH, SPAX, SWG, TURNED, WUERTH, beam, lacks, loaded, part, pushed, row, use
from tests.modelling import DOWN, UP, Model, rectangle
from tests.scenes import found, only, run

F_C_90_D = 2.5 * 0.8 / 1.25


def bearing(model=None, screw=SPAX, start=-3000, length=240, plate="S235", sunk=0):
    """GL24h 160 x 400 on a plate 160 long, with 2 x 2 screws at 80 x 60."""
    model = beam(rectangle((start, 0), (3000, 400)), model)
    part(model, "Plate", (-80, -80, -20), (80, 80, 0), plate)
    for x in (-40, 40):
        for y in (-30, 30):
            model.screw((x, y, sunk), UP, d=8, length=length, **screw)
    return model


def both_sides(length, screw=SPAX, below=SPAX):
    model = beam(rectangle((-3000, 0), (3000, 400)))
    part(model, "Plate", (-100, -80, -20), (100, 80, 0))
    part(model, "Upper plate", (-100, -80, 400), (100, 80, 420))
    for y in (-30, 30):
        for x in (-70, 30):
            model.screw((x, y, 0), UP, d=8, length=length, **below)
            model.screw((x + 50, y, 400), DOWN, d=8, length=length, **screw)
    return model


@pytest.mark.parametrize(**BOTH)
@pytest.mark.parametrize(("kN", "status"), [(130, "pass"), (150, "fail")])
def test_a_middle_bearing_is_held_by_the_timber_at_the_points(screw, kN, status):
    plain = 1.75 * 160 * (30 + 160 + 30) * F_C_90_D
    at_points = 160 * (2 * 240 + 80) * F_C_90_D
    resistance = min(at_points, plain + 4 * pushed(screw, 240))
    connection = loaded(bearing(screw=screw), kN, "Plate")
    assert (connection.kind, connection.status) == ("compression_reinforcement", status)
    assert found(connection, "bearing").utilisation == approx(1000 * kN / resistance, rel=1e-3)
    assert found(connection, "bearing").unreinforced == approx(1000 * kN / plain, rel=1e-3)


@pytest.mark.parametrize(**BOTH)
def test_long_screws_buckle_beside_the_contact(screw):
    resistance = 1.75 * 160 * 220 * F_C_90_D + 4 * pushed(screw, 360)
    check = found(loaded(bearing(screw=screw, length=360), 100, "Plate"), "bearing")
    assert check.required == approx(resistance, rel=1e-3)


@pytest.mark.parametrize(**BOTH)
@pytest.mark.parametrize(("kN", "status"), [(90, "pass"), (100, "fail")])
def test_an_end_bearing_spreads_only_as_far_as_the_end(screw, kN, status):
    connection = loaded(bearing(screw=screw, start=-100), kN, "Plate")
    assert connection.status == status
    assert connection.utilisation == approx(1000 * kN / (160 * (240 + 80 + 60) * F_C_90_D), rel=1e-3)
    assert found(connection, "bearing").unreinforced == approx(1000 * kN / (1.75 * 160 * 210 * F_C_90_D), rel=1e-3)


@pytest.mark.parametrize(("kN", "status"), [(90, "pass"), (105, "fail")])
def test_screws_that_overlap_from_both_faces_leave_only_the_contact(kN, status):
    model = both_sides(240)
    report = run(model, row(model, (0, 0, -kN), "Plate"), row(model, (0, 0, -kN), "Beam", "Upper plate"))
    resistance = 160 * 200 * F_C_90_D + 4 * pushed(SPAX, 240)
    assert [each.status for each in report.connections] == [status] * 2
    assert [each.utilisation for each in report.connections] == approx([1000 * kN / resistance] * 2, rel=1e-3)


def at_points_are_checked(model):
    connection = run(model, row(model, (0, 0, -50), "Plate")).connections[0]
    return "l_ef,2" in [step.symbol for step in found(connection, "bearing").steps]


def test_only_an_overlap_of_10_d_with_known_screws_spares_the_plane_of_the_points():
    assert not at_points_are_checked(both_sides(240))
    assert at_points_are_checked(both_sides(220))
    assert at_points_are_checked(both_sides(240, screw={}))
    assert at_points_are_checked(both_sides(240, SWG, SWG))


@pytest.mark.parametrize(**TURNED)
def test_a_bearing_is_the_same_whichever_way_is_up(transform):
    connection = loaded(bearing(Model(transform=transform), start=-100), 90, "Plate")
    assert (connection.kind, connection.status) == ("compression_reinforcement", "pass")
    assert connection.utilisation == approx(90_000 / (160 * 380 * F_C_90_D), rel=1e-3)


@pytest.mark.parametrize(("material", "thickness"), [("C24", 20), ("Concrete", 40), ("S355", 20)])
def test_the_row_may_name_the_post_behind_the_plate_either_way_round(material, thickness):
    model = beam(rectangle((-3000, 0), (3000, 400)))
    part(model, "Plate", (-80, -80, -thickness), (80, 80, 0))
    part(model, "Post", (-80, -80, -2500), (80, 80, -thickness), material, "IfcColumn")
    for y in (-30, 30):
        model.screw((0, y, 0), UP, d=8, length=300, **SPAX)
    resistance = 1.75 * 160 * 220 * F_C_90_D + 2 * pushed(SPAX, 300)
    for written in (row(model, (0, 0, -100), "Post"), row(model, (0, 0, 100), "Beam", "Post")):
        assert only(model, written).utilisation == approx(100_000 / resistance, rel=1e-3)


def test_a_steel_post_within_twice_the_depth_takes_k_c_90_away():
    model = bearing()
    part(model, "Post", (500, -50, 400), (600, 50, 3000), ifc_class="IfcColumn")
    assert found(loaded(model, 50, "Plate"), "bearing").unreinforced == approx(50_000 / (160 * 220 * F_C_90_D))


def test_a_sloping_beam_on_a_level_plate_takes_the_whole_vertical_force():
    rise = math.tan(math.radians(20))
    model = beam([(-150, 0), (150, 0), (4150, 4000 * rise), (4150, 4000 * rise + 500), (-150, 500 - 300 * rise)])
    part(model, "Plate", (-80, -80, -20), (80, 80, 0))
    for y in (-30, 30):
        model.screw((0, y, 0), UP, d=8, length=300, **SPAX)
    connection = loaded(model, 60, "Plate")
    assert connection.status == "pass"
    assert found(connection, "bearing").actual == approx(60_000)


def test_screws_that_lean_against_the_plate_are_not_covered():
    model = beam(rectangle((-3000, 0), (3000, 400)))
    part(model, "Plate", (-80, -80, -20), (80, 80, 0))
    model.screw((0, 0, 0), (1, 0, 2), d=8, length=300, **SPAX)
    assert lacks(loaded(model, 50, "Plate"), "square to it")


def test_an_assessment_without_the_use_says_so():
    assert lacks(loaded(bearing(screw=WUERTH), 50, "Plate"), "ETA-23/0361 does not cover compression reinforcement")


def test_the_heads_need_steel_and_must_be_flush():
    assert lacks(loaded(bearing(plate="C24"), 50, "Plate"), "only under a steel plate")
    assert lacks(only(bearing(sunk=10), project=use("compression_reinforcement")), "No part lies flush")


def test_screws_drawn_through_the_plate_are_a_bearing_where_the_project_says_so():
    model = bearing(sunk=-20, length=260)
    assert loaded(model, 130, "Plate").kind == "joint"
    connection = loaded(model, 130, "Plate", project=use("compression_reinforcement"))
    assert connection.kind == "compression_reinforcement"
    assert found(connection, "bearing").required == approx(160 * 560 * F_C_90_D, rel=1e-3)


def test_a_plate_may_be_let_into_the_beam():
    model = beam([(-3000, 0), (-80, 0), (-80, 20), (80, 20), (80, 0), (3000, 0), (3000, 400), (-3000, 400)])
    part(model, "Plate", (-80, -80, 0), (80, 80, 20))
    model.screw((0, 0, 20), UP, d=8, length=300, **SPAX)
    assert loaded(model, 100, "Plate").status == "pass"


def test_uplift_with_nothing_to_hold_the_beam_never_passes():
    assert lacks(loaded(bearing(), -5, "Plate"), "lifts")


def test_characteristic_loads_take_each_combinations_own_k_mod():
    rows = ("Beam,Plate,G,permanent,-70", "Beam,Plate,wind,wind,-5")
    connection = only(bearing(), *rows, header="member,support,case,action,Fz")
    assert connection.utilisation == approx(1.35 * 70_000 / (160 * 560 * 2.5 * 0.6 / 1.25), rel=1e-3)


def test_with_no_load_the_capacity_is_given():
    connection = only(bearing(start=-100))
    assert connection.status == "unloaded"
    assert list(connection.capacities.values()) == approx([160 * 380 * F_C_90_D], rel=1e-3)
