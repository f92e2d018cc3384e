"""A study made from one of the example model files."""

from django.conf import settings

from elicitation.models import Study, User
from elicitation.runtime import jobs
from elicitation.studies import studies
from fuzzy import SCALES
from riskmodel.assessing import assessments
from riskmodel.editor import versions
from riskmodel.models import ModelVersion
from tabular import Source


def assessed(study: Study, example: str, user: User) -> ModelVersion:
    """These are judged by a risk matrix or by the risk to people, and have no limit for their top event."""
    study.scale, study.criterion = SCALES["five-point"], Study.Criterion.NONE
    studies.create(study, user)
    path = settings.EXAMPLES_DIR / example / "model.yaml"
    assessments.request_current(version := versions.upload(study, Source(path.name, path.read_bytes())))
    jobs.perform_queued(study)
    return version
