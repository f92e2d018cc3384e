"""Experts' personal links, and colleagues' invitations.

A token follows from the link's id and the secret key, and only its digest is stored. So the outbox can show a
link again, a copy of the database yields none, and links already sent outlive a change of key.
"""

import base64
import hashlib
import ipaddress
from typing import TypeVar
from urllib.parse import urlsplit

from django.conf import settings
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac

from elicitation.models import Expert, Invitation, Link

Sealed = TypeVar("Sealed", Link, Invitation)


def issue(expert: Expert) -> Link:
    link = sealed(Link(expert=expert))
    link.save()
    return link


def sealed(link: Sealed) -> Sealed:
    link.digest = _digest(_token(link))
    return link


def url(link: Link | Invitation) -> str | None:
    """None if the link is revoked, or was made under another secret key."""
    token = _token(link)
    if link.revoked_at or _digest(token) != link.digest:
        return None
    return f"{settings.BASE_URL}{reverse('questionnaire' if isinstance(link, Link) else 'join', args=[token])}"


def holder(token: str) -> Expert | None:
    return Expert.objects.select_related("study").filter(links__digest=_digest(token), links__revoked_at=None).first()


def invitation(token: str) -> Invitation | None:
    found = Invitation.objects.select_related("study").filter(digest=_digest(token)).first()
    return found if found and found.is_open else None


def revoke_all(expert: Expert) -> None:
    expert.links.filter(revoked_at=None).update(revoked_at=timezone.now())


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")


def work_only_here() -> bool:
    return is_loopback(urlsplit(settings.BASE_URL).hostname or "")


def _token(link: Link | Invitation) -> str:
    # Base 32 has no punctuation for a mail program to break a line at.
    mac = salted_hmac("elicitation.links", link.id.bytes, algorithm="sha256").digest()
    return base64.b32encode(mac[:20]).decode().lower()


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
