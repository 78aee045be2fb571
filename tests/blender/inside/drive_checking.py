"""Checking, live mode, the list, the colours and the overlay."""

import os
import time

import bpy
import numpy as np
import pytest
from mathutils import Vector

from bimscrew.blender import addon, bridge, jobs, overlay, panels
from bimscrew.blender.runtime import runtime
from bimscrew.blender.scene import in_scene, selection, viewports
from tests.blender.inside.layouts import sidebar
from tests.blender.inside.pictures import picture
from tests.blender.laps import LOADS, laps
from tests.modelling import Transform

FIRST, SECOND, BARE = (f"Board {number} / Beam {number}" for number in range(3))
SOUND = {FIRST: "pass", SECOND: "pass", BARE: "no screws"}
TO_THE_EDGE = np.array([0, -35.0, 0])
FAR = Transform(move=(2_682_000_000, 1_250_000_000, 400_000))
ops = bpy.ops.bimscrew


@pytest.fixture
def scene(user):
    model, made = laps()
    user.open(model, LOADS)
    assert ops.check() == {"FINISHED"}
    user.model = model
    return made


@pytest.fixture
def slices(monkeypatch):
    """Every task yields as often as it can."""
    monkeypatch.setattr(jobs, "SLICE_S", 0.0)


def start(task, writes=False):
    runtime.session.start(task, writes=writes)
    addon.tick()
    assert runtime.session.is_running


def test_with_no_project_or_no_bonsai_the_panel_says_what_to_do(monkeypatch):
    monkeypatch.setattr(bridge, "file", lambda: None)
    addon.tick()
    assert {title: panel.text for title, panel in sidebar().items()} == {
        "Check": "No IFC project is open. Open one with File > Open IFC Project."
    }
    assert not ops.check.poll()
    monkeypatch.setattr(bridge, "is_installed", lambda: False)
    assert "Install and enable Bonsai" in sidebar()["Check"].text


def test_a_check_lists_the_connections_and_leaves_the_ifc_alone(user):
    model, _ = laps()
    user.open(model, LOADS)
    before = user.ifc()
    assert "bimscrew.check" in sidebar()["Check"].buttons
    ops.check()
    assert user.states() == SOUND
    assert user.ifc() == before
    assert "0 fail 0 incomplete 0 unchecked 0 unloaded 2 pass 1 no screws" in sidebar()["Connections"].text


def test_a_check_of_the_selection_lists_only_its_connections(user, scene):
    user.select(scene[1].screws[0])
    ops.check(selection=True)
    assert user.states() == {SECOND: "pass"}
    ops.check()
    assert user.states() == SOUND


@pytest.mark.parametrize(
    ("schema", "unit", "transform"), [("IFC4", "mm", None), ("IFC2X3", "m", FAR), ("IFC4X3", "foot", FAR)]
)
def test_check_move_check_place_undo_and_save(user, schema, unit, transform):
    model, scene = laps(schema, unit, transform=transform)
    user.open(model, LOADS)
    assert user.object(scene[0].beam).location.length < 20
    ops.check()
    assert user.states() == SOUND
    user.move(scene[0].screws[0], TO_THE_EDGE)
    ops.check()
    assert user.states() == SOUND | {FIRST: "fail"}
    edge = min(check.actual for check in runtime.rows[0].subject.checks if check.name == "a4")
    assert edge == pytest.approx(70 - 25 - 35, abs=0.05)

    unscrewed = user.ifc()
    user.select(scene[2].board, scene[2].beam)
    ops.place()
    assert user.states() == SOUND | {FIRST: "fail", BARE: "pass"}
    placed = next(row.subject for row in runtime.rows if row.name == BARE).pieces
    for screw in placed:
        obj = user.object(screw.guid)
        assert obj.visible_get() and len(obj.data.polygons) > 10
        assert np.array(obj.matrix_world.translation) == pytest.approx(in_scene([screw.head])[0], abs=1e-4)
    user.undo()
    assert user.ifc() == unscrewed
    assert not any(user.object(screw.guid) for screw in placed)
    user.redo()
    assert all(user.object(screw.guid) for screw in placed)
    assert user.save().totals == {"fail": 1, "incomplete": 0, "unloaded": 0, "pass": 2}


def test_without_live_mode_a_move_withdraws_the_pass_that_it_touches(user, scene):
    user.move(scene[0].beam, np.array([0, 30.0, 0]))
    user.wait()
    assert user.states() == SOUND | {FIRST: "unchecked"}
    user.click(FIRST)
    assert runtime.sketch is None
    assert "Something has moved" in sidebar()["Check"].text
    assert "from before the last change" in sidebar()["Active Connection"].text
    user.view.live = True
    user.wait()
    assert user.states() == SOUND | {FIRST: "fail"}


