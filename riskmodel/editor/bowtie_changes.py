"""The changes that the editor makes to a bow-tie. Each returns a new one, which may have faults still to be mended."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace

from riskmodel.consequences.inputs.catalogue import SECTIONS
from riskmodel.consequences.inputs.scene import without_outcomes
from riskmodel.editor import tree_changes
from riskmodel.engine import Barrier, BasicEvent, BowTie, Branch, Escalation, Fork, Outcome, Structure, Threat
from riskmodel.engine.bowtie.structure import Kind
from riskmodel.engine.fault_tree.expressions import Value
from riskmodel.engine.fault_tree.structure import MAX_ID_LENGTH
from tabular import InputError
from tabular.wording import gettext as _

# Stands for the id of an outcome that is still to be made. No outcome's id holds a space.
NEW_OUTCOME = "new outcome"


def start(kind: Kind, tree: Structure, top: str) -> BowTie:
    """A fault tree that the study already has becomes the first threat, or the initiating event."""
    if tree.events:
        if any(SECTIONS[entry.section].serves == "wells" for entry in tree.scene):
            raise InputError(_("This fault tree describes wells, which a bow-tie or an event tree cannot hold."))
        parts = {field.name: getattr(tree, field.name) for field in fields(Structure)}
        parts["scene"] = tuple(entry for entry in tree.scene if entry.section != "hazards")
        return BowTie(**parts, kind=kind, threats=(Threat(top),))
    if kind == "bow-tie":
        return BowTie((), (), kind=kind)
    return BowTie((), (BasicEvent("START"),), kind=kind, threats=(Threat("START"),))


def put(bowtie: BowTie, part: Threat | Escalation | Fork | Outcome) -> BowTie:
    """Add a part, or put it in the place of the one with its id."""
    match part:
        case Threat():
            return replace(bowtie, threats=tuple((bowtie.threat | {part.id: part}).values()))
        case Escalation():
            return replace(bowtie, escalations=tuple((bowtie.escalation | {part.id: part}).values()))
        case Fork():
            return replace(bowtie, forks=tuple((bowtie.fork | {part.id: part}).values()))
    return replace(bowtie, outcomes=tuple((bowtie.outcome | {part.id: part}).values()))


def with_event(bowtie: BowTie, event: BasicEvent) -> BowTie:
    return replace(bowtie, events=tuple((bowtie.event | {event.id: event}).values()))


def add_threat(bowtie: BowTie, name: str, label: str, category: str = "", frequency: Value | None = None) -> BowTie:
    event = BasicEvent(name, label, state=None if frequency is None else True)
    return put(tree_changes.add(bowtie, None, event), Threat(name, (), category, frequency))


def set_frequency(bowtie: BowTie, name: str, frequency: Value | None) -> BowTie:
    """With none, a threat that had one is asked of the experts."""
    threat = bowtie.threat[name]
    if name in bowtie.event and (frequency is None) != (threat.frequency is None):
        event = replace(bowtie.event[name], value=None, state=None if frequency is None else True)
        bowtie = with_event(tree_changes.unlink(bowtie, name), event)
    return put(bowtie, replace(threat, frequency=frequency))


def paths(bowtie: BowTie) -> dict[str, tuple[str, ...]]:
    """The barriers of each threat, outcome and escalation factor."""
    found = {x.id: x.controls for x in bowtie.escalations} | {x.id: x.barriers for x in bowtie.outcomes}
    return found | {x.id: x.barriers for x in bowtie.threats}


def _guarded(bowtie: BowTie, path: str, barriers: Iterable[str]) -> BowTie:
    if part := bowtie.threat.get(path) or bowtie.outcome.get(path):
        return put(bowtie, replace(part, barriers=tuple(barriers)))
    return put(bowtie, Escalation(path, tuple(barriers)))


def add_barrier(bowtie: BowTie, path: str | None, name: str, label: str = "") -> BowTie:
    """Put a barrier on a path. One that exists stays one and the same, however many paths it is on."""
    if name not in bowtie.barrier:
        bowtie = tree_changes.add(bowtie, None, BasicEvent(name, label)).with_barrier(Barrier(name))
    return _guarded(bowtie, path, dict.fromkeys([*paths(bowtie)[path], name])) if path else bowtie


def add_escalation(bowtie: BowTie, barrier: str, name: str, label: str = "") -> BowTie:
    if name not in bowtie.escalation:
        bowtie = put(tree_changes.add(bowtie, None, BasicEvent(name, label)), Escalation(name))
    weakened = bowtie.barrier[barrier]
    return bowtie.with_barrier(replace(weakened, escalations=tuple(dict.fromkeys([*weakened.escalations, name]))))


def holders(bowtie: BowTie, name: str) -> list[str]:
    """The paths that a barrier is on, or the barriers that an escalation factor defeats."""
    held = paths(bowtie) | {barrier.id: barrier.escalations for barrier in bowtie.barriers}
    return [holder for holder, names in held.items() if name in names]


def detach(bowtie: BowTie, name: str, holder: str) -> BowTie:
    if barrier := bowtie.barrier.get(holder):
        after = bowtie.with_barrier(replace(barrier, escalations=tuple(x for x in barrier.escalations if x != name)))
    else:
        after = _guarded(bowtie, holder, (x for x in paths(bowtie)[holder] if x != name))
    return tidied(bowtie, after)


def remove(bowtie: BowTie, name: str) -> BowTie:
    """Take a part away, with all that only it uses. The branches to a fork go on to where its last one led."""
    if name in bowtie.fork:
        return _without_fork(bowtie, bowtie.fork[name])
    if name in bowtie.reached or (name in bowtie.barrier and name in (*bowtie.conditions, *bowtie.parents)):
        raise InputError(_("A branch or a gate still needs {name}. Change that first.").format(name=name))
    after = replace(
        bowtie,
        threats=tuple(x for x in bowtie.threats if x.id != name),
        outcomes=tuple(x for x in bowtie.outcomes if x.id != name),
    )
    for holder in holders(after, name):
        after = detach(after, name, holder)
    after = replace(
        after,
        barriers=tuple(x for x in after.barriers if x.id != name),
        escalations=tuple(x for x in after.escalations if x.id != name),
    )
    return tidied(bowtie, after)


def _without_fork(bowtie: BowTie, fork: Fork) -> BowTie:
    after = _redirected(bowtie, fork.id, fork.branches[-1].then if fork.branches else "")
    gone = {fork.id}
    while gone:
        after = replace(
            after,
            forks=tuple(x for x in after.forks if x.id not in gone),
            outcomes=tuple(x for x in after.outcomes if x.id not in gone),
        )
        gone = (bowtie.reached - after.reached) & {*after.fork, *after.outcome}
    return tidied(bowtie, after)


def _redirected(bowtie: BowTie, old: str, new: str) -> BowTie:
    def turned(fork: Fork) -> Fork:
        return replace(fork, branches=tuple(replace(x, then=new) if x.then == old else x for x in fork.branches))

    return replace(bowtie, forks=tuple(map(turned, bowtie.forks)))


def _in_use(bowtie: BowTie) -> set[str]:
    """All nodes that lie on some path."""
    found: set[str] = set()
    held, waiting = paths(bowtie), [*bowtie.threat, *bowtie.outcome, *bowtie.conditions]
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            waiting += held.get(name, ())
            waiting += bowtie.gate[name].inputs if name in bowtie.gate else ()
            waiting += bowtie.barrier[name].escalations if name in bowtie.barrier else ()
    return found - (bowtie.outcome.keys() - set(bowtie.conditions))


def tidied(before: BowTie, after: BowTie) -> BowTie:
    """Drop what a change has left on no path."""
    lost = (_in_use(before) | set(before.cast) - set(after.cast)) - _in_use(after)
    spare = after.gate.keys() - lost - _in_use(after)
    lost -= after.beneath(*spare)
    for event in lost & after.event.keys():
        after = tree_changes.unlink(after, event)
    return replace(
        after,
        gates=tuple(x for x in after.gates if x.id not in lost),
        events=tuple(x for x in after.events if x.id not in lost),
        barriers=tuple(x for x in after.barriers if x.id not in lost),
        escalations=tuple(x for x in after.escalations if x.id not in lost),
        scene=without_outcomes(after.scene, before.outcome.keys() - after.outcome.keys()),
    )


@dataclass(frozen=True)
class Way:
    """A branch as the editor states it. It hangs on the node `when`, or else on an event of its own.

    That event is `own` if it has one already, and has the `value`, or with none is asked of the experts.
    """

    label: str
    then: str
    when: str = ""
    own: str = ""
    value: Value | None = None


def own_event(bowtie: BowTie, name: str) -> BasicEvent | None:
    """The event of this name, if it is there only for one branch or outcome."""
    is_shared = name in (*bowtie.threat, *bowtie.barrier, *bowtie.escalation, *bowtie.parents)
    return None if is_shared or bowtie.conditions.count(name) != 1 else bowtie.event.get(name)


def set_fork(bowtie: BowTie, name: str, label: str, ways: Sequence[Way], reserved: Iterable[str] = ()) -> BowTie:
    """The last way takes the rest. `reserved` is as for `editing.free_id`."""
    reserved, branches = [name, *reserved], []
    after = bowtie
    for way in ways:
        then, event = way.then, "" if way is ways[-1] else way.when
        if then == NEW_OUTCOME:
            then = tree_changes.free_id(after, "C", reserved)
            after = put(after, Outcome(then, f"{label}: {way.label}"))
        if way is not ways[-1] and not event:
            event = way.own or tree_changes.free_id(after, f"{name[:90]}.", reserved)
            after = with_event(after, replace(after.event.get(event, BasicEvent(event)), value=way.value, state=None))
        branches.append(Branch(way.label, then, event))
    return tidied(bowtie, put(after, Fork(name, label, tuple(branches))))


def add_fork(bowtie: BowTie, name: str, label: str, outcome: str | None, reserved: Iterable[str] = ()) -> BowTie:
    """A question of yes or no, in the place of an outcome that then follows a yes; or with none, the first."""
    ways = [Way(_("Yes"), outcome or NEW_OUTCOME), Way(_("No"), NEW_OUTCOME)]
    return set_fork(_redirected(bowtie, outcome, name) if outcome else bowtie, name, label, ways, reserved)


def severity_key(outcome: str, category: str) -> str:
    """The id of the question on an outcome's severity in one category."""
    word = re.sub(r"[\s,;]+", "-", category)
    return f"{outcome[:60]}.{word}"[:MAX_ID_LENGTH]
