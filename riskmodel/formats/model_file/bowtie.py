"""The parts of a model file that a bow-tie or an event tree adds to those of a fault tree."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

import yaml

from riskmodel.engine import (
    Barrier,
    BasicEvent,
    BowTie,
    Branch,
    Escalation,
    Expression,
    Fork,
    Matrix,
    Outcome,
    Severity,
    Threat,
    parse_value,
)
from riskmodel.engine.bowtie.structure import STATUSES
from riskmodel.engine.fault_tree.expressions import written
from riskmodel.engine.fault_tree.structure import Identified, one_word_id_fault
from riskmodel.formats import matrix_text
from riskmodel.formats.model import basic_event
from riskmodel.formats.model_file.nodes import (
    EVENT_KEYS,
    Reader,
    entry,
    keys_of,
    listed,
    scalar,
    sections_of,
    text_of,
)
from tabular import choose, fold
from tabular.flags import parse_flag
from tabular.numbers import parse_typed
from tabular.wording import gettext as _
from tabular.wording import quoted

_SHARED = ("barriers", "escalation_factors", "forks", "outcomes", "matrix")
KEYS = {"bow-tie": ("top_event", "threats", *_SHARED), "event-tree": ("top_event", "initiating_event", *_SHARED)}
_OUTCOME = (*EVENT_KEYS, "when", "barriers", "severity")

Given = Mapping[str, yaml.Node]


class _Parts:
    def __init__(self, reader: Reader, tree: Mapping[str, Any], matrix: Matrix) -> None:
        self.reader, self.matrix = reader, matrix
        self.events: list[BasicEvent] = list(tree["events"])
        self.known = {part.id for part in (*tree["gates"], *tree["events"])}

    def section(
        self,
        whole: yaml.Node | None,
        keys: tuple[str, ...],
        read: Callable[[str, Given], Identified],
        *,
        of_nodes: bool = True,
    ) -> tuple[Identified, ...]:
        found = []
        for name, node in self.reader.mapping(whole, of_nodes=of_nodes).items():
            with self.reader.at(node):
                count = len(self.events)
                found.append(read(name, self.reader.mapping(node, keys)))
                for part in (found[-1], *self.events[count:]):
                    self.reader.lines.setdefault(id(part), node.start_mark.line)
        return tuple(found)

    def add(self, event: BasicEvent) -> str:
        if event.id in self.known:
            cause = _("{name} is already an event or a gate, which has its own label and probability")
            raise ValueError(cause.format(name=event.id))
        self.known.add(event.id)
        self.events.append(replace(event, value=None) if event.value == _own_question(event.id) else event)
        return event.id

    def node(self, name: str, given: Given) -> None:
        """A role defines the event with its id, unless it only names one that is defined elsewhere."""
        if name not in self.known or given.keys() & EVENT_KEYS:
            self.add(basic_event(name, *(text_of(given.get(key)) for key in EVENT_KEYS)))

    def threat(self, name: str, given: Given) -> Threat:
        frequency = parse_value(text_of(given["frequency"])) if "frequency" in given else None
        if frequency is not None and "probability" in given:
            raise ValueError(_("a threat has a frequency or a probability, and not both"))
        if frequency is not None and parse_flag(text_of(given.get("on_demand"))):
            raise ValueError(_("a frequency is per some time, so it cannot be per demand"))
        if frequency is not None and (name not in self.known or given.keys() & EVENT_KEYS):
            self.add(BasicEvent(name, text_of(given.get("label")), text_of(given.get("description")), state=True))
        else:
            self.node(name, given)
        return Threat(name, self.reader.ids(given.get("barriers")), text_of(given.get("category")), frequency)

    def barrier(self, name: str, given: Given) -> Barrier:
        self.node(name, given)
        status: Any = fold(text_of(given.get("status"))) or "working"
        choose(STATUSES, status)
        day, extra = (text_of(given.get(key)) for key in ("last_checked", "if_degraded"))
        try:
            checked = date.fromisoformat(day) if day else None
        except ValueError as error:
            raise ValueError(_("{text} is not a date written as 2025-03-31").format(text=quoted(day))) from error
        further = parse_typed(extra, probability=True) if extra else None
        return Barrier(
            name,
            self.reader.ids(given.get("escalation_factors")),
            text_of(given.get("owner")),
            status,
            checked,
            further,
        )

    def escalation(self, name: str, given: Given) -> Escalation:
        self.node(name, given)
        return Escalation(name, self.reader.ids(given.get("controls")))

    def condition(self, name: str, given: Given) -> str:
        """The node named by `when`, or else a new event of this name."""
        if "when" not in given:
            return self.add(basic_event(name, "", *(text_of(given.get(key)) for key in EVENT_KEYS[1:])))
        if given.keys() & {*EVENT_KEYS[1:], "id"} or not text_of(given["when"]):
            raise ValueError(_("“when” names an event, a gate or a barrier, which has its own probability"))
        return text_of(given["when"])

    def fork(self, name: str, given: Given) -> Fork:
        if not isinstance(nodes := given.get("branches"), yaml.SequenceNode):
            raise ValueError(_("a fork needs a list of branches"))
        branches = []
        for number, node in enumerate(nodes.value, start=1):
            with self.reader.at(node):
                keys, event = self.reader.mapping(node, ("label", "then", "id", "when", *EVENT_KEYS[1:])), ""
                if number < len(nodes.value):
                    if fault := one_word_id_fault(own := text_of(keys.get("id")) or f"{name}.{number}"):
                        raise ValueError(fault)
                    event = self.condition(own, keys)
                elif keys.keys() - {"label", "then"}:
                    raise ValueError(_("the last branch takes the rest, so it has only a label and “then”"))
                branches.append(Branch(text_of(keys.get("label")), text_of(keys.get("then")), event))
        return Fork(name, text_of(given.get("label")), tuple(branches))

    def outcome(self, name: str, given: Given) -> Outcome:
        if not text_of(given.get("probability")) and "when" not in given and given.keys() & EVENT_KEYS[1:]:
            raise ValueError(_("give a probability, or question({name}) to ask the experts").format(name=name))
        condition = self.condition(name, given) if given.keys() & {"probability", "when"} else ""
        severities = []
        for category, node in self.reader.mapping(given.get("severity"), of_ids=False).items():
            with self.reader.at(node):
                severities.append(Severity.parse(category, text_of(node), self.matrix))
        return Outcome(
            name, text_of(given.get("label")), self.reader.ids(given.get("barriers")), condition, tuple(severities)
        )


def _own_question(name: str) -> Expression:
    return Expression("question", name=name)


def read_parts(reader: Reader, root: Given, tree: Mapping[str, Any]) -> dict[str, Any]:
    """`tree` holds the fault tree's sections. The events that the roles define join its own."""
    parts = _Parts(reader, tree, _read_matrix(reader, root.get("matrix")))
    threats = root.get("threats") or root.get("initiating_event")
    status = ("owner", "status", "last_checked", "if_degraded")
    return {
        "threats": parts.section(threats, (*EVENT_KEYS, "frequency", "category", "barriers"), parts.threat),
        "barriers": parts.section(root.get("barriers"), (*EVENT_KEYS, "escalation_factors", *status), parts.barrier),
        "escalations": parts.section(root.get("escalation_factors"), (*EVENT_KEYS, "controls"), parts.escalation),
        "forks": parts.section(root.get("forks"), ("label", "branches"), parts.fork, of_nodes=False),
        "outcomes": parts.section(root.get("outcomes"), _OUTCOME, parts.outcome, of_nodes=False),
        "matrix": parts.matrix,
        "events": tuple(parts.events),
    }


