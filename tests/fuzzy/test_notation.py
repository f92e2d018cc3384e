import pytest

from fuzzy.notation import odds, scientific


@pytest.mark.parametrize(
    ("value", "text"),
    [(5.734e-5, "5.7 × 10⁻⁵"), (9.99e-11, "1.0 × 10⁻¹⁰"), (0.2099, "0.21"), (0.0999, "0.10"), (0, "0"), (1, "1")],
)
def test_probabilities_read_as_in_a_report(value, text):
    assert scientific(value).replace("\u00a0", " ") == text


def test_odds_are_given_where_they_help():
    assert [odds(value) for value in (5.767e-5, 0.25, 0.9, 0)] == ["about 1 in 17,000", "about 1 in 4", "", ""]
