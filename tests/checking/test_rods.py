import math

import pytest
from pytest import approx

from tests.checking.beams import beam, buckling, loaded, part
from tests.modelling import UP, rectangle
from tests.scenes import MEDIUM, failing, found, only

ROD = {"Assessment": "ETA-12/0114", "Thread": "full", "Predrilled": True}
PER_MM = 10 * 16 * (385 / 350) ** 0.8 * MEDIUM


def notched(rod=ROD, x=340, length=500):
    """GL24h 200 x 1000, cut 300 deep, with two rods 3 d apart and 2.5 d from the corner."""
    model = beam([(0, 300), (300, 300), (300, 0), (9000, 0), (9000, 1000), (0, 1000)], width=200)
    part(model, "Post", (0, -100, -2000), (250, 100, 300), "Concrete", "IfcColumn")
    for y in (-24, 24):
        model.screw((x, y, 0), UP, d=16, length=length, **rod)
    return model


@pytest.mark.parametrize(("kN", "status"), [(130, "pass"), (139, "pass"), (150, "fail")])
def test_rods_at_a_notch_keep_the_short_distances_of_annex_d(kN, status):
    connection = loaded(notched(), kN, "Post")
    assert connection.status == status
    across_crack = 1.3 * 1000 * kN * (3 * 0.3**2 - 2 * 0.3**3)
    assert found(connection, "notch").utilisation == approx(across_crack / (2**0.9 * 200 * PER_MM), rel=1e-3)
    assert (found(connection, "a2").required, found(connection, "a3").required) == (48, 40)
    assert any("weaken the section" in note for note in connection.notes)


def test_rods_must_be_predrilled_and_keep_their_distance():
    assert "predrilling" in failing(only(notched(ROD | {"Predrilled": False})))
    assert failing(only(notched(x=335))) == {"a3"}


@pytest.mark.parametrize(("kN", "status"), [(230, "pass"), (270, "fail")])
def test_rods_under_a_bearing_buckle_with_their_own_core_and_steel(kN, status):
    model = beam(rectangle((-4000, 0), (4000, 1000)), width=200)
    part(model, "Plate", (-120, -100, -30), (120, 100, 0))
    for x in (-60, 60):
        model.screw((x, 0, 0), UP, d=16, length=800, **ROD)
    elastic = math.sqrt((0.19 + 0.012 * 16) * 385 * 210_000 * math.pi * 12**4 / 64)
    resistance = 1.75 * 200 * 300 * 1.6 + 2 * buckling(12, 500, elastic)
    connection = loaded(model, kN, "Plate")
    assert (connection.status, connection.utilisation) == (status, approx(1000 * kN / resistance, rel=1e-3))


@pytest.mark.parametrize(("kN", "status"), [(200, "pass"), (230, "fail")])
def test_rods_in_shear_have_their_own_stiffness(kN, status):
    model = beam(rectangle((0, 0), (12_000, 1000)), width=200)
    for x in (300, 700, 1100, 1500):
        model.screw((x, 0, 1000), (1, 0, -1), d=16, length=1350, **ROD)
    eta = 650 * 200 / (650 * 200 + 1 / (2 * math.sqrt(2) * (6 / (math.pi * 16 * 1000 * 5) + 400 / (165_000 * 12**2))))
    connection = loaded(model, kN)
    assert connection.status == status
    force = math.sqrt(2) * (1 - eta) * 1000 * kN * 400 / 1000
    assert found(connection, "axial").utilisation == approx(force / min(675 * PER_MM / 1.1, 63_000 / 1.3), rel=1e-3)
