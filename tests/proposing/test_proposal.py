import itertools
import math
import re
from dataclasses import replace

import numpy as np
import pytest

from bimscrew.catalogue.library import load_catalogue
from bimscrew.checking.run import check_building
from bimscrew.model import Building, Member
from bimscrew.project import Choices, Project
from bimscrew.proposing import propose
from tests.proposing.scenes import block, load, moved, prism, rotation, wood

CATALOGUE = load_catalogue()
SIX_AND_EIGHT = Project(design=Choices(("SPAX",), (6, 8)))
BEAM = wood("beam", block((-2000, -70, -240), (2000, 70, 0)))
BATTEN = wood("batten", block((-50, -1000, 0), (50, 1000, 60)))
JOIST = wood("joist", block((-50, 70, -200), (50, 3000, 0)))
PAIR = frozenset(("batten", "beam"))


def designed(members, loads=(), project=SIX_AND_EIGHT, screws=(), **options):
    """The proposal, and the report of the building with it."""
    building = Building(tuple(members), tuple(screws))
    proposal = propose(building, project, CATALOGUE, loads, **options)
    screwed = replace(building, screws=(*screws, *(screw for screw, _ in proposal.screws)))
    return proposal, check_building(screwed, project, loads)


def axis(screw):
    return np.subtract(screw.tip, screw.head) / screw.type.length


def test_an_unloaded_crossing_gets_two_square_screws_from_above_that_hold_in_any_direction():
    proposal, report = designed([BATTEN, BEAM])
    (connection,) = report.connections
    assert (connection.status, connection.screw_count, report.joints) == ("unloaded", 2, ())
    assert "The distances hold for a load in any direction." in connection.notes
    for screw, members in proposal.screws:
        assert members == ("batten", "beam")
        assert (screw.head[2], *axis(screw)) == pytest.approx((60, 0, 0, -1))
        assert 8 * screw.type.d <= -screw.tip[2] < 100


def test_the_most_that_an_unloaded_joint_could_take_can_be_designed_for_and_far_more_cannot():
    most = float(re.search(r"is ([\d.]+) kN upwards", designed([BATTEN, BEAM])[0].notes[PAIR])[1])
    assert designed([BATTEN, BEAM], [load("batten", "beam", (0, 0, most))])[1].totals["pass"] == 1
    assert designed([BATTEN, BEAM], [load("batten", "beam", (0, 0, 1.5 * most))])[0].screws == ()


def test_a_joist_against_a_beam_gets_a_crossed_pair():
    proposal, _ = designed([JOIST, BEAM])
    first, second = (axis(screw) for screw, _ in proposal.screws)
    assert first @ second == pytest.approx(0, abs=1e-9)
    assert abs(first[1]) == pytest.approx(math.sqrt(0.5))


def test_more_load_takes_more_steel_and_every_case_passes():
    steel = []
    for weight in (2, 8, 14):
        loads = [load("joist", "beam", (0, 0, -weight)), load("joist", "beam", (0, 0, weight / 4), "short")]
        proposal, report = designed([JOIST, BEAM], loads)
        assert report.connections[0].status == "pass"
        steel.append(sum(screw.type.d**2 * screw.type.length for screw, _ in proposal.screws))
    assert steel[0] < steel[1] < steel[2]


def test_no_square_pair_of_the_catalogue_passes_where_three_screws_are_proposed():
    members = [wood("batten", block((-90, -1000, 0), (90, 1000, 40))), BEAM]
    project, loads = Project(design=Choices(("SPAX",), (6,))), [load("batten", "beam", (0, 0, 4.6))]
    proposal, _ = designed(members, loads, project)
    assert len(proposal.screws) == 3
    (first, _), (second, _) = proposal.screws[:2]
    for product in (each for each in CATALOGUE.search("SPAX") if each.d == 6):
        kind = replace(first.type, product=product, length=product.length)
        pair = [
            replace(screw, type=kind, head=(x, x / 2, 40), tip=(x, x / 2, 40 - product.length))
            for screw, x in ((first, -40), (second, 40))
        ]
        assert check_building(Building(tuple(members), tuple(pair)), project, loads).totals["pass"] == 0


def test_a_moment_is_carried():
    members = [wood("top", block((-2000, -90, 0), (300, 90, 60))), wood("low", block((-300, -90, -100), (2000, 90, 0)))]
    assert designed(members, [load("top", "low", (1, 0, 0), moment=(0, 0, 1.2))])[1].totals["pass"] == 1


def test_like_joints_get_one_detail_and_one_product():
    battens = [wood(f"batten {x}", block((x, -1000, 0), (x + 100, 1000, 60))) for x in range(-1500, 1500, 500)]
    loads = [load(batten.name, "beam", (0, 0, 1 + index / 5)) for index, batten in enumerate(battens)]
    proposal, report = designed([*battens, BEAM], loads)
    assert report.totals["pass"] == 6
    assert len({screw.type.product for screw, _ in proposal.screws}) == 1
    assert len({connection.family for connection in report.connections}) == 1


