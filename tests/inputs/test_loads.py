import pytest

from bimscrew.errors import InputError
from bimscrew.inputs import tables
from bimscrew.inputs.loads import read_loads, row_from_values
from bimscrew.model import LoadRow

HEADER = "member,support,case,duration,Fx,Fy,Fz"
ROW = "Rafter 12,Purlin 2,ULS wind,short,0,0.4,2.1"
NAMES = "Rafter 12,Purlin 2,ULS wind,short"


@pytest.fixture
def read(tmp_path):
    def read(*lines, encoding="utf-8"):
        (tmp_path / "loads.csv").write_bytes("\n".join(lines).encode(encoding))
        return read_loads(tmp_path / "loads.csv")

    return read


def semicolons(line):
    return line.replace(",", ";").replace(".", ",")


def test_a_row_is_read_into_newtons(read):
    assert read(f"{HEADER},My", f"{ROW},-1.5") == (
        LoadRow("Rafter 12", "Purlin 2", "ULS wind", "short", (0, 400, 2100), (0, -1.5e6, 0), origin="loads.csv row 2"),
    )


@pytest.mark.parametrize(
    "lines",
    [
        (semicolons(HEADER), semicolons(ROW)),
        ("sep=;", semicolons(HEADER), semicolons(ROW)),
        (HEADER.replace(",", "\t"), ROW.replace(",", "\t")),
        (HEADER, f'{NAMES},0,"0,4","2,1"'),
        ("Loads of block N, rev. 3", "", HEADER, ",,,,,,", ROW, "", ""),
        ("# member,support,case", HEADER, f"# {ROW}", '"# saved by a spreadsheet, in quotes",,,', ROW),
        (HEADER.upper(), f"{NAMES.replace('short', 'Short-Term')},,0.4,2.1"),
        (HEADER.replace(",", " , "), ROW.replace(",", " , ")),
        ("member,support,load case,duration,Fx [N],Fy (daN),F_z in kN", f"{NAMES},0,40,2.1"),
        (HEADER, ",,,,[N],[N],[N]", f"{NAMES},0,400,2100"),
        (HEADER, ",,,,-,-,-", ROW),
        (HEADER, f"{NAMES},0,400 N,2.1kN"),
        (HEADER, f"{NAMES},\u22120,+.4,2.1E+00"),
        ("Fz,Fy,duration,case,support,member", "2.1,0.4,short,ULS wind,Purlin 2,Rafter 12"),
        (f"{HEADER},note,engineer,spare", f'{ROW},"see p. 3, top\nand p. 4",A. B.,'),
        (f"{HEADER},note", ROW),
        (HEADER, f"{ROW},"),
        (HEADER, ROW, HEADER, "Rafter 13,Purlin 2,ULS,medium,,,"),
    ],
)
def test_every_ordinary_form_gives_the_same_load(read, lines):
    [row] = read(*lines)
    assert (row.member, row.support, row.case, row.duration) == ("Rafter 12", "Purlin 2", "ULS wind", "short")
    assert row.force == pytest.approx((0, 400, 2100))


