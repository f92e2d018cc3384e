from dataclasses import replace
from types import SimpleNamespace

import pytest

from fuzzy import FuzzyProbability
from fuzzy.spread import Spread
from riskmodel.drawing.top_event import impact_plot, top_membership_plot, top_spread_plot
from riskmodel.engine import AssessmentResult
from riskmodel.engine.impact import VariantTop
from riskmodel.engine.uncertainty.spread import ExpertTop
from riskmodel.models import Assessment
from tests.fuzzy.plots.reading import Drawing, as_file, both_ways, figure, near, on_page

RESULT = AssessmentResult(
    solution=SimpleNamespace(top=SimpleNamespace(probability=1e-4), estimate=FuzzyProbability.crisp(1e-4)),
    verdict=SimpleNamespace(limit=1e-3),
    warnings=(),
    spread=Spread(mean=1e-2, p05=10**-5.5, p50=10**-3.5, p95=10**-1.5),
    by_expert=(ExpertTop("E1", 0, 1e-5), ExpertTop("E2", 1, 1e-2)),
    is_asked=True,
)


@both_ways
def test_an_assessments_spread_stands_against_its_limit(read):
    drawn = read(top_spread_plot(RESULT))
    assert (drawn.across["10⁻⁶"], drawn.across["10⁻¹"]) == (0, 100)
    assert [*drawn.xs("band"), *drawn.xs("pointer"), *drawn.xs("limit")] == near([10, 90, 40, 60, 60])
    assert [*drawn.xs("expert hollow"), *drawn.xs("expert above")] == near([20, 80])


def test_the_experts_can_be_left_out():
    drawn = on_page(top_spread_plot(RESULT, with_experts=False))
    assert not drawn.find("expert")
    assert not any(words in drawn.words for words in ("E1", "Each dot"))


@pytest.mark.parametrize("spread", [None, Spread(0.1, 0.1, 0.1, 0.1)])
def test_what_is_certain_has_no_plot_of_its_spread(spread):
    assert top_spread_plot(replace(RESULT, spread=spread, is_asked=False)) is None


def test_the_fuzzy_top_event_stands_against_the_same_limit():
    drawn = on_page(top_membership_plot(RESULT))
    assert drawn.across == {"10⁻⁵": 0, "10⁻⁴": 33.3, "10⁻³": 66.7, "10⁻²": 100}
    assert [*drawn.xs("point"), *drawn.xs("limit")] == near([100 / 3, 200 / 3, 200 / 3])


def test_a_limit_just_above_a_power_of_ten_is_not_drawn_at_that_power():
    tops = [VariantTop("a", "A", True, 1e-4, 10**-4.5, 10**-3.5), VariantTop("b", "B", True, refusal="No")]
    plot = impact_plot(tops, limit=10**-2.85)
    for drawn in (Drawing(plot.axis_html()), as_file(plot)):
        assert drawn.across == {"10⁻⁵": 0, "10⁻⁴": 33.3, "10⁻³": 66.7, "10⁻²": 100}
    for drawn in (Drawing(plot.bar_html(plot.bars[0])), as_file(plot)):
        assert [*drawn.xs("support"), *drawn.xs("point")] == near([50 / 3, 50, 100 / 3])
        assert drawn.xs("limit") == near([215 / 3] * 2)
    assert plot.bars[1] is None


@pytest.mark.parametrize(("suits", "lowest", "first"), [(True, 2e-9, "10⁻⁹"), (False, 2e-9, "10⁻⁶"), (True, 0, "10⁻⁶")])
def test_a_tail_is_shown_whole_if_it_ends_and_its_variant_suits_decisions(suits, lowest, first):
    assert as_file(impact_plot([VariantTop("a", "A", suits, 2e-3, lowest, 0.5)], None)).across[first] == 0


@pytest.mark.parametrize(("role", "dots"), [("analyst", 3), ("viewer", 0)])
def test_a_page_shows_each_experts_figure_only_to_those_who_analyse(closed_round, owners_client, role, dots):
    closed_round.study.memberships.update(role=role)
    page = owners_client.get(Assessment.objects.get().get_absolute_url()).text
    assert len(figure(page, "spread").find("expert")) == dots
    assert ("By each expert" in page) == bool(dots)
