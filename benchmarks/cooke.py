"""Cooke's robustness analysis, beside loops that refit each case."""

from dataclasses import replace
from functools import partial

import numpy as np

from aggregation.methods import Estimates, fit_cooke, read_excalibur, robustness
from benchmarks.plain_cooke import plain_cooke
from benchmarks.timing import print_machine, reference, timed

# ANDURYL's times were taken once on another 2-core machine, so they give only the scale.
RUNS = [("tobacco.dtt", "items", 4, 2.4), ("all_CDC.DTT", "experts", 1, 1.2)]

Case = tuple[list[int], list[int]]


def plain_loop(given: Estimates, scheme: str, cases: list[Case]) -> list[list[float]]:
    return [plain_cooke(given, scheme, *case) for case in cases]


def own_loop(given: Estimates, scheme: str, cases: list[Case]) -> None:
    for experts, items in cases:
        rest = replace(
            given,
            questions=tuple(given.questions[item] for item in items),
            experts=tuple(given.experts[expert] for expert in experts),
            answers=tuple(tuple(given.answers[item][expert] for expert in experts) for item in items),
        )
        fit_cooke(rest, scheme)


def main() -> None:
    print_machine()
    for name, leave, most, anduryl in RUNS:
        given = read_excalibur(reference("cooke") / name)
        for scheme in ("global", "global-opt"):
            ours, refits = timed(partial(robustness, given, scheme, leave, most), 9)
            cases = [
                (
                    [k for k, x in enumerate(given.experts) if leave != "experts" or x not in refit.left_out],
                    [i for i, x in enumerate(given.questions) if leave != "items" or x.id not in refit.left_out],
                )
                for refit in refits
            ]
            plain, expected = timed(partial(plain_loop, given, scheme, cases), 2)
            own, _nothing = timed(partial(own_loop, given, scheme, cases))
            gap = np.abs(np.array([[x.calibration, x.information, x.information_all] for x in refits]) - expected).max()
            print(f"{name}, {scheme}, {len(cases)} cases without {leave}. Largest difference: {gap:.0e}")
            print(f"  Tholos                      {ours:7.3f} s   (ANDURYL, as stated: {anduryl} s)")
            print(f"  A plain loop                {plain:7.3f} s  {plain / ours:5.0f} times as long")
            print(f"  A loop over our own fit     {own:7.3f} s  {own / ours:5.0f} times as long")


if __name__ == "__main__":
    main()
