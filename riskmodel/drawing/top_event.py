"""The plots of an assessment's top event."""

from collections.abc import Sequence

from fuzzy import FuzzyProbability
from fuzzy.plots.axes import LogAxis, cut_short
from fuzzy.plots.membership import memberships_plot
from fuzzy.plots.plot import Plot
from fuzzy.plots.ranges import TICKS_IN_TABLE, Bar, RangePlot
from fuzzy.plots.spread import ExpertFigure, spread_plot
from riskmodel.engine import AssessmentResult
from riskmodel.engine.impact import VariantTop
from tabular.wording import gettext as _


def top_spread_plot(result: AssessmentResult, *, with_experts: bool = True) -> Plot | None:
    """The spread against the limit. None where nothing is uncertain, or an earlier release stored the result."""
    if not (result.spread and (result.spread.is_wide or result.is_asked)):
        return None
    return spread_plot(
        result.range_name,
        result.spread,
        result.solution.top.probability,
        _limit(result),
        [ExpertFigure(x.expert, x.median, x.weight > 0) for x in result.by_expert] if with_experts else [],
        _("Each dot is the top event by one expert’s own answers."),
    )


def top_membership_plot(result: AssessmentResult, curves: Sequence[tuple[str, FuzzyProbability]] = ()) -> Plot:
    """The fuzzy number against the limit, or else these named `curves` against that limit."""
    return memberships_plot(curves or [("", result.solution.estimate)], _limit(result))


def impact_plot(tops: Sequence[VariantTop], limit: float | None, most_ticks: int = TICKS_IN_TABLE) -> RangePlot:
    """The top event under each variant of a comparison."""
    ends = [end for x in tops for end in (_lowest_shown(x), x.probability or 0, x.highest or 0)]
    return RangePlot(
        "impact",
        _("The top event in each case"),
        LogAxis.around([*ends, *([limit / 2, limit] if limit else [])], most_ticks),
        [None if x.refusal else Bar(x.title, x.lowest or 0, x.highest or 0, x.probability) for x in tops],
        limit,
        _("The top event: its point value, and its possible values."),
    )


def _lowest_shown(top: VariantTop) -> float:
    """The whole tail of a variant that does not suit decisions would squeeze those that do."""
    return top.lowest if top.lowest and top.suits_decisions else cut_short(top.lowest or 0, top.probability or 0)


def _limit(result: AssessmentResult) -> float | None:
    return result.verdict.limit if result.verdict else None
