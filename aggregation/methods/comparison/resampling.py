"""What other panels like this one might have given: the experts, drawn again with replacement."""

import contextlib
from dataclasses import dataclass

import numpy as np

from aggregation.methods.computation import Computation
from aggregation.methods.inputs import Inputs, Settings
from fuzzy import FloatArray
from tabular import InputError
from tabular.wording import gettext as _

FEWEST_EXPERTS = 3
MOST_PANELS, FEWEST_PANELS, ANSWERS_IN_ALL = 1_000, 200, 50_000_000


@dataclass(frozen=True)
class Panels:
    """`probabilities` is (events, panels), of the events that have one. The first panel is the real one.

    Where another gives an event no point value, as when nobody in it answered, the real one's stands in.
    A frequency is so many times a year.
    """

    events: tuple[str, ...]
    probabilities: FloatArray


def resample(inputs: Inputs, settings: Settings, count: int | None = None, seed: int = 0) -> Panels:
    """An expert is drawn with all their answers, so a habit of rating high stays together. They keep their weight."""
    run = Computation(inputs, settings)
    voices = np.flatnonzero(run.weights.overall > 0) if run.weights.by_item is None else np.arange(len(inputs.experts))
    if len(voices) < FEWEST_EXPERTS:
        raise InputError(_("Resampling needs at least three experts who have some weight."))
    count = count or int(
        np.clip(ANSWERS_IN_ALL // (len(inputs.experts) * len(inputs.events)), FEWEST_PANELS, MOST_PANELS)
    )
    random, drawn = np.random.default_rng(seed), np.full((len(inputs.events), count + 1), np.nan)
    drawn[:, 0] = _values(run)
    for panel in range(1, count + 1):
        times = np.bincount(random.choice(voices, len(voices)), minlength=len(inputs.experts))
        with contextlib.suppress(InputError):  # the anchors give this panel no rising line
            drawn[:, panel] = _values(run.repeating(times))
    rows = np.flatnonzero(~np.isnan(drawn[:, 0]))
    return Panels(tuple(inputs.events[row][0] for row in rows), np.where(np.isnan(drawn), drawn[:, :1], drawn)[rows])


def _values(run: Computation) -> FloatArray:
    values = run.probabilities
    if rates := run.rates:
        rows = [row for row, (event, _label) in enumerate(run.inputs.events) if event in rates]
        values[rows] = [each[1] for each in rates.values()]
    return values
