"""Writing and sending mail."""

import smtplib
from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from elicitation.mail import letters
from elicitation.models import Expert, Link, Message, Plan, Round, Study, User, Wording
from elicitation.models.scoping import Role
from elicitation.panel import links
from elicitation.runtime import jobs
from elicitation.studies import audit
from elicitation.templatetags.figures import moment
from tabular import InputError

RETRY_AFTER = (timedelta(minutes=1), timedelta(minutes=10), timedelta(hours=1), timedelta(hours=6))


def _owner(study: Study) -> User:
    return study.memberships.filter(role=Role.OWNER).earliest("id").user


def _values(study: Study, terms: Round | Plan, number: int, questions: int) -> dict[str, object]:
    until = _("Please answer by {time}.").format(time=moment(terms.deadline, study.time_zone)) if terms.deadline else ""
    return {
        "study": study.title,
        "round": number,
        "questions": questions,
        "coordinator": _owner(study),
        "deadline": until,
    }


def post(study: Study, messages: Sequence[Message]) -> None:
    """Queue these unsaved messages, or hold them where they cannot be sent."""
    owner, now = _owner(study), timezone.now()
    for message in messages:
        message.study, message.reply_to, message.created_at = study, owner.email, now
        message.held = not (settings.SENDS_MAIL and message.recipient)
        message.state = Message.State.DONE if message.held else Message.State.QUEUED
    Message.objects.bulk_create(messages)
    jobs.dispatch(*(message for message in messages if not message.held))


@transaction.atomic
def invite(round_: Round, experts: Sequence[Expert], *, reminder: bool = False) -> int:
    """Write to each expert with a link of their own, and return how many. Earlier links keep working."""
    study = round_.study
    values = _values(study, round_, round_.number, 0)
    groups = list(round_.questions.exclude(kind__in=Wording.BACKGROUND).values_list("group", flat=True))
    returning = set(study.experts.filter(participations__round__number__lt=round_.number).values_list("id", flat=True))
    messages = []
    for expert, link in zip(
        experts, Link.objects.bulk_create(links.sealed(Link(expert=x)) for x in experts), strict=True
    ):
        kind = "reminder" if reminder else "next-round" if expert.id in returning else "invitation"
        own = {"name": expert.name or _("colleague"), "questions": sum(map(groups.count, {"", expert.group}))}
        subject, body = letters.filled(study, kind, values | own)
        messages.append(Message(kind=kind, round=round_, link=link, recipient=expert.email, subject=subject, body=body))
    if messages:
        post(study, messages)
        audit.record(
            study, "mailed", round=round_.number, kind="reminder" if reminder else "invitation", experts=len(messages)
        )
    return len(messages)


@transaction.atomic
def remind(round_: Round, unless_within: timedelta = timedelta(minutes=10)) -> int:
    """Write to all who have not submitted, whether or not they have started.

    Whoever was just reminded is spared, and so is anyone whose links have all been ended.
    """
    round_.study.lock()
    if not Round.objects.get(pk=round_.pk).is_open:
        raise InputError(_("{round} is closed.").format(round=round_))
    recent = round_.messages.filter(kind="reminder", created_at__gt=timezone.now() - unless_within).values(
        "link__expert"
    )
    late = Expert.objects.filter(participations__round=round_, participations__submitted_at=None, withdrawn_at=None)
    barred = late.exclude(links=None).exclude(pk__in=Link.objects.filter(revoked_at=None).values("expert"))
    return invite(round_, list(late.exclude(pk__in=recent).exclude(pk__in=barred)), reminder=True)


@transaction.atomic
def send_test(study: Study, kind: str, user: User) -> None:
    terms = study.rounds.filter(state=Round.State.OPEN).first() or Plan.objects.filter(study=study).first() or Plan()
    count = study.questions.filter(retired=False).exclude(kind__in=Wording.BACKGROUND).count()
    number = terms.number if isinstance(terms, Round) else study.rounds.count() + 1
    subject, body = letters.filled(study, kind, _values(study, terms, number, count) | {"name": user})
    body += "\n\n" + _("(Each expert’s own link stands here.)")
    post(study, [Message(kind="test", recipient=user.email, subject=f"[{_('Test')}] {subject}", body=body)])


def outbox(study: Study) -> QuerySet[Message]:
    """Without the invitations to colleagues, which are for the owner alone."""
    return (
        study.messages.filter(invitation=None)
        .select_related("link__expert")
        .order_by("-created_at", "link__expert__number")
    )


def url_of(message: Message) -> str | None:
    """Empty for a message with no link, and None where its link no longer works."""
    return links.url(link) if (link := message.link or message.invitation) else ""


def send(message: Message) -> dict[str, Any]:
    if (url := url_of(message)) is None:
        raise InputError(_("The link in this mail no longer works. Send a new link instead."))
    if message.round and not message.round.is_open:
        raise InputError(_("{round} closed before this could be sent.").format(round=message.round))
    mail = EmailMessage(
        message.subject, f"{message.body}\n\n{url}\n", to=[message.recipient], reply_to=[message.reply_to]
    )
    try:
        mail.send()
    except OSError as error:  # smtplib's errors are of this kind too
        if _may_pass(error) and message.attempts <= len(RETRY_AFTER):
            Message.objects.filter(pk=message.pk).update(retry_at=timezone.now() + RETRY_AFTER[message.attempts - 1])
        raise InputError(_("The mail server did not take it: {reason}").format(reason=error)) from error
    return {"retry_at": None}


def _may_pass(error: OSError) -> bool:
    """A server that is down or busy may come back. One that answers 5xx has said no."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return all(code < 500 for code, _words in error.recipients.values())
    return not isinstance(error, smtplib.SMTPResponseException) or error.smtp_code < 500


def retry_due() -> None:
    for message in Message.objects.filter(state=Message.State.FAILED, retry_at__lte=timezone.now()):
        with transaction.atomic():
            Message.objects.filter(pk=message.pk, retry_at=message.retry_at).update(retry_at=None)
            jobs.retry(message)
