from dataclasses import replace

from bimscrew.checking.joints import find_joints
from bimscrew.project import Project
from bimscrew.proposing.loads_sheet import sheet_rows
from tests.proposing.scenes import block, wood

BEAM = wood("Beam", block((0, -70, -240), (20000, 70, 0)))


def rows(*groups):
    """Each group is (how many, width, name, type name)."""
    members = [BEAM]
    for count, width, name, type_name in groups:
        for _ in range(count):
            x = 500 * len(members)
            joist = wood(f"guid {x}", block((x, -1000, 0), (x + width, 1000, 120)), type_name=type_name)
            members.append(replace(joist, name=name.format(len(members))))
    return [(row.member, row.note) for row in sheet_rows(find_joints(members, (), Project()), members)]


def test_families_with_like_names_are_told_apart_by_type():
    assert rows((6, 60, "Joist {}", "60x120"), (5, 80, "Joist {}", "80x120")) == [
        ("type:60x120", "6 x crossing"),
        ("type:80x120", "5 x crossing"),
    ]


def test_members_of_one_name_are_selected_together():
    assert rows((3, 60, "Joist", "")) == [("all:Joist", "3 x crossing")]


def test_families_that_no_words_tell_apart_share_a_row_that_says_so():
    assert rows((6, 60, "Joist", ""), (5, 80, "Joist", "")) == [("all:Joist", "11 x crossing of 2 kinds")]


def test_a_row_that_cannot_help_loading_another_family_says_so():
    assert rows((6, 60, "Joist", ""), (1, 80, "Joist", "")) == [
        ("all:Joist", "6 x crossing; also loads 1 of another row's joints"),
        ("guid 3500", "1 x crossing"),
    ]


def test_a_few_nameless_members_get_a_row_each():
    assert rows((2, 60, "", "")) == [("guid 500", "1 x crossing"), ("guid 1000", "1 x crossing")]
