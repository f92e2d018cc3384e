"""Public names that are imported when they are first used, so that a command does not wait for what it never needs."""

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module


def lazy_names(package: str, names: Mapping[str, Sequence[str]]) -> Callable[[str], object]:
    """A package's `__getattr__`. `names` holds those of each module."""
    modules = {name: module for module, own in names.items() for name in own}

    def find(name: str) -> object:
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(modules[name]), name)

    return find
