import math

import pytest

from bimscrew.catalogue.annex import Annex
from bimscrew.catalogue.annexes import annex, annex_names
from bimscrew.catalogue.data_files import read_data
from bimscrew.errors import InputError


def test_en_is_the_recommended_values():
    assert annex("EN") == Annex()


def test_a_country_has_its_confirmed_values():
    assert (annex("uk").wind_duration, annex("GB").snow_duration) == ("instantaneous", "short")
    assert (annex("DE").gamma_M_glulam, annex("DE").k_cr_f_v_solid) == (1.3, 2.0)
    assert (annex("NO").gamma_M_glulam, annex("DK").gamma_M_connection, annex("IT").gamma_M_solid) == (1.15, 1.35, 1.5)
    assert annex("NL").rope_from_spare_axial


def test_an_unconfirmed_value_stays_the_recommended_one_and_says_so():
    assert annex("DK").k_cr_solid == 0.67
    assert "not confirmed" in annex("DK").sources["k_cr_solid"]
    assert "not confirmed" in annex("DE").sources["gamma_M_connection"]


def test_the_german_methods_are_off_until_asked_for():
    assert not annex("DE").simplified_lateral
    assert not annex("DE").higher_density
    chosen = annex("DE", {"simplified_lateral": True})
    assert chosen.simplified_lateral
    assert chosen.sources["simplified_lateral"] == "set by the project"


def test_a_stated_k_cr_replaces_the_countrys_formula():
    chosen = annex("SE", {"k_cr_solid": 0.67})
    assert (chosen.k_cr_solid, chosen.k_cr_f_v_solid, chosen.k_cr_f_v_glulam) == (0.67, None, 3.0)


@pytest.mark.parametrize("name", annex_names())
def test_our_own_values_pass_the_checks_that_an_override_gets(name):
    values = read_data("annexes.toml")[name].get("values", {})
    assert {key: getattr(annex("EN", values), key) for key in values} == values


@pytest.mark.parametrize(
    ("name", "overrides", "message"),
    [
        ("XX", {}, "'XX' is not known; expected one of EN, UK, DE"),
        ("EN", {"gamma_m_solid": 1.3}, "did you mean 'gamma_M_solid'"),
        ("EN", {"name": "DE"}, "unknown key"),
        ("EN", {"gamma_M_connection": 0.13}, "not plausible"),
        ("EN", {"gamma_Q": math.nan}, "finite"),
        ("EN", {"k_cr_solid": 67}, "not plausible"),
        ("EN", {"gamma_G": "1.35"}, "expected a number"),
        ("EN", {"higher_density": 1}, "true or false"),
        ("EN", {"snow_duration": "short_instantaneous"}, "is not known"),
    ],
)
def test_a_wrong_choice_is_refused(name, overrides, message):
    with pytest.raises(InputError, match=message):
        annex(name, overrides)
