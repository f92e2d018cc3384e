"""The structure of a fault tree, and what makes it a valid one. These field names are part of the stored format."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any, ClassVar, Literal, Protocol

from riskmodel.consequences.inputs.checks import faults_of
from riskmodel.consequences.inputs.scene import Entries, Entry, Scene
from riskmodel.engine.fault_tree.dependence import CommonCause, Dependence
from riskmodel.engine.fault_tree.expressions import Expression, Value, names, parts, written
from riskmodel.engine.fault_tree.valuation import Input, Unanswered, Valuation
from tabular import InputError, Problem, fold
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

HOURS_IN_A_YEAR = 8760.0
MAX_ID_LENGTH = 100
_ID = re.compile(r"[^\s,;]+(?: [^\s,;]+)*")

GateType = Literal["and", "or", "atleast", "not", "xor"]


def id_fault(name: str) -> str:
    """Why this cannot be the id of a gate, an event or a question, or "" if it can."""
    if len(name) <= MAX_ID_LENGTH and _ID.fullmatch(name) and name.isprintable():
        return ""
    cause = _("{name} cannot be an id: use up to {most} characters, with no comma or semicolon")
    return cause.format(name=quoted(name), most=MAX_ID_LENGTH)


def one_word_id_fault(name: str) -> str:
    """The same for any other part of a model, whose id cannot hold a space."""
    if " " not in name and not id_fault(name):
        return ""
    cause = _("{name} cannot be an id: use up to {most} characters, with no space, comma or semicolon")
    return cause.format(name=quoted(name), most=MAX_ID_LENGTH)


@dataclass(frozen=True)
class BasicEvent:
    """With a `state` it is a house event. With neither that nor a `value`, it takes the question with its id.

    With `on_demand`, its probability is a chance on one occasion, whatever the model's time basis.
    """

    id: str
    label: str = ""
    description: str = ""
    value: Value | None = None
    state: bool | None = None
    on_demand: bool = False

    @property
    def source(self) -> Value:
        if self.state is not None:
            return float(self.state)
        return Expression("question", name=self.id) if self.value is None else self.value

    @property
    def notation(self) -> str:
        """Its probability as a file writes it."""
        return str(self.state).lower() if self.state is not None else "" if self.value is None else written(self.value)


@dataclass(frozen=True)
class Gate:
    """An "atleast" gate occurs when `minimum` of its inputs do. An input that is listed twice counts once."""

    id: str
    type: GateType
    inputs: tuple[str, ...]
    label: str = ""
    minimum: int | None = None

    @property
    def distinct_inputs(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.inputs))

    @property
    def threshold(self) -> int:
        """How many inputs must occur, before any negation."""
        return len(self.distinct_inputs) if self.type == "and" else self.minimum or 0 if self.type == "atleast" else 1

    @property
    def negates(self) -> bool:
        return self.type in ("not", "xor")

    @property
    def logic(self) -> str:
        if self.type == "atleast":
            return _("{k} of {n}").format(k=self.minimum, n=len(self.distinct_inputs))
        return self.type.upper()


@dataclass(frozen=True)
class Parameter:
    """A value that several events share. In a sample, they share its draw too."""

    id: str
    value: Value


class Identified(Protocol):
    @property
    def id(self) -> str: ...


Part = Identified | Dependence
Fault = tuple[Part, str]


class TreeError(InputError):
    """`faults` holds the part behind each problem, so that a reader can name its place."""

    def __init__(self, *faults: Fault) -> None:
        places = (part.notation if isinstance(part, Dependence) else part.id for part, _cause in faults)
        super().__init__(*(Problem(cause, place=place) for place, (_part, cause) in zip(places, faults, strict=True)))
        self.faults = faults


@dataclass(frozen=True)
class Structure:
    """A tree that may still have faults, as while it is edited.

    `mission_time` is in hours. `limit` is the probability below which the top event is acceptable, if not the study's.
    `scene` holds the inputs of its consequences.
    """

    gates: tuple[Gate, ...]
    events: tuple[BasicEvent, ...]
    dependences: tuple[Dependence, ...] = ()
    common_causes: tuple[CommonCause, ...] = ()
    parameters: tuple[Parameter, ...] = ()
    mission_time: float = HOURS_IN_A_YEAR
    limit: float | None = None
    scene: Entries = ()

    # What its consequences follow from.
    scene_serves: ClassVar[str] = "wells"

    @cached_property
    def gate(self) -> dict[str, Gate]:
        return {gate.id: gate for gate in self.gates}

    @cached_property
    def event(self) -> dict[str, BasicEvent]:
        return {event.id: event for event in self.events}

    @cached_property
    def parameter(self) -> dict[str, Value]:
        """Each after those that it uses."""
        values = {each.id: each.value for each in self.parameters}
        order = TopologicalSorter({name: names(value, "parameter") for name, value in values.items()}).static_order()
        return {name: values[name] for name in order if name in values}

    @cached_property
    def bottom_up(self) -> list[Gate]:
        """Each gate after all the gates beneath it."""
        order = TopologicalSorter({x.id: [y for y in x.inputs if y in self.gate] for x in self.gates}).static_order()
        return [self.gate[name] for name in order]

    @cached_property
    def parents(self) -> dict[str, list[str]]:
        """The gates that each gate or event feeds, for those that feed any."""
        found: dict[str, list[str]] = {}
        for gate in self.gates:
            for name in gate.distinct_inputs:
                found.setdefault(name, []).append(gate.id)
        return found

    @property
    def links(self) -> list[Dependence | CommonCause]:
        return [*self.dependences, *self.common_causes]

    @property
    def roots(self) -> list[str]:
        """The gates that feed no other."""
        return [gate.id for gate in self.gates if gate.id not in self.parents]

    @property
    def unused_events(self) -> list[str]:
        return [event.id for event in self.events if event.id not in self.parents]

    @cached_property
    def _through(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for name, value in self.parameter.items():
            found[name] = _asked(value, found)
        return found

    def drawn_on(self, value: Value) -> list[str]:
        """The questions that a value draws on, also through parameters."""
        return _asked(value, self._through)

    @cached_property
    def questions(self) -> dict[str, list[str]]:
        """Those that each event draws on."""
        return {event.id: keys for event in self.events if (keys := self.drawn_on(event.source))}

    @cached_property
    def kinds(self) -> set[str]:
        """Of all the expressions that give the events their probabilities."""
        values = (*self.parameter.values(), *(event.source for event in self.events))
        return {part.kind for value in values for part in parts(value)}

    @property
    def inputs(self) -> tuple[BasicEvent, ...]:
        """All that has a value of its own."""
        return self.events

    @property
    def cast(self) -> list[str]:
        """The nodes that have a role besides being the input of a gate."""
        return []

    @property
    def on_demand_by_role(self) -> set[str]:
        """The events that are per demand whether marked or not."""
        return set()

    @property
    def selectable(self) -> list[str]:
        """The ids of all that a diagram shows."""
        return [*self.gate, *self.event]

    def label_of(self, name: str) -> str:
        node = self.gate.get(name) or self.event.get(name)
        return node.label if node else ""

    def valuation(self, results: Mapping[str, Input]) -> Valuation:
        return Valuation(self.parameter, self.mission_time, results)

    def find_top(self, name: str | None) -> str:
        """The gate of this name in any letter case; by default a root called TOP, or else the first root."""
        if name is None:
            return max(self.roots, key=lambda root: fold(root) == "top")
        for candidate in (name, *self.gate):
            if candidate in self.gate and fold(candidate) == fold(name):
                return candidate
        cause = _("{name} is not a gate of the tree, whose gates are {gates}")
        raise InputError(cause.format(name=quoted(name), gates=listing(self.gate)))

    def beneath(self, *tops: str) -> set[str]:
        """The ids of all gates and events under these gates."""
        found: set[str] = set()
        waiting = list(tops)
        while waiting:
            if gate := self.gate.get(waiting.pop()):
                new = set(gate.inputs) - found
                found |= new
                waiting += new
        return found

    def above(self, events: Iterable[str]) -> set[str]:
        """These events, and every gate that they feed, however indirectly."""
        found = set(events)
        for gate in self.bottom_up if found else ():
            if not found.isdisjoint(gate.inputs):
                found.add(gate.id)
        return found

    def with_partners(self, events: Iterable[str]) -> set[str]:
        """These events, and those with which they share a common cause, whose probability draws on them all."""
        found = set(events)
        return found.union(*(group.members for group in self.common_causes if found.intersection(group.members)))

    def unchecked(self) -> "Structure":
        """The same in a form that may be given faults, as while it is edited."""
        return self

    def check_settings(self) -> None:
        if not 0 < self.mission_time < math.inf:
            raise InputError(_("The mission time must be a number of hours above 0."))
        if self.limit is not None and not 0 < self.limit <= 1:
            raise InputError(_("The limit must be a probability above 0."))

    def faults(self) -> list[Fault]:
        return [*self._gate_faults(), *self._value_faults(), *self._dependence_faults(), *self.scene_faults()]

    def read_scene(self) -> Scene:
        return Scene(self.scene, {"outcomes": (), "events": self.event, "nodes": [*self.gate, *self.event]})

    def scene_faults(self) -> list[tuple[Entry, str]]:
        if not self.scene:
            return []
        scene = self.read_scene()
        return faults_of(scene, self.scene_serves) or [
            (scene.entry[x], cause) for x in scene["wells"] if (cause := self._well_fault(scene, x))
        ]

    def _well_fault(self, scene: Scene, name: str) -> str:
        gate, beneath = self.gate.get(name), self.beneath(name)
        if not gate or gate.type != "or" or set(gate.inputs) != set(scene["wells"][name]["pathways"]):
            return _("a well needs an OR gate with its id, whose inputs are exactly its pathways")
        if any(self.gate[x].negates for x in beneath & self.gate.keys()):
            return _("a pathway cannot have NOT or XOR")
        split = {barrier for each in scene["mode_splits"].values() for barrier in each["barriers"]}
        if bare := [x.id for x in self.events if x.id in beneath - split and x.state is None]:
            return _("{barriers} have no split by failure mode").format(barriers=listing(bare))
        return ""

    def _gate_faults(self) -> Iterator[Fault]:
        known = Counter([*(gate.id for gate in self.gates), *self.event])
        for gate in self.gates:
            count = len(gate.distinct_inputs)
            if known[gate.id] > 1:
                yield gate, _("{name} is also the name of an event or of another gate").format(name=gate.id)
            if not count:
                yield gate, _("the gate has no inputs")
            elif gate.negates and count != (needed := 1 + (gate.type == "xor")):
                cause = _("{logic} takes exactly {needed}, but the number of different inputs is {n}")
                yield gate, cause.format(logic=gate.logic, needed=needed, n=count)
            elif not 1 <= gate.threshold <= count:
                cause = _("the gate needs {k} of its inputs to occur, but the number of different inputs is {n}")
                yield gate, cause.format(k=gate.threshold, n=count)
            for name in gate.distinct_inputs:
                if name not in known:
                    yield (
                        gate,
                        _("the input {name} is missing: it is neither a gate nor an event").format(name=quoted(name)),
                    )
        try:
            self.bottom_up  # noqa: B018
        except CycleError as error:
            yield self.gate[error.args[1][1]], _("the gates form a cycle: {path}").format(path=cycle_path(error))

    def _value_faults(self) -> Iterator[Fault]:
        parameters = {each.id: each for each in self.parameters}
        valued: list[Parameter | BasicEvent] = [*self.parameters, *(x for x in self.events if x.value is not None)]
        if unknown := [(x, name) for x in valued for name in names(x.value, "parameter") if name not in parameters]:
            yield from (
                (part, _("{name} is neither a number nor a parameter").format(name=quoted(x))) for part, x in unknown
            )
            return
        try:
            valuation = self.valuation({})
        except CycleError as error:
            yield parameters[error.args[1][0]], _("the parameters form a cycle: {path}").format(path=cycle_path(error))
            return
        for part in valued:
            try:
                ranges = valuation.ranges(part.value) if isinstance(part.value, Expression) else None
                low, high = (part.value or 0,) * 2 if ranges is None else (ranges.min(), ranges.max())
                if isinstance(part, BasicEvent) and not 0 <= low <= high <= 1:  # type: ignore[operator]
                    yield part, _("{value} is not a probability from 0 to 1").format(value=part.notation)
            except Unanswered:
                continue
            except InputError as error:
                yield part, str(error)

    def _dependence_faults(self) -> Iterator[Fault]:
        events = {event.id for event in self.events if event.state is None}
        joined: set[str] = set()
        for link in self.links:
            for name in link.members:
                if name not in events:
                    yield link, _("a dependence joins basic events, and {name} is not one").format(name=quoted(name))
                elif name in joined:
                    cause = _("{name} is in two dependences; pairs alone do not fix how three events occur together")
                    yield link, cause.format(name=name)
                joined.add(name)
        groups = Counter(group.id for group in self.common_causes)
        for group in self.common_causes:
            if group.id in self.gate or group.id in self.event or groups[group.id] > 1:
                yield group, _("{name} is also the name of an event or of another gate").format(name=group.id)


def _asked(value: Value, through: Mapping[str, list[str]]) -> list[str]:
    indirect = (key for name in names(value, "parameter") for key in through.get(name, ()))
    return list(dict.fromkeys([*names(value, "question"), *indirect]))


def cycle_path(error: CycleError) -> str:
    cycle = error.args[1][::-1]
    return " → ".join(cycle if len(cycle) <= 12 else [*cycle[:6], "…", *cycle[-3:]])


@dataclass(frozen=True)
class FaultTree(Structure):
    def __post_init__(self) -> None:
        if not self.gates:
            raise InputError(_("A fault tree needs at least one gate."))
        self.check_settings()
        if faults := self.faults():
            raise TreeError(*faults)

    @classmethod
    def of(cls, structure: Structure) -> "FaultTree":
        """One with faults is refused."""
        return cls(**_fields(structure))

    def unchecked(self) -> Structure:
        return Structure(**_fields(self))


def _fields(structure: Structure) -> dict[str, Any]:
    return {field.name: getattr(structure, field.name) for field in fields(structure)}
