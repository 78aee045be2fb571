import math

import pytest
from pytest import approx

from bimscrew.reports.wording import figures
from tests.checking.beams import BOTH, SPAX, SWG, TURNED, WUERTH, buckling, lacks, pulled, row, use, withdrawal
from tests.modelling import SPAX_8, Model
from tests.scenes import MEDIUM, failing, found, only

XS = (400, 1100, 1800, 2500)
SIN, COS = math.sin(math.radians(60)), 0.5
F_M_D = 24 * MEDIUM


def layer(model, low, high, stress=0.1, modulus=3.0, xs=(0, 3000)):
    values = {"CompressiveStress": stress, "ElasticModulus": modulus}
    psets = {"BimScrew_Member": {name: value for name, value in values.items() if value}}
    model.box("Insulation", (xs[0], -600, low), (xs[1], 600, high), "Insulation", ifc_class="IfcCovering", psets=psets)


def frame(model=None, clear=160, t=40, rafter="C24", end=3000):
    """A batten 60 wide over a rafter 80 x 200. x runs up the slope."""
    model = model or Model()
    model.box("Rafter", (0, -40, -200), (end, 40, 0), rafter)
    model.box("Batten", (0, -30, clear), (end, 30, clear + t))
    model.top = clear + t
    return model


def drive(model, xs=XS, angle=60, screw=SPAX_8, length=320):
    direction = (math.cos(math.radians(angle)), 0, -math.sin(math.radians(angle)))
    for x in xs:
        model.screw((x, 0, model.top), direction, d=8, length=length, **screw)
    return model


def roof(model=None, clear=160, rafter="C24", stress=0.1, modulus=3.0, **options):
    model = frame(model, clear, rafter=rafter)
    layer(model, 0, clear, stress, modulus)
    return drive(model, **options)


def truss(screw=SPAX, model=None, apart=0, clear=120):
    """Pairs that pass each other in the batten, side by side."""
    model = model or Model()
    model.box("Rafter", (0, -50, -200), (3000, 50, 0))
    model.box("Batten", (0, -50, clear), (3000, 50, clear + 60))
    layer(model, 0, clear, 0.02, None)
    for x in XS:
        for lean in (1, -1):
            head = (x - lean * (30 * COS / SIN - apart / 2), 10 * lean, clear + 60)
            model.screw(head, (lean * COS, 0, -SIN), d=8, length=clear + 180, **screw)
    return model


def under(model, along, onto=0, **options):
    """kN down the slope and towards the rafter."""
    return only(model, row(model, (-along, 0, -onto), "Rafter", "Batten"), **options)


def one_screw(screw, l_ef, k=0.1 / 0.12, head=(27 - 15.1) * 15.1**2):
    return min(withdrawal(screw, l_ef, 350, 60) * k, head) * MEDIUM


def l_char(t_HI=160, E=3.0):
    return (4 * 11_000 * 60 * 40**3 / 12 / ((60 + t_HI / 2) * E / t_HI)) ** 0.25


@pytest.mark.parametrize(
    ("screw", "resistance"),
    [
        (SPAX_8, one_screw(SPAX_8, 80)),
        (WUERTH, one_screw(WUERTH, 80, head=9.4 * 14.5**2)),
        (SWG, one_screw(SWG, 320 - 200 / SIN, head=max(12.4 * 15**2, 13.1 * 8 * 40 / SIN))),
    ],
    ids=["SPAX", "Würth", "SWG"],
)
@pytest.mark.parametrize(("along", "status"), [(2, "pass"), (7, "fail")])
def test_parallel_screws_carry_the_shear_in_tension(screw, resistance, along, status):
    connection = under(roof(screw=screw), along)
    assert (connection.kind, connection.status) == ("insulation", status)
    assert found(connection, "axial").utilisation == approx(1000 * along / 4 / COS / resistance, rel=1e-3)


@pytest.mark.parametrize(("screw", "t_ref"), [(SPAX, 200), (SWG, 220)], ids=["SPAX", "SWG"])
def test_thick_and_soft_insulation_reduce_the_points_withdrawal(screw, t_ref):
    connection = under(roof(clear=240, stress=0.06, screw=screw, length=400), 1)
    reduced = withdrawal(screw, 400 - 280 / SIN, 350, 60) * t_ref / 240 * 0.06 / 0.12
    assert found(connection, "axial").required == approx(reduced * MEDIUM, rel=1e-3)


