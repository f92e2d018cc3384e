"""One sentence on what an answer implies, so that its expert can check it against what they believe."""

import logging
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from django.utils.translation import gettext as _

from elicitation.models import Wording
from elicitation.questions.kinds import ENDS, Value
from elicitation.questions.quantities import LEVELS, Measure, estimate_levels
from fuzzy import Scale
from fuzzy.notation import amount, percent

# A figure is rounded only so far that the chance beside it stays true to within this.
SLACK = 0.01
MOST_DIGITS = 17

logger = logging.getLogger(__name__)


def range_of(value: Value, scale: Scale) -> str:
    """What an answer in words stands for, from its lowest term to its highest, or "" if the scale does not say."""
    if not (scale.is_stated and "term" in value):
        return ""
    terms = {term.code: term for term in scale.terms}
    low, high = terms[value["term"]], terms[value.get("to") or value["term"]]
    return scale.range_of(replace(low, highest=high.highest))


def sentence(question: Wording, value: Value, scale: Scale) -> str:
    """Empty where there is nothing to add to the answer's own words."""
    if "best" not in value:
        covered = range_of(value, scale) if "to" in value else ""
        return covered and _("That spans {range}.").format(range=covered)
    is_estimate = question.kind == Wording.Kind.ESTIMATE
    levels = estimate_levels(value.get("confidence")) if is_estimate else LEVELS
    measure = question.spec.measure
    try:
        chance = _chance(partial(measure.quantile, [value[end] for end in ENDS], levels), measure)
    except (ArithmeticError, ValueError):
        # The sentence is a courtesy. A page that gets no reply to a save would send that answer for ever.
        logger.exception("Could not say what an answer to %s implies", question.key)
        return ""
    sure = levels[-1] - levels[0]
    if is_estimate and not math.isclose(sure, value.get("confidence", 0)):
        words = _("If you are {sure} sure of your range, that implies {chance}.")
        return words.format(sure=percent(sure), chance=chance)
    return _("That implies {chance}.").format(chance=chance)


def _chance(quantile: Callable[[float], float], measure: Measure) -> str:
    """Of the upper quarter, or of the lower where the upper falls on one value, so that nothing need lie above it."""
    for level, words in (
        (0.75, _("a 1 in 4 chance that it is above {value}")),
        (0.25, _("a 1 in 4 chance that it is below {value}")),
    ):
        least, middle, most = quantile(level - SLACK), quantile(level), quantile(level + SLACK)
        if least < middle < most:
            return words.format(value=_written(middle, least, most, measure))
    top = quantile(1 - SLACK)
    words = (
        _("no doubt at all that it is exactly {value}")
        if quantile(SLACK) == top
        else _("a chance of about 1 in 4 or more that it is as high as {value}")
    )
    return words.format(value=f"{amount(top)} {measure.unit}".strip())


def _written(value: float, least: float, most: float, measure: Measure) -> str:
    """With the fewest digits, from two, that keep it within these limits. A small probability reads "1 in 1,000"."""
    as_odds = measure.probability and 1e-12 <= value <= 0.5
    shown = 1 / value if as_odds else value
    for digits in range(2, MOST_DIGITS + 1):
        rounded = float(f"{shown:.{digits}g}")
        if least < (1 / rounded if as_odds else rounded) < most:
            break
    in_full = as_odds or digits > 5 or 1 <= abs(rounded) < 1e12
    figure = f"{rounded:,}".removesuffix(".0") if in_full else amount(rounded)
    return _("1 in {count}").format(count=figure) if as_odds else f"{figure} {measure.unit}".strip()
