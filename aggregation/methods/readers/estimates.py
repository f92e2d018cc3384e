"""The table of answers in numbers."""

import re
from dataclasses import replace
from decimal import Decimal

from aggregation.methods.answers.estimates import Estimates, Numbers, Quantity
from aggregation.methods.readers.limits import check_size, near_twins
from aggregation.methods.readers.ratings import chosen_round
from aggregation.methods.readers.words.assembling import as_confidence
from aggregation.methods.readers.words.layout import (
    EVENT_HEADINGS,
    EXPERT_HEADINGS,
    GROUP_HEADINGS,
    RATINGS,
    ROUND_HEADINGS,
    WEIGHT_HEADINGS,
)
from aggregation.methods.readers.words.terms import gives_no_rating
from elicitation.questions.quantities import LEVELS, Measure
from tabular import Choices, File, InputError, Layout, Row, Source, Table, fold, read_table
from tabular.numbers import is_number, parse_typed
from tabular.reading.account import Block
from tabular.reading.blocks import blocks_of
from tabular.reading.columns import round_number
from tabular.reading.sheets import sheets_of
from tabular.sheet import Sheet
from tabular.units import parse_unit
from tabular.wording import gettext as _
from tabular.wording import quoted

_ENDS = ("lowest", "best", "highest")
_ORDINAL = {1: "st", 2: "nd", 3: "rd"}
_QUANTILES = {
    f"q{level}": [
        *(f"q{level:02}", f"p{level}", f"p{level:02}", f"q{level}%", f"{level}%"),
        *(
            f"{level}{x} {y}"
            for x in ("", "%", "th", _ORDINAL.get(level % 10, "th"))
            for y in ("percentile", "quantile")
        ),
        f"{level}{_ORDINAL.get(level % 10, 'th')}",
        *(["median"] if level == 50 else []),
    ]
    for level in range(1, 100)
}
_TYPED = re.compile(r" in |[/^⁻]|\d \d")
_NO_UNIT = ("", "probability", "0-1", "0–1", "0 to 1")
_VALUES = (*_ENDS, *_QUANTILES, "true value")

