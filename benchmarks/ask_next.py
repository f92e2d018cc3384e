"""Re-asking a third of the questions, chosen in several ways, in simulated panels: `python -m benchmarks.ask_next`.

The panels are synthetic. Each event has a true score. An expert perceives it with a bias of their own and with noise,
and picks the nearest term. On being asked again, everyone answers, and moves towards the panel's mean. If they
`reflect`, they first average their perception with a second one, which has the same bias and fresh noise.

In a panel with "few answers", one expert alone answers a fifth of the events at first. In a "split" one, half of the
experts misread a fifth of the events, and see their mistake when they are asked again.
"""

from pathlib import Path

import numpy as np

from aggregation.methods import Inputs, Ratings, Settings, aggregate, left_right_score, onisawa, read_ratings, resample
from fuzzy import SCALES, FloatArray
from riskmodel.engine import BasicEvent, Budget, FaultTree, Gate
from riskmodel.engine.fault_tree.solver import Solver
from riskmodel.engine.feed import Feed
from riskmodel.engine.uncertainty.ask_next import levers, top_event
from riskmodel.engine.uncertainty.evaluators import TreeEvaluator
from riskmodel.engine.uncertainty.levers import spread_levers
from riskmodel.engine.uncertainty.spread import Simulation
from riskmodel.formats import read_events, read_tree

PIPELINE = Path(__file__).resolve().parents[1] / "examples" / "pipeline"
SCALE = SCALES["qin-7"]
TERMS = left_right_score(SCALE.corners)
TRIALS, EXPERTS, PANELS, DRAWS = 300, 10, 100, 2_000
BIAS, NOISE, PULL = 0.03, (0.05, 0.2), 0.3
AFFECTED, MISREADING = 0.2, 0.4
WAYS = (
    "Ask next",
    "The same, with “Get data” too",
    "By resampling the panel",
    "By effect on the top alone",
    "By disagreement alone",
    "At random",
)


def layered(outer: str, inner: str, groups: int, size: int) -> FaultTree:
    events = [[f"X{group}_{n}" for n in range(size)] for group in range(groups)]
    gates = [Gate(f"G{number}", inner, tuple(names)) for number, names in enumerate(events)]
    return FaultTree(
        (Gate("TOP", outer, tuple(gate.id for gate in gates)), *gates),
        tuple(BasicEvent(x) for names in events for x in names),
    )


def ratings(events: tuple[str, ...], perceived: FloatArray) -> Ratings:
    """NaN is no answer."""
    codes = np.array([term.code for term in SCALE.terms])[np.abs(perceived[..., None] - TERMS).argmin(axis=-1)]
    answers = np.where(np.isnan(perceived), "", codes).tolist()
    return Ratings(SCALE, events, tuple(map(str, range(EXPERTS))), tuple(map(tuple, answers)))


def probabilities(given: Ratings) -> FloatArray:
    return np.array([event.estimate.probability for event in aggregate(given).events])


def ask_next(evaluator: TreeEvaluator, given: Ratings) -> FloatArray:
    """Merits (2, events). Those with few answers come first, then the others by their share.

    In the first row, those that need data come last.
    """
    found = spread_levers(Simulation(evaluator, Feed(aggregate(given)), DRAWS), evaluator.top)
    merits = {each.id: each.is_thin + each.share - np.array([each.advice == "get-data", 0]) for each in found}
    return np.array([merits[name] for name in given.events]).T


def errors(tree: FaultTree, scores: FloatArray | None, panel: str) -> FloatArray:
    """Of log₁₀ of the top event (reflecting or not, trials, cases).

    The cases are no second round, all asked again, and each of `WAYS`.
    """
    evaluator = TreeEvaluator(Solver(tree, ["TOP"], Budget(np.inf)))
    function, events = top_event(tree, "TOP", Budget(np.inf)), tuple(event.id for event in tree.events)
    random, count, found = np.random.default_rng(1), len(events), []
    for trial in range(TRIALS):
        truth = random.uniform(0.2, 0.7, count) if scores is None else scores
        noise = random.uniform(*NOISE, (count, 1))
        first, second = (
            truth[:, None] + random.normal(0, BIAS, EXPERTS) + noise * random.normal(size=(2, count, EXPERTS))
        )
        stated, affected = first.copy(), random.random(count) < AFFECTED
        if panel == "few answers":
            stated[affected, 1:] = np.nan
        elif panel == "split":
            stated[affected, ::2] += MISREADING * random.choice([-1, 1], (affected.sum(), 1))
        given = ratings(events, stated)
        before = probabilities(given)
        shares = {each.id: each.share for each in levers(function, resample(Inputs(given), Settings(), PANELS, trial))}
        merits = (
            *ask_next(evaluator, given),
            [shares[name] for name in events],
            function(dict(zip(events, before[:, None] * (1 + 0.01 * np.eye(count)), strict=True))),
            np.nanstd(given.corners().mean(axis=2), axis=1),
            random.random(count),
        )
        asked = [np.isin(np.arange(count), np.argsort(merit)[-(count // 3) :]) for merit in merits]
        for own in ((first + second) / 2, first):
            after = probabilities(ratings(events, (1 - PULL) * own + PULL * np.nanmean(stated, axis=1, keepdims=True)))
            cases = np.array([onisawa(truth), before, after, *(np.where(each, after, before) for each in asked)])
            tops = np.log10(function(dict(zip(events, cases.T, strict=True))))
            found.append(tops[1:] - tops[0])
    return np.array([found[::2], found[1::2]])


def gains(found: FloatArray) -> FloatArray:
    none, everything, *ways = np.sqrt((found**2).mean(axis=0))
    return (none - np.array(ways)) / (none - everything)


if __name__ == "__main__":
    pipeline = read_tree(PIPELINE / "gates.csv", read_events(PIPELINE / "events.csv"))
    published = {x.id: x.score for x in aggregate(read_ratings(PIPELINE / "ratings.csv", SCALE)).events}
    trees = {
        "Pipeline": (pipeline, np.array([published[event.id] for event in pipeline.events])),
        "OR of 15 ANDs of 3": (layered("or", "and", 15, 3), None),
        "AND of 3 ORs of 15": (layered("and", "or", 3, 15), None),
        "AND of 9 ORs of 2": (layered("and", "or", 9, 2), None),
    }
    runs = [(name, "complete") for name in trees]
    runs += [(name, panel) for panel in ("few answers", "split") for name in ("Pipeline", "AND of 9 ORs of 2")]
    for name, panel in runs:
        reflecting, conforming = errors(*trees[name], panel)
        (none, everything), conformed = (
            np.sqrt((reflecting**2).mean(axis=0))[:2],
            np.sqrt((conforming[:, 1] ** 2).mean()),
        )
        print(f"{name}, {panel}: RMS error {none:.3f} decades, {everything:.3f} with all re-asked", end="")
        print(f", or {conformed:.3f} if the experts only conform")
        again = np.random.default_rng(0).integers(0, TRIALS, (300, TRIALS))
        doubts = np.std([gains(reflecting[rows]) for rows in again], axis=0)
        for way, gain, doubt in zip(WAYS, gains(reflecting), doubts, strict=True):
            print(f"  {way:30} {gain:4.0%} ± {doubt:.0%} of the gain", flush=True)
