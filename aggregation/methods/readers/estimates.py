"""The table of answers in numbers."""

import re
from dataclasses import replace
from decimal import Decimal
from itertools import product

from aggregation.methods.answers.estimates import Estimates, Numbers, Quantity
from aggregation.methods.readers.limits import check_estimates, check_size, near_twins
from aggregation.methods.readers.names import screen_long_table
from aggregation.methods.readers.ratings import chosen_round, weights_not_carried
from aggregation.methods.readers.side_tables import set_aside
from aggregation.methods.readers.surveys.numbers import asks_for_numbers, read_survey
from aggregation.methods.readers.surveys.respondents import Respondents
from aggregation.methods.readers.words.extras import NOTHING, as_confidence
from aggregation.methods.readers.words.layout import (
    EVENT_HEADINGS,
    EXPERT_HEADINGS,
    GROUP_HEADINGS,
    RATINGS,
    ROUND_HEADINGS,
    WEIGHT_HEADINGS,
)
from aggregation.methods.readers.words.terms import family_of, gives_no_rating
from elicitation.questions.quantities import LEVELS, Measure
from tabular import Choices, File, InputError, Layout, Row, Source, Table, fold, read_table
from tabular.numbers import is_number, parse_typed
from tabular.reading.account import Block
from tabular.reading.blocks import blocks_of
from tabular.reading.columns import round_number
from tabular.reading.sheets import sheets_of
from tabular.sheet import Sheet
from tabular.units import parse_unit, says_percent, says_power
from tabular.wording import gettext as _
from tabular.wording import quoted

_SHORT_HEADINGS = {
    "lowest": ["lowest", "lower", "low", "min", "minimum"],
    "best": ["best", "most likely", "central", "mode"],
    "highest": ["highest", "upper", "high", "max", "maximum"],
}
_NOUNS = ("", "bound", "limit", "estimate", "guess", "value", "probability")
_ENDS = tuple(_SHORT_HEADINGS)
# Either may name the rows, where the other stands above groups of columns.
_KEYS = (["event", "expert"], ["expert", "event"])


def _end_headings(words: list[str]) -> list[str]:
    """Such as "Lowest", "Lower bound" and "Lowest plausible value"."""
    return [f"{word} {kind} {noun}" for word, kind, noun in product(words, ("", "plausible"), _NOUNS)]


def _quantile_headings(level: int) -> list[str]:
    """Such as P05, "5th percentile" and "Low (5%)"."""
    ordinal = {1: "st", 2: "nd", 3: "rd"}.get(level % 10, "th")
    spelt = [f"{level}{x} {y}" for x, y in product(("", "%", "th", ordinal), ("percentile", "quantile"))]
    short = [f"q{level:02}", f"p{level}", f"p{level:02}", f"q{level}%", f"{level}%", f"{level}{ordinal}"]
    words = (
        [*_SHORT_HEADINGS["best"], "median"] if level == 50 else _SHORT_HEADINGS["lowest" if level < 50 else "highest"]
    )
    worded = [f"{word} {form}" for word, form in product(words, (f"{level}%", f"p{level}", spelt[-2]))]
    return [*short, *spelt, *worded, *(["median"] if level == 50 else [])]


_QUANTILES = {f"q{level}": _quantile_headings(level) for level in range(1, 100)}
_TYPED = re.compile(r" in |[/^⁻]|\d \d")
_NO_UNIT = ("", "probability", "chance", "likelihood", "fraction", "0-1", "0–1", "0 to 1")
_ANSWERS = (*_ENDS, *_QUANTILES)
_VALUES = (*_ANSWERS, "true value")

ESTIMATES = Layout(
    "estimates",
    columns={
        "event": EVENT_HEADINGS,
        "expert": EXPERT_HEADINGS,
        **{end: _end_headings(words) for end, words in _SHORT_HEADINGS.items()},
        "confidence": [],
        "label": RATINGS.columns["label"],
        "description": [],
        "unit": ["units"],
        "scale": [],
        "true value": ["realisation", "realization"],
        "round": ROUND_HEADINGS,
        "group": GROUP_HEADINGS,
        "weight": WEIGHT_HEADINGS,
        **_QUANTILES,
    },
    required=[[*keys, *numbers] for keys in _KEYS for numbers in (_ENDS, ["q50"])],
    implied=["round", "expert", "event"],
    repeated=[*_ENDS, *_QUANTILES, "confidence"],
    measured=_VALUES,
    own_units=_VALUES,
)


