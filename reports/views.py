import io
from uuid import UUID

from django.contrib import messages
from django.http import FileResponse, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.text import slugify

from aggregation.models import Aggregation
from elicitation import trends
from elicitation.models import Round, RoundQuestion
from reports import pdf, stored
from reports.workbook import consensus_workbook, workbook
from riskmodel.models import Assessment

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def aggregation_workbook(request: HttpRequest, aggregation_id: UUID) -> FileResponse:
    aggregation = get_object_or_404(Aggregation.objects.analysed_by(request.user), pk=aggregation_id, state="done")
    return _download(workbook(stored.report(aggregation)), aggregation, "xlsx", XLSX)


def assessment_workbook(request: HttpRequest, assessment_id: UUID) -> FileResponse:
    assessment = get_object_or_404(Assessment.objects.analysed_by(request.user), pk=assessment_id, state="done")
    return _download(workbook(stored.report(assessment.aggregation, assessment)), assessment, "xlsx", XLSX)


def consensus(request: HttpRequest, round_id: UUID) -> FileResponse:
    round_ = get_object_or_404(Round.objects.analysed_by(request.user), pk=round_id, state=Round.State.CLOSED)
    study, summaries = round_.study, {stage.round.number: stage.summary for stage in trends.stages(round_)}
    labels = dict(
        RoundQuestion.objects.filter(round__study=study, round__number__lte=round_.number)
        .order_by("round__number")
        .values_list("key", "text")
    )
    name = f"{slugify(f'{study.title[:60]} round {round_.number} consensus')}.xlsx"
    return FileResponse(
        io.BytesIO(consensus_workbook(study.title, summaries, labels)),
        as_attachment=True,
        filename=name,
        content_type=XLSX,
    )


def summary(request: HttpRequest, assessment_id: UUID) -> HttpResponseBase:
    assessment = get_object_or_404(Assessment.objects.visible_to(request.user), pk=assessment_id, state="done")
    try:
        content = pdf.summary(stored.report(assessment.aggregation, assessment))
    except pdf.PdfUnavailable as error:
        messages.error(request, str(error))
        return redirect(assessment)
    return _download(content, assessment, "pdf", "application/pdf")


def _download(content: bytes, record: Aggregation | Assessment, suffix: str, content_type: str) -> FileResponse:
    if isinstance(record, Aggregation):
        aggregation, study, words = record, record.round.study, []
    else:
        aggregation, study = record.aggregation, record.version.model.study  # type: ignore[assignment]
        words = [record.settings.top, "what-if" if record.settings.changes else ""]
    words[:0] = [f"round {aggregation.round.number}", aggregation.settings.method] if aggregation else []
    name = f"{slugify(' '.join([study.title[:60], *words])) or 'study'}.{suffix}"
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=name, content_type=content_type)
