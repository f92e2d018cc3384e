"""What a model file holds, and what the readers of all formats share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from riskmodel.engine import BasicEvent, FaultTree, TreeError, parse_value
from riskmodel.engine.tree import Part
from tabular import InputError, Problem, fold


@dataclass(frozen=True)
class Model:
    """`top` and `time_basis` are None where the file does not say."""

    tree: FaultTree
    top: str | None = None
    title: str = ""
    time_basis: str | None = None


def basic_event(name: str, label: str, description: str, probability: str) -> BasicEvent:
    """`probability` is empty to ask the experts, true or false for a house event, or else a value."""
    if fold(probability) in ("true", "false"):
        return BasicEvent(name, label, description, state=fold(probability) == "true")
    return BasicEvent(name, label, description, parse_value(probability) if probability else None)


def checked(problem: Callable[[Part, str], Problem], **fields: Any) -> FaultTree:
    """The tree, or a refusal in which `problem` has given each fault its place in the file."""
    try:
        return FaultTree(**fields)
    except TreeError as error:
        raise InputError(*(problem(part, cause) for part, cause in error.faults)) from error
