"""Results as text for a terminal."""

import io
import sys
import textwrap
from collections.abc import Sequence

from aggregation.methods import METHODS, WEIGHTINGS
from fuzzy import FuzzyProbability
from fuzzy.notation import TIME_BASES, scientific
from reports.report import Report


def show(report: Report) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    result = report.aggregation
    basis = TIME_BASES[result.time_basis]
    print(
        f"{METHODS[result.method].title}, {WEIGHTINGS[result.weighting].title.lower()}, {len(result.weights)} experts,"
        f" scale {report.ratings.scale.name}. Probabilities are {basis}.\n"
    )
    rows = [
        [str(event.rank), event.id, str(event.answers), f"{event.score:.4f}", *_figures(event.estimate)]
        if event.estimate
        else ["", event.id, "0", "", "no result", "", ""]
        for event in result.ranked()
    ]
    table(["Rank", "Event", "Answers", "Score", "Probability", "Most possible", "Possible"], rows)

    if assessment := report.assessment:
        top = assessment.solution.top
        probability, core, support = _figures(assessment.solution.estimate)
        print(f"\nTop event {top.id}{f' ({top.label})' if top.label else ''}: {probability} {basis}")
        if top.lower < top.upper:
            print(f"  Over what is not known about dependence: {_span(top.lower, top.upper, 4)}")
        print(f"  Most possible: {core}\n  Possible: {support}")
        if verdict := assessment.verdict:
            print(
                f"  {verdict.criterion} rank {verdict.rank} of 5: {verdict.wording.lower()}."
                f" Possibility of exceeding {scientific(verdict.limit, 1)}: {verdict.possibility:.2f}"
            )
    for warning in report.warnings:
        print("\n" + textwrap.fill(f"Warning: {warning.message}", 100, subsequent_indent="  "))


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    for row in (header, ["-" * width for width in widths], *rows):
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def _span(lower: float, upper: float, digits: int = 2) -> str:
    return f"{scientific(lower, digits)} to {scientific(upper, digits)}"


def _figures(estimate: FuzzyProbability) -> list[str]:
    cuts = (estimate.core, estimate.support)
    return [scientific(estimate.probability, 3), *(_span(cut.lower, cut.upper) for cut in cuts)]
