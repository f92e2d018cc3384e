"""A range and a best estimate. Stored as {"lowest", "best", "highest"}, with "confidence" where it was stated."""

import math

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from elicitation.questions.kinds.base import implications
from elicitation.questions.kinds.base.fields import (
    Fields,
    Prompt,
    Unfinished,
    Value,
    abstention_prompt,
    number,
)
from elicitation.questions.kinds.base.kind import Format, InNumbers
from elicitation.questions.kinds.base.ranges import ENDS, ThreeNumbers, ends, prompts_with_unit
from elicitation.questions.quantities import estimate_levels
from elicitation.questions.spec import Spec
from fuzzy import Scale
from fuzzy.notation import percent
from tabular.numbers import plain_digits


def _numbers(value: Value) -> tuple[float, ...]:
    return (*ends(value), value["confidence"]) if "confidence" in value else ends(value)


class Estimate(ThreeNumbers):
    name = "estimate"
    label = gettext_lazy("Lowest, highest and best estimate")
    position = 30
    formats = (
        Format(
            "estimate",
            gettext_lazy("Numbers: lowest, highest, best estimate and confidence"),
            measured=True,
            for_events=True,
        ),
    )
    aggregated = InNumbers("estimate", _numbers)

    def fields(self, spec: Spec) -> tuple[str, ...]:
        return ("choice", *ENDS, "confidence")

    def prompts(self, spec: Spec, scale: Scale) -> list[Prompt]:
        asked = {"lowest": _("Lowest plausible"), "highest": _("Highest plausible"), "best": _("Best estimate")}
        confidence = Prompt("confidence", _("Percent sure that it lies in your range"))
        return [*prompts_with_unit(asked, spec), confidence, abstention_prompt()]

    def read(self, fields: Fields, spec: Spec, scale: Scale) -> Value:
        value = super().read(fields, spec, scale)
        if typed := plain_digits(fields["confidence"]):
            sure = number(typed, "%")
            value["confidence"] = sure if sure < 1 and not typed.endswith("%") else sure / 100
            if not 0.1 <= value["confidence"] <= 1:
                raise Unfinished(_("give your confidence as a percentage from 10 to 100."))
        return value

    def describe(self, value: Value, spec: Spec, scale: Scale) -> str:
        words = super().describe(value, spec, scale)
        if "confidence" not in value:
            return words
        return _("{range}, with {percent:g} % confidence").format(range=words, percent=100 * value["confidence"])

    def implied(self, value: Value, spec: Spec, scale: Scale) -> str:
        """It names the confidence wherever that is not the one that the expert stated."""
        levels = estimate_levels(value.get("confidence"))
        sure = levels[-1] - levels[0]
        if math.isclose(sure, value.get("confidence", 0)):
            return implications.sentence(ends(value), levels, spec.measure)
        words = _("If you are {sure} sure of your range, that implies {chance}.")
        return words.format(sure=percent(sure), chance=implications.chance(ends(value), levels, spec.measure))
