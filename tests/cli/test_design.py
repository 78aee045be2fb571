"""`bimscrew design`, as a user runs it."""

import json
import sys
from pathlib import Path

import ifcopenshell
import pytest

from bimscrew.cli import main
from tests.modelling import DOWN, SPAX_8, Model


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs beside a beam with one screwed batten, one bare one, and a block that touches it along an edge."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "200")
    model = Model("IFC2X3", unit="m")
    model.box("Beam", (-2000, -70, -240), (2000, 70, 0))
    model.box("Old", (-1070, -1000, 0), (-930, 1000, 60))
    model.box("New", (-50, -1000, 0), (50, 1000, 60))
    model.box("Block", (1000, 70, 0), (1100, 900, 100))
    for x, y in ((-1025, -25), (-975, 25)):
        model.screw((x, y, 60), DOWN, d=8, length=160, **SPAX_8)
    model.save("bare.ifc")
    Path("loads.csv").write_text(
        "member,support,case,duration,Fx,Fy,Fz\nNew,Beam,Wind,short,0,0,2\nOld,Beam,Wind,short,0,0,2\n"
    )

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["bimscrew", "design", *arguments])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


def screws(path):
    return {each.GlobalId for each in ifcopenshell.open(path).by_type("IfcMechanicalFastener")}


def test_bare_joints_are_screwed_and_the_rest_have_their_reason(command):
    before = Path("bare.ifc").read_bytes()
    code, out, _ = command("bare.ifc", "--loads", "loads.csv", "--ifc", "out.ifc", "--json", "out.json")
    report = json.loads(Path("out.json").read_text(encoding="utf-8"))
    assert code == 0
    assert [connection["status"] for connection in report["connections"]] == ["pass", "pass"]
    assert len(report["joints"]) == 1 and "only along an edge" in out
    assert screws("bare.ifc") < screws("out.ifc") and len(screws("out.ifc")) == 4
    assert Path("bare.ifc").read_bytes() == before


def test_a_second_run_adds_nothing(command):
    command("bare.ifc", "--ifc", "once.ifc")
    command("once.ifc", "--ifc", "twice.ifc")
    assert screws("once.ifc") == screws("twice.ifc")


def test_strict_counts_a_joint_that_is_left_bare(command):
    assert command("bare.ifc", "--loads", "loads.csv", "--ifc", "out.ifc", "--strict")[0] == 1


def test_the_model_itself_is_updated_only_when_asked(command):
    for arguments in (["bare.ifc"], ["bare.ifc", "--ifc", "bare.ifc"]):
        code, _, errors = command(*arguments)
        assert (code, len(screws("bare.ifc"))) == (2, 2)
        assert "--in-place" in errors
    assert command("bare.ifc", "--in-place")[0] == 0
    assert len(screws("bare.ifc")) == 4
