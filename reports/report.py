"""One result with all that it came from. Every export is made from this."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from aggregation.methods import AggregationResult, EventResult, Ratings
from fuzzy import FuzzyProbability
from riskmodel.engine import AssessmentResult, FaultTree, GateResult
from tabular import Caveat

FORMAT = 1


@dataclass(frozen=True)
class Report:
    title: str
    ratings: Ratings
    aggregation: AggregationResult
    tree: FaultTree | None = None
    assessment: AssessmentResult | None = None
    provenance: Sequence[tuple[str, str]] = ()

    @property
    def warnings(self) -> tuple[Caveat, ...]:
        return (self.assessment or self.aggregation).warnings

    def as_json(self) -> dict[str, Any]:
        """Scripts rely on these keys; docs/command-line.md describes them."""
        result = self.aggregation
        document: dict[str, Any] = {
            "format": FORMAT,
            "method": result.method,
            "weighting": result.weighting,
            "scale": self.ratings.scale.name,
            "time_basis": result.time_basis,
            "warnings": [warning.message for warning in self.warnings],
            "weights": {each.expert: each.weight for each in result.weights},
            "events": {event.id: _event(event) for event in result.events},
        }
        if self.assessment:
            solution, verdict = self.assessment.solution, self.assessment.verdict
            document["top"] = {"id": solution.top.id, **_gate(solution.top), "alpha_cuts": _cuts(solution.estimate)}
            document["gates"] = {gate.id: _gate(gate) for gate in solution.gates}
            document["verdict"] = asdict(verdict) if verdict else None
        return document


def _cuts(estimate: FuzzyProbability) -> list[dict[str, float]]:
    return [{"alpha": cut.alpha, "lower": cut.lower, "upper": cut.upper} for cut in estimate.alpha_cuts]


def _event(event: EventResult) -> dict[str, Any]:
    return {
        "answers": event.answers,
        "fuzzy": list(event.fuzzy) if event.fuzzy else None,
        "score": event.score,
        "probability": event.estimate.probability if event.estimate else None,
        "rank": event.rank,
        "alpha_cuts": _cuts(event.estimate) if event.estimate else None,
    }


def _gate(gate: GateResult) -> dict[str, float]:
    return {"probability": gate.probability, "lower": gate.lower, "upper": gate.upper}