@pytest.mark.parametrize(
    ("delimiter", "other", "written", "kilonewtons"),
    [
        (",", "0", "1.250", 1.25),
        (",", "0", '"1,250.5"', 1250.5),
        (",", '"2,000.5"', '"1,250"', 1250),
        (";", "0,4", "1,250", 1.25),
        (";", "0.4", "1.250", 1.25),
        (";", "0", "0,250", 0.25),
        (";", "0", "1.250,5", 1250.5),
        (";", "2.000,5", "1.250", 1250),
        (";", "0", "1\u00a0250", 1250),
        (";", "0", "1'250.5", 1250.5),
    ],
)
def test_separators_are_read_as_the_file_itself_shows_them(read, delimiter, other, written, kilonewtons):
    [row] = read(HEADER.replace(",", delimiter), delimiter.join([*NAMES.split(","), "0", other, written]))
    assert row.force[2] == kilonewtons * 1000


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ((HEADER, f'{NAMES},0,0,"1,250"'), "row 2: Fz: '1,250' is ambiguous"),
        ((HEADER, f'{NAMES},0,0.4,"1,250"'), "row 2: Fz: '1,250' is ambiguous"),
        ((semicolons(HEADER), f"{semicolons(NAMES)};0;0;1,250"), "row 2: Fz: '1,250' is ambiguous"),
        ((semicolons(HEADER), f"{semicolons(NAMES)};0;0,4;1.250"), "row 2: Fz: '1.250' is ambiguous"),
        ((semicolons(HEADER), f"{semicolons(NAMES)};0.5;0,4;1,250"), "row 2: Fz: '1,250' is ambiguous"),
        ((HEADER, f"{NAMES},0,0,1,250"), "row 2: the row has 8 cells but the header has 7"),
        ((HEADER, f"{NAMES},1,250,,"), "row 2: '1,250' may be one number"),
        ((f"{HEADER},note", f"{NAMES},0,0,1,250"), "row 2: '1,250' may be one number"),
        ((f"{HEADER},note,Mx", f"{NAMES},0.5,0.5,1,250,"), "row 2: '1,250' may be one number"),
        ((f"{HEADER},Mx,My", f"{NAMES},0.5,0.5,1,250"), "row 2: '1,250' may be one number"),
    ],
)
def test_1250_with_a_comma_is_never_guessed(read, lines, message):
    with pytest.raises(InputError, match=f"loads.csv {message}"):
        read(*lines)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        *(((HEADER, f"{NAMES},0,0,{bad}"), "row 2: Fz: .* is not a number") for bad in ("nan", "-inf", "1_0", "1.2.3")),
        ((HEADER, f"{NAMES},0,0,1e999"), "row 2: Fz: .* beyond any real value"),
        ((HEADER, "", "A,B,ULS,shrot,0,0,1"), "row 3: unknown duration 'shrot'; did you mean 'short'"),
        ((HEADER, "A,B,ULS,,0,0,1"), "row 2: give either a duration"),
        ((HEADER, ",B,ULS,short,0,0,1"), "row 2: member is empty"),
        ((HEADER, "#REF!,B,ULS,short,0,0,1"), "row 2: member: it holds the error #REF!"),
        ((HEADER, f"{NAMES},0,0"), "row 2: the row has 6 cells"),
        ((HEADER, semicolons(ROW)), "row 2: the row has 3 cells"),
        ((HEADER, "A,B,short,5,,,"), "row 2: the cells have slipped"),
        ((f"{HEADER},note", f'{ROW},"', f'{ROW},"'), "row 2: a quotation mark is out of place"),
        ((f"{HEADER},N", f"{ROW},5"), "row 1: unknown column 'N' holds '5'"),
        ((f"{HEADER},", f"{ROW},5"), "row 1: column 8 has no heading"),
        ((f"{HEADER},axis", f"{ROW},member"), "row 1: unknown column 'axis' .* did you mean 'axes'"),
        ((f"{HEADER},Einheit", f"{ROW},kN/m"), "row 1: unknown column 'Einheit'"),
        ((f"{HEADER},FZ [N]", f"{ROW},5"), "row 1: Fz is given twice"),
        ((f"{HEADER} [kg]", ROW), "row 1: .*'kg' is not a unit of Fz"),
        ((f"{HEADER} [N]", f"{ROW} kN"), "row 2: Fz: '2.1 kN' is not in the unit of its heading"),
        (("All forces in N", HEADER, ROW), "row 1: the title speaks of N"),
        (("Line loads [kN/m]", HEADER, ROW), "row 1: the title speaks of kN/m"),
        ((ROW, HEADER, ROW), "row 1: this load stands above the header"),
        (("member,case,duration,Fz", "A,ULS,short,1"), "row 1: the header has no column support"),
        ((f"{HEADER},action", f"{ROW},wind"), "row 2: give either .* not both"),
        ((f"{HEADER},action", "A,B,Q,,0,0,1,imposed"), "row 2: give the category"),
        ((f"{HEADER},action", "A,B,,,0,0,1,wind"), "row 2: case is empty"),
        ((f"{HEADER},span", f"{ROW},-5"), "row 2: span is -5 m"),
        ((f"{HEADER},span,per", f"{ROW},5,m"), "row 2: with a span .* cannot be per metre"),
        ((f"{HEADER} [kN/m]", ROW), "row 2: Fz is per metre but Fy is not"),
        ((f"{HEADER} [kN/m],per", f"{ROW},connection"), "row 2: per says connection"),
    ],
)
def test_what_cannot_be_trusted_is_named_with_its_row(read, lines, message):
    with pytest.raises(InputError, match=f"loads.csv {message}"):
        read(*lines)


def test_characteristic_line_and_beam_loads_keep_their_meaning(read):
    line, beam = read(
        "member,support,case,duration,action,Fz,Mx,axes,per,span",
        "A,B,Q,,Imposed a,-2.5,0.3,Member,m,",
        "A,B,ULS,medium,,8,,,,4.5",
    )
    assert (line.action, line.duration, line.member_axes, line.per_metre) == ("imposed A", None, True, True)
    assert (line.force, line.moment) == ((0, 0, -2.5), (300, 0, 0))
    assert (beam.force, beam.span, beam.member_axes, beam.per_metre) == ((0, 0, 8000), 4500, False, False)


def test_a_unit_per_metre_makes_a_line_load(read):
    [row] = read("member,support,duration,Fx [N/m]", "A,B,long,2500")
    assert (row.per_metre, row.force) == (True, (2.5, 0, 0))


def test_names_that_look_like_comments_or_formulas_keep_their_loads(read):
    rows = read(HEADER, "#12,B,ULS,short,0,0,1", "'=A1,'-B,ULS,short,0,0,1", "007,,ULS,short,0,0,0")
    assert [(row.member, row.support) for row in rows] == [("#12", "B"), ("=A1", "-B"), ("007", "")]


def test_a_file_with_no_header_or_too_many_rows_is_refused(read, monkeypatch):
    with pytest.raises(InputError, match="no header row found"):
        read(ROW)
    monkeypatch.setattr(tables, "MOST_ROWS", 3)
    with pytest.raises(InputError, match="more than the limit of 3 rows"):
        read(HEADER, *[ROW] * 4)


def test_named_values_make_a_row_in_any_letter_case():
    values = {"Member": "A", "SUPPORT": None, "Duration": "Medium", "fz": -2, "My": "0,5", "id": 77}
    assert row_from_values(values, "here") == LoadRow("A", "", "", "medium", (0, 0, -2000), (0, 5e5, 0), origin="here")


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({}, "no force is given"),
        ({"Fz": float("nan")}, "Fz: nan is not a number"),
        ({"Fz": True}, "Fz: True is neither"),
        ({"Fz": 1, "Shear": 3.0}, "unknown column 'Shear'"),
    ],
)
def test_bad_named_values_are_refused_with_their_origin(values, message):
    with pytest.raises(InputError, match=f"here: {message}"):
        row_from_values({"Member": "A", "Duration": "short", **values}, "here")
