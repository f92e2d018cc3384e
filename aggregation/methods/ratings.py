"""A panel's answers in words."""

from dataclasses import dataclass

import numpy as np

from fuzzy import FloatArray, Scale
from fuzzy.scales import CANNOT_JUDGE
from tabular import InputError
from tabular.wording import gettext as _


@dataclass(frozen=True)
class Ratings:
    """`answers[event][expert]` is a term, a range such as "S..M", `CANNOT_JUDGE`, or "" for no answer."""

    scale: Scale
    events: tuple[str, ...]
    experts: tuple[str, ...]
    answers: tuple[tuple[str, ...], ...]
    labels: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if [len(row) for row in self.answers] != [len(self.experts)] * len(self.events):
            raise InputError(_("The answers need one row for each event and one column for each expert."))
        if len(set(self.events)) < len(self.events) or len(set(self.experts)) < len(self.experts):
            raise InputError(_("An event or an expert is listed twice."))

    def corners(self) -> FloatArray:
        """Shape (events, experts, 4), NaN where there is no rating."""
        distinct = {answer: index for index, answer in enumerate({a for row in self.answers for a in row})}
        trapezoids = [(np.nan,) * 4 if a in ("", CANNOT_JUDGE) else self.scale.trapezoid(a) for a in distinct]
        chosen = np.array([[distinct[answer] for answer in row] for row in self.answers], dtype=np.intp)
        shape = (len(self.events), len(self.experts))
        return np.array(trapezoids, dtype=float).reshape(-1, 4)[chosen.reshape(shape)]
