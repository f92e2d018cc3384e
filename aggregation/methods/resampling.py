"""What other panels like this one might have given: the experts, drawn again with replacement."""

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
    """`figures` is (3, events, panels): the point values, and the lower and upper ends of the supports.

    The first panel is the real one. Where another gives an event no point value, the real one's stands in, and
    `gaps` (events) is the share of the panels in which that happened.
    """

    events: tuple[str, ...]
    figures: FloatArray
    gaps: FloatArray


def resample(inputs: Inputs, settings: Settings, count: int | None = None, seed: int = 0) -> Panels:
    """An expert is drawn with all their answers, so a habit of rating high stays together. They keep their weight."""
    run = Computation(inputs, settings)
    voices = np.flatnonzero(run.weights.overall > 0) if run.weights.by_item is None else np.arange(len(inputs.experts))
    if len(voices) < FEWEST_EXPERTS:
        raise InputError(_("Resampling needs at least three experts who have some weight."))
    count = count or int(
        np.clip(ANSWERS_IN_ALL // (len(inputs.experts) * len(inputs.events)), FEWEST_PANELS, MOST_PANELS)
    )
    random, figures = np.random.default_rng(seed), np.full((3, len(inputs.events), count + 1), np.nan)
    for panel in range(count + 1):
        times = np.bincount(random.choice(voices, len(voices)), minlength=len(inputs.experts))
        try:
            drawn = run.repeating(times) if panel else run
        except InputError:  # the anchors give this panel no rising line
            continue
        figures[:, :, panel] = drawn.probabilities, *drawn.supports.T
    gaps = np.isnan(figures[0])
    return Panels(
        tuple(event for event, _label in inputs.events),
        np.where(gaps, figures[:, :, :1], figures),
        gaps[:, 1:].mean(axis=1),
    )
