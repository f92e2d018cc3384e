"""Expert weights."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fuzzy import FloatArray
from tabular import InputError
from tabular.wording import gettext as _
from tabular.wording import gettext_noop, listing


def equal(experts: Sequence[str], given_weights: Mapping[str, float]) -> FloatArray:
    return np.full(len(experts), 1 / len(experts))


def given(experts: Sequence[str], given_weights: Mapping[str, float]) -> FloatArray:
    """The analyst's weights, scaled to sum to one."""
    if missing := [expert for expert in experts if expert not in given_weights]:
        cause = _("No weight is given for {experts}. Give each expert a weight, or use equal weights.")
        raise InputError(cause.format(experts=listing(missing)))
    weights = np.array([given_weights[expert] for expert in experts], dtype=float)
    if bad := [expert for expert, weight in zip(experts, weights, strict=True) if not 0 <= weight < np.inf]:
        raise InputError(_("The weight of {experts} is negative or not a number.").format(experts=listing(bad)))
    if not weights.any():
        raise InputError(_("Every expert who answered has the weight 0."))
    weights = np.ldexp(weights, -math.frexp(weights.max())[1])  # exact, and the sum cannot overflow
    return np.asarray(weights / math.fsum(weights))


@dataclass(frozen=True)
class Weighting:
    title: str
    weigh: Callable[[Sequence[str], Mapping[str, float]], FloatArray]


WEIGHTINGS = {
    "equal": Weighting(gettext_noop("Equal weights"), equal),
    "given": Weighting(gettext_noop("Given weights"), given),
}
