"""The ways in which a coordinator can have a question answered. Each kind of question offers its own."""

from typing import Any

from elicitation.models import Question, Spec, Wording
from elicitation.questions import kinds
from elicitation.questions.kinds.base.kind import Format
from elicitation.runtime.documents import dump
from tabular import choose


def offered(*, for_events: bool = False) -> dict[str, Format]:
    """By name. With `for_events`, only those in which a basic event can be asked."""
    every = (each for kind in kinds.by_name().values() for each in kind.formats)
    return {each.name: each for each in every if each.for_events or not for_events}


def format_of(question: Wording) -> Format:
    """A question that weights the experts has none."""
    return kinds.of(question).format_of(question.spec)


def specified(name: str, options: tuple[str, ...] = (), **measure: Any) -> tuple[str, Spec]:
    """The kind and the specification of a question in this format. `measure` applies to numbers alone."""
    kind, chosen = choose({each.name: (x, each) for x in kinds.by_name().values() for each in x.formats}, name)
    return kind.name, kind.specify(chosen, options, measure)


def question(
    name: str, key: str, text: str, guidance: str = "", options: tuple[str, ...] = (), **measure: Any
) -> Question:
    """An unsaved one in this format. With a unit it asks for a quantity, and otherwise for a probability."""
    kind, spec = specified(name, options, probability="unit" not in measure, **measure)
    return Question(key=key, kind=kind, text=text, guidance=guidance, spec_json=dump(spec))
