"""When a panel agrees, and when a question is settled. The rules are fixed before a round opens."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from elicitation.consensus.description import FEWEST_SHOWN, Description, Item, Response, level
from fuzzy.notation import percent
from tabular import InputError, choose
from tabular.wording import gettext as _
from tabular.wording import gettext_noop

AGREEMENTS = {
    "iqr": gettext_noop("the interquartile range is at most {iqr:g} on the scale"),
    "band": gettext_noop("{share} are in the top or the bottom third of the scale, and under {opposite} in the other"),
    "similarity": gettext_noop("the mean similarity of two experts is at least {similarity:g}"),
    "rand": gettext_noop(
        "there is no disagreement by RAND/UCLA (other scales than 1 to 9 take the interquartile range)"
    ),
}
SETTLEMENTS = {
    "stability": gettext_noop("once at most {changed} of the experts changed their answer since the round before"),
    "either": gettext_noop("once the panel agrees, or at most {changed} changed their answer"),
    "both": gettext_noop("once the panel agrees, and at most {changed} changed their answer"),
}
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Rules:
    """`agreement` names the rule for ratings.

    A choice is agreed at `share`, a ranking at Kendall's W of `concordance`, and a number where its upper quartile is
    within `ratio` times its lower; of a probability, their odds.
    """

    agreement: str = "iqr"
    settlement: str = "stability"
    iqr: float = 1
    share: float = 0.7
    opposite: float = 0.15
    similarity: float = 0.85
    ratio: float = 3
    concordance: float = 0.7
    changed: float = 0.15

    def __post_init__(self) -> None:
        choose(AGREEMENTS, self.agreement)
        choose(SETTLEMENTS, self.settlement)
        if not all(0 <= x <= 1 for x in (self.share, self.opposite, self.similarity, self.concordance, self.changed)):
            raise InputError(_("A share, a similarity or a concordance must be from 0 to 1."))
        if not (self.iqr >= 0 and self.ratio >= 1):
            raise InputError(_("The interquartile range cannot be negative, and the ratio is at least 1."))

    @property
    def wording(self) -> list[str]:
        shares = {name: percent(getattr(self, name)) for name in ("share", "opposite", "changed")}
        sentences = [
            _("A rating is agreed when") + f" {_(AGREEMENTS[self.agreement])}.",
            _(
                "A choice is agreed at {share}, a ranking at a Kendall’s W of {concordance:g}, and a "
                "number when its quartiles (for a probability, their odds) are within a factor of {ratio:g}."
            ),
            _("A question is settled") + f" {_(SETTLEMENTS[self.settlement])}.",
        ]
        return [sentence.format(**vars(self) | shares) for sentence in sentences]

    def agrees(self, item: Item, found: Description, responses: Sequence[Response]) -> bool | None:
        """None where fewer than three answered."""
        if found.count < FEWEST_SHOWN:
            return None
        shares = np.array(found.counts) / found.count + _ROUNDING
        match item.kind:
            case "ranking":
                return (found.concordance or 0) + _ROUNDING >= self.concordance
            case "nominal":
                return bool(shares.max() >= self.share)
            case "multiple":
                return bool(((shares >= self.share) | (1 - shares + 2 * _ROUNDING >= self.share)).all())
            case "numeric":
                low, high = sorted(map(abs, (found.q1 or 0, found.q3 or 0)))
                if item.is_probability:  # by their odds, or 0.3 and 0.9 would agree
                    low, high = low * (1 - high), high * (1 - low)
                return (found.q1 or 0) * (found.q3 or 0) >= 0 and high <= self.ratio * low * (1 + _ROUNDING)
        values, size = np.array([level(each) for each in responses if each]), len(item.options)
        if self.agreement == "band":
            width = max(1, round(size / 3))
            ends = ((values <= width).mean(), (values > size - width).mean())
            return bool(max(ends) + _ROUNDING >= self.share and min(ends) < self.opposite - _ROUNDING)
        if self.agreement == "similarity":
            return (found.similarity or 0) + _ROUNDING >= self.similarity
        if self.agreement == "rand" and size == 9:
            spread, allowed = rand_ranges(*np.quantile(values, [0.3, 0.7]).tolist())
            return spread <= allowed + _ROUNDING
        return (found.iqr or 0) <= self.iqr + _ROUNDING

    def settles(self, agreed: bool | None, stable: bool | None) -> bool:
        return bool({"stability": stable, "either": agreed or stable, "both": agreed and stable}[self.settlement])


def rand_ranges(p30: float, p70: float) -> tuple[float, float]:
    """IPR and IPRAS of ratings from 1 to 9. There is disagreement where the first exceeds the second."""
    return p70 - p30, 2.35 + 1.5 * abs((p30 + p70) / 2 - 5)
