"""The events table, and the columns of values that a table of the whole tree may have too."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from fuzzy import SCALES
from riskmodel.engine import BasicEvent
from riskmodel.formats.typed.layouts import EVENTS, MEASURED, QUANTITIES
from riskmodel.formats.typed.sketch import Place, Sketch
from riskmodel.formats.typed.tables import Tables, keep_best
from riskmodel.formats.typed.values import NO_VALUE, Quantity, Values, looks_like_unit, unit_of
from tabular import Row, Table, fold
from tabular.choices import IGNORE, option
from tabular.flags import parse_flag
from tabular.numbers import is_number
from tabular.reading.account import Block, Column
from tabular.reading.columns import is_count
from tabular.reading.words import is_prose, is_summary, round_in
from tabular.units import says_percent
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

# Whether the tree names this event. None where the tree is not known.
IsUsed = Callable[[str], bool] | None

_OWN_SHEETS = ("events", "basic events")
_ANSWER_SHEETS = ("ratings", "estimates", "answers", "responses")
_EXPERT = re.compile(r"(?:expert|participant|panell?ist|rater|assessor)(?: ?(?:id|no|name|code))?")
_OF_TIME = re.compile(r"\b(?:time|interval|mttr|mdt|repair|test|exposure|duration|tau|τ|t|ti)\b")
_SAYS_YEARLY = re.compile(r"(?:per |/ ?)(?:year|yr)\b", re.IGNORECASE)
_A_UNIT = re.compile(
    r"(?:values? )?(?:in )?(?:%|per ?cent(?:age)?|fits?)"
    r"|(?:constant )?(?:failure )?rate|frequency|(?:per |/)(?:h|hr|hour)",
    re.IGNORECASE,
)
_SAYS_RATE = re.compile(r"\b(?:per|/) ?(?:\S+ )?(?:h|hr|hours?)\b|\bFITs?\b|(?i:\b(?:rates?|frequenc(?:y|ies))\b)")


def without_answers(blocks: Sequence[Block], *, has_panel: bool) -> list[Block]:
    """Of the blocks in the tree's own file that could list events, those that are not the experts' answers."""
    if named := [block for block in blocks if fold(block.sheet.name) in _OWN_SHEETS]:
        return named
    others = [block for block in blocks if not _holds_answers(block)]
    if valued := [block for block in others if block.having("probability", "rate", "on_demand")]:
        return valued
    if not has_panel:
        return [block for block in others if block.having(*MEASURED)] or others
    # "Lowest, best, highest" on each of several sheets, or a mean beside other numbers, is the panel's.
    bounded = [x for x in others if x.having(*MEASURED) and not any(_has_numbers(x, y) for y in x.having(""))]
    return bounded if len({block.sheet for block in bounded}) == 1 else []


def _holds_answers(block: Block) -> bool:
    name = fold(block.sheet.name)
    if name in _ANSWER_SHEETS or round_in(name)[0] is not None:
        return True
    terms = {fold(x) for scale in SCALES.values() for term in scale.terms for x in (term.code, term.label)}
    terms |= set(map(str, range(11)))

    def is_rated(column: Column) -> bool:
        cells = [cell for cell in block.cells(column) if cell]
        return 2 * sum(fold(cell) in terms for cell in cells) > len(cells) and not is_count(cells)

    return (
        any(_EXPERT.fullmatch(fold(column.heading)) for column in block.having(""))
        or sum(map(is_rated, block.having(""))) > 1
        or any(is_rated(x) and not _has_numbers(block, x) for x in block.having(*QUANTITIES))
    )


def _has_numbers(block: Block, column: Column) -> bool:
    return any(re.search(r"(?<![^\W\d])\d", cell) or fold(cell) in ("true", "false") for cell in block.cells(column))


def read_events_table(tables: Tables, blocks: Sequence[Block], sketch: Sketch, is_used: IsUsed = None) -> None:
    table = tables.table(EVENTS, blocks, lambda block: _settle(block, is_used))
    reader = EventRows(table, tables.source.choices.unit, sketch)
    named = table.by_name("event")
    sketch.problems += table.problems
    for name, row in named.items():
        reader.add(name, row)
    reader.finish()
    sketch.has_events_table = True
    sketch.checked_events()


def _settle(block: Block, is_used: IsUsed) -> None:
    settle_values(block)
    key = _key(block, is_used)
    for column in (column for column in block.having("event", "id") if column is not key and not column.is_chosen):
        is_wording = column.role == "event" and not block.first("label") and " " in "".join(block.cells(column))
        column.role = "label" if is_wording else IGNORE
    key.role = "event"
    for role in ("label", "description", "on_demand"):
        keep_best(block, role, EVENTS)
    headed = [column for column in block.columns if column.heading and column.role != IGNORE]
    for row, name in zip(block.rows, block.cells(key), strict=True):
        cells = list(filter(None, block.across(row, headed)))
        is_spare = not is_used(name) if is_used else row == block.rows[-1] or is_prose(name)
        if cells and is_summary(name or cells[0]) and (is_spare or not name):
            block.left_out[row] = _("a summary")
        elif len(cells) == 1 < len(headed) and " " in name and is_spare and not re.fullmatch(r"\S+ \d\S*", name):
            block.left_out[row] = _("a note or a heading")
    block.left_out = {x: why for x, why in block.left_out.items() if x not in block.chosen_rows or x not in block.rows}
    block.leave_out(dict(block.left_out))


def _key(block: Block, is_used: IsUsed) -> Column:
    """In "ID, Event", either column may hold what the gates call the events."""
    found = block.having("event", "id") or block.having("label")

    def merit(column: Column) -> tuple[bool, int, bool, bool]:
        names = [name for name in block.cells(column)[:200] if name]
        used = sum(map(is_used, names)) if is_used else 0
        return column.is_chosen, used, " " not in "".join(names) and not is_count(names), column.role == "event"

    return max(found, key=merit)


def settle_values(block: Block) -> None:
    """Tell the columns of values and of units from others that only have such a heading."""
    _read_unit_row(block)
    for role in (*MEASURED, "unit"):
        keep_best(block, role, EVENTS)
    for column in (column for column in block.having(*MEASURED) if not column.is_chosen):
        if not fold(column.heading).startswith("probability") and not _has_numbers(block, column):
            column.leave_out(_("it holds no numbers"))
    for column in (column for column in block.having("unit", "") if not column.is_chosen):
        cells = {cell for cell in block.cells(column) if fold(cell) not in NO_VALUE}
        if column.role and cells and not any(map(_is_unit, cells)):
            column.leave_out(_("it holds no units"))
            if block.having(*MEASURED):
                note = _("the column {name} holds no unit that Tholos knows, and was left out")
                block.notes.append(note.format(name=quoted(column.name)))
        elif cells and all(map(looks_like_unit, cells)) and block.having(*MEASURED) and not block.first("unit"):
            column.role = "unit"
    _ask_about_remarks_on_units(block)
    for column in block.having("") if _has_rates(block) else ():
        if _OF_TIME.search(fold(column.heading).replace("_", " ")) and any(map(is_number, block.cells(column))):
            cause = _(
                "every rate acts over the model’s mission time, so these times would be left out; write a formula "
                "such as exponential(2e-6, 720) or periodic_test(2e-6, 720, 0) as the probability, or ignore them"
            )
            block.complain(block.header[-1], column.name, cause, option("--column", column.name, IGNORE))
            column.is_asked = True


def _ask_about_remarks_on_units(block: Block) -> None:
    """A column of remarks or of types may say "in percent" or "rate" of a number that has no unit."""
    bare = [column for column in block.having("probability", "value") if not column.unit]
    for column in block.having("", "type") if bare and not block.first("unit") else ():
        said = {row: cell for row, cell in zip(block.rows, block.cells(column), strict=True) if _A_UNIT.fullmatch(cell)}
        if rows := [row for row in said if any(is_number(x) and "%" not in x for x in block.across(row, bare))]:
            cause = _("{text} may give the unit of this row’s number; write units in a column headed “unit”")
            settles = option("--column", column.name, IGNORE)
            block.complain(rows[0], column.name, cause.format(text=quoted(said[rows[0]])), settles)
            column.is_asked = True


def _is_unit(text: str) -> bool:
    try:
        return looks_like_unit(text) or (unit_of(text) is not None and not text.isdecimal())
    except ValueError:
        return True


def _has_rates(block: Block) -> bool:
    units = [x.unit for x in block.having(*MEASURED)] + [y for x in block.having("unit") for y in set(block.cells(x))]
    return bool(block.first("rate")) or any(_SAYS_RATE.search(f"x{unit} {unit}") for unit in units)


def _read_unit_row(block: Block) -> None:
    """One that the reader of headers does not know for that, such as one with "FIT"."""
    if not block.rows or (row := block.rows[0]) in block.chosen_rows:
        return
    cells = {x.index: cell for x, cell in zip(block.columns, block.across(row), strict=True) if cell}
    units = {x.index: cells[x.index] for x in block.having(*MEASURED) if x.index in cells}
    is_bare = all(fold(cell).strip("()[]") in ("unit", "units", "-") for x, cell in cells.items() if x not in units)
    if units and is_bare and all(_is_unit(unit) and not is_number(unit) for unit in units.values()):
        for column in block.columns:
            column.unit = units.get(column.index, column.unit)
        block.header, block.rows = (*block.header, row), block.rows[1:]


class EventRows:
    """Makes an event of a row of a table. `unit` is the one that the user chose."""

    def __init__(self, table: Table, unit: str, sketch: Sketch) -> None:
        self.table, self.sketch, self.values = table, sketch, Values(unit)
        self._overruled: list[str] = []
        # What bounds are of, where no column gives the value itself.
        blocks = table.reading.blocks if table.reading else ()
        headings = fold(" ".join(f"{x.above} {x.heading}" for block in blocks for x in block.having("lower")))
        self._bounded: Quantity = (
            "rate" if _SAYS_RATE.search(headings) else "probability" if "prob" in headings else "value"
        )
        # Beside a column of rates, a unit of time that the user chose is theirs and not the probabilities'.
        self._plain = ("probability",) if "rate" in table.columns and re.search(r"(?i)per (?!cent)|/|fit", unit) else ()

    def place(self, row: Row) -> Place:
        return Place(self.table.file, row.number, row.sheet)

    def has_value(self, row: Row) -> bool:
        return any(fold(row[role]) not in NO_VALUE for role in MEASURED)

    def add(self, name: str, row: Row, *, is_worded: bool = True) -> None:
        """A description with no label serves as the label. Unless it `is_worded`, the row's words are a gate's."""
        label, description = (row["label"], row["description"]) if row["label"] else (row["description"], "")
        event, place = BasicEvent(name, label, description) if is_worded else BasicEvent(name), self.place(row)
        with self.sketch.at(place, "on_demand"):
            event = replace(event, on_demand=parse_flag(row["on_demand"]))
        given = [role for role in QUANTITIES if fold(row[role]) not in NO_VALUE]
        self._overruled += [name] * (len(given) > 1)
        quantity = (given or [role for role in QUANTITIES if role in row.cells] or [self._bounded])[0]
        bounds = tuple((row[role], row.units.get(role, "")) for role in ("lower", "upper"))
        # Where a row gives both, the column of units is that of its rate.
        units = (row.units.get(quantity, ""), "" if "rate" in given[1:] else row["unit"])
        with self.sketch.at(place, quantity if given or quantity in row.cells else "lower"):
            event = self.values.valued(
                event,
                row[quantity] if given else "",
                quantity,
                (*units, *(self._plain if quantity == "probability" else ())),
                bounds if any(fold(text) not in NO_VALUE for text, _unit in bounds) else (),
            )
        self.sketch.add_event(event, place)

    def finish(self) -> None:
        table, sketch = self.table, self.sketch
        assert table.reading
        if self.values.lacks_unit:
            before = len(table.problems)
            table.ask_about_stated_unit()
            sketch.problems += table.problems[before:]
            self._ask_about_other_statements()
        sketch.notes += [*table.reading.notes(), *self.values.notes(table.file)]
        if self._overruled:
            note = _(
                "{file}: {events} have more than one value. The probability was used, and not the rate or other value."
            )
            sketch.notes.append(note.format(file=table.file, events=listing(self._overruled)))
        sketch.time_basis = "year" if self.values.is_yearly else sketch.time_basis

    def _ask_about_other_statements(self) -> None:
        """A sheet's name may say percent, and a title that numbers which are only called values are rates."""
        table = self.table
        assert table.reading
        doubts = [(x.sheet, x.header[0], x.sheet.name) for x in table.reading.blocks if says_percent(x.sheet.name)]
        if "probability" not in table.columns and not self.values.rates:
            doubts += [x for x in table.reading.asides() if _SAYS_RATE.search(x[2]) or _SAYS_YEARLY.search(x[2])]
        for sheet, row, text in doubts[:1]:
            cause = _("{text} may give the unit of the numbers; put it in their headings, or choose the unit")
            place = Place(table.file, row + 1, sheet.name)
            self.sketch.complain(place, cause.format(text=quoted(text)), option="--unit")
