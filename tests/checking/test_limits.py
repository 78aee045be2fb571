"""Limits of use, and what keeps a connection from passing."""

import pytest

from tests.modelling import DOWN, SPAX_8, Model
from tests.scenes import FULL_THREAD, WUERTH_8, failing, found, lap, load, only, run

PULL = load((-1, 0, 0))


def member(**values):
    return {"psets": {"BimScrew_Member": values}}


@pytest.mark.parametrize(
    ("scene", "broken"),
    [
        ({"t1": 28}, "thickness"),
        ({"t1": 130}, "penetration"),
        ({"t2": 98}, "protrusion"),
        ({"points": [(0, 0)]}, "screw_count"),
        ({"top_options": member(Species="larch")}, "predrilling"),
        ({"top": "D30", "width": 300, "end": 200, "points": [(0, 0), (200, 0)]}, "predrilling"),
        ({"bottom_options": member(ServiceClass=3)}, "service_class"),
        ({"top": "OSB/3", "t1": 9, "length": 120}, "thickness"),
        ({"top": "OSB/2", "t1": 22, "length": 120}, "service_class"),
        ({"bottom": "Spruce plywood", "t2": 110}, "head_side"),
    ],
)
def test_each_broken_limit_fails_under_its_own_name(scene, broken):
    connection = only(lap(**scene))
    assert (connection.status, broken in failing(connection)) == ("fail", True)
    assert len(failing(connection)) == 1 or broken == "head_side"


def test_predrilling_lifts_the_limits_on_thickness_and_species():
    model = lap(t1=28, top_options=member(Species="larch"), screw=SPAX_8 | {"Predrilled": True})
    assert only(model, PULL).status == "pass"


def test_stainless_screws_serve_outdoors_with_its_k_mod():
    stainless = SPAX_8 | {"Steel": "stainless"}
    inside, outside = (only(lap(screw=stainless), PULL, project=f"service_class = {n}") for n in (2, 3))
    assert (outside.status, outside.utilisation / inside.utilisation) == ("pass", pytest.approx(0.8 / 0.65))


def test_an_assessment_for_softwood_leaves_hardwood_incomplete():
    assert only(lap(top="D30", screw=WUERTH_8 | {"Predrilled": True}), PULL).status == "incomplete"


def test_timber_of_no_class_passes_only_with_the_projects():
    assert only(lap(top="Wood"), PULL).status == "incomplete"
    assert only(lap(top="Wood"), PULL, project='strength_class = "C24"').status == "pass"


def test_an_unknown_screw_is_measured_and_its_load_is_not_lost():
    model = lap(screw={"name": "Acme Turbo 8x160"})
    report = run(model, PULL)
    (connection,) = report.connections
    assert (connection.status, report.skipped) == ("incomplete", ())
    assert found(connection, "a3", model.top)[2:5] == ("incomplete", 130, None)


def test_an_unknown_screw_still_fails_by_coming_out():
    assert failing(only(lap(screw={"name": "Acme Turbo 8x160"}, t2=90))) == {"protrusion"}


def test_a_screw_in_one_member_joins_nothing():
    connection = only(lap(t1=200, width=260))
    assert (connection.status, len(connection.members)) == ("incomplete", 1)
    assert "join nothing" in connection.needs[0]


def test_a_screw_in_the_air_is_skipped_by_name():
    model = lap()
    stray = model.screw((0, 0, 900), DOWN, d=8, length=160, **SPAX_8)
    report = run(model, PULL)
    assert [each.guid for each in report.skipped] == [stray.GlobalId]
    assert (report.exit_code(), report.exit_code(strict=True)) == (0, 1)


def test_a_board_of_no_known_material_is_not_verified():
    connection = only(lap(top="Gypsum plasterboard", t1=15, length=120, top_options={"ifc_class": "IfcCovering"}))
    assert (connection.status, len(connection.members)) == ("incomplete", 2)


def test_a_row_that_matches_nothing_is_reported():
    report = run(lap(), load((1, 0, 0), member="Tpo"))
    assert report.connections[0].status == "unloaded"
    assert "'Tpo' matches no member" in report.skipped[0].reason.replace('"', "'")


def test_a_doubled_screw_clashes():
    model = lap()
    model.screw((0, 25, 60), DOWN, d=8, length=160, **SPAX_8)
    assert "clash" in failing(only(model))


@pytest.mark.parametrize(("apart", "status"), [(11, "fail"), (12, "pass")])
def test_crossed_screws_keep_one_and_a_half_diameters(apart, status):
    model = Model()
    model.box("Top", (-1500, -80, 0), (900, 80, 100))
    model.box("Bottom", (-500, -80, -200), (2500, 80, 0))
    for lean in (1, -1):
        model.screw((-100 * lean, lean * apart / 2, 100), (lean, 0, -1), d=8, length=280, **FULL_THREAD)
    assert found(only(model), "clash")[2:5] == (status, apart, 12)


def without_body(element):
    element.Representation = None


def test_a_member_with_no_body_leaves_its_screws_incomplete_and_not_failing():
    model = lap()
    without_body(model.bottom)
    report = run(model)
    assert [each.guid for each in report.skipped] == [model.bottom.GlobalId]
    assert {connection.status for connection in report.connections} == {"incomplete"}


def test_a_screw_with_no_body_leaves_its_neighbours_incomplete_and_the_rest_checked():
    model = lap()
    without_body(model.screw((50, 0, 60), DOWN, d=8, length=160, typed=False, nominal=False, name="SPAX"))
    model.box("Far", (0, 5000, 0), (2000, 5140, 60))
    model.box("Far below", (-200, 5000, -140), (2200, 5140, 0))
    for x in (500, 700):
        model.screw((x, 5070, 60), DOWN, d=8, length=160, **SPAX_8)
    report = run(model, PULL, load((1, 0, 0), member="Far", support="Far below"))
    assert [connection.status for connection in report.connections] == ["incomplete", "pass"]


@pytest.mark.parametrize("damage", [lambda faces: faces[:-1], lambda faces: [face[::-1] for face in faces]])
def test_an_open_or_inside_out_mesh_is_skipped_and_its_connection_incomplete(damage):
    model = lap(Model(form="tessellation"))
    (faces,) = model.top.Representation.Representations[0].Items
    faces.CoordIndex = damage(list(faces.CoordIndex))
    report = run(model, PULL)
    assert [each.guid for each in report.skipped] == [model.top.GlobalId]
    assert report.connections[0].status == "incomplete"


def test_the_id_outlives_new_screws_and_the_family_tells_layouts_apart():
    one, other = only(lap()), only(lap(points=[(0, 0), (150, 0)]))
    assert (one.id == other.id, one.family == other.family) == (True, False)


def test_a_project_rule_that_selects_nothing_is_warned_of():
    rules = '[[members]]\nname = "Tpo"\nservice_class = 3\n[[members]]\nname = "Top"\nspecies = "pine"'
    assert run(lap(), project=rules).warnings == (
        'The project\'s [[members]] rule for name "Tpo" selects nothing in the model.',
    )


def test_a_connection_does_not_pass_on_its_other_rows_while_one_seems_misspelt():
    assert only(lap(), PULL, load((-50, 0, 0), support="Bottom.")).status == "incomplete"
    assert only(lap(), PULL, load((-50, 0, 0), support="Ridge 7")).status == "pass"
    assert only(lap(), PULL, load((-50, 0, 0), support="")).status == "incomplete"
