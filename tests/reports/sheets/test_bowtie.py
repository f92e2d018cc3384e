import numpy as np
import pytest

from tests.reports.sheets.support import BOWTIE, Run, about, drawn, spread_of
from tests.support import close_to

ENDS = ("Lowest possible", "Core from", "Core to", "Highest possible")
# Each is a point value and then its four ends.
RUST, COAT = np.array([0.3, 0.1, 0.2, 0.4, 0.8]), np.array([0.1, 0.05, 0.1, 0.1, 0.2])
MINOR, MAJOR = np.array([0.25, 0, 0.25, 0.25, 0.5]), np.array([0.75, 0.5, 0.75, 0.75, 1])
TOP, BARE = 0.01 + RUST * COAT, 0.01 + RUST
LEVELS = ("Very low", "Low", "Medium", "High", "Very high")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return Run(tmp_path_factory.mktemp("bowtie"), "assess m.yaml", m_yaml=BOWTIE)


def test_outcomes_with_and_without_barriers(run):
    assert run.columns("Outcomes", "Barriers", "Id", "Label", "Frequency per year", *ENDS) == about(
        ("As they stand", "TOP", "Gas escapes", *TOP),
        ("As they stand", "FIRE", "The fire spreads", *0.1 * TOP),
        ("As they stand", "CLOUD", "The gas disperses", *0.8 * TOP),
        ("No barriers", "TOP", "Gas escapes", *BARE),
        ("No barriers", "FIRE", "The fire spreads", *0.2 * BARE),
        ("No barriers", "CLOUD", "The gas disperses", *0.8 * BARE),
    )
    assert run.facts("Summary", "Frequency", "Support lower", "Support upper") == close_to((0.04, 0.015, 0.17))


def test_the_spread_of_each_outcome_is_that_of_simulated_inputs(run):
    spread = spread_of(0.01 + drawn(*RUST[1:]) * drawn(*COAT[1:], seed=1))
    found = run.columns("Outcomes", "Spread 5 %", "Spread median", "Spread 95 %", "Spread mean")
    assert found[:4] == about(tuple(spread), tuple(0.1 * spread), tuple(0.8 * spread), (None,) * 4, rel=0.02)


def test_risks_are_likelihood_times_severity_with_their_sums(run):
    fire, cloud, bare_fire, bare_cloud = 0.1 * TOP * MAJOR, 0.8 * TOP * MINOR, 0.2 * BARE * MAJOR, 0.8 * BARE * MINOR
    assert run.columns("Risks", "Barriers", "Id", "Category", "Risk", *ENDS) == about(
        ("As they stand", "FIRE", "safety", *fire),
        ("As they stand", "CLOUD", "safety", *cloud),
        ("As they stand", "All outcomes", "safety", *fire + cloud),
        ("No barriers", "FIRE", "safety", *bare_fire),
        ("No barriers", "CLOUD", "safety", *bare_cloud),
        ("No barriers", "All outcomes", "safety", *bare_fire + bare_cloud),
    )
    severities = [row[-6:-1] for row in run.sheets["Risks"][:4]]
    assert severities == about(("Severity", *ENDS), tuple(MAJOR), tuple(MINOR), (None,) * 5)


def test_a_risks_level_is_its_largest_membership_and_its_cell_is_in_the_matrix(run):
    for level, *shares in run.columns("Risks", "Level", *LEVELS)[:2]:
        assert (level, sum(shares)) == (LEVELS[np.argmax(shares)], close_to(1))
    # Onisawa's formula puts Medium at 0.0019 to 0.011 a year, and High at 0.011 to 0.063.
    cells = run.columns("Risks", "Likelihood class", "Severity class", "Level in the matrix")[:2]
    assert cells == [("Medium", "Major", "High"), ("High", "Minor", "Medium")]
    for likelihood, severity, level in cells:
        assert dict(run.columns("Risk matrix", "Likelihood", severity))[likelihood] == level
    borders = [10 ** (-2.301 * (1 / score - 1) ** (1 / 3)) for score in (0.875, 0.625, 0.375, 0.125)]
    expected = zip(LEVELS[::-1], [*borders, 0], [None, *borders], strict=True)
    assert run.columns("Risk matrix", "Likelihood", "Likelihood from", "Likelihood below")[:5] == about(*expected)
    assert ("Level", "High", "High × Major", None, None, None, None) in run.sheets["Rule base"]
    assert ("Severity class", "Major", None, *MAJOR[1:]) in run.sheets["Rule base"]


def test_threats_sequences_and_inputs(run):
    assert run.sheets["Threats"] == about(
        ("Id", "Label", "Category", "Barriers", "Past its barriers", *ENDS),
        ("DROP", "A load is dropped", None, None, *[0.01] * 5),
        ("RUST", "The pipe rusts", "Ageing", "COAT", *RUST * COAT),
    )
    assert run.sheets["Sequences"] == about(
        ("Path", "Outcome", "Frequency per year", *ENDS),
        ("Ignition: Yes", "FIRE", *0.1 * TOP),
        ("Ignition: No", "CLOUD", *0.8 * TOP),
    )
    inputs = run.columns("Model inputs", "Id", "Source", "Value")
    assert inputs[:2] == about(("DROP", "0.01", 0.01), ("RUST", "fuzzy(0.1, 0.2, 0.4, 0.8)", 0.3))


def test_barriers_by_what_their_loss_would_cost(run):
    # The total risk is 0.275 times the top event, or 0.35 times without the wall.
    kept = run.columns("Barriers", "Id", "Label", "Owner", "Status", "Last checked")
    assert kept == [("COAT", "Coating", "Ida", "Working", "2025-03-04"), ("WALL", "Fire wall", None, "Working", None)]
    lost = run.columns("Barriers", "Top event if lost", "Total risk if lost", "Factor", "Its factor", "Failure", *ENDS)
    assert lost == about((0.31, 0.275 * 0.31, 7.75, 7.75, *COAT), (0.04, 0.35 * 0.04, 0.35 / 0.275, 2, *[0.5] * 5))
    assert run.columns("Barriers", "Outcome raised most")[1] == ("FIRE",)


def test_the_cuts_of_an_outcome_and_of_its_risk(run):
    halfway = [row for row in run.sheets["Outcome α-cuts"] if row[:2] == ("As they stand", "FIRE") and row[3] == 0.5]
    low, high = 0.1 * (0.01 + 0.15 * 0.075), 0.1 * (0.01 + 0.6 * 0.15)
    assert [row[2:] for row in halfway] == about((None, 0.5, low, high), ("safety", 0.5, 0.625 * low, 0.875 * high))


def test_the_terminal_prints_the_same_rows(run):
    situations = run.lines_after("Barriers Frequency per year Possible Total risk Highest level", 1)
    assert situations == ["As they stand 4.00 × 10⁻² 1.5 × 10⁻² to 0.17 1.10 × 10⁻² High"]
    greatest = run.lines_after("Consequence Category Risk Level", 1)[0]
    assert greatest.startswith("CLOUD safety 8.00 × 10⁻³ (0 to 6.8 × 10⁻²) High")
    assert "Summed over the consequences: safety 1.10 × 10⁻²" in run.lines
    assert run.lines_after("Barrier Status Fails Total risk if lost", 2)[1] == "WALL Working 0.500 +27 % Fire wall"
