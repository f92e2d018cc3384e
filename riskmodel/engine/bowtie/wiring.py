"""A bow-tie as gates over its events. `BowTie.faults` keeps users from giving a node an id that is made here."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from riskmodel.engine.bowtie.structure import BowTie, Fork, Route
from riskmodel.engine.fault_tree.expressions import Expression
from riskmodel.engine.fault_tree.structure import BasicEvent, FaultTree, Gate
from tabular.wording import gettext as _


def passes(threat: str) -> str:
    return f"{threat} passes"


def impaired(barrier: str) -> str:
    return f"{barrier} impaired"


def rest(fork: Fork) -> str:
    return f"{fork.id} otherwise"


class Wiring:
    """With `every_switch`, each barrier can be defeated by an event of its own, and not only an impaired one."""

    def __init__(self, bowtie: BowTie, *, every_switch: bool = False) -> None:
        self.bowtie = bowtie
        self.switched = [barrier for barrier in bowtie.barriers if every_switch or barrier.impairment]
        wrapped = (*self.switched, *(barrier for barrier in bowtie.barriers if barrier.escalations))
        self._failures = {barrier.id: f"{barrier.id} fails" for barrier in wrapped}

    def node(self, name: str) -> str:
        """What stands for a node. A barrier's status and escalation factors go with it wherever it is used."""
        return self._failures.get(name, name)

    def branch(self, fork: Fork, place: int) -> str:
        return self.node(event) if (event := fork.branches[place].event) else rest(fork)

    def after(self, route: Route) -> list[str]:
        """All that must occur, after the top event, for this sequence to."""
        outcome = self.bowtie.outcome[route.outcome]
        taken = [self.branch(self.bowtie.fork[fork], place) for fork, place in route.steps]
        return [*taken, *map(self.node, filter(None, (outcome.condition, *outcome.barriers)))]

    def tree(self, more: Iterable[Gate] = ()) -> FaultTree:
        """Both sides. The last of many branches is an event with the value 0, which whoever evaluates it fills in."""
        bowtie = self.bowtie
        events = [
            *worded_events(bowtie),
            *(BasicEvent(impaired(x.id), x.wording, value=x.impairment) for x in self.switched),
            *(BasicEvent(rest(fork), value=0.0) for fork in bowtie.forks if len(fork.branches) > 2),
        ]
        return FaultTree(
            (*self._gates(), *more),
            tuple(events),
            bowtie.dependences,
            bowtie.common_causes,
            bowtie.parameters,
            bowtie.mission_time,
            bowtie.limit,
        )

    def _gates(self) -> Iterator[Gate]:
        bowtie, label = self.bowtie, self.bowtie.label_of
        yield Gate(bowtie.id, "or", tuple(passes(threat.id) for threat in bowtie.threats), label(bowtie.id))
        for threat in bowtie.threats:
            yield Gate(passes(threat.id), "and", (threat.id, *map(self.node, threat.barriers)), label(threat.id))
        for name, gate in self._failures.items():
            barrier = bowtie.barrier[name]
            causes = [name, *(f"{x} acts" for x in barrier.escalations), *[impaired(name)] * (barrier in self.switched)]
            yield Gate(gate, "or", tuple(causes), label(name))
        for factor in bowtie.escalations:
            yield Gate(f"{factor.id} acts", "and", (factor.id, *map(self.node, factor.controls)), label(factor.id))
        for fork in (fork for fork in bowtie.forks if len(fork.branches) == 2):
            yield Gate(rest(fork), "not", (self.branch(fork, 0),))
        yield from (replace(gate, inputs=tuple(map(self.node, gate.inputs))) for gate in bowtie.gates)


def worded_events(bowtie: BowTie) -> Iterator[BasicEvent]:
    """The events as the experts are asked about them, since a barrier's name does not say that it fails."""
    words: dict[str, str] = {}
    for fork in bowtie.forks:
        words |= {x.event: f"{fork.label or fork.id}: {x.label or x.then}" for x in fork.branches}
    for outcome in bowtie.outcomes:
        words[outcome.condition] = _("Once the top event has happened: {outcome}").format(
            outcome=outcome.label or outcome.id
        )
    for event in bowtie.events:
        if event.id in bowtie.barrier:
            yield replace(event, label=_("Fails when it is needed: {barrier}").format(barrier=event.label or event.id))
        else:
            yield replace(event, label=event.label or words.get(event.id, ""))


def top_tree(bowtie: BowTie) -> FaultTree:
    """The left side, as the fault tree of the top event. Its top gate has the bow-tie's `id`.

    A tree cannot hold frequencies. Such a threat stands as its probability of occurring at least once, so that the
    tree shows the logic, but solving it does not give the top event's frequency.
    """
    whole = Wiring(bowtie).tree()
    kept = whole.with_partners(whole.beneath(bowtie.id)) | {bowtie.id}
    once = {x.id: Expression("exponential", (x.frequency, 1.0)) for x in bowtie.threats if x.frequency is not None}
    return replace(
        whole,
        gates=tuple(gate for gate in whole.gates if gate.id in kept),
        events=tuple(
            replace(x, value=once[x.id], state=None) if x.id in once else x for x in whole.events if x.id in kept
        ),
        dependences=tuple(pair for pair in whole.dependences if kept.issuperset(pair.members)),
        common_causes=tuple(group for group in whole.common_causes if kept.issuperset(group.members)),
    )
