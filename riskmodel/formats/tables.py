"""The gates table and the events table."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from riskmodel.engine import BasicEvent, Dependence, FaultTree, Gate, Structure, TreeError
from riskmodel.engine.fault_tree.structure import BETWEEN_IDS, GateType, id_fault
from riskmodel.formats.model import basic_event
from tabular import InputError, Layout, Row, Source, Table, fold, read_table
from tabular.flags import parse_flag
from tabular.table import holds
from tabular.wording import gettext as _
from tabular.wording import quoted

EVENTS = Layout(
    "events",
    columns={
        "event": ["event id", "basic event"],
        "label": ["name"],
        "description": ["guidance"],
        "probability": [],
        "on_demand": ["per demand"],
    },
    unrelated=["demand", "demands"],
    required=[["event"]],
)
GATES = Layout(
    "gates",
    columns={
        "gate": ["gate id"],
        "label": ["name"],
        "type": ["gate type", "logic"],
        "inputs": ["input", "children"],
        "k": ["min", "minimum"],
        "dependence": ["dependency", "dependences", "dependencies", "correlation"],
    },
    required=[["gate", "type", "inputs"]],
)

_VOTE = re.compile(r"(\d{1,6})[ -]*(?:/|oo|of|out[ -]of)[ -]*(\d{1,6})|(?:at ?least|vote|k-of-n) ?(\d{0,6})")
_DEPENDENCE = re.compile(r"([^\s,:]+)[\s,]+([^\s,:]+) ?: ?([rd] ?=.+|positive|negative|unknown)", re.IGNORECASE)
_TYPES: dict[str, GateType] = {"and": "and", "or": "or", "not": "not", "xor": "xor"}


def read_events(file: Source | Path | str, notes: list[str] | None = None) -> tuple[BasicEvent, ...]:
    """Read `event,label,description,probability,on_demand`. A description with no label serves as the label."""
    table = read_table(file, EVENTS)
    events = []
    for name, row in _by_id(table, "event").items():
        label, description = (row["label"], row["description"]) if row["label"] else (row["description"], "")
        try:
            event = basic_event(name, label, description, row["probability"])
            events.append(replace(event, on_demand=_is_on_demand(table, row)))
        except InputError as error:
            table.complain(row, "probability", str(error))
    rows = {row["event"]: row for row in table.rows}
    for part, cause in Structure((), tuple(events)).faults():
        table.complain(rows[part.id] if isinstance(part, BasicEvent) else None, "probability", cause)
    table.check()
    if notes is not None:
        notes += table.notes
    return tuple(events)


def read_demands(file: Source) -> set[str]:
    """The folded ids of the events that an events table marks as per demand. Nothing else of it is read."""
    if not holds(file, replace(EVENTS, required=[["event", "on_demand"]])):
        return set()
    table = read_table(file, EVENTS)
    marked = {fold(row["event"]) for row in table.rows if _is_on_demand(table, row)}
    table.check()
    return marked


def _is_on_demand(table: Table, row: Row) -> bool:
    try:
        return parse_flag(row["on_demand"])
    except ValueError as error:
        table.complain(row, "on_demand", str(error))
        return False


def read_tree(file: Source | Path | str, events: Sequence[BasicEvent], notes: list[str] | None = None) -> FaultTree:
    """Read `gate,label,type,inputs,dependence`. Inputs name gates and these events, in any letter case."""
    table = read_table(file, GATES)
    rows = _by_id(table, "gate")
    spelling = {fold(event.id): event.id for event in events}
    for name, row in rows.items():
        if fold(name) in spelling:
            table.complain(row, "gate", _("{name} is also the name of an event").format(name=name))
    table.check()
    spelling |= {fold(name): name for name in rows}

    gates = [(_gate(table, row, spelling), row) for row in rows.values()]
    pairs = [(pair, row) for row in rows.values() for pair in _dependences(table, row, spelling)]
    try:
        tree = FaultTree(tuple(gate for gate, _row in gates), tuple(events), tuple(pair for pair, _row in pairs))
    except TreeError as error:
        row_of = {id(part): row for part, row in [*gates, *pairs]}
        for part, cause in error.faults:
            table.complain(row_of[id(part)], "inputs" if isinstance(part, Gate) else "dependence", cause)
    table.check()
    for pair, row in pairs:
        # The pair would count wherever it is written, but on a foreign row it is most likely a slip.
        for name in sorted({pair.first, pair.second} - tree.beneath(row["gate"])):
            table.complain(row, "dependence", _("{event} is not beneath {gate}").format(event=name, gate=row["gate"]))
    table.check()
    if notes is not None:
        notes += table.notes
    return tree


def _by_id(table: Table, column: str) -> dict[str, Row]:
    rows = table.by_name(column)
    for name, row in rows.items():
        if fault := id_fault(name):
            table.complain(row, column, fault)
    return rows


def _gate(table: Table, row: Row, spelling: Mapping[str, str]) -> Gate:
    inputs = tuple(spelling.get(fold(name), name) for name in BETWEEN_IDS.split(row["inputs"]) if name)
    if len(inputs) == 1 and fold(row["label"]) in spelling.keys() - {fold(row["gate"]), fold(inputs[0])}:
        cause = _("the label {label} is the id of a gate or event; if it is an input, separate inputs with spaces")
        table.complain(row, "label", cause.format(label=quoted(row["label"])))
    try:
        return gate_of(row["gate"], row["type"], inputs, row["label"], row["k"])
    except InputError as error:
        table.complain(row, "type", str(error))
    # The gate stands in as an OR, so that the rest of the tree is still checked.
    return Gate(row["gate"], "or", inputs, row["label"])


def gate_of(name: str, logic: str, inputs: tuple[str, ...], label: str, minimum: str = "") -> Gate:
    """A gate whose type is as a person writes it."""
    plain = fold(logic).removesuffix(" gate")
    if plain in _TYPES:
        return Gate(name, _TYPES[plain], inputs, label)
    if not (vote := _VOTE.fullmatch(plain)):
        cause = _("{type} is not a gate type that Tholos solves; use and, or, not, xor, or k-of-n as in “2 of 3”")
        raise InputError(cause.format(type=quoted(logic)))
    if vote[2] and int(vote[2]) not in (len(inputs), len(set(inputs))):
        raise InputError(_("the type is {type}, but the gate has {count} inputs").format(type=logic, count=len(inputs)))
    if not re.fullmatch(r"[0-9]{1,6}", minimum := vote[1] or vote[3] or minimum.removesuffix(".0")):
        raise InputError(_("say how many inputs must occur, as in “2 of 3”"))
    return Gate(name, "atleast", inputs, label, int(minimum))


def _dependences(table: Table, row: Row, spelling: Mapping[str, str]) -> Iterator[Dependence]:
    for text in filter(None, (part.strip() for part in row["dependence"].split(";"))):
        if fold(text) in ("-", "–", "none", "independent"):
            continue
        if not (match := _DEPENDENCE.fullmatch(text)):
            cause = _("{text} is not a dependence; write “A B:” and then r=0.5, d=0.5, positive, negative or unknown")
            table.complain(row, "dependence", cause.format(text=quoted(text)))
            continue
        first, second = (spelling.get(fold(name), name) for name in match.group(1, 2))
        try:
            yield Dependence.parse(first, second, match[3])
        except ValueError as error:
            table.complain(row, "dependence", str(error))
