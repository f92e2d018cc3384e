"""Who may see what. Every page fetches through these queries, so an outsider gets 404."""

from typing import Self, TypeVar

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser
from django.db import models
from django.utils.translation import gettext_lazy as _

Viewer = AbstractBaseUser | AnonymousUser
Scoped = TypeVar("Scoped", bound=models.Model)


class Role(models.TextChoices):
    OWNER = "owner", _("Owner")
    COORDINATOR = "coordinator", _("Coordinator")
    ANALYST = "analyst", _("Analyst")
    VIEWER = "viewer", _("Viewer")


COORDINATING = (Role.OWNER, Role.COORDINATOR)
ANALYSING = (*COORDINATING, Role.ANALYST)


class StudyQuerySet(models.QuerySet[Scoped]):
    """For a model whose `path_to_study` says how it belongs to a study."""

    def visible_to(self, user: Viewer) -> Self:
        return self._held_by(user, tuple(Role))

    def analysed_by(self, user: Viewer) -> Self:
        """Those whose analyses this user may run, and whose answers they may see by pseudonym."""
        return self._held_by(user, ANALYSING)

    def coordinated_by(self, user: Viewer) -> Self:
        """Those that this user may change, and whose experts they may see by name."""
        return self._held_by(user, COORDINATING)

    def owned_by(self, user: Viewer) -> Self:
        """Those whose team this user may change."""
        return self._held_by(user, (Role.OWNER,))

    def _held_by(self, user: Viewer, roles: tuple[Role, ...]) -> Self:
        if not user.is_authenticated:
            return self.none()
        path = f"{self.model.path_to_study}__memberships".removeprefix("__")  # type: ignore[attr-defined]
        return self.filter(**{f"{path}__user": user, f"{path}__role__in": roles})
