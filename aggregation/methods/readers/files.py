"""Files of answers of either kind, read once for all their rounds."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from aggregation.methods.answers.estimates import Estimates
from aggregation.methods.answers.ratings import Ratings
from aggregation.methods.readers.estimates import estimates_of, sheets_of_estimates, tables_by_round
from aggregation.methods.readers.limits import check_size
from aggregation.methods.readers.ratings import RatedRounds, read_rounds, rounds_of_files, which_file_is_which
from aggregation.methods.readers.side_tables import mixes_percentages, weights_by_round
from aggregation.methods.readers.surveys.respondents import Respondents
from aggregation.methods.readers.words.layout import RATINGS
from aggregation.methods.readers.words.terms import LIKELIHOODS, family_of
from fuzzy import Scale
from tabular import InputError, Problem, Reading, Row, Source, Table, fold
from tabular.reading.blocks import HEADER_WITHIN_ROWS, best_header
from tabular.reading.sheets import sheets_of
from tabular.sheet import Sheet
from tabular.wording import gettext as _
from tabular.wording import listing, quoted


def _is_in_numbers(source: Source, prefers: str, notes: list[str] | None) -> bool:
    """A workbook may hold both kinds, and then the sheet that is not read is named."""
    if not (numbers := sheets_of_estimates(source)):
        return prefers == "numbers" and notes is None
    is_open = numbers[0].name and not source.choices.sheets
    others = [sheet for sheet in sheets_of(source, RATINGS) if sheet not in numbers] if is_open else []
    words = [sheet for sheet in others if _holds_words(sheet, source)]
    unread = numbers if words and prefers == "words" else words or [x for x in others if _holds_marks(x, source)]
    if unread and notes is not None:
        note = _("{file} holds answers in words and in numbers; the sheet {sheet} was not read.")
        notes.append(note.format(file=source.name, sheet=quoted(unread[0].name)))
    return prefers == "numbers" or not words


def _holds_words(sheet: Sheet, source: Source) -> bool:
    rated = sum(family_of(cell) == LIKELIHOODS for row in sheet.rows[:HEADER_WITHIN_ROWS] for cell in row[:200])
    return (rated > 2 or fold(sheet.name) == RATINGS.name) and bool(best_header(sheet, RATINGS, source.choices))


def _holds_marks(sheet: Sheet, source: Source) -> bool:
    """Whether it seems to hold ratings in digits. That is too little to go by, but enough for a note."""
    if not (header := best_header(sheet, RATINGS, source.choices)) or header.known >= RATINGS.keys:
        return False
    rows = range(header.rows[-1] + 1, min(header.rows[-1] + 4, len(sheet.rows)))
    columns = (set(sheet.column(x.index, rows)) - {""} for x in header.columns[:200] if not x.role)
    return sum(bool(cells) and all(x.isdecimal() and family_of(x) for x in cells) for cells in columns) > 2


class AnswerFiles:
    """`numbers` are the rounds in order, where None is one with no number.

    A round's faults come when it is asked for. `prefers` settles which kind of answers is read
    from a workbook with both. `is_one_of_two` says that the other kind is read too.
    """

    def __init__(
        self,
        sources: Sequence[Source],
        scale: Scale | str | None,
        unit: str,
        notes: list[str],
        *,
        opinions: bool = False,
        only: int | None = None,
        prefers: Literal["words", "numbers"] = "words",
        is_one_of_two: bool = False,
    ) -> None:
        self.name, self.unit = listing(source.name for source in sources), unit or sources[0].choices.unit
        self._words: RatedRounds | None = None
        self._tables: dict[int | None, Table] = {}
        self._spellings: dict[tuple[str, str], str] = {}
        self._side_weights: dict[int | None, dict[str, float]] = {}
        self._respondents = Respondents()
        if len(kinds := {_is_in_numbers(source, prefers, None if is_one_of_two else notes) for source in sources}) > 1:
            raise InputError(Problem(_("some of these files hold answers in numbers, and some in words"), self.name))
        if kinds == {False}:
            self._words = read_rounds(sources, scale, notes, opinions=opinions, only=only)
        else:
            self._read_numbers(sources, notes)
        self.numbers = list(self._words.rounds) if self._words else sorted(self._tables, key=lambda key: key or 0)
        check_size(self.name, 0, 0, len(self.numbers))
        self.identities = self._words.identities if self._words else self._respondents.identities
        self.readings: tuple[Reading, ...] = (
            self._words.readings if self._words else tuple(x.readings["estimates"] for x in sources)
        )

    def _read_numbers(self, sources: Sequence[Source], notes: list[str]) -> None:
        for source, usual in zip(sources, rounds_of_files(sources), strict=True):
            for number, table in tables_by_round(source, notes, self._respondents).items():
                if self._tables.setdefault(key := usual if number is None else number, table) is not table:
                    raise source.error(_("another file holds round {number} too").format(number=key))
        notes += which_file_is_which(sources, self._tables)
        experts = {key: dict.fromkeys(row["expert"] for row in table.rows) for key, table in self._tables.items()}
        # It is enough here to know which rounds have weights of their own. Their faults come later.
        own = {key: {x["expert"]: 1.0 for x in table.rows if x["weight"]} for key, table in self._tables.items()}
        self._side_weights = weights_by_round([x.readings["estimates"] for x in sources], experts, own, notes)

    def _spelt(self, kind: str, name: str) -> str:
        return self._spellings.setdefault((kind, fold(name)), name)

    def answers(self, number: int | None, notes: list[str] | None = None) -> Ratings | Estimates:
        if self._words:
            return self._words.ratings(number, notes)
        given = estimates_of(self._tables[number], self.unit)
        questions = tuple(replace(each, id=self._spelt("event", each.id)) for each in given.questions)
        return replace(given, questions=questions, experts=tuple(self._spelt("expert", x) for x in given.experts))

    def weights(self, number: int | None) -> dict[str, float]:
        """Those that the files give beside the answers, if any."""
        if self._words:
            return self._words.rounds[number].weights
        table = self._tables[number]
        if not (rows := self._stated(table, "weight", {})):
            return {self._spelt("expert", name): weight for name, weight in self._side_weights[number].items()}
        weights = {expert: table.amount(row, "weight") or 0.0 for expert, row in rows.items()}
        if lacking := sorted({self._spelt("expert", row["expert"]) for row in table.rows} - rows.keys()):
            cause = _("{experts} have no weight, but the others do").format(experts=listing(lacking))
            table.complain(None, "weight", cause)
        if mixes_percentages([row["weight"] for row in rows.values()]):
            table.complain(None, "weight", _("some weights have a percent sign, and others have none"))
        table.check()
        return weights

    def groups(self) -> dict[str, str]:
        if self._words:
            return self._words.groups
        rows: dict[str, Row] = {}
        for table in self._tables.values():
            self._stated(table, "group", rows)
            table.check()
        return {expert: self._spelt("group", row["group"]) for expert, row in rows.items()}

    def _stated(self, table: Table, column: str, first: dict[str, Row]) -> dict[str, Row]:
        """Each expert's first row with something in this column. Their other rows must not say otherwise."""
        for row in (row for row in table.rows if row[column]):
            earlier = first.setdefault(self._spelt("expert", row["expert"]), row)
            if fold(earlier[column]) != fold(row[column]):
                table.complain(row, column, _("row {row} says otherwise").format(row=earlier.number))
        return first
