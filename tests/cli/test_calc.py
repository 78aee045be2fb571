"""Every shipped example against a calculation set out here, from ETA-12/0114 and EN 1995-1-1."""

import json
from functools import cache
from math import cos, pi, radians, sin, sqrt, tan
from pathlib import Path

import pytest
import typer
from pytest import approx
from typer.testing import CliRunner

from bimscrew.checking.run import check_building
from bimscrew.cli.calc import calc
from bimscrew.errors import OutputError
from bimscrew.inputs.calc_file import read_calc

EXAMPLES = Path(__file__).parents[2] / "examples" / "calc"
C24, GL24H = 350, 385
MEDIUM, SHORT = 0.8 / 1.3, 0.9 / 1.3
HEAD_8 = 1.3 * (27 - 15.1) * 15.1**2
"""Pull-through of a 15.1 mm countersunk head in thick C24."""


def embedment(rho, d=8):
    return 0.082 * rho * d**-0.3


def yield_moment(d=8):
    return 0.15 * 600 * d**2.6


def withdrawal(length, rho, angle=90, d=8, f_ax=12):
    return f_ax * d * length / (1.2 * cos(radians(angle)) ** 2 + sin(radians(angle)) ** 2) * (rho / 350) ** 0.8


def roped(value, axial):
    return value + min(value, axial / 4)


def single_shear(f1, f2, t1, t2, axial, d=8):
    """EN 1995-1-1 (8.6)."""
    b, r, m = f2 / f1, t2 / t1, yield_moment(d)
    modes = (
        f1 * t1 * d / (1 + b) * (sqrt(b + 2 * b**2 * (1 + r + r**2) + b**3 * r**2) - b * (1 + r)),
        1.05 * f1 * t1 * d / (2 + b) * (sqrt(2 * b * (1 + b) + 4 * b * (2 + b) * m / (f1 * d * t1**2)) - b),
        1.05 * f1 * t2 * d / (1 + 2 * b) * (sqrt(2 * b**2 * (1 + b) + 4 * b * (1 + 2 * b) * m / (f1 * d * t2**2)) - b),
        1.15 * sqrt(2 * b / (1 + b)) * sqrt(2 * m * f1 * d),
    )
    return min(f1 * t1 * d, f2 * t2 * d, *(roped(mode, axial) for mode in modes))


def buckling(plastic, elastic):
    slenderness = sqrt(plastic / elastic)
    k = 0.5 * (1 + 0.49 * (slenderness - 0.2) + slenderness**2)
    return plastic / (k + sqrt(k**2 - slenderness**2))


def pushed(length, angle=90):
    """Design resistance of an 8 mm screw, with a 5 mm core, pushed into GL24h."""
    bedding = (0.19 + 0.012 * 8) * GL24H * (angle / 180 + 0.5)
    in_timber = buckling(pi * 5**2 / 4 * 1000, sqrt(bedding * 210_000 * pi * 5**4 / 64))
    return min(withdrawal(length, GL24H, angle) * MEDIUM, in_timber)


@cache
def report(example):
    return check_building(*read_calc(EXAMPLES / f"{example}.toml"))


def connection(example, kind=None):
    [found] = [each for each in report(example).connections if kind in (None, each.kind)]
    return found


def used(example, name, kind=None):
    checks = connection(example, kind).checks
    return approx(max(check.utilisation or 0 for check in checks if check.name == name), rel=1e-3)


@pytest.mark.parametrize("example", sorted(path.stem for path in EXAMPLES.glob("*.toml")))
def test_every_example_uses_all_its_loads_and_passes_unless_it_says_otherwise(example):
    assert report(example).skipped == ()
    assert {each.status for each in report(example).connections} == {"fail" if example == "spax-guide-2" else "pass"}


def test_a_lap_under_permanent_load_and_snow():
    one = single_shear(embedment(C24), embedment(C24), 60, 100, HEAD_8)
    n_ef = 2 * 3 ** (0.85 + 0.15 * (100 / 8 - 10) / 4)
    assert connection("lap").F_v_Rk == approx(one)
    assert used("lap", "lateral") == (1.35 * 2500 + 1.5 * 3000) / (n_ef * one * MEDIUM)


def test_the_guides_first_example():
    # The guide prints 5,324 N for rho_k = 380; the resistance goes with the root of the density.
    assert connection("spax-guide-1").F_v_Rk == approx(5324 * sqrt(385 / 380), abs=2)
    assert connection("spax-guide-1").F_ax_Rk == approx(15_360)


