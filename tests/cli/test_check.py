"""`bimscrew check`, as a user runs it."""

import json
import os
import subprocess
import sys
from pathlib import Path

import ifcopenshell
import ifcopenshell.util.element
import pytest

import bimscrew
from bimscrew.cli import main
from tests.modelling import DOWN, SPAX_8, Model
from tests.scenes import HEADER, lap, load


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs in a folder that holds a sound lap and two loads files; gives the exit code, the output and the errors."""
    monkeypatch.chdir(tmp_path)
    lap().save("lap.ifc")
    for name, force in (("light.csv", -4), ("heavy.csv", -40)):
        (tmp_path / name).write_text(f"{HEADER}\n{load((force, 0, 0))}\n", encoding="utf-8")

    def run(*arguments):
        monkeypatch.setattr(sys, "unraisablehook", sys.unraisablehook)
        monkeypatch.setattr(sys, "argv", ["bimscrew", "check", *arguments])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


def statuses(path, ifc_class):
    model = ifcopenshell.open(path)
    return {ifcopenshell.util.element.get_pset(each, "BimScrew_Result", "Status") for each in model.by_type(ifc_class)}


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ([], 0),
        (["--strict"], 1),
        (["--loads", "light.csv"], 0),
        (["--loads", "light.csv", "--strict"], 0),
        (["--loads", "heavy.csv"], 1),
    ],
)
def test_the_exit_code_follows_the_statuses(command, options, code):
    assert command("lap.ifc", *options)[0] == code


def test_strict_refuses_a_model_with_no_connection(command):
    lap(points=[]).save("bare.ifc")
    assert (command("bare.ifc")[0], command("bare.ifc", "--strict")[0]) == (0, 1)


def test_every_output_is_written_and_the_json_is_the_same_each_time(command, tmp_path):
    outputs = [word for kind in ("json", "ifc", "html", "bcf", "xlsx") for word in (f"--{kind}", f"out.{kind}")]
    pytest.importorskip("bcf")
    code, shown, _ = command("lap.ifc", "--loads", "heavy.csv", *outputs)
    assert (code, "Top / Bottom" in shown) == (1, True)
    assert all((tmp_path / name).stat().st_size for name in outputs[1::2])
    assert statuses("out.ifc", "IfcElement") == {"fail"}
    command("lap.ifc", "--loads", "heavy.csv", "--json", "again.json")
    assert (tmp_path / "again.json").read_bytes() == (tmp_path / "out.json").read_bytes()


def test_a_lighter_load_shows_as_mended(command, tmp_path):
    command("lap.ifc", "--loads", "heavy.csv", "--json", "before.json")
    command("lap.ifc", "--loads", "light.csv", "--previous", "before.json", "--json", "now.json")
    (change,) = json.loads((tmp_path / "now.json").read_text(encoding="utf-8"))["changes"]
    assert change["change"] == "mended"


def test_a_load_kept_in_the_model_is_used(command):
    model = lap()
    model.pset(model.top, "BimScrew_Load", {"Support": "Bottom", "Case": "ULS", "Duration": "medium", "Fx": -40.0})
    assert command(str(model.save("loaded.ifc")))[0] == 1


def test_timber_and_screws_in_two_models_get_their_own_results(command, tmp_path):
    lap(points=[], end=330).save("timber.ifc")
    screws = Model("IFC2X3", unit="m", seed="screws")
    for x in (0, 120):
        screws.screw((x, 0, 60), DOWN, d=8, length=160, **SPAX_8)
    screws.save("screws.ifc")
    (tmp_path / "results").mkdir()
    assert command("timber.ifc", "screws.ifc", "--loads", "heavy.csv", "--ifc", "results")[0] == 1
    assert statuses("results/timber.ifc", "IfcBeam") == statuses("results/screws.ifc", "IfcElement") == {"fail"}
    assert "once for each" in command("timber.ifc", "screws.ifc", "--ifc", "one.ifc")[2]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.ifc"], "missing.ifc"),
        (["light.csv"], "light.csv"),
        (["lap.ifc", "lap.ifc"], "given twice"),
        (["lap.ifc", "--ifc", "lap.ifc"], "this is an input"),
        (["lap.ifc", "--ifc", "."], "this is an input"),
        (["lap.ifc", "--json", "lap.ifc", "--in-place"], "this is an input"),
        (["lap.ifc", "--loads", "light.csv", "--xlsx", "./light.csv"], "this is an input"),
        (["lap.ifc", "--json", "a", "--html", "a"], "two outputs"),
        (["lap.ifc", "--json", "nowhere/out.json"], "does not exist"),
        (["lap.ifc", "--project", "light.csv"], "light.csv"),
    ],
)
def test_what_cannot_run_gets_exit_2_and_one_line_and_changes_nothing(command, tmp_path, arguments, cause):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    code, shown, message = command(*arguments)
    assert (code, shown, len(message.splitlines()), cause in message) == (2, "", 1, True)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_half_a_file_is_refused(command, tmp_path):
    whole = (tmp_path / "lap.ifc").read_bytes()
    (tmp_path / "half.ifc").write_bytes(whole[: len(whole) // 2])
    code, _, message = command("half.ifc")
    assert (code, "cut" in message) == (2, True)


def test_in_place_updates_the_model_itself(command):
    assert command("lap.ifc", "--loads", "light.csv", "--in-place")[0] == 0
    assert statuses("lap.ifc", "IfcElement") == {"pass"}


@pytest.mark.parametrize(
    ("fault", "code"),
    [
        (KeyboardInterrupt(), 130),
        (OSError(28, "No space left on device"), 2),
        (PermissionError(13, "Permission denied"), 2),
    ],
)
@pytest.mark.parametrize("option", [["--json", "out.json"], ["--in-place"]])
def test_a_write_that_breaks_off_leaves_every_file_whole(command, tmp_path, monkeypatch, fault, code, option):
    command("lap.ifc", "--json", "out.json")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}

    def break_off(_):
        raise fault

    monkeypatch.setattr(os, "fsync", break_off)
    assert command("lap.ifc", "--loads", "light.csv", *option)[0] == code
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_fault_of_our_own_does_not_read_as_a_failing_connection(command, monkeypatch):
    monkeypatch.setattr("bimscrew.running.check_building", lambda *_, **__: 1 / 0)
    code, _, message = command("lap.ifc")
    assert (code, "fault in bimscrew" in message) == (2, True)


def test_the_function_takes_an_open_model_and_leaves_it_unchanged(tmp_path):
    model = lap()
    before = model.file.to_string()
    assert bimscrew.check(model.file).totals["unloaded"] == 1
    assert model.file.to_string() == before
    with pytest.raises(bimscrew.InputError, match="not int"):
        bimscrew.check(7)


def test_a_report_is_written_by_the_ending_of_its_path(tmp_path):
    report = bimscrew.check(lap().file)
    bimscrew.write(report, tmp_path / "report.JSON")
    assert json.loads((tmp_path / "report.JSON").read_text(encoding="utf-8"))["totals"]["unloaded"] == 1
    with pytest.raises(bimscrew.OutputError, match="ends in"):
        bimscrew.write(report, tmp_path / "report.pdf")


def test_an_output_may_not_replace_the_projects_own_catalogue(command, tmp_path):
    text = (Path(__file__).parents[2] / "examples/catalogue/plain-screw.toml").read_text(encoding="utf-8")
    (tmp_path / "own.toml").write_text(text, encoding="utf-8")
    (tmp_path / "project.toml").write_text('catalogues = ["own.toml"]', encoding="utf-8")
    assert command("lap.ifc", "--project", "project.toml", "--json", "own.toml")[0] == 2
    assert (tmp_path / "own.toml").read_text(encoding="utf-8") == text


@pytest.mark.parametrize("kind", ["ifc", "xlsx"])
def test_a_disk_that_fills_gives_one_line_and_leaves_the_earlier_output(tmp_path, kind):
    resource = pytest.importorskip("resource")
    output = tmp_path / f"out.{kind}"
    output.write_text("earlier", encoding="utf-8")
    model = Path(__file__).parents[2] / "sample_models/carport.ifc"
    run = subprocess.run(
        [sys.executable, "-B", "-m", "bimscrew", "check", model, f"--{kind}", output],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (8192, 8192)),
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert (run.returncode, len(run.stderr.splitlines()), "cannot write" in run.stderr) == (2, 1, True)
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == ["earlier"]
