import pytest

from bimscrew.catalogue.annex import Annex
from bimscrew.errors import InputError
from bimscrew.inputs.combinations import combine
from bimscrew.model import LoadCase, LoadRow
from bimscrew.triples import ZERO


def load(case, kind, fz, fx=0.0, my=0.0):
    duration, action = (kind, None) if kind in ("long", "medium", "short") else (None, kind)
    return LoadRow("A", "B", case, duration, ZERO, action=action, origin=f"row {case}"), (fx, 0, fz), (0, my, 0)


def table(*rows, **choices):
    cases = combine(rows, Annex(**choices))
    assert len({case.name for case in cases}) == len(cases)
    return {case.name: (case.duration, round(case.force[2], 6)) for case in cases}


def test_one_design_row_is_one_case():
    assert combine([load("ULS", "short", 5, my=2)], Annex()) == [
        LoadCase("ULS", "short", (0, 0, 5), (0, 2, 0), "row ULS")
    ]


def test_design_rows_of_one_name_are_checked_alone_and_together():
    cases = combine([load("ULS", "long", 5, my=1), load("uls", "short", 2, my=1), load("other", "medium", 3)], Annex())
    assert [(case.duration, case.force[2], case.moment[1]) for case in cases] == [
        ("long", 5, 1),
        ("short", 2, 1),
        ("medium", 3, 0),
        ("short", 7, 2),
    ]


def test_permanent_snow_and_wind_give_every_combination_of_6_10():
    variable = {
        "": ("permanent", 0),
        " + 1.5 snow": ("medium", -30),
        " + 1.5 snow + 0.9 wind W1": ("short", -30 + 36),
        " + 1.5 wind W1": ("short", 60),
        " + 1.5 wind W1 + 0.75 snow": ("short", 60 - 15),
    }
    assert table(load("G", "permanent", -10), load("snow", "snow", -20), load("W1", "wind", 40)) == {
        start + name: (duration, dead + force)
        for start, dead in (("1.35 G", -13.5), ("1 G", -10))
        for name, (duration, force) in variable.items()
    }


def test_rows_of_one_case_act_together_and_wind_cases_exclude_each_other():
    rows = load("left", "wind", 10), load("left", "wind", 2), load("right", "wind", -8)
    assert table(*rows) == {"1.5 wind left": ("short", 18), "1.5 wind right": ("short", -12)}


def test_imposed_loads_of_one_category_lead_together_in_any_pattern():
    assert table(load("1", "imposed A", 10), load("2", "imposed A", -4)) == {
        "1.5 imposed A 1": ("medium", 15),
        "1.5 imposed A 2": ("medium", -6),
        "1.5 imposed A 1 + 1.5 imposed A 2": ("medium", 9),
    }


def test_storage_accompanies_in_full_and_a_roof_load_not_at_all():
    assert table(load("store", "imposed E", 10), load("roof", "imposed H", 2)) == {
        "1.5 imposed E store": ("long", 15),
        "1.5 imposed H roof": ("medium", 3),
        "1.5 imposed H roof + 1.5 imposed E store": ("medium", 18),
    }


def test_opposed_permanent_loads_each_take_both_factors():
    found = table(load("G1", "permanent", -10), load("G2", "permanent", -2), load("ballast", "permanent", 20))
    assert sorted(force for _, force in found.values()) == pytest.approx([3.8, 8, 10.8, 15])


def test_the_annex_sets_factors_and_durations():
    choices = {"gamma_Q": 1.4, "psi_0_snow": 0.7, "snow_duration": "short", "wind_duration": "short_instantaneous"}
    found = table(load("snow", "snow", 10), load("wind", "wind", 100), **choices)
    assert found["1.4 snow"] == ("short", 14)
    assert found["1.4 wind + 0.98 snow"] == ("short_instantaneous", 149.8)


def test_combinations_that_come_to_the_same_are_given_once():
    assert table(load("G", "permanent", 10), gamma_G=1.0) == {"1 G": ("permanent", 10)}


def test_too_many_combinations_are_refused_before_they_are_made():
    with pytest.raises(InputError, match=r"row 0: the 40 characteristic cases .* limit of 5,000"):
        combine([load(str(n), "imposed A", n + 1) for n in range(40)], Annex())