@pytest.mark.parametrize(("onto", "broken"), [(2, set()), (9, {"pressure", "batten_bending"})])
def test_the_batten_is_a_beam_on_the_insulation(onto, broken):
    F_b, F_s = 1000 * onto / 4, 2000 / 4 * SIN / COS
    connection = under(roof(), 2, onto)
    assert failing(connection) == broken
    bending = (F_b + F_s) * l_char() / 4 / (52 * 40**2 / 6)
    assert found(connection, "batten_bending").utilisation == approx(bending / F_M_D, rel=1e-3)
    assert found(connection, "batten_shear").actual == approx(1.5 * (F_b + F_s) / 2 / (0.67 * 52 * 40), rel=1e-3)
    assert found(connection, "pressure").utilisation == approx((1.5 * F_b + F_s) / (2 * l_char() * 60) / 0.11, rel=1e-3)


@pytest.mark.parametrize(**TURNED)
def test_a_facade_is_a_roof_on_end(transform):
    connection = under(roof(Model(transform=transform)), 2, 2)
    assert connection.status == "pass"
    assert found(connection, "axial").utilisation == approx(1000 / one_screw(SPAX_8, 80), rel=1e-3)


def test_screws_that_lean_with_the_load_fail():
    assert failing(under(roof(), -2)) == {"axial"}


def test_the_row_may_be_written_from_the_rafter_and_per_metre():
    header = "member,support,case,duration,Fx,per"
    connection = only(roof(), "Rafter,Batten,ULS,medium,0.5,m", header=header)
    assert found(connection, "axial").actual == approx(1500 / 4 / COS)


def test_suction_needs_screws_square_to_the_batten():
    assert lacks(under(roof(), 0.2, -2), "Suction lifts the batten")
    model = drive(roof(), [x - 150 for x in XS], 90, length=280)
    connection = under(model, 0.2, -2)
    assert connection.status == "pass"
    assert found(connection, "axial").utilisation == approx(500 / ((27 - 15.1) * 15.1**2 * MEDIUM), rel=1e-3)
    assert "axial" in failing(under(model, 0.2, -7))


def test_under_suction_the_battens_free_end_is_a_cantilever():
    model = frame(end=4000)
    layer(model, 0, 160, xs=(0, 4000))
    connection = under(drive(model, angle=90, length=280), 0, -2)
    assert found(connection, "batten_bending").actual == approx(2000 / 2800 * 1500**2 / 2 / (52 * 40**2 / 6), rel=1e-3)


@pytest.mark.parametrize(("xs", "widest"), [((400, 2400), "2000"), ((300, 900), "2100")])
def test_no_stretch_of_batten_goes_more_than_1750_without_a_screw(xs, widest):
    check = found(only(roof(xs=xs)), "widest_spacing")
    assert (check.status, figures(check)) == ("fail", f"{widest} mm, allowed 1750 mm")


@pytest.mark.parametrize("material", ["OSB/3", "C24"])
def test_boarding_under_the_insulation_is_passed_through(material):
    model = frame(clear=180)
    for start in (0, 1500):
        model.box("Boarding", (start, -900, 0), (start + 1500, 900, 20), material, ifc_class="IfcPlate")
    layer(model, 20, 180)
    connection = under(drive(model), 2)
    assert (connection.kind, connection.status, len(connection.members)) == ("insulation", "pass", 2)
    assert found(connection, "insulation_thickness").actual == approx(160)
    assert connection.working[0].inputs["l_ef"] == approx(320 - 220 / SIN, abs=0.1)


def test_boards_side_by_side_count_once_and_do_not_hide_an_air_gap():
    def boards(top):
        model = frame()
        for start in (0, 1000, 2000):
            layer(model, 0, top, xs=(start, start + 1000))
        return under(drive(model), 2)

    assert boards(160).status == "pass"
    assert found(boards(160), "insulation_thickness").actual == approx(160)
    assert lacks(boards(120), "air gap")


