"""Why the risk to people may be higher than its point values say."""

from collections.abc import Iterator
from dataclasses import replace

from aggregation.methods.caveats import FEW_ANSWERS
from fuzzy.notation import scientific
from riskmodel.consequences.results import HarmResult
from riskmodel.engine.fault_tree.valuation import ranges_of
from riskmodel.engine.feed import Feed
from riskmodel.engine.uncertainty.doubts import few_answers, lost_questions, uncalibrated
from riskmodel.engine.uncertainty.evaluators import Evaluator
from tabular import Caveat
from tabular.wording import gettext as _
from tabular.wording import listing

# Lost answers are a doubt where they would move a question by this factor.
MOVED = 2


def with_doubts(harm: HarmResult | None, evaluator: Evaluator, feed: Feed, with_lost: Feed | None) -> HarmResult | None:
    """Risk to people has many limits and no one verdict, so every question of the model is taken to matter."""
    return harm and replace(harm, doubts=(*_of_spread(harm), *_of_answers(evaluator, feed, with_lost)))


def _of_spread(harm: HarmResult) -> Iterator[Caveat]:
    limits = sorted({limit for x in harm.criteria if x.slope is None for limit in (x.lower, x.upper)})
    reached: dict[float, dict[str, None]] = {}
    for case, place in ((x, y) for x in harm.cases for y in x.places):
        if (spread := place.risk.spread) and place.risk.value is not None:
            for limit in [x for x in limits if place.risk.value < x <= max(spread.p95, spread.mean)][-1:]:
                reached.setdefault(limit, {})[place.label + f" ({case.label})" * (len(harm.cases) > 1)] = None
    for limit, places in reached.items():
        message = _("At {places}, the individual risk is below {limit} a year, but its spread reaches that limit.")
        yield Caveat("spread", message.format(limit=scientific(limit), places=listing(places)))
    labels = {each.id: each.label for each in harm.criteria}
    if worse := {labels[x.criterion]: None for case in harm.cases for x in case.standings if x.spread_is_worse}:
        message = _("The spread of the societal risk reaches a worse region than its point value ({criteria}).")
        yield Caveat("spread", message.format(criteria=listing(worse)))


def _of_answers(evaluator: Evaluator, feed: Feed, with_lost: Feed | None) -> Iterator[Caveat]:
    asked, in_words = [key for key in evaluator.asking if key not in feed.known], feed.in_words

    def names(keys: list[str]) -> tuple[str, ...]:
        return tuple(feed.events[key].id for key in keys)

    def moved(key: str, other: Feed) -> bool:
        low, high = sorted(ranges_of(each.results.get(key, 1.0))[1, 0] for each in (feed, other))
        return bool(high > MOVED * low)

    if with_lost and (lost := [key for key in lost_questions(feed, with_lost, asked) if moved(key, with_lost)]):
        message = _("Some experts left, or skipped {events}. Their earlier answers would change that result greatly.")
        yield Caveat("lost-answers", message.format(events=listing(names(lost))), names(lost))
    is_converted = feed.aggregation and feed.aggregation.settings.conversion == "onisawa"
    if is_converted and (words := [key for key in asked if key in in_words]):
        yield uncalibrated(names(words))
    if few := [key for key in asked if feed.events[key].answers < FEW_ANSWERS]:
        yield few_answers(names(few))
