"""Asking what a study's risk is judged against."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from elicitation.forms import NumberField, reporting_to, show_only_for
from elicitation.models import Study
from elicitation.studies import studies

Criterion = Study.Criterion
FIELDS = ("criterion", "limit")


class CriterionForm(forms.Form):
    """A post with no criterion chooses none, and leaves a study's as it is."""

    criterion = forms.ChoiceField(
        label=_("When is the risk acceptable?"),
        choices=[
            (Criterion.OWN, _("Below a limit of our own")),
            (Criterion.DNV, _("By DNV-RP-F107, a criterion for pipelines: below 1 in 100,000 per year")),
            (Criterion.NONE, _("No limit yet: give figures, but no verdict")),
        ],
        initial=Criterion.NONE,
        required=False,
        widget=forms.RadioSelect,
    )
    limit = NumberField(
        label=_("The top event’s probability must stay below"),
        probability=True,
        help_text=_("On the study’s time basis. Write it as 0.0001, 1e-4, 0.01 % or 1 in 10000."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        show_only_for(self, "criterion", [Criterion.OWN], "limit")

    @property
    def of_criterion(self) -> list[forms.BoundField]:
        return [self[name] for name in FIELDS if name in self.fields]

    def choose_criterion(self, study: Study) -> None:
        """Give the unsaved study what was chosen, or show why it cannot be."""
        if criterion := self.cleaned_data.get("criterion"):
            study.criterion, study.limit = (
                criterion,
                self.cleaned_data.get("limit") if criterion == Criterion.OWN else None,
            )
        if criterion != Criterion.OWN:
            self.errors.pop("limit", None)  # the page hides it
        elif study.limit is None and "limit" not in self.errors:
            self.add_error("limit", gettext("Give the limit, or choose “No limit yet”."))
        if not self.errors.keys() & {"time_basis", *FIELDS}:
            with reporting_to(self, "limit" if criterion == Criterion.OWN else "criterion"):
                studies.check_criterion(study)
