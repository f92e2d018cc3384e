"""Keeping the barriers' owners, status and checks up to date."""

from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from elicitation.models import Study
from riskmodel import assessments, versions
from riskmodel.engine import BowTie
from riskmodel.engine.bowtie import STATUSES
from riskmodel.models import Assessment, ModelVersion
from tabular import InputError, choose


def check_date(day: date | None) -> None:
    if day and day > timezone.localdate() + timedelta(days=1):  # it may be tomorrow where the barrier is
        raise InputError(_("The last check cannot lie in the future."))


@transaction.atomic
def mark(study: Study, name: str, **state: Any) -> tuple[ModelVersion, Assessment | None]:
    """Change a barrier's `status`, `owner`, `last_checked` or `if_degraded`, and assess the risk as it now stands.

    That makes a new version. An open draft takes the change too, or saving it would undo this unseen.
    """
    study.lock()
    version = versions.latest(study)
    if not version or not (bowtie := version.bowtie):
        raise InputError(_("The study has no bow-tie."))
    barrier = replace(choose(bowtie.barrier, name), **state)
    choose(STATUSES, barrier.status)
    check_date(state.get("last_checked"))
    if barrier != bowtie.barrier[name]:
        origin = _("the barrier register ({barrier}: {status})").format(barrier=name, status=barrier.wording.lower())
        version = versions.store_bowtie(study, bowtie.with_barrier(barrier), origin)
        model = version.model
        if model.draft_json and isinstance(drafted := model.draft.tree, BowTie):
            if name in drafted.barrier:
                drafted = drafted.with_barrier(replace(drafted.barrier[name], **state))
            based_on = model.draft.based_on + (model.draft.based_on == version.number - 1)
            model.draft = replace(model.draft, tree=drafted, based_on=based_on)
        model.undo_json = None
        model.save()
    return version, assessments.request_current(version) if assessments.is_ready(version) else None
