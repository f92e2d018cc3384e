"""The table of answers in numbers."""

import re
from dataclasses import replace
from pathlib import Path

from aggregation.methods.answers.estimates import Estimates, Numbers, Quantity
from aggregation.methods.readers.ratings import RATINGS, confidence, keep_round
from elicitation.questions.quantities import LEVELS, Measure
from tabular import InputError, Layout, Row, Source, Table, fold, read_table
from tabular.numbers import parse_typed
from tabular.wording import gettext as _
from tabular.wording import quoted

_ENDS = ("lowest", "best", "highest")
_QUANTILES = {f"q{level}": [f"q{level:02}", f"p{level}", f"p{level:02}"] for level in range(1, 100)}

ESTIMATES = Layout(
    "estimates",
    columns={
        "event": RATINGS.columns["event"],
        "expert": ["expert id"],
        "lowest": ["lower", "low"],
        "best": ["best estimate"],
        "highest": ["upper", "high"],
        "confidence": [],
        "label": [],
        "unit": [],
        "scale": [],
        "true value": ["realisation", "realization"],
        "round": [],
        "group": RATINGS.columns["group"],
        **_QUANTILES,
    },
    required=[["event", "expert", *_ENDS], ["event", "expert", "q50"]],
)


def read_estimates(
    file: Source | Path | str, *, unit: str = "", round_number: int | None = None, notes: list[str] | None = None
) -> Estimates:
    """Read `event,expert,lowest,best,highest,confidence` or `event,expert,q5,q50,q95`.

    A question is a probability unless it has a `unit` or a `true value`. The unit "%" is a probability in percent.
    `unit` stands in where the table gives none.
    """
    table = read_table(file, ESTIMATES)
    keep_round(table, round_number)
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
        question, divisor = _question(table, rows, quantiles, unit)
        given: dict[str, Row] = {}
        for row in rows:
            if (earlier := given.setdefault(fold(row["expert"]), row)) is not row:
                cause = _("{expert} already rated {event} in row {row}")
                table.complain(row, None, cause.format(expert=row["expert"], event=question.id, row=earlier.number))
        questions.append(question)
        answers.append(
            tuple(_answer(table, given[x], question, quantiles, divisor) if x in given else () for x in experts)
        )
    table.check()
    if notes is not None:
        notes += table.notes
    levels = tuple(int(column[1:]) / 100 for column in quantiles) or LEVELS
    return Estimates(tuple(questions), tuple(experts.values()), tuple(answers), levels)


def _question(table: Table, rows: list[Row], quantiles: list[str], unit: str) -> tuple[Quantity, float]:
    stated: dict[str, Row] = {}
    for column in ("unit", "scale", "true value"):
        for row in rows:
            if row[column] and fold(stated.setdefault(column, row)[column]) != fold(row[column]):
                table.complain(row, column, _("row {row} says otherwise").format(row=stated[column].number))
    unit = stated["unit"]["unit"] if "unit" in stated else unit
    scale = fold(stated["scale"]["scale"]) if "scale" in stated else "linear"
    if scale not in ("linear", "uni", "log", "logarithmic"):
        table.complain(stated["scale"], "scale", _("{text} is neither “linear” nor “log”").format(text=quoted(scale)))
    probability = "true value" not in stated and fold(unit) in ("", "%", "probability")
    measure = Measure(probability, scale.startswith("log"), "" if probability else unit)
    in_quantiles = any(row[column] for row in rows for column in quantiles) or "best" not in table.columns
    label = next((row["label"] for row in rows if row["label"]), "")
    question = Quantity(rows[0]["event"], label, "quantiles" if in_quantiles else "estimate", measure)
    if "true value" in stated:
        try:
            question = replace(question, true_value=table.number(stated["true value"], "true value"))
        except InputError as error:
            table.complain(stated["true value"], "true value", error.problems[0].cause)
    return question, 100 if probability and unit == "%" else 1


def _answer(table: Table, row: Row, question: Quantity, quantiles: list[str], divisor: float) -> Numbers:
    columns = quantiles if question.form == "quantiles" else _ENDS
    if question.form == "quantiles" and any(row[column] for column in _ENDS):
        table.complain(row, None, _("others answered {event} in quantiles").format(event=question.id))
    if all(fold(row[column]) in ("", "-", "–", "na", "n/a", "?", "cannot judge") for column in columns):
        return ()
    values = []
    for column in columns:
        value = _value(table, row, column, question.measure.probability)
        if value is None:
            return ()
        if row[column].endswith("%"):
            values.append(value if question.measure.probability else value * 100)
        else:
            values.append(value / divisor)
    if fault := question.measure.fault(values):
        if question.measure.probability and divisor == 1 and max(values) > 1:
            fault += _("; for percentages give the unit “%”, and for another quantity its unit")
        table.complain(row, None, fault)
    sure = confidence(table, row) if question.form == "estimate" else None
    if sure == 0:
        table.complain(row, "confidence", _("the confidence in a range must be above 0"))
    return (*values, sure) if sure else tuple(values)


def _value(table: Table, row: Row, column: str, probability: bool) -> float | None:
    if not re.search(r" in |[/^⁻]|\d \d", row[column]):
        return table.number(row, column)
    try:
        return parse_typed(row[column], probability=probability)
    except ValueError as error:
        table.complain(row, column, str(error))
        return None
