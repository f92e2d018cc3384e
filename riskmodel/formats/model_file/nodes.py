"""What the model files of every kind share: reading YAML with line numbers, and writing it."""

import contextlib
import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

import yaml

from riskmodel.engine import BasicEvent, CommonCause, Dependence, Gate, Parameter, Structure, parse_value
from riskmodel.engine.fault_tree.expressions import written
from riskmodel.engine.fault_tree.id_lists import KnownIds
from riskmodel.engine.fault_tree.structure import Part, id_fault, one_word_id_fault
from riskmodel.formats.gate_types import gate_of
from riskmodel.formats.model import basic_event
from tabular import InputError, Problem, Source
from tabular.numbers import parse_typed
from tabular.text import clean, decode
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

MAX_DEPTH = 10
SECTIONS = ("gates", "events", "parameters", "dependences", "common_causes")
EVENT_KEYS = ("label", "description", "probability", "on_demand")


class Reader:
    """Works on YAML's nodes, so that each problem has a line, and so that an id such as NO or 1e3 stays text."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.problems: list[Problem] = []
        self.lines: dict[int, int] = {}
        self.known = KnownIds()

    def problem(self, line: int, cause: str) -> Problem:
        return Problem(cause, self.source.name, _("line {line}").format(line=line + 1))

    @contextlib.contextmanager
    def at(self, node: yaml.Node) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            self.problems.append(self.problem(node.start_mark.line, str(error)))

    def check(self) -> None:
        if self.problems:
            raise InputError(*self.problems)

    def compose(self) -> yaml.Node:
        text, loader = decode(self.source)[0], getattr(yaml, "CBaseLoader", yaml.BaseLoader)
        try:
            depth = 0
            for event in yaml.parse(text, loader):
                depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
                if isinstance(event, yaml.AliasEvent) or depth > MAX_DEPTH:
                    cause = _("aliases and deep nesting are not read; share a value through a parameter")
                    raise InputError(self.problem(event.start_mark.line if event.start_mark else 0, cause))
            root: yaml.Node | None = yaml.compose(text, loader)
        except yaml.YAMLError as error:
            mark = getattr(error, "problem_mark", None)
            cause = _("this is not valid YAML ({reason})").format(reason=getattr(error, "problem", None) or error)
            raise InputError(self.problem(mark.line if mark else 0, cause)) from error
        if root is None:
            raise self.source.error(_("the file is empty"))
        return root

    def mapping(
        self, node: yaml.Node | None, allowed: tuple[str, ...] = (), *, of_ids: bool = True, of_nodes: bool = False
    ) -> dict[str, yaml.Node]:
        """With `of_nodes`, the keys are the ids of gates or events, which may hold spaces."""
        found: dict[str, yaml.Node] = {}
        if node is None or node.value == "":
            return found
        if not isinstance(node, yaml.MappingNode):
            self.problems.append(self.problem(node.start_mark.line, _("“key: value” pairs are expected here")))
            return found
        for key, value in node.value:
            with self.at(key):
                name = text_of(key)
                if name in found:
                    raise ValueError(_("{name} is given twice").format(name=quoted(name)))
                if allowed and name not in allowed:
                    raise ValueError(
                        _("{name} is not one of {names}").format(name=quoted(name), names=listing(allowed, 40))
                    )
                if of_ids and not allowed and (fault := (id_fault if of_nodes else one_word_id_fault)(name)):
                    raise ValueError(fault)
                value.start_mark = key.start_mark
                found[name] = value
        return found

    def parts(self, root: dict[str, yaml.Node]) -> dict[str, tuple[Any, ...]]:
        found: dict[str, list[Part]] = {section: [] for section in SECTIONS}
        self.known = KnownIds(name for section in root.values() for name in _ids_in(section))
        for section in SECTIONS:
            whole = root.get(section)
            is_list = section == "dependences" and isinstance(whole, yaml.SequenceNode)
            named = {} if is_list else self.mapping(whole, of_nodes=section in ("gates", "events"))
            for name, node in [("", each) for each in whole.value] if is_list and whole else named.items():
                with self.at(node):
                    found[section].append(self.part(section, name, node))
                    self.lines[id(found[section][-1])] = node.start_mark.line
        return {section: tuple(parts) for section, parts in found.items()}

    def part(self, section: str, name: str, node: yaml.Node) -> Part:
        if section == "parameters":
            return Parameter(name, parse_value(text_of(node)))
        if section == "events" and isinstance(node, yaml.ScalarNode):
            return basic_event(name, "", "", text_of(node))
        if section == "events":
            return basic_event(name, *map(text_of, map(self.mapping(node, EVENT_KEYS).get, EVENT_KEYS)))
        if section == "gates":
            given = self.mapping(node, ("label", "type", "inputs"))
            return gate_of(name, text_of(given.get("type")), self.ids(given.get("inputs")), text_of(given.get("label")))
        if section == "common_causes":
            given = self.mapping(node, ("events", "beta"))
            return CommonCause(
                name, self.ids(given.get("events")), parse_typed(text_of(given.get("beta")), probability=True)
            )
        given = self.mapping(node, ("events", "strength"))
        if len(pair := self.ids(given.get("events"))) != 2:
            raise ValueError(_("a dependence lists two events"))
        return Dependence.parse(pair[0], pair[1], text_of(given.get("strength")))

    def ids(self, node: yaml.Node | None) -> tuple[str, ...]:
        if isinstance(node, yaml.SequenceNode):
            return tuple(name for each in node.value for name in self.known.split(text_of(each), is_item=True))
        return tuple(self.known.split(text_of(node)))


def text_of(node: yaml.Node | None) -> str:
    if node is not None and not isinstance(node, yaml.ScalarNode):
        raise ValueError(_("one value is expected here; put text with a comma, colon or bracket in quotation marks"))
    return clean(node.value) if node else ""


def _ids_in(section: yaml.Node) -> Iterator[str]:
    for key, _value in section.value if isinstance(section, yaml.MappingNode) else ():
        if isinstance(key, yaml.ScalarNode) and not id_fault(name := text_of(key)):
            yield name


def sections_of(tree: Structure, events: Iterable[BasicEvent]) -> dict[str, list[str]]:
    return {
        "gates": [entry(x.id, label=x.label, type=_type(x), inputs=x.distinct_inputs) for x in tree.gates],
        "events": [entry(x.id, **keys_of(x)) for x in events],
        "parameters": [f"  {scalar(x.id)}: {scalar(written(x.value))}" for x in tree.parameters],
        "dependences": [
            f"  - events: {listed(x.members)}\n    strength: {scalar(x.strength)}" for x in tree.dependences
        ],
        "common_causes": [entry(x.id, events=x.members, beta=written(x.beta)) for x in tree.common_causes],
    }


def keys_of(event: BasicEvent) -> dict[str, str]:
    texts = (event.label, event.description, event.notation, "true" if event.on_demand else "")
    return dict(zip(EVENT_KEYS, texts, strict=True))


def _type(gate: Gate) -> str:
    return f"atleast {gate.minimum}" if gate.type == "atleast" else gate.type


def entry(name: str, **fields: str | tuple[str, ...]) -> str:
    lines = (f"    {key}: {scalar(x) if isinstance(x, str) else listed(x)}" for key, x in fields.items() if x)
    return "\n".join([f"  {scalar(name)}:", *lines])


def listed(names: tuple[str, ...]) -> str:
    quoted_ = (json.dumps(clean(name), ensure_ascii=False) if "," in name else scalar(name) for name in names)
    return f"[{', '.join(quoted_)}]"


def scalar(text: str) -> str:
    """Bare where that is safe. A JSON string is valid YAML."""
    text = clean(text)
    return text if re.fullmatch(r"\w[\w .,()*/+=~’%-]*", text) else json.dumps(text, ensure_ascii=False)
