from dataclasses import replace

import numpy as np
import pytest
from django.urls import reverse

from aggregation import plots
from aggregation.methods import AggregationResult, EventResult
from aggregation.methods.comparison.shifts import EventSpread
from aggregation.methods.conversion import AnchorLine
from aggregation.methods.explanation import Contribution, Working
from aggregation.methods.results import Evidence
from aggregation.models import Aggregation
from fuzzy import ALPHAS, FuzzyProbability, Scale, Term
from fuzzy.spread import Spread
from tests.fuzzy.plots.reading import MARKUP, Drawing, as_file, both_ways, cells, figure, near

LIKELY = EventResult("A", MARKUP, 3, estimate=FuzzyProbability.crisp(1e-2), rank=1, spread=Spread(1, 1e-4, 1e-3, 1e-1))
OLD = EventResult(
    "B", "B", 3, estimate=FuzzyProbability.from_ends(1e-3, 10 ** (ALPHAS - 5), 10 ** -(2 * ALPHAS)), rank=2
)
VAGUE = EventResult("C", "C", 3, withheld="too-vague", evidence=Evidence(0, 0, interval=(1e-5, 1e-3)))
SILENT = EventResult("D", "D", 0)


def result(*events, line=None):
    return AggregationResult("linear", "equal", "year", (), events, (), line=line)


def rows(plot):
    return [bar and Drawing(plot.bar_html(bar)) for bar in plot.bars]


def test_each_ranked_event_has_the_range_that_its_result_gives():
    plot = plots.events_plot(result(VAGUE, OLD, SILENT, LIKELY))
    likely, old, vague, silent = rows(plot)
    sixth = 100 / 6
    assert Drawing(plot.axis_html()).across == {"10⁻⁶": 0, "10⁻⁴": 33.3, "10⁻²": 66.7, "1": 100}
    assert [*likely.xs("support"), *likely.xs("point")] == near(sixth * np.array([2, 5, 4]))
    assert [*old.xs("support"), *old.xs("core"), *old.xs("point")] == near(sixth * np.array([1, 6, 2, 4, 3]))
    assert vague.xs("support") == near([sixth, 3 * sixth])
    assert (likely.find("core"), vague.find("point"), silent) == ([], [], None)


def test_a_list_of_events_has_the_most_probable_on_top():
    events = result(VAGUE, OLD, LIKELY)
    assert as_file(plots.events_plot(events, most=5)).up == {f"A {MARKUP}": 75, "B": 25}
    assert as_file(plots.events_plot(events, most=1)).up == {f"A {MARKUP}": 50}


def working(in_words, *answers):
    return Working(in_words, (), tuple(Contribution("E", "", (), corners) for corners in answers), ())


def test_an_answer_in_words_shows_its_trapezoid_and_the_panel_comes_last():
    given = working(True, (0.1, 0.2, 0.4, 0.7), None)
    first, absent, panel = rows(plots.answers_plot(given, replace(SILENT, fuzzy=(0.3, 0.5, 0.5, 0.6))))
    assert [*first.xs("support"), *first.xs("core")] == near([10, 70, 20, 40])
    assert [*panel.xs("support"), *panel.xs("core")] == near([30, 60, 49.5, 50.5])
    assert absent is None


@pytest.mark.parametrize(
    ("answer", "places"), [((1e-5, 1e-4, 1e-4, 1), [100 / 6, 100, 100 / 3]), ((2, 3, 3, 7), [0, 500 / 6, 100 / 6])]
)
def test_an_answer_in_numbers_has_a_logarithmic_axis_only_if_it_spans_decades(answer, places):
    first, _panel = rows(plots.answers_plot(working(False, answer), SILENT))
    assert [*first.xs("support"), *first.xs("point")] == near(places)


def test_belief_lies_within_plausibility():
    scale = Scale("Two", (Term("L", "Low", (0, 0, 0.3, 0.6)), Term("H", "High", (0.4, 0.8, 1, 1))))
    evidence = Evidence(0, 0, belief=(0.1, 0.5), plausibility=(0.5, 0.9), pignistic=(0.3, 0.7))
    low, high = rows(plots.evidence_plot(scale, replace(SILENT, evidence=evidence)))
    assert [*low.xs("core"), *low.xs("point"), *low.xs("support")] == near([0, 10, 30, 0, 50])
    assert high.xs("core") == near([0, 50])
    assert plots.evidence_plot(scale, replace(SILENT, evidence=Evidence(1, 1))) is None


def test_a_comparison_shows_each_event_from_its_lowest_to_its_highest():
    (row,) = rows(plots.comparison_plot([EventSpread("A", 1e-2, 1, 1e-3, 1e-1, "", "", 1, 1)]))
    assert [*row.xs("support"), *row.xs("point")] == near([100 / 3, 100, 200 / 3])


@both_ways
def test_anchors_lie_about_their_line_within_its_band(read):
    # The line is log P = 4 × score − 5, and the anchors miss it by 0.1, −0.2 and 0.1 decades.
    known = {MARKUP: (0.25, 10**-3.9), "B": (0.5, 10**-3.2), "C": (0.75, 10**-1.9)}
    line = AnchorLine(-5, 4, *zip(*known.values(), strict=True))
    anchors = [EventResult(name, "", 3, score=score, known=value) for name, (score, value) in known.items()]
    drawn = read(plots.anchors_plot(result(*anchors, LIKELY, line=line)))
    assert drawn.up == {"10⁻⁶": 0, "10⁻⁵": 20, "10⁻⁴": 40, "10⁻³": 60, "10⁻²": 80, "10⁻¹": 100}
    assert drawn.of("curve")[[0, -1]] == near([(0, 20), (100, 100)])
    assert drawn.of("point") == near([(25, 42), (50, 56), (75, 82)])
    assert drawn.label(MARKUP) == near([25, 42])
    # At the mean score, t × s × √(1 + 1/n) = 6.314 × √0.06 × √(4/3) = 1.786 decades either way.
    assert [y for x, y in drawn.of("area") if abs(x - 50) < 0.1] == near([60 + 35.72, 60 - 35.72])


def test_without_anchors_there_is_no_plot_of_them():
    assert plots.anchors_plot(result(LIKELY)) is None


def test_the_pages_put_each_bar_in_its_own_row(closed_round, owners_client):
    aggregation = Aggregation.objects.get()
    _axis, *bars = cells(owners_client.get(aggregation.get_absolute_url()).text)
    points = [bar.xs("point")[0] for bar in bars]
    assert len(points) == 3
    assert points == sorted(set(points), reverse=True)

    page = owners_client.get(reverse("aggregation:event", args=[aggregation.id, 0])).text
    # On A, two experts said Medium (0.4, 0.5, 0.6) and one High (0.7, 0.8, 0.9).
    _axis, *experts, panel = (cell.xs("support") for cell in cells(page))
    assert sorted(map(tuple, experts)) == near([(40, 60), (40, 60), (70, 90)])
    assert panel == near([50, 70])
    assert len(figure(page, "membership").find("subject")) == 1
