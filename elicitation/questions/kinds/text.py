"""Free text. Stored as {"text"}."""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from elicitation.questions.kinds.base.fields import Fields, Prompt, Value, abstention_prompt
from elicitation.questions.kinds.base.kind import NO_CONSENSUS, Aspect, Format, Kind
from elicitation.questions.spec import Spec
from fuzzy import Scale


class Text(Kind):
    name = "text"
    label = gettext_lazy("Free text")
    position = 110
    formats = (Format("text", label),)
    aggregated = None
    prose_fields = ("text",)
    is_asked_once = True
    is_personal = True

    def fields(self, spec: Spec) -> tuple[str, ...]:
        return ("choice", "text")

    def prompts(self, spec: Spec, scale: Scale) -> list[Prompt]:
        return [Prompt("text", _("Your answer")), abstention_prompt()]

    def shorthand(self, text: str, spec: Spec) -> Fields:
        return {"text": text}

    def read(self, fields: Fields, spec: Spec, scale: Scale) -> Value:
        return {"text": fields["text"]}

    def describe(self, value: Value, spec: Spec, scale: Scale) -> str:
        return str(value["text"])

    def aspects(self, key: str, spec: Spec, scale: Scale) -> Sequence[Aspect]:
        return NO_CONSENSUS
