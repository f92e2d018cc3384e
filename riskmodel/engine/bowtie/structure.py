"""A bow-tie or an event tree, and what makes it a valid one. These field names are part of the stored format.

Whatever can happen is a basic event or a gate of the underlying `Structure`, which holds its wording and its
probability. A threat, a barrier and an escalation factor only give the node with their id a role.
"""

import math
from collections import Counter
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import ClassVar, Literal

from fuzzy import Corners
from riskmodel.consequences.inputs.checks import faults_of
from riskmodel.consequences.inputs.scene import Entry, Scene
from riskmodel.engine.bowtie.matrix import Matrix, labels, place
from riskmodel.engine.fault_tree.expressions import Expression, Value, names, parse, written
from riskmodel.engine.fault_tree.structure import BasicEvent, Fault, Gate, Structure, TreeError, cycle_path, id_fault
from riskmodel.engine.fault_tree.valuation import Unanswered, Valuation
from tabular import InputError, fold
from tabular.wording import gettext as _
from tabular.wording import gettext_noop, listing, quoted

MAX_SEQUENCES = 500
ROUNDING = 1e-12

Kind = Literal["bow-tie", "event-tree"]
Status = Literal["working", "degraded", "out-of-service"]
KINDS = {"bow-tie": gettext_noop("Bow-tie"), "event-tree": gettext_noop("Event tree")}
STATUSES = {
    "working": gettext_noop("Working"),
    "degraded": gettext_noop("Degraded"),
    "out-of-service": gettext_noop("Out of service"),
}


@dataclass(frozen=True)
class Threat:
    """With a `frequency`, its node is a house event that is true, or a gate that must hold when the threat occurs."""

    id: str
    barriers: tuple[str, ...] = ()
    category: str = ""
    frequency: Value | None = None


@dataclass(frozen=True)
class Barrier:
    """Its node is its failure on demand. `if_degraded` is the further probability of failing while it is degraded."""

    id: str
    escalations: tuple[str, ...] = ()
    owner: str = ""
    status: Status = "working"
    last_checked: date | None = None
    if_degraded: float | None = None

    @property
    def impairment(self) -> float:
        """The probability that its status alone defeats it. With no figure, a degraded barrier gets no credit."""
        if self.status == "degraded" and self.if_degraded is not None:
            return self.if_degraded
        return float(self.status != "working")

    @property
    def wording(self) -> str:
        return _(STATUSES[self.status])


@dataclass(frozen=True)
class Escalation:
    """It defeats the barriers that name it, if it occurs and all its `controls`, which are barriers, fail."""

    id: str
    controls: tuple[str, ...] = ()


@dataclass(frozen=True)
class Branch:
    """Taken if `event` occurs, and leading to a fork or an outcome. A fork's last branch has none: it is the rest."""

    label: str
    then: str
    event: str = ""


@dataclass(frozen=True)
class Fork:
    """Of two branches, the first may hang on any event, gate or barrier. More have events that exclude each other."""

    id: str
    label: str
    branches: tuple[Branch, ...]

    @property
    def events(self) -> list[str]:
        return [branch.event for branch in self.branches[:-1]]


@dataclass(frozen=True)
class Severity:
    """One of the matrix's classes by name, or a value on their scale: a number, a range or a question."""

    category: str
    grade: str = ""
    value: Value | None = None

    @classmethod
    def parse(cls, category: str, text: str, matrix: Matrix) -> "Severity":
        known = labels(matrix.severity)
        if fold(text) in map(fold, known) or not any(each.isdigit() or each == "(" for each in text):
            return cls(category, known[place(text, known)])
        return cls(category, value=parse(text))

    @property
    def question(self) -> str:
        return self.value.name if isinstance(self.value, Expression) and self.value.kind == "question" else ""

    @property
    def notation(self) -> str:
        return self.grade if self.value is None else written(self.value)

    def corners(self, matrix: Matrix) -> Corners:
        """Of one that is not asked of the experts."""
        if (value := self.value) is None:
            return matrix.severity.terms[place(self.grade, labels(matrix.severity))].corners
        given = value.arguments if isinstance(value, Expression) and value.kind in ("fuzzy", "interval") else (value,)
        x = [each for each in given if not isinstance(each, Expression)]
        if len(x) < len(given) or x != sorted(x) or not 0 <= x[0] <= x[-1] <= 1:
            cause = _("{text} is no severity: give one of {names}, or a number or a fuzzy number from 0 to 1")
            raise InputError(cause.format(text=quoted(self.notation), names=listing(labels(matrix.severity))))
        return (x[0], x[0], x[-1], x[-1]) if len(x) < 3 else (x[0], x[1], x[-2], x[-1])


