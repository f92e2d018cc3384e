"""The report of a stored aggregation or assessment."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from aggregation.methods import Comparison, Inputs
from aggregation.models import Aggregation
from elicitation.models import Study
from elicitation.templatetags.figures import moment
from reports.report import Report
from riskmodel.engine import ImpactResult
from riskmodel.models import Assessment


def report(aggregation: Aggregation | None, assessment: Assessment | None = None) -> Report:
    """Either may be absent, but not both."""
    study = aggregation.round.study if aggregation else assessment.version.model.study if assessment else Study()
    provenance = [(_("Source of the data"), study.credit)] if study.credit else []
    if aggregation:
        provenance += [(_("Round"), str(aggregation.round.number)), (_("Aggregation"), _record(aggregation))]
        if aggregation.round.is_open or aggregation.closing != aggregation.round.closings:
            provenance.insert(0, (_("Superseded"), _("The round was reopened after this was computed.")))
    if assessment:
        origin = _("Version {number}, from {files}").format(
            number=assessment.version.number, files=assessment.version.origin
        )
        provenance += [(_("Fault tree"), origin), (_("Assessment"), _record(assessment))]
        provenance += [(_("What if"), str(change)) for change in assessment.settings.changes]
    return Report(
        study.title,
        aggregation.inputs if aggregation else Inputs(),
        aggregation.result if aggregation else None,
        assessment.tree if assessment else None,
        assessment.result if assessment else None,
        provenance,
        list(_comparisons(aggregation, assessment)) if aggregation else (),
    )


def _comparisons(
    aggregation: Aggregation, assessment: Assessment | None
) -> Iterator[tuple[Comparison, ImpactResult | None]]:
    """A comparison's top events hold only for the stored tree and its own top event."""
    plain = assessment and assessment.settings.top == assessment.version.top and not assessment.settings.changes
    for analysis in aggregation.analyses.filter(state="done").order_by("created_at"):
        impact = (
            analysis.impacts.filter(state="done", version=assessment.version).first() if assessment and plain else None
        )
        yield analysis.result, impact.result if impact else None


def _record(job: Aggregation | Assessment) -> str:
    return f"{job.id}, Tholos {job.software}, {moment(job.changed_at)}"
