"""How often each range holds the truth, on TU Delft's studies: `python -m benchmarks.coverage`.

Each seed question in turn loses its true value, and the weights come from the others. The score is the pinball loss at
5, 50 and 95 % over the span of the experts' quantiles. It is averaged within a study, and then geometrically over the
studies, relative to Cooke's mixture with equal weights. Lower is better.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from aggregation.methods import Estimates, aggregate, read_excalibur
from aggregation.methods.weights.scoring import PRIOR_SEEDS, pinball, relative_losses
from benchmarks.timing import reference
from fuzzy import FloatArray
from fuzzy.spread import LEVELS

Range = Callable[[Estimates], tuple[float, float, float]]
BASELINE = "Cooke's mixture, equal weights"


def pooled(**settings: str) -> Range:
    def find(given: Estimates) -> tuple[float, float, float]:
        lowest, best, _best, highest = aggregate(given, **settings).events[0].fuzzy
        return lowest, best, highest

    return find


def spread(weighting: str, prior: float | None = None) -> Range:
    def find(given: Estimates) -> tuple[float, float, float]:
        weights = None
        if prior is not None:
            losses = relative_losses(given, np.ones(len(given.experts), bool), prior)
            weights = dict(zip(given.experts, (losses**-2).tolist(), strict=True))
        found = aggregate(given, weights, weighting=weighting).events[0].spread
        return found.p05, found.p50, found.p95

    return find


RANGES = {
    BASELINE: pooled(method="cooke"),
    "Linear pool's corners": pooled(method="linear"),
    "Cooke's mixture, performance weights": pooled(method="cooke", weighting="performance"),
    "The spread, equal weights": spread("equal"),
    "The spread, score weights": spread("score"),
    **{f"  with {x:g} prior seeds, not {PRIOR_SEEDS}": spread("given", x) for x in (1e-9, 10)},
}


def left_out(study: Estimates) -> Iterator[tuple[Estimates, float]]:
    """The seeds alone, with the true value of one hidden."""
    rows = np.flatnonzero(study.seeds & study.answered.any(axis=1)).tolist()
    seeds, answers = [study.questions[row] for row in rows], tuple(study.answers[row] for row in rows)
    for seed in seeds:
        asked = tuple(replace(each, true_value=None) if each is seed else each for each in seeds)
        yield replace(study, questions=asked, answers=answers), seed.true_value


def tried(study: Estimates, find: Range) -> FloatArray:
    """For each seed, whether the range holds the truth, and its loss."""
    found = []
    for given, truth in left_out(study):
        row = int(np.flatnonzero(~given.seeds)[0])
        axis = np.log if given.log[row] else np.asarray
        ends, span = np.array(find(given)), np.ptp(axis(given.values[row, given.answered[row], : len(given.levels)]))
        found.append((ends[0] <= truth <= ends[2], pinball(axis(ends), np.array(LEVELS), axis(truth)) / span))
    return np.array(found)


def studies(folder: Path) -> list[Estimates]:
    """Those whose outer quantiles are at 5 and 95 %. Some are there twice, with and without their other questions."""
    every = (read_excalibur(file) for file in sorted(folder.iterdir()) if file.suffix.lower() == ".dtt")
    suiting = (each for each in every if (each.levels[0], each.levels[-1]) == (0.05, 0.95))
    return list({x.values[x.seeds].tobytes(): x for x in suiting}.values())


def measured(given: list[Estimates], names: list[str]) -> dict[str, tuple[float, float]]:
    """Each range's coverage and relative score."""
    results = {name: [tried(study, RANGES[name]) for study in given] for name in {BASELINE, *names}}
    scores = {name: np.exp(np.mean([np.log(x[:, 1].mean()) for x in each])) for name, each in results.items()}
    return {name: (np.vstack(results[name])[:, 0].mean(), scores[name] / scores[BASELINE]) for name in names}


if __name__ == "__main__":
    found = studies(reference("cooke"))
    print(f"{len(found)} studies, {sum(len(list(left_out(each))) for each in found)} seed questions\n")
    for name, (coverage, score) in measured(found, list(RANGES)).items():
        print(f"{name:40} holds the truth {coverage:6.1%}   score {score:.3f}")
