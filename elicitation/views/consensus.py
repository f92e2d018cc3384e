"""The dashboard: response, agreement and movement."""

from collections import defaultdict
from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from elicitation.answering import feedback
from elicitation.consensus import Description, Finding, Item, Poll, describe
from elicitation.models import Study
from elicitation.questions import kinds
from elicitation.rounds import agreements, consensus_input, rounds, trends
from elicitation.views.pages import study_page
from elicitation.views.tabs import Tab
from fuzzy.notation import amount


def of_study(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_object_or_404(Study.objects.visible_to(request.user), pk=study_id)
    if round_ := agreements.watchable_by(request.user).filter(study=study).last():
        return redirect("agreement", round_.id)
    return study_page(request, study, Tab.CONSENSUS, "elicitation/agreement.html")


def of_round(request: HttpRequest, round_id: UUID) -> HttpResponse:
    round_ = get_object_or_404(agreements.watchable_by(request.user), pk=round_id)
    history = trends.stages(round_)
    summary, only_unsettled = history[-1].summary, "unsettled" in request.GET
    findings: dict[str, list[Finding | None]] = defaultdict(list)
    for each in summary.findings:
        findings[consensus_input.key_of(each.item)].append(each)
    rows = [
        (question, finding)
        for question in rounds.main_questions(round_)
        for finding in findings.get(question.key, [None])
        if not only_unsettled or (finding and not finding.settled)
    ]
    ticks, lines = trends.lines(history)
    return study_page(
        request,
        round_.study,
        Tab.CONSENSUS,
        "elicitation/agreement.html",
        round=round_,
        rounds=agreements.watchable_by(request.user).filter(study=round_.study),
        is_latest=not round_.study.rounds.filter(number__gt=round_.number).exists(),
        history=history,
        summary=summary,
        ticks=ticks,
        lines=lines,
        carried=round_.carried.count(),
        only_unsettled=only_unsettled,
        page=Paginator(rows, 100).get_page(request.GET.get("page")),
    )


def _figures(found: list[Description]) -> list[tuple[str, list[str]]]:
    names = {
        "median": _("Median"),
        "q1": _("Lower quartile"),
        "q3": _("Upper quartile"),
        "iqr": _("Interquartile range"),
        "mean": _("Mean"),
        "sd": _("Standard deviation"),
    }
    names |= {"within_one": _("Share within a step of the median"), "similarity": _("Mean similarity")}
    rows = [(label, [getattr(each, name) for each in found]) for name, label in names.items()]
    return [
        (label, ["–" if x is None else amount(float(f"{x:.3g}")) for x in values])
        for label, values in rows
        if values[0] is not None
    ]


def _every_group(item: Item, poll: Poll) -> list[tuple[str, Description]]:
    """However small, for those who see each answer anyway."""
    given = poll.responses[item]
    names = sorted({poll.groups[expert] for expert in given})
    found = [(x, describe(item, (each for y, each in given.items() if poll.groups[y] == x))) for x in names if x]
    return found if len(names) > 1 else []


def of_question(request: HttpRequest, round_id: UUID, number: int) -> HttpResponse:
    round_ = get_object_or_404(agreements.watchable_by(request.user), pk=round_id)
    study, question = round_.study, get_object_or_404(rounds.main_questions(round_), position=number)
    history, parts = trends.stages(round_), []
    analyses = Study.objects.analysed_by(request.user).filter(pk=study.pk).exists()
    poll = consensus_input.poll(round_, [question]) if analyses else None
    for item in consensus_input.items_of(question, round_.scale):
        asked = [(stage.round, finding) for stage in history if (finding := stage.finding(item.id))]
        now = asked[-1][1]
        axis, bars = trends.quartile_bars([finding for _round, finding in asked])
        columns = [(_("All"), now.overall), *(_every_group(item, poll) if poll else now.groups)]
        rows = [(*each, place) for each, place in zip(asked, bars, strict=True)]
        parts.append(
            {
                "finding": now,
                "columns": columns,
                "figures": _figures([found for _name, found in columns]),
                "table": feedback.distribution(item, columns),
                "axis": axis,
                "rounds": rows,
            }
        )

    given = question.answers.select_related("participation__expert").order_by("participation__expert__number")
    answers = [
        (x, kinds.describe(question, x.value, round_.scale) if x.value else "")
        for x in (given if analyses else ())
        if x.value or x.reason
    ]
    return study_page(
        request,
        study,
        Tab.CONSENSUS,
        "elicitation/finding.html",
        round=round_,
        question=question,
        parts=parts,
        answers=answers,
    )
