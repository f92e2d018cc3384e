"""A panel's answers as tables, laid out as the readers take them. A row's index is its event."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from aggregation.methods.answers.estimates import Estimates, Quantity
from aggregation.methods.answers.ratings import Ratings
from fuzzy.notation import amount
from fuzzy.tables.cells import Cell
from fuzzy.tables.columns import NAME, NUMBER, SHARE, TEXT, Column, Kind, number, within
from fuzzy.tables.table import ResultTable
from tabular.wording import gettext as _

_AMOUNT = number(amount)
_ESTIMATE = ("lowest", "best", "highest", "confidence")


class _Rated(NamedTuple):
    """One event's answers, or the confidences in them, by expert."""

    id: str
    label: str
    by_expert: Mapping[str, Any]
    round: int | None = None


class _Estimated(NamedTuple):
    """One answer, with its numbers under their columns' keys."""

    question: Quantity
    expert: str
    numbers: Mapping[str, float | None]
    round: int | None = None


def ratings_table(ratings: Ratings) -> ResultTable:
    """A column for each expert."""
    return _wide(_("Ratings"), _rated(ratings, ratings.answers), ratings.experts, TEXT)


def confidences_table(ratings: Ratings) -> ResultTable:
    """It has no rows unless the experts stated any."""
    return _wide(_("Confidences"), _rated(ratings, ratings.confidences), ratings.experts, SHARE)


def estimates_table(estimates: Estimates) -> ResultTable:
    """A row for each answer."""
    return _long(_estimated(estimates))


def history_table(rounds: Mapping[int, Ratings | Estimates]) -> ResultTable:
    """Every round's answers, which are all in words or all in numbers."""
    if in_numbers := {key: each for key, each in rounds.items() if isinstance(each, Estimates)}:
        return _long([row for key, each in in_numbers.items() for row in _estimated(each, key)])
    in_words = {key: each for key, each in rounds.items() if isinstance(each, Ratings)}
    rows = [row for key, each in in_words.items() for row in _rated(each, each.answers, key)]
    return _wide(_("Ratings"), rows, list(dict.fromkeys(x for each in in_words.values() for x in each.experts)), TEXT)


def _rated(ratings: Ratings, cells: Sequence[Sequence[Any]], round_number: int | None = None) -> list[_Rated]:
    labels = ratings.labels or ("",) * len(ratings.events)
    return [
        _Rated(event, label, {x: y for x, y in zip(ratings.experts, row, strict=True) if y != ""}, round_number)
        for event, label, row in zip(ratings.events, labels, cells, strict=False)
    ]


def _estimated(estimates: Estimates, round_number: int | None = None) -> list[_Estimated]:
    keys = {"estimate": _ESTIMATE, "quantiles": tuple(f"q{100 * level:g}" for level in estimates.levels)}
    return [
        _Estimated(question, expert, dict(zip(keys[question.form], answer, strict=False)), round_number)
        for question, row in zip(estimates.questions, estimates.answers, strict=True)
        for expert, answer in zip(estimates.experts, row, strict=True)
        if answer
    ]


def _round_columns(rows: Sequence[_Rated | _Estimated]) -> list[Column]:
    return [Column("round", _("Round"), NUMBER)] if any(row.round is not None for row in rows) else []


def _entry_column(key: str, heading: str, kind: Kind) -> Column:
    return Column(key, heading, kind, lambda entries: entries.get(key))


def _wide(title: str, rows: Sequence[_Rated], experts: Sequence[str], kind: Kind) -> ResultTable:
    keys = [Column("event", _("Event"), NAME, "id", lambda x: Cell(x.id, x.label)), *_round_columns(rows)]
    columns = [*keys, *within("by_expert", *(_entry_column(expert, expert, kind) for expert in experts))]
    return ResultTable(title, rows, columns, "*", " ".join(each.key for each in keys))


def _long(rows: Sequence[_Estimated]) -> ResultTable:
    keys = [Column("event", _("Event"), NAME, "question.id"), *_round_columns(rows), Column("expert", _("Expert"))]
    headings = dict(zip(_ESTIMATE, (_("Lowest"), _("Best"), _("Highest"), _("Confidence")), strict=True))
    stated = dict.fromkeys(key for row in rows for key in row.numbers)
    columns = [
        *keys,
        *within("numbers", *(_entry_column(key, headings.get(key, key), _AMOUNT) for key in stated)),
        *within(
            "question",
            Column("unit", _("Unit"), TEXT, lambda x: "" if x.measure.probability else x.measure.unit or "number"),
            Column("scale", _("Scale"), TEXT, lambda x: "log" if x.measure.log else "linear"),
            Column("true_value", _("True value"), _AMOUNT),
            Column("label", _("Label")),
        ),
    ]
    usual = " ".join(each.key for each in columns if each.key not in ("scale", "label"))
    return ResultTable(_("Answers in numbers"), rows, columns, usual, " ".join(each.key for each in keys))
