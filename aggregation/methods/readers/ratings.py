"""The table of answers in words."""

from dataclasses import dataclass
from pathlib import Path

from aggregation.methods.answers.ratings import Ratings
from fuzzy import SCALES, Scale
from fuzzy.scales import CANNOT_JUDGE
from tabular import InputError, Layout, Row, Source, Table, fold, read_table
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

RATINGS = Layout(
    "ratings",
    columns={
        "event": ["event id", "basic event", "question", "item", "failure mode"],
        "expert": ["expert id"],
        "answer": ["rating", "term"],
        "label": [],
        "description": [],
        "remarks": ["remark", "notes", "note", "comments", "comment"],
        "confidence": [],
        "round": [],
        "group": ["stakeholder group"],
    },
    required=[["event"], ["expert"]],
    wide=True,
)

_SUMMARIES = ("average", "mean", "median", "mode", "consensus", "total")
_NO_RATING = {"": "", "-": "", "–": "", "na": "", "n/a": "", "?": CANNOT_JUDGE, CANNOT_JUDGE: CANNOT_JUDGE}


@dataclass(frozen=True)
class _Cell:
    row: Row
    column: str
    event: str
    expert: str

    @property
    def text(self) -> str:
        return self.row[self.column]


def read_ratings(
    file: Source | Path | str,
    scale: Scale | None = None,
    *,
    round_number: int | None = None,
    notes: list[str] | None = None,
) -> Ratings:
    """Read ratings that are wide, transposed or long.

    With no `scale`, exactly one built-in scale must fit. Of several rounds, the last is read by default.
    Remarks on how the file was read are appended to `notes`.
    """
    table = read_table(file, RATINGS)
    keep_round(table, round_number)
    cells = rating_cells(table)
    table.check()
    scale = scale or only_fitting_scale(table, cells)
    spellings, faults = _spell({cell.text for cell in cells}, scale)

    events: dict[str, str] = {}
    experts: dict[str, str] = {}
    labels: dict[str, str] = {}
    placed: dict[tuple[str, str], _Cell] = {}
    for cell in cells:
        event = events.setdefault(fold(cell.event), cell.event)
        expert = experts.setdefault(fold(cell.expert), cell.expert)
        if "event" in table.columns:
            labels[event] = labels.get(event) or cell.row["label"] or cell.row["description"]
        if cell.text in faults:
            table.complain(cell.row, cell.column, faults[cell.text])
        if (earlier := placed.setdefault((event, expert), cell)) is not cell:
            cause = _("{expert} already rated {event} in row {row}")
            table.complain(cell.row, None, cause.format(expert=expert, event=event, row=earlier.row.number))
    stated = {}
    if "confidence" in table.columns:
        stated = {row.number: value for row in table.rows if (value := confidence(table, row)) is not None}
    table.check()

    if notes is not None:
        notes += table.notes
        if blank := len(events) * len(experts) - sum(bool(spellings[cell.text]) for cell in cells):
            note = _("{file}: {blank} of {count} answers are blank. Each event is pooled over those who rated it.")
            notes.append(note.format(file=table.file, blank=blank, count=len(events) * len(experts)))
    answers = tuple(
        tuple(spellings[placed[event, x].text] if (event, x) in placed else "" for x in experts.values())
        for event in events.values()
    )
    names = tuple(events.values())
    confidences = tuple(
        tuple(stated.get(placed[event, x].row.number, 1) if (event, x) in placed else 1 for x in experts.values())
        for event in (names if stated else ())
    )
    return Ratings(scale, names, tuple(experts.values()), answers, tuple(labels.get(x, "") for x in names), confidences)


def confidence(table: Table, row: Row) -> float | None:
    """A row's confidence, written as 0.8, as 80 % or as 80; None if it states none."""
    value = table.amount(row, "confidence") if row["confidence"] not in ("", "-", "–") else None
    if value is not None and 10 < value <= 100 and not row["confidence"].endswith("%"):
        return value / 100
    if value is not None and value > 1:
        # 4 is more likely a mark out of five or ten than 4 %.
        cause = _("{text} is not a confidence; write it from 0 to 1, or as a percentage such as 80 %")
        table.complain(row, "confidence", cause.format(text=quoted(row["confidence"])))
        return None
    return value


