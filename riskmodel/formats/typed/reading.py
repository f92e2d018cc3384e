"""Telling which way a tree was typed, and reading it with its events table. Each format is imported when needed."""

import contextlib
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from riskmodel.engine import BasicEvent, FaultTree, Model
from riskmodel.formats.typed.events import read_events_table, without_answers
from riskmodel.formats.typed.gates import read_gates_table
from riskmodel.formats.typed.layouts import EVENTS, GATES, OUTLINE
from riskmodel.formats.typed.sketch import Place, Sketch, check_size
from riskmodel.formats.typed.tables import Tables
from tabular import Choices, InputError, Problem, Source, fold
from tabular.choices import IGNORE
from tabular.reading.account import Block
from tabular.reading.headers import names_of
from tabular.reading.rows import row_names
from tabular.reading.sheets import begin, sheets_of
from tabular.sheet import UNCALCULATED, Sheet
from tabular.table import no_header
from tabular.text import decode, split
from tabular.wording import gettext as _
from tabular.wording import listing, quoted
from tabular.workbooks import is_workbook

if TYPE_CHECKING:
    from riskmodel.formats.typed.lines import Line

_TOPLEVEL = re.compile(r'^[ \t]*toplevel[ \t]+(?:["“]|[\w-]+ ?;)', re.IGNORECASE | re.MULTILINE)


class _Tree(NamedTuple):
    """How to read the tree that a file holds, and the `text` in which it names its events."""

    read: Callable[[Sketch], None]
    text: str
    blocks: Sequence[Block] = ()
    sheet: Sheet | None = None


def read_typed(
    sources: Sequence[Source], given: Sequence[BasicEvent] | None, notes: list[str], choices_for: str = ""
) -> Model:
    """One file holds the tree. The events table, if any, is in the other, or else in that same one."""
    files = _files(sources, choices_for)
    found = [(tables, tree) for tables in files if (tree := _tree_in(tables))]
    if not found:
        raise _unknown(files)
    if len(found) > 1 and sources[0].content != sources[1].content:
        cause = _("both files hold a tree; give one, and perhaps its events table")
        raise InputError(Problem(cause, listing(source.name for source in sources)))
    (own, tree), sketch = found[0], Sketch(given or ())
    words = set(re.findall(r"\w+", fold(tree.text)))
    for tables in files:
        if len(files) > 1 and tables is own:
            notes += _unread_events(own, tree, files)
        elif blocks := _events_in(tables, tree, is_own=len(found) == len(files), has_panel=given is not None):
            read_events_table(tables, blocks, sketch, lambda name: words.issuperset(re.findall(r"\w+", fold(name))))
        elif len(found) < len(files):
            raise _no_events(tables.source)
    tree.read(sketch)
    whole = sketch.tree()
    notes += dict.fromkeys([*sketch.notes, *_idle_choices(sources)])
    return Model(whole, sketch.top and whole.find_top(sketch.top), time_basis=sketch.time_basis)


def read_events_alone(source: Source, notes: list[str]) -> tuple[BasicEvent, ...]:
    (tables,), sketch = _files([source], "events"), Sketch()
    if not (blocks := _events_in(tables, None, is_own=False, has_panel=False)):
        raise _no_events(source)
    read_events_table(tables, blocks, sketch)
    notes += [*sketch.notes, *_idle_choices([source])]
    return sketch.checked_events()


def read_tree_alone(source: Source, events: Sequence[BasicEvent], notes: list[str]) -> FaultTree:
    (tables,), sketch = _files([source], "gates"), Sketch(events)
    if not (tree := _tree_in(tables)):
        raise _unknown([tables])
    tree.read(sketch)
    whole = sketch.tree()
    notes += [*sketch.notes, *_idle_choices([source])]
    return whole


