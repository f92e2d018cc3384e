"""An outline: each gate's inputs are indented beneath it, by spaces, by bullets, by numbering or by columns."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from riskmodel.engine import BasicEvent
from riskmodel.formats.gate_types import is_gate_type
from riskmodel.formats.typed.events import EventRows
from riskmodel.formats.typed.gates import settle_names
from riskmodel.formats.typed.layouts import OUTLINE
from riskmodel.formats.typed.lines import Line, TextReader, quantity_of, without_comment
from riskmodel.formats.typed.nodes import Node, add_nodes
from riskmodel.formats.typed.sketch import Place, Sketch, is_code, is_event_kind, is_gate_kind
from riskmodel.formats.typed.tables import Tables
from riskmodel.formats.typed.values import is_value, looks_like_unit
from tabular import InputError, fold
from tabular.reading.account import Block
from tabular.reading.words import is_remark, is_summary
from tabular.sheet import Sheet
from tabular.text import clean
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

MOST_CHARACTERS = 1_000

_MARGIN = re.compile(r"(?:[\s─-╿•◦▪‣·]|[-–*+|`>\\]+(?=[\s─-╿])|[|+`\\]-+|-+(?=[^\W\d]))*")
_NUMBERING = re.compile(r"(\d{1,3}(?:\.\d{1,3})*)[.)]?\s+(?!of\b|out\b|oo)(?=\S)")
_BRACKETED = re.compile(r"(?<![a-z_])[(\[]([^()\[\]]*)[)\]]|(?<=[a-z_])[(\[]([^()\[\]\d]*)[)\]]")
_BEFORE_VALUE = re.compile(r" ?[=:;,] ?| [-–—] | ")
_STARTS_VALUE = re.compile(r"[\d.\[]|\w+ ?[(=:]|(?:true|false)$", re.IGNORECASE)
_ONLY_A_VALUE = re.compile(
    r"0[.,]\d|[.,]\d|1[.,]0+\b|[\d.,]+ ?(?:e[-+−]?\d|%|[x×*] ?10|in \d|/ ?\d\d|per |/ ?[a-z]|fit)|10[\^⁻]|\D", re.I
)
_A_PROBABILITY = re.compile(r"(?<![\w.])(?:0[.,]\d+|[\d.,]+e-\d+)(?![\w.])", re.IGNORECASE)
_COMPARISON = re.compile(r"(?:\b(?:above|below|over|under|than|exceeds?|of|at|to|by)|[<>≤≥]=?)$", re.IGNORECASE)
_LABELLED = re.compile(r"([A-Z]{1,4} \d\S*?|\S+?)(?:(:| [-–—]) | (?=[A-Z(\"“]))(.+)")


@dataclass
class _Parts:
    name: str = ""
    label: str = ""
    logic: str = ""
    value: str = ""

    def put(self, part: str, text: str) -> None:
        if (earlier := getattr(self, part)) and (part != "logic" or (is_gate_type(earlier) and is_gate_type(text))):
            cause = _("both {first} and {second} stand here; write one gate or event on each line")
            raise ValueError(cause.format(first=quoted(earlier), second=quoted(text)))
        setattr(self, part, earlier if is_gate_type(earlier) else text)


def _is_value(text: str) -> bool:
    return bool(_STARTS_VALUE.match(text)) and is_value(quantity_of(text)[1])


def _is_type(text: str, has_inputs: bool) -> bool:
    """Beside an event, 1/100 is its value."""
    return (is_gate_type(text) and (has_inputs or "/" not in text)) or is_event_kind(text) or is_gate_kind(text)


def _parse(text: str, has_inputs: bool) -> _Parts:
    """A name, and in any order a type, a label and a value."""
    if len(text) > MOST_CHARACTERS:
        raise ValueError(_("the line is longer than {most:,} characters").format(most=MOST_CHARACTERS))
    parts, words = _Parts(), list[str]()
    for place, field in enumerate(fields := [x for x in map(clean, re.split(r"\t|  +", text)) if x]):
        if _is_type(field, has_inputs) and (place or (is_gate_type(field) and (has_inputs or len(fields) == 1))):
            parts.put("logic", field)
        elif place and _is_value(field):
            parts.put("value", field)
        elif parts.value and looks_like_unit(field):
            parts.value += f" {field}"
        else:
            words.append(field)
    if len(words) > 2 and "\t" in text:
        parts.label = words[1]
        parts.put("label", words[2])
    rest = _without_brackets(" ".join(words), parts, has_inputs)
    rest = _without_value(_without_type(rest, parts, has_inputs), parts, has_inputs)
    rest = _without_type(rest, parts, has_inputs).strip(" :=,;-–—")
    if (number := _A_PROBABILITY.search(rest)) and not _COMPARISON.search(rest[: number.start()].rstrip()):
        cause = _("{number} may be a value or part of the name; put the value last, after “=”")
        raise ValueError(cause.format(number=quoted(number[0])))
    if len(words) == 2 and rest.startswith(f"{words[0]} ") and ("\t" in text or is_code(words[0])):
        parts.name, parts.label = words[0].rstrip(":"), rest[len(words[0]) :].strip()
    elif (match := _LABELLED.fullmatch(rest)) and (is_code(match[1]) or (match[1].isupper() and match[2] == ":")):
        parts.name, parts.label = match[1], re.sub(r'^[("“](.*)[)"”]$', r"\1", match[3])
    else:
        parts.name = rest.strip('"“”')
    return parts


def _without_brackets(text: str, parts: _Parts, has_inputs: bool) -> str:
    def taken(match: re.Match[str]) -> str:
        inner = (match[1] or match[2] or "").strip()
        if _is_type(inner, has_inputs):
            parts.put("logic", inner)
        elif _is_value(inner) and _ONLY_A_VALUE.match(inner):
            parts.put("value", inner)
        else:
            return match[0]
        return " "

    return " ".join(_BRACKETED.sub(taken, text).split())


def _without_value(text: str, parts: _Parts, has_inputs: bool) -> str:
    """After a mere space, a number may belong to the name, as in "BE 1" or "Level above 90 %"."""
    for gap in _BEFORE_VALUE.finditer(text):
        name, value = text[: gap.start()], text[gap.end() :]
        if gap[0] == "," or gap[0].strip() in ("", "-", "–", "—"):
            is_whole = value in ("0", "1") and is_code(name)
            if _COMPARISON.search(name) or not (is_whole or _ONLY_A_VALUE.match(value)):
                continue
        if name and _is_value(value) and not (has_inputs and is_gate_type(value)):
            parts.put("value", value)
            return name
    return text


def _without_type(text: str, parts: _Parts, has_inputs: bool) -> str:
    """Within a sentence, "not" and "or" are only words."""
    if is_gate_type(parts.logic):
        return text
    words = text.split()
    for count in range(min(len(words) - 1, 5), 0, -1):
        name, last = " ".join(words[:-count]), " ".join(words[-count:])
        is_marked = last.removesuffix(" gate").isupper() or last[0].isdigit() or last.lower().endswith("gate")
        if is_gate_type(last) and has_inputs and (is_marked or len(words) == count + 1 or name[-1] in ":=,-–—"):
            parts.put("logic", last)
            return name
        first, name = " ".join(words[:count]), " ".join(words[count:])
        is_marked = first.endswith(":") or is_code(name) or name == "TOP" or (first.isupper() and first != "NOT")
        if is_gate_type(first.rstrip(":")) and has_inputs and is_marked:
            parts.put("logic", first.rstrip(":"))
            return name
    return text


def _indented(lines: Sequence[Line]) -> list[tuple[int, Line]]:
    """Each line's depth, and the line without its margin. Numbering gives the depths where nothing is indented."""
    margins = [match[0] if (match := _MARGIN.match(line.text)) else "" for line in lines]
    texts = [line.text[len(margin) :] for line, margin in zip(lines, margins, strict=True)]
    numbers = [_NUMBERING.match(text) for text in texts]
    is_numbered = 2 * sum(map(bool, numbers)) > len(lines) and any(x and "." in x[0] for x in numbers)
    depths = [len(margin.expandtabs(4)) for margin in margins]
    if is_numbered and not any(depths):
        depths = [1 + x[1].count(".") if x else 0 for x in numbers]
    texts = [text[x.end() :] if x and is_numbered else text for text, x in zip(texts, numbers, strict=True)]
    return [(depth, Line(text, line.place)) for depth, text, line in zip(depths, texts, lines, strict=True)]


