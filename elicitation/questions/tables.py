"""Many questions at once, from a table or from pasted lines."""

import re

from django.utils.translation import gettext as _

from elicitation.models import Question
from elicitation.questions.formats import offered, specified
from elicitation.runtime.documents import dump
from tabular import InputError, Layout, Problem, Source, fold, read_table
from tabular.flags import parse_flag
from tabular.table import holds
from tabular.text import clean

LAYOUT = Layout(
    "questions",
    columns={
        "question": ["text", "statement", "item"],
        "id": ["key"],
        "kind": ["type", "format"],
        "options": [],
        "guidance": ["description"],
        "section": [],
        "unit": [],
        "on_demand": ["per demand"],
    },
    required=[["question"]],
)


def read_questions(
    source: Source, usual: str, options: tuple[str, ...], notes: list[str]
) -> list[tuple[Question, str]]:
    """Unsaved questions with the titles of their sections. A row that names no kind takes `usual` and `options`."""
    table = read_table(source, LAYOUT)
    found, formats = [], {fold(name).replace("-", ""): name for name in offered()}
    for row in table.rows:
        try:
            if (
                not row["question"]
                or len(row["question"]) > 2_000
                or len(row["section"]) > 200
                or len(row["unit"]) > 40
            ):
                raise InputError(_("the question is empty, or one of its texts is far too long"))
            listed = tuple(filter(None, map(str.strip, re.split("[;|]", row["options"]))))
            name = formats.get(re.sub("[-–/ ]", "", fold(row["kind"])), row["kind"]) or usual
            kind, spec = specified(
                name, listed or (() if row["kind"] else options), probability=not row["unit"], unit=row["unit"]
            )
            question = Question(
                key=row["id"], text=row["question"], guidance=row["guidance"], kind=kind, spec_json=dump(spec)
            )
            question.on_demand = parse_flag(row["on_demand"])
            if question.on_demand and not question.asks_probability:
                raise InputError(_("only a question on a probability can be per demand"))
            found.append((question, row["section"]))
        except ValueError as error:
            table.complain(row, None, str(error))
    table.check()
    notes += table.notes
    return found


def read_lines(text: str, usual: str, options: tuple[str, ...], notes: list[str]) -> list[tuple[Question, str]]:
    """A question on each line, less its bullet or number. "# Title" opens a section. A pasted table is read as one."""
    if "\t" in text and holds(pasted := Source(_("The pasted table"), text.encode()), LAYOUT):
        return read_questions(pasted, usual, options, notes)
    found, section = [], ""
    for number, line in enumerate(map(clean, text.splitlines()), start=1):
        if len(line) > (200 if line.startswith("#") else 2_000):
            raise InputError(Problem(_("this is far too long"), place=_("Line {number}").format(number=number)))
        if line.startswith("#"):
            section = line.lstrip("# ")
        elif line:
            kind, spec = specified(usual, options)
            found.append(
                (Question(text=re.sub(r"^([-•*]|\d+[.)]) +", "", line), kind=kind, spec_json=dump(spec)), section)
            )
    return found
