from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from elicitation import questions, rounds
from elicitation.forms import reporting_to
from elicitation.models import Question, Study
from elicitation.question_forms import FORMATS, FormatForm, QuestionForm, format_of
from elicitation.views.pages import flashing_refusals, study_page

_EDITABLE = (Question.Kind.RATING, Question.Kind.ESTIMATE, Question.Kind.QUANTILES, Question.Kind.SEED)


def index(request: HttpRequest, study_id: UUID) -> HttpResponse:
    studies = Study.objects.coordinated_by if request.method == "POST" else Study.objects.visible_to
    study = get_object_or_404(studies(request.user), pk=study_id)
    asked = list(questions.current(study))
    rows = [(each, format_of(each)) for each in asked if not each.is_background]
    formats = {name for each, name in rows if each.from_model}
    form = FormatForm(request.POST or None, initial={"format": next(iter(formats)) if len(formats) == 1 else None})
    if form.is_valid():
        questions.set_format(study, *form.chosen())
        messages.success(request, _("This applies from the next round on."))
        return redirect("questions", study.id)
    return study_page(
        request,
        study,
        "elicitation/questions.html",
        rows=[(each, FORMATS[name][0] if len(formats) > 1 or not each.from_model else "") for each, name in rows],
        background=sum(each.is_background for each in asked),
        form=form if formats else None,
    )


def add_quantity(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.coordinated_by(request.user), pk=study_id)
    return _edit(request, Question(study=study, kind=Question.Kind.ESTIMATE, from_model=False))


def add_seed(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.coordinated_by(request.user), pk=study_id)
    key = f"SEED{study.questions.filter(kind=Question.Kind.SEED).count() + 1}"
    return _edit(request, Question(study=study, key=key, kind=Question.Kind.SEED, from_model=False))


def change(request: HttpRequest, question_id: UUID) -> HttpResponse:
    return _edit(request, _editable(request, question_id))


@require_POST
def remove(request: HttpRequest, question_id: UUID) -> HttpResponse:
    question = _editable(request, question_id)
    with flashing_refusals(request):
        questions.remove(question)
        messages.success(request, _("{id} is removed.").format(id=question.key))
    return _back(question)


def _editable(request: HttpRequest, question_id: UUID) -> Question:
    mine = Question.objects.coordinated_by(request.user)
    return get_object_or_404(mine, pk=question_id, retired=False, kind__in=_EDITABLE)


def _edit(request: HttpRequest, question: Question) -> HttpResponse:
    form = QuestionForm(request.POST or None, question)
    if form.is_valid():
        with reporting_to(form):
            questions.save(question)
            messages.success(request, _("{id} is saved.").format(id=question.key))
            return _back(question)
    context = {"form": form, "question": question, "is_new": question._state.adding}
    return study_page(
        request, question.study, "elicitation/question.html", open_round=rounds.current(question.study), **context
    )


def _back(question: Question) -> HttpResponse:
    return redirect("aggregation:weights" if question.is_background else "questions", question.study_id)
