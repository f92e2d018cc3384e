"""Expert weights."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from aggregation.methods.answers.ratings import Mask
from aggregation.methods.cooke import fitting
from aggregation.methods.inputs import Inputs
from aggregation.methods.weights.preferences import closeness
from aggregation.methods.weights.scoring import relative_losses
from fuzzy import FloatArray
from fuzzy.intuitionistic import STANDINGS, ifwa, importance
from tabular import InputError, choose
from tabular.wording import gettext as _
from tabular.wording import gettext_noop, listing


@dataclass(frozen=True)
class Weights:
    """`overall` (experts) sums to one. `by_item` (questions in quantiles, the estimates' experts) overrides it."""

    overall: FloatArray
    by_item: FloatArray | None = None

    @classmethod
    def of(cls, amounts: FloatArray, kept: Mask, by_item: FloatArray | None = None) -> "Weights":
        """Scale the amounts of the experts who are kept; the others get nothing."""
        if not amounts.any():
            raise InputError(_("Every expert who answered has the weight 0."))
        overall = np.zeros(len(kept))
        overall[kept] = np.ldexp(amounts, -math.frexp(amounts.max())[1])  # exact, and the sum cannot overflow
        return cls(overall / math.fsum(overall), by_item)


def _kept(inputs: Inputs, kept: Mask) -> list[str]:
    return [inputs.experts[index] for index in np.flatnonzero(kept)]


def _require(experts: Sequence[str], known: Mapping[str, object], cause: str) -> None:
    if missing := [expert for expert in experts if known.get(expert, ()) == ()]:
        raise InputError(cause.format(experts=listing(missing)))


def _amounts(experts: Sequence[str], known: Mapping[str, float], cause: str) -> FloatArray:
    _require(experts, {expert: float(amount) for expert, amount in known.items()}, cause)
    if bad := [expert for expert in experts if not 0 <= known[expert] < math.inf]:
        raise InputError(_("The weight of {experts} is negative or not a number.").format(experts=listing(bad)))
    return np.array([known[expert] for expert in experts], dtype=float)


def equal(inputs: Inputs, kept: Mask) -> Weights:
    return Weights.of(np.ones(kept.sum()), kept)


def given(inputs: Inputs, kept: Mask) -> Weights:
    cause = _("No weight is given for {experts}. Give each expert a weight, or use equal weights.")
    return Weights.of(_amounts(_kept(inputs, kept), inputs.given_weights, cause), kept)


def profile(inputs: Inputs, kept: Mask) -> Weights:
    cause = _("The profile of {experts} is incomplete, or has an entry that is not in the score table.")
    return Weights.of(_amounts(_kept(inputs, kept), inputs.profile_scores, cause), kept)


def intuitionistic(inputs: Inputs, kept: Mask) -> Weights:
    experts = _kept(inputs, kept)
    _require(experts, inputs.standings, _("Nobody has rated the standing of {experts}."))
    merged = [ifwa(np.array([choose(STANDINGS, word) for word in inputs.standings[expert]])) for expert in experts]
    return Weights.of(importance(np.array(merged)), kept)


def preference(inputs: Inputs, kept: Mask) -> Weights:
    return Weights.of(closeness(inputs.preferences, _kept(inputs, kept)), kept)


def performance(scheme: str, inputs: Inputs, kept: Mask) -> Weights:
    """An expert who was asked no seed question gets no weight."""
    if not inputs.estimates:
        raise InputError(_("Cooke’s model needs answers to seed questions, whose true values are known."))
    places = columns(inputs, inputs.estimates.experts)
    cases, alpha, by_item = fitting.fit_cases(inputs.estimates, scheme, kept[None, places])
    amounts = np.zeros(len(kept))
    amounts[places] = fitting.global_weights(cases, alpha)
    return Weights.of(amounts[kept], kept, by_item[0] if scheme.startswith("item") else None)


def score(inputs: Inputs, kept: Mask) -> Weights:
    """w ∝ 1/L². An expert who answered no seed counts as an average one."""
    given = inputs.estimates
    if not given or not given.answered[given.seeds].any():
        raise InputError(_("Score weights need answers to seed questions, whose true values are known."))
    places, losses = columns(inputs, given.experts), np.ones(len(kept))
    losses[places] = relative_losses(given, kept[places])
    return Weights.of(losses[kept] ** -2, kept)


def columns(inputs: Inputs, experts: Sequence[str]) -> list[int]:
    """Where these experts stand among all of the inputs'."""
    place = {expert: index for index, expert in enumerate(inputs.experts)}
    return [place[expert] for expert in experts]


@dataclass(frozen=True)
class Weighting:
    """`needs` is the field of `Inputs` that it reads, and `scheme` its name in Cooke's model."""

    title: str
    weigh: Callable[[Inputs, Mask], Weights]
    needs: str = ""
    scheme: str = ""

    @property
    def reads_seeds(self) -> bool:
        return self.needs == "estimates"

    def is_offered(self, inputs: Inputs) -> bool:
        if self.reads_seeds:
            return inputs.estimates is not None and bool(inputs.estimates.seeds.any())
        return not self.needs or bool(getattr(inputs, self.needs))


def _cookes(title: str, scheme: str) -> Weighting:
    return Weighting(title, partial(performance, scheme), "estimates", scheme)


WEIGHTINGS = {
    "equal": Weighting(gettext_noop("Equal weights"), equal),
    "given": Weighting(gettext_noop("Given weights"), given, "given_weights"),
    "profile": Weighting(gettext_noop("Profile weights"), profile, "profile_scores"),
    "intuitionistic": Weighting(gettext_noop("Intuitionistic weights"), intuitionistic, "standings"),
    "preference": Weighting(gettext_noop("Preference weights"), preference, "preferences"),
    "score": Weighting(gettext_noop("Score weights"), score, "estimates"),
    "performance": _cookes(gettext_noop("Performance weights"), "global"),
    "performance-opt": _cookes(gettext_noop("Optimised performance weights"), "global-opt"),
    "performance-item": _cookes(gettext_noop("Performance weights by item"), "item"),
    "performance-item-opt": _cookes(gettext_noop("Optimised performance weights by item"), "item-opt"),
}
