"""The workbook's sheets on the rounds: their agreement and stability, and their answers."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from elicitation.consensus import Summary
from reports.report import Said
from reports.sheets import Book, Column, CsvFolder, Value, add_table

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


def add_consensus(book: Book, summaries: Mapping[int, Summary], labels: Mapping[str, str]) -> None:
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


def add_answers(book: Book, answers: Sequence[Said]) -> None:
    """In CSV a row for each answer, and in a workbook a column for each expert."""
    keys = [Column("Round", 9), Column("Question")]
    if isinstance(book, CsvFolder):
        parts = ("term", "to", "severity", "option", "lowest", "best", "highest", "strength", "confidence")
        columns = [
            *keys,
            *map(Column, ("Expert", "Group", "Reading", *(part.capitalize() for part in parts), "Reason")),
        ]
        rows = (
            [x.round, x.question, f"E{x.expert}", x.group, x.reading, *map(x.value.get, parts), x.reason]
            for x in answers
        )
        return add_table(book, "Answers", columns, rows)
    experts = sorted({each.expert for each in answers})
    by_question = (
        (key, {each.expert: each.reading for each in own})
        for key, own in groupby(answers, lambda x: (x.round, x.question))
    )
    add_table(
        book,
        "Answers",
        [*keys, *(Column(f"E{number}", 16) for number in experts)],
        ([*key, *map(own.get, experts)] for key, own in by_question),
    )
    if reasons := [[each.round, each.question, f"E{each.expert}", each.reason] for each in answers if each.reason]:
        add_table(book, "Reasons", [*keys, Column("By", 9), Column("Reason", 100)], reasons)
    return None
