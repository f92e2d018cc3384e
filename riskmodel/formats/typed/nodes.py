"""A tree in which each gate and event is listed under its parent, as in an outline or a table with a parent column."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from riskmodel.formats.gate_types import is_gate_type
from riskmodel.formats.typed.sketch import Place, Sketch, TypedGate, is_event_kind, is_gate_kind
from tabular import fold
from tabular.wording import gettext as _
from tabular.wording import listing, quoted


@dataclass(eq=False)
class Node:
    """One mention of a gate or an event. `add_event` tells the sketch of it, if it proves to be an event."""

    id: str
    place: Place
    add_event: Callable[[], None]
    logic: str = ""
    label: str = ""
    minimum: str = ""
    has_value: bool = False
    inputs: list[str] = field(default_factory=list)


def add_nodes(nodes: Sequence[Node], sketch: Sketch) -> None:
    """A gate that is used again may be mentioned without its inputs."""
    gates = [node for node in nodes if node.inputs]
    for node in gates:
        if is_event_kind(node.logic) or (node.has_value and not is_gate_type(node.logic)):
            cause = _("{name} has inputs, so it needs a type such as AND or OR; is it an event, with no inputs?")
            sketch.complain(node.place, cause.format(name=quoted(node.id)), "type")
        else:
            sketch.add_gate(TypedGate(node.id, node.logic, node.inputs, node.place, node.label, node.minimum))
    refused = {fold(node.id) for node in gates} - sketch.gates.keys()
    labels: dict[str, str] = {}
    for node in (node for node in nodes if not node.inputs):
        if gate := sketch.gates.get(key := fold(node.id)):
            if is_event_kind(node.logic) or (is_gate_type(node.logic) and fold(node.logic) != fold(gate.logic)):
                cause = _("{name} has another type in {place}").format(name=quoted(node.id), place=gate.place.where())
                sketch.complain(node.place, cause, "type")
        elif is_gate_type(node.logic) or is_gate_kind(node.logic):
            sketch.complain(node.place, _("the gate {name} has no inputs").format(name=quoted(node.id)))
        elif node.logic and not is_event_kind(node.logic) and not node.has_value:
            cause = _("{type} is neither a type of gate nor one of event, such as “basic”")
            sketch.complain(node.place, cause.format(type=quoted(node.logic)), "type")
        elif node.label and fold(labels.setdefault(key, node.label)) != fold(node.label):
            cause = _("{name} is also the id of {label}; two events need two ids")
            sketch.complain(node.place, cause.format(name=node.id, label=quoted(labels[key])), "label")
        elif key not in refused:
            node.add_event()
    if refused:
        sketch.check()
    if valued := [node for node in nodes if node.has_value and fold(node.id) in sketch.gates]:
        note = _("{file}: the values of the gates {gates} were left out, since Tholos computes them.")
        sketch.notes.append(note.format(file=valued[0].place.file, gates=listing(dict.fromkeys(x.id for x in valued))))
