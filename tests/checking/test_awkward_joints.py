"""Joints as real models draw them, which must neither pass wrongly nor raise a false alarm."""

import math

import pytest
from pytest import approx

from tests.modelling import DOWN, SPAX_8, UP, Model, X, Y, circle, rectangle
from tests.scenes import FULL_THREAD, WUERTH_8, failing, found, lap, load, only, run

PULL = load((-2, 0, 0))
WASHER_HEAD = SPAX_8 | {"Head": "washer", "HeadDiameter": 20.0}


@pytest.mark.parametrize("far_notch", [False, True])
@pytest.mark.parametrize("cover", [4, 0])
def test_a_point_that_nears_the_side_face_breaks_the_edge_distance(far_notch, cover):
    model, lean = Model(), math.radians(20)
    side = 160 * math.sin(lean) + cover
    model.box("Top", (-1500, -100, 0), (400, 200, 60))
    notch = [(2000, side), (1800, side), (1800, 0), (1700, 0), (1700, side)] if far_notch else [(2000, side)]
    bottom = model.prism("Bottom", [(-300, -100), (2000, -100), *notch, (-300, side)], 140, origin=(0, 0, -140))
    for x in (0, 200):
        model.screw((x, 0, 60), (0, math.sin(lean), -math.cos(lean)), d=8, length=160, **SPAX_8)
    assert found(only(model, PULL), "a4", bottom)[2:4] == ("fail", approx(cover, abs=0.15))


def test_characteristic_rows_written_from_either_member_are_combined():
    header = "member,support,case,action,Fx"
    connection = only(lap(), "Top,Bottom,G,permanent,4", "Bottom,Top,Q,imposed A,-3", header=header)
    assert max(case.force[0] for case in connection.cases) == approx(1.35 * 4000 + 1.5 * 3000)


def test_a_load_and_its_reaction_are_not_added():
    connection = only(lap(), load((4, 0, 0)), load((-4, 0, 0), member="Bottom", support="Top"))
    assert {case.force[0] for case in connection.cases} == {4000}


@pytest.mark.parametrize("degrees", [1.1, 3])
def test_screws_that_lean_a_little_to_either_side_are_still_one_row(degrees):
    model = lap(points=[], end=600)
    for index in range(8):
        lean = math.radians(degrees) * (-1) ** index
        model.screw(
            (56 * index, -80 * math.tan(lean), 60), (0, math.sin(lean), -math.cos(lean)), d=8, length=160, **SPAX_8
        )
    (n_ef,) = (step for step in found(only(model, PULL), "lateral").steps if step.symbol == "n_ef")
    assert n_ef.value == approx(8**0.7, 1e-3)


def test_pairs_far_apart_are_separate_rows():
    model = lap(points=[(600 * pair + x, 0) for pair in range(5) for x in (0, 56)])
    (n_ef,) = (step for step in found(only(model, PULL), "lateral").steps if step.symbol == "n_ef")
    assert n_ef.value == approx(2**0.7)


def test_a_cranked_beam_has_no_grain_of_its_own():
    model = Model()
    boomerang = [(-3000, -750), (0, 0), (3000, -750), (3000, -350), (0, 400), (-3000, -350)]
    model.prism("Bottom", boomerang, 140, "GL24h", origin=(0, 0, -140))
    model.box("Top", (1300, -2000, 0), (1700, 600, 60))
    for x in (1440, 1560):
        model.screw((x, -170, 60), DOWN, d=8, length=160, **SPAX_8)
    assert any("cranked" in need for need in only(model).needs)


def test_a_moment_has_no_contact_to_press_on_across_a_gap():
    assert only(lap(gap=20, length=180), load(moment=(0, 0.3, 0))).status == "incomplete"


def test_a_gap_under_a_millimetre_is_contact_for_inclined_screws_too():
    model = lap(points=[], t1=100, t2=200, gap=0.8, end=600)
    for x in (0, 150):
        model.screw((x, 0, 100.8), (1, 0, -1), d=8, length=280, **FULL_THREAD)
    assert only(model, PULL).status == "pass"