@pytest.mark.parametrize("transform", [None, FAR])
def test_live_mode_follows_moves_undo_and_redo_and_never_changes_the_ifc(user, transform):
    model, scene = laps(transform=transform)
    user.open(model, LOADS)
    user.view.live = True
    ops.check()
    before, untouched = user.ifc(), next(row.subject for row in runtime.rows if row.name == SECOND)
    user.move(scene[0].screws[0], TO_THE_EDGE)
    user.wait()
    assert user.states() == SOUND | {FIRST: "fail"}
    user.undo()
    assert user.states() == SOUND
    user.redo()
    assert user.states() == SOUND | {FIRST: "fail"}
    assert untouched in runtime.session.report.connections
    assert user.ifc() == before
    assert user.save().totals["fail"] == 1


def test_live_mode_still_sees_a_move_after_the_step_that_wrote_it_is_undone(user, scene):
    before, user.view.live = user.ifc(), True
    user.move(scene[0].screws[0], TO_THE_EDGE)
    ops.check()
    assert user.ifc() != before
    user.undo()
    assert user.ifc() == before
    assert user.states() == SOUND | {FIRST: "fail"}
    user.undo()
    assert user.states() == SOUND


def test_an_edit_of_the_ifc_withdraws_every_pass_until_it_is_checked(user, scene):
    def lengthen():
        bridge.file().by_guid(scene[1].screws[0].GlobalId).NominalLength = 300.0

    bridge.transact(lambda: None)
    user.wait()
    assert user.states() == SOUND
    bridge.transact(lengthen)
    user.wait()
    assert user.states() == SOUND | {FIRST: "unchecked", SECOND: "unchecked"}
    assert "out of date" in sidebar()["Check"].text
    user.view.live = True
    user.wait()
    assert user.states() == SOUND | {SECOND: "fail"}


def test_live_mode_follows_the_loads_file_and_survives_a_broken_one(user, scene):
    def write(text, minutes):
        user.loads.write_text(text)
        os.utime(user.loads, (time.time() + 60 * minutes,) * 2)
        user.wait()

    user.view.live = True
    write(LOADS.replace("-3", "three"), 1)
    assert "pass" not in user.states().values()
    assert "loads.csv row 2" in sidebar()["Check"].text
    write(LOADS.replace("-3", "-30"), 2)
    assert user.states() == SOUND | {FIRST: "fail", SECOND: "fail"}
    assert "loads.csv" not in sidebar()["Check"].text


def test_a_scaled_object_withdraws_every_pass_even_in_live_mode(user, scene):
    user.view.live = True
    user.object(scene[0].beam).scale = (0.5, 0.5, 1)
    bpy.context.view_layer.update()
    user.wait()
    assert "pass" not in user.states().values()
    assert "scaled" in sidebar()["Check"].text
    if user.has_bonsai:
        ops.check()
        assert user.states().items() >= {FIRST: "fail", SECOND: "pass"}.items()
    else:
        with pytest.raises(RuntimeError, match="cannot write the scale"):
            ops.check()
        assert "pass" not in user.states().values()


def test_a_run_shows_its_progress_and_can_be_cancelled(user, scene, slices):
    report = runtime.session.report
    start(runtime.session.checking(None))
    assert sidebar()["Check"].buttons == ["bimscrew.cancel"]
    assert runtime.session.stage.name in sidebar()["Check"].text
    ops.cancel()
    user.wait()
    assert runtime.session.report is report
    assert not ops.cancel.poll()


def test_an_edit_during_a_run_stops_it(user, scene, slices):
    start(runtime.session.checking(None))
    bridge.transact(lambda: setattr(bridge.file().by_guid(scene[0].beam.GlobalId), "Name", "Sill"))
    user.wait()
    assert "changed during the run" in runtime.session.error
    assert "pass" not in user.states().values()


def test_a_move_during_a_run_is_not_lost(user, scene, slices):
    user.view.live = True
    start(runtime.session.checking(None))
    user.move(scene[0].screws[0], TO_THE_EDGE)
    user.wait()
    assert user.states() == SOUND | {FIRST: "fail"}


