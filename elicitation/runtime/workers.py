"""Whether anyone is doing the background work."""

from datetime import timedelta

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from elicitation.models import Pulse

# Each queue, and what waits while it has no worker. Beat sends each a pulse, which also proves the broker.
QUEUES = {
    "analysis": _("results and exports"),
    "mail": _("mail"),
    "clock": _("deadlines, reminders and the recovery of lost work"),
}


def heard(queue: str) -> None:
    Pulse.objects.bulk_create(
        [Pulse(queue=queue, at=timezone.now())], update_conflicts=True, unique_fields=["queue"], update_fields=["at"]
    )


def silent() -> list[str]:
    lately = Pulse.objects.filter(at__gt=timezone.now() - timedelta(seconds=settings.LEASE_SECONDS))
    alive = set(lately.values_list("queue", flat=True))
    return [queue for queue in QUEUES if queue not in alive]
