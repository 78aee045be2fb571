import math

import pytest
from pytest import approx

from bimscrew.reports.wording import figures
from tests.checking.beams import BOTH, SPAX, SWG, TURNED, WUERTH, beam, lacks, loaded, pulled, row, use
from tests.modelling import Model, circle, rectangle
from tests.scenes import failing, found, only, run

F_V_D = 3.5 * 0.8 / 1.25


def incline(model, xs, screw=SPAX, ys=(0,), lean=1, length=400):
    for x in xs:
        for y in ys:
            model.screw((x, y, 300), (lean, 0, -1), d=8, length=length, **screw)
    return model


def reinforced(model=None, xs=(150, 300, 450, 600), material="GL24h", holes=(), **options):
    """160 x 300, with screws that run from the top down towards the span."""
    return incline(beam(rectangle((0, 0), (6000, 300)), model, material=material, holes=holes), xs, **options)


def by_hand(screw, kN, a_1=150, G=650):
    """The force on one screw, and the factor on the shear strength."""
    core = 5.0 if screw is SPAX else 5.2
    flexibility = 6 / (math.pi * 8 * 300 * 12.5) + a_1 / (210_000 * math.pi * core**2 / 4)
    eta = G * 160 / (G * 160 + 1 / (2 * math.sqrt(2) * flexibility))
    force = math.sqrt(2) * (1 - eta) * 1000 * kN * a_1 / 300
    sigma = force / (math.sqrt(2) * 160 * a_1)
    return force, (1 - 0.46 * sigma - 0.052 * sigma**2) / eta


def plain(kN):
    return 1.5 * 1000 * kN / (0.67 * 160 * 300) / F_V_D


@pytest.mark.parametrize(**BOTH)
@pytest.mark.parametrize(("kN", "status"), [(48.5, "pass"), (55, "fail")])
def test_both_the_screws_and_the_timber_are_checked(screw, kN, status):
    force, gain = by_hand(screw, kN)
    connection = loaded(reinforced(screw=screw), kN)
    assert (connection.kind, connection.status) == ("shear_reinforcement", status)
    assert found(connection, "axial").utilisation == approx(force / pulled(screw, 200, angle=45), rel=1e-3)
    assert found(connection, "shear").utilisation == approx(plain(kN) / gain, rel=1e-3)
    assert found(connection, "shear").unreinforced == approx(plain(kN), rel=1e-3)
    assert plain(kN) > 1


@pytest.mark.parametrize(("screw", "G"), [(SPAX, 650), (SWG, 500)], ids=["SPAX", "SWG"])
def test_the_shear_modulus_is_the_assessments_or_else_the_members(screw, G):
    check = found(loaded(reinforced(screw=screw, material="C16"), 30), "axial")
    assert check.actual == approx(by_hand(screw, 30, G=G)[0], rel=1e-3)


@pytest.mark.parametrize(("screw", "a_1"), [(SPAX, 75), (SWG, 150)], ids=["SPAX", "SWG"])
def test_two_rows_halve_the_spacing_where_the_assessment_allows_it(screw, a_1):
    check = found(loaded(reinforced(screw=screw, ys=(-30, 30)), 30), "axial")
    assert check.actual == approx(by_hand(screw, 30, a_1)[0], rel=1e-3)


def test_a_short_second_row_does_not_count():
    model = incline(reinforced(ys=(-30,)), (150, 300), ys=(30,))
    assert found(loaded(model, 30), "axial").actual == approx(by_hand(SPAX, 30)[0], rel=1e-3)


@pytest.mark.parametrize(**TURNED)
def test_it_is_the_same_whichever_way_is_up(transform):
    connection = loaded(reinforced(Model(transform=transform)), 48.5)
    assert connection.utilisation == approx(plain(48.5) / by_hand(SPAX, 48.5)[1], rel=1e-3)


def test_screws_that_the_shear_pushes_give_nothing():
    assert loaded(reinforced(xs=(450, 600, 750, 900), lean=-1), 48.5).utilisation == approx(plain(48.5))
    assert loaded(reinforced(), -48.5).utilisation == approx(plain(48.5))


def test_each_end_is_its_own_connection():
    model = incline(reinforced(), (5850, 5700, 5550, 5400), lean=-1)
    assert [each.status for each in run(model, row(model, (0, 0, -48.5))).connections] == ["pass"] * 2


def test_swg_asks_for_four_screws_in_a_central_row_no_wider_apart_than_the_depth():
    assert failing(loaded(reinforced(screw=SWG, xs=(150, 300, 450)), 30)) == {"screw_count"}
    assert lacks(loaded(reinforced(screw=SWG, ys=(40,)), 30), "in the middle")
    check = found(loaded(reinforced(screw=SWG, xs=(150, 500, 650, 800)), 30), "widest_spacing")
    assert (check.status, figures(check)) == ("fail", "350 mm, allowed 300 mm")


def test_what_the_method_does_not_reach_is_incomplete():
    assert lacks(loaded(reinforced(length=240), 30), "cross its depth")
    assert lacks(loaded(reinforced(xs=(150,)), 30), "stands alone")
    assert lacks(loaded(reinforced(xs=(150, 300, 900, 1050), holes=[circle((750, 150), 80)]), 30), "constant section")
    assert lacks(loaded(reinforced(material="Kerto-S"), 30), "No shear strength")


def test_an_assessment_without_the_use_says_so():
    assert lacks(loaded(reinforced(screw=WUERTH), 30), "ETA-23/0361 does not cover shear reinforcement")


def test_the_projects_rule_overrides():
    assert lacks(loaded(reinforced(), 30, project=use("joint")), "join nothing")


def test_with_no_load_the_capacity_is_the_force_that_uses_the_timber_fully():
    (capacity,) = only(reinforced()).capacities.values()
    assert plain(capacity / 1000) / by_hand(SPAX, capacity / 1000)[1] == approx(1, abs=1e-3)
