from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from elicitation.models import Expert, Study, User
from elicitation.profiles import MOST_YEARS
from fuzzy import SCALES, read_scale
from fuzzy.notation import TIME_BASES
from tabular import InputError, Source
from tabular.numbers import parse_number
from tabular.source import MAX_BYTES


@contextmanager
def reporting_to(form: forms.BaseForm, field: str | None = None) -> Iterator[None]:
    """Show refused input as the form's errors."""
    try:
        yield
    except InputError as error:
        for line in error.lines():
            form.add_error(field, line)


class TableField(forms.FileField):
    """An uploaded table, cleaned to a `Source`."""

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"accept": ".csv,.tsv,.txt,.xlsx"}

    def clean(self, data: UploadedFile[bytes] | None, initial: Any = None) -> Source | None:
        if not (upload := super().clean(data, initial)):
            return None
        try:
            return Source(upload.name, upload.read(MAX_BYTES + 1))
        except InputError as error:
            raise forms.ValidationError(error.lines()) from error


class FirstAccountForm(auth_forms.BaseUserCreationForm[User]):
    class Meta:
        model = User
        fields = ["name", "email"]
        help_texts = {"name": _("Experts see it in their invitation.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["email"].widget.attrs.pop("autofocus", None)
        self.fields["password1"].help_text = _("At least 10 characters.")
        self.fields["password2"].help_text = ""


class StudyForm(forms.ModelForm[Study]):
    time_basis = forms.ChoiceField(
        label=_("Time basis"),
        choices=lambda: [(name, gettext(words)) for name, words in TIME_BASES.items()],
        help_text=_("Experts are told this, and every result shows it. The DNV rank needs “per year”."),
    )
    scale_name = forms.ChoiceField(label=_("Scale"), widget=forms.RadioSelect, initial="common-7")
    scale_file = TableField(
        label=_("Or a scale of your own"),
        required=False,
        help_text=_("A table with the columns term, label, a, b, c, d."),
    )

    class Meta:
        model = Study
        fields = ["title", "briefing", "time_basis"]
        widgets = {"briefing": forms.Textarea({"rows": 4})}
        help_texts = {"briefing": _("What is being assessed, and what the experts should assume.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.notes: list[str] = []
        self.scales = dict(SCALES)
        if self.instance.scale_json:
            name = next((name for name, scale in SCALES.items() if scale == self.instance.scale), "own")
            self.scales[name], self.initial["scale_name"] = self.instance.scale, name
        self.fields["scale_name"].choices = [  # type: ignore[attr-defined]
            (name, f"{scale.name}: {', '.join(term.label for term in scale.terms)}")
            for name, scale in self.scales.items()
        ]
        if self.instance.scale_json and self.instance.rounds.exists():
            # Feedback and comparison between rounds rely on both staying the same.
            del self.fields["scale_file"]
            for name in ("time_basis", "scale_name"):
                self.fields[name].disabled = True
                self.fields[name].help_text = _("Fixed since the first round opened.")

    def clean(self) -> None:
        if source := self.cleaned_data.get("scale_file"):
            with reporting_to(self, "scale_file"):
                self.instance.scale = read_scale(source, self.notes)
        elif name := self.cleaned_data.get("scale_name"):
            self.instance.scale = self.scales[name]


class NewExpertsForm(forms.Form):
    lines = forms.CharField(
        label=_("Type or paste experts"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 4, "placeholder": "Ana Silva, ana.silva@example.org"}),
        help_text=_("One on each line: name, email address and, if you weight them, a weight."),
    )
    table = TableField(
        label=_("Or upload a table"),
        required=False,
        help_text=_("CSV or Excel, with the columns name, email and, optionally, weight."),
    )

    def clean(self) -> None:
        if not self.errors and not (self.cleaned_data["lines"].strip() or self.cleaned_data["table"]):
            raise forms.ValidationError(_("Type at least one expert, or choose a file."))


class ExpertForm(forms.ModelForm[Expert]):
    weight = forms.CharField(
        label=_("Weight"),
        required=False,
        help_text=_("Only the ratios between weights matter. Leave every weight empty to treat the experts equally."),
    )

    class Meta:
        model = Expert
        fields = ["name", "email", "weight", "position", "years", "education"]
        help_texts = {
            "email": _("Changing the address ends the links that went to the old one."),
            "position": _("Profile weights use this and the next two. Experts can also be asked for them."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["years"] = forms.FloatField(
            label=_("Years of experience"), required=False, min_value=0, max_value=MOST_YEARS
        )
        for name in ("position", "education"):
            levels = [each.level for each in self.instance.study.score_table.of(name)]
            choices = dict.fromkeys(["", *levels, getattr(self.instance, name)])
            self.fields[name].widget = forms.Select(choices=[(level, level) for level in choices])

    def clean_weight(self) -> float | None:
        if not self.cleaned_data["weight"]:
            return None
        try:
            weight = parse_number(self.cleaned_data["weight"])
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error
        if weight < 0:
            raise forms.ValidationError(_("A weight cannot be negative."))
        return weight

    def clean(self) -> None:
        if not self.errors and not (self.cleaned_data["name"] or self.cleaned_data["email"]):
            raise forms.ValidationError(_("Give a name or an email address."))
