"""A likelihood in words.

Stored as {"term": code}, with "to": code for a range, and "confidence" where it is below 1.
"""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from elicitation.questions.kinds.base.fields import (
    SURENESS,
    Fields,
    Prompt,
    Unfinished,
    Value,
    one_of,
    sureness,
    sureness_prompt,
)
from elicitation.questions.kinds.base.kind import Aspect, Format
from elicitation.questions.kinds.base.words import OnScale, labels, likelihood_aspect, likelihood_prompt
from elicitation.questions.spec import Spec
from fuzzy import Scale


class Rating(OnScale):
    name = "rating"
    label = gettext_lazy("Rating in words")
    position = 10
    formats = (
        Format("term", gettext_lazy("Likelihood: one term of the scale"), for_events=True),
        Format("range", gettext_lazy("Likelihood: a term or a range, with a confidence"), ranges=True, for_events=True),
    )
    shows_counts_in_options = True

    def fields(self, spec: Spec) -> tuple[str, ...]:
        return ("choice", "to", "confidence")

    def prompts(self, spec: Spec, scale: Scale) -> list[Prompt]:
        term = likelihood_prompt(scale)
        if not spec.ranges:
            return [term]
        return [term, Prompt("to", _("For a range, its other end"), labels(scale), term.ranges), sureness_prompt()]

    def shorthand(self, text: str, spec: Spec) -> Fields:
        low, _dots, high = text.partition("..") if spec.ranges else (text, "", "")
        return {"choice": low} | ({"to": high} if high else {})

    def read(self, fields: Fields, spec: Spec, scale: Scale) -> Value:
        codes = [term.code for term in scale.terms]
        chosen = {one_of(fields["choice"], codes), one_of(fields["to"], codes if spec.ranges else ())} - {""}
        sure = float(one_of(fields["confidence"], SURENESS if spec.ranges else ()) or 1)
        if not fields["choice"]:
            raise Unfinished(_("choose a term."))
        value: Value = dict(zip(("term", "to"), sorted(chosen, key=codes.index), strict=False))
        return value | ({"confidence": sure} if sure < 1 else {})

    def describe(self, value: Value, spec: Spec, scale: Scale) -> str:
        words = _(" to ").join(labels(scale)[value[end]] for end in ("term", "to") if end in value)
        return f"{words}, {sureness(value['confidence'])}" if "confidence" in value else words

    def implied(self, value: Value, spec: Spec, scale: Scale) -> str:
        covered = self.stands_for(value, scale) if "to" in value else ""
        return covered and _("That spans {range}.").format(range=covered)

    def aspects(self, key: str, spec: Spec, scale: Scale) -> Sequence[Aspect]:
        return [likelihood_aspect(key, scale)]
