"""One result with all that it came from. Every export is made from this."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from aggregation.methods import AggregationResult, Comparison, CookeResult, EventResult, Inputs, Variant, event_spreads
from elicitation.consensus import Summary
from fuzzy import FuzzyProbability
from reports.as_json.bowtie import bowtie_json
from reports.as_json.verdict import caveats_json, spread_json, top_json, verdict_json
from riskmodel.consequences.inputs.scene import Entries
from riskmodel.engine import AssessmentResult, BowTie, FaultTree, GateResult, ImpactResult, Importance
from riskmodel.engine.uncertainty.ask_next import SteeringResult
from tabular import Caveat

FORMAT = 1

# Told what share of a file is written.
Progress = Callable[[float], None]


class Said(NamedTuple):
    """One answer of any kind. `expert` is the pseudonym's number."""

    round: int
    question: str
    expert: int
    group: str
    reading: str
    value: Mapping[str, Any]
    reason: str


@dataclass(frozen=True)
class Report:
    """A tree that asks no question has empty inputs, and no aggregation. `consensus` is by round.

    `outdated` says why a stored result no longer stands.
    """

    title: str
    inputs: Inputs
    aggregation: AggregationResult | None
    tree: FaultTree | None = None
    assessment: AssessmentResult | None = None
    provenance: Sequence[tuple[str, str]] = ()
    comparisons: Sequence[tuple[Comparison, ImpactResult | None]] = ()
    bowtie: BowTie | None = None
    steering: SteeringResult | None = None
    consensus: Mapping[int, Summary] = field(default_factory=dict)
    labels: Mapping[str, str] = field(default_factory=dict)
    answers: Sequence[Said] = ()
    caveats: Sequence[Caveat] = ()
    outdated: Sequence[Caveat] = ()

    @property
    def warnings(self) -> tuple[Caveat, ...]:
        # A later release alone makes no figure wrong.
        changed = (each for each in self.outdated if each.code != "earlier-release")
        return (*changed, *self.caveats, *(result.warnings if (result := self.assessment or self.aggregation) else ()))

    @property
    def scene(self) -> Entries:
        return model.scene if (model := self.bowtie or self.tree) else ()

    @property
    def time_basis(self) -> str | None:
        return result.time_basis if (result := self.aggregation or self.assessment) else None

    def as_json(self) -> dict[str, Any]:
        """Scripts rely on these keys; docs/command-line.md describes them."""
        document: dict[str, Any] = {
            "format": FORMAT,
            "time_basis": self.time_basis,
            "warnings": [warning.message for warning in self.warnings],
            "outdated": bool(self.outdated),
            "outdated_because": caveats_json(self.outdated),
        }
        if result := self.aggregation:
            ratings = self.inputs.ratings
            terms = [term.code for term in ratings.scale.terms] if ratings else []
            document |= {
                "method": result.method,
                "weighting": result.weighting,
                "settings": asdict(result.settings),
                "scale": ratings.scale.name if ratings else None,
                "weights": {each.expert: each.weight for each in result.weights},
                "events": {event.id: _event(event, terms) for event in result.events},
            }
            if line := result.line:
                document["anchors"] = {"intercept": line.intercept, "slope": line.slope, "scatter": line.scatter}
            if result.calibration:
                document["cooke"] = cooke_json(result.calibration)
        if self.assessment and self.bowtie:
            document = bowtie_json(self.bowtie, self.assessment) | document
        elif self.assessment:
            document |= _assessment(self.assessment)
        if self.assessment and self.assessment.harm:
            document["harm"] = asdict(self.assessment.harm) | {"doubts": caveats_json(self.assessment.harm.doubts)}
        if self.comparisons:
            document["comparisons"] = {each.subject: _comparison(each, tops) for each, tops in self.comparisons}
        return document


def _assessment(assessment: AssessmentResult) -> dict[str, Any]:
    solution = assessment.solution
    top = {"id": solution.top.id, **_gate(solution.top), "enclosure": solution.is_enclosure}
    found = {
        "top": top | {"alpha_cuts": _cuts(solution.estimate)} | top_json(assessment),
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


def cooke_json(result: CookeResult) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "weighting": result.scheme,
        "alpha": result.alpha,
        "levels": list(result.levels),
        "warnings": [warning.message for warning in result.warnings],
        "decision_maker": asdict(result.decision_maker),
        "experts": {
            x.expert: {key: value for key, value in asdict(x).items() if key != "expert"} for x in result.experts
        },
        "items": {x.id: {"quantiles": list(x.quantiles) or None, "true_value": x.true_value} for x in result.items},
    }


def _comparison(comparison: Comparison, impact: ImpactResult | None) -> dict[str, Any]:
    def case(index: int, variant: Variant) -> dict[str, Any]:
        found: dict[str, Any] = {
            "refusal": variant.refusal or None,
            "suits_decisions": variant.suits_decisions,
            "probabilities": dict(zip(comparison.events, variant.probabilities, strict=False)),
        }
        if variant.performance:
            found["decision_maker"] = asdict(variant.performance)
        if impact:
            keys = ("probability", "lowest", "highest", "factor", "rank", "outcome")
            found["top"] = {key: getattr(impact.variants[index], key) for key in keys}
        return found

    keys = ("lowest", "highest", "best_rank", "worst_rank")
    return {
        "cases": {variant.name: case(index, variant) for index, variant in enumerate(comparison.variants)},
        "events": {spread.id: {key: getattr(spread, key) for key in keys} for spread in event_spreads(comparison)},
    }


def _cuts(estimate: FuzzyProbability) -> list[dict[str, float]]:
    return [{"alpha": cut.alpha, "lower": cut.lower, "upper": cut.upper} for cut in estimate.alpha_cuts]


def _event(event: EventResult, terms: Sequence[str]) -> dict[str, Any]:
    found: dict[str, Any] = {
        "status": event.status,
        "answers": event.answers,
        "fuzzy": list(event.fuzzy) if event.fuzzy else None,
        "score": event.score,
        "probability": event.estimate.probability if event.estimate else None,
        "rank": event.rank,
        "alpha_cuts": _cuts(event.estimate) if event.estimate else None,
        "spread": spread_json(event.spread),
    }
    if event.known is not None:
        found["known"] = event.known
    if event.frequency and event.score is not None:
        found["frequency"] = event.frequency.probability
    if evidence := event.evidence:
        found |= {"conflict": evidence.conflict, "pairwise_conflict": evidence.pairwise_conflict}
        for key in ("belief", "plausibility", "pignistic"):
            found[key] = dict(zip(terms, getattr(evidence, key), strict=False)) or None
        found["interval"] = list(evidence.interval) if evidence.interval else None
    return found | ({"unit": event.unit} if event.unit else {})


def _gate(gate: GateResult) -> dict[str, float | None]:
    return {"probability": gate.probability, "lower": gate.lower, "upper": gate.upper}