def test_the_guides_second_example():
    # The guide prints 1,409 N and 807 N + a quarter of it; the later assessment adds k_t = 1.3.
    found = connection("spax-guide-2")
    assert found.F_ax_Rk == approx(1.3 * 1409, abs=1)
    assert found.F_v_Rk == approx(807 + 1.3 * 1409 / 4, abs=1)
    assert [check.name for check in found.checks if check.status == "fail"] == ["screw_count"]


def test_a_panel_on_a_stud():
    head = 8 * 9.7**2 * (380 / 350) ** 0.8
    one = single_shear(65 * 5**-0.7 * 15**0.1, embedment(C24, 5), 15, 45, head, d=5)
    assert used("panel", "lateral") == 2000 / (5 * one * SHORT)


def test_a_thin_steel_plate():
    f = embedment(GL24H)
    one = min(0.4 * f * 116 * 8, roped(1.15 * sqrt(2 * yield_moment() * f * 8), withdrawal(80, GL24H)))
    assert used("steel-plate", "lateral") == 5000 / (3 * one * MEDIUM)


def test_double_shear():
    # (8.7), with t1 = 50 mm, the point's penetration.
    f, m = embedment(C24), yield_moment()
    mode_j = 1.05 * f * 50 * 8 / 3 * (sqrt(4 + 12 * m / (f * 8 * 50**2)) - 1)
    plane = min(f * 50 * 8, 0.5 * f * 80 * 8, roped(mode_j, HEAD_8), roped(1.15 * sqrt(2 * m * f * 8), HEAD_8))
    assert used("double-shear", "lateral") == 10_000 / (4 * 2 * plane * MEDIUM)


def test_the_face_of_clt_counts_as_solid_timber():
    one = single_shear(embedment(C24), embedment(C24), 60, 100, HEAD_8)
    assert used("clt-face", "lateral") == 6000 / (4 * one * MEDIUM)


def test_the_edge_of_clt_has_its_own_embedment_strength():
    # The screws lie in the middle layer, across its grain, so the head limits the rope effect.
    one = single_shear(embedment(C24), 20 / sqrt(8), 100, 120, HEAD_8)
    assert used("clt-edge", "lateral") == 4000 / (4 * one * SHORT)


def test_inclined_screws_carry_the_shear_in_tension():
    one = withdrawal(280 - 100 * sqrt(2), C24, 45) * MEDIUM
    assert used("inclined", "axial") == 12_000 * sqrt(2) / (max(3**0.9, 0.9 * 3) * one)


def test_a_crossed_pair_hangs_a_joist():
    one = min(withdrawal(140, GL24H, 45) * MEDIUM, pushed(140, 45), 17_000 / 1.3)
    assert used("joist-to-header", "axial") == 8000 / (sqrt(2) * one)


def test_a_jointed_beam_by_the_gamma_method():
    e, flange, web, slip = 11_000, 200 * 60, 100 * 200, 2 / 3 * 420**1.5 * 8 / 23
    gamma = 1 / (1 + pi**2 * e * flange * 120 / (slip * 5000**2))
    a_web = gamma * flange * 130 / (gamma * flange + web)
    a_flange = 130 - a_web
    inertia = 200 * 60**3 / 12 + 100 * 200**3 / 12 + gamma * flange * a_flange**2 + web * a_web**2
    force = gamma * flange * a_flange * 120 * 4000 / inertia
    one = single_shear(embedment(C24), embedment(C24), 60, 100, HEAD_8)
    assert used("jointed-beam", "lateral") == force / (one * MEDIUM)


@pytest.mark.parametrize(
    ("example", "force", "k_c_90", "contact", "at_tips"),
    [
        ("bearing-middle", 110_000, 1.75, 30 + 160 + 30, 2 * 240 + 80),
        ("bearing-end", 85_000, 1.75, 20 + 160 + 30, 240 + 80 + 60),
        # The plate opposite is the next contact, so l_1 = 0: no k_c,90 and no spreading.
        ("bearing-both-sides", 90_000, 1.0, 200, float("inf")),
    ],
)
def test_a_reinforced_bearing(example, force, k_c_90, contact, at_tips):
    f_c_90_d = 2.5 * 0.8 / 1.25
    resistance = min(k_c_90 * 160 * contact * f_c_90_d + 4 * pushed(240), 160 * at_tips * f_c_90_d)
    for found in report(example).connections:
        assert found.kind == "compression_reinforcement"
        assert found.utilisation == approx(force / resistance, rel=1e-3)


