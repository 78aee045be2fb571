import itertools
import math

import numpy as np
import pytest

from bimscrew.geometry.contact_search import Boxes
from bimscrew.geometry.contacts import Contacts, contact, touching
from bimscrew.geometry.meshes import Mesh
from bimscrew.geometry.solids import analyse
from tests.proposing.scenes import bar, block, moved, prism, rotation

PLATE = block((-1000, -50, -80), (1000, 50, 0))
NOTCHED = prism([(-900, 0), (-100, 0), (-100, 60), (100, 60), (100, 0), (900, 0), (900, 200), (-900, 200)], -40, 40)


def test_a_shared_face_gives_its_centre_area_and_normal():
    found = contact(block((100, -900, 0), (160, 900, 120)), PLATE, 1)
    assert found.position == pytest.approx((130, 0, 0))
    assert found.normal == pytest.approx((0, 0, -1))
    assert (found.area, found.gap, found.overlap) == pytest.approx((60 * 100, 0, 0))
    assert sorted(np.round(found.polygon).tolist()) == [[100, -50, 0], [100, 50, 0], [160, -50, 0], [160, 50, 0]]


def test_a_skew_crossing_shares_a_parallelogram():
    found = contact(bar((-500, -500, 60), (500, 500, 60), 60, 120), PLATE, 1)
    assert found.area == pytest.approx(60 * 100 / math.sin(math.radians(45)))


@pytest.mark.parametrize(("gap", "touches"), [(0, True), (0.6, True), (1, True), (1.01, False)])
def test_bodies_within_the_tolerance_touch(gap, touches):
    above = block((0, -900, gap), (60, 900, 120))
    assert touching([PLATE, above], 1) == ([(0, 1)] if touches else [])
    found = contact(PLATE, above, 1)
    assert found.gap == pytest.approx(gap) if touches else found is None


@pytest.mark.parametrize(("step", "touches"), [(0.5, True), (0.6, False)])
def test_corner_to_corner_counts_the_true_distance(step, touches):
    corner = block((1000 + step, 50 + step, step), (2000, 150, 80))
    assert bool(touching([PLATE, corner], 1)) == touches


def test_contact_along_an_edge_has_no_area():
    found = contact(PLATE, block((0, 50, 0), (500, 150, 80)), 1)
    assert found.area == 0
    assert found.position == pytest.approx((250, 50, 0))


def test_an_uncut_seat_overlaps_by_the_depth_of_the_missing_cut():
    slope = math.radians(30)
    along, up = np.array([0, math.cos(slope), math.sin(slope)]), np.array([0, -math.sin(slope), math.cos(slope)])
    centre = np.array([0, -50, 0]) + (80 - 20) * up
    found = contact(bar(centre - 500 * along, centre + 3000 * along, 80, 160), PLATE, 1)
    assert found.overlap == pytest.approx(20)
    assert found.normal == pytest.approx(-up)
    assert found.area == pytest.approx(80 * 20 * (math.tan(slope) + 1 / math.tan(slope)))


def test_a_body_that_passes_through_a_notch_does_not_touch():
    through = block((-80, -500, -100), (80, 500, 50))
    assert touching([NOTCHED, through], 1) == []
    assert Contacts([NOTCHED, through]).apart(1, 40) == [(pytest.approx(10), 0, 1)]


def test_a_cut_seat_bears_on_its_largest_face_and_does_not_overlap():
    found = contact(NOTCHED, block((-100, -500, -100), (100, 500, 60)), 1)
    assert (found.area, found.overlap) == pytest.approx((200 * 80, 0))
    assert found.position == pytest.approx((0, 0, 60))


def test_a_notch_that_is_too_shallow_overlaps():
    assert contact(NOTCHED, block((-90, -500, -100), (90, 500, 75)), 1).overlap == pytest.approx(15)


def test_a_body_wholly_inside_another_touches_it():
    assert touching([NOTCHED, block((300, -10, 50), (400, 10, 70))], 1) == [(0, 1)]


def test_an_open_mesh_still_makes_contact():
    opened = analyse([Mesh(PLATE.mesh.vertices, PLATE.mesh.triangles[2:])])[0]
    assert opened.fault
    assert contact(opened, block((0, -900, 0), (60, 900, 120)), 1).area == pytest.approx(6000)


@pytest.mark.parametrize("seed", range(4))
def test_turning_and_moving_far_away_changes_no_contact(seed):
    turn, shift = rotation(seed), np.array([2.682e9, -1.2e9, 4e5])
    solids = [moved(solid, turn, shift) for solid in (NOTCHED, block((-100, -500, -100), (100, 500, 59)))]
    found = contact(*solids, 1)
    assert touching(solids, 1) == [(0, 1)]
    assert (found.area, found.gap, found.overlap) == pytest.approx((16000, 1, 0), rel=1e-4)


def test_skipped_pairs_are_left_out():
    solids = [PLATE, block((0, -900, 0), (60, 900, 120)), block((500, -900, 0), (560, 900, 120))]
    assert touching(solids, 1, {(0, 1)}) == [(0, 2)]
    assert touching([], 1) == touching([PLATE], 1) == []


def test_the_index_finds_what_trying_every_pair_finds():
    random = np.random.default_rng(1)
    starts = random.uniform(0, 900, (40, 3)) * (1, 1, 3)
    solids = [bar(start, start + random.normal(size=3) * 500, 80, 160) for start in starts]
    expected = [(i, j) for i, j in itertools.combinations(range(40), 2) if contact(solids[i], solids[j], 25)]
    assert len(expected) > 10
    assert touching(solids, 25) == expected


def test_one_long_member_does_not_make_everything_a_candidate():
    joists = [block((600 * i, -900, 0), (600 * i + 60, 900, 120)) for i in range(300)]
    solids = [moved(solid, rotation(0), 0) for solid in (block((0, -50, -80), (180_000, 50, 0)), *joists)]
    assert len(Boxes(solids).candidates(1)) < 5 * len(solids)
    assert touching(solids, 1) == [(0, i) for i in range(1, 301)]
