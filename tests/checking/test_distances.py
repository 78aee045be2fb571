"""Distances in real outlines, and the choice among rule sets. d = 8 mm."""

import pytest

from tests.modelling import DOWN, SPAX_8, UP, Model, X, circle, rectangle
from tests.scenes import FULL_THREAD, WUERTH_8, failing, found, lap, load, only, run

PULL, PUSH = load((-2, 0, 0)), load((2, 0, 0))


def required(connection, member):
    return {
        c.name: c.required
        for c in connection.checks
        if c.member == member.GlobalId and c.name[0] == "a" and c.name != "angle"
    }


@pytest.mark.parametrize(
    ("force", "grade", "predrilled", "expected"),
    [
        ((-1, 0, 0), "C24", False, {"a1": 96, "a2": 40, "a3": 120, "a4": 40}),
        ((1, 0, 0), "C24", False, {"a1": 96, "a2": 40, "a3": 80, "a4": 40}),
        ((0, 1, 0), "C24", False, {"a1": 40, "a2": 40, "a3": 80, "a4": 80}),
        ((-0.6, 0.8, 0), "C24", False, {"a1": 73.6, "a2": 40, "a3": 104, "a4": 72}),
        ((-1, 0, 0), "GL28h", False, {"a1": 120, "a2": 56, "a3": 160, "a4": 56}),
        ((-1, 0, 0), "GL28h", True, {"a1": 40, "a2": 24, "a3": 96, "a4": 24}),
        ((0, 1, 0), "C24", True, {"a1": 32, "a2": 32, "a3": 56, "a4": 56}),
    ],
)
def test_table_8_2_follows_force_density_and_predrilling(force, grade, predrilled, expected):
    grid = [(x, y) for x in (0, 130) for y in (-30, 30)]
    model = lap(points=grid, width=260, end=170, top=grade, screw=WUERTH_8 | {"Predrilled": predrilled})
    assert required(only(model, load(force)), model.top) == pytest.approx(expected)


def test_the_screws_push_the_two_members_towards_opposite_edges():
    model = lap(points=[(0, 30), (130, 30)], width=160, screw=WUERTH_8)
    connection = only(model, load((0, 1, 0)))
    assert (found(connection, "a4", model.bottom).status, found(connection, "a4", model.top).status) == ("fail", "pass")


def test_a_shortfall_under_a_tenth_of_a_millimetre_is_rounding():
    assert only(lap(end=119.95, screw=WUERTH_8), PULL).status == "pass"
    assert failing(only(lap(end=119.8, screw=WUERTH_8), PULL)) == {"a3"}


def test_a_cut_point_earns_the_closer_set_only_in_thick_enough_timber():
    close = [(0, 0), (45, 0)]
    assert only(lap(points=close), PULL).status == "pass"
    assert failing(only(lap(points=close, t1=50), PULL)) == {"a1"}


def test_sets_are_never_mixed():
    # 45 mm spacing needs the CUT set, whose ends are 96 mm; Table 8.2 allows the 85 mm end but not the spacing.
    assert only(lap(points=[(0, 0), (45, 0)], end=85), PUSH).status == "fail"
    assert only(lap(points=[(0, 0), (100, 0)], end=85), PUSH).status == "pass"


def test_an_edge_of_3_d_needs_25_d_along_the_grain():
    assert only(lap(points=[(0, 0), (200, 0)], width=50, end=200, t2=110, screw=WUERTH_8), PULL).status == "pass"
    assert only(lap(points=[(0, 0), (190, 0)], width=50, end=200, t2=110, screw=WUERTH_8), PULL).status == "fail"


def test_thin_timber_needs_ends_of_15_d():
    model = lap(t1=35, end=100)
    assert found(only(model, PUSH), "a3", model.top)[2:5] == ("fail", 100, 120)


def test_douglas_fir_needs_half_as_much_again_along_the_grain():
    fir = {"psets": {"BimScrew_Member": {"Species": "Douglas fir"}}}
    model = lap(top_options=fir, screw=WUERTH_8 | {"Predrilled": True}, end=200)
    assert required(only(model, PULL), model.top) == {"a1": 60, "a2": 24, "a3": 144, "a4": 24}


def test_a_steel_plate_lets_the_screws_stand_closer():
    model = lap(top="S235", t1=4, screw=WUERTH_8, length=120, top_options={"ifc_class": "IfcPlate"})
    assert required(only(model, PULL), model.bottom) == pytest.approx({"a1": 67.2, "a2": 28, "a3": 120, "a4": 40})


def test_the_axial_set_serves_only_with_no_lateral_load():
    model = lap(points=[(0, 0), (40, 0)], t1=100, t2=160, width=50, end=40, length=240, screw=FULL_THREAD)
    assert only(model, load((0, 0, 1))).status == "pass"
    assert only(model, load((0.1, 0, 1))).status == "fail"
    assert only(model).status == "unloaded"
    assert list(only(model).capacities) == ["pulled off the joint"]


@pytest.mark.parametrize(("a1", "status"), [(80, "pass"), (70, "fail")])
def test_axial_rows_may_close_up_if_the_area_per_screw_stays(a1, status):
    grid = [(x, y) for x in (0, a1) for y in (-10, 10)]
    model = lap(points=grid, t1=100, t2=160, end=60, length=240, screw=FULL_THREAD)
    assert only(model, load((0, 0, 1))).status == status


