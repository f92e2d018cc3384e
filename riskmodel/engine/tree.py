"""The structure of a fault tree, and what makes it a valid one."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Literal

from riskmodel.engine.dependence import Dependence
from tabular import InputError, Problem, fold
from tabular.wording import gettext as _
from tabular.wording import listing, quoted


@dataclass(frozen=True)
class BasicEvent:
    id: str
    label: str = ""
    description: str = ""


@dataclass(frozen=True)
class Gate:
    """An "atleast" gate occurs when `minimum` of its inputs do. An input that is listed twice counts once."""

    id: str
    type: Literal["and", "or", "atleast"]
    inputs: tuple[str, ...]
    label: str = ""
    minimum: int | None = None

    @property
    def distinct_inputs(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.inputs))

    @property
    def threshold(self) -> int:
        """How many inputs must occur."""
        return {"or": 1, "and": len(self.distinct_inputs), "atleast": self.minimum or 0}[self.type]

    @property
    def logic(self) -> str:
        if self.type == "atleast":
            return _("{k} of {n}").format(k=self.minimum, n=len(self.distinct_inputs))
        return self.type.upper()


Fault = tuple[Gate | Dependence, str]


class TreeError(InputError):
    """`faults` holds the gate or dependence behind each problem, so that a reader can name its row."""

    def __init__(self, *faults: Fault) -> None:
        places = (part.id if isinstance(part, Gate) else part.notation for part, _cause in faults)
        super().__init__(*(Problem(cause, place=place) for place, (_part, cause) in zip(places, faults, strict=True)))
        self.faults = faults


@dataclass(frozen=True)
class FaultTree:
    gates: tuple[Gate, ...]
    events: tuple[BasicEvent, ...]
    dependences: tuple[Dependence, ...] = ()

    def __post_init__(self) -> None:
        if not self.gates:
            raise InputError(_("A fault tree needs at least one gate."))
        if faults := [*self._gate_faults(), *self._dependence_faults()]:
            raise TreeError(*faults)

    @cached_property
    def gate(self) -> dict[str, Gate]:
        return {gate.id: gate for gate in self.gates}

    @cached_property
    def bottom_up(self) -> list[Gate]:
        """Each gate after all the gates beneath it."""
        order = TopologicalSorter({gate.id: gate.inputs for gate in self.gates}).static_order()
        return [self.gate[name] for name in order if name in self.gate]

    @cached_property
    def _inputs(self) -> set[str]:
        return {name for gate in self.gates for name in gate.inputs}

    @property
    def roots(self) -> list[str]:
        """The gates that feed no other."""
        return [gate.id for gate in self.gates if gate.id not in self._inputs]

    @property
    def unused_events(self) -> list[str]:
        return [event.id for event in self.events if event.id not in self._inputs]

    def find_top(self, name: str | None) -> str:
        """The gate of this name in any letter case; by default a root called TOP, or else the first root."""
        if name is None:
            return max(self.roots, key=lambda root: fold(root) == "top")
        for candidate in (name, *self.gate):
            if candidate in self.gate and fold(candidate) == fold(name):
                return candidate
        cause = _("{name} is not a gate of the tree, whose gates are {gates}")
        raise InputError(cause.format(name=quoted(name), gates=listing(self.gate)))

    def beneath(self, top: str) -> set[str]:
        """The ids of all gates and events under a gate."""
        found: set[str] = set()
        waiting = [top]
        while waiting:
            if gate := self.gate.get(waiting.pop()):
                new = set(gate.inputs) - found
                found |= new
                waiting += new
        return found

    def _gate_faults(self) -> Iterator[Fault]:
        names = Counter([gate.id for gate in self.gates] + list({event.id for event in self.events}))
        for gate in self.gates:
            if names[gate.id] > 1:
                yield gate, _("{name} is also the name of an event or of another gate").format(name=gate.id)
            if not gate.inputs:
                yield gate, _("the gate has no inputs")
            elif not 1 <= gate.threshold <= len(gate.distinct_inputs):
                cause = _("the gate needs {k} of its inputs to occur, but it has {n} different inputs")
                yield gate, cause.format(k=gate.threshold, n=len(gate.distinct_inputs))
            for name in gate.distinct_inputs:
                if name not in names:
                    yield (
                        gate,
                        _("the input {name} is missing: it is neither a gate nor an event").format(name=quoted(name)),
                    )
        try:
            self.bottom_up  # noqa: B018
        except CycleError as error:
            cycle = error.args[1][::-1]
            path = " → ".join(cycle if len(cycle) <= 12 else [*cycle[:6], "…", *cycle[-3:]])
            yield self.gate[cycle[-2]], _("the gates form a cycle: {path}").format(path=path)

    def _dependence_faults(self) -> Iterator[Fault]:
        events = {event.id for event in self.events}
        paired: set[str] = set()
        for dependence in self.dependences:
            for name in (dependence.first, dependence.second):
                if name not in events:
                    cause = _("a dependence joins two basic events, and {name} is not one")
                    yield dependence, cause.format(name=quoted(name))
                elif name in paired:
                    cause = _("{name} is in two dependences; pairs alone do not fix how three events occur together")
                    yield dependence, cause.format(name=name)
                paired.add(name)