def _read_matrix(reader: Reader, node: yaml.Node | None) -> Matrix:
    given = reader.mapping(node, ("arithmetic", "conversion", "likelihood", "severity", "levels", "cells"))
    if node is None or not given:
        return Matrix()

    def rows(key: str) -> dict[str, list[str]]:
        found = reader.mapping(given.get(key), of_ids=False)
        if not all(isinstance(row, yaml.SequenceNode) for row in found.values()):
            raise ValueError(_("each entry of “{key}” is a list in square brackets").format(key=key))
        return {name: list(map(text_of, row.value)) for name, row in found.items()}

    fields = dict(vars(usual := Matrix()))
    readers: dict[str, Callable[[], object]] = {
        "likelihood": lambda: matrix_text.read_classes("likelihood", rows("likelihood")),
        "severity": lambda: matrix_text.read_classes("severity", rows("severity")),
        "levels": lambda: matrix_text.read_rules(rows("levels"), fields["likelihood"], fields["severity"]),
        "cells": lambda: matrix_text.read_cells(rows("cells"), fields["likelihood"], fields["rules"]),
        "conversion": lambda: text_of(given["conversion"]),
        "arithmetic": lambda: text_of(given["arithmetic"]),
    }
    for key in (key for key in readers if key in given):
        with reader.at(given[key]):
            fields["rules" if key == "levels" else key] = readers[key]()
        reader.check()
    with reader.at(node):
        if "likelihood" in given and "conversion" not in given:
            raise ValueError(_("say how these likelihood classes are converted: “conversion: direct” if they are not"))
        if "levels" not in given and {len(fields[x].terms) for x in ("likelihood", "severity")} != {len(usual.rules)}:
            raise ValueError(_("with other than five classes, the levels must be listed too"))
        usual = Matrix(**fields)
    reader.check()
    return usual


