"""A panel's answers in numbers."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, pairwise
from typing import Literal

import numpy as np

from aggregation.methods.answers.ratings import Mask, check_shape
from elicitation.questions.quantities import LARGEST, LEVELS, Measure
from fuzzy import FloatArray
from fuzzy.tables.display import Display, Displayed
from tabular import InputError, Problem
from tabular.wording import gettext as _

_ANSWERS_AT_ONCE = 1 << 14

Numbers = tuple[float | None, ...]


@dataclass(frozen=True)
class Quantity:
    """A question that is answered in numbers. One with a `true_value` is a seed: it scores the experts."""

    id: str
    label: str = ""
    form: Literal["estimate", "quantiles"] = "estimate"
    measure: Measure = field(default_factory=Measure)
    true_value: float | None = None

    def __post_init__(self) -> None:
        if self.true_value is not None and self.form != "quantiles":
            raise InputError(Problem(_("only a question answered in quantiles can be a seed"), place=self.id))
        if self.true_value is not None and (fault := self.measure.fault([self.true_value])):
            raise InputError(Problem(fault, place=_("the true value of {question}").format(question=self.id)))


@dataclass(frozen=True, repr=False)
class Estimates(Displayed[dict[str, Numbers]]):
    """`answers[question][expert]` is empty for no answer, and otherwise depends on the question's form.

    An estimate is (lowest, best, highest) or (lowest, best, highest, confidence). Quantiles are one value for each
    of `levels`. Quantiles with a None among them are no answer, but still widen the range in Cooke's model.
    """

    questions: tuple[Quantity, ...]
    experts: tuple[str, ...]
    answers: tuple[tuple[Numbers, ...], ...]
    levels: tuple[float, ...] = LEVELS

    def __post_init__(self) -> None:
        check_shape([question.id for question in self.questions], self.experts, self.answers)
        if len(self.levels) < 2 or not all(a < b for a, b in pairwise((0, *self.levels, 1))):
            raise InputError(_("Quantiles need at least two levels, which rise from above 0 to below 1."))

    @cached_property
    def blocks(self) -> list[tuple[slice, "Estimates"]]:
        """The questions in runs whose arrays fit the processor's cache."""
        step = max(1, _ANSWERS_AT_ONCE // max(len(self.experts), 1))
        if len(self.questions) <= step:
            return [(slice(None), self)]
        runs = (slice(start, start + step) for start in range(0, len(self.questions), step))
        return [(rows, replace(self, questions=self.questions[rows], answers=self.answers[rows])) for rows in runs]

    @cached_property
    def values(self) -> FloatArray:
        """Shape (questions, experts, at least 4): the answers, checked, and padded with NaN."""
        if len(self.blocks) > 1:
            return np.concatenate([block.values for _rows, block in self.blocks])
        shape = (len(self.questions), len(self.experts))
        answers = list(chain.from_iterable(self.answers))
        sizes = np.fromiter(map(len, answers), np.intp, len(answers)).reshape(shape)
        width = np.where(self.in_quantiles, len(self.levels), 3)[:, None]
        self._refuse((sizes != 0) & (sizes != width) & ((sizes != 4) | self.in_quantiles[:, None]))
        values = np.full((*shape, max(4, len(self.levels))), np.nan)
        given = np.arange(values.shape[2]) < sizes[..., None]
        values[given] = np.fromiter(chain.from_iterable(answers), float, sizes.sum())

        given &= ~(np.isnan(values) & self.in_quantiles[:, None, None])
        rising = given & (np.arange(values.shape[2]) < width[..., None])
        least, most = np.clip(self.bounds, -LARGEST, LARGEST).T[..., None, None]
        faulty = rising & ~((least <= values) & (values <= most) & ((values > 0) | ~self.log[:, None, None]))
        faulty[..., 1:] |= rising[..., 1:] & (values[..., 1:] < values[..., :-1])
        faulty |= given & ~rising & ~((values > 0) & (values <= 1))
        self._refuse(faulty.any(axis=2))
        return values

    @cached_property
    def answered(self) -> Mask:
        if len(self.blocks) > 1:
            return np.concatenate([block.answered for _rows, block in self.blocks])
        gaps = np.isnan(self.values)
        return ~np.where(self.in_quantiles[:, None], gaps[..., : len(self.levels)].any(axis=2), gaps[..., 0])

    @cached_property
    def in_quantiles(self) -> Mask:
        return np.array([question.form == "quantiles" for question in self.questions], dtype=bool)

    @cached_property
    def log(self) -> Mask:
        return np.array([question.measure.log for question in self.questions], dtype=bool)

    @cached_property
    def probability(self) -> Mask:
        return np.array([question.measure.probability for question in self.questions], dtype=bool)

    @cached_property
    def bounds(self) -> FloatArray:
        return np.array([question.measure.bounds for question in self.questions], dtype=float).reshape(-1, 2)

    @cached_property
    def true_values(self) -> FloatArray:
        return np.array([question.true_value for question in self.questions], dtype=float)

    @property
    def seeds(self) -> Mask:
        return ~np.isnan(self.true_values)

    def _display(self) -> Display:
        from aggregation import displays

        return displays.of_estimates(self)

    def _parts(self) -> Iterable[tuple[str, dict[str, Numbers]]]:
        for question, row in zip(self.questions, self.answers, strict=True):
            yield question.id, {expert: answer for expert, answer in zip(self.experts, row, strict=True) if answer}

    def _refuse(self, faulty: Mask) -> None:
        problems = []
        for row, column in np.argwhere(faulty)[:100]:
            question, answer = self.questions[row], self.answers[row][column]
            width = len(self.levels) if question.form == "quantiles" else 3
            if len(answer) == width or (question.form, len(answer)) == ("estimate", 4):
                fault = question.measure.fault([value for value in answer[:width] if value is not None])
                cause = fault or _("an estimate needs three numbers, and any confidence must be above 0 and at most 1")
            else:
                cause = _("the answer needs {count} numbers").format(count=width)
            problems.append(Problem(cause, place=f"{question.id}, {self.experts[column]}"))
        if problems:
            raise InputError(*problems)
