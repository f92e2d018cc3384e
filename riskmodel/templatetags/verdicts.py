"""What every page that shows a verdict needs beside it."""

from django import template

from fuzzy.plots import SpreadPlot
from riskmodel.assessing import assessments
from riskmodel.drawing.spread import plot_of
from riskmodel.engine import AssessmentResult
from riskmodel.models import Assessment
from tabular import Caveat

register = template.Library()


@register.filter
def spread_plot(result: AssessmentResult, with_experts: bool) -> SpreadPlot | None:
    return plot_of(result, with_experts=bool(with_experts))


@register.filter
def outdated(assessment: Assessment) -> list[Caveat]:
    return assessments.outdated(assessment) if assessment.is_done else []