def read_estimates(
    file: File,
    *,
    unit: str = "",
    round_number: int | None = None,
    notes: list[str] | None = None,
    choices: Choices | None = None,
) -> Estimates:
    """Read `event,expert,lowest,best,highest,confidence` or `event,expert,q5,q50,q95`.

    A question is a probability unless it has a unit or a `true value`. The unit "%" is a probability in percent.

    Parameters
    ----------
    file : a path, an open file, a DataFrame or a `Source`.
    unit : stands in where the table gives none.
    round_number : which round of several to read. By default it is the last.
    notes : a list that is given the remarks on how the file was read.
    choices : how to read what the file leaves open.

    >>> import io
    >>> read_estimates(io.StringIO("event,expert,low (%),best (%),high (%)\\nLEAK,Ana,0.1,0.3,0.8\\n")).answers
    (((0.001, 0.003, 0.008),),)
    """
    source, notes = Source.of(file, choices), [] if notes is None else notes
    rounds = tables_by_round(source, notes)
    table = rounds[chosen_round(source.name, list(rounds), round_number, notes)]
    if any(row["weight"] for row in table.rows) or source.readings["estimates"].side_tables:
        notes.append(weights_not_carried(source.name))
    return estimates_of(table, unit or source.choices.unit)


def sheets_of_estimates(source: Source) -> list[Sheet]:
    """Those with the headings of answers in numbers, unless they only head summaries such as Min, Median and Max."""
    wanted = set(map(fold, source.choices.sheets))
    sheets = [x for x in sheets_of(source, ESTIMATES, head=True) if not wanted or not x.name or fold(x.name) in wanted]
    blocks = [block for sheet in sheets for block in blocks_of(source.name, sheet, ESTIMATES, source.choices)]

    parts = [block for block in blocks if block.lacks and _holds_numbers(block, most_others=2)]
    # A part that lacks its expert is one of several, or else a file's only table and no sheet of statistics.
    is_only_table = len(blocks) == 1 == len(sheets) and not any(column.heading for column in blocks[0].having(""))
    found = [block for block in blocks if not block.lacks and _holds_numbers(block)]
    found += parts if len(parts) > 1 or is_only_table else []
    return list(dict.fromkeys(x.sheet for x in found)) or [x for x in sheets if asks_for_numbers(source, x, ESTIMATES)]


def _holds_numbers(block: Block, most_others: int | None = None) -> bool:
    """With `most_others`, it may have only so many other columns, and no ratings in them."""
    others = [column for column in block.having("") if column.heading]
    if ESTIMATES.lacking({column.role for column in block.columns}) is None:
        return False
    if most_others is None:
        return not any(fold(column.heading) in ("answer", "rating", "term") for column in others)
    if len(block.having(*_ANSWERS)) < 2 or len(others) > most_others:
        return False
    return sum(all(map(family_of, block.cells(column)[:20])) for column in others) < 2


def tables_by_round(file: Source, notes: list[str], respondents: Respondents | None = None) -> dict[int | None, Table]:
    """In the order of the rounds. The round None has no number. `respondents` are those of a survey's earlier files."""
    count, rows = 0, dict[int | None, list[Row]]()

    def screen(block: Block) -> None:
        nonlocal count
        check_estimates(file.name, count := count + len(block.rows))
        _leave_out_other_modes(block)
        screen_long_table(block)

    with set_aside(file, ESTIMATES) as source:
        table = read_survey(source, ESTIMATES, respondents or Respondents())
        table = table or read_table(source, ESTIMATES, screen=screen)
    numbers = {text: round_number(text) for text in {row["round"] for row in table.rows}}
    for row in table.rows:
        if (number := numbers[row["round"]]) is None and "round" in table.columns:
            table.complain(row, "round", _("{text} is not a whole number").format(text=quoted(row["round"])))
        rows.setdefault(number, []).append(row)
    table.check()
    events, experts = ({row[column] for row in table.rows} for column in ("event", "expert"))
    check_size(table.file, len(set(map(fold, events))), len(set(map(fold, experts))), len(rows))
    notes += [*table.notes, *near_twins(table.file, sorted({fold(name): name for name in experts}.values()))]
    if any(row["unit"] or row.units for row in table.rows):
        notes += _unused_factors(table)
    return {key: replace(table, rows=rows[key], problems=[]) for key in sorted(rows, key=lambda key: key or 0)}


def _leave_out_other_modes(block: Block) -> None:
    """Unless it is a triangle's peak, a "Mode" is a plant's or a failure's."""
    if len(block.having("best")) > 1 or block.having(*_QUANTILES):
        for column in (x for x in block.having("best") if fold(x.heading) == "mode" and not x.is_chosen):
            column.role = ""


