"""A risk model of any kind, so that whoever uses one need not ask which it is."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from aggregation.methods import AggregationResult, Comparison, Panels
from fuzzy.tables.display import Display, Displayed
from riskmodel.consequences.inputs.scene import Entries, Fault, with_inputs
from riskmodel.engine.assessment import AssessmentResult, agreed_basis
from riskmodel.engine.bowtie.matrix import Matrix
from riskmodel.engine.bowtie.structure import BowTie, Outcome, Severity
from riskmodel.engine.fault_tree.structure import BasicEvent, FaultTree, Gate
from riskmodel.engine.impact import ImpactResult
from riskmodel.engine.judgements import Panel
from riskmodel.engine.kinds import KINDS, BowTieKind, Kind
from riskmodel.engine.uncertainty.ask_next import SteeringResult, steer
from riskmodel.engine.what_if import Change

# A fault tree has what this has: no outcomes, no severities and no frequencies.
_EMPTY_BOWTIE = BowTie((), (), kind="bow-tie")


@dataclass(frozen=True, repr=False)
class Model(Displayed[Gate | BasicEvent | Outcome]):
    """A fault tree, a bow-tie or an event tree. Each method named `with_…` gives a changed copy.

    Make one as `Model(tree)` or `Model.of(bowtie)`. `top` and `time_basis` are None where nobody has stated them.
    A bow-tie's `tree` is only the logic of its top event; `structure` is the whole of any model.
    """

    tree: FaultTree
    top: str | None = None
    title: str = ""
    time_basis: str | None = None
    bowtie: BowTie | None = None

    @classmethod
    def of(cls, bowtie: BowTie, title: str = "") -> "Model":
        """Of a bow-tie or an event tree. One with faults is refused."""
        return cls(title=title, **BowTieKind(bowtie).model_fields(bowtie))

    @property
    def kind(self) -> str:
        """One of "fault-tree", "bow-tie" and "event-tree"."""
        return self.bowtie.kind if self.bowtie else "fault-tree"

    @property
    def structure(self) -> FaultTree | BowTie:
        return self.bowtie or self.tree

    @property
    def _own(self) -> Kind[Any]:
        return KINDS[self.kind](self.structure, self.top, self.time_basis)

    @property
    def _roles(self) -> BowTie:
        return self.bowtie or _EMPTY_BOWTIE

    @property
    def inputs(self) -> tuple[BasicEvent, ...]:
        """All that has a probability or a frequency of its own, and that a what-if can change."""
        return self.structure.inputs

    @cached_property
    def questions(self) -> dict[str, list[str]]:
        """The questions on likelihood that each input draws on, for those that draw on any."""
        structure = self.structure
        return {each.id: keys for each in self.inputs if (keys := structure.drawn_on(each.source))}

    @property
    def severity_questions(self) -> dict[str, tuple[Outcome, Severity]]:
        return self._roles.severity_questions

    @property
    def outcomes(self) -> tuple[Outcome, ...]:
        return self._roles.outcomes

    @property
    def matrix(self) -> Matrix:
        return self._roles.matrix

    @property
    def in_frequencies(self) -> bool:
        return self._roles.in_frequencies

    @property
    def scene(self) -> Entries:
        """The inputs of its consequences."""
        return self.structure.scene

    @property
    def has_one_top(self) -> bool:
        """Whether it is always assessed from its own top event. Any gate of a fault tree can be the `top`."""
        return self._own.has_one_top

    @property
    def takes_criterion(self) -> bool:
        """Whether a study's criterion judges its top event. A limit of its own overrides that."""
        return self._own.takes_criterion and not self.structure.limit

    def label_of(self, name: str) -> str:
        return self.structure.label_of(name)

    def faults_with_scene(self, scene: Entries) -> list[Fault]:
        """Why `with_scene` would refuse these entries."""
        return replace(self.structure.unchecked(), scene=scene).scene_faults()

    def with_structure(self, structure: FaultTree | BowTie) -> "Model":
        """With an edited copy of its `structure`. One with faults is refused."""
        return replace(self, **self._own.model_fields(structure))

    def with_changes(self, changes: Iterable[Change]) -> "Model":
        """What if these inputs were otherwise?"""
        return self.with_structure(self._own.with_changes(changes))

    def with_limit(self, limit: float | None) -> "Model":
        """Judged against this limit, or with None by DNV's ranks where those apply."""
        return self.with_structure(replace(self.structure, limit=limit))

    def with_scene(self, scene: Entries) -> "Model":
        return self.with_structure(replace(self.structure, scene=scene))

    def with_inputs(self, changes: Iterable[tuple[str, str]]) -> "Model":
        """With other inputs for its consequences, each named as RISER.pressure."""
        return self.with_scene(with_inputs(self.scene, changes))

    def with_time_basis(self, time_basis: str) -> "Model":
        """A model that states another is refused, since its figures would change their meaning."""
        basis = agreed_basis(self.time_basis, time_basis)
        return replace(self.with_structure(self._own.with_time_basis(basis)), time_basis=basis)

    def assessed(self, panel: Panel | None = None, time_basis: str | None = None, **wanted: Any) -> AssessmentResult:
        """`panel` answers its questions. Further keywords are those of `assess`, such as `cut_sets` and `budget`."""
        return self._own.assess(panel or Panel(), time_basis, **wanted)

    def impact(self, comparison: Comparison, time_basis: str) -> ImpactResult:
        """Its top event under each variant of a comparison. `time_basis` is what the experts were asked about."""
        return self._own.impact(comparison, time_basis)

    def steering(
        self, assessment: AssessmentResult, panels: Panels | None, aggregation: AggregationResult | None = None
    ) -> SteeringResult:
        """Ask next: which questions make this assessment of it unsure. See `steer` for the arguments."""
        return steer(self.structure, self._own.subject, assessment, panels, aggregation)

    def _display(self) -> Display:
        from riskmodel import displays

        return displays.of_model(self)

    def _parts(self) -> Iterable[tuple[str, Gate | BasicEvent | Outcome]]:
        yield from ((each.id, each) for each in self.inputs)
        yield from self.structure.gate.items()
        yield from ((each.id, each) for each in self.outcomes)
