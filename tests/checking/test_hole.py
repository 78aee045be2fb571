import pytest
from pytest import approx

from bimscrew.reports.wording import figures
from tests.checking.beams import SPAX, SWG, TURNED, WUERTH, beam, lacks, part, pulled, row, use
from tests.modelling import DOWN, UP, Model, circle, rectangle
from tests.scenes import failing, found, only, run

RECTANGLE = rectangle((900, 225), (1200, 375))


def stitch(model, left, right, screw=SPAX, length=400, swapped=False):
    """From below on the side of the support at x = 0, and from above on the side of the span."""
    for y in (-30, 30):
        for x, below in ((left - 45, not swapped), (right + 45, swapped)):
            model.screw((x, y, 0 if below else 600), UP if below else DOWN, d=8, length=length, **screw)
    return model


def holed(model=None, hole=RECTANGLE, others=(), **options):
    """GL24h 160 x 600, 8 m long."""
    model = beam(rectangle((0, 0), (8000, 600)), model, holes=[hole, *others])
    return stitch(model, min(x for x, _ in hole), max(x for x, _ in hole), **options)


def under(model, V, M=0, **options):
    """M is sagging."""
    return only(model, row(model, (0, 0, -V), moment=(0, -M, 0)), **options)


def tension(V, M, h_d, h_r):
    return 1000 * V * h_d / (4 * 600) * (3 - h_d**2 / 600**2) + 0.008 * M * 1e6 / h_r


@pytest.mark.parametrize(("V", "M", "status"), [(28, 40, "pass"), (40, 190, "fail")])
def test_a_rectangular_hole(V, M, status):
    connection = under(holed(length=340), V, M)
    assert (connection.kind, connection.status) == ("hole_reinforcement", status)
    assert found(connection, "hole").utilisation == approx(
        tension(V, M, 150, 225) / (2**0.9 * pulled(SPAX, 115)), rel=1e-3
    )
    assert found(connection, "shear").actual == approx(1500 * V / (0.67 * 160 * 450))


def test_shear_that_leaves_no_room_for_the_peak_at_the_corners_is_incomplete():
    connection = under(holed(length=340), 30, 40)
    assert found(connection, "shear").utilisation == approx(1.5 * 30_000 / (0.67 * 160 * 450) / (0.8 * 3.5 / 1.25))
    assert (connection.status, found(connection, "hole").status) == ("incomplete", "pass")


@pytest.mark.parametrize(("V", "status"), [(28, "pass"), (60, "fail")])
def test_a_round_hole_cracks_at_seven_tenths_of_its_diameter(V, status):
    connection = under(holed(hole=circle((1000, 300), 160), length=320), V, 40)
    force = tension(V, 40, 0.7 * 160, 220 + 0.15 * 0.7 * 160)
    assert connection.status == status
    assert found(connection, "hole").utilisation == approx(force / (2**0.9 * pulled(SPAX, 320 - 244)), rel=2e-3)


@pytest.mark.parametrize(**TURNED)
def test_a_hole_is_the_same_whichever_way_is_up(transform):
    connection = under(holed(Model(form="tessellation", transform=transform), length=340), 28, 40)
    assert connection.status == "pass"
    assert found(connection, "hole").utilisation == approx(
        tension(28, 40, 150, 225) / (2**0.9 * pulled(SPAX, 115)), rel=1e-3
    )


def test_screws_from_the_wrong_faces_miss_the_cracks():
    assert "hole" in failing(under(holed(length=340, swapped=True), 40))
    assert "hole" in failing(under(holed(length=340), -40))


def test_a_large_moment_opens_both_corners_on_its_compressed_side():
    assert "hole" in failing(under(holed(length=340), 1, 60))
    assert under(holed(length=550), 1, 60).status == "pass"


def test_the_hole_near_the_far_end_is_the_mirror_image():
    model = holed(hole=rectangle((6800, 225), (7100, 375)), length=340, swapped=True)
    assert under(model, 40, -55).utilisation == approx(under(holed(length=340), 40, 55).utilisation)


