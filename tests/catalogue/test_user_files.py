from pathlib import Path

import pytest

from bimscrew.catalogue.data_files import DATA
from bimscrew.catalogue.library import Unknown, load_catalogue
from bimscrew.catalogue.product import Statement
from bimscrew.errors import InputError

EXAMPLES = Path(__file__).parents[2] / "examples" / "catalogue"
PLAIN = (EXAMPLES / "plain-screw.toml").read_text(encoding="utf-8")


def load(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "screws.toml"
    path.write_text(text, encoding=encoding)
    return load_catalogue([path])


def test_a_plain_screw_gets_the_rules_of_the_eurocode(tmp_path):
    screw = load(tmp_path, PLAIN).identify(Statement("example woodscrew 6x100"))
    assert (screw.thread_length, screw.M_y_Rk, screw.f_head_k, screw.in_stock) == (60, 9000, 10, True)
    rules = screw.rules
    assert (rules.formulas.embedment, rules.limits.penetration, rules.limits.predrill_above_d) == ("eurocode", 6, 6)
    assert [one.name for one in rules.distances] == ["Table 8.2", "Table 8.4", "Table 8.6"]
    assert (rules.bearing, rules.insulation) == (None, None)


@pytest.mark.parametrize(("core", "table"), [(5.4, "nails"), (5.6, "bolts")])
def test_nail_distances_end_where_the_effective_diameter_passes_6_mm(tmp_path, core, table):
    text = PLAIN.replace("d = 10\ncore = 6.4", f"d = 8\ncore = {core}")
    sets = load(tmp_path, text).assessments["Example DoP 1"].distances
    assert [one.table for one in sets if one.use == "any" and one.d_min_mm <= 8 <= one.d_max_mm] == [table]


def test_a_file_changes_only_the_rules_that_it_names():
    rules = load_catalogue([EXAMPLES / "rothoblaas-hbs.toml"]).assessments["Rothoblaas HBS 2019"]
    assert (rules.formulas.embedment, rules.limits.predrill_above_d, rules.limits.penetration) == ("nails", 8, 6)
    assert [one.name for one in rules.distances] == ["Table 8.2", "Table 8.6"]


def test_a_users_own_head_and_assessment_number_are_read_from_a_name(tmp_path):
    text = PLAIN.replace("Example DoP 1", "ETA 99-0001").replace("washer =", "mushroom =")
    screw = load(tmp_path, text).identify(Statement("10x200 mushroom head, ETA-99/0001"))
    assert (screw.rules.id, screw.head, screw.head_diameter) == ("ETA-99/0001", "mushroom", 25)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_copy_of_our_file_saved_on_windows_gives_the_same_rules(tmp_path, encoding):
    text = (DATA / "assessments" / "eta-23-0361.toml").read_text(encoding="utf-8")
    catalogue = load(tmp_path, text.replace('id = "ETA-23/0361"', 'id = "ETA-23/0361 (2026)"'), encoding)
    ours, copy = catalogue.assessments["ETA-23/0361"], catalogue.assessments["ETA-23/0361 (2026)"]
    assert (copy.maker, copy.formulas, copy.limits, copy.distances) == (
        "Würth",
        ours.formulas,
        ours.limits,
        ours.distances,
    )
    assert isinstance(catalogue.identify(Statement("WÜTOX 8x200")), Unknown)
    assert catalogue.identify(Statement("8x200", assessment="ETA-23/0361 (2026)")).rules is copy


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("f_ax_k = 11.0", "f_axk = 11.0", "series[1].sizes[1]: unknown key 'f_axk'; did you mean 'f_ax_k'?"),
        ("f_ax_k = 11.0", "", "series[1].sizes[1]: 'f_ax_k' is missing"),
        ("f_ax_k = 11.0", 'f_ax_k = "11"', "f_ax_k: expected a number, found '11'"),
        ("f_ax_k = 11.0", "f_ax_k = true", "f_ax_k: expected a number"),
        ("f_ax_k = 11.0", "f_ax_k = nan", "f_ax_k: expected a finite number"),
        ("f_ax_k = 11.0", "f_ax_k = -11", "not negative"),
        ("f_ax_k = 11.0", "f_ax_k = 110", "110 is not plausible; expected 3 to 45 N/mm2"),
        ("f_tens_k = 28000", "f_tens_k = 28", "sizes[2].f_tens_k: 28 is not plausible"),
        ("M_y_Rk = 9000", "M_y_Rk = 9.0", "Nmm"),
        ("core = 3.9", "core = 6.5", "core: 6.5 is not plausible"),
        ("length = [60, 200]", "length = [200, 60]", "sizes[1].length"),
        ("length = [60, 200]", "length = 200", "expected a list"),
        ("thread_length = [36, 70]", "", "'thread_length' is missing"),
        ("heads = { countersunk = [12.0] }", "", "'heads' is missing"),
        ("d = 10", "d = 6", "d = 6 is given twice"),
        ("[140, 70]", "[240, 70]", "stock[1].lengths: 240 is outside the size's 60 to 200 mm"),
        ("[140, 70]", "140", "[length, shorter thread length]"),
        ('thread = "partial"', 'thread = "full"', "has no full thread"),
        ("head_diameter = 12.0", "head_diameter = 14", "not among the size's heads"),
        ("Example DoP 1", "eta 12-0114", "already in the built-in catalogue"),
        ('maker = "Example"', 'maker = "Example"\nlimits = 3', "limits: expected a table"),
        ('maker = "Example"', 'maker = "Example"\nformulas.rho_a = 3.5', "formulas.rho_a: 3.5 is not plausible"),
        ('maker = "Example"', 'maker = "Example"\nformulas.embedment = "nail"', "did you mean 'nails'?"),
        ('maker = "Example"', 'maker = "Example"\nlimits.thickness = [[6, 24]]', "no row for d = 10"),
        ('maker = "Example"', 'maker = "Example"\neurocode_defaults = false', "'formulas' is missing"),
        (
            'maker = "Example"',
            'maker = "Example"\ndistances = [{ name = "A", clause = "B", grounds = ["solid"], a1 = 5 }]',
            "distances[1]: give a2, a3_t",
        ),
    ],
)
def test_a_fault_is_named_with_its_file_and_place(tmp_path, old, new, message):
    assert old in PLAIN
    with pytest.raises(InputError) as raised:
        load(tmp_path, PLAIN.replace(old, new))
    assert str(raised.value).startswith(f"{tmp_path / 'screws.toml'}: ")
    assert message in str(raised.value)


def test_two_files_may_not_share_an_id(tmp_path):
    (tmp_path / "again.toml").write_text(PLAIN, encoding="utf-8")
    with pytest.raises(InputError, match=r"again\.toml: id: .* is already in .*plain-screw\.toml"):
        load_catalogue([EXAMPLES / "plain-screw.toml", tmp_path / "again.toml"])
