"""The sample models are what their script makes, and get the verdicts that it intends."""

from collections import Counter
from functools import cache
from pathlib import Path

import ifcopenshell
import pytest

import bimscrew
from bimscrew.ifc.write_results import write_results
from sample_models import carport
from sample_models.make import make
from tests.ifc.written import lines, schema_errors, values

SAMPLES = Path(__file__).parents[1] / "sample_models"


@cache
def checked(name):
    return bimscrew.check(
        SAMPLES / f"{name}.ifc", project=SAMPLES / f"{name}.toml", loads=SAMPLES / f"{name}-loads.csv"
    )


def by_members(report, status):
    names = {member.guid: member.name for member in report.members}
    return {frozenset(map(names.get, each.members)): each for each in report.connections if each.status == status}


def test_the_script_reproduces_the_committed_files(tmp_path):
    for path in make(tmp_path):
        if path.suffix == ".ifc":
            # Read again, since versions of ifcopenshell spell numbers differently.
            made, committed = (ifcopenshell.open(str(each)) for each in (path, SAMPLES / path.name))
            assert lines(made) == lines(committed), "run: python -m sample_models.make"
        else:
            assert path.read_text("utf-8") == (SAMPLES / path.name).read_text("utf-8")


@pytest.mark.parametrize("name", ["carport", "frame"])
def test_the_samples_are_valid_ifc(name):
    assert schema_errors(ifcopenshell.open(str(SAMPLES / f"{name}.ifc"))) == []


def test_the_carport_fails_at_its_four_faults_only():
    failed = by_members(checked("carport"), "fail")
    faults = {
        carport.NEAR_THE_EDGE: "a4",
        carport.TOO_SHORT: "penetration",
        carport.TOO_LONG: "protrusion",
        carport.OVERLOADED: "axial",
    }
    assert failed.keys() == set(map(frozenset, faults))
    found = {}
    for pair, name in faults.items():
        (found[name],) = (each for each in failed[frozenset(pair)].checks if (each.name, each.status) == (name, "fail"))
    assert found["a4"].actual == pytest.approx(70 - 25 - 30)
    # The rafter is 180 deep, less the seat's 1 in 10 over the 45 mm from its inner edge to the upper screw.
    assert found["penetration"].actual == pytest.approx(200 - (180 - 4.5))
    assert found["protrusion"].actual == pytest.approx(240 - 80 - 140)
    assert found["axial"].case == "Wind at the corner"


def test_the_rest_of_the_carport_passes_but_for_the_screws_that_have_no_load():
    report = checked("carport")
    assert report.skipped == ()
    assert by_members(report, "unloaded").keys() == {frozenset({"Deck", f"Joist {number}"}) for number in (1, 2, 3, 4)}
    # 18 rafter seats, 12 strap ends, 8 brace ends, 4 ledger ends, 8 joist ends and 6 lines of deck screws.
    kinds = {"joint": 56, "compression_reinforcement": 2, "notch_reinforcement": 4}
    assert Counter(connection.kind for connection in report.connections) == kinds
    assert report.totals == {"fail": 4, "incomplete": 0, "unloaded": 4, "pass": 54}


def test_the_carports_results_go_to_every_screw_and_to_the_members_at_fault():
    file = ifcopenshell.open(str(SAMPLES / "carport.ifc"))
    write_results(file, checked("carport"))
    results = {element: values(element, "BimScrew_Result") for element in file.by_type("IfcElement")}
    assert all(results[screw] for screw in file.by_type("IfcMechanicalFastener"))
    failed = [element for element, result in results.items() if result and result["Status"] == "fail"]
    members = {element.Name for element in failed if not element.is_a("IfcMechanicalFastener")}
    assert members == {*carport.NEAR_THE_EDGE, *carport.TOO_SHORT, *carport.TOO_LONG, *carport.OVERLOADED}
    assert len(failed) - len(members) == 2 + 2 + 4 + 2


def test_the_frame_has_joints_and_no_screws():
    report = checked("frame")
    assert report.connections == ()
    assert Counter(member.grade.name for member in report.members) == {"C24": 14 + 4 + 2, "GL24h": 5}
    # 28 rafter seats, 7 pairs of rafters, 4 posts and 4 purlin seats at the tie beams, and both ends of 2 king posts.
    assert len(report.joints) == 28 + 7 + 4 + 4 + 4