def test_screws_at_one_end_of_the_hole_are_not_enough():
    model = beam(rectangle((0, 0), (8000, 600)), holes=[RECTANGLE])
    model.screw((855, 0, 0), UP, d=8, length=550, **SPAX)
    assert lacks(under(model, 10), "only one has screws")


@pytest.mark.parametrize(("start", "status"), [(2100, "pass"), (1600, "incomplete")])
def test_two_holes_are_two_connections_and_must_stand_apart(start, status):
    model = stitch(holed(others=[rectangle((start, 225), (start + 300, 375))]), start, start + 300)
    connections = run(model, row(model, (0, 0, -28))).connections
    assert [(each.screw_count, each.status) for each in connections] == [(4, status)] * 2
    assert found(connections[0], "hole_to_hole").actual == approx(start - 1200, abs=0.1)


@pytest.mark.parametrize(("annex", "status"), [("EN", "incomplete"), ("DE", "fail")])
def test_a_hole_deeper_than_three_tenths_is_outside_the_method(annex, status):
    connection = under(holed(hole=rectangle((900, 200), (1200, 400))), 20, project=f'national_annex = "{annex}"')
    assert connection.status == status
    assert figures(found(connection, "hole_depth")) == "200 mm, allowed 180 mm"


def test_a_steel_deck_on_the_heads_makes_no_bearing_of_them():
    model = holed()
    part(model, "Deck", (0, -900, 600), (8000, 900, 602))
    connection = under(model, 20)
    assert (connection.kind, connection.status) == ("hole_reinforcement", "pass")


def test_a_screw_over_the_hole_neither_counts_nor_harms():
    model = holed()
    model.screw((1050, 0, 600), DOWN, d=8, length=120, **SPAX)
    assert under(model, 40, 55).utilisation == approx(under(holed(), 40, 55).utilisation)


def test_a_moment_alone_opens_no_crack_on_its_tension_side():
    model = beam(rectangle((0, 0), (8000, 600)), holes=[RECTANGLE])
    for x in (855, 1245):
        model.screw((x, 0, 600), DOWN, d=8, length=340, **SPAX)
    assert under(model, 0, 60).utilisation == approx(tension(0, 60, 150, 225) / pulled(SPAX, 115), rel=1e-3)


def test_a_hole_keeps_clear_of_a_column():
    model = holed()
    part(model, "Column", (600, -80, -3000), (800, 80, 0), "Concrete", "IfcColumn")
    check = found(under(model, 20), "hole_to_support")
    assert (check.status, check.actual, check.required) == ("incomplete", approx(100, abs=0.1), approx(300, abs=0.1))


@pytest.mark.parametrize("screw", [SWG, WUERTH], ids=["SWG", "Würth"])
def test_an_assessment_without_the_use_says_so(screw):
    assert lacks(under(holed(screw=screw), 20), f"{screw['Assessment']} does not cover hole reinforcement")


def test_the_projects_rule_overrides():
    assert lacks(under(holed(), 20, project=use("shear_reinforcement")), "at 45 degrees")
    model = stitch(beam(rectangle((0, 0), (8000, 600))), 900, 1200)
    assert lacks(under(model, 20, project=use("hole_reinforcement")), "No hole")


def test_a_row_along_the_wrong_axis_never_passes():
    model = holed()
    assert lacks(only(model, row(model, (0, 500, 0))), "outside the plane")


def test_the_report_says_what_is_allowed_without_screws():
    assert any("up to 90 mm deep, and this one is 150 mm" in note for note in under(holed(), 20).notes)


def test_with_no_load_each_direction_has_its_capacity():
    connection = only(holed(length=340))
    assert connection.status == "unloaded"
    suited = 1000 * 2**0.9 * pulled(SPAX, 115) / tension(1, 0, 150, 225)
    assert list(connection.capacities.values()) == approx([min(suited, 2.24 * 0.67 * 160 * 450 / 1.5), 0], rel=1e-3)
    assert "penetration" in failing(only(holed(length=200)))
