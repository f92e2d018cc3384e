import pytest

from tabular.units import parse_unit, says_percent, says_power, scaled, split_heading


@pytest.mark.parametrize(
    ("heading", "parts"),
    [
        ("Probability (%)", ("Probability", "%")),
        ("Rate [per year]", ("Rate", "per year")),
        ("Best in percent", ("Best", "percent")),
        ("% agreement", ("agreement", "%")),
        ("P × 10⁻⁶", ("P", "× 10⁻⁶")),
        ("95th percentile", ("95th percentile", "")),
    ],
)
def test_a_heading_is_parted_from_its_unit(heading, parts):
    assert split_heading(heading) == parts


@pytest.mark.parametrize(
    ("text", "power", "rest"),
    [
        *((text, -2, "") for text in ("%", "％", "in per cent", "Prozent", "0-100", "per 100")),
        *((text, -3, "") for text in ("‰", "per 1,000", "× 10⁻³", "10^-3", "1E-03", "E-3", "x 0.001")),
        ("% per year", -2, "per year"),
        ("per million hours", -6, "hours"),
        *((text, 0, text) for text in ("bar", "per 100 km", "5th percentile", "ppm")),
    ],
)
def test_a_unit_gives_its_power_of_ten(text, power, rest):
    assert parse_unit(text) == (power, rest)


def test_a_positive_power_can_be_read_in_two_ways():
    with pytest.raises(ValueError, match="were multiplied, or are to be"):
        parse_unit("× 10³")


@pytest.mark.parametrize(
    ("cell", "unit", "expected"),
    [("5", "%", "5%"), ("5%", "%", "5%"), ("2.5E-1", "‰", "2.5e-4"), ("n/a", "%", "n/a"), ("5", "bar", "5")],
)
def test_a_cell_takes_its_units_power_once(cell, unit, expected):
    assert scaled(cell, unit) == expected


def test_a_range_cannot_take_a_power():
    with pytest.raises(ValueError, match="not a plain number"):
        scaled("1-5", "%")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("All values in %", (True, False)),
        ("Failures per million hours", (False, True)),
        ("Values × 10⁻⁶", (False, True)),
        ("They were 90 % sure", (False, False)),
        ("The limit is 2 × 10⁻³", (False, False)),
        ("The 5th percentile, per year", (False, False)),
    ],
)
def test_a_figure_in_a_sentence_states_no_unit(text, said):
    assert (says_percent(text), says_power(text)) == said