def _unused_factors(table: Table) -> list[str]:
    """A note on a title such as "All values × 10⁻⁶", where the numbers have units of their own that lack it."""
    units = {*(row["unit"] for row in table.rows), *(x for row in table.rows for x in row.units.values())}
    texts = [text for _sheet, _row, text in table.reading.asides() if says_power(text)] if table.reading else []
    if not texts or any(says_power(f"({unit})") for unit in units):
        return []
    note = _("{file}: {text} is not applied to numbers that have a unit. If it should be, put it in their unit.")
    return [note.format(file=table.file, text=quoted(texts[0]))]


def estimates_of(table: Table, unit: str) -> Estimates:
    """Of one round's rows."""
    quantiles = [column for column in _QUANTILES if column in table.columns]
    if len(quantiles) == 1:
        table.complain(None, None, _("quantiles need at least two columns, such as q5, q50 and q95"))
    grouped: dict[str, list[Row]] = {}
    experts: dict[str, str] = {}
    for row in table.rows:
        for column in ("event", "expert"):
            if not row[column]:
                table.complain(row, column, _("the cell is empty"))
        grouped.setdefault(fold(row["event"]), []).append(row)
        experts.setdefault(fold(row["expert"]), row["expert"])
    table.check()

    questions, answers = [], []
    for rows in grouped.values():
        question, power = _question(table, rows, quantiles, unit)
        given: dict[str, Row] = {}
        for row in rows:
            if (earlier := given.setdefault(fold(row["expert"]), row)) is not row:
                cause = _("{expert} already rated {event} in row {row}")
                table.complain(row, None, cause.format(expert=row["expert"], event=question.id, row=earlier.number))
        questions.append(question)
        answers.append(
            tuple(_answer(table, given[x], question, quantiles, power) if x in given else () for x in experts)
        )
    table.check()
    levels = tuple(int(column[1:]) / 100 for column in quantiles) or LEVELS
    return Estimates(tuple(questions), tuple(experts.values()), tuple(answers), levels)


def _unit_of(table: Table, row: Row) -> str:
    """That of its own cell or of its headings, which must not contradict each other."""
    headed = {fold(row.units.get(x, "")): row.units.get(x, "") for x in _ANSWERS if row[x]} if row.units else {}
    if len(headed) > 1:
        cause = _("the headings of the numbers give different units")
        table.problems.append(table.problem(table.header_row, None, cause))
    heading = max(headed.values(), default="")
    if heading in NOTHING or not row["unit"] or parse_unit(heading) == parse_unit(row["unit"]):
        return row["unit"] or ("probability" if heading in NOTHING[1:] else heading)
    if parse_unit(heading).rest or parse_unit(row["unit"]).power:
        table.complain(row, "unit", _("the headings give the unit {unit}").format(unit=quoted(heading)))
    return f"{heading} {row['unit']}"


def _shared_unit(table: Table, rows: list[Row], usual: str) -> str:
    """That of one question's rows, or else the usual one. After a complaint it is ""."""
    try:
        units = {fold(unit): unit for row in rows if (row["unit"] or row.units) and (unit := _unit_of(table, row))}
        # One cell speaks for all the rows, but a heading only for those beneath it.
        is_partly_headed = len({bool(row.units) and not row.units.keys().isdisjoint(_VALUES) for row in rows}) > 1
        if len(set(map(parse_unit, units))) > 1 or (is_partly_headed and not any(row["unit"] for row in rows)):
            table.complain(rows[-1], None, _("the rows of {event} have different units").format(event=rows[0]["event"]))
        parse_unit(unit := next(iter(units.values()), usual))
    except ValueError as error:
        table.complain(rows[0], "unit", str(error))
        return ""
    return unit


def _stated(table: Table, rows: list[Row], column: str) -> Row | None:
    """The first of one question's rows with something in this column. The others must not say otherwise."""
    stating = [row for row in rows if row[column]]
    for row in stating[1:]:
        if fold(row[column]) != fold(stating[0][column]):
            table.complain(row, column, _("row {row} says otherwise").format(row=stating[0].number))
    return next(iter(stating), None)


def _ask_about_unit(table: Table, rows: list[Row], columns: list[str]) -> None:
    """Of a probability with no unit, whose bare numbers may be in one that is mentioned elsewhere."""
    cells = (row[column] for row in rows for column in columns)
    if not any(is_number(cell) and not cell.endswith("%") for cell in cells):
        return
    option = "--unit % or --unit probability"
    table.ask_about_stated_unit(option)
    for row in rows if any(row[column].endswith("%") for row in rows for column in columns) else ():
        if _may_lack_a_percent_sign(table, row, columns):
            table.complain(row, None, _("some of these numbers have a percent sign, and others have none"), option)
    for text, row in {
        row[column]: row for row in reversed(rows) for column in ("label", "description", "event")
    }.items():
        if says_percent(text) or says_power(text):
            cause = _("{text} may give the unit of the numbers; put it in their headings, or choose the unit")
            table.complain(row, None, cause.format(text=quoted(text)), option)


