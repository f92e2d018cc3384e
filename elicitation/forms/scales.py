"""Choosing what the words of likelihood mean, and editing a scale."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from elicitation.forms import NumberField, TableField, reporting_to, show_only_for
from elicitation.models import Study
from elicitation.studies import studies
from fuzzy import SCALES, Scale, Term, read_scale
from fuzzy.opinion_scales import OPINION_SCALES, WORDED
from fuzzy.scales import MAX_TERMS
from tabular import InputError

RECOMMENDED, FROM_FILE = "decades", "file"
_COLUMNS = _("A table with the columns term, label, lowest and highest. For words alone: term, label, a, b, c and d.")


def _described(name: str, scale: Scale) -> str:
    if name == RECOMMENDED:
        words = gettext("Stated ranges (recommended): experts see a range beside each word, as in “{word}: {range}”")
        return words.format(word=scale.terms[4].label, range=scale.range_of(scale.terms[4]))
    kind = gettext("Stated ranges") if scale.is_stated else gettext("Words alone")
    return gettext("{kind}: {count} steps from “{first}” to “{last}” ({name})").format(
        kind=kind, count=len(scale.terms), first=scale.terms[0].label, last=scale.terms[-1].label, name=scale.name
    )


def built_in_scales() -> dict[str, Sequence[tuple[str, str]]]:
    """Every scale that a file's answers can be on, under the titles of a list to choose from."""
    numbered = gettext("{name}: numbers from {first} to {last}")
    return {
        gettext("Likelihoods, which give probabilities"): [(name, scale.wording) for name, scale in SCALES.items()],
        gettext("Opinions in words, which give a consensus"): [(name, scale.wording) for name, scale in WORDED.items()],
        gettext("Opinions in numbers, which give a consensus"): [
            (name, numbered.format(name=name, first=scale.terms[0].label, last=scale.terms[-1].label))
            for name, scale in OPINION_SCALES.items()
            if name not in WORDED
        ],
    }


class WordsForm(forms.Form):
    """`notes` gathers what there is to say on how a file was read."""

    scale_name = forms.ChoiceField(
        label=_("What shall the words for likelihood mean?"),
        widget=forms.RadioSelect,
        initial=RECOMMENDED,
        required=False,
        help_text=_(
            "Words alone are turned into probabilities by a formula from the literature. That is not calibrated, "
            "unless you anchor it with events whose probability you know."
        ),
    )
    scale_file = TableField(template="scale", label=_("A scale of your own"), required=False, help_text=_COLUMNS)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.notes: list[str] = []
        self.offer_scales(SCALES)
        show_only_for(self, "scale_name", [FROM_FILE], "scale_file")

    def offer_scales(self, scales: Mapping[str, Scale]) -> None:
        self.scales = {RECOMMENDED: scales[RECOMMENDED], **scales}
        choices = [(name, _described(name, scale)) for name, scale in self.scales.items()]
        self.fields["scale_name"].choices = [*choices, (FROM_FILE, _("A scale from a file"))]  # type: ignore[attr-defined]

    def choose_scale(self, study: Study) -> None:
        """Give the unsaved study what was chosen, if anything, or show why it cannot be."""
        name = self.cleaned_data.get("scale_name")
        if source := self.cleaned_data.get("scale_file"):
            with reporting_to(self, "scale_file"):
                study.scale = read_scale(source, self.notes)
                studies.check_scale(study)
        elif name in self.scales:
            study.scale = self.scales[name]
        elif name and "scale_file" not in self.errors:
            self.add_error("scale_name", gettext("Choose the scale’s file, or another scale."))


class ScaleFileForm(forms.Form):
    scale_file = TableField(label=_("Fill the rows from a table"), template="scale", help_text=_COLUMNS)


class TermForm(forms.Form):
    """`numbers` names the further fields, which a term needs all of."""

    code = forms.CharField(label=_("Code"), max_length=20, required=False)
    label = forms.CharField(label=_("Words"), max_length=100, required=False)
    numbers: tuple[str, ...]
    lacking: Any

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.row: tuple[Any, ...] = ()
        for field in self.fields.values():
            field.widget.attrs["aria-label"] = field.label

    def clean(self) -> None:
        given = self.cleaned_data
        if self.errors or not (given["code"] or given["label"]):
            return
        if any(given[name] is None for name in self.numbers):
            raise forms.ValidationError(self.lacking)
        self.row = (given["code"] or given["label"], given["label"] or given["code"], *map(given.get, self.numbers))


class _CornersForm(TermForm):
    a, b, c, d = (NumberField(label=name) for name in "abcd")
    numbers, lacking = tuple("abcd"), _("Give this term all four corners.")


class _RangeForm(TermForm):
    lowest = NumberField(label=_("Lowest"), probability=True)
    highest = NumberField(label=_("Highest"), probability=True)
    numbers, lacking = ("lowest", "highest"), _("Give this term its lowest and its highest value.")


class _ScaleForms(forms.BaseFormSet[TermForm]):
    is_stated = per_year = False

    def clean(self) -> None:
        if any(self.errors):
            return
        rows, name = [form.row for form in self.forms if form.row], gettext("Own scale")
        try:
            if len(rows) < 2:
                raise InputError(gettext("A scale has at least two terms."))
            if self.is_stated:
                self.scale = Scale.stated(name, sorted(rows, key=lambda x: (x[2] * x[3], x[2])), per_year=self.per_year)
            else:
                rows.sort(key=lambda x: (x[3] + x[4], x[2:]))
                self.scale = Scale(name, tuple(Term(x[0], x[1], x[2:]) for x in rows))
        except InputError as error:
            raise forms.ValidationError(error.lines()) from error


def scale_forms(data: Any, scale: Scale) -> _ScaleForms:
    """A form for each term, and blank ones for more.

    Posted rows say for themselves whether they are ranges, since they may come from a file that is not stored yet.
    """
    is_stated = scale.is_stated if data is None else "form-0-lowest" in data
    rows = [
        {"code": x.code, "label": x.label, "lowest": x.lowest, "highest": x.highest}
        | dict(zip("abcd", map(float, x.corners), strict=True))
        for x in scale.terms
    ]
    kind: type[TermForm] = _RangeForm if is_stated else _CornersForm
    formset = forms.formset_factory(kind, _ScaleForms, extra=4, max_num=MAX_TERMS, validate_max=True)(
        data, initial=rows
    )
    assert isinstance(formset, _ScaleForms)
    formset.is_stated = is_stated
    formset.per_year = scale.per_year if data is None else data.get("unit") == "per year"
    return formset
