"""The changes that the editor makes to a tree. Each returns a new one, which may have faults still to be mended."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count

from riskmodel.engine import BasicEvent, BowTie, CommonCause, Dependence, Expression, Gate, Structure
from riskmodel.engine.fault_tree.expressions import Value, names
from riskmodel.engine.fault_tree.structure import id_fault
from riskmodel.engine.what_if import Tree
from tabular import InputError, fold
from tabular.wording import gettext as _

Node = Gate | BasicEvent


def _taken(tree: Structure) -> set[str]:
    ends = (*tree.fork, *tree.outcome) if isinstance(tree, BowTie) else ()
    return set(map(fold, (*tree.gate, *tree.event, *ends, *(group.id for group in tree.common_causes))))


def free_id(tree: Structure, prefix: str, reserved: Iterable[str] = ()) -> str:
    """`reserved` holds ids that questions once had, whose answers a new event must not inherit."""
    events = tree.inputs
    values = [*(event.value for event in events), *tree.parameter.values()]
    drawn_on = (key for value in values for key in names(value, "question"))
    taken = _taken(tree) | set(map(fold, (*reserved, *drawn_on)))
    return next(name for number in count(1) if fold(name := f"{prefix}{number}") not in taken)


def _check_new(tree: Structure, name: str) -> None:
    if fault := id_fault(name):
        raise InputError(fault)
    if fold(name) in _taken(tree):
        raise InputError(_("The id {name} is already in use.").format(name=name))


def _with(tree: Tree, node: Node) -> Tree:
    """Add a node, or put it in the place of the one with its id."""
    gates, events = dict(tree.gate), dict(tree.event)
    if isinstance(node, Gate):
        gates[node.id] = node
        events.pop(node.id, None)
    else:
        events[node.id] = node
    return replace(tree, gates=tuple(gates.values()), events=tuple(events.values()))


def add(tree: Tree, parent: str | None, node: Node) -> Tree:
    _check_new(tree, node.id)
    return connect(_with(tree, node), parent, node.id) if parent else _with(tree, node)


def change(tree: Tree, name: str, node: Node) -> Tree:
    """Put a node in the place of `name`. If its id differs, all that referred to the old one follows."""
    # A file can hold ids that differ only in letter case.
    if fold(node.id) != fold(name) or (node.id != name and node.id in (*tree.gate, *tree.event)):
        _check_new(tree, node.id)

    def renamed(each: str) -> str:
        return node.id if each == name else each

    tree = replace(
        tree,
        gates=tuple(replace(x, id=renamed(x.id), inputs=tuple(map(renamed, x.inputs))) for x in tree.gates),
        events=tuple(replace(x, id=renamed(x.id)) for x in tree.events),
        dependences=tuple(replace(x, first=renamed(x.first), second=renamed(x.second)) for x in tree.dependences),
        common_causes=tuple(replace(x, members=tuple(map(renamed, x.members))) for x in tree.common_causes),
    )
    return _with(tree, node)


def rename_question(tree: Tree, old: str, new: str) -> Tree:
    """Point every formula that draws on one question at another."""

    def renamed(value: Value) -> Value:
        if not isinstance(value, Expression):
            return value
        if value.kind == "question" and fold(value.name) == fold(old):
            return replace(value, name=new)
        return replace(value, arguments=tuple(map(renamed, value.arguments)))

    return replace(
        tree,
        events=tuple(x if x.value is None else replace(x, value=renamed(x.value)) for x in tree.events),
        parameters=tuple(replace(x, value=renamed(x.value)) for x in tree.parameters),
    )


def break_down(tree: Tree, event: str) -> Tree:
    """Turn an event into a gate, whose causes are still to be added."""
    return _with(unlink(tree, event), Gate(event, "or", (), tree.event[event].label))


def connect(tree: Tree, parent: str, name: str) -> Tree:
    """Make an existing gate or event an input of a further gate. It stays one and the same."""
    gate = tree.gate[parent]
    if name in gate.inputs:
        raise InputError(_("{name} is already an input of {gate}.").format(name=name, gate=parent))
    if name == parent or parent in tree.beneath(name):
        raise InputError(_("{gate} lies beneath {name}, so that would form a cycle.").format(name=name, gate=parent))
    return _with(tree, replace(gate, inputs=(*gate.inputs, name)))


def _disconnect(tree: Tree, parent: str, name: str) -> Tree:
    return _with(tree, replace(tree.gate[parent], inputs=tuple(x for x in tree.gate[parent].inputs if x != name)))


def move(tree: Tree, name: str, parent: str | None, target: str) -> Tree:
    tree = connect(tree, target, name)
    return _disconnect(tree, parent, name) if parent else tree


def remove(tree: Tree, name: str, parent: str | None, top: str) -> Tree:
    """Take a node from a gate. What is then used nowhere goes too, except the top event and what has a role."""
    if parent is None and name == top:
        raise InputError(_("The top event cannot be removed. Make another gate the top event first."))
    tree = _disconnect(tree, parent, name) if parent else tree
    doomed = tree.beneath(name) | {name}
    kept = {top, *tree.cast}
    doomed -= kept | tree.beneath(*kept, *(gate for gate in tree.gate if gate not in doomed))
    for event in doomed & tree.event.keys():
        tree = unlink(tree, event)
    return replace(
        tree,
        gates=tuple(gate for gate in tree.gates if gate.id not in doomed),
        events=tuple(event for event in tree.events if event.id not in doomed),
    )


def unlink(tree: Tree, event: str) -> Tree:
    """Make an event independent of all others."""
    if not any(event in link.members for link in tree.links):
        return tree
    rests = ((group, tuple(x for x in group.members if x != event)) for group in tree.common_causes)
    return replace(
        tree,
        dependences=tuple(pair for pair in tree.dependences if event not in pair.members),
        common_causes=tuple(replace(group, members=rest) for group, rest in rests if len(rest) > 1),
    )


def link(tree: Tree, new: Dependence | CommonCause) -> Tree:
    """Declare a dependence, in place of any that its first event has. A group that it leaves goes on without it."""
    tree = unlink(tree, new.members[0])
    if isinstance(new, Dependence):
        tree = replace(tree, dependences=(*tree.dependences, new))
    else:
        tree = replace(tree, common_causes=(*(x for x in tree.common_causes if x.id != new.id), new))
    if causes := [cause for part, cause in tree.faults() if part is new]:
        raise InputError(*causes)
    return tree
