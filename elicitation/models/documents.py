"""Frozen dataclasses in the database, as JSON that carries its format's version."""

from collections.abc import Callable
from functools import cache
from typing import Any, Generic, TypeVar, cast, overload

from django.db import models
from pydantic import TypeAdapter

FORMAT = 1

Content = TypeVar("Content")


_adapter: Callable[[type], TypeAdapter[Any]] = cache(TypeAdapter)


def dump(content: object) -> dict[str, Any]:
    # Order lives in lists only, because PostgreSQL does not keep the order of an object's keys.
    return {"format": FORMAT, **_adapter(type(content)).dump_python(content, mode="json")}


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
            if stored["format"] > FORMAT:
                raise ValueError(f"{instance} was stored by a later release of Tholos")
            content = _adapter(self.kind).validate_python(stored)
            setattr(instance, self.cache, (stored, content))
        return cast(Content, content)

    def __set__(self, instance: models.Model, content: Content) -> None:
        setattr(instance, self.field, dump(content))