def test_screws_of_another_connection_in_the_same_member_count_in_the_spacing():
    model = Model()
    beam = model.box("Bottom", (-2000, -100, -200), (2000, 100, 0))
    for name, left in (("Top", -90), ("Next", 0)):
        model.box(name, (left, -1000, 0), (left + 90, 1000, 60))
        for y in (-50, 50):
            model.screw((left + 45, y, 60), DOWN, d=8, length=160, **WUERTH_8)
    first, _ = run(model, load((0.5, 0, 0))).connections
    assert found(first, "a1", beam)[2:5] == ("fail", 90, 96)


def test_screws_from_the_opposite_face_that_do_not_reach_these_do_not_count():
    model = lap(t2=300, width=400)
    model.box("Under", (-1500, -200, -360), (330, 200, -300))
    for x in (10, 110):
        model.screw((x, 25, -360), UP, d=8, length=160, **SPAX_8)
    assert run(model, PULL).connections[0].status == "pass"


def shaped_top(outline, holes=(), points=((0, 0), (120, 0)), **options):
    model = Model(**options)
    model.top = model.prism("Top", outline, 60, holes=holes)
    model.box("Bottom", (-400, -150, -140), (2000, 150, 0))
    for x, y in points:
        model.screw((x, y, 60), DOWN, d=8, length=160, **WUERTH_8)
    return model


PLANK = rectangle((-1500, -100), (400, 100))


@pytest.mark.parametrize("form", ["extrusion", "brep", "tessellation"])
def test_a_screws_own_hole_is_no_edge(form):
    model = shaped_top(PLANK, [circle((0, 0), 5), circle((120, 0), 8.5)], form=form)
    connection = only(model, PULL)
    assert (connection.status, found(connection, "a3", model.top).actual) == ("pass", 280)


def test_a_service_hole_ahead_of_a_screw_is_an_end():
    model = shaped_top(PLANK, [circle((220, 0), 50)])
    assert found(only(model, PULL), "a3", model.top)[2:4] == ("fail", 75)


def test_a_notch_askew_of_a_screw_is_found_though_no_straight_line_meets_it():
    notched = [(-1500, -100), (400, -100), (400, 12), (132, 12), (132, 100), (-1500, 100)]
    model = shaped_top(notched)
    check = found(only(model, PULL), "a4", model.top)
    assert (check.status, check.actual) == ("fail", pytest.approx(12 * 2**0.5))


def test_an_end_that_is_bevelled_through_the_thickness_counts_at_its_shortest():
    model = Model()
    bevel = [(-1500, 0), (200, 0), (290, 60), (-1500, 60)]
    top = model.prism("Top", bevel, 200, origin=(0, 100, 0), x=X, y=UP)
    model.box("Bottom", (-400, -150, -140), (2000, 150, 0))
    for x in (0, 100):
        model.screw((x, 0, 60), DOWN, d=8, length=160, **WUERTH_8)
    assert found(only(model, PULL), "a3", top)[2:4] == ("fail", 100)


def test_the_seat_of_a_birdsmouth_is_no_end_for_a_screw_that_passes_through_it():
    model = Model()
    rafter = [(-600, -300), (-80, -40), (-80, 0), (0, 0), (2000, 1000), (2000, 1180), (-600, -120)]
    top = model.prism("Top", rafter, 140, origin=(0, 70, 0), x=X, y=UP)
    model.box("Bottom", (-80, -1500, -200), (80, 1500, 0))
    for y in (-25, 25):
        model.screw((-30, y, 165), DOWN, d=8, length=260, **SPAX_8)
    connection = only(model, load((0, 0, 1)))
    assert connection.status == "pass"
    assert found(connection, "angle", top).actual == pytest.approx(63.43, abs=0.01)
    assert found(connection, "a3", top).actual > 500


def test_stated_grain_turns_the_ends_into_edges():
    model = lap(top_options={"psets": {"BimScrew_Member": {"GrainDirection": "0, 1, 0"}}})
    assert found(only(model), "a3", model.top).actual == 45


def test_a_square_block_needs_its_grain_stated():
    model = lap(points=[])
    model.box("Block", (-130, -130, 60), (130, 130, 120))
    for x in (-50, 50):
        model.screw((x, 0, 120), DOWN, d=8, length=110, **SPAX_8)
    assert any("GrainDirection" in need for need in only(model).needs)


def clt_lap(thickness=100, edge=60, screw=SPAX_8, **top):
    model = Model()
    model.top = model.box("Top", (0, -edge, 0), (4000, 2000, thickness), "CLT C24", ifc_class="IfcSlab", **top)
    model.box("Bottom", (0, -100, -300), (4000, 100, 0), "GL24h")
    for x in (500, 700):
        model.screw((x, 0, thickness), DOWN, d=8, length=200, **screw)
    return model


def test_clt_of_unknown_direction_takes_the_worse_of_end_and_edge():
    assert only(clt_lap(edge=30), PULL).status == "fail"
    along = {"psets": {"BimScrew_Member": {"GrainDirection": "1, 0, 0"}}}
    assert only(clt_lap(edge=30, **along), PULL).status == "pass"


def test_clt_has_only_its_own_sets():
    assert failing(only(clt_lap(thickness=60, edge=200), PULL)) == {"thickness"}
    swg = {"Assessment": "ETA-18/0031", "Head": "countersunk", "Thread": "full"}
    assert only(clt_lap(edge=200, screw=swg), PULL).status == "incomplete"


def test_one_short_edge_does_not_bring_in_a_set_that_breaks_sound_distances():
    assert failing(only(lap(points=[(0, 60), (100, 60)], end=150, screw=WUERTH_8), PULL)) == {"a4"}
