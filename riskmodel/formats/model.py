"""What the readers of all formats share."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from riskmodel.engine import BasicEvent, BowTie, FaultTree, Model, TreeError, parse_value
from riskmodel.engine.fault_tree.structure import Part
from tabular import InputError, Problem, fold
from tabular.flags import parse_flag
from tabular.wording import gettext as _


def basic_event(name: str, label: str, description: str, probability: str, on_demand: str = "") -> BasicEvent:
    """`probability` is empty to ask the experts, true or false for a house event, or else a value."""
    event = BasicEvent(name, label, description, on_demand=parse_flag(on_demand))
    if fold(probability) in ("true", "false"):
        return replace(event, state=fold(probability) == "true")
    return replace(event, value=parse_value(probability)) if probability else event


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