def test_joists_from_both_sides_of_a_narrow_beam_keep_their_screws_apart():
    beam = wood("beam", block((-2000, -50, -240), (2000, 50, 0)))
    joists = [
        wood("left", block((-60, 50, -200), (60, 3000, 0))),
        wood("right", block((-60, -3000, -200), (60, -50, 0))),
    ]
    proposal, report = designed([beam, *joists], [load(name, "beam", (0, 0, -6)) for name in ("left", "right")])
    assert report.totals["pass"] == 2
    lines = [np.linspace(screw.head, screw.tip, 200) for screw, _ in proposal.screws]
    assert min(np.linalg.norm(a[:, None] - b, axis=2).min() for a, b in itertools.combinations(lines, 2)) > 9


def test_a_panel_is_screwed_in_a_row_along_its_whole_bearing():
    panel = wood("panel", block((-1250, -600, 0), (1250, 600, 18)), "panel", "OSB/3")
    proposal, report = designed([panel, BEAM], project=Project())
    stations = sorted(screw.head[0] for screw, _ in proposal.screws)
    assert report.connections[0].status == "unloaded"
    assert stations[0] < -1150 and stations[-1] > 1150
    assert np.diff(stations).max() <= 160
    assert {round(screw.head[2], 6) for screw, _ in proposal.screws} == {18}


def test_a_load_per_metre_closes_up_a_row():
    floor = wood("floor", block((-1500, -60, 0), (1500, 2000, 120)), "clt")
    wall = wood("wall", block((-1500, -60, -2500), (1500, 60, 0)), "clt")
    rows = [[replace(load("floor", "wall", (0, 0, 0)), force=(shear, 0, 0), per_metre=True)] for shear in (1, 15)]
    light, heavy = (designed([floor, wall], loads)[1].connections[0] for loads in rows)
    assert light.status == heavy.status == "pass"
    assert 10 <= light.screw_count < heavy.screw_count


def test_a_steel_plate_is_screwed_through_the_plate():
    plate = Member("plate", "plate", "steel", block((0, -50, 0), (200, 50, 5)))
    proposal, report = designed([plate, BEAM], [load("plate", "beam", (8, 0, 0))])
    assert report.totals["pass"] == 1
    assert {members for _, members in proposal.screws} == {("plate", "beam")}


def test_no_head_lies_under_another_member_or_on_a_bearing_face():
    deck = wood("deck", block((-500, -500, 60), (500, 500, 160)), "clt")
    wall = Member("wall", "wall", "other", block((-2000, -150, -2000), (2000, 150, -240)))
    proposal, _ = designed([BATTEN, BEAM, deck, wall], only=[PAIR])
    assert len(proposal.screws) == 2
    for screw, members in proposal.screws:
        assert set(members) == PAIR
        assert -239 < screw.head[2] < 59


def test_a_joint_that_is_boxed_in_says_so():
    around = [((-500, -500, 60), (500, 500, 160)), ((-500, -500, -340), (500, 500, -240))]
    around += [((50, -500, 0), (500, 500, 60)), ((-500, -500, 0), (-50, 500, 60))]
    around += [((-500, 70, -240), (500, 500, 0)), ((-500, -500, -240), (500, -70, 0))]
    covers = [wood(f"cover {index}", block(*corners)) for index, corners in enumerate(around)]
    proposal, _ = designed([BATTEN, BEAM, *covers], only=[PAIR])
    assert proposal.screws == ()
    assert proposal.reasons[PAIR].startswith("other parts cover the faces")


def test_members_too_narrow_name_the_rule_and_a_size_that_does_do():
    def laths(top, low):
        return [
            wood("top", block((-2000, -top[1] / 2, 0), (200, top[1] / 2, top[0]))),
            wood("low", block((-200, -low[1] / 2, -low[0]), (2000, low[1] / 2, 0))),
        ]

    project, loads = Project(design=Choices(diameters=(8,))), [load("top", "low", (1, 0, 0))]
    (reason,) = designed(laths((60, 44), (60, 44)), loads, project)[0].reasons.values()
    assert re.match(r"edge distance a4 in the \w+ member is 2\d mm where (24|40) mm are required", reason)
    sizes = {role: (int(a), int(b)) for role, a, b in re.findall(r"the (\w+) member (\d+) x (\d+) mm in place", reason)}
    assert sizes
    assert (
        designed(laths(sizes.get("first", (60, 44)), sizes.get("second", (60, 44))), loads, project)[1].totals["pass"]
        == 1
    )


