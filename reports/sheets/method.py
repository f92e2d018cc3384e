"""The workbook's sheets on how the answers were combined. `tholos aggregate` can read the inputs among them."""

from collections.abc import Sequence

from aggregation.methods import AggregationResult, Estimates, Inputs, Ratings
from aggregation.methods.comparison.tables import event_ranges_table
from aggregation.methods.tables import belief_table, weights_table
from reports.report import Report
from reports.sheets import DECIMAL, MIXED, SCIENTIFIC, Book, Column, CsvFolder, Value, add_result, add_table, alike
from riskmodel.tables.sensitivity import cases_table

_CASES = {
    "subject": Column("Compared", 10),
    "title": Column("Case", 36),
    "suits_decisions": Column("Suits decisions", written={True: "yes", False: "no"}.get),
    "leading_events": Column("Leading events", 20),
    "typical_ratio": Column("Typical ratio", 13, MIXED),
    "largest_ratio": Column("Largest ratio", 13, MIXED, lambda ratio: ratio and min(ratio, 1e300)),  # Excel has no ∞
    "largest_at": Column("At event"),
    "rank_changes": Column("Rank changes", 9, "0"),
    **alike(13, SCIENTIFIC, probability="Top event", lowest="Top support lower", highest="Top support upper"),
    "rank": Column("Top rank", 9, "0"),
    "verdict": Column("Verdict", 16),
    "remark": Column("Remark", 60),
}
_EVENT_RANGES = {
    "subject": Column("Compared", 10),
    "id": Column("Event"),
    **alike(13, SCIENTIFIC, probability="Probability", lowest="Lowest", highest="Highest"),
    **alike(26, lowest_by="Lowest by", highest_by="Highest by"),
    **alike(13, "0", rank="Rank", best_rank="Best rank", worst_rank="Worst rank"),
}
_WEIGHTS = {
    "id": Column("Expert"),
    "weight": Column("Weight", 12, DECIMAL),
    "profile_score": Column("Profile score", 12, "General"),
    "standing": Column("Standing", 40),
    **alike(13, MIXED, calibration="Calibration", information="Information"),
}


def _columns(number_format: str, *headings: str) -> list[Column]:
    return [Column(heading, 13, number_format) for heading in headings]


def add_evidence(book: Book, result: AggregationResult, inputs: Inputs) -> None:
    events = [(event.id, event.evidence) for event in result.events if event.evidence]
    if not (events and inputs.ratings):
        return
    columns = [Column("Event"), *_columns(DECIMAL, "Conflict", "Pairwise conflict")]
    columns += _columns(SCIENTIFIC, "Interval lower", "Interval upper")
    add_table(book, "Evidence", columns, ([x, y.conflict, y.pairwise_conflict, *(y.interval or ())] for x, y in events))
    layout = alike(14, event="Event", id="Term")
    layout |= alike(13, DECIMAL, belief="Belief", pignistic="Pignistic", plausibility="Plausibility")
    add_result(book, "Belief", layout, *(belief_table(event, inputs.ratings.scale) for event in result.events))


def add_comparisons(book: Book, report: Report) -> None:
    if compared := report.comparisons:
        add_result(book, "Comparison", _CASES, *(cases_table(*each, ranked=False) for each in compared))
        add_result(book, "Event ranges", _EVENT_RANGES, *(event_ranges_table(each) for each, _impact in compared))


def add_weights(book: Book, result: AggregationResult, inputs: Inputs) -> None:
    table = weights_table(result, inputs)
    add_result(book, "Weights", {x.key: _WEIGHTS[x.key] for x in table.columns if x.key in _WEIGHTS}, table)
    if result.weighting == "preference":
        columns = [Column("Expert"), Column("First", 30), Column("Second", 30)]
        columns += _columns(DECIMAL, "mu", "nu", "mu_phase", "nu_phase")
        add_table(
            book, "Preferences", columns, ([x.expert, x.first, x.second, *x.components] for x in inputs.preferences)
        )


def add_answers(book: Book, inputs: Inputs) -> None:
    if inputs.ratings:
        _add_ratings(book, inputs.ratings)
    if inputs.estimates:
        _add_estimates(book, inputs.estimates)


def _add_ratings(book: Book, ratings: Ratings) -> None:
    if ratings.confidences or isinstance(book, CsvFolder):
        sure: Sequence[Sequence[Value]] = ratings.confidences or [[None] * len(ratings.experts)] * len(ratings.events)
        long = (
            [event, *answer]
            for event, *row in zip(ratings.events, ratings.answers, sure, strict=True)
            for answer in zip(ratings.experts, *row, strict=True)
        )
        add_table(book, "Ratings", [Column(name) for name in ("Event", "Expert", "Answer", "Confidence")], long)
    else:
        wide = ([event, *row] for event, row in zip(ratings.events, ratings.answers, strict=True))
        add_table(book, "Ratings", [Column("Event"), *(Column(expert, 12) for expert in ratings.experts)], wide)
    scale, columns = ratings.scale, [Column("Term"), Column("Label", 24)]
    if scale.is_stated:
        unit = "per year" if scale.per_year else None
        ranges: list[list[Value]] = [[x.code, x.label, x.lowest, x.highest, unit] for x in scale.terms]
        add_table(book, "Scale", [*columns, *_columns(SCIENTIFIC, "Lowest", "Highest"), Column("Unit")], ranges)
    else:
        terms = ([term.code, term.label, *term.corners] for term in scale.terms)
        add_table(book, "Scale", [*columns, *_columns(DECIMAL, *"abcd")], terms)


def _add_estimates(book: Book, estimates: Estimates) -> None:
    quantiles = [f"q{100 * level:g}" for level in estimates.levels]
    headings = ("Lowest", "Best", "Highest", "Confidence", *quantiles, "True value")
    rows = (
        [
            *(
                question.id,
                expert,
                "" if measure.probability else measure.unit or "number",
                "log" if measure.log else "linear",
            ),
            *([None] * 4 if question.form == "quantiles" else []),
            *answer,
            *[None] * (len(quantiles) - len(answer) + (4 if question.form == "estimate" else 0)),
            question.true_value,
        ]
        for question, row in zip(estimates.questions, estimates.answers, strict=True)
        for measure in [question.measure]
        for expert, answer in zip(estimates.experts, row, strict=True)
    )
    columns = [*map(Column, ("Event", "Expert", "Unit", "Scale")), *_columns("General", *headings)]
    add_table(book, "Estimates", columns, rows)