@pytest.mark.parametrize(
    ("example", "shear", "one"),
    [("notch", 30_000, withdrawal(120, GL24H)), ("notch-rods", 100_000, withdrawal(300, GL24H, d=16, f_ax=10))],
)
def test_a_notch_of_three_tenths_of_the_depth(example, shear, one):
    assert used(example, "notch") == 1.3 * shear * (3 * 0.3**2 - 2 * 0.3**3) / (2**0.9 * one * MEDIUM)


@pytest.mark.parametrize(
    ("example", "h_d", "h_r", "beyond_crack"),
    [("hole-rectangular", 150, 225, 225), ("hole-round", 0.7 * 160, 220 + 0.15 * 0.7 * 160, 450 - 220 - 0.15 * 160)],
)
def test_a_hole(example, h_d, h_r, beyond_crack):
    tension = 28_000 * h_d / (4 * 600) * (3 - h_d**2 / 600**2) + 0.008 * 40e6 / h_r
    one = min(withdrawal(beyond_crack, GL24H) * MEDIUM, 17_000 / 1.3)
    assert used(example, "hole", "hole_reinforcement") == tension / (2**0.9 * one)


def test_tension_reinforcement_beside_a_hanger():
    alpha = 160 / 400
    tension = (1 - 3 * alpha**2 + 2 * alpha**3) * 8000
    found = connection("tension", "tension_reinforcement")
    assert found.utilisation == approx(tension / (2**0.9 * withdrawal(160, GL24H) * MEDIUM), rel=1e-3)


def test_shear_reinforcement():
    screws = 1 / (2 * sqrt(2) * (6 / (pi * 8 * 400 * 12.5) + 200 / (165_000 * 5**2)))
    eta = 650 * 160 / (650 * 160 + screws)
    force = sqrt(2) * (1 - eta) * 60_000 * 200 / 400
    assert used("shear", "axial") == force / min(withdrawal(550 / 2, GL24H, 45) * MEDIUM, 17_000 / 1.3)


def test_insulation_on_parallel_screws():
    in_rafter = withdrawal(300 - 200 / sin(radians(65)), C24, 65) * 0.10 / 0.12
    assert used("insulation-parallel", "axial") == 0.6 * 700 / cos(radians(65)) / (min(in_rafter, 13 * 20**2) * MEDIUM)


def test_insulation_on_alternating_screws():
    a = radians(60)
    push = 800 * (0.5 / (cos(a) + sin(a) / tan(a)) + 0.8 * cos(a) / sin(2 * a))
    column = 120 / sin(a) + 20
    resistance = buckling(pi * 4.7**2 / 4 * 1000, pi**2 * 210_000 * pi * 4.7**4 / 64 / column**2)
    assert resistance == approx(1690, abs=25)  # Annex F prints 2.12 kN for 120 mm and 1.66 kN for 140 mm.
    assert used("insulation-alternating", "axial") == push / resistance


def run(*arguments):
    app = typer.Typer()
    app.command()(calc)
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


def test_the_command_prints_the_working_and_writes_its_files(tmp_path):
    result = run(EXAMPLES / "lap.toml", "--json", tmp_path / "lap.json", "--html", tmp_path / "lap.html")
    assert result.exit_code == 0
    assert "1.35 G + 1.5 snow" in " ".join(result.output.split())
    assert "Result: pass" in result.output
    assert json.loads((tmp_path / "lap.json").read_text(encoding="utf-8"))["connections"][0]["screw_count"] == 6
    assert "lap.toml" in (tmp_path / "lap.html").read_text(encoding="utf-8")


def test_the_exit_code_tells_a_failure_and_with_strict_a_missing_load(tmp_path):
    text = (EXAMPLES / "lap.toml").read_text(encoding="utf-8")
    (tmp_path / "heavy.toml").write_text(text.replace("Fx = 3.0", "Fx = 30.0"), encoding="utf-8")
    (tmp_path / "bare.toml").write_text(text.partition("[[load]]")[0], encoding="utf-8")
    assert run(tmp_path / "heavy.toml").exit_code == 1
    assert run(tmp_path / "bare.toml").exit_code == 0
    assert run(tmp_path / "bare.toml", "--strict").exit_code == 1


def test_the_calc_file_is_never_written_over(tmp_path):
    path, data = tmp_path / "lap.toml", (EXAMPLES / "lap.toml").read_bytes()
    path.write_bytes(data)
    assert isinstance(run(path, "--json", path).exception, OutputError)
    assert path.read_bytes() == data