def is_outline(lines: Sequence[Line]) -> bool:
    """Whether one of the first lines is a gate with something indented beneath it."""
    bare = [Line(text, line.place) for line in lines[:200] if (text := without_comment(line.text)).strip()]
    found = _indented(bare)
    for (depth, line), (deeper, _next) in pairwise(found):
        try:
            if deeper > depth and is_gate_type(_parse(line.text, True).logic):
                return True
        except ValueError:
            return any(map(is_gate_type, re.findall(r"\b[A-Z]+\b", line.text)))
    return False


def read_outline(lines: list[Line], sketch: Sketch, unit: str) -> None:
    reader, file = TextReader(sketch, unit), lines[0].place.file
    statements = list(reader.statements(lines))
    _check_margins(statements, sketch)
    found, nodes = _indented(statements), list[tuple[int, Node]]()
    is_within_cells = any(line.text.startswith(" ") for line in statements)
    for (depth, line), (deeper, following) in zip(found, [*found[1:], (-1, found[-1][1])], strict=True):
        is_top = not nodes or depth <= nodes[0][0]
        is_title = not nodes and not any(map(is_code, line.text.split()[:1]))
        if is_top and deeper <= depth and (is_title or is_remark(line.text) or line.text.endswith(":")):
            reader.asides.append(line)
            continue
        with sketch.at(line.place):
            parts = _parse(line.text, deeper > depth)
            if deeper > depth and line.place.sheet is not None and not is_within_cells:
                _check_columns(line.text, (deeper - depth) // 4, following.text)
            add_event = partial(reader.add_event, BasicEvent(parts.name, parts.label), parts.value, line.place)
            nodes.append(
                (depth, Node(parts.name, line.place, add_event, parts.logic, parts.label, "", bool(parts.value)))
            )
    sketch.check()
    _add_indented(nodes, sketch)
    reader.finish(file)


def _check_margins(lines: Sequence[Line], sketch: Sketch) -> None:
    """How deep a tab is depends on the editor."""
    margins = [(re.split(r"\S", line.text, maxsplit=1)[0], line) for line in lines]
    if any(x.startswith(" ") for x, _line in margins) and (tabbed := [line for x, line in margins if "\t" in x]):
        sketch.complain(tabbed[0].place, _("this line is indented by tabs, and others by spaces; use one or the other"))


def check_indents(file: str, sheet: Sheet, names: Sequence[tuple[int, int]]) -> None:
    """`names` are the places of an outline's names. Where columns give the depths, a cell's own margin may add one."""
    if len({column for _row, column in names}) < 2:
        return
    margins: dict[int, int] = {}
    for row, column in names:
        if margins.setdefault(column, margin := sheet.indents.get((row, column), 0)) != margin:
            cause = _("this outline is indented both by columns and within its cells; use one or the other")
            raise InputError(Place(file, row + 1, sheet.name).problem(cause))


def _check_columns(text: str, step: int, first_input: str) -> None:
    """Words beside a gate, in the column of its inputs, may be its label or its first input."""
    cells = text.split("\t")
    beside = cells[step] if 0 < step < len(cells) else ""
    if beside and not _is_type(beside, True) and not _is_value(beside) and not any(map(is_gate_type, cells[step:])):
        cause = _("{text} may be a label, or an input like {other}; give each input a row of its own")
        raise ValueError(cause.format(text=quoted(beside), other=quoted(first_input.partition("\t")[0])))


def _add_indented(indented: Sequence[tuple[int, Node]], sketch: Sketch) -> None:
    beneath: dict[Node | None, list[Node]] = {None: []}
    path: list[tuple[int, Node]] = []
    for depth, node in indented:
        closed = None
        while path and path[-1][0] >= depth:
            closed = path.pop()[0]
        if closed is not None and closed != depth:
            sketch.complain(node.place, _("this is not indented like any line above it, so its gate is unclear"))
        beneath.setdefault(path[-1][1] if path else None, []).append(node)
        path.append((depth, node))
    nodes = _named([node for _depth, node in indented], beneath)
    for node in nodes:
        node.inputs = [each.id for each in beneath.get(node, ())]
    uses = Counter(fold(name) for node in nodes for name in node.inputs)
    for node in (node for node in beneath[None] if not node.inputs and fold(node.id) not in uses):
        sketch.complain(node.place, _("{name} is not indented beneath any gate").format(name=quoted(node.id)))
    sketch.check()
    add_nodes(nodes, sketch)
    # "Fails to start" may stand beneath each of two pumps.
    if twice := {fold(x.id): quoted(x.id) for x in nodes if uses[fold(x.id)] > 1 and " " in x.id and not is_code(x.id)}:
        note = _("{file}: each of {names} stands in several places, and counts as one and the same event.")
        sketch.notes.append(note.format(file=nodes[0].place.file, names=listing(twice.values())))


def _named(nodes: Sequence[Node], beneath: dict[Node | None, list[Node]]) -> list[Node]:
    """A type on a line of its own is that of the line above it, or else a gate with no name."""
    merged = set()
    for node in nodes:
        only, *others = beneath.get(node) or [node]
        if not node.id:
            node.id = "TOP" if [node] == beneath[None] else f"{fold(node.logic).replace(' ', '')}~{node.place.number}"
        if only is not node and not only.id and not others and not is_gate_type(node.logic) and node not in merged:
            node.logic, beneath[node] = only.logic, beneath.get(only, [])
            merged.add(only)
    return [node for node in nodes if node not in merged]


def read_outline_table(tables: Tables, sketch: Sketch) -> None:
    """One with a header, whose further columns give the types and the values."""
    depths: dict[tuple[str, int], int] = {}
    table = tables.table(OUTLINE, tables.outlines, partial(_settle, depths), ["gate"])
    events, nodes = EventRows(table, tables.source.choices.unit, sketch), []
    found = [depths[row.sheet, row.number] for row in table.rows]
    for row, depth, deeper in zip(table.rows, found, [*found[1:], -1], strict=True):
        with sketch.at(place := Place(table.file, row.number, row.sheet), "gate"):
            if row["dependence"] or row["condition"]:
                raise ValueError(_("an outline takes no dependence or condition in a column; use a gates table"))
            parts = _parse(row["gate"], deeper > depth)
            if row["type"]:
                parts.put("logic", row["type"])
            if parts.value and events.has_value(row):
                parts.put("value", row["probability"] or row["value"] or row["rate"])
            own = {"label": row["label"] or parts.label} | ({"value": parts.value} if parts.value else {})
            row = replace(row, cells=row.cells | own)
            add_event = partial(events.add, parts.name, row)
            nodes.append(
                (depth, Node(parts.name, place, add_event, parts.logic, row["label"], row["k"], events.has_value(row)))
            )
    sketch.check()
    _add_indented(nodes, sketch)
    events.finish()


def _settle(depths: dict[tuple[str, int], int], block: Block) -> None:
    """The columns of names get the role "gate", and `depths` gets each row's."""
    levels = block.having("level")
    numbers = (
        levels[0] if len(levels) == 1 and all(re.fullmatch(r"[\d.]*", x) for x in block.cells(levels[0])) else None
    )
    settle_names(block)
    if levels and not numbers:
        for column in block.having("gate"):
            column.leave_out(_("the other columns give the tree"))
        for column in levels:
            column.role = "gate"
    for before, column in zip(block.columns, block.columns[1:], strict=False):
        if before.role == "gate" and not column.heading and not column.role and not numbers:
            column.role = "gate"
    names = block.having("gate")
    # An indented name with nothing beside it looks like a note.
    spare = [row for row in block.left_out if row not in block.chosen_rows]
    kept = [
        x for x in spare if any(block.across(x, names[1:])) or any((x, y.index) in block.sheet.indents for y in names)
    ]
    block.rows = sorted([*block.rows, *kept])
    block.left_out = {row: why for row, why in block.left_out.items() if row not in block.rows}
    if block.rows and is_summary(next(filter(None, block.across(block.rows[-1], names[:1])), "")):
        block.leave_out({block.rows[-1]: _("a summary")})
    places = [(row, x.index) for row in block.rows for x in names if block.sheet.cell(row, x.index)]
    check_indents(block.file, block.sheet, places)
    margins = {x[0]: block.sheet.indents.get(x, 0) for x in places if len(names) == 1 and not numbers}
    for row in block.rows:
        filled = [place for place, cell in enumerate(block.across(row, names)) if cell]
        level = block.across(row, [numbers])[0].rstrip(".") if numbers else "0"
        if len(filled) != 1 or not 0 < len(level) < 200:
            block.complain(row, None, _("each row of an outline needs one name, at its own level"))
        else:
            is_dotted = numbers and any("." in cell.rstrip(".") for cell in block.cells(numbers)[:2])
            depth = level.count(".") if is_dotted else int(float(level))
            depths[block.sheet.name, row + 1] = filled[0] + depth + margins.get(row, 0)
