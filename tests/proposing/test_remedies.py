import re
from dataclasses import replace

from bimscrew.catalogue.library import load_catalogue
from bimscrew.catalogue.product import Statement
from bimscrew.checking.run import check_building
from bimscrew.model import Building, Screw, ScrewType
from bimscrew.project import Project
from bimscrew.proposing import remedies
from bimscrew.proposing.remedies import with_remedies
from tests.proposing.scenes import block, load, wood

CATALOGUE = load_catalogue()


def lap(places, length=160, name="", at=0, low=140, species="spruce", text="countersunk partial 4CUT"):
    """A board of 60 x 200 that ends at x = 300, on a beam that starts at x = -300."""
    product = CATALOGUE.identify(Statement(f"SPAX 8x{length} {text}"))
    kind = ScrewType(product.name, 8, length, product)
    members = (
        wood(f"top{name}", block((-2000, at - 100, 0), (300, at + 100, 60)), species=species),
        wood(f"low{name}", block((-300, at - 100, -low), (2000, at + 100, 0))),
    )
    screws = tuple(Screw(f"{name}/{x}/{y}", kind, (x, at + y, 60), (x, at + y, 60 - length)) for x, y in places)
    return Building(members, screws)


def mended(buildings, loads=()):
    buildings = buildings if isinstance(buildings, list) else [buildings]
    building = Building(sum((each.members for each in buildings), ()), sum((each.screws for each in buildings), ()))
    report = check_building(building, Project(), loads)
    return with_remedies(report, building, Project(), CATALOGUE, loads)


def remedy(building, loads=()):
    (connection,) = mended(building, loads).connections
    assert connection.status == "fail"
    return connection.remedy


def test_screws_too_near_an_edge_are_moved_by_the_shortfall():
    # Table 8.2, unloaded edge: 5 d = 40 mm. The CUT rules ask 3 d = 24 mm, and the screws stand 14 mm off.
    found = remedy(lap([(-60, 86), (60, 86)]), [load("top", "low", (1, 0, 0))])
    assert found.startswith("move the screws 10 mm further from the edge of top")


def test_screws_too_close_together_are_spread():
    found = remedy(lap([(-15, 0), (15, 0)]), [load("top", "low", (1, 0, 0))])
    assert found.startswith("space the screws 40 mm apart along the grain")


def test_a_short_screw_is_replaced_by_the_next_length_that_passes():
    # 4 d = 32 mm of thread must lie in the beam: 80 mm leaves 20, and 100 mm leaves 40.
    assert remedy(lap([(-60, 0), (60, 0)], 80)).startswith("use SPAX 8 x 100 countersunk, partial thread")


def test_a_point_that_comes_out_gets_the_longest_screw_that_stays_in():
    assert remedy(lap([(-60, 0), (60, 0)], 220)).startswith("use SPAX 8 x 180 ")


def test_a_species_that_needs_it_is_predrilled():
    assert remedy(lap([(-60, 0), (60, 0)], species="larch")) == "predrill the holes"


def test_a_single_screw_gets_one_more():
    assert remedy(lap([(0, 0)])).startswith("add one more screw at 96 mm")


def test_heads_that_pull_through_get_a_screw_that_passes_when_it_is_put_in():
    places, loads = [(-60, -30), (60, 30)], [load("top", "low", (0, 0, 5))]
    found = re.match(r"use SPAX 8 x (\d+) (.*); the utilisation is then ([\d.]+)", remedy(lap(places), loads))
    (connection,) = mended(lap(places, int(found[1]), text=found[2]), loads).connections
    assert (connection.status, connection.remedy, f"{connection.utilisation:.2f}") == ("pass", "", found[3])


def test_two_faults_take_two_changes():
    found = remedy(lap([(-60, 86), (60, 86)], 80))
    assert "further from the edge" in found and ", and " in found and "8 x 100" in found


def test_no_remedy_is_named_for_a_load_that_no_small_change_can_carry():
    assert remedy(lap([(-60, 0), (60, 0)]), [load("top", "low", (300, 0, 0))]) == ""


def test_a_move_into_the_screws_of_another_joint_is_no_remedy():
    building = lap([(-60, 86), (60, 86)])
    under = wood("under", block((-200, -1000, -200), (200, 1000, -140)))
    kind = building.screws[0].type
    others = tuple(Screw(f"other {x}", kind, (x, 72, -200), (x, 72, -40)) for x in (-60, 60))
    both = replace(building, members=(*building.members, under), screws=building.screws + others)
    (found,) = (each.remedy for each in mended(both).connections if "top" in each.members)
    assert remedy(building).startswith("move the screws 10 mm")
    assert not found.startswith("move the screws 10 mm")


def test_like_failures_share_one_search_and_each_names_its_own_members():
    report = mended([lap([(-60, 86), (60, 86)], name=f" {{{k}}}", at=1000 * k) for k in range(3)])
    for index, connection in enumerate(report.connections):
        assert f"edge of top {{{index}}} (verified on one of 3 like connections)" in connection.remedy


def test_the_trials_are_counted_and_the_report_says_when_they_run_out(monkeypatch):
    trials = []
    monkeypatch.setattr(remedies, "check_building", lambda *a, **k: trials.append(1) or check_building(*a, **k))
    report = mended([lap([(-60 - k, 86), (60, 86)], name=str(k), at=1000 * k) for k in range(80)])
    without = sum(not connection.remedy for connection in report.connections)
    assert len(trials) <= 120
    assert 0 < without < 80
    assert f"ran out of trials for {without} of the failing connections" in report.warnings[-1]
