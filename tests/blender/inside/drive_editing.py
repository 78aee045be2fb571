"""Setting facts, placing screws and writing results."""

import sys
import zipfile
from pathlib import Path
from types import SimpleNamespace

import bpy
import numpy as np
import pytest
from ifcopenshell.util.element import get_psets

from bimscrew.blender import actions, addon, bridge, jobs, operators
from bimscrew.blender.runtime import runtime
from bimscrew.blender.scene import selection
from tests.blender.inside.layouts import drawn
from tests.blender.laps import LOADS, lap, laps
from tests.modelling import Model

FIRST, SECOND, BARE = (f"Board {number} / Beam {number}" for number in range(3))
ops = bpy.ops.bimscrew


@pytest.fixture
def scene(user):
    user.model, made = laps()
    user.open(user.model, LOADS)
    return made


def psets(element):
    return get_psets(bridge.file().by_guid(element.GlobalId))


def assert_is_one_undo_step(user, before):
    after = user.ifc()
    assert after != before
    user.undo()
    assert user.ifc() == before
    user.redo()
    assert user.ifc() == after


def test_a_strength_class_completes_a_connection(user):
    model = Model()
    made = lap(model, 0, material="Timber")
    user.open(model, LOADS)
    ops.check()
    assert user.states() == {FIRST: "incomplete"}
    before = user.ifc()
    user.select(made.board, made.screws[0])
    ops.set_member(strength_class="gl 24 h", service_class="1")
    assert user.states() == {FIRST: "pass"}
    assert psets(made.board)["BimScrew_Member"].items() >= {"StrengthClass": "GL24h", "ServiceClass": 1}.items()
    assert "BimScrew_Member" not in psets(made.screws[0])
    assert_is_one_undo_step(user, before)


def test_a_load_is_stored_on_the_member_against_the_support_selected_last(user):
    model, scene = laps()
    user.open(model)
    ops.check()
    assert user.states()[FIRST] == "unloaded"
    before = user.ifc()
    user.select(scene[0].board, scene[0].beam)
    dialog = drawn(operators.SetLoad, bl_rna=ops.set_load.get_rna_type())
    assert dialog.text == f"Handed to {user.object(scene[0].beam).name}"
    ops.set_load(case="Wind", kind="Duration short", force=(-2.1, 0, 0))
    stored = {"Support": scene[0].beam.GlobalId, "Case": "Wind", "Duration": "short", "Fx": -2.1}
    assert psets(scene[0].board)["BimScrew_Load"].items() >= stored.items()
    assert user.states()[FIRST] == "pass"
    assert_is_one_undo_step(user, before)
    user.select(scene[0].board, scene[0].beam)
    ops.set_load(case="Snow", kind="Action snow", force=(-40, 0, 0), member_axes=True)
    assert user.states()[FIRST] == "fail"


def test_another_product_gives_the_screws_a_new_body_with_the_head_where_it_stands(user, scene):
    name = operators.products(None, bpy.context, "SPAX 8x240 countersunk partial")[0]
    user.move(scene[0].screws[0], np.array([-10.0, 0, 0]))
    ops.check()
    before = user.ifc()
    user.select(*scene[0].screws)
    ops.set_screw(product=name)
    assert user.states()[FIRST] == "fail"
    assert runtime.rows[0].subject.governing.name == "protrusion"
    assert psets(scene[0].screws[0])["BimScrew_Screw"]["Assessment"] == "ETA-12/0114"
    obj = user.object(scene[0].screws[0])
    corners = np.array([obj.matrix_world @ vertex.co for vertex in obj.data.vertices])
    assert (corners[:, 2].min(), corners[:, 2].max()) == pytest.approx((0.06 - 0.24, 0.06), abs=1e-4)
    assert corners[:, 0].mean() == pytest.approx(-0.01, abs=1e-3)
    assert len(selection()) == 4
    assert_is_one_undo_step(user, before)
    user.undo()
    assert user.object(scene[0].screws[0]).dimensions.z == pytest.approx(0.16, abs=1e-4)