ESTIMATES = Layout(
    "estimates",
    columns={
        "event": EVENT_HEADINGS,
        "expert": EXPERT_HEADINGS,
        "lowest": ["lower", "low", "min", "minimum", "lower bound", "lowest plausible", "low estimate"],
        "best": ["best estimate", "best guess", "most likely", "central"],
        "highest": ["upper", "high", "max", "maximum", "upper bound", "highest plausible", "high estimate"],
        "confidence": [],
        "label": RATINGS.columns["label"],
        "unit": ["units"],
        "scale": [],
        "true value": ["realisation", "realization"],
        "round": ROUND_HEADINGS,
        "group": GROUP_HEADINGS,
        "weight": WEIGHT_HEADINGS,
        **_QUANTILES,
    },
    required=[["event", "expert", *_ENDS], ["event", "expert", "q50"]],
    implied=["round", "expert"],
    repeated=[*_ENDS, *_QUANTILES, "confidence"],
    measured=_VALUES,
    own_units=_VALUES,
    summarised=["expert", "event"],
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
    return estimates_of(
        rounds[chosen_round(source.name, list(rounds), round_number, notes)], unit or source.choices.unit
    )


def sheets_of_estimates(source: Source) -> list[Sheet]:
    """Those with the headings of answers in numbers, unless they only head summaries such as Min, Median and Max."""
    wanted = set(map(fold, source.choices.sheets))
    sheets = [x for x in sheets_of(source, ESTIMATES, head=True) if not wanted or not x.name or fold(x.name) in wanted]
    blocks = [block for sheet in sheets for block in blocks_of(source.name, sheet, ESTIMATES, source.choices)]

    def is_one(block: Block) -> bool:
        others = [column.heading for column in block.having("") if column.heading]
        if ESTIMATES.lacking({column.role for column in block.columns}) is None:
            return False
        if block.lacks:
            return len(block.having(*_ENDS, *_QUANTILES)) > 1 and len(others) < (3 if len(blocks) > 1 else 1)
        return not any(RATINGS.name_of(heading)[0] == "answer" for heading in others)

    return list(dict.fromkeys(block.sheet for block in blocks if is_one(block)))


def tables_by_round(source: Source, notes: list[str]) -> dict[int | None, Table]:
    """In the order of the rounds. The round None has no number."""
    table, rows = read_table(source, ESTIMATES), dict[int | None, list[Row]]()
    numbers = {text: round_number(text) for text in {row["round"] for row in table.rows}}
    for row in table.rows:
        if (number := numbers[row["round"]]) is None and "round" in table.columns:
            table.complain(row, "round", _("{text} is not a whole number").format(text=quoted(row["round"])))
        rows.setdefault(number, []).append(row)
    table.check()
    events, experts = ({row[column] for row in table.rows} for column in ("event", "expert"))
    check_size(table.file, len(set(map(fold, events))), len(set(map(fold, experts))), len(rows))
    notes += [*table.notes, *near_twins(table.file, sorted({fold(name): name for name in experts}.values()))]
    return {key: replace(table, rows=rows[key], problems=[]) for key in sorted(rows, key=lambda key: key or 0)}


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


def _unit_of(table: Table, row: Row, usual: str) -> str:
    """That of its own cell or of its headings, which must not contradict each other, or else the usual one."""
    headed = (
        {fold(row.units.get(x, "")): row.units.get(x, "") for x in (*_ENDS, *_QUANTILES) if row[x]} if row.units else {}
    )
    if len(headed) > 1:
        table.problems.append(
            table.problem(table.header_row, None, _("the headings of the numbers give different units"))
        )
    heading = max(headed.values(), default="")
    if heading and row["unit"] and parse_unit(heading) != parse_unit(row["unit"]):
        if parse_unit(heading).rest or parse_unit(row["unit"]).power:
            table.complain(row, "unit", _("the headings give the unit {unit}").format(unit=quoted(heading)))
        return f"{heading} {row['unit']}"
    return row["unit"] or heading or usual


def _question(table: Table, rows: list[Row], quantiles: list[str], usual: str) -> tuple[Quantity, int]:
    """With the power of ten that its bare numbers are to be taken times."""
    stated: dict[str, Row] = {}
    for column in ("unit", "scale", "true value"):
        for row in rows:
            if row[column] and fold(stated.setdefault(column, row)[column]) != fold(row[column]):
                table.complain(row, column, _("row {row} says otherwise").format(row=stated[column].number))
    try:
        speaking = [row for row in rows if row["unit"] or row.units]
        units = {fold(x): x for row in speaking if (x := _unit_of(table, row, ""))}
        if len({parse_unit(x) for x in units}) > 1 or len(
            {bool(row.units.keys() & set(_VALUES)) for row in rows}
        ) > 1 > len(stated.keys() & {"unit"}):
            table.complain(rows[-1], None, _("the rows of {event} have different units").format(event=rows[0]["event"]))
        unit = next(iter(units.values()), usual)
        power, rest = parse_unit(unit)
    except ValueError as error:
        table.complain(rows[0], "unit", str(error))
        unit, power, rest = "", 0, ""
    scale = fold(stated["scale"]["scale"]) if "scale" in stated else "linear"
    if scale not in ("linear", "uni", "log", "logarithmic"):
        table.complain(stated["scale"], "scale", _("{text} is neither “linear” nor “log”").format(text=quoted(scale)))
    probability = "true value" not in stated and fold(rest) in _NO_UNIT
    if probability and not unit and not any(row[x].endswith("%") for row in rows for x in (*_ENDS, *quantiles)):
        table.ask_about_stated_unit("--unit % or --unit probability")
    # A quantity keeps its percent as its unit. A bare factor is worked into the numbers.
    is_kept = not probability and (power in (0, -2) or "%" in unit)
    measure = Measure(probability, scale.startswith("log"), "" if probability else unit if is_kept else rest)
    in_quantiles = any(row[column] for row in rows for column in quantiles) or "best" not in table.columns
    label = next((row["label"] for row in rows if row["label"]), "")
    question, power = (
        Quantity(rows[0]["event"], label, "quantiles" if in_quantiles else "estimate", measure),
        0 if is_kept else power,
    )
    if "true value" in stated:
        try:
            question = replace(question, true_value=_scaled(table, stated["true value"], "true value", False, power))
        except InputError as error:
            table.complain(stated["true value"], "true value", error.problems[0].cause)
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
    value = table.amount(row, "confidence") if row["confidence"] not in ("", "-", "–") else None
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
