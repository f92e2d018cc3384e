import io
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from elicitation.answering import on_behalf
from elicitation.forms import TableField, reporting_to
from elicitation.models import Answer, Expert, Round
from elicitation.views import previews
from elicitation.views.pages import signed_in, study_page
from elicitation.views.tabs import Tab
from reports.bundles import importing
from reports.transfer import blanks, offline


class FilledForm(forms.Form):
    table = TableField(label=gettext_lazy("A filled-in questionnaire"))


class BundleForm(forms.Form):
    bundle = TableField(
        label=gettext_lazy("Bundle"),
        accept=".tholos,.zip",
        help_text=gettext_lazy("A .tholos file from this or another installation."),
    )


def _workbook(content: bytes, name: str) -> FileResponse:
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=f"{slugify(name)}.xlsx")


def template(request: HttpRequest, name: str) -> FileResponse:
    if name not in blanks.TEMPLATES:
        raise Http404
    return _workbook(blanks.template(name), name)


def questionnaire(request: HttpRequest, round_id: UUID, expert_id: UUID) -> FileResponse:
    round_ = get_object_or_404(Round.objects.coordinated_by(request.user), pk=round_id)
    part = get_object_or_404(round_.participations, expert=expert_id)
    return _workbook(
        offline.write(part), f"{round_.study.title[:60]} round {round_.number} {part.expert.identity[:40]}"
    )


def filled(request: HttpRequest, round_id: UUID) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.coordinated_by(request.user), pk=round_id)
    files = previews.files(request)
    form = FilledForm(request.POST or None, files)
    if form.is_valid():
        with reporting_to(form):
            found = offline.read(form.cleaned_data["table"], round_)
            expert = found.participation.expert
            if not previews.confirmed(request):
                summary = _("These will be the answers of {expert}. The record will say that you entered them.").format(
                    expert=expert.pseudonym if round_.study.anonymous else expert.identity
                )
                rows = [
                    (
                        text,
                        reading,
                        reason,
                        _("Replaces: {answer}").format(answer=old) if old not in ("", reading) else "",
                    )
                    for text, reading, reason, old in found.rows
                ]
                return previews.page(
                    request,
                    round_.study,
                    Tab.OVERVIEW,
                    files,
                    summary,
                    (_("Question"), _("Read as"), _("Reason"), _("Remark")),
                    rows,
                    found.notes,
                )
            on_behalf.enter(found.participation, found.given, conflicts=found.conflicts)
            messages.success(
                request, _("The answers of {expert} are stored and submitted.").format(expert=expert.identity)
            )
            return redirect(round_)
    experts = Expert.objects.filter(participations__round=round_, withdrawn_at=None)
    return study_page(
        request, round_.study, Tab.OVERVIEW, "reports/offline.html", round=round_, form=form, experts=experts
    )


def import_bundle(request: HttpRequest) -> HttpResponse:
    files = previews.files(request)
    form = BundleForm(request.POST or None, files)
    if form.is_valid():
        with reporting_to(form):
            if previews.confirmed(request):
                study = importing.import_bundle(form.cleaned_data["bundle"], signed_in(request))
                messages.success(
                    request,
                    _("The study is imported. Its results are as they were stored; “tholos recompute” checks them."),
                )
                return redirect(study)
            reader = importing.opened(form.cleaned_data["bundle"])
            parts = {_("Experts"): Expert, _("Rounds"): Round, _("Answers"): Answer}
            rows = [(words, reader.counts.get(model._meta.db_table, 0)) for words, model in parts.items()]
            summary = _("“{title}” will be a new study of yours. Nobody gets any mail.").format(
                title=reader.manifest.get("title")
            )
            return previews.page(request, None, None, files, summary, (_("Part"), _("Count")), rows)
    return render(request, "reports/import_bundle.html", {"form": form})