@pytest.mark.parametrize(
    ("chosen", "press", "message"),
    [
        ("board", lambda: ops.set_member(strength_class="C99"), "'C99' is no strength class"),
        ("screw", lambda: ops.set_member(strength_class="C24"), "Select one or more members"),
        ("screw", lambda: ops.set_screw(product="a nail"), "'a nail'"),
        ("board", lambda: ops.set_screw(product="SPAX 8x160 countersunk"), "Select one or more screws"),
        ("board", lambda: ops.set_load(force=(1e9, 0, 0)), "The load: "),
        ("board", ops.place, "No screws were placed"),
        ("screw", ops.place, "Select two members that touch"),
        ("board", lambda: ops.export_html(filepath="/no such folder/report.html"), "does not exist"),
    ],
)
def test_what_cannot_be_done_gets_one_message_and_changes_nothing(user, scene, chosen, press, message):
    before = user.ifc()
    user.select(scene[0].board if chosen == "board" else scene[0].screws[0])
    with pytest.raises(RuntimeError, match=message):
        press()
    assert "fault in bimscrew" not in runtime.session.error
    assert user.ifc() == before


def test_screws_are_placed_on_a_joint_that_is_clicked_in_the_list(user, scene):
    ops.check()
    before = user.ifc()
    user.click(BARE)
    ops.place()
    assert user.states()[BARE] == "pass"
    assert "Placed" in runtime.session.message
    assert_is_one_undo_step(user, before)


def test_a_joint_that_no_screws_can_hold_says_why(user):
    model, scene = laps()
    user.open(model, LOADS.replace("-3", "-300"))
    user.select(scene[2].beam)
    with pytest.raises(RuntimeError, match=r"No screws were placed. Beam 2 / Board 2: \w+"):
        ops.place()


def test_results_are_written_for_the_model_as_it_now_stands(user, scene):
    ops.check()
    user.move(scene[0].screws[0], np.array([0, -35.0, 0]))
    ops.write_results()
    assert psets(scene[0].beam)["BimScrew_Result"]["Status"] == "fail"
    assert psets(scene[1].screws[0])["BimScrew_Result"]["Status"] == "pass"
    user.wait()
    assert user.states()[SECOND] == "pass"
    user.undo()
    assert "BimScrew_Result" not in psets(scene[0].beam)


def test_a_move_during_the_run_keeps_results_from_being_written(user, scene, monkeypatch):
    monkeypatch.setattr(jobs, "SLICE_S", 0.0)
    runtime.session.start(actions.write_results(runtime.session), writes=True)
    addon.tick()
    user.move(scene[0].screws[0], np.array([0, -35.0, 0]))
    user.wait()
    assert "changed during the run" in runtime.session.error
    assert "BimScrew_Result" not in psets(scene[0].beam)


def test_html_and_bcf_are_exported(user, scene, tmp_path):
    user.move(scene[0].screws[0], np.array([0, -35.0, 0]))
    ops.export_html(filepath=str(tmp_path / "report"))
    assert "model.ifc" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "extensions" in Path(sys.modules["jinja2"].__file__).parts
    ops.export_bcf(filepath=str(tmp_path / "topics.bcf"), version="3.0")
    with zipfile.ZipFile(tmp_path / "topics.bcf") as archive:
        assert b'"3.0"' in archive.read("bcf.version")
        assert any(FIRST.encode() in archive.read(name) for name in archive.namelist())


def test_a_click_on_export_offers_a_file_beside_the_model(user, scene, tmp_path):
    opened = []
    browser = SimpleNamespace(window_manager=SimpleNamespace(fileselect_add=opened.append))
    button = SimpleNamespace(filepath="", suffix=".bcf")
    assert operators.ExportBcf.ask(button, browser) == {"RUNNING_MODAL"}
    assert [each.filepath for each in opened] == [str(tmp_path / "model.bcf")]
