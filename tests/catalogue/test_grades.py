import pytest

from bimscrew.catalogue.grades import grade, grade_names

NOT_PERMITTED = (None,) * 5


@pytest.mark.parametrize(
    ("written", "name", "kind", "rho_k", "hardwood"),
    [
        ("c24", "C24", "solid", 350, False),
        (" D 30 ", "D30", "solid", 530, True),
        ("T14,5", "T14.5", "solid", 350, False),
        ("GL 24 h", "GL24h", "glulam", 385, False),
        ("gl28C", "GL28c", "glulam", 390, False),
        ("kerto s", "Kerto-S", "lvl", 480, False),
        ("LVL48P", "LVL 48 P", "lvl", 480, False),
        ("Beech LVL", "beech LVL", "lvl", 730, True),
        ("OSB 3", "OSB/3", "panel", 550, False),
        ("P5", "particleboard P5", "panel", 380, False),
    ],
)
def test_a_grade_is_found_in_any_case_and_spacing(written, name, kind, rho_k, hardwood):
    found = grade(written)
    assert (found.name, found.kind, found.rho_k, found.hardwood) == (name, kind, rho_k, hardwood)


@pytest.mark.parametrize("written", ["", "C25", "C30/37", "GL24", "T145", "C2.4", "OSB"])
def test_anything_else_is_no_grade(written):
    assert grade(written) is None


def test_k_mod_follows_table_3_1():
    assert grade("C24").k_mod[2] == (0.50, 0.55, 0.65, 0.70, 0.90)
    assert grade("OSB/4").k_mod == ((0.40, 0.50, 0.70, 0.90, 1.10), (0.30, 0.40, 0.55, 0.70, 0.90), NOT_PERMITTED)
    assert grade("OSB/2").k_mod == ((0.30, 0.45, 0.65, 0.85, 1.10), NOT_PERMITTED, NOT_PERMITTED)
    assert grade("P5").k_mod[1] == (0.20, 0.30, 0.45, 0.60, 0.80)
    assert grade("MDF.HLS").k_mod[1] == (None, None, None, 0.45, 0.80)


def test_every_listed_name_is_its_own_grade():
    assert [grade(name).name for name in grade_names()] == list(grade_names())


def test_a_density_that_is_not_confirmed_is_owned_up_to():
    assert "no confirmed density" in grade("particleboard P4").source
