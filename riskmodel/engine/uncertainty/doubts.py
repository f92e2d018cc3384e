"""Why a verdict may be wrong although its arithmetic is right.

A pass gets every doubt that could make it fail, and a fail those that could make it pass. Each is put to the test in
the model, so that none is raised about an input that cannot change the verdict.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np

from aggregation.methods.caveats import FEW_ANSWERS
from aggregation.methods.computation import as_rate
from fuzzy import FloatArray
from fuzzy.notation import chance as written
from fuzzy.notation import scientific
from fuzzy.spread import ROUNDING, Spread
from riskmodel.engine.criteria import Verdict
from riskmodel.engine.fault_tree.valuation import Input, ranges_of
from riskmodel.engine.feed import Feed
from riskmodel.engine.uncertainty.evaluators import Evaluator
from riskmodel.engine.uncertainty.spread import ExpertTop, Simulation
from riskmodel.engine.uncertainty.time_basis import Meetings
from tabular import Caveat, InputError
from tabular.wording import gettext as _
from tabular.wording import listing

# A chance of this much on the other side of the limit is a doubt.
CHANCE = 0.05
# An event with few answers matters if it makes up this share of the top event, or if so large an error would tell.
MATERIAL_SHARE, LONE_ERROR = 0.1, 1_000
_TRIED_ONE_BY_ONE = 25
# A frequency a year that is as good as certain.
_CONSTANTLY = 1e3


def reaches(spread: Spread, limit: float) -> bool:
    return (spread.above_limit or 0) >= CHANCE - ROUNDING or spread.mean >= limit


@dataclass(frozen=True)
class Trial:
    """A verdict and all that it came from.

    `spread` is None if it could not be drawn. `with_lost` is the panel with the answers that it lost given back.
    """

    verdict: Verdict
    evaluator: Evaluator
    feed: Feed
    spread: Spread | None
    by_expert: Sequence[ExpertTop]
    evidence: tuple[float, float] | None
    with_lost: Feed | None
    meetings: Meetings

    def judged(self) -> Verdict:
        """A pass is acceptable only with no doubt."""
        tests = (self._spread, self._lost, self._evidence, self._words, self._few, self._time_basis)
        doubts = tuple(doubt for test in tests for doubt in test())
        outcome = "borderline" if doubts and self._passes else self.verdict.outcome
        return replace(self.verdict, outcome=outcome, doubts=doubts)

    @property
    def _passes(self) -> bool:
        return self.verdict.outcome != "not-acceptable"

    @cached_property
    def _asked(self) -> list[str]:
        return [key for key in self.evaluator.top_questions if key not in self.feed.known]

    def _names(self, keys: Iterable[str]) -> tuple[str, ...]:
        return tuple(self.feed.events[key].id for key in keys)

    def _ends(self, changed: Mapping[str, Input], unknown: Collection[str] = ()) -> FloatArray:
        """The least and greatest point value. A formula that cannot take these ranges may give anything."""
        try:
            return self.evaluator.bounds({**self.feed.results, **changed}, unknown)[:, 0]
        except InputError:
            return np.array([0, np.inf])

    def _overturns(self, ends: Sequence[float] | FloatArray) -> bool:
        return bool(ends[1] >= self.verdict.limit if self._passes else ends[0] < self.verdict.limit)

    def _anything(self, keys: Iterable[str]) -> dict[str, Input]:
        return {key: (0.0, _CONSTANTLY if key in self.feed.frequencies else 1.0) for key in keys}

    def _spread(self) -> Iterator[Caveat]:
        spread, limit = self.spread, self.verdict.limit
        if spread is None or (self._asked and not self.feed.opinions):
            yield Caveat("spread", _("The spread could not be worked out, so nothing shows how sure this is."))
            return
        chance, whose = spread.above_limit or 0, _("the panel’s spread") if self._asked else _("the inputs’ spread")
        if not (reaches(spread, limit) if self._passes else chance <= 1 - CHANCE + ROUNDING):
            return
        if not self._passes:
            words = [_("By {whose}, the chance of staying below the limit is {chance}.")]
        elif chance >= CHANCE - ROUNDING:
            words = [_("By {whose}, the chance of reaching the limit is {chance}.")]
        else:
            words = [_("The mean of {whose} is {mean}, which reaches the limit, though the chance of that is small.")]
        counted = [each.median for each in self.by_expert if each.weight]
        across = [median for median in counted if (median >= limit) == self._passes]
        if across and len(counted) > 1:
            words.append(
                _("Experts who put it above: {0} of {1}.")
                if self._passes
                else _("Experts who put it below: {0} of {1}.")
            )
        elif self._passes and chance >= CHANCE - ROUNDING and spread.mean >= limit:
            words.append(_("Its mean is {mean}."))
        figures = {"chance": written(chance if self._passes else 1 - chance), "mean": scientific(spread.mean)}
        yield Caveat("spread", " ".join(words).format(len(across), len(counted), whose=whose, **figures))

    def _lost(self) -> Iterator[Caveat]:
        if not (other := self.with_lost) or not (keys := lost_questions(self.feed, other, self._asked)):
            return
        limit, results = self.verdict.limit, {**self.feed.results, **self._anything(keys), **other.results}
        upper, highest = self.evaluator.bounds(results)[1]
        if (upper < limit) != self._passes:
            effect = _("the top event would be {figure}, which is {side} the limit").format(
                figure=scientific(upper), side=_("above") if self._passes else _("below")
            )
        elif self._is_clear and (highest >= limit or reaches(self._spread_of(other), limit)):
            effect = _("the panel’s range would reach the limit")
        else:
            return
        message = _(
            "Some experts left, or skipped {events}, after answering in an earlier round. With their last answers, "
            "{effect}."
        )
        yield Caveat(
            "lost-answers", message.format(events=listing(self._names(keys)), effect=effect), self._names(keys)
        )

    @property
    def _is_clear(self) -> bool:
        return self.verdict.outcome == "acceptable" and bool(
            self.spread and not reaches(self.spread, self.verdict.limit)
        )

    def _spread_of(self, feed: Feed) -> Spread:
        return Simulation(self.evaluator, feed).spread(self.evaluator.top, self.verdict.limit)

    def _evidence(self) -> Iterator[Caveat]:
        if self.evidence and self._overturns(self.evidence):
            message = (
                _("The evidence allows a top event of up to {figure}, which reaches the limit.")
                if self._passes
                else _("The evidence allows a top event as low as {figure}, which is below the limit.")
            )
            yield Caveat("evidence", message.format(figure=scientific(self.evidence[self._passes])))

    def _words(self) -> Iterator[Caveat]:
        in_words, opinions = self.feed.in_words, self.feed.opinions
        keys = [key for key in self._asked if key in in_words]
        if not (opinions and keys and self._overturns(self._ends(self._anything(keys)))):
            return
        ends = np.array([opinions.run.unanimous(term) for term in (0, len(opinions.terms) - 1)])
        extremes = {key: ends[:, opinions.rows[key]] for key in keys}
        on_scale = {key: tuple(as_rate(x) if key in self.feed.frequencies else x) for key, x in extremes.items()}
        if not self._overturns(self._ends(on_scale)):
            message = (
                _("The scale decided this, not the panel: it would pass even if every answer were “{term}”.")
                if self._passes
                else _("The scale decided this, not the panel: it would fail even if every answer were “{term}”.")
            )
            yield Caveat("scale-limits", message.format(term=opinions.terms[-self._passes].label), self._names(keys))
        if opinions.run.settings.conversion == "onisawa":
            yield uncalibrated(self._names(keys))

    def _few(self) -> Iterator[Caveat]:
        few = [key for key in self._asked if self.feed.events[key].answers < FEW_ANSWERS]
        if few and self._matters(few):
            alone = [key for key in few if self._matters([key])] if 1 < len(few) <= _TRIED_ONE_BY_ONE else []
            yield few_answers(self._names(alone or few))

    def _matters(self, keys: Sequence[str]) -> bool:
        anything = self._anything(keys)
        if not self._overturns(self._ends(anything)):
            return False
        supports = {key: ranges_of(self.feed.results[key])[:, 1] for key in keys}
        wrong = self._ends({key: (low / LONE_ERROR, high * LONE_ERROR) for key, (low, high) in supports.items()})
        return self._overturns(wrong) or (self._passes and wrong[0] <= (1 - MATERIAL_SHARE) * self._ends({})[0])

    def _time_basis(self) -> Iterator[Caveat]:
        if self.meetings.gates and self._overturns(self._ends({}, self.meetings.events)):
            message = _(
                "Probabilities per year are multiplied at {gates}. That gives the chance of both in the same year, "
                "which is seldom what is meant. If one is a chance on demand, mark it as per demand."
            )
            yield Caveat("time-basis", message.format(gates=listing(self.meetings.gates)), self.meetings.gates)
        elif self._passes and (frequent := self._frequent()):
            message = _(
                "{events} can occur several times a year, but a gate counts it once, which understates the top event. "
                "Make it a threat with a frequency in a bow-tie."
            )
            yield Caveat("time-basis", message.format(events=listing(frequent)), frequent)

    def _frequent(self) -> tuple[str, ...]:
        """Events whose frequency λ is so far above their probability 1 − e^(−λ) that the verdict may turn on it."""
        events, asking = len(self.evaluator.solver.tree.events), self.evaluator.asking
        keys = [key for key in self._asked if key in self.feed.frequencies and asking[key][0] < events]
        rates = np.maximum([ranges_of(self.feed.results[key])[1, 0] for key in keys], 1e-300)
        return (
            self._names(compress(keys, self._ends({})[1] * rates / -np.expm1(-rates) >= self.verdict.limit))
            if keys
            else ()
        )


def lost_questions(feed: Feed, with_lost: Feed, keys: Iterable[str]) -> list[str]:
    return [key for key in keys if key in with_lost.events and with_lost.events[key].answers > feed.events[key].answers]


def uncalibrated(events: tuple[str, ...]) -> Caveat:
    message = _(
        "Words were turned into probabilities by Onisawa’s formula, which is not calibrated to this plant and can be "
        "wrong by decades. Use a scale with stated ranges, anchors, or numbers."
    )
    return Caveat("uncalibrated", message, events)


def few_answers(events: tuple[str, ...]) -> Caveat:
    message = _("The result rests on {events}, which fewer than three experts answered.")
    return Caveat("few-answers", message.format(events=listing(events)), events)
