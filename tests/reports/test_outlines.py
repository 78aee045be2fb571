import pytest
import shapely

from bimscrew.geometry.outlines import outline, permitted_zone, without_own_holes
from tests.reports.made import member

BEAM = shapely.box(0, 0, 1000, 200)


def test_the_outline_is_in_the_coordinates_of_the_plan():
    solid = member("g", "Beam", centre=(500, 0, 100), size=(1000, 80, 200)).solid
    area = outline(solid, (100, 0, 50), (1, 0, 0), (0, 0, 1))
    assert area.bounds == pytest.approx((-100, -50, 900, 150), abs=0.01)
    assert permitted_zone(outline(solid, (0, 500, 0), (1, 0, 0), (0, 0, 1)), (1, 1, 1, 1)).is_empty


def test_each_side_keeps_its_own_margin():
    assert permitted_zone(BEAM, (120, 80, 40, 56)).bounds == pytest.approx((119.9, 39.9, 920.1, 144.1))


def test_a_member_that_is_just_wide_enough_keeps_its_centre_line_and_a_narrower_one_nothing():
    assert permitted_zone(BEAM, (80, 80, 100, 100)).contains(shapely.Point(500, 100))
    assert permitted_zone(BEAM, (80, 80, 101, 101)).is_empty


def test_the_distance_to_a_mitre_runs_along_the_grain():
    zone = permitted_zone(shapely.Polygon([(0, 0), (1000, 0), (1000, 200), (200, 200)]), (100, 100, 40, 40))
    assert shapely.contains_xy(zone, [201, 199], [100, 100]).tolist() == [True, False]


def test_a_hole_bars_an_ellipse_round_its_corners():
    zone = permitted_zone(BEAM.difference(shapely.box(480, 90, 520, 110)), (100, 100, 20, 20))
    points = {(621, 100): True, (619, 100): False, (500, 131): True, (500, 129): False}
    points |= {(520 + 75, 110 + 15): True, (520 + 65, 110 + 13): False}
    assert {point: bool(shapely.contains_xy(zone, *point)) for point in points} == points


def test_only_the_hole_that_a_screw_stands_in_is_filled():
    own, other = shapely.Point(100, 100).buffer(4.5), shapely.Point(300, 100).buffer(4.5)
    filled = without_own_holes(BEAM.difference(own).difference(other), [(100, 100)], 8)
    assert filled.area == pytest.approx(BEAM.area - other.area)
    assert not filled.contains(other.centroid)
