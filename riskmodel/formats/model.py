"""What a model file holds, and what the readers of all formats share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from riskmodel.engine import BasicEvent, BowTie, FaultTree, TreeError, parse_value, top_tree
from riskmodel.engine.tree import Part
from tabular import InputError, Problem, fold
from tabular.wording import gettext as _


@dataclass(frozen=True)
class Model:
    """`top` and `time_basis` are None where the file does not say. A bow-tie's `tree` is that of its top event."""

    tree: FaultTree
    top: str | None = None
    title: str = ""
    time_basis: str | None = None
    bowtie: BowTie | None = None

    @classmethod
    def of(cls, bowtie: BowTie, title: str = "") -> "Model":
        return cls(top_tree(bowtie.checked()), bowtie.id, title, bowtie.time_basis, bowtie)

    @property
    def kind(self) -> str:
        return self.bowtie.kind if self.bowtie else "fault-tree"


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


def checked_bowtie(problem: Callable[[Part, str], Problem], title: str, **fields: Any) -> Model:
    """The same for a bow-tie or an event tree."""
    bowtie = BowTie(**fields)
    if bowtie.in_frequencies and not bowtie.time_basis:
        raise InputError(_("a frequency is per some time: state the time_basis, such as year"))
    try:
        return Model.of(bowtie, title)
    except TreeError as error:
        raise InputError(*(problem(part, cause) for part, cause in error.faults)) from error