def _files(sources: Sequence[Source], choices_for: str) -> list[Tables]:
    for source in sources:
        choices, roles = source.choices, (*OUTLINE.columns, IGNORE)
        if unknown := [role for role in choices.columns.values() if role not in roles]:
            cause = _("{role} is not a role in the tables of a tree; use one of {roles}")
            raise source.error(cause.format(role=quoted(unknown[0]), roles=listing(roles, 20)))
    sheets = [sheet for source in sources if is_workbook(source) for sheet in sheets_of(source, GATES) if sheet.rows]
    for name in (x for source in sources for x in source.choices.sheets if is_workbook(source)):
        if fold(name) not in (fold(sheet.name) for sheet in sheets):
            cause = _("there is no sheet {name}, only {sheets}")
            raise sources[0].error(
                cause.format(name=quoted(name), sheets=listing(quoted(x.name) for x in sheets)), option="--sheet"
            )
    are_shared = sources[0].choices is sources[1].choices if len(sources) > 1 else len(sheets) > 1
    if are_shared and not choices_for and (by_place := _by_place(sources[0].choices)):
        cause = _("{name} could be in the gates table or in the events table; say which")
        raise InputError(Problem(cause.format(name=quoted(by_place[0])), option="--table gates|events"))
    return [
        Tables(x, *(x.choices if choices_for in ("", y) else _by_name(x.choices) for y in ("gates", "events")))
        for x in sources
    ]


def _by_name(choices: Choices) -> Choices:
    """Those that mean the same in either table."""
    by_place = _by_place(choices)
    columns, rows = ({x: y for x, y in said.items() if x not in by_place} for said in (choices.columns, choices.rows))
    return replace(choices, header_row=None, columns=columns, rows=rows)


def _by_place(choices: Choices) -> list[str]:
    """Rows that are chosen by number, and columns that are chosen by letter for a role that both tables have."""
    letters = (x for x, role in choices.columns.items() if len(x) == 1 and role in (*EVENTS.columns, IGNORE))
    return [*filter(str.isdecimal, choices.rows), *letters]


