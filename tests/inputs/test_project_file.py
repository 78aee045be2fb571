import pytest

from bimscrew.errors import InputError
from bimscrew.inputs.project_file import read_project
from bimscrew.project import Choices, MemberRule, ScrewRule, Selector


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "project.toml").write_text(text, encoding="utf-8")
        return read_project(tmp_path / "project.toml")[0]

    return read


def test_with_no_file_the_defaults_hold():
    project, catalogue = read_project(None)
    assert (project.service_class, project.annex.name, project.strength_class, project.friction) == (2, "EN", None, 0)
    assert "ETA-12/0114" in catalogue.assessments


def test_settings_are_read_in_any_letter_case(read):
    project = read("""
        Service_Class = 1
        national-annex = "de"
        tight_steel_holes = true
        strength_class = "gl 24 H"
        species = "Douglas Fir"
        predrilled = true
        touch_tolerance = 2
        joint_tolerance = 40
        friction = 0.25
        [annex]
        gamma_m_connection = 1.4
        snow_duration = "Long"
    """)
    assert (project.service_class, project.strength_class, project.species) == (1, "GL24h", "douglas fir")
    assert (project.tight_steel_holes, project.predrilled) == (True, True)
    assert (project.touch_tolerance, project.joint_tolerance, project.friction) == (2, 40, 0.25)
    assert (project.annex.name, project.annex.gamma_M_connection, project.annex.snow_duration) == ("DE", 1.4, "long")


def test_rules_keep_their_order_and_take_the_catalogues_words(read):
    project = read("""
        [[members]]
        name = "Sparren*"
        material = "Solid"
        strength_class = "c24"
        grain = [0, 3, 4]
        [[members]]
        guid = "0abc"
        kind = "Ignore"
        [[screws]]
        type = "Holzschraube*"
        product = "SPAX 8x200"
        assessment = "eta 12-0114"
        head = "Senkkopf"
        point = "4cut"
        use = "notch reinforcement"
        [design]
        makers = ["spax", "Wuerth"]
        diameters = [6, 8]
    """)
    assert project.members == (
        MemberRule(Selector(name="Sparren*", material="Solid"), strength_class="C24", grain=(0, 0.6, 0.8)),
        MemberRule(Selector(guid="0abc"), kind="ignore"),
    )
    facts = {"assessment": "ETA-12/0114", "head": "countersunk", "point": "4CUT", "use": "notch_reinforcement"}
    assert project.screws == (ScrewRule(Selector(type="Holzschraube*"), "SPAX 8x200", **facts),)
    assert project.design == Choices(("SPAX", "Würth"), (6, 8))


MEMBER, SCREW = '[[members]]\nname = "*"\n', '[[screws]]\nname = "*"\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("servce_class = 1", "unknown key 'servce_class'; did you mean 'service_class'"),
        ("service_class = 1\nSERVICE_CLASS = 3", "service_class is given twice"),
        ("service_class = 4", "service_class = 4: it must be a number from 1 to 3"),
        ("service_class = 1.5", "it must be a whole number"),
        ("service_class = true", "it must be a number"),
        ("friction = nan", "friction = nan"),
        ("friction = 0.9", "from 0 to 0.4"),
        ("touch_tolerance = 50", "from 0.1 to 5"),
        ('tight_steel_holes = "false"', "write true or false"),
        ('strength_class = "C25"', "no such class"),
        ('strength_class = "OSB/3"', "cannot be a panel"),
        ('species = "dougles fir"', "did you mean 'douglas fir'"),
        ('national_annex = "XX"', "'XX' is not known"),
        ('annex = "DE"', "write it as a table"),
        ("[annex]\ngamma_M_connection = 0.13", "gamma_M_connection"),
        ("[annex]\nservice_class = 3", r"\[annex\]: unknown key 'service_class'; move it above the first"),
        ('[[members]]\nstrength_class = "C24"', r"\[\[members\]\] no. 1: name is missing"),
        (f'{MEMBER}{MEMBER}kind = "steel"\nstrength_class = "C24"', "no. 2: .* not for a member of kind 'steel'"),
        (f"{MEMBER}grain = [0, 0, 0]", "not all zero"),
        (f"{MEMBER}compressive_stress = 100", "from 0.001 to 5"),
        (f"{SCREW}length = -200", "length = -200"),
        (f"{SCREW}length = 100\nthread_length = 120", "only 100 mm long"),
        (f'{SCREW}head = "countersank"', "did you mean 'countersunk'"),
        (f'{SCREW}use = "notch"', "use one of: joint, compression_reinforcement"),
        (f'{SCREW}assessment = "ETA-99/0001"', "the catalogue holds ETA-12/0114"),
        (f'{SCREW}product = "Nameless 8x200"', "No screw of the catalogue is named"),
        ('[design]\nmakers = ["Spaks"]', "makers"),
        ("[design]\ndiameters = [9]", "the catalogue holds"),
    ],
)
def test_a_bad_key_or_value_is_named(read, text, message):
    with pytest.raises(InputError, match=f"project.toml.*{message}"):
        read(text)


def test_catalogue_paths_start_at_the_project_file(read, tmp_path):
    (tmp_path / "screws").mkdir()
    (tmp_path / "screws" / "mine.toml").write_text("id = ")
    with pytest.raises(InputError, match=r"mine\.toml line 1: not valid TOML"):
        read("catalogues = ['screws\\mine.toml']")


@pytest.mark.parametrize(
    ("pattern", "name", "selected"),
    [
        ("sparren *", "Sparren 12", True),
        ("Sparren\u00a0Süd", "Sparren  Su\u0308d ", True),
        ("Beam [2]*", "Beam [2] west", True),
        ("Beam [12]", "Beam 2", True),
        ("Sparren", "Sparren 12", False),
    ],
)
def test_a_selector_ignores_case_and_unseen_differences(pattern, name, selected):
    assert Selector(name=pattern).matches(name=name, material="", type="", guid="") is selected
