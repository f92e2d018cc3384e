"""How many there are of something. Stored as {"count"}."""

from elicitation.consensus import Item
from elicitation.questions.kinds.base.fields import Prompt, Unfinished, abstention_prompt, number
from elicitation.questions.kinds.base.kind import Aspect, Format, InNumbers, Kind
from fuzzy.scales import CANNOT_JUDGE


class Count(Kind):
    name = "count"
    label = "Count"
    position = 45
    formats = (Format("how-many", "A whole number", measured=True),)
    aggregated = InNumbers("estimate", lambda value: (value["count"],) * 3)

    def specify(self, chosen, options, measure):
        """A count is no probability, even where it has no unit."""
        return super().specify(chosen, options, {**measure, "probability": False})

    def fields(self, spec):
        return ("choice", "count")

    def prompts(self, spec, scale):
        return [Prompt("count", "How many?"), abstention_prompt()]

    def shorthand(self, text, spec):
        return {"choice" if text == CANNOT_JUDGE else "count": text}

    def read(self, fields, spec, scale):
        count = number(fields["count"], spec.measure.unit)
        if fault := spec.measure.fault([count]) or ("" if count.is_integer() else "give a whole number"):
            raise Unfinished(f"{fault}.")
        return {"count": int(count)}

    def describe(self, value, spec, scale):
        return f"exactly {value['count']} {spec.measure.unit}".strip()

    def aspects(self, key, spec, scale):
        return [Aspect(Item(key, "numeric", unit=spec.measure.unit), lambda value: (value["count"],))]
