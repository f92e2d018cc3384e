"""What an aggregation gives a model. Questions are named by their folded ids."""

from collections.abc import Collection
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from aggregation.methods import AggregationResult
from aggregation.methods.computation import as_rate
from fuzzy.notation import TIME_BASES
from riskmodel.engine.fault_tree.expressions import Expression, parts
from riskmodel.engine.fault_tree.structure import Structure
from riskmodel.engine.fault_tree.valuation import TIMED, Input, ranges_of
from tabular import InputError, fold
from tabular.wording import gettext as _

Tree = TypeVar("Tree", bound=Structure)


class Feed:
    """A question gives its known probability if it has one, and else its frequency a year or its fuzzy probability.

    One whose evidence is too vague gives an interval.
    """

    def __init__(self, aggregation: AggregationResult | None = None) -> None:
        self.aggregation, self.opinions = aggregation, aggregation.opinions if aggregation else None
        self.events = {fold(event.id): event for event in aggregation.events} if aggregation else {}
        known = {key: event.known for key, event in self.events.items() if event.known is not None}
        self.known = self.opinions.known if self.opinions else known
        self.frequencies = {key for key, event in self.events.items() if event.frequency and key not in self.known}

    @cached_property
    def results(self) -> dict[str, Input]:
        given = {key: self.known.get(key) or x.frequency or x.estimate or x.interval for key, x in self.events.items()}
        return {key: ranges_of(value) for key, value in given.items() if value}

    @property
    def vague(self) -> set[str]:
        """The questions that give an interval, and no point value."""
        return {key for key, event in self.events.items() if event.status == "too-vague"} - self.known.keys()

    @property
    def evidence(self) -> dict[str, Input]:
        """The lower and upper expectation of each question that an evidence rule combined."""
        found = {key: x.interval for key, x in self.events.items() if x.interval and key not in self.known}
        return {key: tuple(as_rate(np.array(x))) if key in self.frequencies else x for key, x in found.items()}

    @property
    def in_words(self) -> set[str]:
        """The questions whose value comes from ratings in words."""
        rows = self.opinions.rows.items() if self.opinions else ()
        return {key for key, row in rows if self.opinions and row < self.opinions.in_words} - self.known.keys()

    @property
    def on_demand(self) -> set[str]:
        warnings = self.aggregation.warnings if self.aggregation else ()
        return {fold(key) for each in warnings if each.code == "on-demand" for key in each.events}

    def prepared(self, model: Tree) -> Tree:
        return with_frequencies(model, self.frequencies, self.aggregation.time_basis if self.aggregation else "year")


def with_frequencies(model: Tree, keys: Collection[str], time_basis: str) -> Tree:
    """An event that draws on one of these questions is a frequency λ a year, and gets the probability 1 − e^(−λ)."""
    timed = {name for name, asked in model.questions.items() if any(fold(key) in keys for key in asked)} if keys else ()
    if not timed:
        return model
    for name in (event.id for event in model.events if event.id in timed):
        if time_basis != "year":
            cause = _("The experts said how often {event} occurs in a year, but the model’s probabilities are {basis}.")
            raise InputError(cause.format(event=name, basis=_(TIME_BASES[time_basis])))
        for part in (y for x in (model.event[name].source, *model.parameter.values()) for y in parts(x)):
            if part.kind in TIMED and any(fold(key) in keys for key in model.drawn_on(part)):
                cause = _(
                    "{function}() takes a rate an hour, but {event} draws on a frequency a year. Use the question "
                    "without that function, and it is turned into the probability of at least once in a year."
                )
                raise InputError(cause.format(function=part.kind, event=name))
    events = (
        replace(event, value=Expression("exponential", (event.source, 1.0))) if event.id in timed else event
        for event in model.events
    )
    return replace(model, events=tuple(events))
