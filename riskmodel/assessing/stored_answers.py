"""Reading from the database what a panel gives an assessment."""

from django.db.models import Q
from django.utils.translation import gettext as _

from aggregation import runs
from aggregation.methods import CANNOT_JUDGE, Ratings
from elicitation.models import Answer, Round, RoundQuestion, Wording
from elicitation.rounds import agreements
from riskmodel.engine import Model, Panel
from riskmodel.engine.bowtie.matrix import labels
from riskmodel.models import Assessment
from tabular import InputError, fold


def panel(assessment: Assessment) -> Panel:
    aggregation, source, given = assessment.aggregation, assessment.settings.severities_from, None
    if source:
        round_ = assessment.version.model.study.rounds.get(number=source[0])
        given = answers(round_, assessment.model)
        agreements.check_unchanged(round_, source[1])
    if not aggregation:
        return Panel(severities=given)
    return Panel(aggregation.with_opinions, aggregation.inputs, given, runs.with_lost(aggregation))


def answers(round_: Round, model: Model) -> Ratings:
    """By pseudonym: this round's answers, and the last ones to each question that it left out."""
    keys, scale = set(map(fold, model.severity_questions)), model.matrix.severity
    in_force = RoundQuestion.objects.filter(Q(round=round_) | Q(pk__in=round_.carried.values("pk")))
    rated = in_force.filter(kind__in=(Wording.Kind.LIKERT, Wording.Kind.RISK))
    asked = {question.id: question for question in rated if fold(question.key) in keys}
    for question in asked.values():
        if list(map(fold, question.spec.options)) != list(map(fold, labels(scale))):
            cause = _("The experts rated {key} in other classes of severity than the matrix now has. Ask them again.")
            raise InputError(cause.format(key=question.key))
    stored = Answer.objects.filter(question__in=asked, value__isnull=False).select_related("participation__expert")
    given = {
        (x.question_id, x.participation.expert.pseudonym): str(
            value.get("severity") or value.get("option", CANNOT_JUDGE)
        )
        for x in stored.order_by("participation__expert__number")
        if (value := x.value)
    }
    experts = tuple(dict.fromkeys(expert for _question, expert in given))
    rows = tuple(tuple(given.get((question, expert), "") for expert in experts) for question in asked)
    return Ratings(scale, tuple(question.key for question in asked.values()), experts, rows)
