"""The workbook's sheets on a fault tree."""

import math
from collections.abc import Iterator

from fuzzy.spread import Spread
from reports.sheets import DECIMAL, MIXED, SCIENTIFIC, Book, Column, Value, add_table
from riskmodel.engine import AssessmentResult, FaultTree, Solution
from riskmodel.engine.fault_tree.expressions import written
from riskmodel.engine.uncertainty.ask_next import SteeringResult

CUT = [Column("Alpha", 9, "0.00"), Column("Lower", 14, SCIENTIFIC), Column("Upper", 14, SCIENTIFIC)]
_BOUNDS = [Column(name, 14, SCIENTIFIC) for name in ("Probability", "Lower", "Upper")]
SPREAD = ("Spread 5 %", "Spread median", "Spread 95 %", "Spread mean")


def spread_cells(spread: Spread | None) -> list[Value]:
    return [spread.p05, spread.p50, spread.p95, spread.mean] if spread else [None] * 4


def add_experts(book: Book, assessment: AssessmentResult) -> None:
    limit = assessment.verdict.limit if assessment.verdict else None
    columns = [Column("Panel member"), Column("Share", 10, DECIMAL), Column("Own top event", 16, SCIENTIFIC)]
    rows = (
        [x.expert, x.weight, x.median, limit and ("yes" if x.median >= limit else "no")] for x in assessment.by_expert
    )
    add_table(book, "Top event by expert", [*columns, Column("Reaches the limit", 16)], rows)


def facts(solution: Solution) -> Iterator[tuple[str, Value, str | None]]:
    if solution.cut_sets:
        count = solution.cut_sets.count
        yield "Minimal cut sets", count if count < 10**15 else str(count), "#,##0"  # Excel keeps 15 digits
    if samples := solution.samples:
        yield "Samples", f"{samples.count:,}, seed {samples.seed}", None
        figures = {"mean": samples.mean, "5 %": samples.p05, "median": samples.p50, "95 %": samples.p95}
        yield from ((f"Sample {name}", value, SCIENTIFIC) for name, value in figures.items())


def add_tree(book: Book, tree: FaultTree, assessment: AssessmentResult) -> None:
    solution = assessment.solution
    add_table(book, "Top event", CUT, ([cut.alpha, cut.lower, cut.upper] for cut in solution.estimate.alpha_cuts))
    figures = {each.id: [each.probability, each.lower, each.upper] for each in (*solution.gates, *solution.events)}
    shares, blank = solution.share_of, [None] * 3
    gates = (
        [x.id, x.label, x.logic, " ".join(x.inputs), *figures.get(x.id, blank), shares.get(x.id)] for x in tree.gates
    )
    columns = [Column("Gate"), Column("Label", 40), Column("Type", 9), Column("Inputs", 48), *_BOUNDS]
    add_table(book, "Gates", [*columns, Column("Share of the top event", 14, "0.0%")], gates)
    events = ([x.id, x.label, x.notation or "the experts", *figures.get(x.id, [])] for x in tree.events)
    add_table(book, "Tree inputs", [Column("Input"), Column("Label", 40), Column("Source", 36), *_BOUNDS], events)
    if tree.parameters:
        add_table(
            book,
            "Parameters",
            [Column("Parameter", 30), Column("Value", 50)],
            ([x.id, written(x.value)] for x in tree.parameters),
        )
    links = [[" ".join(pair.members), pair.kind, pair.strength] for pair in tree.dependences]
    links += [[" ".join(x.members), f"common cause {x.id}", f"beta={x.beta:g}"] for x in tree.common_causes]
    if links:
        add_table(book, "Dependences", [Column("Events", 30), Column("Kind", 24), Column("Strength", 24)], links)
    if solution.cut_sets:
        columns = [Column("Events", 60), Column("Order", 9, "0"), Column("Probability", 14, SCIENTIFIC)]
        add_table(
            book,
            "Cut sets",
            columns,
            ([" ".join(x.events), len(x.events), x.probability] for x in solution.cut_sets.leading),
        )
    if solution.importance:
        headings = ("Fussell-Vesely", "Birnbaum", "Criticality", "Achievement worth", "Reduction worth", "Narrowing")
        rows = (
            [
                x.id,
                x.probability,
                *map(
                    _finite,
                    (x.fussell_vesely, x.birnbaum, x.criticality, x.achievement_worth, x.reduction_worth, x.narrowing),
                ),
            ]
            for x in solution.importance
        )
        add_table(
            book, "Importance", [Column("Cause"), _BOUNDS[0], *(Column(name, 14, MIXED) for name in headings)], rows
        )


def _finite(value: float | None) -> Value:
    """Excel has no infinity. pandas reads this text as one."""
    return str(value) if value is not None and math.isinf(value) else value


def add_steering(book: Book, steering: SteeringResult) -> None:
    columns = [
        Column("Question to ask"),
        Column("Share", 10, "0.0%"),
        *(Column(x, 14, SCIENTIFIC) for x in ("Result at 5 %", "Result at 95 %")),
        *(Column(x, 14, "0.0%") for x in ("Between experts", "Within experts")),
        Column("Answers", 10, "0"),
        Column("Advice"),
    ]
    add_table(
        book,
        "Ask next",
        columns,
        (
            [x.id, x.share, x.low, x.high, x.between, x.within, x.answers, x.wording if x.share or x.is_thin else None]
            for x in steering.levers
        ),
    )