@dataclass(frozen=True)
class Outcome:
    """A consequence. It follows the branches that lead to it, or with none the top event itself.

    It then occurs if its `condition` does, where it has one, and all its recovery `barriers` fail.
    """

    id: str
    label: str = ""
    barriers: tuple[str, ...] = ()
    condition: str = ""
    severities: tuple[Severity, ...] = ()


@dataclass(frozen=True)
class Route:
    """A sequence through the forks: each one's id, and the place of the branch that is taken."""

    steps: tuple[tuple[str, int], ...]
    outcome: str


@dataclass(frozen=True, kw_only=True)
class BowTie(Structure):
    """An event tree is a bow-tie whose one threat is its initiating event. Either may have faults until `checked`.

    `label` words the top event. `time_basis` is what its threats are per, where that was stated.
    """

    kind: Kind
    label: str = ""
    threats: tuple[Threat, ...] = ()
    barriers: tuple[Barrier, ...] = ()
    escalations: tuple[Escalation, ...] = ()
    forks: tuple[Fork, ...] = ()
    outcomes: tuple[Outcome, ...] = ()
    matrix: Matrix = field(default_factory=Matrix)
    time_basis: str | None = None

    scene_serves: ClassVar[str] = "outcomes"

    @cached_property
    def id(self) -> str:
        """The top event's, which no node has."""
        taken = set(map(fold, (*self.gate, *self.event, *self.fork, *self.outcome)))
        return "TOP event" if "top" in taken | {fold(group.id) for group in self.common_causes} else "TOP"

    @cached_property
    def threat(self) -> dict[str, Threat]:
        return {each.id: each for each in self.threats}

    @cached_property
    def barrier(self) -> dict[str, Barrier]:
        return {each.id: each for each in self.barriers}

    @cached_property
    def escalation(self) -> dict[str, Escalation]:
        return {each.id: each for each in self.escalations}

    @cached_property
    def fork(self) -> dict[str, Fork]:
        return {each.id: each for each in self.forks}

    @cached_property
    def outcome(self) -> dict[str, Outcome]:
        return {each.id: each for each in self.outcomes}

    @property
    def kind_wording(self) -> str:
        return _(KINDS[self.kind])

    @property
    def in_frequencies(self) -> bool:
        return any(threat.frequency is not None for threat in self.threats)

    @property
    def categories(self) -> list[str]:
        return list(dict.fromkeys(each.category for outcome in self.outcomes for each in outcome.severities))

    @property
    def severity_questions(self) -> dict[str, tuple[Outcome, Severity]]:
        return {x.question: (outcome, x) for outcome in self.outcomes for x in outcome.severities if x.question}

    @property
    def conditions(self) -> list[str]:
        """The nodes that branches and outcomes hang on."""
        named = (*(x for fork in self.forks for x in fork.events), *(x.condition for x in self.outcomes))
        return [name for name in named if name]

    @property
    def cast(self) -> list[str]:
        return list(dict.fromkeys([*self.threat, *self.barrier, *self.escalation, *self.conditions]))

    @cached_property
    def reached(self) -> set[str]:
        """The forks and outcomes that a branch leads to."""
        return {branch.then for fork in self.forks for branch in fork.branches}

    @cached_property
    def routes(self) -> list[Route]:
        """From the top of the event tree to its bottom, and then the outcomes that follow the top event directly.

        It stops just past `MAX_SEQUENCES`, and at a cycle, so that a draft with faults can still be drawn.
        """
        found: list[Route] = []
        waiting = [Route((), name) for name in reversed([*self.fork, *self.outcome]) if name not in self.reached]
        while waiting and len(found) <= MAX_SEQUENCES:
            route = waiting.pop()
            fork = self.fork.get(route.outcome)
            if fork and fork.branches and fork.id not in dict(route.steps):
                onward = (Route((*route.steps, (fork.id, n)), x.then) for n, x in enumerate(fork.branches))
                waiting += reversed(list(onward))
            else:
                found.append(route)
        return found

    @property
    def inputs(self) -> tuple[BasicEvent, ...]:
        """The events, with each frequency as the value of its threat."""
        rated = {x.id: BasicEvent(x.id, self.label_of(x.id), value=x.frequency) for x in self.threats}
        return tuple(({**self.event} | {name: x for name, x in rated.items() if x.value is not None}).values())

    @property
    def on_demand_by_role(self) -> set[str]:
        return {*self.barrier, *self.conditions} - self.threat.keys()

    @property
    def selectable(self) -> list[str]:
        parts = (self.id, *self.threat, *self.barrier, *self.escalation, *self.fork, *self.outcome)
        return list(dict.fromkeys([*parts, *super().selectable]))

    def label_of(self, name: str) -> str:
        if name == self.id and self.kind == "event-tree" and self.threats and not self.label:
            return self.label_of(self.threats[0].id) or self.threats[0].id
        if name == self.id:
            return self.label
        end = self.outcome.get(name) or self.fork.get(name)
        return end.label if end else super().label_of(name)

    def wording_of(self, route: Route) -> str:
        taken = ((self.fork[name], self.fork[name].branches[place]) for name, place in route.steps)
        return " → ".join(f"{fork.label or fork.id}: {branch.label or branch.then}" for fork, branch in taken)

    def asked(self, name: str) -> list[str]:
        """The questions that a threat's frequency or an event draws on."""
        threat = self.threat.get(name)
        return self.drawn_on(threat.frequency) if threat and threat.frequency else self.questions.get(name, [])

    @cached_property
    def _is_sound(self) -> bool:
        """Remembered, because each step from a stored model to its result checks it."""
        return not self.faults()

    @property
    def asks_likelihoods(self) -> bool:
        return any(self.drawn_on(event.source) for event in self.inputs)

    def checked(self) -> "BowTie":
        self.check_settings()
        if not self._is_sound:
            raise TreeError(*self.faults())
        return self

    def with_barrier(self, barrier: Barrier) -> "BowTie":
        return replace(self, barriers=tuple((self.barrier | {barrier.id: barrier}).values()))

    def faults(self) -> list[Fault]:
        beneath = super().faults()
        found = [*self._reference_faults(), *self._threat_faults(), *self._fork_faults(), *self._outcome_faults()]
        found += self._reserved_id_faults()
        return [*beneath, *found] if beneath or found else [*self._cycle_faults(), *self._figure_faults()]

    def read_scene(self) -> Scene:
        return Scene(self.scene, {"outcomes": self.outcome, "events": (), "nodes": ()})

    def scene_faults(self) -> list[tuple[Entry, str]]:
        return faults_of(self.read_scene(), self.scene_serves) if self.scene else []

    def _reference_faults(self) -> Iterator[Fault]:
        nodes = {*self.gate, *self.event}
        roles: list[Threat | Barrier | Escalation] = [*self.threats, *self.barriers, *self.escalations]
        ends: list[Fork | Outcome] = [*self.forks, *self.outcomes]
        for group in (self.threats, self.barriers, self.escalations, ends):
            counts = Counter(part.id for part in group)
            yield from ((x, _("{name} is given twice").format(name=quoted(x.id))) for x in group if counts[x.id] > 1)
        for role in roles:
            yield from _missing(role, [role.id], nodes, _("{name} is neither a gate nor an event"))
            if role.id in self.barrier and not isinstance(role, Barrier):
                yield role, _("{name} is also a barrier").format(name=role.id)
        for end in ends:
            is_own = isinstance(end, Outcome) and end.condition == end.id
            if end.id in nodes and (not is_own or end.id in (*self.threat, *self.barrier, *self.escalation)):
                yield end, _("{name} is also the name of an event or of a gate").format(name=end.id)
        guarded: list[Threat | Outcome] = [*self.threats, *self.outcomes]
        for part in guarded:
            yield from _missing(part, part.barriers, self.barrier, _("{name} is not one of the barriers"))
        for factor in self.escalations:
            yield from _missing(factor, factor.controls, self.barrier, _("{name} is not one of the barriers"))
        for barrier in self.barriers:
            cause = _("{name} is not one of the escalation factors")
            yield from _missing(barrier, barrier.escalations, self.escalation, cause)
            if not 0 <= (barrier.if_degraded or 0) <= 1:
                yield barrier, _("its further probability of failing while degraded must be from 0 to 1")

    def _reserved_id_faults(self) -> Iterator[Fault]:
        """The wiring names its own nodes by a part's id and a word, and results show those names."""
        owners: dict[str, Container[str]] = {
            "passes": self.threat,
            "fails": self.barrier,
            "impaired": self.barrier,
            "acts": self.escalation,
            "otherwise": self.fork,
        }
        nodes: list[Gate | BasicEvent] = [*self.gates, *self.events]
        for node in nodes:
            owner, _space, word = node.id.rpartition(" ")
            if node.id == self.id or owner in owners.get(word, ()):
                yield (
                    node,
                    _("Tholos needs the id {name} for this bow-tie; choose another").format(name=quoted(node.id)),
                )

    def _threat_faults(self) -> Iterator[Fault]:
        if not self.threats:
            yield self, _("there is no threat or initiating event yet")
        if self.kind == "event-tree" and (len(self.threats) > 1 or any(x.barriers for x in self.threats)):
            yield self, _("an event tree has one initiating event and no preventive barrier; a bow-tie can have more")
        for threat in self.threats if self.in_frequencies else ():
            if threat.frequency is None:
                cause = _("this is a probability, but {others} is a frequency; give all threats the one or the other")
                yield threat, cause.format(others=next(x.id for x in self.threats if x.frequency is not None))
            elif threat.id in (*self.parents, *self.escalation, *self.conditions):
                yield threat, _("a frequency is no probability, so no gate, branch or barrier can take it as an input")
            elif threat.id in self.event and not self.event[threat.id].state:
                yield threat, _("a threat has a frequency or a probability, and not both")

    def _fork_faults(self) -> Iterator[Fault]:
        uses = Counter([*self.conditions, *self.threat, *self.barrier, *self.escalation, *self.parents])
        uses.update(name for link in self.links for name in link.members)
        for fork in self.forks:
            cause = _("a branch leads to {name}, which is neither a fork nor an outcome")
            yield from _missing(fork, (x.then for x in fork.branches), {*self.fork, *self.outcome}, cause)
            if len(fork.branches) < 2:
                yield fork, _("a fork needs two or more branches")
            elif fork.branches[-1].event or not all(fork.events):
                yield fork, _("the last branch, and no other, takes the rest and has no probability of its own")
            elif len(fork.branches) > 2 and any(x not in self.event or uses[x] > 1 for x in fork.events):
                yield fork, _("a fork of more than two branches needs a probability for each, used nowhere else")
            else:
                yield from _missing(
                    fork, fork.events, {*self.gate, *self.event}, _("{name} is neither a gate nor an event")
                )
        starts = [fork for fork in self.forks if fork.id not in self.reached]
        for fork in starts[1:]:
            yield fork, _("no branch leads to it, and the event tree starts at {first}").format(first=starts[0].id)
        try:
            TopologicalSorter({x.id: [branch.then for branch in x.branches] for x in self.forks}).prepare()
        except CycleError as error:
            yield self.fork[error.args[1][0]], _("the forks form a cycle: {path}").format(path=cycle_path(error))
        if len(self.routes) > MAX_SEQUENCES:
            yield self, _("there are more than {most} sequences").format(most=MAX_SEQUENCES)
        if self.kind == "event-tree" and not self.forks:
            yield self, _("an event tree needs at least one fork")

    def _outcome_faults(self) -> Iterator[Fault]:
        for outcome in self.outcomes:
            cause = _("{name} is neither a gate nor an event")
            yield from _missing(outcome, filter(None, [outcome.condition]), {*self.gate, *self.event}, cause)
            if self.kind == "event-tree" and self.forks and outcome.id not in self.reached:
                yield outcome, _("no branch leads to it")
            if self.kind == "event-tree" and (outcome.barriers or outcome.condition):
                yield outcome, _("in an event tree, a barrier or a condition is a fork, so that the outcomes add up")
            if len({fold(x.category) for x in outcome.severities if x.category}) < len(outcome.severities):
                yield outcome, _("each severity needs a category of its own")
            for severity in outcome.severities:
                if alike := [x for x in self.categories if fold(x) == fold(severity.category)][1:]:
                    yield outcome, _("the category {name} is spelt in two ways").format(name=quoted(alike[0]))
                try:
                    if not severity.question:
                        severity.corners(self.matrix)
                    elif fault := id_fault(severity.question):
                        yield outcome, fault
                except InputError as error:
                    yield outcome, str(error)

    def _cycle_faults(self) -> Iterator[Fault]:
        needs = {gate.id: set(gate.inputs) for gate in self.gates}
        for barrier in self.barriers:
            for name in barrier.escalations:
                needs.setdefault(barrier.id, set()).update([name, *self.escalation[name].controls])
        try:
            TopologicalSorter(needs).prepare()
        except CycleError as error:
            part = next(self.barrier[name] for name in error.args[1] if name in self.barrier)
            yield part, _("its failure would depend on itself: {path}").format(path=cycle_path(error))

    def _figure_faults(self) -> Iterator[Fault]:
        valuation = self.valuation({})
        for threat in self.threats:
            cause = _("{name} is neither a number nor a parameter")
            if unknown := list(_missing(threat, names(threat.frequency, "parameter"), self.parameter, cause)):
                yield from unknown
                return
        yield from self.range_faults(valuation)
        timed = {fold(key): x.id for x in self.threats for key in self.asked(x.id)}
        for name in dict.fromkeys([*self.barrier, *self.conditions]):
            if mixed := [key for key in self.asked(name) if timed.get(fold(key), name) != name]:
                cause = _("the question {key} cannot give both how often a threat occurs and a chance on demand")
                yield self.event[name], cause.format(key=mixed[0])

    def range_faults(self, valuation: Valuation) -> Iterator[Fault]:
        """Frequencies that are none, and forks whose branches can exceed one, as far as the questions are answered."""
        for threat in self.threats:
            try:
                ranges = valuation.ranges(threat.frequency or 0.0)
                if not 0 <= ranges.min() <= ranges.max() < math.inf:
                    yield threat, _("a frequency must be a number of 0 or more")
            except Unanswered:
                continue
            except InputError as error:
                yield threat, str(error)
        for fork in (fork for fork in self.forks if len(fork.branches) > 2):
            total = 0.0
            for name in fork.events:
                try:
                    total += valuation.ranges(self.event[name].source).max()
                except Unanswered:
                    continue
            if total > 1 + ROUNDING:
                cause = _(
                    "its branches can add up to {total:.6g}, which is more than 1 and leaves the last one no rest"
                )
                yield fork, cause.format(total=total)


def _missing(
    part: Threat | Barrier | Escalation | Fork | Outcome, named: Iterable[str], known: Iterable[str], cause: str
) -> Iterator[Fault]:
    return ((part, cause.format(name=quoted(name))) for name in named if name not in known)
