import math

import pytest
from pytest import approx

from tests.checking.beams import BOTH, SPAX, TURNED, WUERTH, pulled, pushed, row
from tests.modelling import Model
from tests.scenes import failing, found, only


def joist(model=None, screw=SPAX, ys=(0,), apart=16, length=280):
    """A joist 140 x 200 against a header 160 x 240, tops flush. Each pair crosses in the joint, 99 below the top."""
    model = model or Model()
    model.box("Joist", (0, -70, -200), (3000, 70, 0))
    model.box("Header", (-160, -2000, -240), (0, 2000, 0))
    back = 140 / math.sqrt(2)
    for y in ys:
        model.screw((-back, y - apart / 2, 0), (1, 0, -1), d=8, length=length, **screw)
        model.screw((back, y + apart / 2, 0), (-1, 0, -1), d=8, length=length, **screw)
    return model


def under(model, kN):
    return only(model, row(model, (0, 0, -kN), "Header", "Joist"))


def pair(screw):
    """The thread in the joist, at 45 degrees to its grain, is the weaker. Only SPAX counts pairs, not screws."""
    return (
        (1 if screw is SPAX else 2**0.9 / 2)
        * math.sqrt(2)
        * min(pulled(screw, 140, 350, 45), pushed(screw, 140, 350, 45))
    )


@pytest.mark.parametrize(**BOTH)
@pytest.mark.parametrize(("kN", "status"), [(9, "pass"), (14, "fail")])
def test_one_screw_pulls_and_the_other_pushes(screw, kN, status):
    connection = under(joist(screw=screw), kN)
    assert (connection.kind, connection.status) == ("joint", status)
    assert found(connection, "axial").utilisation == approx(1000 * kN / pair(screw), rel=2e-3)


def test_uplift_swaps_the_two():
    assert found(under(joist(), -9), "axial").utilisation == approx(9000 / pair(SPAX), rel=2e-3)


@pytest.mark.parametrize(**TURNED)
def test_it_is_the_same_whichever_way_is_up(transform):
    connection = under(joist(Model(transform=transform)), 9)
    assert connection.status == "pass"
    assert found(connection, "axial").utilisation == approx(9000 / pair(SPAX), rel=2e-3)


def test_two_pairs_side_by_side_never_count_for_more_than_two():
    utilisation = found(under(joist(ys=(-25, 25)), 18), "axial").utilisation
    assert 18_000 / (2 * pair(SPAX)) * 0.998 <= utilisation <= 18_000 / (4**0.9 / 2 * pair(SPAX)) * 1.002


def test_the_screws_of_a_pair_keep_one_and_a_half_diameters_apart():
    assert "clash" in failing(under(joist(apart=10), 5))


def test_a_partly_threaded_screw_is_never_counted_in_compression():
    check = found(under(joist(screw=WUERTH), 5), "axial")
    assert check.actual == approx(5000 * math.sqrt(2), rel=1e-3)
    assert check.status == "fail"


def test_with_no_load_the_pairs_capacity_is_given():
    connection = only(joist())
    assert connection.status == "unloaded"
    assert any(capacity == approx(pair(SPAX), rel=2e-3) for capacity in connection.capacities.values())
