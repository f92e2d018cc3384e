"""A bow-tie's figure as a function of its questions, for scripts."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fuzzy import FloatArray
from riskmodel.engine.bowtie.network import Network
from riskmodel.engine.bowtie.structure import ROUNDING
from riskmodel.engine.uncertainty.evaluators import BowTieEvaluator, summed
from tabular import InputError
from tabular.wording import gettext as _


@dataclass(frozen=True)
class Headline:
    """The top event, or a weighted sum of the outcomes, as a function of the questions' probabilities.

    With each outcome's severity as its factor in `by_outcome`, that sum is the total risk.
    """

    network: Network
    by_outcome: Mapping[str, float] | None = None

    def __call__(self, questions: Mapping[str, FloatArray]) -> FloatArray:
        """One figure (vectors) for each vector of probabilities. Any other range stands at its point value."""
        evaluator = BowTieEvaluator(self.network)
        inputs = evaluator.inputs_at(questions)
        self._check(inputs)
        weights = evaluator.top if self.by_outcome is None else evaluator.of_outcomes(self.by_outcome)
        return summed(evaluator.terms(inputs), weights)

    def _check(self, inputs: FloatArray) -> None:
        """A random draw may stray and is clipped, but a probability that someone gives is refused."""
        network = self.network
        too_high = [row for row in range(len(network.row)) if inputs[row].max() > 1]
        too_high += [row for row, others in network.rests.items() if inputs[others].sum(axis=0).max() > 1 + ROUNDING]
        if wrong := too_high + np.flatnonzero(~(inputs >= 0).all(axis=1)).tolist():
            cause = _("The probability of {event} is not between 0 and 1.")
            raise InputError(cause.format(event=network.names[wrong[0]]))
