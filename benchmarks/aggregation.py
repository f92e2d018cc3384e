"""Every method on a large synthetic panel, and Dempster's rule beside py_dempster_shafer."""

from dataclasses import replace
from functools import partial

import numpy as np
import pyds

from aggregation.methods import METHODS, WEIGHTINGS, Estimates, Inputs, Preference, Quantity, Ratings, aggregate
from aggregation.methods.evidence.on_scale import Sources, dempster
from benchmarks.timing import print_machine, timed
from fuzzy import SCALES
from fuzzy.intuitionistic import STANDINGS

EVENTS, EXPERTS, SEEDS = 1_000, 200, 10
SCALE = SCALES["qin-7"]
CODES = [term.code for term in SCALE.terms]


def panel(size: int, form: str) -> Inputs:
    """Every expert has a different weight. In words, a third of the answers are ranges and each has a confidence."""
    random = np.random.default_rng(size)
    experts, events = tuple(f"E{k}" for k in range(size)), tuple(f"X{i}" for i in range(EVENTS))
    questions = [Quantity(f"S{i}", form="quantiles", true_value=1e-3) for i in range(SEEDS)]
    ratings = None
    if form in ("terms", "words"):
        low = np.clip(random.integers(7, size=(EVENTS, 1)) + random.integers(-2, 3, (EVENTS, size)), 0, 6)
        high = np.minimum(low + random.choice([0, 0, 0, 0, 1, 2], low.shape) * (form == "words"), 6)
        texts = np.array([[f"{a}..{b}" if a != b else a for b in CODES] for a in CODES], dtype=object)[low, high]
        sure = random.choice([0.5, 0.7, 0.9, 1], low.shape).tolist() if form == "words" else []
        ratings = Ratings(SCALE, events, experts, tuple(map(tuple, texts)), confidences=tuple(map(tuple, sure)))
    else:
        questions += [Quantity(event, form=form) for event in events]
    values = np.sort(10 ** random.uniform(-5, -1, (len(questions), size, 3))).tolist()
    answers = tuple(
        tuple((*each, 0.8) if question.form == "estimate" else tuple(each) for each in row)
        for question, row in zip(questions, values, strict=True)
    )
    return Inputs(
        ratings,
        dict(zip(experts, random.uniform(1, 5, size).tolist(), strict=True)),
        Estimates(tuple(questions), experts, answers),
        {expert: float(random.integers(3, 16)) for expert in experts},
        {expert: tuple(random.choice(list(STANDINGS), 2).tolist()) for expert in experts},
        tuple(
            Preference.stated(x, f"A{i}", f"A{i + 1}", random.uniform(0.1, 0.9), 0.8) for x in experts for i in range(5)
        ),
    )


def afresh(inputs: Inputs, **settings: str) -> object:
    """`aggregate` with nothing cached, so that turning the answers into arrays is timed too."""
    fresh = replace(inputs, ratings=inputs.ratings and replace(inputs.ratings), estimates=replace(inputs.estimates))
    return aggregate(fresh, **settings)


def beside_pyds() -> None:
    inputs = panel(EXPERTS, "terms")
    weights = np.array(list(inputs.given_weights.values()))
    sources = [
        [pyds.MassFunction({(answer,): r, tuple(CODES): 1 - r}) for answer, r in zip(row, strengths, strict=True)]
        for strengths in [(0.9 * weights / weights.max()).tolist()]
        for row in inputs.ratings.answers
    ]
    peer, theirs = timed(lambda: [row[0].combine_conjunctive(row[1:]).pignistic() for row in sources], 2)
    votes = inputs.ratings.votes
    rule, ours = timed(lambda: dempster(Sources.of(replace(votes), weights, 0.9)).pignistic, 9)
    whole, _result = timed(partial(afresh, inputs, method="dempster"), 9)
    gap = np.abs(ours - [[each[(code,)] for code in CODES] for each in theirs]).max()
    print(f"Dempster, {EXPERTS} experts × {EVENTS:,} events. Largest difference in pignistic probability: {gap:.0e}")
    print(f"  py_dempster_shafer, from its mass functions  {peer:8.3f} s")
    print(f"  Tholos, from its arrays                      {rule:8.3f} s  {peer / rule:5.0f} times as fast")
    print(f"  Tholos, from text to fuzzy probabilities     {whole:8.3f} s  {peer / whole:5.0f} times as fast\n")


def every_method() -> None:
    print(f"{'Answers':10}{'Method':21}{'Weights':22}{EXPERTS:>6} {10 * EXPERTS:>7}  Growth")
    for form in ("words", "estimate", "quantiles"):
        small, large = panel(EXPERTS, form), panel(10 * EXPERTS, form)
        methods = [x for x, each in METHODS.items() if (each.words if form == "words" else each.suits_numbers({form}))]
        runs = [(method, "given") for method in methods]
        runs += [("linear", name) for name in WEIGHTINGS if form == "words" and name != "given"]
        runs += [("cooke", name) for name in WEIGHTINGS if form == "quantiles" and WEIGHTINGS[name].scheme]
        for method, weighting in runs:
            few, many = (timed(partial(afresh, x, method=method, weighting=weighting), 2)[0] for x in (small, large))
            print(f"{form:10}{method:21}{weighting:22}{few:6.2f} {many:7.2f}  {many / few:6.1f}", flush=True)


if __name__ == "__main__":
    print_machine()
    beside_pyds()
    every_method()
