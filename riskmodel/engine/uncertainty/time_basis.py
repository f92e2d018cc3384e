"""Where a model multiplies two probabilities per year."""

from collections.abc import Collection
from typing import NamedTuple

from riskmodel.engine.fault_tree.expressions import parts
from riskmodel.engine.fault_tree.structure import BasicEvent, Structure
from tabular import fold

# These give the chance of being down when needed.
_UNAVAILABILITIES = {"glm", "periodic_test"}


class Meetings(NamedTuple):
    """The gates that need two events per year to occur, and those events."""

    gates: tuple[str, ...] = ()
    events: tuple[str, ...] = ()


def yearly_meetings(model: Structure, tops: Collection[str], on_demand: Collection[str]) -> Meetings:
    """At or beneath these nodes. `on_demand` holds the folded ids of the questions that were asked per demand."""
    within, gates = model.beneath(*tops) | set(tops), []
    # Two of the events beneath a node are enough to tell whether they are all one.
    yearly = {x.id: {x.id} for x in model.events if x.id in within and _is_yearly(model, x, on_demand)}
    for gate in (gate for gate in model.bottom_up if gate.id in within and gate.type != "not"):
        if inputs := [yearly[name] for name in gate.distinct_inputs if name in yearly]:
            yearly[gate.id] = set(sorted(set().union(*inputs))[:2])
            gates += [gate.id] * (gate.threshold > 1 and len(inputs) > 1 and len(yearly[gate.id]) > 1)
    return Meetings(tuple(gates), tuple(model.beneath(*gates) & yearly.keys() & model.event.keys()))


def _is_yearly(model: Structure, event: BasicEvent, on_demand: Collection[str]) -> bool:
    if event.on_demand or event.source in (0, 1):
        return False
    if asked := model.questions.get(event.id):
        return any(fold(key) not in on_demand for key in asked)
    values = [event.source, *(model.parameter[x.name] for x in parts(event.source) if x.kind == "parameter")]
    return _UNAVAILABILITIES.isdisjoint(part.kind for value in values for part in parts(value))
