"""The tabs of a study. Each view says under which of them its page lies."""

from collections.abc import Iterable
from enum import Enum

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrPromise

from elicitation.models.scoping import ANALYSING, COORDINATING, Role


class Tab(Enum):
    """A tab's words, the route that it leads to, and the roles that have it."""

    OVERVIEW = _("Overview"), "study", Role
    QUESTIONS = _("Questions"), "questions", Role
    MODEL = _("Risk model"), "riskmodel:model", Role
    PANEL = _("Panel"), "panel", COORDINATING
    WEIGHTS = _("Weights"), "aggregation:weights", COORDINATING
    OUTBOX = _("Outbox"), "outbox", COORDINATING
    COMMENTS = _("Comments"), "reasons", COORDINATING
    CONSENSUS = _("Consensus"), "consensus", Role
    RESULTS = _("Results"), "aggregation:study", Role
    RECORD = _("Record"), "record", ANALYSING
    SETTINGS = _("Settings"), "settings", COORDINATING

    words: StrPromise
    route: str
    roles: frozenset[str]

    def __new__(cls, words: StrPromise, route: str, roles: Iterable[str]) -> "Tab":
        # The route is the value, since hashing the words would translate them before Django is ready.
        tab = object.__new__(cls)
        tab._value_, tab.words, tab.route, tab.roles = route, words, route, frozenset(roles)
        return tab

    @property
    def is_quantitative(self) -> bool:
        """A plain Delphi study, whose questions give no probability or quantity, has no use for these."""
        return self in (Tab.MODEL, Tab.WEIGHTS, Tab.RESULTS)
