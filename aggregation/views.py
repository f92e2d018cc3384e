from dataclasses import asdict
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from aggregation import runs
from aggregation.forms import SettingsForm
from aggregation.methods import Ratings, aggregate
from aggregation.models import Aggregation
from elicitation import jobs
from elicitation.models import Round, Study
from elicitation.views.pages import flashing_refusals, study_page
from fuzzy import SCALES
from fuzzy.plots import LogAxis


def of_study(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.visible_to(request.user), pk=study_id)
    if round_ := study.rounds.filter(state=Round.State.CLOSED).last():
        return redirect("aggregation:round", round_.id)
    return study_page(request, study, "aggregation/empty.html")


def of_round(request: HttpRequest, round_id: UUID) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.visible_to(request.user), pk=round_id)
    if aggregation := runs.leading(round_):
        return redirect(aggregation)
    return study_page(request, round_.study, "aggregation/empty.html")


@require_POST
def create(request: HttpRequest, round_id: UUID) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.analysed_by(request.user), pk=round_id)
    form = SettingsForm(request.POST)
    if not form.is_valid():
        messages.error(request, _("Choose a method and weights from the lists."))
        return redirect("aggregation:round", round_.id)
    with flashing_refusals(request):
        return redirect(runs.request(round_, **form.cleaned_data))
    return redirect(round_.study)


def detail(request: HttpRequest, aggregation_id: UUID) -> HttpResponse:
    aggregation = get_object_or_404(Aggregation.objects.visible_to(request.user), pk=aggregation_id)
    round_ = aggregation.round
    context = {
        "aggregation": aggregation,
        "round": round_,
        "closed_rounds": round_.study.rounds.filter(state=Round.State.CLOSED),
        "siblings": round_.aggregations.defer("inputs_json", "result_json"),
        "form": SettingsForm(initial=asdict(aggregation.settings)),
    }
    if aggregation.is_done:
        events = aggregation.result.ranked()
        axis = LogAxis.around([event.estimate for event in events if event.estimate], most_ticks=4)
        context |= {
            "result": aggregation.result,
            "axis": axis,
            "rows": [(event, axis.bar(event.estimate) if event.estimate else None) for event in events],
            "is_current": runs.is_current(aggregation),
        }
    return study_page(request, round_.study, "aggregation/detail.html", **context)


def status(request: HttpRequest, aggregation_id: UUID) -> HttpResponse:
    visible = Aggregation.objects.visible_to(request.user).defer("inputs_json", "result_json")
    aggregation = get_object_or_404(visible, pk=aggregation_id)
    if not aggregation.is_pending:
        return HttpResponseClientRefresh()
    return render(request, "aggregation/_status.html", {"aggregation": aggregation})


@require_POST
def retry(request: HttpRequest, aggregation_id: UUID) -> HttpResponse:
    aggregation = get_object_or_404(Aggregation.objects.analysed_by(request.user), pk=aggregation_id)
    jobs.retry(aggregation)
    return redirect(aggregation)


def pools(request: HttpRequest) -> HttpResponse:
    """Explain the two pools by what each makes of panels that all say "Medium"."""
    rows = []
    for size in (3, 10, 30):
        experts = tuple(map(str, range(size)))
        ratings = Ratings(SCALES["qin-7"], ("event",), experts, (("M",) * size,))
        rows.append((size, [aggregate(ratings, method=name).events[0] for name in ("linear", "linear-as-published")]))
    return render(request, "aggregation/pools.html", {"rows": rows})
