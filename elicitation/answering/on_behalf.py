"""Answers that a coordinator enters for an expert, from a workbook or through the API."""

from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from elicitation.answering import answers
from elicitation.models import Participation, RoundQuestion
from elicitation.questions import kinds
from elicitation.studies import audit
from fuzzy import Scale
from fuzzy.scales import CANNOT_JUDGE
from tabular import InputError
from tabular.wording import listing


def understood(question: RoundQuestion, entered: str | kinds.Fields, scale: Scale) -> dict[str, str]:
    """The fields of a whole answer, or a refusal. One text stands for a term, a range, an option or free text."""
    kind = kinds.of(question)
    asked = {prompt.field: prompt for prompt in kind.prompts(question.spec, scale)}
    if isinstance(entered, str):
        entered = kind.shorthand(entered, question.spec)
    if strangers := entered.keys() - asked.keys():
        raise InputError(
            _("it takes {fields}, and not {others}").format(
                fields=listing(asked, 21), others=listing(sorted(strangers))
            )
        )
    fields = {name: code for name, text in entered.items() if (code := asked[name].stored(text.strip()))}
    if fields.get("choice") == CANNOT_JUDGE and len(fields) > 1:
        raise InputError(_("it has both an answer and “cannot judge”"))
    kinds.read(question, fields, scale)
    return fields


@transaction.atomic
def enter(
    participation: Participation, given: Sequence[answers.Given], *, conflicts: str | None = None, submit: bool = True
) -> None:
    """All or none. `conflicts`, even if empty, says that the expert has consented."""
    expert = participation.expert
    if conflicts is not None:
        answers.consent(expert, conflicts)
    elif answers.needs_consent(expert):
        raise InputError(_("{expert} has not agreed to take part.").format(expert=expert.pseudonym))
    (answers.submit if submit else answers.save)(participation, given)
    audit.record(
        expert.study,
        "answers-entered",
        expert,
        round=participation.round.number,
        questions=len({x.question for x in given}),
    )
