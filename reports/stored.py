"""The report of a stored aggregation or assessment."""

from django.utils.translation import gettext as _

from aggregation.models import Aggregation
from elicitation.templatetags.figures import moment
from reports.report import Report
from riskmodel.models import Assessment


def report(aggregation: Aggregation, assessment: Assessment | None = None) -> Report:
    round_ = aggregation.round
    provenance = [(_("Round"), str(round_.number))]
    if round_.study.credit:
        provenance.append((_("Source of the data"), round_.study.credit))
    provenance.append((_("Aggregation"), _record(aggregation)))
    if assessment:
        version = assessment.version
        provenance.append(
            (_("Fault tree"), _("Version {number}, from {files}").format(number=version.number, files=version.origin))
        )
        provenance.append((_("Assessment"), _record(assessment)))
    tree, result = (assessment.version.tree, assessment.result) if assessment else (None, None)
    comparisons = []
    for analysis in aggregation.analyses.filter(state="done").order_by("created_at"):
        same_top = assessment and assessment.settings.top == assessment.version.top
        impact = (
            analysis.impacts.filter(state="done", version=assessment.version).first()
            if assessment and same_top
            else None
        )
        comparisons.append((analysis.result, impact.result if impact else None))
    return Report(round_.study.title, aggregation.inputs, aggregation.result, tree, result, provenance, comparisons)


def _record(job: Aggregation | Assessment) -> str:
    return f"{job.id}, Tholos {job.software}, {moment(job.changed_at)}"
