"""Running a job exactly once, whatever the broker loses or repeats."""

import logging
from collections.abc import Callable, Iterator
from datetime import timedelta
from typing import Any, TypeVar

from celery import current_app
from celery.exceptions import SoftTimeLimitExceeded
from django.apps import apps
from django.db import models, transaction
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from elicitation.models import Job, Study
from tabular import InputError

logger = logging.getLogger(__name__)

REDISPATCH_AFTER = timedelta(seconds=20)
LEASE = timedelta(minutes=10)  # longer than Celery lets a task run
MAX_INTERRUPTIONS = 3

# Sent with `job` inside the transaction that stores its result, so that follow-up work cannot be lost.
job_done = Signal()

AnyJob = TypeVar("AnyJob", bound=Job)


def dispatch(*jobs: Job) -> None:
    """Tell the workers about queued jobs, once the current transaction has committed."""

    def publish() -> None:
        try:
            for job in jobs:
                current_app.signature(job.task_name, args=[job.id]).apply_async()
        except Exception as error:
            logger.warning("The broker cannot be reached (%s). The work stays queued until it is back.", error)

    transaction.on_commit(publish)


def perform(job: AnyJob, work: Callable[[AnyJob], dict[str, Any]]) -> None:
    """Claim a queued job, and store the fields that `work` returns or the reason why it failed."""
    if not _move(job, Job.State.QUEUED, Job.State.RUNNING, attempts=job.attempts + 1):
        return
    try:
        fields = work(job)
        with transaction.atomic():
            if _move(job, Job.State.RUNNING, Job.State.DONE, **fields):
                job_done.send(type(job), job=job)
        return
    except InputError as error:
        reason = str(error)
    except SoftTimeLimitExceeded:
        reason = _("The work took too long and was stopped.")
    except Exception as error:
        logger.exception("%s %s failed", type(job).__name__, job.id)
        reason = _("Tholos met an unexpected error ({kind}). The server’s log has the details.")
        reason = reason.format(kind=type(error).__name__)
    _move(job, Job.State.RUNNING, Job.State.FAILED, error=reason)


def retry(job: Job) -> None:
    if _move(job, Job.State.FAILED, Job.State.QUEUED, error="", interruptions=0, dispatched_at=timezone.now()):
        dispatch(job)


def redispatch_waiting() -> None:
    """Announce again what has waited a while, since the broker may have lost the message."""
    now = timezone.now()
    for rows in _tables():
        waiting = rows.filter(state=Job.State.QUEUED, dispatched_at__lt=now - REDISPATCH_AFTER)
        if jobs := list(waiting.only("id")):
            waiting.update(dispatched_at=now)
            dispatch(*jobs)


def recover_abandoned(lease: timedelta | None = LEASE) -> None:
    """Queue again what a dead worker left running. A job that keeps killing workers fails instead."""
    for rows in _tables():
        for job in rows.filter(state=Job.State.RUNNING, changed_at__lte=timezone.now() - (lease or timedelta())):
            if job.interruptions + 1 >= MAX_INTERRUPTIONS:
                reason = _("The worker stopped each time it tried this. It may have run out of memory.")
                _move(job, Job.State.RUNNING, Job.State.FAILED, error=reason)
            elif _move(job, Job.State.RUNNING, Job.State.QUEUED, interruptions=job.interruptions + 1):
                dispatch(job)


def perform_queued(study: Study) -> None:
    """Do a study's queued work in this process, with all that follows from it."""
    current_app.loader.import_default_modules()
    while waiting := [
        job for rows in _tables() for job in rows.filter(state=Job.State.QUEUED, **{rows.model.path_to_study: study})
    ]:
        for job in waiting:
            current_app.tasks[job.task_name](job.id)


def _tables() -> Iterator[models.QuerySet[Job]]:
    return (model._default_manager.all() for model in apps.get_models() if issubclass(model, Job))


def _move(job: Job, old: Job.State, new: Job.State, **fields: Any) -> bool:
    """Change state only if nobody else has. Matching `attempts` shuts out a worker whose lease has lapsed."""
    fields |= {"state": new, "changed_at": timezone.now()}
    if not type(job)._default_manager.filter(pk=job.pk, state=old, attempts=job.attempts).update(**fields):
        return False
    for name, value in fields.items():
        setattr(job, name, value)
    return True
