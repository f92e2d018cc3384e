"""The 5 %, 50 % and 95 % quantiles. Stored as {"lowest", "best", "highest"}."""

from typing import ClassVar

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from elicitation.questions.kinds.base import implications
from elicitation.questions.kinds.base.fields import Prompt, Value, abstention_prompt
from elicitation.questions.kinds.base.kind import Format, InNumbers
from elicitation.questions.kinds.base.ranges import ENDS, ThreeNumbers, ends, prompts_with_unit
from elicitation.questions.quantities import LEVELS
from elicitation.questions.spec import Spec
from fuzzy import Scale

IN_QUANTILES = InNumbers("quantiles", ends)


class Quantiles(ThreeNumbers):
    name = "quantiles"
    label = gettext_lazy("Quantiles")
    position = 40
    formats: ClassVar[tuple[Format, ...]] = (
        Format("quantiles", gettext_lazy("Numbers: the 5 %, 50 % and 95 % quantiles"), measured=True, for_events=True),
    )
    aggregated: ClassVar[InNumbers | None] = IN_QUANTILES

    def fields(self, spec: Spec) -> tuple[str, ...]:
        return ("choice", *ENDS)

    def prompts(self, spec: Spec, scale: Scale) -> list[Prompt]:
        asked = {
            "lowest": _("Low: 1 chance in 20 that it is lower"),
            "highest": _("High: 1 chance in 20 that it is higher"),
            "best": _("Middle: as likely above as below"),
        }
        return [*prompts_with_unit(asked, spec), abstention_prompt()]

    def implied(self, value: Value, spec: Spec, scale: Scale) -> str:
        return implications.sentence(ends(value), LEVELS, spec.measure)
