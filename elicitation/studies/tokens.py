"""Personal keys to the API."""

import secrets
from datetime import timedelta

from django.utils import timezone

from elicitation.models import Token, User
from elicitation.panel.links import digest


def issue(user: User, name: str) -> str:
    """The key, which cannot be shown again."""
    key = f"tholos_{secrets.token_urlsafe(30)}"
    user.tokens.create(name=name, digest=digest(key))
    return key


def holder(key: str) -> User | None:
    if not (token := Token.objects.select_related("user").filter(digest=digest(key), user__is_active=True).first()):
        return None
    if not token.used_at or timezone.now() - token.used_at > timedelta(minutes=1):
        Token.objects.filter(pk=token.pk).update(used_at=timezone.now())
    return token.user
