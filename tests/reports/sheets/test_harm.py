import math

import numpy as np
import pytest
from scipy import integrate, optimize

from tests.reports.sheets.support import Run, about, drawn, spread_of
from tests.riskmodel.consequences.support import FIRE, RELEASE, TREE
from tests.riskmodel.consequences.test_risk import burnt

SITE = "site: {population_density: 40 per ha, nobody_within: 10 m, criteria: [uk-individual, uk-societal]}\n"
MODEL = f"{TREE}{RELEASE}hazards: {{JET: {FIRE}}}\n{SITE}places: {{A: {{label: Gate, distance: 25 m}}}}\n"
# The leak's frequency: its point value and ends, and the 5, 50 and 95 % points and the mean of its spread.
LEAK = np.array([1e-4, 0.5e-4, 4e-4])
SPREAD = spread_of(drawn(0.5e-4, 1e-4, 1e-4, 4e-4))
DEATHS = 0.004 * integrate.quad(lambda r: 2 * math.pi * r * burnt(r), 10, 200)[0]
RELEASED = 50 * 3600

# One well, whose only barrier fails at 1e-3 a year and releases 3,600 kg. So does one entry in 100.
WELLS = """format: 1
kind: fault-tree
time_basis: year
top: W
gates: {W: {type: or, inputs: [SEAL]}}
events: {SEAL: {probability: "fuzzy(5e-4, 1e-3, 4e-3)"}}
failure_modes: {LEAK: {label: A leak, ignition: 0.5, entry_ignition: 0.1, entry_share: 100 %}}
mode_splits: {ALL: {barriers: [SEAL], shares: {LEAK: 100 %}}}
releases: {R: {model: given, gas: CH4, rate: 50 kg/s, duration: 72 s}}
flow_paths: {UP: {releases: {LEAK: R}}}
hazards: {FIRE: {model: cfer-jet-fire, exposure: 30 s}}
entry_types: {WIRE: {label: Wireline, failure: 0.01}}
entry_reasons: {CLEAN: {frequency: 0.02 per year, types: {WIRE: 100 %}}}
wells: {W: {pathways: {SEAL: UP}, entry_path: UP, fire: FIRE, entered_for: [CLEAN], inspected_by: WIRE}}
entry_scenarios:
  FIX: {wells: [W], repair: [WIRE], barriers: [SEAL], after: 0.5, intervals: [10 years], entry_factors: [2]}
places: {A: {label: Gate, distance: 25 m}}
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    model = MODEL.replace("1e-4", '"fuzzy(5e-5, 1e-4, 4e-4)"')
    return Run(tmp_path_factory.mktemp("harm"), "assess m.yaml", m_yaml=model)


@pytest.fixture(scope="module")
def wells(tmp_path_factory):
    return Run(tmp_path_factory.mktemp("wells"), "assess m.yaml", m_yaml=WELLS)


def setback(leak, limit=1e-6):
    return optimize.brentq(lambda r: 0.25 * leak * burnt(r) - limit, 1, 100)


def with_ends(heading):
    return heading, f"{heading}, lowest", f"{heading}, highest"


def test_each_figure_has_its_ends_beside_it_and_its_spread_last(run):
    header, *rows = run.sheets["Harm"]
    case, found = header[1], {row[0]: row[1:] for row in rows}
    spread = ("spread 5 %", "spread median", "spread 95 %", "spread mean")
    assert header == ("Figure", *with_ends(case), *(f"{case}, {each}" for each in spread))
    figures = {
        "Individual risk a year: Gate": 0.25 * burnt(25),
        "Expected deaths a year": 0.25 * DEATHS,
        "Expected release, kg a year": 0.25 * RELEASED,
    }
    for name, factor in figures.items():
        assert [found[name][:3]] == about(tuple(factor * LEAK), rel=1e-3)
        assert [found[name][3:]] == about(tuple(factor * SPREAD), rel=0.03)
    assert [rows[0][1:4]] == about(tuple(map(setback, LEAK)), rel=1e-3)


def test_each_outcome_has_its_frequency_release_and_deaths(run):
    found = run.columns("Harm by outcome", "Outcome", *with_ends("Frequency a year"), "Released, kg", "Mean deaths")
    assert found[:1] == about(("FIRE", *0.25 * LEAK, RELEASED, DEATHS), rel=1e-3)
    assert ("R", "Release rate, kg/s", 50) in run.sheets["Hazard distances"]
    assert ("R", "Rate, if it is known", "50 kg/s") in run.columns("Consequence inputs", "Id", "Input", "Value")


def test_the_curves_and_contours(run):
    ends = ("Lowest possible", "Highest possible")
    transect = run.columns("Individual risk", "Distance, m", "Risk a year", *ends, "Spread 5 %", "Spread 95 %")
    distance, *risks = min(transect, key=lambda row: abs(row[0] - 25))
    assert [tuple(risks)] == about(tuple(0.25 * burnt(distance) * np.r_[LEAK, SPREAD[::2]]), rel=0.03)
    assert run.columns("F-N", "Deaths or more", "Frequency a year", *ends)[-1:] == about(
        (DEATHS, *0.25 * LEAK), rel=1e-3
    )
    contour = [
        row[1:] for row in run.columns("Risk contours", "Risk a year", "Bearing", "Distance, m") if row[0] == 1e-6
    ]
    assert contour[::24] == about(*((bearing, setback(1e-4)) for bearing in (0, 90, 180, 270)), rel=1e-3)


def test_the_criteria_have_their_published_limits(run):
    found = run.columns("Risk criteria", "Criterion", "Lower", "Upper", "At deaths", "Slope")
    assert found == [("UK HSE", 1e-6, 1e-4, None, None), ("UK", 2e-7, 2e-4, 50, -1)]


def test_the_terminal_gives_a_figure_with_its_spread(run):
    (line,) = (each for each in run.lines if each.startswith("Expected release, kg a year"))
    assert line.startswith("Expected release, kg a year 4.5 (90 %: 3.")


def test_a_well_fails_in_operation_and_in_its_routine_entries(wells):
    failures = np.array([1e-3, 5e-4, 4e-3])
    headings = (*with_ends("Failures a year in operation"), "In routine entries")
    headings += (*with_ends("Release in operation, kg a year"), "In routine entries, kg a year")
    figures = (*failures, 2e-4, *3600 * failures, 3600 * 2e-4)
    assert wells.columns("Wells", "Well", "Mode", *headings) == about(("W", "A leak", *figures), ("W", "All", *figures))
    assert wells.columns("Years with entries", "Entries", "Place", *with_ends("W")) == about(
        ("No entry", "Gate", *0.5 * failures * burnt(25)),
        ("Wireline", "Gate", *(0.5 * failures + 0.1 * 0.01) * burnt(25)),
    )


def test_a_repair_pays_once_it_has_saved_what_its_entry_releases(wells):
    # Its entry releases 36 kg, and it halves the 3.6 kg a year of operation. Routine entries add 0.72 kg.
    headings = ("Scenario", "Well", "Its entries, kg", *with_ends("Break-even, years"), "If entries fail × 2")
    assert wells.columns("Break-even", *headings) == about(("FIX", "W", 36.0, 20.0, 5.0, 40.0, 40.0))
    found = wells.columns("Release by interval", *with_ends("Without it"), "Every 10 years")
    assert found == about((3.6 + 0.72, 1.8 + 0.72, 14.4 + 0.72, 1.8 + 0.72 + 3.6))


def test_each_figure_of_a_well_has_the_spread_of_its_barrier(wells):
    def spread(sheet, heading):
        points = ("5 %", "median", "95 %", "mean")
        return wells.columns(sheet, *(f"{heading}, spread {each}" for each in points))[-1:]

    failures = 10 * SPREAD  # the seal's fuzzy number is ten times the leak's
    expected = {
        ("Wells", "Failures a year in operation"): failures,
        ("Wells", "Release in operation, kg a year"): 3600 * failures,
        ("Years with entries", "W"): (0.5 * failures + 0.1 * 0.01) * burnt(25),
        ("Release by interval", "Without it"): 3600 * failures + 0.72,
        ("Release by interval", "Every 10 years"): 1800 * failures + 0.72 + 3.6,
    }
    for place, figures in expected.items():
        assert spread(*place) == about(tuple(figures), rel=0.03), place
