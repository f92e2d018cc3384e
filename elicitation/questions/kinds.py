"""The kinds of question: what an expert fills in, the value that it is stored as, and how that reads in words.

Any kind may hold {"cannot_judge": true}. Otherwise:

    rating           {"term": code}, with "to": code for a range, and "confidence" where it is below 1
    estimate         {"lowest", "best", "highest"}, with "confidence" where it was stated
    quantiles, seed  {"lowest", "best", "highest"}: the 5 %, 50 % and 95 % quantiles
    risk             {"term": code, "severity": position from 1}
    likert, yes-no, choice   {"option": position from 1}
    choices, ranking {"options": positions from 1}, of a ranking from the first down
    text, suggest    {"text"}
    comparison, pair {"strength": 0.1 to 0.9 in favour of the first, "confidence"}
    profile          {"position", "years", "education"}
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from elicitation.models import Spec, Wording
from elicitation.panel.profiles import MOST_YEARS
from elicitation.questions.quantities import Measure
from fuzzy import Scale
from fuzzy.notation import amount, odds, percent
from fuzzy.scales import CANNOT_JUDGE
from tabular import InputError
from tabular.numbers import parse_typed
from tabular.wording import quoted

Fields = Mapping[str, str]
Value = dict[str, Any]

ENDS = ("lowest", "best", "highest")
SURENESS = {
    "1": gettext_lazy("Sure"),
    "0.8": gettext_lazy("Fairly sure"),
    "0.6": gettext_lazy("Not very sure"),
    "0.3": gettext_lazy("Guessing"),
}
STRENGTHS = {
    "0.6": gettext_lazy("Slightly"),
    "0.7": gettext_lazy("Clearly"),
    "0.8": gettext_lazy("Strongly"),
    "0.9": gettext_lazy("Overwhelmingly"),
}


class Unfinished(InputError):
    """What an expert has entered is worth keeping, but cannot count as it stands."""


def _offered(choice: str, options: Collection[str]) -> str:
    if choice and choice not in options:
        raise InputError(_("{choice} is not one of the possible answers.").format(choice=quoted(choice)))
    return choice


def _number(text: str, unit: str = "", *, probability: bool = False) -> float:
    """The question's own unit may follow the number."""
    if unit and text.lower().endswith(unit.lower()):
        text = text[: -len(unit)].strip() or text
    try:
        return parse_typed(text, probability=probability)
    except ValueError as error:
        raise Unfinished(f"{error}.") from error


def _read_rating(fields: Fields, spec: Spec, scale: Scale) -> Value:
    codes = [term.code for term in scale.terms]
    ends = {_offered(fields["choice"], codes), _offered(fields["to"], codes if spec.ranges else ())} - {""}
    sure = float(_offered(fields["confidence"], SURENESS if spec.ranges else ()) or 1)
    if not fields["choice"]:
        raise Unfinished(_("choose a term."))
    return dict(zip(("term", "to"), sorted(ends, key=codes.index), strict=False)) | (
        {"confidence": sure} if sure < 1 else {}
    )


def _describe_rating(value: Value, spec: Spec, scale: Scale) -> str:
    labels = {term.code: term.label for term in scale.terms}
    words = _(" to ").join(labels[value[end]] for end in ("term", "to") if end in value)
    return f"{words}, {_sureness(value)}" if "confidence" in value else words


def _sureness(value: Value) -> str:
    return str(SURENESS.get(f"{value['confidence']:g}", percent(value["confidence"]))).lower()


def _read_numbers(fields: Fields, spec: Spec, scale: Scale) -> Value:
    _offered(fields["choice"], ())
    value = {
        end: _number(fields[end], spec.measure.unit, probability=spec.measure.probability)
        for end in ENDS
        if fields[end]
    }
    if fault := spec.measure.fault(list(value.values())):
        raise Unfinished(f"{fault}.")
    if len(value) < len(ENDS):
        raise Unfinished(_("fill in all three values."))
    if typed := fields.get("confidence"):
        percent = _number(typed, "%")
        value["confidence"] = percent if percent < 1 and not typed.endswith("%") else percent / 100
        if not 0.1 <= value["confidence"] <= 1:
            raise Unfinished(_("give your confidence as a percentage from 10 to 100."))
    return value


