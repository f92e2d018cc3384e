"""A tree while it is being read: its parts with their places in the files, and the problems found so far."""

import contextlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from riskmodel.engine import BasicEvent, Dependence, FaultTree, Gate, Structure, TreeError
from riskmodel.engine.fault_tree.structure import Part, id_fault
from riskmodel.formats.gate_types import gate_of, is_gate_type
from tabular import InputError, Problem, fold
from tabular.reading.account import place
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

MOST_NODES = 20_000
MOST_INPUTS = 100_000
MOST_CELLS = 2_000_000
_MOST_PROBLEMS = 1_000

# What a column of types says of a row that is no gate, and of a gate whose logic it leaves unsaid.
_EVENT_KINDS = re.compile(
    r"(?:basic|primary|undeveloped|house|external|initiating|enabling|condition(?:al|ing)?)(?:[ _-]?event)?|"
    r"event|be|leaf|[-–—]"
)
_GATE_KINDS = re.compile(r"(?:top|intermediate)(?:[ _-]?(?:event|gate))?|gate|transfer(?:[ -](?:in|gate))?")


def is_event_kind(text: str) -> bool:
    return bool(_EVENT_KINDS.fullmatch(fold(text)))


def is_gate_kind(text: str) -> bool:
    return bool(_GATE_KINDS.fullmatch(fold(text)))


def is_code(name: str) -> bool:
    """Such as X1, PT-101 or "BE 1", as against a word."""
    return bool(re.fullmatch(r"[^\W\d][\w.-]*\d[\w.-]*|[A-Z]{1,4} \d[\w.]*", name[:100]))


def check_size(file: str, rows: int, columns: int = 1) -> None:
    """Before each of 400,000 rows is looked at."""
    if rows > MOST_INPUTS or rows * columns > MOST_CELLS:
        raise _too_large(file)


def _too_large(file: str) -> InputError:
    cause = _("the tree is too large: Tholos reads up to {nodes:,} gates, {nodes:,} events and {inputs:,} inputs")
    return InputError(Problem(cause.format(nodes=MOST_NODES, inputs=MOST_INPUTS), file))


class Place(NamedTuple):
    """A row of a table, or a line of a text if `sheet` is None. Both count from 1."""

    file: str
    number: int
    sheet: str | None = None

    def where(self, column: str = "") -> str:
        if self.sheet is None:
            return _("line {line}").format(line=self.number)
        return place(self.sheet, self.number, column)

    def problem(self, cause: str, column: str = "", option: str = "") -> Problem:
        return Problem(cause, self.file, self.where(column), option)


class TypedGate(NamedTuple):
    """Its type and its inputs are as they were typed."""

    id: str
    logic: str
    inputs: Sequence[str]
    place: Place
    label: str = ""
    minimum: str = ""


