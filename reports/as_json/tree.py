"""The assessment of a fault tree as JSON. Scripts rely on these keys; docs/command-line.md describes them."""

import math
from dataclasses import asdict
from typing import Any

from fuzzy import FuzzyProbability
from reports.as_json.verdict import top_json, verdict_json
from riskmodel.engine import AssessmentResult, GateResult, Importance


def tree_json(assessment: AssessmentResult) -> dict[str, Any]:
    solution = assessment.solution
    top = {"id": solution.top.id, **_gate(solution.top), "enclosure": solution.is_enclosure}
    found = {
        "top": top | {"alpha_cuts": cuts_json(solution.estimate)} | top_json(assessment),
        "gates": {gate.id: _gate(gate) for gate in solution.gates},
        "verdict": verdict_json(assessment.verdict),
    }
    if sets := solution.cut_sets:
        leading = [{"events": list(each.events), "probability": each.probability} for each in sets.leading]
        found["cut_sets"] = {"count": sets.count, "leading": leading}
    if shares := solution.share_of:
        found["gate_shares"] = {gate.id: shares[gate.id] for gate in solution.gates if gate.id in shares}
    if solution.importance:
        found["importance"] = {each.id: _importance(each) for each in solution.importance}
    return found | ({"samples": asdict(solution.samples)} if solution.samples else {})


def _importance(importance: Importance) -> dict[str, float | str | None]:
    """JSON has no number for infinity, but most languages read the string."""
    measures = ("birnbaum", "criticality", "fussell_vesely", "achievement_worth", "reduction_worth", "narrowing")
    values = {name: getattr(importance, name) for name in ("probability", *measures)}
    return {
        name: "Infinity" if value == math.inf else "-Infinity" if value == -math.inf else value
        for name, value in values.items()
    }


def _gate(gate: GateResult) -> dict[str, float | None]:
    return {"probability": gate.probability, "lower": gate.lower, "upper": gate.upper}


def cuts_json(estimate: FuzzyProbability) -> list[dict[str, float]]:
    return [{"alpha": cut.alpha, "lower": cut.lower, "upper": cut.upper} for cut in estimate.alpha_cuts]
