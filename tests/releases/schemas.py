"""The schemas of all stored documents, one field a line. `python -m tests.releases.schemas` records them anew."""

import ast
import dataclasses
import json
import os
import re
import sys
import types
import typing
from collections import Counter
from pathlib import Path

import django
from django.apps import apps
from pydantic import TypeAdapter
from pydantic.fields import FieldInfo

FOLDER = Path(__file__).with_name("snapshots")
CURRENT = FOLDER / "current.txt"
COMMAND = "python -m tests.releases.schemas"
_PLAIN = ("str", "int", "float", "bool", "date", "datetime", "UUID", "Any")
_LINE = re.compile(r"(?P<owner>[\w.]+)\.(?P<name>\w+): (?P<type>.+?)(?: = (?P<default>.+))?")


def stored_documents():
    """The dataclass of each `table.column`, found from the models."""
    from elicitation.runtime.documents import Document  # needs django.setup()

    return {
        f"{model._meta.db_table}.{each.field}": each.kind
        for model in apps.get_models()
        for base in model.__mro__
        for each in vars(base).values()
        if isinstance(each, Document)
    }


def _fields(kind):
    hints = typing.get_type_hints(kind, include_extras=True)
    return [(field, hints[field.name]) for field in dataclasses.fields(kind)]


def _names(hints):
    """Each dataclass within these by its package, and by its module only where that is not enough."""
    found, waiting = set(), list(hints)
    while waiting:
        if not (isinstance(hint := waiting.pop(), type) and dataclasses.is_dataclass(hint)):
            waiting += typing.get_args(hint)
        elif hint not in found:
            found.add(hint)
            waiting += [each for _field, each in _fields(hint)]
    short = {kind: f"{kind.__module__.partition('.')[0]}.{kind.__name__}" for kind in found}
    uses = Counter(short.values())
    return {kind: name if uses[name] == 1 else f"{kind.__module__}.{kind.__name__}" for kind, name in short.items()}


def _note(note):
    """What an annotation tells pydantic, without the names of its private classes."""
    said = [note.validation_alias, note.discriminator, *note.metadata] if isinstance(note, FieldInfo) else [note]
    return re.sub(r" at 0x\w+|\b_\w+", "", ", ".join(map(repr, filter(None, said))))


def _type(hint, names):
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin is typing.Literal:
        return f"Literal[{', '.join(map(repr, arguments))}]"
    if origin is typing.Annotated:
        return f"Annotated[{_type(arguments[0], names)}, {', '.join(map(_note, arguments[1:]))!r}]"
    if origin in (typing.Union, types.UnionType):
        return " | ".join(_type(each, names) for each in arguments)
    if origin:
        return f"{origin.__name__}[{', '.join(_type(each, names) for each in arguments)}]"
    if hint in (..., types.NoneType):
        return "..." if hint is ... else "None"
    if hint not in names and hint.__name__ not in _PLAIN:
        raise TypeError(f"The snapshot cannot look inside {hint}. Use a dataclass or a Literal.")
    return names.get(hint, hint.__name__)


def _default(field, hint):
    """A dataclass within it is written without its own defaults, which have their own lines."""
    value = field.default if field.default_factory is dataclasses.MISSING else field.default_factory()
    if value is dataclasses.MISSING:
        return ""
    plain = TypeAdapter(hint).dump_python(value, mode="json", exclude_defaults=True)
    return f" = {json.dumps(plain, ensure_ascii=False, sort_keys=True)}"


def describe(documents, version):
    names = _names(documents.values())
    blocks = [[f"format {version}"], [f"{column}: {names[kind]}" for column, kind in documents.items()]]
    for kind in sorted(names, key=names.get):
        blocks.append([f"{names[kind]}.{x.name}: {_type(hint, names)}{_default(x, hint)}" for x, hint in _fields(kind)])
    return "\n\n".join("\n".join(sorted(block)) for block in blocks) + "\n"


def today():
    from elicitation.runtime.documents import FORMAT  # needs django.setup()

    return describe(stored_documents(), FORMAT)


