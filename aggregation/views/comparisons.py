from typing import Any
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django_htmx.http import HttpResponseClientRefresh

from aggregation import plots, runs
from aggregation.methods import SUBJECTS, Comparison, event_spreads, variant_shifts
from aggregation.models import Aggregation
from aggregation.views.results import result_page


def show(request: HttpRequest, aggregation_id: UUID, subject: str) -> HttpResponse:
    """A POST asks for the comparison. What leaves an expert out shows their influence, so it is for analysts."""
    restricted = request.method == "POST" or subject not in SUBJECTS or SUBJECTS[subject].leaves_out
    mine = Aggregation.objects.analysed_by if restricted else Aggregation.objects.visible_to
    aggregation = get_object_or_404(mine(request.user).defer("inputs_json"), pk=aggregation_id, state="done")
    if subject not in SUBJECTS:
        raise Http404
    if request.method == "POST":
        return redirect(runs.analyse(aggregation, subject))
    analysis = aggregation.analyses.filter(subject=subject).first()
    if request.headers.get("HX-Request"):
        return HttpResponse(status=204) if analysis and analysis.is_pending else HttpResponseClientRefresh()
    context = _tables(analysis.result, aggregation) if analysis and analysis.is_done else {}
    return result_page(
        request,
        aggregation,
        "aggregation/comparison.html",
        subject=subject,
        about=SUBJECTS[subject],
        analysis=analysis,
        **context,
    )


def _tables(comparison: Comparison, aggregation: Aggregation) -> dict[str, Any]:
    shifts, spreads = variant_shifts(comparison), event_spreads(comparison)
    if SUBJECTS[comparison.subject].leaves_out:
        shifts.sort(key=lambda shift: -shift.size)
    labels = {event.id: (number, event.label) for number, event in enumerate(aggregation.result.events)}
    ranges = plots.comparison_plot(spreads)
    return {
        "comparison": comparison,
        "shifts": shifts,
        "ranges": ranges,
        "spreads": [(each, *labels[each.id], bar) for each, bar in zip(spreads, ranges.bars, strict=True)],
    }
