import math
from pathlib import Path

import numpy as np
import pytest

from bimscrew.errors import InputError
from bimscrew.inputs.calc_file import read_calc

EXAMPLES = Path(__file__).parents[2] / "examples" / "calc"


@pytest.fixture
def read(tmp_path):
    def read(example, *edits):
        text = (EXAMPLES / f"{example}.toml").read_text(encoding="utf-8")
        for old, new in edits:
            assert old in text
            text = text.replace(old, new, 1)
        (tmp_path / "calc.toml").write_text(text, encoding="utf-8")
        return read_calc(tmp_path / "calc.toml")[0]

    return read


def volume(member):
    a, b, c = member.solid.mesh.vertices[member.solid.mesh.triangles].transpose(1, 0, 2)
    return np.einsum("tk,tk->", a, np.cross(b, c)) / 6


def bounds(member):
    vertices = member.solid.mesh.vertices
    return vertices.min(axis=0).tolist(), vertices.max(axis=0).tolist()


def test_a_lap_has_its_screws_ends_and_edges_where_the_file_says(read):
    building = read("lap", ("width = 140", "width = 140\nedge = 40"))
    member, support = building.members
    assert {screw.head for screw in building.screws} == {(x, y, 60) for x in (-100, 0, 100) for y in (-25, 25)}
    assert {screw.tip[2] for screw in building.screws} == {-100}
    assert bounds(member) == ([-230, -65, 0], [3100, 75, 60])
    assert bounds(support) == ([-3100, -70, -120], [230, 70, 0])
    assert [(row.action, row.force) for row in building.loads] == [("permanent", (2500, 0, 0)), ("snow", (3000, 0, 0))]
    assert building.warnings == ()


def test_a_member_with_no_end_is_said_to_run_on(read):
    assert read("panel").warnings[1] == "Stud has no `end`, so it is taken to run on past the joint."


def test_a_row_can_be_staggered_and_rows_shifted(read):
    building = read("lap", ("a2 = 50", "a2 = 50\nstagger = 8\nshift = 30"))
    assert [screw.head[:2] for screw in building.screws] == [
        *((-100, -25), (0, -17), (100, -25)),
        *((-70, 25), (30, 33), (130, 25)),
    ]


def test_crossed_screws_cross_in_the_joint(read):
    first, *_, last = read("inclined", ("per_row = 3\na1 = 120", "crossed = true\npair_gap = 16")).screws
    assert (first.head, last.head) == (pytest.approx((100, 8, 100)), pytest.approx((-100, -8, 100)))


def test_inclined_screws_of_a_jointed_beam_point_towards_midspan(read):
    screws = read("jointed-beam", ("a1 = 120", "a1 = 120\nangle = 45\npair_gap = 20")).screws
    assert screws[0].head == pytest.approx((130 - 60, 10, 60))
    assert {(screw.head[0] < 2500, screw.tip[0] > screw.head[0]) for screw in screws} == {(True, True), (False, False)}


def test_square_screws_stand_between_the_inclined_ones_of_a_batten(read):
    screws = read("insulation-parallel", ("a1 = 700", "a1 = 700\nsquare = true")).screws
    assert [screw.head[0] for screw in screws if screw.head[0] == screw.tip[0]] == list(range(-350, 3500, 700))


@pytest.mark.parametrize(
    ("example", "cut"), [("notch", 150 * 120), ("hole-rectangular", 300 * 150), ("hole-round", math.pi * 80**2)]
)
def test_a_notch_or_hole_takes_its_own_volume_out_of_a_closed_beam(read, example, cut):
    beam = read(example).members[0]
    assert beam.solid.fault is None
    assert math.prod(beam.solid.size) - volume(beam) == pytest.approx(cut * 160, rel=0.005)


def test_the_outer_members_in_double_shear_take_half_the_load_each(read):
    assert [(row.member, row.support, row.force[0]) for row in read("double-shear").loads] == [
        ("member", "support", 5000),
        ("third", "support", 5000),
    ]


@pytest.mark.parametrize(
    ("example", "edit", "message"),
    [
        ("lap", ('kind = "joint"', ""), "kind is missing; use one of: joint, joist"),
        ("lap", ("a1 =", "a_1 ="), r"\[pattern\]: unknown key 'a_1'; did you mean 'a1'"),
        ("lap", ("a1 = 100", ""), r"\[pattern\]: a1 is missing"),
        ("lap", ("per_row = 3", ""), "per_row is missing; a1 is given"),
        ("lap", ("width = 140", "width = -140"), r"\[member\]: width = -140"),
        ("lap", ("width = 140", "width = 50"), "the screws spread over 50 mm and do not fit"),
        ("lap", ("width = 140", "width = 140\nedge = 95"), "beyond the other edge"),
        ("lap", ("thickness = 60", "thickness = 160"), "does not reach the support"),
        ("lap", ('strength_class = "C24"', ""), r"\[member\]: strength_class is missing"),
        ("lap", ("SPAX 8x160", "SPAX 9x160"), r"\[screw\]: product = "),
        ("lap", ("Fx = 3.0", ""), r"\[\[load\]\] no. 2: Fx is missing"),
        ("lap", ('action = "snow"', 'duration = "brief"'), r"\[\[load\]\] no. 2: unknown duration"),
        ("notch", ("V = 30.0", "Fz = 30.0"), "unknown key 'Fz'"),
        ("notch", ("depth = 120", "depth = 400"), r"\[notch\]: depth = 400: it must be a number from 1 to 399"),
        ("hole-round", ("diameter = 160", "diameter = 160\ndepth = 100"), "either a diameter, or a length"),
        ("clt-face", ("[40, 40, 40]", "[40, 40]"), "an odd number of layers"),
        ("clt-face", ("layers =", "thickness = 100\nlayers ="), "the layers add up to 120 mm"),
        ("double-shear", ("Fx = 10.0", "Fz = 1.0"), "only in the plane of the joint"),
        ("double-shear", ("8x200", "8x140"), "does not reach the third member"),
    ],
)
def test_a_bad_dimension_is_named_with_its_table(read, example, edit, message):
    with pytest.raises(InputError, match=f"calc.toml.*{message}"):
        read(example, edit)
