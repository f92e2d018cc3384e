"""The analyst's workbook. Scripts read its sheet names and headings, so those are not translated."""

from collections.abc import Iterator, Mapping, Sequence

from aggregation.methods import SUBJECTS, CookeResult, Estimates, EventResult, Inputs, Refit
from aggregation.methods.cooke import SCHEMES
from elicitation.consensus import Summary
from fuzzy.notation import TIME_BASES
from reports import method_sheets, tree_sheets
from reports.consensus_sheets import add_consensus
from reports.report import FORMAT, Report
from reports.sheets import DECIMAL, MIXED, SCIENTIFIC, Column, Value, add_facts, add_table, new_book, saved

_EVENTS = [
    Column("Event"),
    Column("Label", 48),
    Column("Rank", 9, "0"),
    Column("Answers", 10, "0"),
    *(
        Column(name, 14, SCIENTIFIC)
        for name in ("Probability", "Support lower", "Core lower", "Core upper", "Support upper")
    ),
    *(Column(name, 12, MIXED) for name in ("Score", *"abcd")),
    Column("Status", 16),
    Column("Unit", 9),
]


def workbook(report: Report) -> bytes:
    book = new_book()
    add_facts(book, "Summary", [Column("Item", 34), Column("Value", 90)], _summary(report))
    if result := report.aggregation:
        add_table(book, "Basic events", _EVENTS, map(_event, result.ranked()))
        estimates = ((event.id, event.estimate) for event in result.events if event.estimate)
        cuts = ([event, cut.alpha, cut.lower, cut.upper] for event, each in estimates for cut in each.alpha_cuts)
        add_table(book, "Fuzzy probabilities", [Column("Event"), *tree_sheets.CUT], cuts)
    if report.tree and report.assessment:
        tree_sheets.add_tree(book, report.tree, report.assessment.solution)
    if result:
        method_sheets.add_evidence(book, result, report.inputs)
        method_sheets.add_comparisons(book, report)
        method_sheets.add_weights(book, result, report.inputs)
        method_sheets.add_answers(book, report.inputs)
    return saved(book)


def cooke_workbook(result: CookeResult, given: Estimates, refits: Sequence[Refit]) -> bytes:
    book, pool = new_book(), result.decision_maker
    facts: list[tuple[str, Value]] = [("Warning", warning.message) for warning in result.warnings]
    facts += [("Weights", SCHEMES[result.scheme]), ("Cut-off", result.alpha), ("Calibration", pool.calibration)]
    facts += [("Information", pool.information), ("Workbook format", FORMAT)]
    add_facts(book, "Summary", [Column("Item", 34), Column("Value", 90)], ((*fact, None) for fact in facts))
    scores = [Column(name, 14, MIXED) for name in ("Calibration", "Information", "Information on all items")]
    experts = ([x.expert, x.calibration, x.information, x.information_all, x.weight] for x in result.experts)
    add_table(book, "Weights", [Column("Expert"), *scores, Column("Weight", 12, DECIMAL)], experts)
    columns = [Column("Item", 18), Column("True value"), *(Column(f"q{100 * level:g}") for level in result.levels)]
    add_table(book, "Decision maker", columns, ([x.id, x.true_value, *x.quantiles] for x in result.items))
    if refits:
        rows = ([", ".join(x.left_out), x.calibration, x.information, x.information_all] for x in refits)
        add_table(book, "Robustness", [Column("Left out", 40), *scores], rows)
    method_sheets.add_answers(book, Inputs(estimates=given))
    return saved(book)


def consensus_workbook(title: str, summaries: Mapping[int, Summary], labels: Mapping[str, str]) -> bytes:
    book, last = new_book(), summaries[max(summaries)]
    facts: list[tuple[str, Value]] = [
        ("Study", title),
        ("Round", max(summaries)),
        ("Recommendation", " ".join(last.advice)),
    ]
    facts += [*(("Rule", rule) for rule in last.rules.wording), ("Workbook format", FORMAT)]
    add_facts(book, "Summary", [Column("Item", 34), Column("Value", 90)], ((*fact, None) for fact in facts))
    add_consensus(book, summaries, labels)
    return saved(book)


def _summary(report: Report) -> Iterator[tuple[str, Value, str | None]]:
    result = report.aggregation
    yield "Study", report.title, None
    yield from (("Warning", warning.message, None) for warning in report.warnings)
    yield "Time basis", TIME_BASES[report.time_basis] if report.time_basis else "Not stated", None
    if report.assessment:
        top, estimate = report.assessment.solution.top, report.assessment.solution.estimate
        yield "Top event", f"{top.id}: {top.label}" if top.label else top.id, None
        yield "Probability", "Too vague for a point value" if top.probability is None else top.probability, SCIENTIFIC
        yield "Lower bound", top.lower, SCIENTIFIC
        yield "Upper bound", top.upper, SCIENTIFIC
        for name, cut in (("Core", estimate.core), ("Support", estimate.support)):
            yield f"{name} lower", cut.lower, SCIENTIFIC
            yield f"{name} upper", cut.upper, SCIENTIFIC
        if verdict := report.assessment.verdict:
            yield from [(f"{verdict.criterion} rank", verdict.rank, None)] if verdict.rank else []
            yield "Verdict", verdict.wording, None
            yield "Acceptable below", verdict.limit, SCIENTIFIC
            yield "Possibility of exceeding that limit", verdict.possibility, "0.00"
        yield from tree_sheets.facts(report.assessment.solution)
    for comparison, impact in report.comparisons:
        if impact:
            yield SUBJECTS[comparison.subject].title, impact.conclusion, None
    if result:
        yield from ((name, value, None) for name, value in result.facts)
        yield "Experts", len(result.weights), None
        yield "Basic events", len(result.events), None
    yield from ((name, value, None) for name, value in report.provenance)
    yield "Workbook format", FORMAT, None
    yield (
        "How to read it",
        "A fuzzy probability is a range for each degree of possibility, alpha. The support (alpha 0) holds every "
        "possible value and the core (alpha 1) the most possible ones. These are not confidence intervals. "
        "a, b, c and d are the corners of the pooled rating, before conversion to a probability; "
        "for answers in numbers they are the lowest, the best (twice) and the highest value.",
        None,
    )


def _event(event: EventResult) -> list[Value]:
    figures: list[Value] = [None] * 5
    if event.estimate:
        support, core = event.estimate.support, event.estimate.core
        figures = [event.estimate.probability, support.lower, core.lower, core.upper, support.upper]
    corners = event.fuzzy or [None] * 4
    return [event.id, event.label, event.rank, event.answers, *figures, event.score, *corners, event.status, event.unit]
