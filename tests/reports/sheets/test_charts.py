"""What each chart of the workbook shows, found by following its references to the cells."""

import numpy as np
import pytest
from openpyxl.utils.cell import range_to_tuple

from tests.reports.sheets.support import EITHER, ESTIMATES, TREE, Run
from tests.reports.sheets.test_consensus import TABLE
from tests.reports.sheets.test_harm import DEATHS, MODEL
from tests.riskmodel.consequences.test_risk import burnt
from tests.support import close_to


def cells(run, reference):
    title, (column, first, _column, last) = range_to_tuple(reference.f)
    return [row[column - 1] for row in run.sheets[title][first - 1 : last]]


def series_of(run, title):
    (chart,) = (x for x in run.book["Charts"]._charts if x.title.tx.rich.p[0].r[0].t.startswith(title))
    return chart.series


def bars(run, series):
    return list(zip(cells(run, series.cat.numRef), cells(run, series.val.numRef), strict=True))


def points(run, series):
    return np.array([cells(run, series.xVal.numRef), cells(run, series.yVal.numRef)])


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    return Run(tmp_path_factory.mktemp("tree"), "tree m.yaml --importance", m_yaml=TREE)


@pytest.fixture(scope="module")
def harm(tmp_path_factory):
    """The second case has twice the people."""
    model = MODEL + "cases: {TOWN: {label: Town, set: {site.population_density: 80 per ha}}}\n"
    return Run(tmp_path_factory.mktemp("harm"), "assess m.yaml", m_yaml=model)


def test_the_top_events_two_flanks_rise_from_its_support_to_its_core(tree):
    alphas = np.linspace(0, 1, 21)
    lower, upper = (points(tree, each) for each in series_of(tree, "The top event"))
    assert lower == close_to(np.array([0.01 + 0.99 * (0.1 + 0.1 * alphas) * 0.2, alphas]))
    assert upper == close_to(np.array([0.01 + 0.99 * (0.5 - 0.3 * alphas) * 0.4, alphas]))


def test_each_causes_bar_is_its_share_of_the_top_event(tree):
    # The top event is 0.0694. Without A or B it is 0.01, and without C 0.06.
    (series,) = series_of(tree, "The most important causes")
    assert dict(bars(tree, series)) == close_to({"A": 594 / 694, "B": 594 / 694, "C": 94 / 694})


def test_each_events_bar_is_its_point_value_and_the_likeliest_comes_first(tmp_path):
    run = Run(tmp_path, "aggregate e.csv --model g.csv", e_csv=ESTIMATES, g_csv=EITHER)
    (series,) = series_of(run, "The most probable basic events")
    assert bars(run, series) == [("A", close_to(0.12)), ("B", close_to(0.08))]


def test_each_cases_risk_falls_with_the_distance_from_one_metre_on(harm):
    written, town = (points(harm, each) for each in series_of(harm, "Individual risk"))
    distances, risks = written
    assert 1 <= distances[0] < 25 < distances[-1]
    assert list(risks) == close_to([0.25e-4 * burnt(each) for each in distances], 1e-3)
    assert town == close_to(written)


def test_each_cases_f_n_curve_ends_at_its_own_deaths(harm):
    written, town = series_of(harm, "Frequency a year of N")
    assert town.tx.v == "Town"
    assert list(points(harm, written)[:, -1]) == close_to([DEATHS, 0.25e-4], 1e-3)
    assert list(points(harm, town)[:, -1]) == close_to([2 * DEATHS, 0.25e-4], 1e-3)


def test_each_round_has_a_bar_for_each_count_of_its_questions(tmp_path):
    run = Run(tmp_path, "consensus t.csv --scale 1-9", t_csv=TABLE)
    assert {cells(run, x.tx.strRef)[0]: bars(run, x) for x in series_of(run, "Questions by round")} == {
        "Questions": [(1, 3), (2, 3)],
        "Agreed": [(1, 1), (2, 1)],
        "Stable": [(1, 0), (2, 2)],
        "Settled": [(1, 0), (2, 2)],
    }
