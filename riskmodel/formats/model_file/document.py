"""Tholos's own model file. docs/files.md, docs/bow-ties.md and docs/consequences.md describe it."""

from collections.abc import Callable
from typing import Any

import yaml

from fuzzy.notation import TIME_BASES
from riskmodel.consequences.inputs import catalogue
from riskmodel.consequences.inputs.scene import Entry
from riskmodel.engine import BowTie, FaultTree, Model
from riskmodel.engine.fault_tree.expressions import written
from riskmodel.engine.fault_tree.structure import HOURS_IN_A_YEAR, Part
from riskmodel.engine.kinds import KINDS
from riskmodel.formats.model import checked, checked_bowtie
from riskmodel.formats.model_file import bowtie as bowtie_yaml
from riskmodel.formats.model_file.nodes import SECTIONS, Reader, scalar, sections_of, text_of
from riskmodel.formats.model_file.scene import read_scene, write_scene
from tabular import InputError, Problem, Source, choose
from tabular.numbers import parse_typed
from tabular.versions import Versions, version_in
from tabular.wording import gettext as _

VERSIONS: Versions[Callable[[yaml.Node], yaml.Node]] = Versions()
FORMAT = VERSIONS.current
_SETTINGS = ("format", "kind", "title", "time_basis", "mission_time", "limit")

# What only one kind of model has: its settings, and the lines of its sections.
_Written = tuple[dict[str, str | None], dict[str, list[str]]]


def _upgraded(document: yaml.Node, source: Source) -> yaml.Node:
    def refusal(cause: str) -> InputError:
        advice = _("{cause}; this release reads model files that start with “format: {format}”")
        return source.error(advice.format(cause=cause, format=FORMAT))

    stated = Reader(source).mapping(document).get("format")
    for step in VERSIONS.steps_from(
        version_in(text_of(stated) if isinstance(stated, yaml.ScalarNode) else ""), refusal
    ):
        document = step(document)
    return document


def read_yaml(source: Source) -> Model:
    reader = Reader(source)
    document = _upgraded(reader.compose(), source)
    kind = Reader(source).mapping(document).get("kind")
    own = bowtie_yaml.KEYS.get(str(kind.value) if kind else "", ("top",))
    root = reader.mapping(document, (*_SETTINGS, *own, *SECTIONS, *catalogue.SECTIONS))
    settings: dict[str, Any] = {}
    for key in root.keys() & {*_SETTINGS, "top", "top_event"}:
        with reader.at(root[key]):
            settings[key] = text = text_of(root[key])
            if key in ("mission_time", "limit"):
                settings[key] = parse_typed(text, probability=key == "limit")
            elif key in ("kind", "time_basis"):
                choose(TIME_BASES if key == "time_basis" else dict.fromkeys(KINDS, ""), text)
    parts: dict[str, Any] = reader.parts(root)
    if is_bowtie := settings.get("kind") in bowtie_yaml.KEYS:
        parts |= bowtie_yaml.read_parts(reader, root, parts)
        parts |= {"kind": settings["kind"], "label": settings.get("top_event", "")}
    parts["scene"] = read_scene(reader, root)
    parts |= {key: settings[key] for key in ("mission_time", "limit") if key in settings}
    reader.check()
    title, time_basis = settings.get("title", ""), settings.get("time_basis")

    def problem(part: Part, cause: str) -> Problem:
        cause = f"{part.id}, {cause}" if isinstance(part, Entry) else cause
        return reader.problem(reader.lines[id(part)], cause) if id(part) in reader.lines else Problem(cause)

    try:
        if is_bowtie:
            return checked_bowtie(problem, title, **parts, time_basis=time_basis)
        tree = checked(problem, **parts)
        return Model(tree, tree.find_top(settings["top"]) if "top" in settings else None, title, time_basis)
    except InputError as error:
        raise InputError(
            *(each if each.file else Problem(each.cause, source.name) for each in error.problems)
        ) from error


def _of_tree(tree: FaultTree, top: str | None) -> _Written:
    return {"top": top}, sections_of(tree, tree.events)


def _of_bowtie(bowtie: BowTie, top: str | None) -> _Written:
    return {"top_event": bowtie.label}, bowtie_yaml.write_parts(bowtie)


_WRITERS: dict[str, Callable[[Any, str | None], _Written]] = {
    "fault-tree": _of_tree,
    "bow-tie": _of_bowtie,
    "event-tree": _of_bowtie,
}


def write_yaml(model: Model) -> str:
    """The model file of a model of any kind."""
    tree = model.structure
    own, sections = _WRITERS[model.kind](tree, model.top)
    settings: dict[str, str | None] = {"format": str(FORMAT), "kind": model.kind, "title": model.title, **own}
    settings |= {"time_basis": model.time_basis, "limit": written(tree.limit) if tree.limit else None}
    settings["mission_time"] = written(tree.mission_time) if tree.mission_time != HOURS_IN_A_YEAR else None
    sections |= write_scene(tree.scene)
    head = "\n".join(f"{key}: {scalar(text)}" for key, text in settings.items() if text)
    return "\n\n".join([head, *("\n".join([f"{name}:", *lines]) for name, lines in sections.items() if lines)]) + "\n"
