from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from elicitation.forms import TABLES, TableField, TablesField, WholeNumberField
from riskmodel.engine import Change, FaultTree, Model
from tabular import InputError, Source


class ModelUploadForm(forms.Form):
    model = TablesField(
        label=_("A Tholos model file, or Open-PSA files"), accept=f".yaml,.yml,.xml,.opsa,.dft,{TABLES}", required=False
    )

    def clean(self) -> None:
        if not self.cleaned_data.get("model") and not self.errors:
            raise forms.ValidationError(gettext("Choose a model file."))


class UploadForm(ModelUploadForm):
    gates = TableField(
        label=_("Or a gates table"),
        template="gates",
        required=False,
        accept=".csv,.tsv,.txt,.dft,.xlsx,.xls,.ods",
        help_text=_(
            "Columns: gate, label, type, inputs and, optionally, dependence. A table with a parent column, an indented "
            "outline, Boolean equations and a Galileo file are read too."
        ),
    )
    events = TableField(
        label=_("With its events table"),
        template="events",
        required=False,
        help_text=_("Columns: event, label and, optionally, description, probability, unit and on_demand."),
    )

    def clean(self) -> None:
        self.sources: list[Source] = self.cleaned_data.get("model", [])
        self.sources += filter(None, map(self.cleaned_data.get, ("gates", "events")))
        if not self.sources and not self.errors:
            raise forms.ValidationError(gettext("Choose a model file, or the two tables."))


class SolveForm(forms.Form):
    top = forms.ChoiceField(label=_("Top event"))
    samples = WholeNumberField(
        label=_("Monte Carlo samples"), min_value=0, max_value=1_000_000, required=False, help_text=_("0 for none.")
    )
    seed = WholeNumberField(label=_("Seed"), min_value=0, max_value=2**32, required=False)

    def __init__(self, data: Any, tree: FaultTree, **initial: Any) -> None:
        super().__init__(data, initial=initial)
        gates = [(gate.id, f"{gate.id}: {gate.label[:60]}" if gate.label else gate.id) for gate in tree.gates]
        self.fields["top"].choices = gates  # type: ignore[attr-defined]

    def chosen(self) -> dict[str, Any]:
        if not self.is_valid():
            raise InputError(gettext("Choose a gate of the current tree, and at most 1,000,000 samples."))
        return {name: value for name, value in self.cleaned_data.items() if value is not None}


def read_changes(data: Any, model: Model) -> tuple[tuple[Change, ...], dict[str, str]]:
    """The changes on the what-if page, and the fault of each event whose change is refused."""
    changes, faults = [], {}
    for number, event in enumerate(model.inputs):
        text = "0" if f"remove-{number}" in data else data.get(f"value-{number}", "").strip()[:2_000]
        try:
            changes += [Change.parse(event.id, text)] if text else []
        except InputError as error:
            faults[event.id] = str(error)
    try:
        model.with_changes(changes)
    except InputError as error:
        known = {event.id for event in model.inputs}
        faults |= {x.place if x.place in known else "": x.cause if x.place in known else str(x) for x in error.problems}
    return tuple(changes), faults
