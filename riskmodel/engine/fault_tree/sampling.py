"""Monte Carlo: the distribution of the top event's probability."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from aggregation.methods import Opinions
from aggregation.methods.spread.opinions import Hearing
from riskmodel.engine.fault_tree.expressions import Value
from riskmodel.engine.fault_tree.solver import Solver
from riskmodel.engine.fault_tree.valuation import Draws, Valuation
from tabular import InputError
from tabular.wording import gettext as _

MAX_SAMPLES = 10_000_000
_CELLS_AT_ONCE = 1 << 22


@dataclass(frozen=True)
class Samples:
    """`clipped` is the share of samples in which some input was drawn outside 0 to 1, and set to that end.

    `above_limit` is the share in which the top event reached the criterion's limit, if there is one.
    """

    count: int
    seed: int
    mean: float
    standard_error: float
    p05: float
    p50: float
    p95: float
    clipped: float = 0.0
    above_limit: float | None = None


def sample(
    solver: Solver,
    values: Mapping[int, Value],
    valuation: Valuation,
    count: int,
    seed: int,
    limit: float | None,
    opinions: Opinions | None = None,
) -> Samples:
    """`values` holds what to draw, by the event's row. Each sample is solved exactly.

    With `opinions`, each sample takes an expert by weight, and the questions from that expert's own answers.
    """
    if not 1 <= count <= MAX_SAMPLES or seed < 0:
        raise InputError(_("Ask for 1 to {most:,} samples, with a seed of 0 or more.").format(most=MAX_SAMPLES))
    random = np.random.default_rng(seed)
    tops, clipped = np.empty(count), 0
    step = max(1, _CELLS_AT_ONCE // len(solver.causes))
    for start in range(0, count, step):
        size, answers = min(step, count - start), None
        if opinions:
            answers = Hearing(opinions, random.choice(len(opinions.weights), size, p=opinions.weights), random).values
        draws = Draws(valuation, random, size, answers)
        events = np.zeros((len(solver.tree.events), draws.count))
        for row, value in values.items():
            events[row] = draws.of(value)
        if np.isnan(events.sum()):
            name = solver.causes[np.isnan(events).any(axis=1).argmax()]
            raise InputError(_("Some random draws give {event} no probability.").format(event=name))
        clipped += int(((events.min(axis=0) < 0) | (events.max(axis=0) > 1)).sum())
        causes = solver.split(np.clip(events, 0, 1, out=events))
        variables = solver.variables(
            causes, random.random((len(solver.pairs), draws.count)), random.random(draws.count)
        )
        tops[start : start + step] = solver.diagram.evaluate(variables, solver.budget)[0]
    p05, p50, p95 = np.quantile(tops, [0.05, 0.5, 0.95]).tolist()
    error = float(tops.std() / np.sqrt(max(count - 1, 1)))
    return Samples(
        count,
        seed,
        float(tops.mean()),
        error,
        p05,
        p50,
        p95,
        clipped / count,
        float((tops >= limit).mean()) if limit else None,
    )
