"""What is missing, as free text. Each line becomes a suggestion for the coordinator."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from elicitation.models import Answer, Suggestion
from elicitation.questions.kinds.base.fields import Prompt, abstention_prompt
from elicitation.questions.kinds.base.kind import Format
from elicitation.questions.kinds.text import Text
from elicitation.questions.spec import Spec
from fuzzy import Scale
from tabular.text import clean

_WORKBOOK_ROWS = 6


class Suggest(Text):
    name = "suggest"
    label = gettext_lazy("Suggest what is missing")
    position = 120
    formats = (Format("suggest", gettext_lazy("Suggestions of what is missing")),)

    def prompts(self, spec: Spec, scale: Scale) -> list[Prompt]:
        return [*[Prompt("text", _("A suggestion"))] * _WORKBOOK_ROWS, abstention_prompt()]

    def after_save(self, answer: Answer) -> None:
        stored = Answer.objects.get(participation=answer.participation_id, question=answer.question_id)
        typed = (stored.value or {}).get("text", "").splitlines()
        lines = dict.fromkeys(filter(None, (clean(line).lstrip("-•* ") for line in typed)))
        stored.suggestions.filter(handled=False).exclude(text__in=lines).delete()
        known = set(stored.suggestions.values_list("text", flat=True))
        Suggestion.objects.bulk_create(Suggestion(answer=stored, text=line) for line in lines if line not in known)