def test_a_head_that_could_drop_through_its_hole_does_not_pass_under_uplift():
    model, points = Model(), [(0, 0), (120, 0)]
    model.prism("Top", rectangle((-400, -60), (300, 60)), 6, "S235", holes=[circle(p, 11) for p in points])
    model.box("Bottom", (-300, -70, -240), (2000, 70, 0))
    for x, y in points:
        model.screw((x, y, 6), DOWN, d=8, length=200, **FULL_THREAD | {"Head": "cylinder", "HeadDiameter": 10.0})
    assert only(model, load((0, 0, 2))).status == "incomplete"


def test_a_head_sunk_deep_leaves_too_thin_a_member():
    model = lap(points=[], t2=240, end=300)
    for x in (0, 100):
        model.screw((x, 0, 10), DOWN, d=8, length=160, **WASHER_HEAD)
    assert found(only(model), "thickness", model.top)[2:5] == ("fail", 10, 30)


def test_modelled_washers_do_not_part_a_connection():
    model = lap(points=[], end=300)
    for x in (0, 100):
        model.prism("Washer", circle((x, 0), 25), 3, "Steel", origin=(0, 0, 60), ifc_class="IfcDiscreteAccessory")
        model.screw((x, 0, 63), DOWN, d=8, length=160, **SPAX_8)
    connection = only(model, load((0, 0, 2)))
    assert (connection.status, connection.screw_count, len(connection.members)) == ("pass", 2, 2)


def test_a_board_under_the_heads_leaves_uplift_incomplete():
    model = lap(points=[], end=300)
    model.box("Board", (-500, -300, 60), (500, 300, 75), "Gypsum plasterboard", ifc_class="IfcCovering")
    for x in (0, 100):
        model.screw((x, 0, 75), DOWN, d=8, length=180, **SPAX_8)
    assert only(model, load((0, 0, 1))).status == "incomplete"


def test_two_plates_on_one_another_are_incomplete():
    model = lap(points=[], top="S235", t1=5, end=300)
    model.box("Bracket", (-100, -60, 5), (250, 60, 10), "S235")
    for x in (0, 100):
        model.screw((x, 0, 10), DOWN, d=8, length=120, **SPAX_8)
    assert only(model).status == only(model, PULL).status == "incomplete"


def test_a_plate_let_in_with_no_recess_modelled_is_still_joined():
    connection = only(lap(top="S235", t1=5, gap=-5, length=120), PULL)
    assert (connection.status, len(connection.members)) == ("pass", 2)


def test_inclined_screws_under_steel_are_checked_for_block_shear():
    model = lap(points=[], top="S235", t1=10, t2=240, end=400)
    for x in (0, 100):
        model.screw((x, 0, 10), (1, 0, -1), d=8, length=240, **FULL_THREAD)
    assert found(only(model, PULL), "block_shear").actual == approx(2000)


def test_the_round_of_a_log_is_no_edge():
    model = Model()
    model.box("Top", (-100, -1000, 100), (100, 1000, 160))
    log = model.prism("Bottom", circle((0, 0), 200, 64), 3000, origin=(-1500, 0, 0), x=Y, y=UP)
    for x in (-50, 50):
        model.screw((x, 0, 160), DOWN, d=8, length=160, **SPAX_8)
    # Half the chord 2 d under the surface, in a plane that the facet tilts by 2.8 degrees.
    assert found(only(model, PULL), "a4", log).actual == approx(math.sqrt(100**2 - 83.9**2) - 84 * 0.049, abs=0.3)


def clt(model, name, outline):
    return model.prism(name, outline, 3000, "CLT C24", x=Y, y=UP, ifc_class="IfcSlab")


def test_a_half_lap_in_clt_counts_the_panels_whole_thickness():
    model = Model()
    clt(model, "Top", [(-2000, 0), (-60, 0), (-60, 70), (60, 70), (60, 140), (-2000, 140)])
    clt(model, "Bottom", [(-60, 0), (2000, 0), (2000, 140), (60, 140), (60, 70), (-60, 70)])
    for x in (300, 600):
        model.screw((x, 0, 140), DOWN, d=8, length=120, **SPAX_8)
    assert only(model, PULL).status == "pass"