def describe_range(lowest: float, best: float, highest: float, measure: Measure) -> str:
    middle = f"{amount(best)} {measure.unit}".strip()
    if measure.probability and odds(best):
        middle += f" ({odds(best)})"
    return _("{best}, between {lowest} and {highest}").format(
        best=middle, lowest=amount(lowest), highest=amount(highest)
    )


def _describe_numbers(value: Value, spec: Spec, scale: Scale) -> str:
    words = describe_range(value["lowest"], value["best"], value["highest"], spec.measure)
    if "confidence" not in value:
        return words
    return _("{range}, with {percent:g} % confidence").format(range=words, percent=100 * value["confidence"])


def _read_pair(fields: Fields, spec: Spec, scale: Scale) -> Value:
    side = _offered(fields["choice"], ("first", "same", "second"))
    strength, sure = _offered(fields["strength"], STRENGTHS), _offered(fields["confidence"], SURENESS)
    if not side:
        raise Unfinished(_("say which matters more."))
    if side != "same" and not strength:
        raise Unfinished(_("say how strongly."))
    if not sure:
        raise Unfinished(_("say how sure you are."))
    for_first = 0.5 if side == "same" else float(strength) if side == "first" else round(1 - float(strength), 1)
    return {"strength": for_first, "confidence": float(sure)}


def _describe_pair(value: Value, spec: Spec, scale: Scale) -> str:
    if value["strength"] == 0.5:
        return _("They matter about the same; {sure}").format(sure=_sureness(value))
    how = str(STRENGTHS[f"{max(value['strength'], 1 - value['strength']):.1f}"]).lower()
    winner = spec.options[value["strength"] < 0.5]
    return _("“{winner}” matters {how} more; {sure}").format(winner=winner, how=how, sure=_sureness(value))


def _read_profile(fields: Fields, spec: Spec, scale: Scale) -> Value:
    assert spec.score_table
    value: Value = {
        x: _offered(fields[x], [y.level for y in spec.score_table.of(x)]) for x in ("position", "education")
    }
    value["years"] = _number(fields["years"], _("years")) if fields["years"] else None
    if not 0 <= (value["years"] or 0) <= MOST_YEARS:
        raise Unfinished(_("the years must be from 0 to {most}.").format(most=MOST_YEARS))
    if any(spec.score_table.of(name) and not fields[name] for name in value):
        raise Unfinished(_("fill in each field."))
    return value


def _describe_profile(value: Value, spec: Spec, scale: Scale) -> str:
    years = "" if value["years"] is None else _("{years:g} years").format(years=value["years"])
    return ", ".join(filter(None, (value["position"], years, value["education"])))


def _places(spec: Spec) -> list[str]:
    return [str(place) for place in range(1, len(spec.options) + 1)]


def _read_risk(fields: Fields, spec: Spec, scale: Scale) -> Value:
    term, severity = (
        _offered(fields["choice"], [x.code for x in scale.terms]),
        _offered(fields["severity"], _places(spec)),
    )
    if not (term and severity):
        raise Unfinished(_("choose both a likelihood and a severity."))
    return {"term": term, "severity": int(severity)}


def _describe_risk(value: Value, spec: Spec, scale: Scale) -> str:
    return f"{_describe_rating(value, spec, scale)}; {spec.options[value['severity'] - 1]}"


def _read_option(fields: Fields, spec: Spec, scale: Scale) -> Value:
    return {"option": int(_offered(fields["choice"], _places(spec)))}


def _read_choices(fields: Fields, spec: Spec, scale: Scale) -> Value:
    _offered(fields["choice"], ())
    return {"options": [int(place) for place in _places(spec) if _offered(fields[f"o{place}"], ("1",))]}


