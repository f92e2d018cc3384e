"""One of several options, which have no order."""

from django.utils.translation import gettext_lazy

from elicitation.questions.kinds.base.kind import MAX_OPTIONS, Format
from elicitation.questions.kinds.base.options import OneOption


class Choice(OneOption):
    name = "choice"
    label = gettext_lazy("Single choice")
    position = 70
    formats = (Format("choice", gettext_lazy("One of several options"), listed=(2, MAX_OPTIONS)),)
    aggregated = None