def floor_on_wall(direction, length):
    model = Model()
    clt(model, "Top", rectangle((-600, 0), (1400, 120)))
    model.bottom = clt(model, "Bottom", rectangle((-60, -2400), (60, 0)))
    for x in (600, 1200):
        model.screw((x, 0, 120), direction, d=8, length=length, **FULL_THREAD)
    return model


def test_penetration_into_a_clt_edge_is_measured_square_to_it():
    model = floor_on_wall((1, 0, -1), 260)
    assert found(only(model), "penetration", model.bottom)[2:5] == (
        "fail",
        approx(260 / math.sqrt(2) - 120, abs=0.01),
        80,
    )


def test_a_clt_edge_pushed_towards_its_face_is_incomplete():
    assert only(floor_on_wall(DOWN, 240), load((0, 1, 0))).status == "incomplete"


def on_end_grain(screw, d, edge):
    model = Model()
    model.box("Top", (-edge - 40, -edge, 0), (800, edge, 100))
    model.box("Bottom", (-edge - 40, -edge, -2000), (edge + 40, edge, 0))
    for x in (-40, 40):
        model.screw((x, 0, 100), DOWN, d=d, length=200, **screw)
    return model


def test_an_assessment_that_asks_for_four_screws_in_end_grain_asks_it_of_any_load():
    hox = {"Assessment": "ETA-18/0031", "Head": "countersunk", "Thread": "partial"}
    assert failing(only(on_end_grain(hox, 6, 100), load((0, 0.5, 0)))) == {"angle"}


def test_distances_that_suit_only_a_pull_which_end_grain_cannot_take_fail_with_no_load():
    assert only(on_end_grain(FULL_THREAD, 8, 25)).status == "fail"


def test_members_that_meet_at_two_places_make_two_connections():
    model = Model()
    bridge = [(0, 0), (400, 0), (400, 30), (3600, 30), (3600, 0), (4000, 0), (4000, 100), (0, 100)]
    model.prism("Top", bridge, 140, x=X, y=UP, origin=(0, 70, 0))
    model.box("Bottom", (-500, -70, -140), (4500, 70, 0))
    for x in (200, 3800):
        model.screw((x, 0, 100), DOWN, d=8, length=200, **WUERTH_8)
    first, second = run(model, load((-1, 0, 0))).connections
    assert (failing(first), failing(second), first.id != second.id) == ({"screw_count"}, {"screw_count"}, True)


@pytest.mark.parametrize(("filled", "warnings"), [(False, 1), (True, 0)])
def test_a_gap_that_a_plate_fills_is_no_near_miss(filled, warnings):
    model = lap()
    model.box("Post", (1000, -70, -2000), (1140, 70, -150))
    if filled:
        model.box("Packing", (1000, -70, -150), (1140, 70, -140), "OSB/3", ifc_class="IfcPlate")
    assert len(run(model).warnings) == warnings


def test_reinforcement_that_is_checked_for_the_force_alone_does_not_excuse_splitting_by_a_moment():
    model = Model()
    model.box("Top", (-1500, -200, 0), (1500, 300, 60))
    beam = model.box("Bottom", (-3000, 0, -120), (3000, 400, 0))
    for x in (-1100, -1050, -1000, -950, -900, 900, 950, 1000, 1050, 1100):
        model.screw((x, 60, 60), DOWN, d=8, length=160, **SPAX_8)
    for x in (-1150, 1150):
        model.screw((x, 0, -60), Y, d=8, length=300, **FULL_THREAD)
    joint, reinforcement = run(model, load(moment=(0, 0, 17))).connections
    assert (reinforcement.kind, reinforcement.status) == ("tension_reinforcement", "pass")
    assert found(joint, "splitting", beam).status == "fail"
