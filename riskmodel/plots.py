"""The plot of a fuzzy top event."""

from collections.abc import Sequence
from dataclasses import dataclass

from fuzzy.plots import LogAxis
from riskmodel.engine import AssessmentResult


@dataclass(frozen=True)
class Curve:
    title: str
    outline: str
    point: float


@dataclass(frozen=True)
class MembershipPlot:
    """Places are in percent of the width. The first curve is the subject, and the others are for comparison."""

    axis: LogAxis
    curves: list[Curve]
    limit: float | None

    @classmethod
    def of(cls, results: Sequence[tuple[str, AssessmentResult]]) -> "MembershipPlot":
        verdict = results[0][1].verdict
        limits = [verdict.limit / 3, verdict.limit * 3] if verdict else []
        axis = LogAxis.around([result.solution.estimate for _title, result in results], also=limits)
        curves = [
            Curve(title, axis.outline(result.solution.estimate), axis.x(result.solution.top.probability))
            for title, result in results
        ]
        return cls(axis, curves, axis.x(verdict.limit) if verdict else None)