def keep_round(table: Table, wanted: int | None) -> None:
    if "round" not in table.columns:
        if wanted is not None:
            table.complain(None, None, _("a round was asked for, but there is no column “round”"))
        return
    numbers = [table.number(row, "round") for row in table.rows]
    table.check()
    present = sorted({number for number in numbers if number is not None})
    chosen = present[-1] if wanted is None else wanted
    rounds = listing(f"{number:g}" for number in present)
    if chosen not in present:
        table.complain(None, "round", _("there is no round {round}, only {rounds}").format(round=wanted, rounds=rounds))
    elif wanted is None and len(present) > 1:
        note = _("{file} holds rounds {rounds}; the last was read.")
        table.notes.append(note.format(file=table.file, rounds=rounds))
    table.rows = [row for row, number in zip(table.rows, numbers, strict=True) if number == chosen]


def rounds_before(file: Source | Path | str, layout: Layout, wanted: int | None) -> list[int]:
    """The numbers of a table's rounds before this one, or before its last."""
    table = read_table(file, layout)
    numbers = {table.number(row, "round") for row in table.rows} if "round" in table.columns else set()
    present = sorted(number for number in numbers if number is not None)
    return [int(x) for x in present if x < (present[-1] if wanted is None else wanted) and x.is_integer()]


def rating_cells(table: Table) -> list[_Cell]:
    others = [column for column in table.columns if column not in RATINGS.columns]
    if {"event", "expert"} <= set(table.columns):
        if "answer" not in table.columns:
            cause = _("a table with “event” and “expert” also needs the column “answer”")
            raise InputError(table.problem(table.header_row, None, cause))
        for row in table.rows:
            for column in ("event", "expert"):
                if not row[column]:
                    table.complain(row, column, _("the cell is empty"))
        return [_Cell(row, "answer", row["event"], row["expert"]) for row in table.rows]
    if not others or "answer" in table.columns:
        cause = _("the header needs “event” and a column for each expert, or “event”, “expert” and “answer”")
        raise InputError(table.problem(table.header_row, None, cause))
    if "event" in table.columns:
        for column in others:
            if fold(column) in _SUMMARIES:
                cause = _("this looks like a summary, and would count as an expert; remove or rename the column")
                table.problems.append(table.problem(table.header_row, column, cause))
        return [_Cell(row, x, event, x) for event, row in table.by_name("event").items() for x in others]
    return [_Cell(row, x, x, expert) for expert, row in table.by_name("expert").items() for x in others]


def _spell(texts: set[str], scale: Scale) -> tuple[dict[str, str], dict[str, str]]:
    """Each text in the scale's codes, and the cause for each that is no answer at all."""
    spellings, faults = {}, {}
    for text in texts:
        try:
            spellings[text] = scale.spelling(text)
        except InputError as error:
            if fold(text) in _NO_RATING:
                spellings[text] = _NO_RATING[fold(text)]
            else:
                faults[text] = str(error)
    return spellings, faults


def only_fitting_scale(table: Table, cells: list[_Cell]) -> Scale:
    texts = {cell.text for cell in cells}
    # Bare numbers do not show that the experts saw stated ranges, so such a scale is known only by its words.
    in_words = any(text[:1].isalpha() and fold(text) not in _NO_RATING for text in texts)
    faults = {name: _spell(texts, x)[1] for name, x in SCALES.items() if in_words or not x.is_stated}
    fitting = [name for name in faults if not faults[name]]
    if len(fitting) > 1:
        # VL is very large on one scale and very low on another.
        cause = _(
            "the answers fit more than one scale ({scales}), which give different probabilities; choose the one that "
            "the experts were offered, or name it with --scale"
        )
        scales = (f"{name}: {' / '.join(term.label for term in SCALES[name].terms)}" for name in fitting)
        raise InputError(table.problem(None, None, cause.format(scales="; ".join(scales))))
    # Where none fits, the nearest one gives the most useful errors.
    nearest = min(faults, key=lambda name: sum(cell.text in faults[name] for cell in cells))
    if faults[nearest]:
        table.complain(None, None, _("no scale was named, and no built-in scale fits every answer"))
    return SCALES[nearest]