def _may_lack_a_percent_sign(table: Table, row: Row, columns: list[str]) -> bool:
    """Whether a bare number would lie nearer to its row's percentages if it were one too, as in 0.1 %, 0.3 %, 0.8."""
    values = {x: table.number(row, x) for x in columns if is_number(row[x]) and row[x] != "1"}
    percentages = [value for column, value in values.items() if value and row[column].endswith("%")]
    bare = [value for column, value in values.items() if value and not row[column].endswith("%")]
    # Ten times a percentage is halfway, on a log axis, between the two readings.
    return bool(percentages and bare) and max(bare) >= 10 * max(percentages)


def _question(table: Table, rows: list[Row], quantiles: list[str], usual: str) -> tuple[Quantity, int]:
    """With the power of ten that its bare numbers are to be taken times."""
    _unit, scale, truth = (_stated(table, rows, column) for column in ("unit", "scale", "true value"))
    axis = fold(scale["scale"]) if scale else "linear"
    if axis not in ("linear", "uni", "log", "logarithmic"):
        table.complain(scale, "scale", _("{text} is neither “linear” nor “log”").format(text=quoted(axis)))
    unit = _shared_unit(table, rows, usual)
    power, rest = parse_unit(unit)
    is_probability = not truth and fold(rest) in _NO_UNIT
    if is_probability and not unit:
        _ask_about_unit(table, rows, [*_ENDS, *quantiles])
    # A quantity keeps its percent as its unit. A bare factor is worked into the numbers.
    if not is_probability and (power in (0, -2) or "%" in unit):
        power, rest = 0, unit
    measure = Measure(is_probability, axis.startswith("log"), "" if is_probability else rest)
    in_quantiles = any(row[column] for row in rows for column in quantiles) or "best" not in table.columns
    label = next((row[column] for column in ("label", "description") for row in rows if row[column]), "")
    question = Quantity(rows[0]["event"], label, "quantiles" if in_quantiles else "estimate", measure)
    try:
        return replace(question, true_value=_scaled(table, truth, "true value", False, power) if truth else None), power
    except InputError as error:
        table.complain(truth, "true value", error.problems[0].cause)
        return question, power


def _answer(table: Table, row: Row, question: Quantity, quantiles: list[str], power: int) -> Numbers:
    columns = quantiles if question.form == "quantiles" else _ENDS
    if question.form == "quantiles" and any(row[column] for column in _ENDS):
        table.complain(row, None, _("others answered {event} in quantiles").format(event=question.id))
    if not row[columns[0]][:1].isdigit() and all(
        gives_no_rating(row[column]) is not None and not is_number(row[column]) for column in columns
    ):
        return ()
    values = []
    for column in columns:
        if (value := _scaled(table, row, column, question.measure.probability, power)) is None:
            return ()
        values.append(value)
    if fault := question.measure.fault(values):
        if question.measure.probability and not power and max(values) > 1:
            fault += _("; for percentages give the unit “%”, and for another quantity its unit")
        table.complain(row, None, fault)
    sure = _confidence(table, row) if question.form == "estimate" else None
    if sure == 0:
        table.complain(row, "confidence", _("the confidence in a range must be above 0"))
    return (*values, sure) if sure else tuple(values)


def _confidence(table: Table, row: Row) -> float | None:
    value = table.amount(row, "confidence") if row["confidence"] not in NOTHING else None
    try:
        return None if value is None else as_confidence(value, row["confidence"])
    except ValueError as error:
        table.complain(row, "confidence", str(error))
        return None


def _scaled(table: Table, row: Row, column: str, probability: bool, power: int) -> float | None:
    """A cell that shows its own percent sign, or gives odds, needs no unit from elsewhere."""
    value, text = _value(table, row, column, probability), row[column]
    if text.endswith("%"):
        power = 0 if probability else 2
    elif power and probability and (" in " in text or "/" in text):
        power = 0
    return value if value is None or not power else float(Decimal(repr(value)).scaleb(power))


def _value(table: Table, row: Row, column: str, probability: bool) -> float | None:
    if not _TYPED.search(row[column]):
        return table.number(row, column)
    try:
        return parse_typed(row[column], probability=probability)
    except ValueError as error:
        table.complain(row, column, str(error))
        return None