def test_a_fault_of_ours_withdraws_every_pass_and_leaves_the_timer_running(user, scene, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(runtime.painter, "paint", lambda colours: 1 / 0)
        runtime.after_undo()
        assert addon.tick() > 0
    assert "pass" not in user.states().values()
    assert "ZeroDivisionError" in sidebar()["Check"].text


def test_another_project_starts_with_no_results(user, scene):
    user.open(laps()[0])
    assert "Connections" not in sidebar()


def test_the_list_is_filtered_by_status_words_and_utilisation(user):
    model, scene = laps()
    user.open(model, LOADS + "Board 1,Beam 1,Storm,short,-7,0,0\n")
    user.move(scene[0].screws[0], TO_THE_EDGE)
    ops.check()
    assert list(user.states()) == [FIRST, SECOND, BARE]
    user.view.states = {"pass", "no_screws"}
    assert list(user.states()) == [SECOND, BARE]
    assert FIRST not in sidebar()["Connections"].text
    user.view.search = "2 BEAM lap"
    assert list(user.states()) == [BARE]
    user.view.search, user.view.states, user.view.least_utilisation = "", {"fail", "pass"}, 0.6
    assert list(user.states()) == [SECOND]
    assert len(user.view.slots) == 1


def test_a_click_selects_and_frames_a_connection_and_shows_its_checks(user, scene):
    user.move(scene[1].screws[0], TO_THE_EDGE)
    ops.check()
    user.click(SECOND)
    assert set(selection()) == {each.GlobalId for each in (scene[1].board, scene[1].beam, *scene[1].screws)}
    view = next(viewports()).spaces.active.region_3d
    assert (view.view_location - Vector((0.06, 3, 0))).length < 0.05
    assert view.view_distance < 1.5
    shown = sidebar()
    assert "edge distance a4 in Board 1 10 mm / " in shown["Active Connection"].text
    assert "Board 1, strength class: C24" in shown["Loads, Facts and Notes"].text
    user.select(scene[0].beam)
    assert ops.show(key=runtime.active_key) == {"FINISHED"}
    assert scene[1].beam.GlobalId in selection()
    user.click(BARE)
    assert "bimscrew.place" in sidebar()["Active Connection"].buttons


def test_a_screw_in_the_air_and_a_load_on_nothing_are_shown_and_every_panel_draws(user, scene):
    user.view.live = True
    user.move(scene[0].screws[0], np.array([0, 0, 900.0]))
    user.loads.write_text(LOADS + "Board 2,Beam 2,ULS,medium,1,0,0\n")
    ops.check()
    user.click(FIRST)
    shown = sidebar()
    assert len(shown) == len(panels.CLASSES) - 1
    assert "the screw meets no timber" in shown["Not Checked and Warnings"].text
    assert "no screwed connection joins 'Board 2' to 'Beam 2'" in shown["Not Checked and Warnings"].text
    ops.show(key=scene[0].screws[0].GlobalId)
    assert selection() == [scene[0].screws[0].GlobalId]


def colours(user, scene):
    return [tuple(round(part, 3) for part in user.object(each).color) for each in (scene[0].screws[0], scene[0].beam)]


def test_colours_follow_the_results_and_the_users_own_come_back(user, scene):
    shading = next(viewports()).spaces.active.shading
    shading.color_type, user.object(scene[0].beam).color = "RANDOM", (0.1, 0.2, 0.3, 0.4)
    bpy.ops.ed.undo_push(message="Colour")
    own, user.view.live, user.view.colours = colours(user, scene), True, "status"
    (red, green, _, alpha), member = colours(user, scene)
    assert green > 3 * red and alpha == 1 and member[3] < 0.5
    assert shading.color_type == "OBJECT"
    user.view.colours = "utilisation"
    assert colours(user, scene)[0][2] > 0.3
    for _ in range(2):
        user.move(scene[0].screws[0], TO_THE_EDGE / 2)
        user.wait()
    red, green, _, _ = colours(user, scene)[0]
    assert red > 5 * green
    user.view.colours = "off"
    assert colours(user, scene) == own
    assert shading.color_type == "RANDOM"
    user.undo()
    assert colours(user, scene) == own


def test_disabling_the_extension_gives_the_colours_back(user, scene):
    own, user.view.colours = colours(user, scene), "status"
    addon.unregister()
    assert colours(user, scene) == own
    assert not any("bimscrew_own_colour" in obj for obj in bpy.data.objects)
    addon.register()


@pytest.mark.parametrize("transform", [None, FAR])
def test_the_overlay_is_drawn_where_the_screws_are(user, tmp_path, transform):
    model, scene = laps(transform=transform)
    user.open(model, LOADS)
    user.move(scene[0].screws[0], TO_THE_EDGE)
    ops.check()
    user.click(FIRST)
    ops.sketch(member=scene[0].board.GlobalId)
    assert runtime.sketched[0] == scene[0].board.GlobalId
    head = user.object(scene[0].screws[0]).location.copy()
    pixels, perspective = picture(tmp_path / "overlay.png", head, (0, 0, 1), 0.7)

    def colour_at(offset):
        x, y, _, w = perspective @ (head + Vector(offset) / 1000).to_4d()
        return pixels[int((y / w + 1) * 160), int((x / w + 1) * 240), :3]

    red, green, _ = colour_at((0, -7, -30))
    assert red > 0.6 and green < 0.3, "the dimension that fails, from the screw to the edge"
    red, green, _ = colour_at((-100, 60, -30))
    assert green > red + 0.08, "the zone, in the middle of the board"
    red, green, _ = colour_at((-100, 0, -30))
    assert green == pytest.approx(red, abs=0.03), "no zone near the edge"
    user.view.overlay = False
    pixels, _ = picture(tmp_path / "plain.png", head, (0, 0, 1), 0.7)
    assert np.ptp(colour_at((-100, 60, -30))) < 0.03


def test_a_failing_connection_is_marked_while_the_model_is_coloured(user, scene, tmp_path):
    user.move(scene[0].screws[0], TO_THE_EDGE)
    ops.check()
    user.view.colours = "status"
    pixels, _ = picture(tmp_path / "mark.png", in_scene([runtime.rows[0].subject.position])[0], (0, 0, 1), 20)
    assert pixels[160, 243, :3] == pytest.approx(np.array([0xC6, 0x28, 0x28]) / 255, abs=0.02)
    area = next(viewports())
    with bpy.context.temp_override(area=area, region=next(each for each in area.regions if each.type == "WINDOW")):
        overlay.draw()
