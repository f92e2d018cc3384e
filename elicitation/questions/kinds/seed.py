"""Quantiles of something whose true value is known, which score the expert."""

from collections.abc import Sequence

from django.utils.translation import gettext_lazy

from elicitation.questions.kinds.base.kind import NO_CONSENSUS, Aspect, Background
from elicitation.questions.kinds.quantiles import Quantiles
from elicitation.questions.spec import Spec
from fuzzy import Scale


class Seed(Quantiles):
    name = "seed"
    label = gettext_lazy("Seed question")
    position = 140
    formats = ()
    aggregated = None
    background = Background(
        1,
        gettext_lazy("Calibration questions"),
        gettext_lazy(
            "These have true values, which are used to weight the panel’s answers. Please do not look them up. "
            "Honest ranges score best: as wide as your doubt, and no wider."
        ),
    )
    has_true_value = True

    def aspects(self, key: str, spec: Spec, scale: Scale) -> Sequence[Aspect]:
        return NO_CONSENSUS
