"""How much each event matters to the top event."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fuzzy import FloatArray
from riskmodel.engine.fault_tree.solver import Solver

_CELLS_AT_ONCE = 1 << 22


@dataclass(frozen=True)
class Importance:
    """`top` is Q, and `if_certain` and `if_impossible` are Q₁ and Q₀. Ratios are None where they would be 0/0.

    `narrowing` is the share by which the top event's support shrinks if this input is made crisp.
    """

    id: str
    probability: float
    top: float
    if_certain: float
    if_impossible: float
    birnbaum: float
    decrease: float
    narrowing: float | None = None

    @property
    def criticality(self) -> float | None:
        return _ratio(self.birnbaum * self.probability, self.top)

    @property
    def fussell_vesely(self) -> float | None:
        """(Q − Q₀)/Q. `decrease` is that difference, without the cancellation."""
        return _ratio(self.decrease, self.top)

    @property
    def achievement_worth(self) -> float | None:
        return _ratio(self.if_certain, self.top)

    @property
    def reduction_worth(self) -> float | None:
        return _ratio(self.top, self.if_impossible)


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else math.inf if part else None


def _each_changed(base: FloatArray, rows: Sequence[int], values: FloatArray) -> Iterator[FloatArray]:
    """Batches of vectors, each the base with one of these rows at its value."""
    step = max(1, _CELLS_AT_ONCE // len(base))
    for start in range(0, len(rows), step):
        part = rows[start : start + step]
        vectors = base[:, None].repeat(len(part), axis=1)
        vectors[part, np.arange(len(part))] = values[part]
        yield vectors


def importances(solver: Solver, lower: FloatArray, upper: FloatArray) -> tuple[Importance, ...]:
    """From the events' ranges (events, columns), with every interval at its middle. The most important comes first."""
    middle = (lower[:, 0] + upper[:, 0]) / 2
    causes = solver.split(middle[:, None])[:, 0]
    top = float(solver.probability(causes[:, None])[0])
    slopes = solver.diagram.gradient(solver.variables(causes[:, None])[:, 0])[: len(causes)]
    certain, impossible, decrease = top + (1 - causes) * slopes, top - causes * slopes, causes * slopes

    # Those are not linear in a dependent event, and cancel for one that is in nearly every cut set.
    paired = [solver.row[name] for pair in solver.pairs for name in (pair.first, pair.second)]
    for found, value in ((certain, 1.0), (impossible, 0.0)):
        if rows := sorted({*paired, *np.flatnonzero(found < top / 100).tolist()}):
            changed = _each_changed(causes, rows, np.full(len(causes), value))
            found[rows] = np.concatenate([solver.probability(vectors) for vectors in changed])
    slopes[paired], decrease[paired] = certain[paired] - impossible[paired], top - impossible[paired]

    narrowing = _narrowing(solver, lower[:, 1], upper[:, 1], middle)
    tree = solver.tree
    shown = {event.id for event in tree.events if event.id in solver.within and event.state is None}
    shown |= {group.id for group in tree.common_causes if shown.intersection(group.members)}
    figures = np.column_stack([causes, np.full(len(causes), top), np.minimum(certain, 1), impossible, slopes, decrease])
    results = [
        Importance(name, p, q, q1, q0, slope, drop, narrowing.get(row))
        for row, (name, (p, q, q1, q0, slope, drop)) in enumerate(zip(solver.causes, figures.tolist(), strict=True))
        if name in shown
    ]
    return tuple(sorted(results, key=lambda each: (-float(f"{each.decrease:.10g}"), -float(f"{each.birnbaum:.10g}"))))


def _narrowing(solver: Solver, lower: FloatArray, upper: FloatArray, middle: FloatArray) -> dict[int, float]:
    rows = [row for row in np.flatnonzero(lower < upper).tolist() if solver.causes[row] in solver.within]
    if not rows:
        return {}

    def widths(low: FloatArray, high: FloatArray) -> FloatArray:
        least, most = solver.bounds(low, high, np.zeros(low.shape[1]))
        return np.asarray(most[0] - least[0])

    whole = widths(lower[:, None], upper[:, None])[0]
    narrowed = np.concatenate(list(map(widths, _each_changed(lower, rows, middle), _each_changed(upper, rows, middle))))
    return dict(zip(rows, np.clip(1 - narrowed / whole, 0, 1).tolist(), strict=True)) if whole > 0 else {}