@dataclass
class Sketch:
    """Ids are the same in any letter case, so `gates` and `events` are kept by their folded ids.

    `given` are events that the files need not list, such as those that a panel rated. An input that is nowhere to be
    found becomes an event with no value if the sketch `is_open`, and is a fault otherwise.
    """

    given: Sequence[BasicEvent] = ()
    is_open: bool = True
    has_events_table: bool = False
    gates: dict[str, TypedGate] = field(default_factory=dict)
    events: dict[str, tuple[BasicEvent, Place]] = field(default_factory=dict)
    dependences: list[tuple[Dependence, TypedGate, Place]] = field(default_factory=list)
    top: str | None = None
    time_basis: str | None = None
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    _inputs: int = 0

    @property
    def event_ids(self) -> list[str]:
        return [event.id for event in (*self.given, *(event for event, _place in self.events.values()))]

    def complain(self, place: Place, cause: str, column: str = "", option: str = "") -> None:
        self.problems.append(place.problem(cause, column, option))
        if len(self.problems) > _MOST_PROBLEMS:
            self.check()

    @contextlib.contextmanager
    def at(self, place: Place, column: str = "") -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            problems = error.problems if isinstance(error, InputError) else [Problem(str(error))]
            if problems[0].file:  # a refusal of the whole file
                raise
            for each in problems:
                self.complain(place, each.cause, column, each.option)

    def check(self) -> None:
        if self.problems:
            raise InputError(*dict.fromkeys(self.problems))

    def check_size(self, file: str) -> None:
        if max(len(self.gates), len(self.events)) > MOST_NODES or self._inputs > MOST_INPUTS:
            raise _too_large(file)

    def add_gate(self, gate: TypedGate) -> None:
        """A branch that is used twice may be written out twice, if it is the same both times."""
        if fault := id_fault(gate.id):
            self.complain(gate.place, fault, "gate")
        earlier = self.gates.setdefault(fold(gate.id), gate)
        if (
            earlier is not gate
            and len({(fold(x.logic), x.minimum, *sorted(map(fold, x.inputs))) for x in (earlier, gate)}) > 1
        ):
            cause = _("{name} is another gate in {place}").format(name=quoted(gate.id), place=earlier.place.where())
            self.complain(gate.place, cause, "gate")
        self._inputs += len(gate.inputs)
        self.check_size(gate.place.file)

    def add_event(self, event: BasicEvent, place: Place) -> None:
        """An event may be named in several places, which must not give it different values."""
        if fault := id_fault(event.id):
            self.complain(place, fault, "event")
        if earlier := self.events.get(fold(event.id)):
            first, its_place = earlier
            if first.notation and event.notation and first.notation != event.notation:
                cause = _("{name} is {value} here, but {other} in {file}, {place}")
                said = {"value": event.notation, "other": first.notation, "place": its_place.where()}
                self.complain(place, cause.format(name=event.id, file=its_place.file, **said), "probability")
            place = place if event.notation else its_place
            event = _merged(first, event)
        self.events[fold(event.id)] = (event, place)
        self.check_size(place.file)

    def checked_events(self) -> tuple[BasicEvent, ...]:
        events = tuple(event for event, _place in self.events.values())
        self._complain_of(Structure((), events).faults(), {})
        self.check()
        return events

    def tree(self) -> FaultTree:
        events = self._all_events()
        for gate in (gate for key, gate in self.gates.items() if key in events):
            self.complain(gate.place, _("{name} is also the name of an event").format(name=gate.id), "gate")
        if not events.keys().isdisjoint(self.gates):
            self.check()
        spelling = {key: node.id for nodes in (events, self.gates) for key, node in nodes.items()}
        gates = tuple(self._gate(x, tuple(spelling.get(fold(y), y) for y in x.inputs)) for x in self.gates.values())
        places = {id(pair): place for pair, _gate, place in self.dependences}
        try:
            tree = FaultTree(gates, tuple(events.values()), tuple(pair for pair, _gate, _place in self.dependences))
        except TreeError as error:
            self._complain_of(error.faults, places)
        self.check()
        self._check_dependences(tree)
        self._note_answers_left_out(tree)
        return tree

    def _all_events(self) -> dict[str, BasicEvent]:
        used = {fold(name): (name, gate) for gate in reversed(self.gates.values()) for name in gate.inputs}
        given = {fold(event.id): event for event in self.given}
        events = {} if self.has_events_table else dict(given)
        own_files = {gate.place.file for gate in self.gates.values()}
        for key, (event, at) in self.events.items():
            # Only an events table that was given apart from the tree changes how the panel's events are spelt.
            name = given[key].id if key in given and at.file in own_files else event.id
            events[key] = replace(_merged(event, given[key]), id=name) if key in given else event
        events |= {key: x for key, x in given.items() if key in used and key not in events and key not in self.gates}
        unlisted = dict.fromkeys(fold(name) for gate in self.gates.values() for name in gate.inputs)
        for key in (key for key in unlisted if self.is_open and key not in events and key not in self.gates):
            name, gate = used[key]
            if fault := id_fault(name) or _not_a_name(name):
                self.complain(gate.place, fault, "inputs")
            events[key] = BasicEvent(name)
            if len(events) > MOST_NODES:
                raise _too_large(gate.place.file)
        unknown = [x.id for key, x in events.items() if key not in self.events and key not in given]
        if unknown and self.has_events_table:
            self.notes.append(
                _("The events table does not list {events}, so no value is given.").format(events=listing(unknown))
            )
        return events

    def _gate(self, gate: TypedGate, inputs: tuple[str, ...]) -> Gate:
        with self.at(gate.place, "type"):
            if not gate.logic or is_gate_kind(gate.logic):
                if len(inputs) > 1:
                    raise InputError(
                        _("{name} has several inputs, so it needs a type such as AND or OR").format(name=gate.id)
                    )
            else:
                return gate_of(gate.id, gate.logic, inputs, gate.label, gate.minimum)
        # One with a single input passes it on. One with a fault stands in, so that the rest is still checked.
        return Gate(gate.id, "or", inputs, gate.label)

    def _complain_of(self, faults: Sequence[tuple[Part, str]], of_pairs: dict[int, Place]) -> None:
        for part, cause in faults:
            if isinstance(part, Dependence):
                self.complain(of_pairs[id(part)], cause, "dependence")
            elif isinstance(part, Gate):
                self.complain(self.gates[fold(part.id)].place, cause, "inputs")
            elif listed := self.events.get(fold(part.id)):
                self.complain(listed[1], cause, "probability")
            else:
                self.problems.append(Problem(cause, place=part.id))

    def _check_dependences(self, tree: FaultTree) -> None:
        """A pair would count wherever it is written, but on a foreign row it is most likely a slip."""
        for pair, gate, at in self.dependences:
            for name in (name for name in pair.members if not _feeds(tree, name, gate.id)):
                self.complain(at, _("{event} is not beneath {gate}").format(event=name, gate=gate.id), "dependence")
        self.check()

    def _note_answers_left_out(self, tree: FaultTree) -> None:
        asked = {fold(key) for keys in tree.questions.values() for key in keys}
        rated = {fold(event.id) for event in self.given if not event.notation} - asked
        if fixed := [event.id for event in tree.events if fold(event.id) in rated]:
            note = _("The model gives {events} a value, which is used in place of the experts’ answers.")
            self.notes.append(note.format(events=listing(fixed)))


def _merged(event: BasicEvent, other: BasicEvent) -> BasicEvent:
    """The first, with what only the other says."""
    valued = event if event.notation else other
    return replace(
        event,
        label=event.label or other.label,
        description=event.description or other.description,
        value=valued.value,
        state=valued.state,
        on_demand=event.on_demand or other.on_demand,
    )


def _not_a_name(name: str) -> str:
    """Why an input that nothing defines should not become an event."""
    if is_gate_type(name) or not any(map(str.isalnum, name)) or re.fullmatch(r"0[.,]\d+|[\d.,]+ ?(%|[eE]-\d+)", name):
        return _("{name} stands among the inputs, but is no name of a gate or an event").format(name=quoted(name))
    return ""


def _feeds(tree: FaultTree, name: str, gate: str) -> bool:
    """Upwards, since there is far less above an event than beneath a gate."""
    seen, waiting = set[str](), [name]
    while waiting and gate not in seen:
        new = set(tree.parents.get(waiting.pop(), ())) - seen
        seen |= new
        waiting += new
    return gate in seen
