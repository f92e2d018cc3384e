import pytest

from fuzzy import FuzzyProbability
from fuzzy.notation import odds, scientific
from fuzzy.plots import LogAxis


@pytest.mark.parametrize(
    ("value", "text"),
    [(5.734e-5, "5.7 × 10⁻⁵"), (9.99e-11, "1.0 × 10⁻¹⁰"), (0.2099, "0.21"), (0.0999, "0.10"), (0, "0"), (1, "1")],
)
def test_probabilities_read_as_in_a_report(value, text):
    assert scientific(value).replace("\u00a0", " ") == text


def test_odds_are_given_where_they_help():
    assert [odds(value) for value in (5.767e-5, 0.25, 0.9, 0)] == ["about 1 in 17,000", "about 1 in 4", "", ""]


@pytest.mark.parametrize("values", [[0], [1], [1e-300, 0.5], [3e-5, 2e-2]])
def test_an_axis_has_ticks_at_both_ends_and_holds_every_value(values):
    axis = LogAxis.around(map(FuzzyProbability.crisp, values))
    assert (axis.ticks[0][0], axis.ticks[-1][0]) == (0, 100)
    assert max(values) <= 10.0**axis.high
    assert axis.x(0) == 0
