"""The sections of a model file that hold its consequences. docs/consequences.md describes them."""

from collections.abc import Iterator, Mapping

import yaml

from riskmodel.consequences.inputs.catalogue import SECTIONS, Input
from riskmodel.consequences.inputs.scene import Entries, Entry, items, pair, row_id
from riskmodel.formats.model_file.nodes import Reader, listed, scalar, text_of
from tabular.wording import gettext as _


def read_scene(reader: Reader, root: Mapping[str, yaml.Node]) -> Entries:
    found = []
    for name, section in SECTIONS.items():
        if (whole := root.get(name)) is None:
            continue
        nodes = {name: whole} if section.shape == "single" else {}
        if section.shape == "named":
            nodes = reader.mapping(whole)
        elif section.shape == "rows":
            with reader.at(whole):
                if not isinstance(whole, yaml.SequenceNode):
                    raise ValueError(_("a list is expected here"))
                nodes = {row_id(name, number): node for number, node in enumerate(whole.value, start=1)}
        for key, node in nodes.items():
            inputs = []
            for input_, value in reader.mapping(node, tuple(section.inputs)).items():
                with reader.at(value):
                    inputs.append((input_, _text(reader, value, section.inputs[input_])))
            found.append(Entry(name, key, tuple(each for each in inputs if each[1])))
            reader.lines[id(found[-1])] = node.start_mark.line
    return tuple(found)


def _text(reader: Reader, node: yaml.Node, spec: Input) -> str:
    if spec.each and isinstance(node, yaml.MappingNode):
        pairs = reader.mapping(node, of_ids=False).items()
        return "\n".join(f"{name}: {_in_a_line(reader, value)}" for name, value in pairs)
    if spec.is_list and isinstance(node, yaml.SequenceNode):
        return "\n".join(map(text_of, node.value))
    return text_of(node)


def _in_a_line(reader: Reader, node: yaml.Node) -> str:
    """What a case sets may itself be pairs or a list."""
    if isinstance(node, yaml.MappingNode):
        return ", ".join(f"{name}: {text_of(value)}" for name, value in reader.mapping(node, of_ids=False).items())
    return ", ".join(map(text_of, node.value)) if isinstance(node, yaml.SequenceNode) else text_of(node)


def write_scene(entries: Entries) -> dict[str, list[str]]:
    return {name: [line for x in entries if x.section == name for line in _lines(x)] for name in SECTIONS}


def _lines(entry: Entry) -> Iterator[str]:
    section = SECTIONS[entry.section]
    inputs = [f"{key}: {_written(text, section.inputs[key])}" for key, text in entry.inputs]
    if section.shape == "rows":
        yield "  - " + "\n    ".join(inputs)
    elif section.shape == "single":
        yield from (f"  {line}" for line in inputs)
    else:
        yield "\n    ".join([f"  {scalar(entry.id)}:", *inputs])


def _written(text: str, spec: Input) -> str:
    if spec.each:
        pairs = (": ".join(_in_flow(x) for x in pair(item)) for item in items(text, spec))
        return f"{{{', '.join(pairs)}}}"
    return listed(tuple(items(text, spec))) if spec.is_list else scalar(text)


def _in_flow(text: str) -> str:
    return listed((text,))[1:-1]
