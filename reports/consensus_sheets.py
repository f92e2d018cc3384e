"""The workbook's sheets on agreement and stability."""

from collections.abc import Iterator, Mapping

from openpyxl import Workbook

from elicitation.consensus import Summary
from reports.sheets import Column, Value, add_table

_FIGURES = {
    "Median": "median",
    "Q1": "q1",
    "Q3": "q3",
    "IQR": "iqr",
    "Mean": "mean",
    "SD": "sd",
    "Within one step": "within_one",
    "Similarity": "similarity",
}
_MOVEMENT = {
    "Answered twice": "pairs",
    "Share changed": "changed",
    "Median shift": "median_shift",
    "IQR shift": "iqr_shift",
    "Wilcoxon p": "p",
}
_VERDICTS = ("Agreed", "Stable", "Settled")


def add_consensus(book: Workbook, summaries: Mapping[int, Summary], labels: Mapping[str, str]) -> None:
    columns = [Column(name, 9) for name in ("Round", "Experts", "Left", "Questions", *_VERDICTS)]
    columns += [Column("Kendall W", 12, "0.000"), Column("Chi squared", 12, "0.0"), Column("p", 11, "0.00E+00")]
    add_table(book, "Rounds", [*columns, Column("Recommendation", 70), Column("Rules", 70)], _rounds(summaries))
    columns = [
        Column("Round", 9),
        Column("Question"),
        Column("Label", 44),
        Column("Group"),
        Column("Answers", 9),
        Column("Cannot judge", 9),
    ]
    columns += [Column(name, 11) for name in (*_FIGURES, "View", *_VERDICTS, *_MOVEMENT)]
    add_table(book, "Consensus", columns, _findings(summaries, labels))
    counts = (
        [number, each.item.id, option, count, rank]
        for number, summary in summaries.items()
        for each in summary.findings
        for none in [[None] * len(each.item.options)]
        for option, count, rank in zip(
            each.item.options, each.overall.counts or none, each.overall.mean_ranks or none, strict=True
        )
    )
    add_table(
        book,
        "Distributions",
        [Column("Round", 9), Column("Question"), Column("Option", 30), Column("Count", 9), Column("Mean place")],
        counts,
    )


def _rounds(summaries: Mapping[int, Summary]) -> Iterator[list[Value]]:
    for number, each in summaries.items():
        w = [getattr(each.concordance, name, None) for name in ("w", "chi_squared", "p")]
        left = each.attrition.left if each.attrition else None
        yield [
            number,
            each.experts,
            left,
            len(each.findings),
            *each.counts.values(),
            *w,
            " ".join(each.advice),
            " ".join(each.rules.wording),
        ]


def _findings(summaries: Mapping[int, Summary], labels: Mapping[str, str]) -> Iterator[list[Value]]:
    """A row with no group is the whole panel's."""
    for number, summary in summaries.items():
        for each in summary.findings:
            whole = [
                each.view,
                each.agreed,
                each.stable,
                each.settled,
                *(getattr(each.movement, x, None) for x in _MOVEMENT.values()),
            ]
            for group, found in (("", each.overall), *each.groups):
                figures = [found.count, found.abstained, *(getattr(found, name) for name in _FIGURES.values())]
                yield [number, each.item.id, labels.get(each.item.id), group, *figures, *(() if group else whole)]
