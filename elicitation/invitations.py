"""Mail to experts."""

from collections.abc import Iterable
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _

from elicitation import jobs, links
from elicitation.models import Expert, Message, Round
from elicitation.models.scoping import Role
from tabular import InputError
from tabular.text import clean


@transaction.atomic
def invite(round_: Round, experts: Iterable[Expert], *, reminder: bool = False) -> int:
    """Write to each expert with a link of their own, and return how many. Earlier links keep working."""
    owner = round_.study.memberships.filter(role=Role.OWNER).earliest("id").user
    subject = (
        _("Reminder: {study}, round {number}") if reminder else _("Your expert judgement: {study}, round {number}")
    )
    context = {"round": round_, "owner": owner, "reminder": reminder, "questions": round_.questions.count()}
    now = timezone.now()
    messages = []
    for expert in experts:
        held = not (settings.SENDS_MAIL and expert.email)
        message = Message(
            round=round_,
            link=links.issue(expert),
            recipient=expert.email,
            reply_to=owner.email,
            subject=clean(subject.format(study=round_.study.title, number=round_.number)),
            body=render_to_string("elicitation/invitation.txt", context | {"expert": expert}).strip(),
            held=held,
            state=Message.State.DONE if held else Message.State.QUEUED,
            created_at=now,
        )
        messages.append(message)
    Message.objects.bulk_create(messages)
    jobs.dispatch(*(message for message in messages if not message.held))
    return len(messages)


def remind(round_: Round) -> int:
    """Write to all who have not submitted, whether or not they have started."""
    if not round_.is_open:
        raise InputError(_("{round} is closed.").format(round=round_))
    late = Expert.objects.filter(participations__round=round_, participations__submitted_at=None)
    return invite(round_, late, reminder=True)


def send(message: Message) -> dict[str, Any]:
    if not (url := links.url(message.link)):
        raise InputError(_("The link in this mail no longer works. Send a reminder instead."))
    mail = EmailMessage(
        message.subject, f"{message.body}\n\n{url}\n", to=[message.recipient], reply_to=[message.reply_to]
    )
    try:
        mail.send()
    except OSError as error:  # smtplib's errors are of this kind too
        raise InputError(_("The mail server did not take it: {reason}").format(reason=error)) from error
    return {}