def _tree_in(tables: Tables) -> _Tree | None:
    source = tables.source
    text = "" if is_workbook(source) else decode(source)[0]
    check_size(source.name, text.count("\n") // 2)
    if (text.strip() and source.name.lower().endswith(".dft")) or _TOPLEVEL.search(text[:100_000].replace("\r", "\n")):
        from riskmodel.formats.typed.galileo import read_galileo

        return _Tree(lambda sketch: read_galileo(source.name, text, sketch, source.choices.unit), text)
    if tables.gates:
        return _Tree(lambda sketch: read_gates_table(tables, sketch), _names_in(tables.gates), tables.gates)
    if tables.outlines:
        from riskmodel.formats.typed.outline import read_outline_table

        return _Tree(lambda sketch: read_outline_table(tables, sketch), _names_in(tables.outlines), tables.outlines)
    return None if text and _is_events_table(tables) else _typed_tree_in(source, text)


def _is_events_table(tables: Tables) -> bool:
    return any(block.header[0] == 0 and len(block.having(*EVENTS.columns)) > 1 for block in tables.events())


def _names_in(blocks: Iterable[Block]) -> str:
    named = ("", "gate", "id", "event", "inputs", "condition", "equation", "level")
    columns = ((block, column) for block in blocks for column in block.having(*named) or block.having("label"))
    return " ".join(cell for block, column in columns for cell in block.cells(column))


def _typed_tree_in(source: Source, text: str) -> _Tree | None:
    """Equations or an outline, in a text or in the cells of a sheet."""
    from riskmodel.formats.typed import equations, outline
    from riskmodel.formats.typed.lines import first_cells

    found = []
    for sheet, lines in _texts(source, text):
        is_logic = equations.are_equations(lines)
        if is_logic or outline.is_outline(lines):
            found.append((sheet, lines, equations.read_equations if is_logic else outline.read_outline))
    found = [x for x in found if x[0] and fold(x[0].name) in map(fold, source.choices.sheets)] or found
    if len(found) > 1:
        cause = _("several sheets could hold the tree ({sheets}); choose one")
        raise source.error(
            cause.format(sheets=listing(quoted(x.name) for x, *_rest in found if x)), option="--sheet NAME"
        )
    for sheet, lines, read in found:
        if sheet and (
            lost := [*sorted(sheet.dates), *((x.place.number - 1, 0) for x in lines if UNCALCULATED in x.text)]
        ):
            cause = _(
                "a cell holds a date, which Excel makes of 2/3, or a formula with no stored value; type it as text"
            )
            raise InputError(Place(source.name, lost[0][0] + 1, sheet.name).problem(cause))
        if sheet and read is outline.read_outline:
            outline.check_indents(source.name, sheet, first_cells(sheet))
        return _Tree(lambda x: read(lines, x, source.choices.unit), " ".join(x.text for x in lines), sheet=sheet)  # noqa: B023
    return None


def _texts(source: Source, text: str) -> list[tuple[Sheet | None, list["Line"]]]:
    """A CSV file that indents by empty cells, or that a spreadsheet has padded or quoted, is read as a sheet."""
    from riskmodel.formats.typed.lines import Line, lines_of

    if not text:
        sheets = [sheet for sheet in sheets_of(source, GATES) if sheet.rows] if is_workbook(source) else []
    elif padded := re.search(r"(?:^|\r)([,;])", text, re.MULTILINE) or re.fullmatch(
        r'(?:"[^"\n]*"(,?),*\s*)+', text[:2_000]
    ):
        sheets = [Sheet(rows=list(split(source, text, padded[1] or ",")))]
    else:
        lines = [Line(line, Place(source.name, number)) for number, line in enumerate(text.splitlines(), start=1)]
        check_size(source.name, sum(bool(line.text) for line in lines))
        return [(None, lines)]
    return [(sheet, lines_of(source.name, sheet)) for sheet in sheets]


def _events_in(tables: Tables, tree: _Tree | None, *, is_own: bool, has_panel: bool) -> list[Block]:
    """A file that was given as the events table is one. In any other, the experts' answers may look like one."""
    if not is_own:
        blocks = tables.events()
        return (without_answers(blocks, has_panel=False) if is_workbook(tables.source) else []) or blocks
    if not tree or not (tree.blocks or is_workbook(tables.source)):
        return []
    blocks = [block for block in tables.events(tree.blocks) if block.sheet is not tree.sheet]
    chosen = [block for block in blocks if fold(block.sheet.name) in map(fold, tables.source.choices.sheets)]
    return chosen or without_answers(blocks, has_panel=has_panel)


def _unread_events(own: Tables, tree: _Tree, files: Sequence[Tables]) -> list[str]:
    other = next(tables.source for tables in files if tables is not own)
    if other.content == own.source.content or not _events_in(own, tree, is_own=True, has_panel=True):
        return []
    note = _("{file} holds an events table too, but that of {other} was used.")
    return [note.format(file=own.source.name, other=other.name)]


def _unknown(files: Sequence[Tables]) -> InputError:
    odd = next((tables for tables in files if not tables.events()), files[0])
    source, first = odd.source, next((row for sheet in odd.sheets(GATES) for row in sheet.rows if row), None)
    if not first:
        return source.error(_("the file is empty"))
    with contextlib.suppress(InputError):
        begin(replace(source, choices=Choices()), GATES)  # so that a page can show the file, and ask for its columns
    if all(tables.events() for tables in files):
        return source.error(_("this lists events, but no gates; give the gates table too"))
    cause = _(
        "the format is not known. Tholos reads a fault tree from a table with the columns gate, type and inputs, or "
        "with id, parent and type; from an indented outline or Boolean equations; and from Galileo, Open-PSA and its "
        "own model files. The first row reads {first}"
    )
    return source.error(cause.format(first=quoted(", ".join(filter(None, first)))))


def _no_events(source: Source) -> InputError:
    reading = begin(replace(source, choices=Choices()), EVENTS)
    return no_header(source, reading, replace(EVENTS, required=[["event"]]))


def _idle_choices(sources: Sequence[Source]) -> list[str]:
    """A choice is for whichever table has that column or row."""
    layouts = {"gates": GATES, "events": EVENTS}
    blocks = [
        (x, layouts[y.table]) for z in sources for y in z.readings.values() if y.table in layouts for x in y.blocks
    ]
    met = {name for block, _layout in blocks for x in block.columns if x.is_chosen for name in names_of(x)}
    met |= {name for block, layout in blocks for row in block.chosen_rows for name in row_names(block, row, layout)}
    met |= {fold(block.sheet.name) for block, _layout in blocks}
    said = (name for source in sources for name in (*source.choices.columns, *source.choices.rows))
    idle = dict.fromkeys(quoted(name) for name in said if fold(name) not in met)
    note = _("No table has a column or a row {names}, so that choice has no effect.")
    return [note.format(names=listing(idle))] if idle else []
