import math

import pytest
from pytest import approx

from tests.checking.beams import BOTH, SPAX, SWG, TURNED, WUERTH, beam, lacks, loaded, part, pulled, row, use
from tests.modelling import DOWN, UP, Model
from tests.scenes import failing, found, only, run

SQUARE = [(0, 120), (150, 120), (150, 0), (4000, 0), (4000, 400), (0, 400)]
ACROSS_CRACK = 1.3 * (3 * 0.3**2 - 2 * 0.3**3)
F_V_D = 3.5 * 0.8 / 1.25


def notched(model=None, screw=SPAX, outline=SQUARE, x=195, length=300, top=False, ys=(-30, 30), post="C24"):
    """GL24h 160 x 400, cut 120 deep over a post."""
    model = beam(outline, model)
    part(model, "Post", (0, -80, -2000), (120, 80, 120), post, "IfcColumn")
    for y in ys:
        model.screw((x, y, 400 if top else 0), DOWN if top else UP, d=8, length=length, **screw)
    return model


def expected(kN, screw=SPAX, l_ef=120, n=2):
    return approx(ACROSS_CRACK * 1000 * kN / (n**0.9 * pulled(screw, l_ef)), rel=2e-3)


@pytest.mark.parametrize(**BOTH)
@pytest.mark.parametrize(("kN", "status"), [(30, "pass"), (40, "fail")])
def test_the_screws_hold_the_crack_with_their_shorter_side(screw, kN, status):
    connection = loaded(notched(screw=screw, length=200), kN, "Post")
    assert (connection.kind, connection.status) == ("notch_reinforcement", status)
    assert found(connection, "notch").utilisation == expected(kN, screw, l_ef=80)


def test_the_notch_without_screws_and_the_shear_in_what_is_left_stand_beside_it():
    k_v = 6.5 / (math.sqrt(400) * (math.sqrt(0.7 * 0.3) + 0.8 * 90 / 400 * math.sqrt(1 / 0.7 - 0.7**2)))
    shear = 1.5 * 30_000 / (0.67 * 160 * 280) / F_V_D
    connection = loaded(notched(), 30, "Post")
    assert found(connection, "shear").utilisation == approx(shear, rel=1e-3)
    assert found(connection, "notch").unreinforced == approx(shear / k_v, rel=1e-3)
    assert f"without the screws {shear / k_v:.0%}" in found(connection, "notch").message


def test_screws_from_the_top_count_what_reaches_past_the_crack():
    assert found(loaded(notched(top=True, length=360), 20, "Post"), "notch").utilisation == expected(20, l_ef=80)


@pytest.mark.parametrize("options", [{"length": 100}, {"top": True, "length": 260}, {"top": True, "length": 300}])
def test_screws_that_stop_at_the_crack_fail_even_with_no_load(options):
    connection = only(notched(**options))
    assert "penetration" in failing(connection)
    assert list(connection.capacities.values()) == [0]


@pytest.mark.parametrize(**TURNED)
def test_a_notch_is_the_same_whichever_way_is_up(transform):
    connection = loaded(notched(Model(form="brep", transform=transform)), 30, "Post")
    assert (connection.kind, connection.status) == ("notch_reinforcement", "pass")
    assert found(connection, "notch").utilisation == expected(30)


@pytest.mark.parametrize("radius", [15, 30, 100])
def test_a_rounded_corner_counts_to_the_full_depth_of_the_notch(radius):
    angles = [math.radians(angle) for angle in range(0, 91, 15)]
    arc = [(250 - radius + radius * math.sin(a), 120 - radius + radius * math.cos(a)) for a in angles]
    outline = [(0, 120), *arc, (250, 0), *SQUARE[3:]]
    assert found(loaded(notched(outline=outline, x=295), 30, "Post"), "notch").utilisation == expected(30)


def test_a_long_taper_counts_to_the_full_depth_of_the_beam():
    outline = [(0, 120), (150, 120), (1350, 0), *SQUARE[3:]]
    connection = loaded(notched(outline=outline, x=250, top=True, length=280), 10, "Post")
    steps = {step.symbol: step for step in found(connection, "notch").steps}
    assert steps["F_t,90,d"].value == approx(ACROSS_CRACK * 10_000, rel=5e-3)
    assert connection.status == "fail"


def test_modelled_bores_are_neither_notches_nor_edges():
    model = notched(screw=SPAX | {"Predrilled": True})
    for y in (-30, 30):
        square = [(192.5, y - 2.5), (197.5, y - 2.5), (197.5, y + 2.5), (192.5, y + 2.5)]
        bore = model.prism("Bore", square, 301, None, origin=(0, 0, -1), ifc_class="IfcOpeningElement")
        model.rooted("IfcRelVoidsElement", RelatingBuildingElement=model.beam_, RelatedOpeningElement=bore)
    connection = loaded(model, 30, "Post")
    assert connection.status == "pass"
    assert found(connection, "notch").utilisation == expected(30)


