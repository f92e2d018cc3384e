"""Keeping the barriers' owners, status and checks up to date."""

from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from elicitation.models import Study
from riskmodel.assessing import assessments
from riskmodel.editor import drafts, versions
from riskmodel.engine import BowTie, Model, Structure
from riskmodel.engine.bowtie.structure import STATUSES
from riskmodel.models import Assessment, ModelVersion
from tabular import InputError, choose


def check_date(day: date | None) -> None:
    if day and day > timezone.localdate() + timedelta(days=1):  # it may be tomorrow where the barrier is
        raise InputError(_("The last check cannot lie in the future."))


@transaction.atomic
def mark(study: Study, name: str, **state: Any) -> tuple[ModelVersion, Assessment | None]:
    """Change a barrier's `status`, `owner`, `last_checked` or `if_degraded`, and assess the risk as it now stands.

    That makes a new version.
    """

    def marked(draft: Structure) -> Structure:
        assert isinstance(draft, BowTie)
        return draft.with_barrier(replace(draft.barrier[name], **state)) if name in draft.barrier else draft

    study.lock()
    version = versions.latest(study)
    if not version or not (bowtie := version.bowtie):
        raise InputError(_("The study has no bow-tie."))
    barrier = replace(choose(bowtie.barrier, name), **state)
    choose(STATUSES, barrier.status)
    check_date(state.get("last_checked"))
    if barrier != bowtie.barrier[name]:
        origin = _("the barrier register ({barrier}: {status})").format(barrier=name, status=barrier.wording.lower())
        version = versions.store(study, Model.of(bowtie.with_barrier(barrier)), origin)
        drafts.follow(version, marked)
    return version, assessments.request_current(version) if assessments.is_ready(version) else None
