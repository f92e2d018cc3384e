from dataclasses import asdict, fields
from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from elicitation.consensus import Rules
from elicitation.forms import BoundedNumberField, WholeNumberField, show_only_for
from elicitation.models import Plan, Round, Study
from elicitation.runtime.documents import dump


class MomentField(forms.DateTimeField):
    """A time on the clocks of a study's zone. One that a clock change skips or repeats is refused."""

    zone = ZoneInfo("UTC")

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(
            required=False, widget=forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M"), **kwargs
        )

    def prepare_value(self, value: Any) -> Any:
        with timezone.override(self.zone):
            return super().prepare_value(value)

    def to_python(self, value: Any) -> Any:
        with timezone.override(self.zone):
            moment = super().to_python(value)
        if moment and not 2000 < moment.year < 2200:
            raise forms.ValidationError(gettext("Check the year."))
        return moment


class PercentField(BoundedNumberField):
    """Typed in percent, and cleaned to a share."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(min_value=0, max_value=100, **kwargs)

    def prepare_value(self, value: Any) -> Any:
        return f"{100 * value:g}" if isinstance(value, float | int) else value

    def clean(self, value: Any) -> float:
        return float(super().clean(value)) / 100


class DeadlineForm(forms.Form):
    deadline = MomentField(
        label=_("Deadline"), help_text=_("The round closes by itself then. Leave it empty to close it by hand.")
    )
    remind_hours = WholeNumberField(
        label=_("Remind, hours before the deadline"), required=False, min_value=1, max_value=2_000
    )

    def __init__(self, data: Any, study: Study, terms: Plan | Round) -> None:
        known = vars(terms) | asdict(terms.rules)
        super().__init__(data, initial={name: known[name] for name in self.base_fields})
        for field in self.fields.values():
            if isinstance(field, MomentField):
                field.zone, field.label = (
                    ZoneInfo(study.time_zone),
                    f"{field.label} ({study.time_zone.replace('_', ' ')})",
                )


class PlanForm(DeadlineForm):
    opens_at = MomentField(
        label=_("Opens"),
        help_text=_("It opens by itself then, once the round before has closed. Leave it empty for a draft."),
    )
    note = forms.CharField(
        label=_("Note to the experts"),
        max_length=5_000,
        required=False,
        widget=forms.Textarea({"rows": 3}),
        help_text=_("Optional. It stands above this round’s questions."),
    )
    real_time = forms.BooleanField(
        label=_("Real time: experts see the live result once they have answered"), required=False
    )
    agreement = forms.ChoiceField(
        label=_("A rating is agreed by"),
        choices=[
            ("iqr", _("Its interquartile range")),
            ("band", _("The share in the top or bottom third")),
            ("similarity", _("The similarity of the answers")),
            ("rand", _("RAND/UCLA, for ratings from 1 to 9")),
        ],
    )
    iqr = BoundedNumberField(label=_("Widest interquartile range, in steps"), min_value=0)
    similarity = BoundedNumberField(label=_("Least mean similarity"), min_value=0, max_value=1)
    share = PercentField(label=_("Least share in that third, or for one choice (%)"))
    opposite = PercentField(label=_("The opposite third stays under (%)"))
    ratio = BoundedNumberField(label=_("Numbers: largest ratio of the quartiles"), min_value=1)
    concordance = BoundedNumberField(label=_("Rankings: least Kendall’s W"), min_value=0, max_value=1)
    settlement = forms.ChoiceField(
        label=_("A question is settled once it is"),
        choices=[("stability", _("Stable")), ("either", _("Agreed or stable")), ("both", _("Agreed and stable"))],
    )
    changed = PercentField(label=_("Stable: most who change their answer (%)"))

    field_order = ["opens_at"]

    def __init__(self, data: Any, study: Study, terms: Plan) -> None:
        super().__init__(data, study, terms)
        self.timing, self.rules = list(self)[:5], list(self)[5:]
        for name, rules in (("iqr", ["iqr", "rand"]), ("similarity", ["similarity"]), ("opposite", ["band"])):
            show_only_for(self, "agreement", rules, name)

    def terms(self) -> dict[str, Any]:
        rules = Rules(**{each.name: self.cleaned_data[each.name] for each in fields(Rules)})
        return {each.name: self.cleaned_data[each.name] for each in self.timing} | {"rules_json": dump(rules)}