def test_of_several_layers_each_check_takes_the_worse():
    model = frame()
    layer(model, 0, 100, 0.07, 1.5)
    layer(model, 100, 160, 0.2, 6.0)
    connection, F_s = under(drive(model), 2), 500 * SIN / COS
    assert found(connection, "batten_bending").actual == approx(F_s * l_char(E=1.5) / 4 / (52 * 40**2 / 6), rel=1e-3)
    assert found(connection, "pressure").utilisation == approx(F_s / (2 * l_char(E=6) * 60) / (1.1 * 0.07), rel=1e-3)


def test_the_insulation_must_be_known_and_stiff_enough():
    assert lacks(under(roof(stress=None), 1), "CompressiveStress")
    assert "insulation_stress" in failing(under(roof(stress=0.03), 0.2))


def test_a_screw_that_is_too_short_fails_without_a_load():
    assert failing(only(roof(length=260))) == {"penetration"}
    assert failing(only(roof(screw=SWG, length=280))) == {"penetration"}


@pytest.mark.parametrize(("screw", "allowed"), [(SPAX_8, 400), (WUERTH, 300), (SWG, 300)], ids=["SPAX", "Würth", "SWG"])
def test_each_assessment_has_its_greatest_thickness(screw, allowed):
    check = found(only(roof(clear=310, screw=screw, angle=90, length=400)), "insulation_thickness")
    assert (check.actual, check.required, check.status == "pass") == (approx(310), allowed, allowed > 310)


def test_swg_asks_for_a_rafter_of_c24():
    assert lacks(under(roof(screw=SWG, rafter="C16"), 1), "rafters of C16")
    assert under(roof(rafter="C16"), 1).status == "pass"


@pytest.mark.parametrize(**BOTH)
@pytest.mark.parametrize(("onto", "status"), [(2, "pass"), (16, "fail")])
def test_alternating_screws_buckle_over_their_free_length(screw, onto, status):
    core, f_y = (4.7, 1000) if screw is SPAX else (5.2, 950)
    elastic = math.pi**2 * 210_000 * math.pi * core**4 / 64 / (120 / SIN + 20) ** 2
    push = (2000 / (COS + SIN / (SIN / COS)) + 1000 * onto * COS / SIN) / 4
    connection = under(truss(screw), 2, onto)
    assert connection.status == status
    assert found(connection, "axial").utilisation == approx(push / buckling(core, f_y, elastic), rel=1e-3)


def test_suction_pulls_both_screws_of_a_pair():
    check = found(under(truss(), 0, -6), "axial")
    assert check.utilisation == approx(6000 / 8 / SIN / pulled(SPAX, 60 / SIN, 350, 60), rel=1e-3)


def test_swg_keeps_the_screws_of_a_pair_within_50_mm():
    assert figures(found(only(truss(SWG, apart=80)), "pair_gap")) == "80 mm, allowed 50 mm"


def test_alternating_screws_need_an_assessment_and_a_thread_in_the_batten():
    assert lacks(under(truss(WUERTH), 1), "ETA-23/0361 Annex C does not cover alternately inclined screws")
    assert lacks(under(truss(SPAX_8), 1), "no thread in the batten")


def test_over_soft_insulation_square_screws_are_the_struts():
    model = drive(roof(stress=0.02, screw=SPAX), [x - 60 for x in XS], 90, SPAX, 280)
    elastic = math.pi**2 * 210_000 * math.pi * 4.7**4 / 64 / (160 + 20) ** 2
    connection = under(model, 1.5)
    assert connection.status == "pass"
    assert found(connection, "axial").utilisation == approx(
        1500 / 4 * SIN / COS / buckling(4.7, 1000, elastic), rel=1e-3
    )


def test_the_projects_rule_overrides():
    assert under(roof(), 1, project=use("joint")).kind == "joint"
    assert under(drive(frame()), 1, project=use("insulation")).kind == "insulation"


def test_with_no_load_the_capacities_are_given():
    connection = only(roof())
    assert connection.status == "unloaded"
    assert connection.capacities == approx({"shear along the batten": 4 * COS * one_screw(SPAX_8, 80)}, rel=1e-3)
    assert set(only(truss()).capacities) == {"shear along the batten", "suction on the batten"}
