"""Which questions the spread of a figure comes from, and whether another round or only data can narrow them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from aggregation.methods.caveats import FEW_ANSWERS
from aggregation.methods.spread.opinions import Drawn
from fuzzy import FloatArray
from fuzzy.spread import Spread
from riskmodel.engine.fault_tree.expressions import Expression
from riskmodel.engine.fault_tree.valuation import Draws
from riskmodel.engine.uncertainty.doubts import MATERIAL_SHARE
from riskmodel.engine.uncertainty.evaluators import summed
from riskmodel.engine.uncertainty.spread import SEED, Simulation
from tabular.wording import gettext as _

# Another round is worth its time if this much of a question's share comes from experts who differ.
DISPUTED = 0.25
# The figure is worked out at so many values of a question that it is not linear in, and followed at so many.
_SOLVED_AT, _FOLLOWED_AT = 17, 65
# Each value is tried against so many draws of all the other inputs.
_FEWEST_SETTINGS, _MOST_SETTINGS = 24, 500
_CELLS_IN_ALL, _CELLS_AT_ONCE = 1 << 28, 1 << 22


@dataclass(frozen=True)
class Lever:
    """`share` is the question's part in the figure's spread, and `between` the part of that from experts who differ.

    `low` and `high` are the figure's 5 % and 95 % points when this question alone varies. `is_thin` says that it has
    fewer than three answers and could matter. These field names are part of the stored format.
    """

    id: str
    share: float
    low: float
    high: float
    between: float | None = None
    answers: int | None = None
    is_thin: bool = False

    @property
    def within(self) -> float | None:
        """The part of `share` that is each expert's own uncertainty."""
        return None if self.between is None else max(self.share - self.between, 0)

    @property
    def disputed(self) -> float | None:
        """How much of its own share is from experts who differ."""
        return self.between / self.share if self.between is not None and self.share else None

    @property
    def wording(self) -> str:
        return _("Ask again") if self.advice == "ask-again" else _("Get data")

    @property
    def advice(self) -> str:
        """Another round can settle a disagreement. Where the experts agree that they do not know, only data helps."""
        return (
            "ask-again" if self.is_thin or self.between is None or self.between >= DISPUTED * self.share else "get-data"
        )


def spread_levers(simulation: Simulation, figure: Mapping[int, float]) -> tuple[Lever, ...]:
    """A share is Var(E[log figure | question]), scaled so that all sum to one, with the greatest first.

    The question is varied while the other inputs keep their joint spread. Were it merely observed, a question of no
    consequence would get a large share just by giving away which expert is speaking.
    """
    assert simulation.hearing
    drawn, opinions, weights = simulation.hearing.drawn, simulation.hearing.opinions, simulation.weights
    figures = summed(simulation.terms, figure)
    # A draw may make the figure 0.
    floor = float(np.quantile(figures[figures > 0], 0.005)) / 100 if figures.any() else 1.0
    middle = Spread.of(figures, weights).p50
    nodes = {key: _nodes(simulation, key, drawn[key]) for key in simulation.evaluator.asking if key in drawn}
    found = dict.fromkeys(simulation.feed.results, (0.0, 0.0, middle, middle, False))
    for key, solved in zip(nodes, _solved(simulation, figure, nodes), strict=True):
        logs = _expected_logs(drawn[key].values, nodes[key], solved, floor)
        total, between = _variances(logs, weights, drawn[key])
        ends, typical = Spread.of(np.exp(logs), weights), solved.mean(axis=1)
        could_matter = np.ptp(typical) > MATERIAL_SHARE * figures @ weights
        found[key] = (total, between, ends.p05, ends.p95, bool(could_matter and opinions.answers(key) < FEW_ANSWERS))
    whole, events = sum(each[0] for each in found.values()) or 1, simulation.feed.events
    levers = (
        Lever(events[key].id, total / whole, low, high, between / whole, events[key].answers, is_thin)
        for key, (total, between, low, high, is_thin) in found.items()
    )
    return tuple(sorted(levers, key=lambda each: (-round(each.share, 12), each.id)))


