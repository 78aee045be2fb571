import math

import pytest
from pytest import approx

from tests.checking.beams import BOTH, SPAX, TURNED, WUERTH, lacks, pulled
from tests.modelling import DOWN, SPAX_8, UP, Model
from tests.scenes import F_H, MEDIUM, found, run, single_shear

HEADER = "member,support,case,duration,Fx,Fy,Fz,span"
XS = range(160, 3900, 160)
E, FLANGE, WEB = 11_000, 200 * 60, 100 * 200
K_U = 2 / 3 * 420**1.5 * 8 / 23
ONE_SPAX = single_shear(F_H, F_H, 60, 100, 1.3 * (27 - 15.1) * 15.1**2) * MEDIUM
ONE_WUERTH = single_shear(F_H, F_H, 60, 100, 9.4 * 14.5**2, M=18_300) * MEDIUM


def tee(model=None):
    """A flange 200 x 60 on a web 100 x 200, both C24 and 4 m long."""
    model = model or Model()
    model.box("Flange", (0, -100, 0), (4000, 100, 60))
    model.box("Web", (0, -50, -200), (4000, 50, 0))
    return model


def square(model=None, screw=SPAX_8, xs=XS):
    model = tee(model)
    for x in xs:
        model.screw((x, 0, 60), DOWN, d=8, length=160, **screw)
    return model


def inclined(screw=SPAX, inwards=1):
    model = tee()
    for x in range(160, 2000, 160):
        for place, lean in ((x, inwards), (4000 - x, -inwards)):
            model.screw((place - 60 * lean, 10 * lean, 60), (lean, 0, -1), d=8, length=200, **screw)
    return model


def under(model, kN, pairs=("Flange,Web",)):
    force = ",".join(f"{value:.9f}" for value in model.transform.vector((0, 0, -kN)))
    return run(model, *(f"{pair},ULS,medium,{force},4" for pair in pairs), header=HEADER).connections


def gamma(K):
    return 1 / (1 + math.pi**2 * E * FLANGE * 160 / (K * 4000**2))


def two_parts(kN, K=K_U):
    """EN 1995-1-1 (B.10)."""
    a_2 = gamma(K) * FLANGE * 130 / (gamma(K) * FLANGE + WEB)
    inertia = 200 * 60**3 / 12 + 100 * 200**3 / 12 + gamma(K) * FLANGE * (130 - a_2) ** 2 + WEB * a_2**2
    return gamma(K) * FLANGE * (130 - a_2) * 160 * 1000 * kN / inertia


@pytest.mark.parametrize(("screw", "one"), [(SPAX_8, ONE_SPAX), (WUERTH, ONE_WUERTH)], ids=["SPAX", "Würth"])
@pytest.mark.parametrize(("kN", "status"), [(5, "pass"), (12, "fail")])
def test_two_parts_by_the_gamma_method(screw, one, kN, status):
    (connection,) = under(square(screw=screw), kN)
    assert connection.status == status
    assert found(connection, "lateral").utilisation == approx(two_parts(kN) / one, rel=1e-3)


@pytest.mark.parametrize(("kN", "status"), [(6, "pass"), (12, "fail")])
def test_three_parts_are_seen_as_one_beam(kN, status):
    model = square()
    model.box("Lower", (0, -100, -260), (4000, 100, -200))
    for x in XS:
        model.screw((x + 40, 0, -260), UP, d=8, length=160, **SPAX_8)
    inertia = 2 * 200 * 60**3 / 12 + 100 * 200**3 / 12 + 2 * gamma(K_U) * FLANGE * 130**2
    force = gamma(K_U) * FLANGE * 130 * 160 * 1000 * kN / inertia
    for connection in under(model, kN, ("Flange,Web", "Lower,Web")):
        assert connection.status == status
        assert found(connection, "lateral").utilisation == approx(force / ONE_SPAX, rel=1e-3)


@pytest.mark.parametrize(**BOTH)
@pytest.mark.parametrize(("kN", "status"), [(5, "pass"), (20, "fail")])
def test_inclined_screws_slip_along_their_axes_and_all_count(screw, kN, status):
    l_1 = 60 * math.sqrt(2)
    K = 2 / 3 * 0.5 / (1 / (25 * 8 * l_1) + 1 / (25 * 8 * (200 - l_1)))
    (connection,) = under(inclined(screw), kN)
    assert connection.status == status
    expected = two_parts(kN, K) * math.sqrt(2) / pulled(screw, l_1, 350, 45)
    assert found(connection, "axial").utilisation == approx(expected, rel=2e-3)


def test_screws_that_lean_towards_the_supports_are_not_pulled():
    for (connection,) in (under(inclined(inwards=-1), 5), under(inclined(), -5)):
        assert found(connection, "axial").utilisation == 0
        assert found(connection, "lateral").utilisation > 0.5


def test_the_order_of_the_parts_in_the_row_does_not_matter():
    assert under(inclined(), 5, ["Web,Flange"])[0].utilisation == approx(under(inclined(), 5)[0].utilisation)


@pytest.mark.parametrize(**TURNED)
def test_it_is_the_same_whichever_way_is_up(transform):
    assert under(square(Model(transform=transform)), 6)[0].utilisation == approx(two_parts(6) / ONE_SPAX, rel=1e-3)


def test_the_widest_spacing_takes_the_force_that_the_closest_draws():
    (connection,) = under(square(xs=[x for x in XS if x != 1600]), 3)
    assert found(connection, "lateral").actual == approx(2 * two_parts(3), rel=1e-3)


def test_screws_that_stop_short_of_the_supports_never_pass():
    assert lacks(under(square(xs=range(1200, 2900, 160)), 3)[0], "before a support have no screws")
