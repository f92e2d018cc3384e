"""Telling a study which methods it can choose for its answers in numbers."""

from typing import Any

from django.dispatch import receiver

from aggregation.methods.catalogue import for_numbers
from elicitation.questions import kinds
from elicitation.questions.kinds.base.kind import InNumbers
from elicitation.studies import studies


@receiver(studies.numeric_methods_wanted)
def _for_any_numbers(**kwargs: Any) -> list[str]:
    """Only those that suit every form of numbers, so that a round can always close."""
    ways = (kind.aggregated for kind in kinds.by_name().values())
    return for_numbers({way.form for way in ways if isinstance(way, InNumbers)})
