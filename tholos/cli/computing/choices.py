"""The options that say how to read a table, which the computing commands share."""

import argparse
import json
import sys
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from tabular import Choices, InputError, Problem, Source
from tabular.choices import EACH_ROW, choice_of
from tholos.cli.terminal import output, reading

# By the field of `Choices`, what does the same without an option.
_IN_THE_FILE = {
    "sheets": "rename or delete a sheet in the file",
    "header_row": "delete the rows above the header in the file",
    "columns": "change that column’s heading in the file, or delete the column",
    "rows": "rename or delete that row in the file",
    "unit": "write the unit in the file",
}


def add_options(parser: argparse.ArgumentParser, what: str, *, of_ratings: bool = True) -> None:
    add = parser.add_argument_group(f"how to read {what}, where the file leaves it open").add_argument
    add("--sheet", action="append", default=[], metavar="NAME", help="a sheet to read; may be repeated")
    add("--header-row", type=int, metavar="N", help="the row with the headings")
    _add_pairs(add, "--column", "HEADING=ROLE", "by heading or letter; ROLE is ignore or a column’s usual name")
    _add_pairs(add, "--row", "NAME=ROLE", "by name or number: data or ignore" + ", weight or group" * of_ratings)
    if of_ratings:
        add("--each-row", choices=EACH_ROW, help="what a row of ratings stands for")
        _add_pairs(add, "--means", "ANSWER=TERM", "what an answer means: a term, 'cannot judge' or blank")
    add("--choices", metavar="FILE.json", help="take these options from a file")
    add("--save-choices", type=Path, metavar="FILE.json", help="write them to one, for the next round")
    add("--show-reading", action="store_true", help="say what each column and row was taken as")


def _add_pairs(add: Any, flag: str, form: str, words: str) -> None:
    def pair(text: str) -> tuple[str, str]:
        name, _equals, value = (part.strip() for part in text.rpartition("="))
        if not name or not value:
            raise argparse.ArgumentTypeError(f"write {form}, not “{text}”")
        return name, value

    add(flag, type=pair, action="append", default=[], metavar=form, help=words)


def stated(options: argparse.Namespace, scale: str = "") -> Choices:
    """Those on the command line overrule those of a file. `scale` is a built-in one's name."""
    said = vars(options)
    given = Choices(
        tuple(options.sheet),
        options.header_row,
        said.get("each_row") or "",
        dict(options.column),
        dict(options.row),
        said.get("unit") or "",
        scale,
        dict(said.get("means", ())),
    )
    if not options.choices:
        return given
    saved = Source.of(options.choices)
    try:
        return Choices.from_json(saved.content).overruled_by(given)
    except InputError as error:
        raise InputError(Problem(error.problems[0].cause, saved.name)) from error


@contextmanager
def accounted_for(options: argparse.Namespace, sources: Sequence[Source]) -> Iterator[None]:
    """Around the reading of these files. How they were read is most wanted when that ended in a refusal."""
    try:
        yield
    except InputError:
        if options.show_reading:
            reading.show(sources, sys.stderr)
        raise
    if options.show_reading and options.format != "json":
        reading.show(sources, sys.stdout)
    if options.save_choices and sources:
        text = json.dumps(sources[0].choices.for_another_file().as_json(), indent=2, ensure_ascii=False)
        output.write(options.save_choices, f"{text}\n".encode(), [source.name for source in sources])


@contextmanager
def beyond_reach(also: str = "", *, but: Collection[str] = ()) -> Iterator[None]:
    """Around the reading of a file that the options do not apply to, `but` for these fields of `Choices`.

    A refusal that would name such an option says what to change in the file, and what can `also` be done.
    """

    def advised(problem: Problem) -> Problem:
        choice = choice_of(problem)
        if choice not in _IN_THE_FILE or choice in but:
            return problem
        return replace(problem, option=_IN_THE_FILE[choice] + also.format(option=problem.option))

    try:
        yield
    except InputError as error:
        raise InputError(*map(advised, error.problems)) from error


def as_json(options: argparse.Namespace, sources: Sequence[Source]) -> dict[str, Any]:
    """What --show-reading adds to a command's JSON."""
    found = [each.as_json() for source in sources for each in source.readings.values()]
    return {"readings": found} if options.show_reading else {}
