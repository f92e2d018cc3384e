"""Keeping a model and its questions agreed on what is per demand.

An event whose probability is just a question's result has that question's basis. A formula may turn one basis into
another, so a question that only formulas use has a basis of its own.
"""

from collections.abc import Iterable
from dataclasses import replace

from django.utils.translation import gettext as _

from elicitation.models import Question
from riskmodel.engine import BasicEvent, Expression, Structure
from riskmodel.engine.what_if import Tree
from tabular import InputError, fold


def _taken(event: BasicEvent) -> str:
    """The folded key of the question whose result is this event's probability, or ""."""
    source = event.source
    return fold(source.name) if isinstance(source, Expression) and source.kind == "question" else ""


def stated(events: Iterable[BasicEvent]) -> dict[str, BasicEvent]:
    """By the folded key of a question, an event that takes its result. All that take the same one must agree."""
    found: dict[str, BasicEvent] = {}
    for event in events:
        if (key := _taken(event)) and (other := found.setdefault(key, event)).on_demand != event.on_demand:
            marked, plain = (event, other) if event.on_demand else (other, event)
            cause = _(
                "{marked} is per demand and {plain} is not, but both take the same question. Mark both, or neither."
            )
            raise InputError(cause.format(marked=marked.id, plain=plain.id))
    return found


def check_written(question: Question, event: BasicEvent) -> None:
    """A model may mark a question that was written by hand as per demand, but must not unmark it unseen."""
    if question.on_demand and not event.on_demand:
        cause = _(
            "The question {key} is asked per demand, but {event}, which takes its result, is not marked so. "
            "Mark the event, or change the question."
        )
        raise InputError(cause.format(key=question.key, event=event.id))


def marked(tree: Tree, key: str, on_demand: bool) -> Tree:
    """With this basis for every event that takes the result of this question."""
    events = (replace(x, on_demand=on_demand) if _taken(x) == fold(key) else x for x in tree.events)
    return replace(tree, events=tuple(events))


def followed(tree: Tree, event: BasicEvent) -> Tree:
    """With this event's basis for all others that take the same question."""
    return marked(tree, key, event.on_demand) if (key := _taken(event)) else tree


def is_fixed(tree: Structure, key: str, on_demand: bool) -> bool:
    """Whether this question's part in a model rules out this basis: it gives a frequency, a barrier or a condition."""
    if on_demand:
        return any(_taken(x) == fold(key) for x in tree.inputs if x != tree.event.get(x.id))
    return any(fold(key) in map(fold, tree.questions.get(name, ())) for name in tree.on_demand_by_role)