def test_an_overloaded_joint_says_how_much_of_the_load_it_can_take():
    reason = designed([BATTEN, BEAM], [load("batten", "beam", (0, 0, 100))])[0].reasons[PAIR]
    share = int(re.search(r"takes (\d+) % of the load", reason)[1])
    assert designed([BATTEN, BEAM], [load("batten", "beam", (0, 0, share))])[1].totals["pass"] == 1


@pytest.mark.parametrize(
    ("members", "words"),
    [
        ([wood("a", block((0, 70, 0), (100, 900, 100))), BEAM], "only along an edge"),
        (
            [wood(name, block((x, 0, 0), (x + 900, 600, 18)), "panel", "OSB/3") for name, x in (("a", 0), ("b", 900))],
            "must lie in timber",
        ),
        ([Member("a", "a", "steel", block((2000, -70, -240), (2010, 70, 0))), BEAM], "along the grain"),
    ],
)
def test_a_joint_that_cannot_be_screwed_has_its_reason(members, words):
    proposal, report = designed(members)
    assert len(report.joints) == 1
    assert words in proposal.reasons[frozenset(report.joints[0].members)]


def test_the_choices_of_the_project_are_kept():
    proposal, _ = designed([BATTEN, BEAM], project=Project(design=Choices(("SWG",), (6,))))
    assert {(screw.type.product.rules.maker, screw.type.d) for screw, _ in proposal.screws} == {("SWG", 6)}
    no_stock, _ = designed([BATTEN, BEAM], project=Project(design=Choices(("Würth",))))
    assert "no stock sizes" in no_stock.reasons[PAIR]


def test_hardwood_is_screwed_only_where_predrilling_is_allowed():
    members = [wood(each.name, each.solid, strength="D30", species="oak") for each in (BATTEN, BEAM)]
    assert "allow predrilling" in designed(members)[0].reasons[PAIR]
    proposal, report = designed(members, project=Project(design=Choices(predrilling=True)))
    assert report.totals["unloaded"] == 1
    assert all(screw.type.predrilled for screw, _ in proposal.screws)


def test_timber_in_the_weather_gets_stainless_screws():
    proposal, _ = designed([replace(BATTEN, service_class=3), BEAM])
    assert {screw.type.product.steel for screw, _ in proposal.screws} == {"stainless"}


def test_timber_with_no_class_is_screwed_and_stays_incomplete():
    _, report = designed([replace(BATTEN, needs=("State a class.",)), BEAM], [load("batten", "beam", (0, 0, 1))])
    assert [(each.status, each.needs) for each in report.connections] == [("incomplete", ("State a class.",))]


def test_a_gap_that_the_project_admits_is_screwed_but_not_for_a_shear_load():
    members = [wood("batten", block((-50, -1000, 8), (50, 1000, 68))), BEAM]
    tolerant = replace(SIX_AND_EIGHT, joint_tolerance=10)
    assert designed(members)[0].screws == ()
    assert designed(members, [load("batten", "beam", (0, 0, 1))], tolerant)[1].totals["pass"] == 1
    assert (
        "8 mm between the members" in designed(members, [load("batten", "beam", (1, 0, 0))], tolerant)[0].reasons[PAIR]
    )


def test_a_cut_seat_is_screwed_through_the_seat():
    outline = [(-650, -340), (-70, -50), (-70, 0), (30, 0), (2030, 1000), (2030, 1180), (-650, -160)]
    members = [wood("rafter", prism(outline, -40, 40)), wood("plate", block((-70, -1000, -140), (70, 1000, 0)))]
    assert designed(members, [load("rafter", "plate", (0, 0, 3), "short")])[1].totals["pass"] == 1


def test_the_same_input_gives_the_same_screws_and_a_second_run_adds_none():
    first, second = (
        designed([BATTEN, BEAM, replace(JOIST, solid=block((500, 70, -200), (600, 3000, 0)))])[0] for _ in "12"
    )
    assert [(s.guid, s.head, s.tip) for s, _ in first.screws] == [(s.guid, s.head, s.tip) for s, _ in second.screws]
    assert len({screw.guid for screw, _ in first.screws if re.fullmatch(r"[0-3][\w$]{21}", screw.guid)}) == 4
    again, _ = designed([BATTEN, BEAM], screws=[screw for screw, members in first.screws if "batten" in members])
    assert (again.screws, again.reasons) == ((), {})


def test_a_joint_far_from_the_origin_and_turned_any_way_is_designed_as_well():
    turn = rotation(5)
    members = [replace(each, solid=moved(each.solid, turn, (2.682e9, 1.2e9, 4e5))) for each in (JOIST, BEAM)]
    (connection,) = designed(members, [load("joist", "beam", turn @ (0, 0, -6))])[1].connections
    assert (connection.status, connection.screw_count) == ("pass", 2)
