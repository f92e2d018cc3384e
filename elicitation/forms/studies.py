import zoneinfo
from functools import cache
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from elicitation import studies
from elicitation.forms import NumberField, TableField, reporting_to
from elicitation.models import Study
from fuzzy import SCALES, Scale, Term, read_scale
from fuzzy.notation import TIME_BASES
from fuzzy.scales import MAX_TERMS
from tabular import InputError


@cache
def zones() -> list[tuple[str, str]]:
    places = sorted(name for name in zoneinfo.available_timezones() if "/" in name and not name.startswith("Etc/"))
    return [(name, name.replace("_", " ")) for name in ("UTC", *places)]


_OF_LIKELIHOOD = ("time_basis", "scale_name", "scale_file")


class StudyForm(forms.ModelForm[Study]):
    time_basis = forms.ChoiceField(
        label=_("Time basis"),
        choices=lambda: [(name, gettext(words)) for name, words in TIME_BASES.items()],
        help_text=_("Experts are told this, and every result shows it. The DNV rank needs “per year”."),
    )
    time_zone = forms.ChoiceField(
        label=_("Time zone"), choices=zones, required=False, help_text=_("Deadlines are set and shown in it.")
    )
    anonymous = forms.TypedChoiceField(
        label=_("Anonymity"),
        choices=[
            ("True", _("Anonymous: answers stand under pseudonyms")),
            ("False", _("Named: coordinators see names beside answers")),
        ],
        coerce="True".__eq__,
        empty_value=None,
        initial=True,
        required=False,
        widget=forms.RadioSelect,
        help_text=_("Experts are told which. They never see each other’s names. The first answer locks this."),
    )
    scale_name = forms.ChoiceField(label=_("Scale of likelihood"), widget=forms.RadioSelect, initial="common-7")
    scale_file = TableField(
        template="scale",
        label=_("Or a scale of your own"),
        required=False,
        help_text=_("A table with the columns term, label, a, b, c, d."),
    )

    field_order = ["title", "briefing", "anonymous", "consent", "asks_conflicts", "moderated", "time_zone"]

    class Meta:
        model = Study
        fields = ["title", "briefing", "anonymous", "time_zone", "time_basis"]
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
            (name, scale.wording) for name, scale in self.scales.items()
        ]
        if self.instance.scale_json and self.instance.rounds.exists():
            del self.fields["scale_file"]
            for name in ("time_basis", "scale_name"):
                self.fields[name].disabled = True
                self.fields[name].help_text = _("Fixed since the first round opened.")

        if self.instance.scale_json and not self.is_bound and studies.has_answers(self.instance):
            self.fields["anonymous"].disabled = True
            self.fields["anonymous"].help_text = _("Locked since the first answer.")
        if self.instance._state.adding and not self.is_bound:
            self.fields["time_zone"].widget.attrs["data-own-zone"] = True

    @property
    def main(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in _OF_LIKELIHOOD]

    @property
    def of_likelihood(self) -> list[forms.BoundField]:
        return [field for field in self if field.name in _OF_LIKELIHOOD]

    def clean_time_zone(self) -> str:
        return str(self.cleaned_data["time_zone"] or self.instance.time_zone)

    def clean_anonymous(self) -> bool:
        return bool(self.instance.anonymous if (chosen := self.cleaned_data["anonymous"]) is None else chosen)

    def clean(self) -> None:
        if source := self.cleaned_data.get("scale_file"):
            with reporting_to(self, "scale_file"):
                self.instance.scale = read_scale(source, self.notes)
        elif name := self.cleaned_data.get("scale_name"):
            self.instance.scale = self.scales[name]


class ScaleFileForm(forms.Form):
    scale_file = TableField(label=_("Fill the rows from a table"), template="scale")


class SettingsForm(StudyForm):
    class Meta(StudyForm.Meta):
        fields = [*StudyForm.Meta.fields, "consent", "asks_conflicts", "moderated"]
        widgets = StudyForm.Meta.widgets | {"consent": forms.Textarea({"rows": 3})}
        help_texts = StudyForm.Meta.help_texts | {
            "consent": _("Optional. Each expert must agree to this before they see the questions.")
        }


class TermForm(forms.Form):
    code = forms.CharField(label=_("Code"), max_length=20, required=False)
    label = forms.CharField(label=_("Words"), max_length=100, required=False)
    a, b, c, d = (NumberField(label=name) for name in "abcd")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.term: Term | None = None
        for field in self.fields.values():
            field.widget.attrs["aria-label"] = field.label

    def clean(self) -> None:
        given = self.cleaned_data
        if self.errors or not (given["code"] or given["label"]):
            return
        if any(given[name] is None for name in "abcd"):
            raise forms.ValidationError(gettext("Give this term all four corners."))
        self.term = Term(
            given["code"] or given["label"],
            given["label"] or given["code"],
            (given["a"], given["b"], given["c"], given["d"]),
        )


class _ScaleForms(forms.BaseFormSet[TermForm]):
    def clean(self) -> None:
        if any(self.errors):
            return
        terms = sorted(
            (form.term for form in self.forms if form.term), key=lambda x: (x.corners[1] + x.corners[2], x.corners)
        )
        try:
            if len(terms) < 2:
                raise InputError(gettext("A scale has at least two terms."))
            self.scale = Scale(gettext("Own scale"), tuple(terms))
        except InputError as error:
            raise forms.ValidationError(error.lines()) from error


def scale_forms(data: Any, scale: Scale) -> _ScaleForms:
    """A form for each term, and blank ones for more."""
    rows = [
        {"code": x.code, "label": x.label} | dict(zip("abcd", map(float, x.corners), strict=True)) for x in scale.terms
    ]
    formset = forms.formset_factory(TermForm, _ScaleForms, extra=4, max_num=MAX_TERMS, validate_max=True)(
        data, initial=rows
    )
    assert isinstance(formset, _ScaleForms)
    return formset


class ImageForm(forms.Form):
    image = TableField(
        label=_("Image"), accept="image/png,image/jpeg,image/gif,image/webp", help_text=_("PNG, JPEG, GIF or WebP.")
    )
    caption = forms.CharField(
        label=_("Caption"), max_length=300, help_text=_("Say what it shows, also for those who cannot see it.")
    )


class LetterForm(forms.Form):
    subject = forms.CharField(label=_("Subject"), max_length=200, required=False)
    body = forms.CharField(label=_("Text"), max_length=10_000, required=False, widget=forms.Textarea({"rows": 12}))
