"""What every kind of model says of its top event's spread and verdict, as JSON. Scripts rely on these keys."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from fuzzy.spread import Spread
from riskmodel.engine import AssessmentResult, Verdict
from tabular import Caveat


def spread_json(spread: Spread | None) -> dict[str, float] | None:
    return {"mean": spread.mean, "p05": spread.p05, "p50": spread.p50, "p95": spread.p95} if spread else None


def caveats_json(caveats: Iterable[Caveat]) -> list[dict[str, str]]:
    return [{"code": each.code, "message": each.message} for each in caveats]


def verdict_json(verdict: Verdict | None) -> dict[str, Any] | None:
    return asdict(verdict) | {"doubts": caveats_json(verdict.open_doubts)} if verdict else None


def top_json(assessment: AssessmentResult) -> dict[str, Any]:
    found: dict[str, Any] = {"spread": asdict(assessment.spread) if assessment.spread else None}
    if assessment.by_expert:
        found["by_expert"] = {each.expert: each.median for each in assessment.by_expert}
    return found | ({"interval": list(assessment.evidence)} if assessment.evidence else {})
