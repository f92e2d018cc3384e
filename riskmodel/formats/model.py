"""What a model file holds, and what the readers of all formats share."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from riskmodel.consequences.inputs.scene import with_inputs
from riskmodel.engine import (
    AssessmentResult,
    BasicEvent,
    BowTie,
    FaultTree,
    Panel,
    TreeError,
    assess,
    assess_bowtie,
    parse_value,
    top_tree,
)
from riskmodel.engine.assessment import agreed_basis
from riskmodel.engine.fault_tree.structure import Part
from tabular import InputError, Problem, fold
from tabular.flags import parse_flag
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

    def with_inputs(self, changes: Iterable[tuple[str, str]]) -> "Model":
        """With other inputs for its consequences, each named as RISER.pressure."""
        scene = with_inputs((self.bowtie or self.tree).scene, changes)
        if self.bowtie:
            return Model.of(replace(self.bowtie, scene=scene), self.title)
        return replace(self, tree=replace(self.tree, scene=scene))

    def assessed(self, panel: Panel | None = None, time_basis: str | None = None) -> AssessmentResult:
        if self.bowtie:
            return assess_bowtie(self.bowtie, panel, time_basis=time_basis)
        basis = agreed_basis(self.time_basis, time_basis)
        panel = panel or Panel()
        return assess(self.tree, panel.aggregation, self.top, time_basis=basis, with_lost=panel.with_lost)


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
