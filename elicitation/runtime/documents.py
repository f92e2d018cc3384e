"""Frozen dataclasses in the database, as JSON that carries its format's version."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from functools import cache
from typing import Any, Generic, TypeVar, cast, overload

from django.db import models
from django.utils.translation import gettext as _
from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from elicitation.runtime import upgrades
from elicitation.runtime.upgrades import Json
from tabular import InputError, Problem
from tabular.wording import quoted

FORMAT = upgrades.VERSIONS.current

Content = TypeVar("Content")


_adapter: Callable[[type], TypeAdapter[Any]] = cache(TypeAdapter)


class UnreadableRecord(ValueError):
    """Not an `InputError`, because code that falls back on a default after bad input must not do so after this."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.problem = problem

    def __str__(self) -> str:
        return _("A stored record cannot be read. {problem}.").format(problem=self.problem)


def dump(content: object) -> Json:
    # Order lives in lists only, because PostgreSQL does not keep the order of an object's keys.
    return {"format": FORMAT, **_adapter(type(content)).dump_python(content, mode="json")}


def upgraded(kind: type, stored: Any) -> Json:
    """Stored JSON under today's names, without its format number. `stored` itself stays as it is."""
    steps = upgrades.VERSIONS.steps_from(stored.get("format") if isinstance(stored, dict) else None)
    values = {key: value for key, value in stored.items() if key != "format"}
    if rewrites := [step.rewrite for step in steps if step.rewrite]:
        values = deepcopy(values)
        try:
            for rewrite in rewrites:
                rewrite(kind, values)
        except (LookupError, TypeError, AttributeError) as error:
            raise InputError(_("it does not hold what format {format} holds").format(**stored)) from error
    return values


def load(kind: type[Content], stored: Any) -> Content:
    """The reverse of `dump`. A key that no field takes is refused at any depth, since it may have meant anything."""
    values = upgraded(kind, stored)
    try:
        return cast(Content, _adapter(kind).validate_python(values, extra="forbid"))
    except ValidationError as error:
        raise InputError(_likeliest_problem(error, values)) from error


def within(place: str, refusal: InputError) -> Problem:
    """What `load` refused, with where its JSON is from."""
    problem = refusal.problems[0]
    return Problem(problem.cause, place=f"{place}/{problem.place}".removesuffix("/"))


def _likeliest_problem(error: ValidationError, values: Json) -> Problem:
    """Each member of a union complains. The true fault is the deepest, and then the one that they agree on."""
    faults = [(_path(each, values), each) for each in error.errors(include_url=False)]
    votes = Counter(path for path, _fault in faults)
    path, fault = max(faults, key=lambda each: (len(each[0]), votes[each[0]]))
    if fault["type"] == "unexpected_keyword_argument":
        cause = _("this release of Tholos does not know the key {name}").format(name=quoted(path[-1]))
        return Problem(cause, place="/".join(path[:-1]))
    cause = _("it is missing") if fault["type"] == "missing" else _("its value is not valid ({reason})")
    return Problem(cause.format(reason=fault["msg"].removeprefix("Value error, ")), place="/".join(path))


def _path(fault: ErrorDetails, values: Any) -> tuple[str, ...]:
    """The keys that lead to a fault, without the names of a union's members that pydantic puts among them."""
    path = []
    for key in fault["loc"][:-1] if fault["type"] == "missing" else fault["loc"]:
        with suppress(LookupError, TypeError):
            values = values[key]
            path.append(str(key))
    return (*path, str(fault["loc"][-1])) if fault["type"] == "missing" else tuple(path)


class Document(Generic[Content]):
    """An attribute `x` that reads and writes the JSON field `x_json` as a dataclass."""

    def __init__(self, kind: type[Content]) -> None:
        self.kind = kind

    def __set_name__(self, owner: type, name: str) -> None:
        self.field, self.cache = f"{name}_json", f"_{name}_cache"

    @overload
    def __get__(self, instance: None, owner: type) -> "Document[Content]": ...
    @overload
    def __get__(self, instance: models.Model, owner: type) -> Content: ...
    def __get__(self, instance: models.Model | None, owner: type) -> "Content | Document[Content]":
        if instance is None:
            return self
        stored = getattr(instance, self.field)
        source, content = getattr(instance, self.cache, (None, None))
        if content is None or source is not stored:
            try:
                content = load(self.kind, stored)
            except InputError as error:
                # Not by str(instance), which may read this very document.
                place = f"{type(instance).__name__} {instance.pk}, {self.field}"
                raise UnreadableRecord(within(place, error)) from error
            setattr(instance, self.cache, (stored, content))
        return cast(Content, content)

    def __set__(self, instance: models.Model, content: Content) -> None:
        """JSON of an earlier format stays if it says the same, so that saving a form unchanged changes nothing."""
        new, stored = dump(content), vars(instance).get(self.field)
        with suppress(InputError):
            if stored and dump(load(self.kind, stored)) == new:
                return
        setattr(instance, self.field, new)


@cache
def documents_of(model: type[models.Model]) -> tuple[Document[Any], ...]:
    return tuple(each for base in model.__mro__ for each in vars(base).values() if isinstance(each, Document))
