from math import inf, nan

import pytest

from bimscrew.report import Step
from bimscrew.reports.wording import figure, quantity, ratio, substituted


@pytest.mark.parametrize(
    ("value", "text"),
    [(20057.4, "20057"), (15.3804, "15.38"), (0.00123456, "0.001235"), (100, "100"), (-1e-12, "0"), (inf, "unlimited")],
)
def test_a_figure_has_four_significant_digits_and_no_exponent(value, text):
    assert figure(value) == text


def test_results_carry_the_units_that_engineers_use():
    assert quantity(2551.3, "N") == "2.55 kN"
    assert quantity(39.84, "mm") == "39.8 mm"
    assert quantity(30, "deg") == "30°"
    assert quantity(nan, "mm") == "unknown"


def test_a_utilisation_just_over_one_does_not_read_as_one():
    assert [ratio(value) for value in (0.994, 1.0, 1.0004)] == ["0.99", "1.00", "1.01"]


@pytest.mark.parametrize(
    ("formula", "inputs", "numbers"),
    [
        ("d_h^2 * d", {"d": 8, "d_h": 15.1}, "15.1^2 * 8"),
        ("min(f_h,1,k, f_h)", {"f_h": 2, "f_h,1,k": 3}, "min(3, 2)"),
        ("a - b^2", {"a": 1, "b": -2}, "1 - (-2)^2"),
        ("d * cos(alpha)^2", {"d": 8, "alpha": 30}, "8 * cos(30°)^2"),
        ("d", {"d": 8}, ""),
    ],
)
def test_whole_names_are_replaced_by_their_values(formula, inputs, numbers):
    assert substituted(Step("x", formula, inputs, 0, "", "")) == numbers
