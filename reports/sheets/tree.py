"""The workbook's sheets on a fault tree."""

import math
from collections.abc import Iterator

from reports.sheets import MIXED, SCIENTIFIC, Book, Column, Value, add_table
from riskmodel.engine import FaultTree, Solution
from riskmodel.engine.expressions import written
from riskmodel.engine.steering import SteeringResult

CUT = [Column("Alpha", 9, "0.00"), Column("Lower", 14, SCIENTIFIC), Column("Upper", 14, SCIENTIFIC)]
_BOUNDS = [Column(name, 14, SCIENTIFIC) for name in ("Probability", "Lower", "Upper")]


def facts(solution: Solution) -> Iterator[tuple[str, Value, str | None]]:
    if solution.cut_sets:
        count = solution.cut_sets.count
        yield "Minimal cut sets", count if count < 10**15 else str(count), "#,##0"  # Excel keeps 15 digits
    if samples := solution.samples:
        yield "Samples", f"{samples.count:,}, seed {samples.seed}", None
        figures = {"mean": samples.mean, "5 %": samples.p05, "median": samples.p50, "95 %": samples.p95}
        yield from ((f"Sample {name}", value, SCIENTIFIC) for name, value in figures.items())


def add_tree(book: Book, tree: FaultTree, solution: Solution) -> None:
    add_table(book, "Top event", CUT, ([cut.alpha, cut.lower, cut.upper] for cut in solution.estimate.alpha_cuts))
    figures = {each.id: [each.probability, each.lower, each.upper] for each in (*solution.gates, *solution.events)}
    gates = ([gate.id, gate.label, gate.logic, " ".join(gate.inputs), *figures.get(gate.id, [])] for gate in tree.gates)
    add_table(
        book, "Gates", [Column("Gate"), Column("Label", 40), Column("Type", 9), Column("Inputs", 48), *_BOUNDS], gates
    )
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
    ]
    add_table(book, "Ask next", columns, ([each.id, each.share, each.low, each.high] for each in steering.levers))
