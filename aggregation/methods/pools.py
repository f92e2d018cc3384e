"""Opinion pools.

Each takes `corners` (events, experts, 4), NaN where an expert gave no rating, and `weights` (experts).
It returns (events, 4), NaN for an event that no expert with any weight has rated.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fuzzy import FloatArray
from tabular import Caveat
from tabular.wording import gettext_noop


def linear(corners: FloatArray, weights: FloatArray) -> FloatArray:
    """The weighted mean of each corner, over the experts who rated the event."""
    shares = np.where(np.isnan(corners), 0.0, weights[:, None])
    # Dividing last keeps a unanimous 1 exactly 1. Onisawa's cube root would turn an error of 1e-16 there
    # into one of 1e-5.
    with np.errstate(invalid="ignore"):
        return np.asarray((shares * np.nan_to_num(corners)).sum(axis=1) / shares.sum(axis=1))


def linear_as_published(corners: FloatArray, weights: FloatArray) -> FloatArray:
    """The linear pool divided by the number of experts who rated the event. Qin et al. 2024, Eq. 9."""
    raters = (~np.isnan(corners)).sum(axis=1)
    return np.asarray(linear(corners, weights) / np.maximum(raters, 1))


@dataclass(frozen=True)
class Method:
    title: str
    summary: str
    pool: Callable[[FloatArray, FloatArray], FloatArray]
    caveat: Caveat | None = None


METHODS = {
    "linear": Method(
        gettext_noop("Linear pool"),
        gettext_noop("The weighted mean of the experts’ ratings. Use this one for decisions."),
        linear,
    ),
    "linear-as-published": Method(
        gettext_noop("Linear pool as published"),
        gettext_noop("The same mean divided by the number of experts. Only for reproducing papers that do so."),
        linear_as_published,
        Caveat(
            "panel-size",
            gettext_noop(
                "This pool divides the weighted mean by the number of experts (Eq. 9 of Qin et al. 2024), so "
                "its probabilities fall as the panel grows, even when every expert gives the same answer. "
                "Use it to reproduce published figures, and the linear pool for decisions."
            ),
        ),
    ),
}
