"""Creating a study and setting its questions."""

from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from elicitation.models import Question, Study, User
from elicitation.models.scoping import Role
from tabular import InputError, fold

MAX_QUESTIONS = 5_000


@transaction.atomic
def create(study: Study, owner: User) -> Study:
    study.save()
    study.memberships.create(user=owner, role=Role.OWNER)
    return study


@transaction.atomic
def set_questions(study: Study, wanted: Sequence[Question]) -> None:
    """Make these unsaved questions the next round's. One with a known key carries on that question's history."""
    if len(wanted) > MAX_QUESTIONS:
        raise InputError(_("A study can have at most {most:,} questions.").format(most=MAX_QUESTIONS))
    study.lock()
    known = {fold(question.key): question.id for question in study.questions.all()}
    study.questions.update(retired=True)
    for position, question in enumerate(wanted):
        question.id = known.get(fold(question.key), question.id)
        question.study, question.position = study, position
    fields = ["key", "text", "guidance", "position", "retired"]
    Question.objects.bulk_create(wanted, update_conflicts=True, unique_fields=["id"], update_fields=fields)
    study.questions.filter(retired=True, askings=None).delete()
