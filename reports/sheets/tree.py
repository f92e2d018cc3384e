"""The workbook's sheets on a fault tree."""

import math
from collections.abc import Iterator

from reports.sheets import DECIMAL, MIXED, SCIENTIFIC, Book, Column, Value, add_result, add_table, alike
from riskmodel.engine import AssessmentResult, FaultTree, Solution
from riskmodel.engine.fault_tree.expressions import written
from riskmodel.engine.fault_tree.id_lists import joined
from riskmodel.engine.uncertainty.ask_next import SteeringResult
from riskmodel.tables.sensitivity import ask_next_table, by_expert_table
from riskmodel.tables.tree import cut_sets_table, gates_table, importance_table

CUT = [Column("Alpha", 9, "0.00"), Column("Lower", 14, SCIENTIFIC), Column("Upper", 14, SCIENTIFIC)]
_BOUNDS = alike(14, SCIENTIFIC, probability="Probability", lower="Lower", upper="Upper")


def add_experts(book: Book, assessment: AssessmentResult) -> None:
    layout = {
        "id": Column("Panel member"),
        "weight": Column("Share", 10, DECIMAL),
        "median": Column("Own top event", 16, SCIENTIFIC),
        "reaches_limit": Column("Reaches the limit", 16, written={True: "yes", False: "no"}.get),
    }
    add_result(book, "Top event by expert", layout, by_expert_table(assessment))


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
    layout = {
        "id": Column("Gate"),
        "label": Column("Label", 40),
        "type": Column("Type", 9),
        "inputs": Column("Inputs", 48),
    }
    layout |= _BOUNDS | {"share": Column("Share of the top event", 14, "0.0%")}
    add_result(book, "Gates", layout, gates_table(solution, tree))
    figures = {each.id: [each.probability, each.lower, each.upper] for each in solution.events}
    events = ([x.id, x.label, x.notation or "the experts", *figures.get(x.id, [])] for x in tree.events)
    add_table(
        book, "Tree inputs", [Column("Input"), Column("Label", 40), Column("Source", 36), *_BOUNDS.values()], events
    )
    if tree.parameters:
        add_table(
            book,
            "Parameters",
            [Column("Parameter", 30), Column("Value", 50)],
            ([x.id, written(x.value)] for x in tree.parameters),
        )
    links = [[joined(pair.members), pair.kind, pair.strength] for pair in tree.dependences]
    links += [[joined(x.members), f"common cause {x.id}", f"beta={x.beta:g}"] for x in tree.common_causes]
    if links:
        add_table(book, "Dependences", [Column("Events", 30), Column("Kind", 24), Column("Strength", 24)], links)
    if solution.cut_sets:
        layout = {"id": Column("Events", 60), "order": Column("Order", 9, "0"), "probability": _BOUNDS["probability"]}
        add_result(book, "Cut sets", layout, cut_sets_table(solution))
    if solution.importance:
        layout = {"id": Column("Cause"), "probability": _BOUNDS["probability"]}
        measures = {"fussell_vesely": "Fussell-Vesely", "birnbaum": "Birnbaum", "criticality": "Criticality"}
        measures |= {"achievement_worth": "Achievement worth", "reduction_worth": "Reduction worth"}
        measures |= {"narrowing": "Narrowing"}
        layout |= {key: Column(heading, 14, MIXED, _finite) for key, heading in measures.items()}
        add_result(book, "Importance", layout, importance_table(solution))


def _finite(value: float | None) -> Value:
    """Excel has no infinity. pandas reads this text as one."""
    return str(value) if value is not None and math.isinf(value) else value


def add_steering(book: Book, steering: SteeringResult) -> None:
    layout = {
        "id": Column("Question to ask"),
        "share": Column("Share", 10, "0.0%"),
        **alike(14, SCIENTIFIC, low="Result at 5 %", high="Result at 95 %"),
        **alike(14, "0.0%", between="Between experts", within="Within experts"),
        "answers": Column("Answers", 10, "0"),
        "advice": Column("Advice"),
    }
    add_result(book, "Ask next", layout, ask_next_table(steering))
