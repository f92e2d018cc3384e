"""A comparison in summary: how far each variant moves the events, and how far each event is moved."""

from dataclasses import dataclass

import numpy as np

from aggregation.methods.comparison.sensitivity import Comparison, Variant
from aggregation.methods.computation import ranks
from fuzzy import FloatArray, Ranged


@dataclass(frozen=True)
class VariantShift:
    """`factor` is the largest change, as a ratio to the base, and `event` where it is. `typical` is the median change.

    `withheld` counts the events that have a probability in the base but none here. Where no event has one in
    both, `typical` is None.
    """

    variant: Variant
    leaders: tuple[str, ...] = ()
    event: str = ""
    factor: float = 1.0
    typical: float | None = None
    reranked: int = 0
    withheld: int = 0

    @property
    def size(self) -> float:
        return max(self.factor, 1 / self.factor) if self.factor else np.inf


@dataclass(frozen=True)
class EventSpread:
    """An event's extremes over the base and the variants that suit decisions, with the variants behind them."""

    id: str
    probability: float | None
    rank: int | None
    lowest: float
    highest: float
    lowest_by: str
    highest_by: str
    best_rank: int
    worst_rank: int

    @property
    def ranged(self) -> Ranged:
        return Ranged(self.probability, self.lowest, self.highest)


def _table(variants: list[Variant]) -> tuple[FloatArray, FloatArray]:
    values = np.array([variant.probabilities for variant in variants], dtype=float)
    return values, np.array([ranks(row) for row in values], dtype=float)


def variant_shifts(comparison: Comparison) -> list[VariantShift]:
    (base,), (base_ranks,) = _table([comparison.base])
    shifts = []
    for variant in comparison.variants:
        if variant.refusal:
            shifts.append(VariantShift(variant))
            continue
        (values,), (places,) = _table([variant])
        both = ~np.isnan(values) & ~np.isnan(base)
        with np.errstate(all="ignore"):
            ratios = np.where(both & (values != base), values / base, 1)
            moves = np.abs(np.log(ratios))
        shifts.append(
            VariantShift(
                variant,
                tuple(comparison.events[i] for i in np.argsort(places, kind="stable")[:3] if places[i] > 0),
                comparison.events[moves.argmax()] if moves.max() > 1e-9 else "",
                float(ratios[moves.argmax()]),
                float(np.exp(np.median(moves[both]))) if both.any() else None,
                int((both & (places != base_ranks)).sum()),
                int((np.isnan(values) & ~np.isnan(base)).sum()),
            )
        )
    return shifts


def event_spreads(comparison: Comparison) -> list[EventSpread]:
    """In the order of the base's ranks. Events with no probability under any variant are left out."""
    variants = [each for each in comparison.variants if each.suits_decisions and not each.refusal] + [comparison.base]
    values, places = _table(variants)
    spreads = [
        EventSpread(
            event,
            comparison.base.probabilities[index],
            None if np.isnan(place[-1]) else int(place[-1]),
            float(np.nanmin(column)),
            float(np.nanmax(column)),
            variants[np.nanargmin(column)].title,
            variants[np.nanargmax(column)].title,
            int(np.nanmin(place)),
            int(np.nanmax(place)),
        )
        for index, (event, column, place) in enumerate(zip(comparison.events, values.T, places.T, strict=True))
        if not np.isnan(column).all()
    ]
    return sorted(spreads, key=lambda spread: spread.rank or len(comparison.events) + 1)
