"""Re-asking a third of the questions, chosen in several ways, in simulated panels: `python -m benchmarks.ask_next`.

The panels are synthetic. Each event has a true score. An expert perceives it with a bias of their own and with noise,
and picks the nearest term. On being asked again, they move towards the panel's mean. If they `reflect`, they first
average their perception with a second one, which has the same bias and fresh noise.
"""

from pathlib import Path

import numpy as np

from aggregation.methods import Inputs, Ratings, Settings, aggregate, left_right_score, onisawa, read_ratings, resample
from fuzzy import SCALES, FloatArray
from riskmodel.engine import BasicEvent, FaultTree, Gate
from riskmodel.engine.steering import levers, top_event
from riskmodel.formats import read_events, read_tree

PIPELINE = Path(__file__).resolve().parents[1] / "examples" / "pipeline"
SCALE = SCALES["qin-7"]
TERMS = left_right_score(SCALE.corners)
TRIALS, EXPERTS, PANELS = 400, 10, 200
BIAS, NOISE, PULL = 0.03, (0.05, 0.2), 0.3
WAYS = ("Ask next", "By effect on the top alone", "By disagreement alone", "At random")


def layered(outer: str, inner: str, groups: int, size: int) -> FaultTree:
    events = [[f"X{group}_{n}" for n in range(size)] for group in range(groups)]
    gates = [Gate(f"G{number}", inner, tuple(names)) for number, names in enumerate(events)]
    return FaultTree(
        (Gate("TOP", outer, tuple(gate.id for gate in gates)), *gates),
        tuple(BasicEvent(x) for names in events for x in names),
    )


def ratings(events: tuple[str, ...], perceived: FloatArray) -> Ratings:
    codes = np.array([term.code for term in SCALE.terms])[np.abs(perceived[..., None] - TERMS).argmin(axis=-1)]
    return Ratings(SCALE, events, tuple(map(str, range(EXPERTS))), tuple(map(tuple, codes.tolist())))


def probabilities(given: Ratings) -> FloatArray:
    return np.array([event.estimate.probability for event in aggregate(given).events])


def errors(tree: FaultTree, scores: FloatArray | None, reflect: bool) -> FloatArray:
    """Of log₁₀ of the top event (trials, ways): with no second round, with all re-asked, and by each of `WAYS`."""
    function, events = top_event(tree, "TOP"), tuple(event.id for event in tree.events)
    random, count, found = np.random.default_rng(1), len(events), []
    for trial in range(TRIALS):
        truth = random.uniform(0.2, 0.7, count) if scores is None else scores
        noise = random.uniform(*NOISE, (count, 1))
        first, second = (
            truth[:, None] + random.normal(0, BIAS, EXPERTS) + noise * random.normal(size=(2, count, EXPERTS))
        )
        later = (1 - PULL) * ((first + second) / 2 if reflect else first)
        given = ratings(events, first)
        before, after = (
            probabilities(given),
            probabilities(ratings(events, later + PULL * first.mean(axis=1, keepdims=True))),
        )
        shares = {each.id: each.share for each in levers(function, resample(Inputs(given), Settings(), PANELS, trial))}
        effects = function(dict(zip(events, before[:, None] * (1 + 0.01 * np.eye(count)), strict=True)))
        merits = (
            [shares[name] for name in events],
            effects,
            given.corners().mean(axis=2).std(axis=1),
            random.random(count),
        )
        asked = [np.isin(np.arange(count), np.argsort(merit)[-(count // 3) :]) for merit in merits]
        cases = np.array([onisawa(truth), before, after, *(np.where(each, after, before) for each in asked)])
        tops = np.log10(function(dict(zip(events, cases.T, strict=True))))
        found.append(tops[1:] - tops[0])
    return np.array(found)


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
    for reflect in (True, False):
        print("Experts reflect" if reflect else "\nExperts only conform")
        for name, (tree, scores) in trees.items():
            found = errors(tree, scores, reflect)
            none, everything, *ways = np.sqrt((found**2).mean(axis=0))
            print(f"  {name}: RMS error {none:.3f} decades, {everything:.3f} with all re-asked", flush=True)
            spread = np.std(
                [gains(found[rows]) for rows in np.random.default_rng(0).integers(0, TRIALS, (300, TRIALS))], axis=0
            )
            for way, error, gain, doubt in zip(WAYS, ways, gains(found), spread, strict=True):
                print(f"    {way:28} {error:.3f}" + (f"  {gain:4.0%} ± {doubt:.0%} of the gain" if reflect else ""))
