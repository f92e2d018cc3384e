"""The analyst's workbook. Scripts read its sheet names and headings, so those are not translated."""

import io
from collections.abc import Iterator

from openpyxl import Workbook

from aggregation.methods import METHODS, WEIGHTINGS, EventResult
from fuzzy.notation import TIME_BASES
from reports.report import FORMAT, Report
from reports.sheets import DECIMAL, SCIENTIFIC, Column, Value, add_facts, add_table
from riskmodel.engine import FaultTree, Solution

_CORNERS = [Column(name, 10, DECIMAL) for name in "abcd"]
_CUT = [Column("Alpha", 9, "0.00"), Column("Lower", 14, SCIENTIFIC), Column("Upper", 14, SCIENTIFIC)]
_EVENTS = [
    Column("Event"),
    Column("Label", 48),
    Column("Rank", 9, "0"),
    Column("Answers", 10, "0"),
    *(
        Column(name, 14, SCIENTIFIC)
        for name in ("Probability", "Support lower", "Core lower", "Core upper", "Support upper")
    ),
    Column("Score", 10, DECIMAL),
    *_CORNERS,
]


def workbook(report: Report) -> bytes:
    book = Workbook(write_only=True)
    book.properties.creator = "Tholos"
    result, ratings = report.aggregation, report.ratings
    add_facts(book, "Summary", [Column("Item", 34), Column("Value", 90)], _summary(report))
    add_table(book, "Basic events", _EVENTS, map(_event, result.ranked()))
    cuts = (
        [event.id, cut.alpha, cut.lower, cut.upper]
        for event in result.events
        if event.estimate
        for cut in event.estimate.alpha_cuts
    )
    add_table(book, "Fuzzy probabilities", [Column("Event"), *_CUT], cuts)
    if report.tree and report.assessment:
        _add_tree(book, report.tree, report.assessment.solution)
    weights = ([each.expert, each.weight] for each in result.weights)
    add_table(book, "Weights", [Column("Expert"), Column("Weight", 12, DECIMAL)], weights)
    answers = ([event, *row] for event, row in zip(ratings.events, ratings.answers, strict=True))
    add_table(book, "Ratings", [Column("Event"), *(Column(expert, 12) for expert in ratings.experts)], answers)
    terms = ([term.code, term.label, *term.corners] for term in ratings.scale.terms)
    add_table(book, "Scale", [Column("Term"), Column("Label", 24), *_CORNERS], terms)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _summary(report: Report) -> Iterator[tuple[str, Value, str | None]]:
    result = report.aggregation
    yield "Study", report.title, None
    yield from (("Warning", warning.message, None) for warning in report.warnings)
    yield "Time basis", TIME_BASES[result.time_basis], None
    if report.assessment:
        top, estimate = report.assessment.solution.top, report.assessment.solution.estimate
        yield "Top event", f"{top.id}: {top.label}" if top.label else top.id, None
        yield "Probability", top.probability, SCIENTIFIC
        yield "Lower bound over dependence", top.lower, SCIENTIFIC
        yield "Upper bound over dependence", top.upper, SCIENTIFIC
        for name, cut in (("Core", estimate.core), ("Support", estimate.support)):
            yield f"{name} lower", cut.lower, SCIENTIFIC
            yield f"{name} upper", cut.upper, SCIENTIFIC
        if verdict := report.assessment.verdict:
            yield f"{verdict.criterion} rank", verdict.rank, None
            yield "Verdict", verdict.wording, None
            yield "Acceptable below", verdict.limit, SCIENTIFIC
            yield "Possibility of exceeding that limit", verdict.possibility, "0.00"
    yield "Method", METHODS[result.method].title, None
    yield "Weights", WEIGHTINGS[result.weighting].title, None
    yield "Score and conversion", "Left-right score; Onisawa's formula", None
    yield "Scale", report.ratings.scale.name, None
    yield "Experts", len(result.weights), None
    yield "Basic events", len(result.events), None
    yield from ((name, value, None) for name, value in report.provenance)
    yield "Workbook format", FORMAT, None
    yield (
        "How to read it",
        "A fuzzy probability is a range for each degree of possibility, alpha. The support (alpha 0) holds every "
        "possible value and the core (alpha 1) the most possible ones. These are not confidence intervals. "
        "a, b, c and d are the corners of the pooled rating, before conversion to a probability.",
        None,
    )


def _event(event: EventResult) -> list[Value]:
    row: list[Value] = [event.id, event.label, event.rank, event.answers]
    if event.estimate and event.fuzzy:
        support, core = event.estimate.support, event.estimate.core
        row += [
            event.estimate.probability,
            support.lower,
            core.lower,
            core.upper,
            support.upper,
            event.score,
            *event.fuzzy,
        ]
    return row


def _add_tree(book: Workbook, tree: FaultTree, solution: Solution) -> None:
    add_table(book, "Top event", _CUT, ([cut.alpha, cut.lower, cut.upper] for cut in solution.estimate.alpha_cuts))
    figures = {gate.id: [gate.probability, gate.lower, gate.upper] for gate in solution.gates}
    columns = [
        *(Column("Gate"), Column("Label", 40), Column("Type", 9), Column("Inputs", 48)),
        *(Column(name, 14, SCIENTIFIC) for name in ("Probability", "Lower", "Upper")),
    ]
    rows = ([gate.id, gate.label, gate.logic, " ".join(gate.inputs), *figures.get(gate.id, [])] for gate in tree.gates)
    add_table(book, "Gates", columns, rows)
    if tree.dependences:
        pairs = ([pair.first, pair.second, pair.kind, pair.value] for pair in tree.dependences)
        add_table(book, "Dependences", [Column("First"), Column("Second"), Column("Kind"), Column("Value")], pairs)
