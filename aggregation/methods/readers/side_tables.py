"""Tables of the experts' weights in a file of answers: above, beneath or beside them, or on another sheet."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, count, takewhile

from aggregation.methods.readers.words.layout import RATINGS
from aggregation.methods.readers.words.terms import family_of
from elicitation.panel import profiles
from tabular import Layout, Reading, Source, fold
from tabular.numbers import decimal_mark, is_number, parse_number, plain_digits
from tabular.reading.account import SideTable, place
from tabular.reading.sheets import sheets_of
from tabular.reading.words import is_summary
from tabular.sheet import Sheet
from tabular.units import scaled
from tabular.wording import gettext as _
from tabular.wording import listing

_PROFILE = Layout("profile", {**profiles.COLUMNS, "standing": [], "age": []}, [["years"]])
# The sheets that every workbook of Tholos's results has, and those of it that hold its inputs.
_OWN_SHEETS, _OWN_ANSWERS, _OWN_WEIGHTS = {"Summary", "Settings", "Weights"}, ("Ratings", "Estimates"), "Weights"
# Weights are often rounded to two decimals.
_ROUNDING = 0.006
_MOST_TABLES = 200


@contextmanager
def set_aside(source: Source, layout: Layout) -> Iterator[Source]:
    """The file without its tables of weights, in which to look for the answers. Its reading is given the tables."""
    sheets = sheets_of(source, layout)
    is_own = {sheet.name for sheet in sheets} >= _OWN_SHEETS and not source.choices.sheets
    is_own = is_own and any(sheet.name in _OWN_ANSWERS for sheet in sheets)
    if is_own:
        tables = [x for sheet in sheets if sheet.name == _OWN_WEIGHTS for x in tables_on(sheet, has_answers=False)]
        rest = [sheet if sheet.name in _OWN_ANSWERS else Sheet(sheet.name) for sheet in sheets]
    else:
        tables = [table for sheet in sheets for table in tables_on(sheet, has_answers=True)]
        rest = [_without(sheet, tables) for sheet in sheets]
    if tables and sum(len(row) > 1 for sheet in rest for row in sheet.rows) < 2:
        tables, rest = [], sheets
    try:
        yield replace(source, parsed=source.parsed | {each.separator: rest for each in sheets[:1]})
    finally:
        if reading := source.readings.get(layout.name):
            whole = dict(zip(rest, sheets, strict=True))
            for block in reading.blocks:
                block.sheet = whole.get(block.sheet, block.sheet)
            reading.sheets, reading.side_tables = sheets, tables
            if not is_own:
                _look_on_other_sheets(reading)


def _look_on_other_sheets(reading: Reading) -> None:
    taken = {each.sheet for each in reading.blocks} | {each.sheet for each in reading.side_tables}
    for sheet in (x for x in reading.sheets if x not in taken and x.name not in reading.unread):
        reading.side_tables += tables_on(sheet, has_answers=False)


def _role(heading: str) -> str:
    return "expert" if fold(heading) == "name" else RATINGS.name_of(heading)[0]


def tables_on(sheet: Sheet, *, has_answers: bool) -> list[SideTable]:
    """Where the sheet `has_answers`, or may have, a table with columns that could hold them is not one of weights."""
    texts = (text for text in set(chain.from_iterable(sheet.rows)) if 3 < len(text) < 40 and text[1].isalpha())
    headings = {text for text in texts if _role(text) == "weight"}
    rows = (row for row, cells in enumerate(sheet.rows) if not headings.isdisjoint(cells)) if headings else ()
    places = [(row, column) for row in rows for column, cell in enumerate(sheet.rows[row]) if cell in headings]
    found = (_upright(sheet, *each, has_answers) or _lying(sheet, *each) for each in places[:_MOST_TABLES])
    return [table for table in found if table]


def _upright(sheet: Sheet, top: int, column: int, has_answers: bool) -> SideTable | None:
    """A column of names and one of weights, with empty cells all around."""
    left = column - len(list(takewhile(bool, reversed(sheet.rows[top][:column]))))
    own = range(left, column + len(list(takewhile(bool, sheet.rows[top][column:]))))
    roles = [_role(cell) for cell in sheet.rows[top]]
    names = [index for index in own if roles[index] == "expert"]
    others = {role for index, role in enumerate(roles) if sheet.cell(top, index) and index not in own}
    # Columns that have no key of their own are more of the same table.
    if not names or {"event", "round"} & set(roles[left : own.stop]) or (others and not others & RATINGS.keys):
        return None
    rows = list(takewhile(lambda row: any(sheet.cell(row, index) for index in own), count(top + 1)))
    if not rows or any(sheet.cell(row, own.stop) for row in rows):
        return None
    if has_answers and _may_hold_answers(sheet, top, rows, [x for x in own if roles[x] not in ("expert", "weight")]):
        return None
    name = next((index for index in names if fold(sheet.cell(top, index)) != "name"), names[0])
    named = [row for row in rows if sheet.cell(row, name) and not is_summary(sheet.cell(row, name))]
    area = (top - _has_title(sheet, top), left, rows[-1], own[-1])
    unit = RATINGS.name_of(sheet.cell(top, column))[1]
    return SideTable(sheet, area, [((row, name), (row, column)) for row in named], "weight", unit)


def _may_hold_answers(sheet: Sheet, top: int, rows: list[int], columns: list[int]) -> bool:
    """Beside a profile, one column of numbers is its score."""
    unknown = [index for index in columns if not _PROFILE.name_of(sheet.cell(top, index))[0]]
    texts = [set(sheet.column(index, rows[:200])) - {""} for index in unknown[:50]]
    owners = Counter(chain.from_iterable(texts))
    rated = sum(any(family_of(text) or owners[text] > 1 or text[0].isdigit() for text in each) for each in texts)
    is_scored = len(unknown) < len(columns) and any("score" in fold(sheet.cell(top, index)) for index in unknown)
    return rated > is_scored


def _lying(sheet: Sheet, row: int, left: int) -> SideTable | None:
    """A row of names above a row of weights, and no other row."""
    top = row - 1 - _has_title(sheet, row - 1)
    corner, names = sheet.cell(row - 1, left), sheet.filled(row - 1)
    if (
        sheet.filled(top - 1)
        or sheet.filled(row + 1)
        or len(names) < 2
        or (corner and _role(corner) not in RATINGS.keys)
    ):
        return None
    right = max(len(sheet.rows[row - 1]), len(sheet.rows[row])) - 1
    named = [x for x in range(left + 1, right + 1) if sheet.cell(row - 1, x) and not is_summary(sheet.cell(row - 1, x))]
    unit = RATINGS.name_of(sheet.cell(row, left))[1]
    return SideTable(sheet, (top, left, row, right), [((row - 1, x), (row, x)) for x in named], "weight", unit)


def _has_title(sheet: Sheet, top: int) -> bool:
    above = sheet.filled(top - 1)
    return len(above) == 1 and not sheet.filled(top - 2) and (top > 1 or "weight" in fold(above[0]))


def _without(sheet: Sheet, tables: Sequence[SideTable]) -> Sheet:
    own = [table for table in tables if table.sheet is sheet]
    if not own:
        return sheet
    rest = replace(sheet, rows=[])
    for row, cells in enumerate(sheet.rows):
        taken = {column for table in own if row in table.rows for column in table.columns}
        rest.put(row, ["" if column in taken else cell for column, cell in enumerate(cells)])
    return rest


def mixes_percentages(texts: Collection[str]) -> bool:
    """Beside 50 %, a bare 30 would weigh sixty times as much."""
    bare = (plain_digits(text).lstrip("'") for text in texts if is_number(text) and not text.endswith(("%", "％")))
    return any(text.endswith("%") for text in texts) and any(float(x.replace(",", ".").rstrip("%")) > 1 for x in bare)


def parse_weights(texts: Sequence[str], sheet: Sheet, unit: str = "") -> list[float]:
    """Raises ValueError with the cause."""
    texts = [scaled(text, unit) for text in texts]
    if mixes_percentages(texts):
        raise ValueError(_("some weights have a percent sign, and others have none"))
    mark = decimal_mark(texts) or ("," if sheet.separator == ";" else ".")
    weights = [parse_number(text, mark) for text in texts]
    if negative := [text for text, weight in zip(texts, weights, strict=True) if weight < 0]:
        raise ValueError(_("the weight {text} is negative").format(text=negative[0]))
    return weights


def are_proportional(first: Sequence[float], second: Sequence[float]) -> bool:
    totals = sum(first) or 1, sum(second) or 1
    return all(abs(a / totals[0] - b / totals[1]) < _ROUNDING for a, b in zip(first, second, strict=True))


def agreed_weights(tables: Iterable[SideTable]) -> dict[str, float]:
    """By folded name, if the tables are sound and say the same. Otherwise each is told why it is not used."""
    found = {table: weights for table in tables if (weights := _weights(table))}
    last = next(reversed(found.values()), {})
    for each in found.values():
        if each.keys() != last.keys() or not are_proportional([each[x] for x in last], list(last.values())):
            _not_used(found, _("there are several tables of weights, which differ"))
            return {}
    return last


def _weights(table: SideTable) -> dict[str, float]:
    names = [fold(table.sheet.cell(*name)) for name, _value in table.pairs]
    texts = [table.sheet.cell(*value) for _name, value in table.pairs]
    if table.sheet.hidden or len(set(names)) < len(names):
        table.why = _("the sheet is hidden") if table.sheet.hidden else _("a name comes twice")
        return {}
    given = {name: text for name, text in zip(names, texts, strict=True) if text}
    try:
        return dict(zip(given, parse_weights(list(given.values()), table.sheet, table.unit), strict=True))
    except ValueError as error:
        table.why = str(error)
        return {}


def _not_used(tables: Iterable[SideTable], why: str) -> None:
    for table in tables:
        table.why = table.why or why


def weights_by_round(
    readings: Sequence[Reading],
    experts: Mapping[int | None, Collection[str]],
    own: Mapping[int | None, dict[str, float]],
    notes: list[str],
    identities: Mapping[str, Sequence[str]] | None = None,
) -> dict[int | None, dict[str, float]]:
    """Each round's `own` weights, which stand beside its answers, or else those of the files' side tables.

    A side table may call a survey's respondent by the name or the address in `identities`.
    """
    tables = [table for reading in readings for table in reading.side_tables]
    weights, found = agreed_weights(tables), {}
    for number, panel in experts.items():
        keys = {x: [y for y in map(fold, (x, *(identities or {}).get(x, ()))) if y in weights] for x in panel}
        listed = {name: weights[each[0]] for name, each in keys.items() if each}
        found[number] = own.get(number) or (listed if len(listed) == len(panel) and any(listed.values()) else {})
    if all(own.get(number) for number in experts):
        _not_used(tables, _("other weights stand beside the answers"))
    elif all(found[number] == own.get(number, {}) for number in experts):
        _not_used(tables, _("there are weights, but not for every expert"))
    for reading in readings:
        for table in (x for x in reading.side_tables if x.why):
            note = _("{file}: the weights at {place} are not used, since {why}.")
            where = place(table.sheet.name, table.rows[0] + 1, None)
            notes.append(note.format(file=reading.file, place=where, why=table.why))
    if any(found.values()) and (bare := [str(number) for number, each in found.items() if not each]):
        note = _("{file} gives weights for some rounds, but not for round {rounds}.")
        notes.append(note.format(file=readings[-1].file, rounds=listing(bare)))
    # Equal weights in a table of their own, as in a workbook of results, say nothing.
    return {x: each if own.get(x) or len(set(each.values())) > 1 else {} for x, each in found.items()}
