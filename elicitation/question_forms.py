"""The forms that say what is asked, and how it is answered."""

import re
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from elicitation.forms import reporting_to
from elicitation.models import Question, Spec, Wording
from elicitation.quantities import Measure
from tabular.numbers import parse_typed

# A way to answer: its words, its kind of question, and whether a rating may be a range.
FORMATS = {
    "term": (_("One term of the scale"), Wording.Kind.RATING, False),
    "range": (_("A term or a range of terms, with a confidence"), Wording.Kind.RATING, True),
    "estimate": (_("Numbers: lowest, highest, best estimate and confidence"), Wording.Kind.ESTIMATE, False),
    "quantiles": (_("Numbers: the 5 %, 50 % and 95 % quantiles"), Wording.Kind.QUANTILES, False),
}


def format_of(question: Wording) -> str:
    return next(
        (x for x, (_words, *rest) in FORMATS.items() if rest == [question.kind, question.spec.ranges]), "quantiles"
    )


class NumberField(forms.CharField):
    """A number as a person types it."""

    def __init__(self, *, probability: bool = False, **kwargs: Any) -> None:
        super().__init__(required=False, **kwargs)
        self.probability = probability

    def prepare_value(self, value: Any) -> Any:
        return repr(value).removesuffix(".0") if isinstance(value, float) else value

    def clean(self, value: Any) -> float | None:
        if not (text := super().clean(self.prepare_value(value))):
            return None
        try:
            return parse_typed(text, probability=self.probability)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error


class FormatForm(forms.Form):
    format = forms.ChoiceField(
        label=_("Experts answer with"),
        widget=forms.RadioSelect,
        choices=[(name, words) for name, (words, *_rest) in FORMATS.items()],
    )
    log = forms.TypedChoiceField(
        label=_("Scale of the numbers"),
        choices=[("log", _("Logarithmic: the values span decades, and 0 is not allowed")), ("linear", _("Linear"))],
        coerce=lambda name: name == "log",
    )

    def chosen(self, **measure: Any) -> tuple[str, Spec]:
        _words, kind, ranges = FORMATS[self.cleaned_data.get("format", "quantiles")]
        if kind == Wording.Kind.RATING:
            return kind, Spec(ranges)
        return kind, Spec(measure=Measure(log=self.cleaned_data["log"], **measure))


class QuestionForm(FormatForm):
    """For a basic event, a seed question, or a further quantity. Each has only the fields that apply to it."""

    key = forms.CharField(label=_("Id"), max_length=100, help_text=_("A short name for results and exports."))
    text = forms.CharField(label=_("Question"), max_length=2_000, widget=forms.Textarea({"rows": 2}))
    guidance = forms.CharField(
        label=_("Guidance"), max_length=5_000, required=False, widget=forms.Textarea({"rows": 2})
    )
    unit = forms.CharField(label=_("Unit"), max_length=40, required=False, help_text=_("Such as km, bar or %."))
    lowest = NumberField(label=_("Lowest allowed value"), help_text=_("Optional. Experts see both limits."))
    highest = NumberField(label=_("Highest allowed value"))

    field_order = ["key", "text", "guidance", "format", "unit", "log", "lowest", "highest"]

    def __init__(self, data: Any, question: Question) -> None:
        measure = question.spec.measure
        initial = {name: getattr(question, name) for name in ("key", "text", "guidance", "known_value")}
        initial |= {name: getattr(measure, name) for name in ("unit", "lowest", "highest")}
        in_words = question.kind == Question.Kind.RATING
        initial |= {"format": format_of(question), "log": "log" if measure.log or in_words else "linear"}
        super().__init__(data, initial=initial)
        self.question, self.is_seed = question, question.kind == Question.Kind.SEED
        if question.from_model:
            for name in ("key", "text", "guidance", "unit", "lowest", "highest"):
                del self.fields[name]
            self.fields["known_value"] = NumberField(
                probability=True,
                label=_("Known probability"),
                help_text=_("Optional. Two rated events with one can anchor the conversion. Experts never see it."),
            )
        elif self.is_seed:
            del self.fields["format"]
            self.fields["known_value"] = NumberField(
                label=_("True value"),
                help_text=_("Experts never see it. You can enter it later; until then the question scores nobody."),
            )
        else:
            self.fields["format"].choices = self.fields["format"].choices[2:]  # type: ignore[attr-defined]
            self.fields["unit"].help_text = _("Such as km, bar or %. Leave it empty to ask for a probability.")
        if not question.from_model and not question._state.adding and question.askings.exists():
            # Answers already given are matched by the id, and a seed's are scored in this unit.
            for name in ("key", "unit", "log", "lowest", "highest") if self.is_seed else ("key",):
                self.fields[name].disabled = True
                self.fields[name].help_text = _("Fixed since the question was first asked.")

    def clean_key(self) -> str:
        if re.search(r"[\s,;]", key := str(self.cleaned_data["key"])):
            raise forms.ValidationError(gettext("An id has no space, comma or semicolon."))
        return key

    def clean(self) -> None:
        if self.errors:
            return
        question, given = self.question, self.cleaned_data
        measure = {name: given[name] for name in ("unit", "lowest", "highest") if name in given}
        with reporting_to(self):
            kind, question.spec = self.chosen(probability=not (self.is_seed or given.get("unit")), **measure)
            question.kind = Question.Kind.SEED if self.is_seed else kind
        for name in given.keys() & {"key", "text", "guidance", "known_value"}:
            setattr(question, name, given[name])
        limits = question.spec.measure if self.is_seed else Measure(log=True)
        if question.known_value is not None and (fault := limits.fault([question.known_value])):
            self.add_error("known_value", fault)
