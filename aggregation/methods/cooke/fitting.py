"""Cooke's classical model: score the experts on seed questions, and mix their distributions by that score."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import numpy as np

from aggregation.methods.answers.estimates import Estimates
from aggregation.methods.answers.ratings import Mask
from aggregation.methods.cooke.classical import Cases
from fuzzy import FloatArray
from fuzzy.tables.display import Display, Displayed
from tabular import Caveat, InputError, choose
from tabular.wording import gettext as _
from tabular.wording import gettext_noop, listing

SCHEMES = {
    "equal": gettext_noop("Equal weights"),
    "global": gettext_noop("Global weights"),
    "global-opt": gettext_noop("Global weights, optimised"),
    "item": gettext_noop("Item weights"),
    "item-opt": gettext_noop("Item weights, optimised"),
}
FEW_SEEDS = 8
MAX_CASES = 100_000
_CELLS_AT_ONCE = 1 << 20

Leave = Literal["experts", "items"]


@dataclass(frozen=True)
class Performance:
    """`information` is the mean over the seeds, and `information_all` that over every item."""

    calibration: float
    information: float
    information_all: float


@dataclass(frozen=True)
class ScoredExpert(Performance):
    """`bins` counts the true values between each two quantiles. Under item weights, `weight` is the global one."""

    expert: str
    bins: tuple[int, ...]
    weight: float


@dataclass(frozen=True)
class PooledItem:
    """`quantiles` is empty where no expert with any weight answered."""

    id: str
    quantiles: tuple[float, ...]
    true_value: float | None


@dataclass(frozen=True, repr=False)
class CookeResult(Displayed[ScoredExpert | PooledItem]):
    """`alpha` is the least calibration that earns a weight."""

    scheme: str
    alpha: float
    levels: tuple[float, ...]
    decision_maker: Performance
    experts: tuple[ScoredExpert, ...]
    items: tuple[PooledItem, ...]
    warnings: tuple[Caveat, ...]

    def _display(self) -> Display:
        from aggregation import displays

        return displays.of_cooke(self)

    def _parts(self) -> Iterable[tuple[str, ScoredExpert | PooledItem]]:
        yield from ((each.id, each) for each in self.items)
        yield from ((each.expert, each) for each in self.experts)


@dataclass(frozen=True)
class Refit(Performance):
    """The decision maker without some experts or seeds."""

    left_out: tuple[str, ...]


def fit_cooke(estimates: Estimates, scheme: str = "global") -> CookeResult:
    """Score the experts on seed questions and mix their quantiles, by Cooke's classical model.

    Parameters
    ----------
    estimates : answers in quantiles, from `read_estimates` or `read_excalibur`. Those with a true value are the seeds.
    scheme : "equal", "global", "global-opt", "item" or "item-opt".

    >>> import io
    >>> from aggregation.methods import read_estimates
    >>> table = "event,expert,q5,q50,q95,true value\\nS1,Ana,1,2,3,2.5\\nS1,Bo,4,5,6,2.5\\n"
    >>> result = fit_cooke(read_estimates(io.StringIO(table)))
    >>> result["Ana"].bins, result["Bo"].bins
    ((0, 0, 1, 0), (1, 0, 0, 0))
    """
    cases, alpha, weights = fit_cases(estimates, scheme)
    quantiles, pooled = cases.decision_maker(weights)
    own = cases.experts
    shares = global_weights(cases, alpha) if scheme != "equal" else cases.answered[0].any(axis=0).astype(float)
    columns = (own.calibration[0], own.information[0], own.information_all[0])
    experts = tuple(
        ScoredExpert(c, i, a, name, tuple(map(int, bins)), weight)
        for c, i, a, name, bins, weight in zip(
            *(column.tolist() for column in columns),
            estimates.experts,
            cases.bin_counts[0],
            (shares / shares.sum()).tolist(),
            strict=True,
        )
    )
    questions = (question for question in estimates.questions if question.form == "quantiles")
    items = tuple(
        PooledItem(question.id, () if math.isnan(row[0]) else tuple(row), question.true_value)
        for question, row in zip(questions, cases.in_units(quantiles[0]).tolist(), strict=True)
    )
    scores = Performance(float(pooled.calibration[0]), float(pooled.information[0]), float(pooled.information_all[0]))
    return CookeResult(scheme, float(alpha[0]), estimates.levels, scores, experts, items, _caveats(experts))


def fit_cases(
    estimates: Estimates, scheme: str, experts: Mask | None = None, items: Mask | None = None
) -> tuple[Cases, FloatArray, FloatArray]:
    """The cases, their cut-offs, and their weights (cases, items, experts). By default, one case keeps everything."""
    choose(SCHEMES, scheme)
    if not estimates.answered[estimates.seeds].any():
        raise InputError(_("Cooke’s model needs answers to seed questions, whose true values are known."))
    cases = Cases(
        estimates,
        np.ones((1, len(estimates.experts)), bool) if experts is None else experts,
        np.ones((1, estimates.in_quantiles.sum()), bool) if items is None else items,
    )
    by_item = scheme.startswith("item")
    alpha = cases.best_alpha(by_item=by_item) if scheme.endswith("-opt") else np.zeros(len(cases.rows))
    return cases, alpha, cases.answered.astype(float) if scheme == "equal" else cases.weights(alpha, by_item=by_item)


def global_weights(cases: Cases, alpha: FloatArray) -> FloatArray:
    """Calibration × information on the seeds, for the first case."""
    weights = cases.passing(alpha)[0] * cases.experts.information[0]
    if not weights.any():
        raise InputError(_("No expert earns any weight from the seed questions. Check their true values."))
    return np.asarray(weights)


def robustness(estimates: Estimates, scheme: str = "global", leave: Leave = "experts", most: int = 1) -> list[Refit]:
    """Refit with nothing left out, and then without each set of up to `most` experts or seeds."""
    items = [question for question in estimates.questions if question.form == "quantiles"]
    names: Sequence[str] = estimates.experts if leave == "experts" else [question.id for question in items]
    places = [index for index in range(len(names)) if leave == "experts" or items[index].true_value is not None]
    sizes = range(max(min(most, len(places) - 1), 0) + 1)
    if sum(math.comb(len(places), size) for size in sizes) > MAX_CASES:
        raise InputError(_("That would be more than {most:,} cases. Leave out fewer at once.").format(most=MAX_CASES))
    sets = [chosen for size in sizes for chosen in combinations(places, size)]

    refits = []
    step = max(1, _CELLS_AT_ONCE // max(len(items) * len(estimates.experts), 1))
    for start in range(0, len(sets), step):
        part = sets[start : start + step]
        kept = {"experts": np.ones((len(part), len(estimates.experts)), bool)}
        kept["items"] = np.ones((len(part), len(items)), bool)
        for case, chosen in enumerate(part):
            kept[leave][case, chosen] = False
        cases, _alpha, weights = fit_cases(estimates, scheme, **kept)
        scores = cases.decision_maker(weights)[1]
        rows = np.column_stack([scores.calibration, scores.information, scores.information_all]).tolist()
        refits += [
            Refit(c, i, a, tuple(names[index] for index in chosen))
            for (c, i, a), chosen in zip(rows, part, strict=True)
        ]
    return refits


def _caveats(experts: Sequence[ScoredExpert]) -> tuple[Caveat, ...]:
    found = []
    if unscored := [each.expert for each in experts if not sum(each.bins)]:
        message = _("{experts} answered no seed question, and so can earn no performance weight.")
        found.append(Caveat("unscored-experts", message.format(experts=listing(unscored))))
    fewest = min((each for each in experts if sum(each.bins)), key=lambda each: sum(each.bins))
    if sum(fewest.bins) < FEW_SEEDS:
        message = _(
            "Every calibration is judged as if on the fewest seed questions that an expert answered, here {count} "
            "({expert}). That is too few to tell the experts apart; ten is usual."
        )
        found.append(Caveat("few-seeds", message.format(count=sum(fewest.bins), expert=fewest.expert)))
    return tuple(found)
