"""Cooke's model written plainly, a loop for each step. It is the benchmark's baseline and the tests' oracle."""

import numpy as np
from scipy.special import chdtrc

from aggregation.methods import Estimates
from fuzzy import FloatArray


def plain_cooke(given: Estimates, scheme: str, experts: list[int], items: list[int]) -> list[float]:
    """The decision maker's calibration, information on the seeds, and information on all items."""
    levels = np.array([0, *given.levels, 1])
    bins = np.diff(levels)
    edges: dict[int, dict[int, FloatArray]] = {}
    truths = {}
    for item in items:
        question = given.questions[item]
        onto = np.log if question.measure.log else np.asarray
        answers = {x: onto(given.answers[item][x]) for x in experts if given.answers[item][x]}
        if question.true_value is not None:
            truths[item] = onto(question.true_value)
        values = [value for answer in answers.values() for value in answer] + [truths[x] for x in [item] if x in truths]
        low, high = min(values, default=0), max(values, default=0)
        margin = (high - low) / 10
        edges[item] = {x: np.array([low - margin, *answer, high + margin]) for x, answer in answers.items()}

    def information(own: FloatArray) -> float:
        return float(np.log(own[-1] - own[0]) + bins @ np.log(bins / np.diff(own)))

    def score(answers: dict[int, FloatArray]) -> list[float]:
        seeds = [item for item in truths if item in answers]
        if not seeds:
            return [0, 0, 0]
        hits = np.bincount([(answers[x][1:-1] < truths[x]).sum() for x in seeds], minlength=len(bins)) / len(seeds)
        divergence = sum(share * np.log(share / size) for share, size in zip(hits, bins, strict=True) if share)
        each = {item: information(own) for item, own in answers.items()}
        calibration = chdtrc(len(given.levels), 2 * fewest * max(divergence, 0))
        return [calibration, sum(each[item] for item in seeds) / len(seeds), sum(each.values()) / len(each)]

    def decision_maker(alpha: float) -> list[float]:
        pooled = {}
        for item, answers in edges.items():
            weights = {
                x: scores[x][0] * (information(own) if scheme.startswith("item") else scores[x][1])
                for x, own in answers.items()
                if scores[x][0] >= alpha * (1 - 1e-10) and scores[x][0]
            }
            if weights := dict.fromkeys(answers, 1.0) if scheme == "equal" else weights:
                grid = np.unique([answers[x] for x in weights])
                mixed = sum(weight * np.interp(grid, answers[x], levels) for x, weight in weights.items())
                pooled[item] = np.interp(levels, mixed / sum(weights.values()), grid)
        return score(pooled)

    fewest = min(filter(None, (sum(x in edges[item] for item in truths) for x in experts)), default=0)
    scores = {x: score({item: edges[item][x] for item in items if x in edges[item]}) for x in experts}
    alphas = sorted({each[0] for each in scores.values()}) if scheme.endswith("-opt") else [0]
    tried = [(alpha, decision_maker(alpha)) for alpha in alphas]
    return max(tried, key=lambda each: each[1][0] * each[1][1] * (each[1][0] >= each[0] * (1 - 1e-10)))[1]
