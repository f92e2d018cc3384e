"""A panel's answers in words."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from fuzzy import FloatArray, Scale
from fuzzy.scales import CANNOT_JUDGE
from fuzzy.tables.display import Display, Displayed
from tabular import InputError
from tabular.wording import gettext as _

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Votes:
    """Ratings as arrays (events, experts).

    `span` indexes `spans` (spans, 2), the positions of the lowest and highest term of each distinct answer.
    The first span is the whole scale, which also stands for "cannot judge" and for a blank.
    """

    scale: Scale
    spans: Indices
    span: Indices
    rated: Mask
    abstained: Mask
    confidence: FloatArray

    @property
    def trapezoids(self) -> FloatArray:
        """Shape (spans, 4)."""
        return np.hstack([self.scale.corners[self.spans[:, 0], :2], self.scale.corners[self.spans[:, 1], 2:]])

    @cached_property
    def _cells(self) -> Indices:
        return (self.span + len(self.spans) * np.arange(len(self.span))[:, None]).ravel()

    def of(self, experts: Indices) -> "Votes":
        seats = np.s_[:, experts]
        return Votes(
            self.scale, self.spans, self.span[seats], self.rated[seats], self.abstained[seats], self.confidence[seats]
        )

    def tally(self, amounts: FloatArray | Mask) -> FloatArray:
        """Sum amounts (events, experts) over the experts who gave each answer: (events, spans)."""
        shape = (len(self.span), len(self.spans))
        return np.asarray(np.bincount(self._cells, amounts.ravel(), shape[0] * shape[1]), float).reshape(shape)

    def spread(self, by_span: FloatArray) -> FloatArray:
        """Hand each expert the value (events, spans) of their answer."""
        return by_span.ravel()[self._cells].reshape(self.span.shape)


@dataclass(frozen=True, repr=False)
class Ratings(Displayed[dict[str, str]]):
    """`answers[event][expert]` is a term, a range such as "S..M", `CANNOT_JUDGE`, or "" for no answer.

    `confidences` is empty, or has the same shape and holds numbers from 0 to 1.
    """

    scale: Scale
    events: tuple[str, ...]
    experts: tuple[str, ...]
    answers: tuple[tuple[str, ...], ...]
    labels: tuple[str, ...] = ()
    confidences: tuple[tuple[float, ...], ...] = ()

    def __post_init__(self) -> None:
        check_shape(self.events, self.experts, self.answers)
        if self.confidences:
            check_shape(self.events, self.experts, self.confidences)
            if not all(0 <= each <= 1 for each in set(chain.from_iterable(self.confidences))):
                raise InputError(_("A confidence must be from 0 to 1."))

    @cached_property
    def votes(self) -> Votes:
        shape = (len(self.events), len(self.experts))
        texts = ["", CANNOT_JUDGE, *sorted(set().union(*self.answers) - {"", CANNOT_JUDGE})]
        numbers = map({text: index for index, text in enumerate(texts)}.__getitem__, chain.from_iterable(self.answers))
        chosen = np.fromiter(numbers, np.intp, shape[0] * shape[1]).reshape(shape)
        spans = {(0, len(self.scale.terms) - 1): 0}
        span = np.array([0, 0, *(spans.setdefault(self.scale.span(text), len(spans)) for text in texts[2:])])
        confidence = np.array(self.confidences, dtype=float) if self.confidences else np.ones(shape)
        return Votes(self.scale, np.array(list(spans)), span[chosen], chosen > 1, chosen == 1, confidence)

    def corners(self) -> FloatArray:
        """Shape (events, experts, 4), NaN where there is no rating."""
        return np.where(self.votes.rated[..., None], self.votes.trapezoids[self.votes.span], np.nan)

    def _display(self) -> Display:
        from aggregation import displays

        return displays.of_ratings(self)

    def _parts(self) -> Iterable[tuple[str, dict[str, str]]]:
        for event, row in zip(self.events, self.answers, strict=True):
            yield event, {expert: answer for expert, answer in zip(self.experts, row, strict=True) if answer}


def check_shape(events: Sequence[str], experts: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    if [len(row) for row in rows] != [len(experts)] * len(events):
        raise InputError(_("The answers need one row for each event and one column for each expert."))
    if len(set(events)) < len(events) or len(set(experts)) < len(experts):
        raise InputError(_("An event or an expert is listed twice."))