def _parsed(snapshot):
    """By table or dataclass, each field's type and default. The marks of a merge conflict are passed over."""
    owners = {}
    for line in filter(None, map(_LINE.fullmatch, snapshot.splitlines())):
        owners.setdefault(line["owner"], {})[line["name"]] = (line["type"], line["default"])
    return owners


def _members(node):
    """What a type allows: the members of a union, and each value of a Literal."""
    if isinstance(node, ast.BinOp):
        return _members(node.left) + _members(node.right)
    if isinstance(node, ast.Subscript) and node.value.id == "Literal":
        return _arguments(node)
    return [node]


def _arguments(node):
    return node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]


def _takes(new, old, pairs):
    """Whether a type takes all that an old one did. Dataclasses that stand in the same place join `pairs`."""
    before = set(map(ast.unparse, _members(old)))

    def is_like(now, then):
        if isinstance(now, ast.Attribute) and isinstance(then, ast.Attribute):
            # A dataclass's name is not stored, so it may be renamed, but not to another of the same union.
            if is_same := ast.unparse(now) == ast.unparse(then) or ast.unparse(now) not in before:
                pairs.append((ast.unparse(then), ast.unparse(now)))
            return is_same
        if isinstance(now, ast.Subscript) and isinstance(then, ast.Subscript):
            news, olds = _arguments(now), _arguments(then)
            same_shape = now.value.id == then.value.id and len(news) == len(olds)
            return same_shape and all(_takes(x, y, pairs) for x, y in zip(news, olds, strict=True))
        return ast.unparse(now) == ast.unparse(then)

    return all(
        any(is_like(now, then) for now in sorted(_members(new), key=lambda x: ast.unparse(x) != ast.unparse(then)))
        for then in _members(old)
    )


def breaks(earlier, later):
    """Each field whose stored values the later schemas would refuse or misread, with why."""
    old, new, found = _parsed(earlier), _parsed(later), {}
    tables = [name for name in old if "." not in name]
    pairs, seen = [(name, name) for name in tables], set()
    while pairs:
        if (pair := pairs.pop()) in seen:
            continue
        seen.add(pair)
        owner, before, after = pair[0], old.get(pair[0], {}), new.get(pair[1], {})
        for name, (kind, default) in before.items():
            if name not in after:
                found[f"{owner}.{name}"] = "was removed or renamed"
            elif not _takes(*(ast.parse(x, mode="eval").body for x in (after[name][0], kind)), pairs):
                found[f"{owner}.{name}"] = f"was {kind}, and is now {after[name][0]}"
            elif default not in (None, after[name][1]):
                found[f"{owner}.{name}"] = f"had the default {default}, and now has {after[name][1] or 'none'}"
        for name in after.keys() - before.keys():
            if after[name][1] is None and owner not in tables:
                found[f"{owner}.{name}"] = "is new, and has no default"
    return found


def unaccounted(earlier, later, versions):
    """The breaks that no upgrade step since the earlier snapshot deals with."""
    steps = versions.steps_from(int(re.search(r"^format (\d+)$", earlier, re.MULTILINE)[1]))
    accounted = {name for step in steps if step.rewrite for name in step.accounts_for}
    return [f"{name} {cause}" for name, cause in sorted(breaks(earlier, later).items()) if name not in accounted]


def refresh(folder, snapshot, versions):
    """Record the snapshot as the current one, unless that would bless a break."""
    faults = [
        f"Since {path.name}, {fault}."
        for path in sorted(folder.glob("*.txt"))
        for fault in unaccounted(path.read_text("utf-8"), snapshot, versions)
    ]
    if faults:
        advice = (
            "What is stored would be refused or misread. Take the change back, or add a step to "
            f"elicitation/runtime/upgrades.py. If no release has stored the field, delete its line in {CURRENT.name}."
        )
        sys.exit("\n".join([*faults, advice]))
    (folder / CURRENT.name).write_text(snapshot, "utf-8")


if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tests.settings")
    django.setup()
    from elicitation.runtime.upgrades import VERSIONS

    refresh(FOLDER, today(), VERSIONS)
