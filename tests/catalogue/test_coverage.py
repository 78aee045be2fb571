"""The materials and heads that each assessment leaves out."""

import pytest

from bimscrew.catalogue.grades import grade
from tests.checking.beams import SWG, lacks
from tests.modelling import DOWN, SPAX_8
from tests.scenes import WUERTH_8, lap, only


@pytest.mark.parametrize(("name", "covered"), [("D65", True), ("D70", False), ("D75", False), ("D80", False)])
def test_spax_covers_hardwood_up_to_750_kg_per_cubic_metre(name, covered):
    connection = only(lap(bottom=name, screw=SPAX_8 | {"Predrilled": True}))
    assert lacks(connection, "does not cover this screw in this hardwood") != covered


@pytest.mark.parametrize(("screw", "covered"), [(SPAX_8, True), (WUERTH_8, False), (SWG, False)])
def test_only_spax_admits_mdf(screw, covered):
    connection = only(lap(top="MDF.HLS", t1=22, length=120, width=200, screw=screw))
    assert any("does not cover MDF.HLS" in need for need in connection.needs) != covered


@pytest.mark.parametrize(("screw", "covered"), [(SPAX_8, False), (WUERTH_8, False), (SWG, True)])
def test_countersunk_heads_are_flush_where_the_assessment_says_so(screw, covered):
    model = lap(points=[])
    for y in (-25, 25):
        model.screw((0, y, 50), DOWN, d=8, length=160, **screw)
    assert lacks(only(model), "covers only flush ones") != covered


def test_the_shear_modulus_is_that_of_the_standards():
    assert [grade(name).G_mean for name in ("C16", "C24", "GL24h", "Kerto-S")] == [500, 690, 650, None]