class _Writer:
    """An event is written where it first has a role, and otherwise among the events."""

    def __init__(self, bowtie: BowTie) -> None:
        self.bowtie, self.left = bowtie, dict(bowtie.event)

    def node(self, name: str) -> dict[str, str]:
        event = self.left.pop(name, None)
        return keys_of(event) if event else {}

    def threat(self, threat: Threat) -> str:
        node = self.node(threat.id)
        if threat.frequency is not None:
            node |= {"probability": "", "on_demand": "", "frequency": written(threat.frequency)}
        return entry(threat.id, **node, category=threat.category, barriers=threat.barriers)

    def barrier(self, x: Barrier) -> str:
        status = {"owner": x.owner, "status": x.status * (x.status != "working")}
        status["last_checked"] = x.last_checked.isoformat() if x.last_checked else ""
        status["if_degraded"] = "" if x.if_degraded is None else written(x.if_degraded)
        return entry(x.id, **self.node(x.id), escalation_factors=x.escalations, **status)

    def fork(self, fork: Fork) -> Iterator[str]:
        yield entry(fork.id, label=fork.label) + "\n    branches:"
        for number, branch in enumerate(fork.branches, start=1):
            keys = {"when": branch.event}
            if (event := self.left.get(branch.event)) and not event.label and event.id not in self.bowtie.outcome:
                keys = {"id": event.id * (event.id != f"{fork.id}.{number}"), **self.node(event.id)}
            fields = (keys | {"label": branch.label, "then": branch.then}).items()
            lines = [f"{key}: {scalar(text)}" for key, text in sorted(fields, key=lambda x: x[0] != "label") if text]
            yield "      - " + "\n        ".join(lines)

    def outcome(self, outcome: Outcome) -> Iterator[str]:
        keys = {"when": outcome.condition}
        if outcome.condition == outcome.id and (event := self.left.get(outcome.id)) and not event.label:
            keys = self.node(event.id) | {"probability": event.notation or written(_own_question(event.id))}
        yield entry(outcome.id, **{"label": ""} | keys | {"label": outcome.label}, barriers=outcome.barriers)
        yield from ["    severity:"] * bool(outcome.severities)
        yield from (f"      {scalar(each.category)}: {scalar(each.notation)}" for each in outcome.severities)


def write_parts(bowtie: BowTie) -> dict[str, list[str]]:
    writer = _Writer(bowtie)
    sections = {
        KEYS[bowtie.kind][1]: list(map(writer.threat, bowtie.threats)),
        "barriers": list(map(writer.barrier, bowtie.barriers)),
        "escalation_factors": [entry(x.id, **writer.node(x.id), controls=x.controls) for x in bowtie.escalations],
        "forks": [line for fork in bowtie.forks for line in writer.fork(fork)],
        "outcomes": [line for outcome in bowtie.outcomes for line in writer.outcome(outcome)],
    }
    return sections | sections_of(bowtie, writer.left.values()) | {"matrix": list(_write_matrix(bowtie.matrix))}


def _write_matrix(matrix: Matrix) -> Iterator[str]:
    if matrix == Matrix():
        return
    yield from (f"  arithmetic: {matrix.arithmetic}", f"  conversion: {matrix.conversion}")
    for key, rows in matrix_text.rows_of(matrix).items():
        yield from [f"  {key}:"] * bool(rows)
        yield from (f"    {scalar(name)}: {listed(row)}" for name, row in rows.items())