def _read_ranking(fields: Fields, spec: Spec, scale: Scale) -> Value:
    _offered(fields["choice"], ())
    ranks = {int(place): _offered(fields[f"o{place}"], _places(spec)) for place in _places(spec)}
    if sorted(ranks.values()) != sorted(_places(spec)):
        raise Unfinished(_("give each a different place."))
    return {"options": sorted(ranks, key=lambda option: int(ranks[option]))}


def _describe_options(value: Value, spec: Spec, scale: Scale) -> str:
    return "; ".join(spec.options[place - 1] for place in value.get("options") or [value["option"]])


def _read_text(fields: Fields, spec: Spec, scale: Scale) -> Value:
    _offered(fields["choice"], ())
    return {"text": fields["text"]}


def _describe_text(value: Value, spec: Spec, scale: Scale) -> str:
    return str(value["text"])


@dataclass(frozen=True)
class Kind:
    """With `per_option`, each of a question's options is a field too: o1, o2 and so on."""

    template: str
    named_fields: tuple[str, ...]
    read: Callable[[Fields, Spec, Scale], Value]
    describe: Callable[[Value, Spec, Scale], str]
    per_option: bool = False


_OPTION = Kind("option", ("choice",), _read_option, _describe_options)
_QUANTILES = Kind("quantiles", ("choice", *ENDS), _read_numbers, _describe_numbers)
_PAIR = Kind("pair", ("choice", "strength", "confidence"), _read_pair, _describe_pair)
_TEXT = Kind("text", ("choice", "text"), _read_text, _describe_text)
KINDS: dict[str, Kind] = {
    Wording.Kind.RATING: Kind("rating", ("choice", "to", "confidence"), _read_rating, _describe_rating),
    Wording.Kind.RISK: Kind("risk", ("choice", "severity"), _read_risk, _describe_risk),
    Wording.Kind.ESTIMATE: Kind("estimate", ("choice", *ENDS, "confidence"), _read_numbers, _describe_numbers),
    Wording.Kind.QUANTILES: _QUANTILES,
    Wording.Kind.SEED: _QUANTILES,
    Wording.Kind.LIKERT: _OPTION,
    Wording.Kind.YES_NO: _OPTION,
    Wording.Kind.CHOICE: _OPTION,
    Wording.Kind.CHOICES: Kind("choices", ("choice",), _read_choices, _describe_options, per_option=True),
    Wording.Kind.RANKING: Kind("ranking", ("choice",), _read_ranking, _describe_options, per_option=True),
    Wording.Kind.COMPARISON: _PAIR,
    Wording.Kind.PAIR: _PAIR,
    Wording.Kind.TEXT: _TEXT,
    Wording.Kind.SUGGEST: _TEXT,
    Wording.Kind.PROFILE: Kind("profile", ("position", "years", "education"), _read_profile, _describe_profile),
}


def fields_of(question: Wording) -> tuple[str, ...]:
    kind = KINDS[question.kind]
    return (*kind.named_fields, *(f"o{place}" for place in (_places(question.spec) if kind.per_option else ())))


def signature(question: Wording, fields: Fields) -> str:
    """One line that changes whenever a field does."""
    return "|".join(" ".join(fields.get(name, "").split()) for name in fields_of(question)).rstrip("|")


def read(question: Wording, fields: Fields, scale: Scale) -> Value | None:
    """The value of these fields, or None where the expert has emptied them all."""
    names = fields_of(question)
    if strangers := [name for name, text in fields.items() if text and name not in names]:
        raise InputError(_("{choice} is not one of the possible answers.").format(choice=quoted(strangers[0])))
    if fields.get("choice") == CANNOT_JUDGE:
        return {"cannot_judge": True}
    if not signature(question, fields):
        return None
    return KINDS[question.kind].read({name: fields.get(name, "").strip() for name in names}, question.spec, scale)


def describe(question: Wording, value: Value, scale: Scale) -> str:
    return (
        _("Cannot judge") if value.get("cannot_judge") else KINDS[question.kind].describe(value, question.spec, scale)
    )
