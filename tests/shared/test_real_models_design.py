"""`design` on real exports, checked by reading the written file."""

from collections import Counter
from pathlib import Path

import ifcopenshell
import ifcopenshell.validate
import pytest

import bimscrew

MODELS = Path(__file__).parents[3] / "shared" / "models"
HOUSE = MODELS / "archicad-fzk-haus.ifc"
pytestmark = pytest.mark.skipif(not MODELS.is_dir(), reason="the shared models are not here")


@pytest.fixture
def project(tmp_path):
    path = tmp_path / "project.toml"
    path.write_text('strength_class = "C24"\n')
    return path


def uplift(folder, kilonewtons):
    path = folder / "loads.csv"
    path.write_text(f"member,support,case,duration,Fx,Fy,Fz\nSparren-*,type:IfcBeam,Wind,short,0,0,{kilonewtons}\n")
    return path


def seats(report):
    return [each for each in report.connections if "Pfette" in each.name or "First" in each.name]


def schema_errors(path):
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(ifcopenshell.open(str(path)), logger)
    return Counter(str(statement["message"]) for statement in logger.statements)


def test_every_seat_of_the_fzk_house_is_screwed_with_two_products_and_no_new_schema_error(project, tmp_path):
    bimscrew.design(HOUSE, project=project, ifc=tmp_path / "screwed.ifc")
    report = bimscrew.check(tmp_path / "screwed.ifc", project=project)
    assert len(seats(report)) == 84
    assert (report.totals["fail"], report.totals["incomplete"], report.skipped) == (0, 0, ())
    assert len({screw.type.name for each in seats(report) for screw in each.pieces}) <= 2
    assert schema_errors(tmp_path / "screwed.ifc") <= schema_errors(HOUSE)


def test_every_seat_passes_under_an_uplift_given_in_one_row(project, tmp_path):
    report = bimscrew.design(HOUSE, project=project, loads=uplift(tmp_path, 1.5))
    assert Counter(each.status for each in seats(report)) == {"pass": 84}


def test_under_a_heavy_uplift_the_seats_on_the_narrow_ridge_say_why_not(project, tmp_path):
    report = bimscrew.design(HOUSE, project=project, loads=uplift(tmp_path, 4))
    bare = [joint for joint in report.joints if joint.type == "seat"]
    assert (Counter(each.status for each in seats(report)), len(bare)) == ({"pass": 42}, 42)
    assert all("% of the load" in joint.reason and "in place of 80 x 160" in joint.reason for joint in bare)


def test_every_joint_of_the_revit_frame_is_screwed_or_has_its_reason(project, tmp_path):
    designed = bimscrew.design(MODELS / "revit-glulam-frame.ifc", project=project, ifc=tmp_path / "screwed.ifc")
    report = bimscrew.check(tmp_path / "screwed.ifc", project=project)
    assert all(joint.reason for joint in designed.joints)
    assert len(report.connections) == len(designed.connections) > 200
    assert report.totals["fail"] == 0
