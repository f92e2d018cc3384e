"""What each kind of model does in its own way. Only `Model` calls these."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from aggregation.methods import Comparison
from riskmodel.engine.assessment import AssessmentResult, agreed_basis, assess
from riskmodel.engine.bowtie.assessment import assess_bowtie
from riskmodel.engine.bowtie.structure import BowTie
from riskmodel.engine.bowtie.wiring import top_tree
from riskmodel.engine.fault_tree.structure import FaultTree, Structure
from riskmodel.engine.impact import ImpactResult, bowtie_impact, impact
from riskmodel.engine.judgements import Panel
from riskmodel.engine.uncertainty.ask_next import Subject, bowtie_subject, tree_subject
from riskmodel.engine.what_if import Change, changed, changed_bowtie

Own = TypeVar("Own", bound=Structure)


@dataclass(frozen=True)
class Kind(ABC, Generic[Own]):
    """One kind, for one model's `structure`. `top` and `time_basis` are that model's."""

    structure: Own
    top: str | None = None
    time_basis: str | None = None

    @property
    @abstractmethod
    def takes_criterion(self) -> bool:
        """Whether a study's criterion may judge the top event."""

    @property
    @abstractmethod
    def has_one_top(self) -> bool: ...

    @abstractmethod
    def model_fields(self, structure: Own) -> dict[str, Any]:
        """The fields of a `Model` that follow from this structure. One with faults is refused."""

    @abstractmethod
    def with_time_basis(self, time_basis: str | None) -> Own: ...

    @abstractmethod
    def with_changes(self, changes: Iterable[Change]) -> Own: ...

    @abstractmethod
    def assess(self, panel: Panel, time_basis: str | None, **wanted: Any) -> AssessmentResult: ...

    @abstractmethod
    def impact(self, comparison: Comparison, time_basis: str) -> ImpactResult: ...

    @abstractmethod
    def subject(self, prepared: Own, assessment: AssessmentResult) -> Subject:
        """What Ask next ranks the questions by."""


class FaultTreeKind(Kind[FaultTree]):
    takes_criterion = True
    has_one_top = False

    def model_fields(self, structure: FaultTree) -> dict[str, Any]:
        return {"tree": structure}

    def with_time_basis(self, time_basis: str | None) -> FaultTree:
        return self.structure  # which holds none

    def with_changes(self, changes: Iterable[Change]) -> FaultTree:
        return changed(self.structure, changes)

    def assess(self, panel: Panel, time_basis: str | None, **wanted: Any) -> AssessmentResult:
        basis = agreed_basis(self.time_basis, time_basis)
        return assess(
            self.structure, panel.aggregation, self.top, time_basis=basis, with_lost=panel.with_lost, **wanted
        )

    def impact(self, comparison: Comparison, time_basis: str) -> ImpactResult:
        return impact(self.structure, comparison, time_basis, self.top)

    def subject(self, prepared: FaultTree, assessment: AssessmentResult) -> Subject:
        return tree_subject(prepared, assessment)


class BowTieKind(Kind[BowTie]):
    takes_criterion = True
    has_one_top = True

    def model_fields(self, structure: BowTie) -> dict[str, Any]:
        tree = top_tree(structure.checked())
        return {"tree": tree, "top": structure.id, "time_basis": structure.time_basis, "bowtie": structure}

    def with_time_basis(self, time_basis: str | None) -> BowTie:
        return replace(self.structure, time_basis=agreed_basis(self.structure.time_basis, time_basis))

    def with_changes(self, changes: Iterable[Change]) -> BowTie:
        return changed_bowtie(self.structure, changes)

    def assess(self, panel: Panel, time_basis: str | None, **wanted: Any) -> AssessmentResult:
        return assess_bowtie(self.structure, panel, time_basis=time_basis, **wanted)

    def impact(self, comparison: Comparison, time_basis: str) -> ImpactResult:
        return bowtie_impact(self.structure, comparison, time_basis)

    def subject(self, prepared: BowTie, assessment: AssessmentResult) -> Subject:
        return bowtie_subject(prepared, assessment)


class EventTreeKind(BowTieKind):
    takes_criterion = False  # an initiating event is a premise


KINDS: dict[str, type[Kind[Any]]] = {"fault-tree": FaultTreeKind, "bow-tie": BowTieKind, "event-tree": EventTreeKind}
