import pytest

from bimscrew.errors import InputError
from bimscrew.inputs.matching import LoadIndex
from bimscrew.model import LoadRow, Member

R1 = Member("0aaa", "Rafter 1", "solid", None, tag="R1", type_name="Rafter 80x160", material_name="C24")
R2 = Member("0aaA", "Rafter 2", "solid", None, tag="R2", type_name="Rafter 80x160", material_name="C24")
PURLIN = Member("1bbb", "Purlin [Süd]", "glulam", None, ifc_class="IfcBeam", material_name="GL24h")
MEMBERS = (R1, R2, PURLIN)


def row(member, support, number=2):
    return LoadRow(member, support, "ULS", "short", (0, 0, 1), origin=f"loads.csv row {number}")


@pytest.mark.parametrize(
    ("text", "selected"),
    [
        ("0aaa", [R1]),
        ("0aaA", [R2]),
        ("0AAA", []),
        ("Rafter 2", [R2]),
        ("r1", [R1]),
        (" RAFTER\u00a01", [R1]),
        ("Rafter", []),
        ("rafter *", [R1, R2]),
        ("*er [2-9]", [R2]),
        ("R?", [R1, R2]),
        ("Purlin [Su\u0308d]", [PURLIN]),
        ("Purlin [Süd]*", [PURLIN]),
        ("Type: rafter 80x160", [R1, R2]),
        ("type:IfcBeam", [PURLIN]),
        ("material:GL*", [PURLIN]),
    ],
)
def test_a_row_selects_members_by_id_name_tag_pattern_type_or_material(text, selected):
    load = row(text, "")
    index = LoadIndex([load], MEMBERS)
    assert [member for member in MEMBERS if index.between(member, None) == [load]] == selected
    assert [member for member in MEMBERS if index.names(load, member)] == selected


def test_rows_come_in_the_files_order_and_only_for_their_direction():
    rows = [row("R1", "1bbb"), row("Rafter *", "Purlin*"), row("R1", "1bbb", 4), row("1bbb", "R1"), row("R1", "")]
    index = LoadIndex(rows, MEMBERS)
    assert index.between(R1, PURLIN) == rows[:3]
    assert index.between(PURLIN, R1) == [rows[3]]
    assert index.between(R1, R2) == []


def test_a_name_of_two_members_is_refused_unless_all_are_meant():
    twin = Member("2ccc", "Rafter 1", "solid", None)
    with pytest.raises(InputError, match=r"row 2: 'Rafter 1' matches 2 members \(0aaa, 2ccc\).*'all:Rafter 1'"):
        LoadIndex([row("Rafter 1", "")], (*MEMBERS, twin))
    index = LoadIndex([row("all:Rafter 1", "")], (*MEMBERS, twin))
    assert [len(index.between(member, None)) for member in (R1, twin, R2)] == [1, 1, 0]


def test_the_exact_name_wins_over_one_in_other_letter_case():
    shouting = Member("2ccc", "RAFTER 1", "solid", None)
    index = LoadIndex([row("RAFTER 1", "")], (*MEMBERS, shouting))
    assert (len(index.between(shouting, None)), len(index.between(R1, None))) == (1, 0)


def test_every_row_that_was_not_used_is_reported_with_its_reason():
    rows = [row("R1", "1bbb"), row("Raftr 2", "1bbb", 3), row("R1", "R2", 4), row("R2", "", 5), row("R1", "type:x", 6)]
    index = LoadIndex(rows, MEMBERS)
    index.between(R1, PURLIN)
    assert {skipped.role for skipped in index.unused()} == {"load"}
    assert [skipped.reason for skipped in index.unused()] == [
        "loads.csv row 3: member 'Raftr 2' matches no member of the model (did you mean 'Rafter 2'?)",
        "loads.csv row 4: no screwed connection joins 'R1' to 'R2'",
        "loads.csv row 5: support is empty, and 'R2' has no shear or hole reinforcement for the row to load",
        "loads.csv row 6: support 'type:x' matches no member of the model",
    ]
