import pytest

from bimscrew.checking.joints import JOINT_TYPES, find_joints, near_misses
from bimscrew.model import Member
from bimscrew.project import Project
from tests.proposing.scenes import bar, block, moved, prism, rotation

BEAM = block((-1000, -50, -200), (1000, 50, 0))
PLATE = block((-50, -1000, -100), (50, 1000, 0))
BIRDSMOUTH = prism([(-650, -340), (-50, -40), (-50, 0), (30, 0), (2030, 1000), (2030, 1180), (-650, -160)], -40, 40)
SCENES = [
    ("lap", "solid", block((500, -50, 0), (3000, 50, 60)), "solid", BEAM),
    ("crossing", "solid", block((0, -900, 0), (60, 900, 120)), "solid", BEAM),
    ("seat", "solid", BIRDSMOUTH, "solid", PLATE),
    ("seat", "solid", bar((-600, 0, -205), (2000, 0, 1095), 80, 160), "solid", PLATE),
    ("butt to side", "solid", block((0, 50, -160), (60, 2000, 0)), "glulam", BEAM),
    ("butt to side", "solid", block((0, 10, -160), (60, 2000, 0)), "glulam", BEAM),
    ("butt to side", "glulam", BEAM, "solid", block((0, -50, -2500), (100, 50, -200))),
    ("butt to end", "solid", block((1000, -50, -160), (3000, 50, 0)), "solid", BEAM),
    (
        "mitre",
        "solid",
        prism([(0, 0), (0, 180), (-2000, -820), (-2000, -1000)], -40, 40),
        "solid",
        prism([(0, 0), (0, 180), (2000, -820), (2000, -1000)], -40, 40),
    ),
    ("panel on frame", "panel", block((-1000, -50, 0), (1000, 1200, 18)), "solid", BEAM),
    (
        "CLT face to edge",
        "clt",
        block((-1000, -50, 0), (1000, 1500, 140)),
        "clt",
        block((-1000, -50, -2500), (1000, 50, 0)),
    ),
    ("steel plate", "steel", block((0, -40, 0), (200, 40, 5)), "glulam", BEAM),
]


def member(name, solid, kind="solid"):
    return Member(name, name, kind, solid)


def joist(name, x, gap=0.0, width=60):
    return member(name, block((x, -900, gap), (x + width, 900, gap + 120)))


@pytest.mark.parametrize(("expected", "kind", "solid", "support_kind", "support"), SCENES)
def test_a_joint_has_its_type_and_the_carried_member_first(expected, kind, solid, support_kind, support):
    members = [member("a", solid, kind), member("b", support, support_kind)]
    (joint,), (reversed_,) = (find_joints(order, (), Project()) for order in (members, members[::-1]))
    assert (joint.type, joint.members) == (expected, ("a", "b"))
    assert (reversed_.family, reversed_.members) == (joint.family, joint.members)


@pytest.mark.parametrize(("expected", "kind", "solid", "support_kind", "support"), SCENES)
def test_the_type_does_not_depend_on_which_way_is_up(expected, kind, solid, support_kind, support):
    turned = [moved(body, rotation(3), (5e8, 0, 0)) for body in (solid, support)]
    (joint,) = find_joints([member("a", turned[0], kind), member("b", turned[1], support_kind)], (), Project())
    assert joint.type == expected


def test_the_scenes_cover_every_type():
    assert {scene[0] for scene in SCENES} == set(JOINT_TYPES)


def test_like_joints_share_a_family_and_another_section_does_not():
    members = [member("beam", BEAM), joist("1", -600), joist("2", 0, gap=0.5), joist("3", 600, width=80)]
    first, second, third = find_joints(members, (), Project())
    assert first.family == second.family != third.family
    assert (first.area, third.area) == pytest.approx((6000, 8000))


def test_screwed_pairs_are_not_joints():
    members = [member("beam", BEAM), joist("1", -600), joist("2", 0)]
    assert [joint.members for joint in find_joints(members, {frozenset(("beam", "1"))}, Project())] == [("2", "beam")]


@pytest.mark.parametrize("kinds", [("steel", "steel"), ("insulation", "solid"), ("other", "solid")])
def test_only_wood_makes_joints_with_wood_or_steel(kinds):
    members = [member("a", BEAM, kinds[0]), member("b", joist("", 0).solid, kinds[1]), member("no body", None)]
    assert find_joints(members, (), Project()) == ()


def test_members_that_stand_just_clear_are_reported_until_the_tolerance_admits_them():
    members = [member("beam", BEAM), joist("1", -600, gap=4), joist("2", 0, gap=11.5), joist("3", 600, gap=41)]
    assert find_joints(members, (), Project()) == ()
    (warning,) = near_misses(members, (), Project())
    assert "2 pairs of members stand 4 to 11.5 mm apart" in warning
    assert "joint_tolerance = 12 " in warning
    tolerant = Project(joint_tolerance=12)
    assert [joint.gap for joint in find_joints(members, (), tolerant)] == pytest.approx([4, 11.5])
    assert near_misses(members, (), tolerant) == []
