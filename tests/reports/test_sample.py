"""The reports of a real run, where the core and the renderers meet."""

import math
from pathlib import Path

import pytest
import shapely

import bimscrew
from bimscrew.geometry.outlines import outline, permitted_zone
from bimscrew.reports import wording
from bimscrew.reports.html import write_html
from tests.reports import browser

SAMPLES = Path(__file__).parents[2] / "sample_models"
CALCULATOR = {"sqrt": math.sqrt, "pi": math.pi} | {
    name: lambda degrees, name=name: getattr(math, name)(math.radians(degrees)) for name in ("sin", "cos", "tan")
}


@pytest.fixture(scope="module")
def carport():
    project, loads = SAMPLES / "carport.toml", SAMPLES / "carport-loads.csv"
    return bimscrew.check(SAMPLES / "carport.ifc", project=project, loads=loads)


def test_the_printed_numbers_give_the_printed_result_on_a_pocket_calculator(carport):
    steps = [step for c in carport.connections for each in (c.working, *(k.steps for k in c.checks)) for step in each]
    worked = [(numbers, step.value) for step in steps if (numbers := wording.substituted(step))]
    assert len(worked) > 500
    for numbers, value in worked:
        assert eval(numbers.replace("°", "").replace("^", "**"), CALCULATOR) == pytest.approx(value, rel=2e-3), numbers


def test_screws_stand_in_the_drawn_zone_just_where_their_end_and_edge_distances_hold(carport):
    solids = {member.guid: member.solid for member in carport.members}
    outcomes = set()
    for connection in carport.connections:
        for plan in connection.plans:
            zone = permitted_zone(outline(solids[plan.member], plan.origin, plan.along, plan.across), plan.margins)
            holds = all(each.status == "pass" for each in plan.dimensions if each.name in ("a3", "a4"))
            assert zone.covers(shapely.multipoints(plan.points)) == holds, connection.name
            outcomes.add(holds)
    assert outcomes == {True, False}


def test_every_kind_of_connection_has_a_whole_sheet(carport, tmp_path):
    write_html(carport, tmp_path / "report.html")
    page = browser.start()
    try:
        page.open(tmp_path / "report.html")
        page.all("#grouped")[0].click()
        page.all("#all-sheets")[0].click()
        page.wait(".sheet")
        assert sorted(page.texts(".sheet h1")) == sorted(connection.name for connection in carport.connections)
        text = page.texts("#sheets")[0]
        assert [word for word in ("undefined", "NaN", "[object") if word in text] == []
        assert page.errors() == []
    finally:
        page.driver.quit()
