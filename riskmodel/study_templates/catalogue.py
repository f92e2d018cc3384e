"""The templates from which a study can start."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from elicitation.models import Study, User
from elicitation.runtime.documents import dump
from elicitation.studies import studies
from fuzzy import SCALES
from riskmodel.study_templates import delphi_bowtie, well_survey
from riskmodel.study_templates.steps import Step
from tabular import choose


@dataclass(frozen=True)
class StudyTemplate:
    """`set_up` gives a new study its questions. `steps` says where it stands, if it has steps of its own.

    `kind` is that of its risk model, if it has one.
    """

    title: Any
    summary: Any
    briefing: Any
    credit: Any
    scale: str
    kind: str
    set_up: Callable[[Study], None]
    steps: Callable[[Study], list[Step]] | None = None


TEMPLATES = {
    "storage-bow-tie": StudyTemplate(
        _("Bow-tie for underground hydrogen storage"),
        _(
            "Two Delphi steps, from “what could go wrong” to a risk level. The panel first says yes or no to 20 draft "
            "threats and 9 consequences, which you can reword for your own site. It then rates those kept, suggests "
            "barriers, and says how likely each is to fail."
        ),
        _(
            "Hydrogen mixed with methane is to be stored in a depleted gas field. We want to know how it could escape, "
            "what would follow, and what stands in the way."
        ),
        _(
            "The method and the draft follow the master’s thesis “A risk assessment approach for the underground "
            "storage of hydrogen, methane mixtures”."
        ),
        "five-point",
        "bow-tie",
        delphi_bowtie.set_up,
        delphi_bowtie.steps,
    ),
    "well-survey": StudyTemplate(
        _("Survey of storage well operators"),
        _(
            "How the wells are built, how often they are entered, for which reason and by which method. The answers "
            "give the entry figures of a model of wells. One round is enough."
        ),
        _(
            "Entering a well can make it safer, and can also cause a release. To weigh the one against the other, we "
            "ask how your gas storage wells are built and how you work on them. Leave out wells that store liquids."
        ),
        _("The topics follow the survey in Appendix A of Stephens et al., C-FER Technologies for PHMSA, 2020."),
        "common-7",
        "",
        well_survey.set_up,
    ),
}


@transaction.atomic
def create(name: str, study: Study, owner: User) -> Study:
    """Save a study as this template has it. It keeps any title, briefing, credit and scale that it already has."""
    template = choose(TEMPLATES, name)
    for field in ("title", "briefing", "credit"):
        setattr(study, field, getattr(study, field) or str(getattr(template, field)))
    study.scale_json = study.scale_json or dump(SCALES[template.scale])
    studies.create(study, owner, template=name)
    if template.kind:
        study.risk_models.create(kind=template.kind, template=name)
    template.set_up(study)
    return study


def steps(study: Study) -> list[Step]:
    """None for a study from no template."""
    template = TEMPLATES.get(study.risk_models.values_list("template", flat=True).first() or "")
    return template.steps(study) if template and template.steps else []
