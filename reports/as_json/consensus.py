"""Consensus by round, as JSON and as rows. Scripts rely on these keys; docs/command-line.md describes them."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from elicitation.consensus import Description, Finding, Summary
from reports.report import FORMAT


def consensus_json(summaries: Mapping[int, Summary]) -> dict[str, Any]:
    """The last round's keys also stand at the top."""
    rounds = {str(number): _round(summary) for number, summary in summaries.items()}
    return {"format": FORMAT, "round": max(summaries), **rounds[str(max(summaries))], "rounds": rounds}


def _round(summary: Summary) -> dict[str, Any]:
    return {
        "experts": summary.experts,
        "rules": asdict(summary.rules),
        "questions": {each.item.id: _finding(each) for each in summary.findings},
        "kendalls_w": asdict(summary.concordance) if summary.concordance else None,
        "attrition": asdict(summary.attrition) if summary.attrition else None,
        "stop": summary.should_stop,
        "recommendation": " ".join(summary.advice),
    }


def _finding(finding: Finding) -> dict[str, Any]:
    def described(found: Description) -> dict[str, Any]:
        return asdict(found) | {"iqr": found.iqr, "counts": dict(zip(finding.item.options, found.counts, strict=False))}

    return described(finding.overall) | {
        "groups": {name: described(found) for name, found in finding.groups},
        "movement": asdict(finding.movement) if finding.movement else None,
        **{name: getattr(finding, name) for name in ("agreed", "stable", "settled")},
    }
