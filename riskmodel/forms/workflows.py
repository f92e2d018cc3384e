"""The forms on which a coordinator starts from a template, and decides what goes into the bow-tie."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from elicitation.forms.criteria import CriterionForm
from elicitation.forms.scales import WordsForm
from elicitation.models import Study
from elicitation.studies.studies import RECOMMENDED_NUMERIC_METHOD
from riskmodel.engine import BowTie
from riskmodel.forms.editor import TextField
from riskmodel.study_templates.delphi_bowtie import Candidate, Proposal


class TemplateForm(forms.Form):
    """For a template with no risk model. Once it is valid, `study` is the unsaved study."""

    title = TextField(label=_("Title"), max_length=200)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.study = Study(criterion=Study.Criterion.NONE, numeric_method=RECOMMENDED_NUMERIC_METHOD)

    def clean(self) -> None:
        self.study.title = self.cleaned_data.get("title", "")


class RiskTemplateForm(WordsForm, CriterionForm, TemplateForm):
    field_order = ["title", "scale_name", "scale_file"]

    def clean(self) -> None:
        super().clean()
        self.study.criterion = ""  # unless the post chooses one
        self.choose_scale(self.study)
        self.choose_criterion(self.study)


def _name(key: str) -> str:
    return key.replace(" ", "-")


def _wording(text: str) -> TextField:
    return TextField(
        initial=text, max_length=5_000, required=False, widget=forms.TextInput({"aria-label": _("Wording")})
    )


class GenerateForm(forms.Form):
    top = TextField(label=_("The top event"), max_length=500)
    categories = forms.MultipleChoiceField(
        label=_("Ask how severe each consequence is for"), widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, data: Any, candidates: Sequence[Candidate], draft: BowTie) -> None:
        super().__init__(data, initial={"top": draft.label, "categories": draft.categories})
        self.fields["categories"].choices = [(name, name) for name in draft.categories]  # type: ignore[attr-defined]
        self.settings, self.candidates = list(self), candidates
        roles = {"threat": _("Keep as a threat"), "consequence": _("Keep as a consequence")}
        for each in candidates:
            choices = [("out", _("Leave out")), *((x, words) for x, words in roles.items() if each.role in (x, ""))]
            self.fields[f"role-{_name(each.key)}"] = forms.ChoiceField(
                choices=choices,
                initial=each.role if each.is_kept else "out",
                widget=forms.Select({"aria-label": each.text}),
                error_messages={"required": gettext("This came in after the page was loaded. Decide on it too.")},
            )
            if each.suggestion:
                self.fields[f"text-{_name(each.key)}"] = _wording(each.text)

    def rows(self) -> Iterator[dict[str, Any]]:
        for each in self.candidates:
            total = each.yes + each.no + each.unsure
            yield {
                "candidate": each,
                "role": self[f"role-{_name(each.key)}"],
                "text": self[f"text-{_name(each.key)}"] if each.suggestion else None,
                "bands": [round(100 * count / total) for count in (each.yes, each.yes + each.unsure)]
                if total
                else None,
            }

    def kept(self) -> list[Candidate]:
        given = self.cleaned_data
        return [
            replace(each, role=role, text=given.get(f"text-{_name(each.key)}") or each.text)
            for each in self.candidates
            if (role := given[f"role-{_name(each.key)}"]) != "out"
        ]


class BarriersForm(forms.Form):
    def __init__(self, data: Any, proposals: Sequence[Proposal], bowtie: BowTie) -> None:
        super().__init__(data)
        self.proposals, self.bowtie = proposals, bowtie
        for each in proposals:
            self.fields[f"keep-{_name(each.key)}"] = forms.BooleanField(
                required=False, initial=not each.suggestion, widget=forms.CheckboxInput({"aria-label": each.text})
            )
            self.fields[f"text-{_name(each.key)}"] = _wording(each.text)

    def rows(self) -> Iterator[dict[str, Any]]:
        for each in self.proposals:
            yield {
                "proposal": each,
                "keep": self[f"keep-{_name(each.key)}"],
                "text": self[f"text-{_name(each.key)}"],
                "paths": [(name, self.bowtie.label_of(name)) for name in each.paths],
            }

    def kept(self) -> list[Proposal]:
        given = self.cleaned_data
        chosen = (each for each in self.proposals if given[f"keep-{_name(each.key)}"])
        return [replace(each, text=given[f"text-{_name(each.key)}"] or each.text) for each in chosen]
