"""A fragment of the consensus dashboard."""

from collections.abc import Container
from dataclasses import replace
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from aggregation import runs
from elicitation.models import Round
from elicitation.rounds import agreements
from elicitation.views.pages import flashing_refusals, study_page
from elicitation.views.tabs import Tab
from fuzzy.tables.cells import Badge, Cell
from fuzzy.tables.columns import Column
from riskmodel.assessing import ask_next, assessments
from riskmodel.engine.uncertainty.levers import Lever
from riskmodel.models import Impact
from riskmodel.tables.sensitivity import ask_next_table

SHARES = ("50", "70", "80", "90", "95", "99")
MOST_ROWS = 40


def _share(given: QueryDict) -> float:
    return int(chosen) / 100 if (chosen := str(given.get("share"))) in SHARES else ask_next.USUAL_SHARE


def show(request: HttpRequest, round_id: UUID) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.visible_to(request.user), pk=round_id)
    aggregation, job = runs.leading(round_), ask_next.of_round(round_)
    work: list[Any] = (
        [aggregation, assessments.leading(aggregation), job, *aggregation.analyses.defer("result_json")]
        if aggregation
        else []
    )
    work += Impact.objects.filter(analysis__aggregation=aggregation).defer("result_json") if aggregation else []
    context: dict[str, Any] = {"round": round_, "job": job, "pending": any(each and each.is_pending for each in work)}
    if aggregation and job and job.is_done:
        advice = ask_next.advice(job, _share(request.GET))
        following = [each for each in advice.result.levers if each.share and each not in advice.proposed][:3]
        shown = [*advice.proposed, *following][:MOST_ROWS]
        labels, settled = (
            {x.id: x.label for x in aggregation.result.events},
            agreements.settled_keys(agreements.of(round_)),
        )
        context |= {
            "advice": advice,
            "levers": replace(ask_next_table(advice.result, labels), rows=shown).with_columns(_badges(advice, settled)),
            "shares": SHARES,
            "share": f"{100 * advice.share:.0f}",
            "is_latest": not round_.study.rounds.filter(number__gt=round_.number).exists(),
        }
    return study_page(request, round_.study, Tab.CONSENSUS, "riskmodel/_ask_next.html", **context)


def _badges(advice: ask_next.Advice, settled: Container[str]) -> Column:
    def badges(lever: Lever) -> Cell:
        found = [Badge(_("Settled"))] if lever.id in settled else []
        if lever.is_thin:
            count = lever.answers or 0
            found.append(Badge(ngettext("{count} answer", "{count} answers", count).format(count=count), "doubt"))
        if lever in advice.proposed:
            found.append(Badge(lever.wording, "accent" if lever.advice == "ask-again" else "doubt"))
        return Cell(badges=found)

    return Column("advice", "", source=None, shown=badges, style="end")


@require_POST
def draft(request: HttpRequest, round_id: UUID) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.coordinated_by(request.user), pk=round_id)
    if (job := ask_next.of_round(round_)) and job.is_done:
        with flashing_refusals(request):
            ask_next.draft(
                job, _share(request.POST), tell="tell" in request.POST, skip_data="skip_data" in request.POST
            )
            messages.success(request, _("The draft is saved. Check it, and open it when you are ready."))
            return redirect("plan", round_.study_id)
    return redirect("agreement", round_.id)