def _nodes(simulation: Simulation, key: str, drawn: Drawn) -> FloatArray:
    """The values at which to solve the model, from 0 to 1 or beyond. It is linear in the probability of one event."""
    evaluator, (row, *others) = simulation.evaluator, simulation.evaluator.asking[key]
    value, tree = evaluator.values[row], evaluator.solver.tree
    ends = np.array([0, max(drawn.values.max(), 1)])
    is_linked = row < len(tree.events) and any(tree.events[row].id in link.members for link in tree.links)
    if not others and not is_linked and isinstance(value, Expression) and value.kind == "question":
        return ends
    return np.unique(np.r_[ends, _across(drawn.values, _SOLVED_AT)])


def _across(values: FloatArray, count: int) -> FloatArray:
    """Points from the least to the greatest: some where the values crowd, and some evenly over their decades."""
    positive = values[values > 0]
    even = np.geomspace(positive.min(), positive.max(), count) if len(positive) else ()
    return np.unique(np.r_[np.quantile(values, np.linspace(0, 1, count)), even])


def _solved(
    simulation: Simulation, figure: Mapping[int, float], nodes: Mapping[str, FloatArray]
) -> Iterator[FloatArray]:
    """For each question, the figure (nodes, settings)."""
    evaluator = simulation.evaluator
    cost = sum(map(len, nodes.values())) * (evaluator.solver.diagram.size + evaluator.rows)
    count = int(np.clip(_CELLS_IN_ALL // max(cost, 1), _FEWEST_SETTINGS, _MOST_SETTINGS))
    count = min(count, len(simulation.weights) // 8)
    chosen = np.searchsorted(simulation.weights.cumsum(), (np.arange(count) + 0.5) / count).tolist()
    waiting: list[FloatArray] = []
    for place, (key, values) in enumerate(nodes.items(), start=1):
        waiting.append(np.hstack([_inputs_at(simulation, chosen, key, value) for value in values.tolist()]))
        if place == len(nodes) or sum(each.size for each in waiting) > _CELLS_AT_ONCE:
            found = summed(evaluator.terms(evaluator.clipped(np.hstack(waiting))), figure).reshape(-1, count)
            yield from np.split(np.nan_to_num(found), np.cumsum([each.shape[1] // count for each in waiting])[:-1])
            waiting = []


def _inputs_at(simulation: Simulation, chosen: Sequence[int], key: str, value: float) -> FloatArray:
    def answers(other: str) -> FloatArray | None:
        assert simulation.hearing
        drawn = simulation.hearing.drawn.get(other)
        return np.full(len(chosen), value) if other == key else drawn.values[chosen] if drawn else None

    # The same seed at every value, so that a distribution in a formula adds no noise between them.
    draws = Draws(simulation.valuation, np.random.default_rng(SEED), len(chosen), answers)
    inputs = simulation.inputs[:, chosen]
    for row in simulation.evaluator.asking[key]:
        inputs[row] = draws.of(simulation.evaluator.values[row])
    return inputs


def _expected_logs(values: FloatArray, nodes: FloatArray, solved: FloatArray, floor: float) -> FloatArray:
    """E[log figure] at each drawn value, from the figures (nodes, settings), which are straight between the nodes."""
    points = _across(values, _FOLLOWED_AT)
    left = np.clip(np.searchsorted(nodes, points) - 1, 0, len(nodes) - 2)
    part = ((points - nodes[left]) / np.diff(nodes)[left])[:, None]
    logs = np.log(np.maximum((1 - part) * solved[left] + part * solved[left + 1], floor)).mean(axis=1)
    return np.asarray(np.interp(np.log(values + 1e-300), np.log(points + 1e-300), logs))


def _variances(logs: FloatArray, weights: FloatArray, drawn: Drawn) -> tuple[float, float]:
    """In all, and between the experts' own means."""
    offsets = logs - logs @ weights
    total, masses = float(offsets**2 @ weights), np.bincount(drawn.sources, weights)
    between = (np.bincount(drawn.sources, offsets * weights)[masses > 0] ** 2 / masses[masses > 0]).sum()
    # Rounding must not pass for uncertainty.
    return (total, min(float(between), total)) if total > 1e-20 else (0.0, 0.0)
