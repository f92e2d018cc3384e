"""Answers that a coordinator enters for an expert, from a workbook or through the API."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django.db import transaction
from django.utils.translation import gettext as _

from elicitation.answering import answers
from elicitation.answering.questionnaire import Item
from elicitation.models import Participation, RoundQuestion, Wording
from elicitation.questions import kinds
from elicitation.studies import audit
from fuzzy import Scale
from fuzzy.scales import CANNOT_JUDGE
from tabular import InputError, fold
from tabular.wording import listing, quoted

Kind = Wording.Kind


@dataclass(frozen=True)
class Prompt:
    """One field of a question. `choices` maps what is stored to its words; with none, anything can be typed.

    `ranges` holds what a choice stands for, if it is a term of a scale that states it.
    """

    field: str
    label: str
    choices: Mapping[str, str] = dataclasses.field(default_factory=dict)
    ranges: Mapping[str, str] = dataclasses.field(default_factory=dict)

    @property
    def offered(self) -> dict[str, str]:
        """The choices as a list shows them."""
        return {x: f"{words} ({self.ranges[x]})" if x in self.ranges else words for x, words in self.choices.items()}

    def stored(self, entered: str) -> str:
        """What is stored for these words. The stored form itself is accepted too."""
        if not (self.choices and entered):
            return entered
        known = {fold(code): code for code in self.choices} | {
            fold(words): code for code, words in (*self.offered.items(), *self.choices.items())
        }
        if fold(entered) not in known:
            raise InputError(
                _("{text} is not one of {choices}").format(
                    text=quoted(entered), choices=listing(self.choices.values(), 21)
                )
            )
        return known[fold(entered)]


def prompts(question: RoundQuestion, scale: Scale) -> list[Prompt]:
    """In the order in which an expert meets them."""
    item, spec = Item(question, 0, scale), question.spec
    places = {place: label for place, label, _entered in item.entries}
    sure = Prompt("confidence", _("How sure are you?"), {code: str(words) for code, words in kinds.SURENESS.items()})
    abstain = Prompt("choice", _("Or, if you cannot judge"), {CANNOT_JUDGE: _("Cannot judge")})
    unit = f" ({spec.measure.unit})" if spec.measure.unit else ""
    match kinds.KINDS[question.kind].template:
        case "estimate":
            labels = {"lowest": _("Lowest plausible"), "highest": _("Highest plausible"), "best": _("Best estimate")}
            return [
                *(Prompt(x, y + unit) for x, y in labels.items()),
                Prompt("confidence", _("Percent sure that it lies in your range")),
                abstain,
            ]
        case "quantiles":
            labels = {
                "lowest": _("Low: 1 chance in 20 that it is lower"),
                "highest": _("High: 1 chance in 20 that it is higher"),
                "best": _("Middle: as likely above as below"),
            }
            return [*(Prompt(x, y + unit) for x, y in labels.items()), abstain]
        case "choices":
            return [*(Prompt(f"o{x}", y, {"1": _("Yes"), "": _("No")}) for x, y in places.items()), abstain]
        case "ranking":
            return [
                *(
                    Prompt(f"o{x}", _("Place of: {option}").format(option=y), {z: z for z in places})
                    for x, y in places.items()
                ),
                abstain,
            ]
        case "text":
            return [Prompt("text", _("Your answer")), abstain]
        case "profile":
            labels = {
                "position": _("Position, or the nearest to it"),
                "years": _("Years of experience"),
                "education": _("Highest education"),
            }
            return [
                Prompt(x, y, {} if x == "years" else dict(item.levels[x])) for x, y in labels.items() if item.levels[x]
            ]
    options = {option.choice: option.label for option in item.options}
    found = [Prompt("choice", _("Likelihood") if item.asks_likelihood else _("Your answer"), options, item.ranges)]
    if question.kind == Kind.RISK:
        found.append(Prompt("severity", _("Severity"), places))
    elif question.kind in (Kind.PAIR, Kind.COMPARISON):
        found += [
            Prompt("strength", _("How strongly?"), {code: str(words) for code, words in kinds.STRENGTHS.items()}),
            sure,
        ]
    elif spec.ranges:
        terms = {term.code: term.label for term in scale.terms}
        found += [Prompt("to", _("For a range, its other end"), terms, item.ranges), sure]
    return found


def understood(question: RoundQuestion, entered: str | kinds.Fields, scale: Scale) -> dict[str, str]:
    """The fields of a whole answer, or a refusal. One text stands for a term, a range, an option or free text."""
    asked = {prompt.field: prompt for prompt in prompts(question, scale)}
    if isinstance(entered, str):
        low, _dots, high = entered.partition("..") if "to" in asked else (entered, "", "")
        entered = {"text": entered} if "text" in asked else {"choice": low} | ({"to": high} if high else {})
    if strangers := entered.keys() - asked.keys():
        raise InputError(
            _("it takes {fields}, and not {others}").format(
                fields=listing(asked, 21), others=listing(sorted(strangers))
            )
        )
    fields = {name: code for name, text in entered.items() if (code := asked[name].stored(text.strip()))}
    if fields.get("choice") == CANNOT_JUDGE and len(fields) > 1:
        raise InputError(_("it has both an answer and “cannot judge”"))
    kinds.read(question, fields, scale)
    return fields


@transaction.atomic
def enter(
    participation: Participation, given: Sequence[answers.Given], *, conflicts: str | None = None, submit: bool = True
) -> None:
    """All or none. `conflicts`, even if empty, says that the expert has consented."""
    expert = participation.expert
    if conflicts is not None:
        answers.consent(expert, conflicts)
    elif answers.needs_consent(expert):
        raise InputError(_("{expert} has not agreed to take part.").format(expert=expert.pseudonym))
    (answers.submit if submit else answers.save)(participation, given)
    audit.record(
        expert.study,
        "answers-entered",
        expert,
        round=participation.round.number,
        questions=len({x.question for x in given}),
    )
