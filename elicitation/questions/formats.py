"""The ways in which a coordinator can have a question answered."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from elicitation.models import Question, Spec, Wording
from elicitation.questions.quantities import Measure
from elicitation.runtime.documents import dump
from tabular import InputError, choose, fold

Kind = Wording.Kind
MAX_OPTIONS = 20


@dataclass(frozen=True)
class Format:
    """`usual` holds the options that it has unless others are listed. With `listed` it takes from so few to so many."""

    words: Any
    kind: str
    usual: tuple[Any, ...] = ()
    listed: tuple[int, int] | None = None
    ranges: bool = False


_AGREEMENT = (_("Strongly disagree"), _("Disagree"), _("Neither"), _("Agree"), _("Strongly agree"))
_SEVERITY = (_("Negligible"), _("Minor"), _("Moderate"), _("Major"), _("Catastrophic"))
FORMATS = {
    "term": Format(_("Likelihood: one term of the scale"), Kind.RATING),
    "range": Format(_("Likelihood: a term or a range, with a confidence"), Kind.RATING, ranges=True),
    "risk": Format(_("Likelihood and severity"), Kind.RISK, _SEVERITY, (2, 10)),
    "estimate": Format(_("Numbers: lowest, highest, best estimate and confidence"), Kind.ESTIMATE),
    "quantiles": Format(_("Numbers: the 5 %, 50 % and 95 % quantiles"), Kind.QUANTILES),
    "1-9": Format(_("Importance from 1 to 9"), Kind.LIKERT, (_("1 Not important"), *"2345678", _("9 Critical"))),
    "likert": Format(_("Agreement in five steps, or a Likert scale of your own"), Kind.LIKERT, _AGREEMENT, (2, 11)),
    "yes-no": Format(_("Yes or no"), Kind.YES_NO, (_("Yes"), _("No"))),
    "choice": Format(_("One of several options"), Kind.CHOICE, listed=(2, MAX_OPTIONS)),
    "choices": Format(_("Any of several options"), Kind.CHOICES, listed=(2, MAX_OPTIONS)),
    "ranking": Format(_("A ranking of several options"), Kind.RANKING, listed=(2, MAX_OPTIONS)),
    "comparison": Format(_("Which of two matters more"), Kind.COMPARISON, listed=(2, 2)),
    "text": Format(_("Free text"), Kind.TEXT),
    "suggest": Format(_("Suggestions of what is missing"), Kind.SUGGEST),
}
FOR_EVENTS = ("term", "range", "risk", "estimate", "quantiles")


def format_of(question: Wording) -> str:
    spec = question.spec
    fitting = (
        name
        for name, each in FORMATS.items()
        if (each.kind, each.ranges) == (question.kind, spec.ranges)
        and (each.listed or len(each.usual) == len(spec.options))
        and (name != "1-9" or spec.options == tuple(map(str, each.usual)))
    )
    return next(fitting, "quantiles")


def specified(name: str, options: tuple[str, ...] = (), **measure: Any) -> tuple[str, Spec]:
    """The kind and the specification of a question in this format. `measure` applies to numbers alone."""
    chosen = choose(FORMATS, name)
    if chosen.kind in Wording.IN_NUMBERS:
        return chosen.kind, Spec(measure=Measure(**measure))
    options = (options if chosen.listed else ()) or tuple(map(str, chosen.usual))
    if chosen.listed and not chosen.listed[0] <= len(options) <= chosen.listed[1]:
        raise InputError(gettext("This kind of question needs from {0} to {1} options.").format(*chosen.listed))
    if len(set(map(fold, options))) < len(options) or any(len(option) > 200 for option in options):
        raise InputError(gettext("The options must differ, and have at most 200 characters each."))
    return chosen.kind, Spec(chosen.ranges, options=options)


def question(
    name: str, key: str, text: str, guidance: str = "", options: tuple[str, ...] = (), **measure: Any
) -> Question:
    """An unsaved one in this format. With a unit it asks for a quantity, and otherwise for a probability."""
    kind, spec = specified(name, options, probability="unit" not in measure, **measure)
    return Question(key=key, kind=kind, text=text, guidance=guidance, spec_json=dump(spec))
