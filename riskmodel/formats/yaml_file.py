"""Tholos's own model file. docs/files.md describes it."""

import contextlib
import json
import re
from collections.abc import Iterator
from typing import Any

import yaml

from fuzzy.notation import TIME_BASES
from riskmodel.engine import CommonCause, Dependence, Gate, Parameter, parse_value
from riskmodel.engine.expressions import written
from riskmodel.engine.tree import BETWEEN_IDS, HOURS_IN_A_YEAR, Part, id_fault
from riskmodel.formats.model import Model, basic_event, checked
from riskmodel.formats.tables import gate_of
from tabular import InputError, Problem, Source, choose
from tabular.numbers import parse_typed
from tabular.text import clean, decode
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

FORMAT = 1
MAX_DEPTH = 10
_SETTINGS = ("format", "kind", "title", "top", "time_basis", "mission_time", "limit")
_SECTIONS = ("gates", "events", "parameters", "dependences", "common_causes")


class _Reader:
    """Works on YAML's nodes, so that each problem has a line, and so that an id such as NO or 1e3 stays text."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.problems: list[Problem] = []
        self.lines: dict[int, int] = {}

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

    def mapping(self, node: yaml.Node | None, allowed: tuple[str, ...] = ()) -> dict[str, yaml.Node]:
        found: dict[str, yaml.Node] = {}
        if node is None or node.value == "":
            return found
        if not isinstance(node, yaml.MappingNode):
            self.problems.append(self.problem(node.start_mark.line, _("“key: value” pairs are expected here")))
            return found
        for key, value in node.value:
            with self.at(key):
                name = _text(key)
                if name in found:
                    raise ValueError(_("{name} is given twice").format(name=quoted(name)))
                if allowed and name not in allowed:
                    raise ValueError(
                        _("{name} is not one of {names}").format(name=quoted(name), names=listing(allowed, 20))
                    )
                if not allowed and (fault := id_fault(name)):
                    raise ValueError(fault)
                value.start_mark = key.start_mark
                found[name] = value
        return found

    def parts(self, root: dict[str, yaml.Node]) -> dict[str, tuple[Any, ...]]:
        found: dict[str, list[Part]] = {section: [] for section in _SECTIONS}
        for section in _SECTIONS:
            whole = root.get(section)
            listed = section == "dependences" and isinstance(whole, yaml.SequenceNode)
            for name, node in [("", each) for each in whole.value] if listed and whole else self.mapping(whole).items():
                with self.at(node):
                    found[section].append(self.part(section, name, node))
                    self.lines[id(found[section][-1])] = node.start_mark.line
        return {section: tuple(parts) for section, parts in found.items()}

    def part(self, section: str, name: str, node: yaml.Node) -> Part:
        if section == "parameters":
            return Parameter(name, parse_value(_text(node)))
        if section == "events" and isinstance(node, yaml.ScalarNode):
            return basic_event(name, "", "", _text(node))
        if section == "events":
            keys = ("label", "description", "probability")
            return basic_event(name, *map(_text, map(self.mapping(node, keys).get, keys)))
        if section == "gates":
            given = self.mapping(node, ("label", "type", "inputs"))
            return gate_of(name, _text(given.get("type")), _ids(given.get("inputs")), _text(given.get("label")))
        if section == "common_causes":
            given = self.mapping(node, ("events", "beta"))
            return CommonCause(name, _ids(given.get("events")), parse_typed(_text(given.get("beta")), probability=True))
        given = self.mapping(node, ("events", "strength"))
        if len(pair := _ids(given.get("events"))) != 2:
            raise ValueError(_("a dependence lists two events"))
        return Dependence.parse(pair[0], pair[1], _text(given.get("strength")))


def _text(node: yaml.Node | None) -> str:
    if node is not None and not isinstance(node, yaml.ScalarNode):
        raise ValueError(_("one value is expected here; put text with a comma, colon or bracket in quotation marks"))
    return clean(node.value) if node else ""


def _ids(node: yaml.Node | None) -> tuple[str, ...]:
    texts = map(_text, node.value) if isinstance(node, yaml.SequenceNode) else [_text(node)]
    return tuple(name for text in texts for name in BETWEEN_IDS.split(text) if name)


def read_yaml(source: Source) -> Model:
    reader = _Reader(source)
    root = reader.mapping(reader.compose(), _SETTINGS + _SECTIONS)
    settings: dict[str, Any] = {}
    for key in root.keys() & _SETTINGS:
        with reader.at(root[key]):
            settings[key] = text = _text(root[key])
            if key in ("mission_time", "limit"):
                settings[key] = parse_typed(text, probability=key == "limit")
            elif key in ("kind", "time_basis"):
                choose(TIME_BASES if key == "time_basis" else {"fault-tree": ""}, text)
    if settings.get("format") != str(FORMAT):
        raise source.error(_("this release reads model files that start with “format: {format}”").format(format=FORMAT))
    parts = reader.parts(root)
    reader.check()
    try:
        tree = checked(
            lambda part, cause: reader.problem(reader.lines[id(part)], cause),
            **parts,
            **{key: settings[key] for key in ("mission_time", "limit") if key in settings},
        )
        top = tree.find_top(settings["top"]) if "top" in settings else None
    except InputError as error:
        raise InputError(
            *(each if each.file else Problem(each.cause, source.name) for each in error.problems)
        ) from error
    return Model(tree, top, settings.get("title", ""), settings.get("time_basis"))


def write_yaml(model: Model) -> str:
    tree = model.tree
    settings = {"format": str(FORMAT), "kind": "fault-tree", "title": model.title, "top": model.top}
    settings |= {"time_basis": model.time_basis, "limit": written(tree.limit) if tree.limit else None}
    settings["mission_time"] = written(tree.mission_time) if tree.mission_time != HOURS_IN_A_YEAR else None
    sections = {
        "gates": [_entry(x.id, label=x.label, type=_type(x), inputs=x.distinct_inputs) for x in tree.gates],
        "events": [_entry(x.id, label=x.label, description=x.description, probability=x.notation) for x in tree.events],
        "parameters": [f"  {_scalar(x.id)}: {_scalar(written(x.value))}" for x in tree.parameters],
        "dependences": [
            f"  - events: {_list(x.members)}\n    strength: {_scalar(x.strength)}" for x in tree.dependences
        ],
        "common_causes": [_entry(x.id, events=x.members, beta=written(x.beta)) for x in tree.common_causes],
    }
    head = "\n".join(f"{key}: {_scalar(text)}" for key, text in settings.items() if text)
    return "\n\n".join([head, *("\n".join([f"{name}:", *lines]) for name, lines in sections.items() if lines)]) + "\n"


def _type(gate: Gate) -> str:
    return f"atleast {gate.minimum}" if gate.type == "atleast" else gate.type


def _entry(name: str, **fields: str | tuple[str, ...]) -> str:
    lines = (f"    {key}: {_scalar(x) if isinstance(x, str) else _list(x)}" for key, x in fields.items() if x)
    return "\n".join([f"  {_scalar(name)}:", *lines])


def _list(names: tuple[str, ...]) -> str:
    return f"[{', '.join(map(_scalar, names))}]"


def _scalar(text: str) -> str:
    """Bare where that is safe. A JSON string is valid YAML."""
    text = clean(text)
    return text if re.fullmatch(r"\w[\w .,()*/+=~’%-]*", text) else json.dumps(text, ensure_ascii=False)