def test_each_end_takes_the_row_of_its_own_support():
    model = notched(outline=[*SQUARE[:3], (3850, 0), (3850, 120), (4000, 120), *SQUARE[4:]])
    part(model, "Wall", (3880, -1000, -2000), (4100, 1000, 120), "Concrete", "IfcWall")
    for y in (-30, 30):
        model.screw((3805, y, 0), UP, d=8, length=300, **SPAX)
    report = run(model, row(model, (0, 0, -30), "Post"), row(model, (0, 0, 20), "Beam", "Wall"))
    assert [found(each, "notch").utilisation for each in report.connections] == [expected(30), expected(20)]
    assert not report.skipped


@pytest.mark.parametrize("post", ["Concrete", "S235"])
def test_a_support_need_not_be_timber(post):
    assert found(loaded(notched(post=post), 30, "Post"), "notch").utilisation == expected(30)


def test_the_row_may_name_the_post_under_a_plate():
    model = beam(SQUARE)
    part(model, "Plate", (0, -80, 100), (120, 80, 120))
    part(model, "Post", (0, -80, -2000), (120, 80, 100), "Concrete", "IfcColumn")
    for y in (-30, 30):
        model.screw((195, y, 0), UP, d=8, length=300, **SPAX)
    assert found(loaded(model, 30, "Post"), "notch").utilisation == expected(30)


@pytest.mark.parametrize("corners", [((20, 80, 150), (100, 2000, 350)), ((20, -900, 400), (100, 900, 600))])
def test_a_joist_at_the_notch_does_not_stand_in_for_the_support(corners):
    model = notched(ys=(50,))
    model.box("Joist", *corners)
    report = run(model, row(model, (0, 0, -2), "Beam", "Joist"))
    assert [each.status for each in report.connections] == ["unloaded"]
    assert [each.role for each in report.skipped] == ["load"]


def test_only_the_row_at_the_corner_counts():
    model = notched()
    for y in (-30, 30):
        model.screw((275, y, 0), UP, d=8, length=300, **SPAX)
    assert found(loaded(model, 30, "Post"), "notch").utilisation == expected(30)


def test_screws_far_from_the_corner_never_pass():
    assert lacks(loaded(notched(x=450), 30, "Post"), "300 mm from where the crack starts")


def test_screws_on_the_seats_side_of_the_corner_reinforce_nothing():
    model = notched(x=80, top=True, length=260)
    assert lacks(loaded(model, 30, "Post"), "join nothing")
    assert lacks(loaded(model, 30, "Post", project=use("notch_reinforcement")), "No notch")


def test_a_tenon_is_not_covered():
    outline = [*SQUARE[:5], (150, 400), (150, 260), (0, 260)]
    assert lacks(loaded(notched(outline=outline, length=380), 5, "Post"), "cut from both faces")


def test_the_projects_rule_overrides_a_plate_on_the_heads():
    model = notched(top=True, length=360)
    part(model, "Plate", (150, -80, 400), (300, 80, 410))
    assert only(model).kind == "compression_reinforcement"
    connection = loaded(model, 20, "Post", project=use("notch_reinforcement"))
    assert found(connection, "notch").utilisation == expected(20, l_ef=80)


def test_one_screw_needs_20_d_each_side_only_where_the_assessment_says_so():
    assert loaded(notched(ys=(0,)), 10, "Post").status == "pass"
    assert failing(loaded(notched(screw=SWG, ys=(0,)), 10, "Post")) == {"screw_count"}
    deep = [(0, 160), (150, 160), *SQUARE[2:]]
    assert not failing(only(notched(screw=SWG, outline=deep, ys=(0,), length=320)))


def test_an_assessment_without_the_use_says_so():
    assert lacks(loaded(notched(screw=WUERTH), 5, "Post"), "ETA-23/0361 does not cover notch reinforcement")


@pytest.mark.parametrize("force", [(0, 0, 5), (0, 30, 0)])
def test_a_force_that_does_not_press_the_seat_never_passes(force):
    model = notched()
    assert lacks(only(model, row(model, force, "Post")), "lifts or slides")


def test_with_no_load_the_capacity_is_the_lesser_of_screws_and_shear():
    screws, timber = 2**0.9 * pulled(SPAX, 120) / ACROSS_CRACK, F_V_D * 0.67 * 160 * 280 / 1.5
    connection = only(notched())
    assert connection.status == "unloaded"
    assert list(connection.capacities.values()) == approx([min(screws, timber)], rel=1e-3)
