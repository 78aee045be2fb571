"""`bimscrew init`, as a user runs it."""

import csv
import re
import sys
from pathlib import Path

import pytest

from bimscrew.cli import main
from bimscrew.inputs.loads import read_loads
from bimscrew.inputs.project_file import read_project
from tests.modelling import Model

AWKWARD = '=Beam [1], "\u00dc"'


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs beside a model of three joists and a rail on a beam; gives the exit code, the output and the errors."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "200")
    model = Model()
    model.box(AWKWARD, (-2000, -70, -240), (2000, 70, 0), "GL24h")
    for number in (1, 2, 3):
        model.box(f"Joist {number}", (500 * number, -1000, 0), (500 * number + 80, 1000, 120), "Softwood")
    model.box("Rail", (-1000, -1000, 0), (-900, 1000, 60), "C24")
    model.box("Thing", (-500, -1000, 500), (-400, 1000, 600), "Mat 17 [bold]")
    model.box("Clear", (-1500, -1000, 12), (-1400, 1000, 72), "C24")
    model.save("floor.ifc")

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["bimscrew", "init", *arguments])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


def sheet():
    lines = Path("floor-loads.csv").read_text(encoding="utf-8-sig").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("# ")))


def test_it_shows_what_was_recognised_and_what_was_not(command):
    code, out, _ = command("floor.ifc")
    assert code == 0
    assert re.search(r"3 x IfcBeam, Joist 1, material Softwood: solid .*no class", out)
    assert re.search(r"Not recognised: 1\s+1 x IfcBeam, Thing, material Mat 17 \[bold\]", out)
    assert "joint_tolerance = 12" in out
    assert "bimscrew design floor.ifc --project floor.toml --loads floor-loads.csv" in out


def test_the_files_as_written_assume_nothing(command):
    command("floor.ifc")
    project, _ = read_project(Path("floor.toml"))
    assert (project.strength_class, project.members) == (None, ())
    assert read_loads(Path("floor-loads.csv")) == ()


def test_each_family_has_one_row_whose_names_survive_a_spreadsheet(command):
    command("floor.ifc")
    assert [(row["member"], row["support"], row["note"]) for row in sheet()] == [
        ("Joist *", f"'{AWKWARD}", "3 x crossing"),
        ("Rail", f"'{AWKWARD}", "1 x crossing"),
    ]
    path = Path("floor-loads.csv")
    path.write_bytes(path.read_bytes().replace(b",,,,3 x", b",,,2,3 x"))
    assert [(row.support, row.force) for row in read_loads(path)] == [(AWKWARD, (0, 0, 2000))]


def test_the_commented_lines_work_once_the_mark_is_taken_off(command):
    command("floor.ifc")
    path = Path("floor.toml")
    path.write_text(re.sub(r"(?m)^# (\w+ = |\[\[)", r"\1", path.read_text(encoding="utf-8")), encoding="utf-8")
    _, out, _ = command("floor.ifc")
    assert "Wood: 7" in out
    assert "no class" not in out and "Not recognised" not in out


def test_it_overwrites_nothing(command):
    Path("floor.toml").write_text("service_class = 1\n")
    Path("floor-loads.csv").write_text("mine")
    code, out, _ = command("floor.ifc")
    assert (code, out.count("was kept")) == (0, 2)
    assert (Path("floor.toml").read_text(), Path("floor-loads.csv").read_text()) == ("service_class = 1\n", "mine")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["missing.ifc"], "missing.ifc"),
        (["floor.ifc", "--project", "nowhere/floor.toml"], "cannot write"),
        (["floor.ifc", "--loads", "floor.xlsx"], "ends in .csv"),
    ],
)
def test_what_cannot_be_done_gets_one_message(command, arguments, words):
    code, _, errors = command(*arguments)
    assert (code, len(errors.splitlines())) == (2, 1)
    assert words in errors
