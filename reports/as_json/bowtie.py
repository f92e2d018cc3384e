"""The assessment of a bow-tie or an event tree as JSON. Scripts rely on these keys; docs/bow-ties.md lists them."""

from dataclasses import asdict
from typing import Any

from reports.as_json.verdict import spread_json, top_json, verdict_json
from riskmodel.engine import AssessmentResult, BowTie, Figure, Risk, Situation
from riskmodel.engine.bowtie.matrix import labels
from riskmodel.engine.bowtie.results import bounds_between

FORMAT = 1


def bowtie_json(bowtie: BowTie, assessment: AssessmentResult) -> dict[str, Any]:
    result = assessment.bowtie
    assert result
    matrix, chances = bowtie.matrix, {(each.fork, each.place): each.figure for each in result.branches}
    standing = _situation(bowtie, result.standing)
    standing["top"] |= top_json(assessment)
    return {
        "format": FORMAT,
        "kind": bowtie.kind,
        "measure": result.measure,
        "time_basis": assessment.time_basis,
        "warnings": [warning.message for warning in assessment.warnings],
        "enclosure": result.is_enclosure,
        "verdict": verdict_json(assessment.verdict),
        **standing,
        "as_designed": _situation(bowtie, result.designed) if result.designed else None,
        "without_barriers": _situation(bowtie, result.unprotected) if result.unprotected else None,
        "threats": {x.id: {"label": bowtie.label_of(x.id), "past_barriers": _figure(x.figure)} for x in result.threats},
        "barriers": [
            {
                "id": each.id,
                "label": bowtie.label_of(each.id),
                "owner": (barrier := bowtie.barrier[each.id]).owner,
                "status": barrier.status,
                "last_checked": barrier.last_checked.isoformat() if barrier.last_checked else None,
                "failure": _figure(each.failure),
                "if_lost": {
                    "top": each.top_if_lost,
                    "total_risk": each.risk_if_lost,
                    "factor": each.factor,
                    "outcome": each.outcome or None,
                    "outcome_factor": each.outcome_factor,
                },
            }
            for each in result.barriers
        ],
        "forks": {
            fork.id: [
                {"label": x.label, "then": x.then, **_figure(chances[fork.id, n])} for n, x in enumerate(fork.branches)
            ]
            for fork in bowtie.forks
        },
        "sequences": [
            {
                "path": [{"fork": name, "branch": place} for name, place in x.steps],
                "outcome": x.outcome,
                **_figure(figure),
            }
            for x, figure in zip(bowtie.routes, result.sequences, strict=True)
        ],
        "matrix": {
            "levels": list(result.levels),
            "likelihood": list(labels(matrix.likelihood)),
            "severity": list(labels(matrix.severity)),
            "bounds": {x: _bounds(ends) for x, ends in asdict(result.borders).items()} if result.borders else None,
            "cells": [[result.levels[level] for level in row] for row in matrix.grid],
            "conversion": result.conversion,
            "arithmetic": matrix.arithmetic,
        },
    }


def _bounds(borders: tuple[float, ...]) -> list[dict[str, float | None]]:
    return [{"lower": lower, "upper": upper} for lower, upper in bounds_between(borders)]


def _figure(figure: Figure) -> dict[str, Any]:
    cuts = list(map(asdict, figure.alpha_cuts))
    found = {"value": figure.point, "lower": figure.lower, "upper": figure.upper, "alpha_cuts": cuts}
    return found | ({"spread": spread_json(figure.spread)} if figure.spread else {})


def _situation(bowtie: BowTie, situation: Situation) -> dict[str, Any]:
    return {
        "top": {"id": bowtie.id, "label": bowtie.label_of(bowtie.id), **_figure(situation.top)},
        "outcomes": {
            each.id: {
                "label": each.label,
                **_figure(each.likelihood),
                "risks": {risk.category: _risk(bowtie, risk) for risk in each.risks},
            }
            for each in situation.outcomes
        },
        "category_risks": {each.id: _figure(each.figure) for each in situation.totals},
        "total_risk": _figure(situation.total) if situation.total else None,
    }


def _risk(bowtie: BowTie, risk: Risk) -> dict[str, Any]:
    matrix = bowtie.matrix
    return {
        **_figure(risk.risk),
        "severity": _figure(risk.severity) | {"answers": risk.answers},
        "memberships": dict(zip(matrix.levels, risk.memberships, strict=True)),
        "level": matrix.levels[risk.level],
        "cell": {
            "likelihood": labels(matrix.likelihood)[risk.cell[0]],
            "severity": labels(matrix.severity)[risk.cell[1]],
            "level": matrix.levels[risk.matrix_level],
        },
    }
