"""The gates table and the events table."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from riskmodel.engine import BasicEvent, Dependence, FaultTree, Gate, TreeError
from riskmodel.engine.dependence import Kind
from tabular import Layout, Row, Source, Table, fold, read_table
from tabular.numbers import parse_number
from tabular.wording import gettext as _
from tabular.wording import quoted

MAX_ID_LENGTH = 100

EVENTS = Layout(
    "events",
    columns={"event": ["event id", "basic event"], "label": ["name"], "description": ["guidance"]},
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

_BETWEEN_IDS = re.compile(r"[\s,;]+")
_VOTE = re.compile(r"(\d{1,6})[ -]*(?:/|oo|of|out[ -]of)[ -]*(\d{1,6})|(?:at ?least|vote|k-of-n) ?(\d{0,6})")
_DEPENDENCE = re.compile(r"([^\s,:]+)[\s,]+([^\s,:]+) ?: ?(?:([rd]) ?= ?(.+)|(\w+))", re.IGNORECASE)
_KINDS: dict[str, Kind] = {"positive": "positive", "negative": "negative", "unknown": "unknown"}


def read_events(file: Source | Path | str, notes: list[str] | None = None) -> tuple[BasicEvent, ...]:
    """Read `event,label,description`. A description with no label serves as the label."""
    table = read_table(file, EVENTS)
    events = tuple(
        BasicEvent(name, row["label"] or row["description"], row["description"] if row["label"] else "")
        for name, row in _by_id(table, "event").items()
    )
    table.check()
    if notes is not None:
        notes += table.notes
    return events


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
        if _BETWEEN_IDS.search(name) or len(name) > MAX_ID_LENGTH:
            cause = _("{name} cannot be an id: use up to {most} characters, with no space, comma or semicolon")
            table.complain(row, column, cause.format(name=quoted(name), most=MAX_ID_LENGTH))
    return rows


def _gate(table: Table, row: Row, spelling: Mapping[str, str]) -> Gate:
    inputs = tuple(spelling.get(fold(name), name) for name in _BETWEEN_IDS.split(row["inputs"]) if name)
    if len(inputs) == 1 and fold(row["label"]) in spelling.keys() - {fold(row["gate"]), fold(inputs[0])}:
        cause = _("the label {label} is the id of a gate or event; if it is an input, separate inputs with spaces")
        table.complain(row, "label", cause.format(label=quoted(row["label"])))
    logic = fold(row["type"]).removesuffix(" gate")
    if vote := _VOTE.fullmatch(logic):
        minimum = vote[1] or vote[3] or row["k"].removesuffix(".0")
        if vote[2] and int(vote[2]) not in (len(inputs), len(set(inputs))):
            cause = _("the type is {type}, but the gate has {count} inputs")
            table.complain(row, "type", cause.format(type=row["type"], count=len(inputs)))
        elif not re.fullmatch(r"[0-9]{1,6}", minimum):
            table.complain(row, "type", _("say how many inputs must occur, as in “2 of 3”"))
        else:
            return Gate(row["gate"], "atleast", inputs, row["label"], int(minimum))
    elif logic not in ("and", "or"):
        cause = _("{type} is not a gate type that Tholos solves; use “and”, “or”, or k-of-n as in “2 of 3”")
        table.complain(row, "type", cause.format(type=quoted(row["type"])))
    # After a complaint the gate stands in as an OR, so that the rest of the tree is still checked.
    return Gate(row["gate"], "and" if logic == "and" else "or", inputs, row["label"])


def _dependences(table: Table, row: Row, spelling: Mapping[str, str]) -> Iterator[Dependence]:
    for text in filter(None, (part.strip() for part in row["dependence"].split(";"))):
        if fold(text) in ("-", "–", "none", "independent"):
            continue
        match = _DEPENDENCE.fullmatch(text)
        if not match or (match[5] and fold(match[5]) not in _KINDS):
            cause = _("{text} is not a dependence; write “A B:” and then r=0.5, d=0.5, positive, negative or unknown")
            table.complain(row, "dependence", cause.format(text=quoted(text)))
            continue
        first, second = (spelling.get(fold(name), name) for name in match.group(1, 2))
        try:
            if match[5]:
                yield Dependence(first, second, _KINDS[fold(match[5])])
            else:
                kind: Kind = "correlation" if fold(match[3]) == "r" else "factor"
                yield Dependence(first, second, kind, parse_number(match[4]))
        except ValueError as error:
            table.complain(row, "dependence", str(error))
