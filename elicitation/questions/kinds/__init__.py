"""The kinds of question. Each module here holds one, as a subclass of `Kind`, and is found by being here.

This module is imported by the models. The kinds themselves are loaded later, and so may import models.
"""

import logging
import pkgutil
from collections.abc import Callable
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from django.core.exceptions import ImproperlyConfigured
from django.utils.translation import gettext as _

from elicitation.questions.kinds.base.fields import Fields, Unfinished, Value, not_offered
from elicitation.questions.kinds.base.kind import Kind
from elicitation.questions.kinds.base.ranges import ENDS
from fuzzy import Scale
from fuzzy.scales import CANNOT_JUDGE

if TYPE_CHECKING:
    from elicitation.models import Wording

__all__ = ["ENDS", "Fields", "Kind", "Unfinished", "Value"]

LONGEST_NAME = 20

logger = logging.getLogger(__name__)


@cache
def by_name() -> dict[str, Kind]:
    """Every kind, in the order of their positions."""
    modules = [each.name for each in pkgutil.iter_modules(__path__) if not each.ispkg]
    found = sorted((_kind_in(import_module(f"{__name__}.{name}")) for name in modules), key=lambda x: x.position)
    _refuse_repeats("kinds of question", [kind.name for kind in found])
    _refuse_repeats("formats", [each.name for kind in found for each in kind.formats])
    return {kind.name: kind for kind in found}


def _kind_in(module: ModuleType) -> Kind:
    classes = (each for each in vars(module).values() if isinstance(each, type) and issubclass(each, Kind))
    own = [each for each in classes if each.__module__ == module.__name__]
    if len(own) != 1:
        raise ImproperlyConfigured(f"{module.__name__} must define one subclass of Kind, and has {len(own)}.")
    unset = {name for name in Kind.__annotations__ if not hasattr(own[0], name)}
    if lacking := sorted(unset | own[0].__abstractmethods__):
        raise ImproperlyConfigured(f"The kind of question in {module.__name__} lacks {', '.join(lacking)}.")
    if len(own[0].name) > LONGEST_NAME:
        raise ImproperlyConfigured(f"The name of the kind in {module.__name__} has over {LONGEST_NAME} characters.")
    return own[0]()


def _refuse_repeats(what: str, names: list[str]) -> None:
    if repeated := sorted({name for name in names if names.count(name) > 1}):
        raise ImproperlyConfigured(f"Two {what} have the same name: {', '.join(repeated)}.")


def of(question: "Wording") -> Kind:
    return by_name()[question.kind]


def names_where(holds: Callable[[Kind], object]) -> tuple[str, ...]:
    """For a query: the names of the kinds of which this holds."""
    return tuple(name for name, kind in by_name().items() if holds(kind))


def fields_of(question: "Wording") -> tuple[str, ...]:
    return of(question).fields(question.spec)


def signature(question: "Wording", fields: Fields) -> str:
    """One line that changes whenever a field does."""
    return "|".join(" ".join(fields.get(name, "").split()) for name in fields_of(question)).rstrip("|")


def read(question: "Wording", fields: Fields, scale: Scale) -> Value | None:
    """The value of these fields, or None where the expert has emptied them all."""
    kind, spec = of(question), question.spec
    names = kind.fields(spec)
    if strangers := [name for name, text in fields.items() if text and name not in names]:
        raise not_offered(strangers[0])
    if fields.get("choice") == CANNOT_JUDGE:
        return {"cannot_judge": True}
    entered = {name: fields.get(name, "").strip() for name in names}
    if entered.get("choice") and not kind.has_choice:
        raise not_offered(entered["choice"])
    return kind.read(entered, spec, scale) if any(entered.values()) else None


def describe(question: "Wording", value: Value, scale: Scale) -> str:
    return _("Cannot judge") if value.get("cannot_judge") else of(question).describe(value, question.spec, scale)


def stands_for(question: "Wording", value: Value, scale: Scale) -> str:
    return "" if value.get("cannot_judge") else of(question).stands_for(value, scale)


def implied(question: "Wording", value: Value, scale: Scale) -> str:
    try:
        return "" if value.get("cannot_judge") else of(question).implied(value, question.spec, scale)
    except (ArithmeticError, ValueError):
        # The sentence is a courtesy. A page that gets no reply to a save would send that answer for ever.
        logger.exception("Could not say what an answer to %s implies", question.key)
        return ""
