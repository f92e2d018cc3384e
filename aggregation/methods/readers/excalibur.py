"""EXCALIBUR's files: the experts' quantiles in a .dtt, and the true values in an .rls."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from aggregation.methods.answers.estimates import Estimates, Numbers, Quantity
from elicitation.questions.quantities import Measure
from tabular import File, InputError, Problem, Source, fold
from tabular.numbers import parse_number
from tabular.text import decode
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

_HEADER = re.compile(r"NQ= *(\d{1,3})\s+QU=(.*)", re.IGNORECASE)
# The id is as wide as its field, which differs between files, so the scale after the number ends it.
_TRUE_VALUE = re.compile(r"\s*\d+\s+(\S.{0,30}?)\s+([-+.]?\d\S*)\s+(UNI|LOG)(?:\s|$)", re.IGNORECASE)

# An id, and how many items before it have that id too: the format cuts long ones short.
_Key = tuple[str, int]


def read_excalibur(assessments: File, realisations: File | None = None, notes: list[str] | None = None) -> Estimates:
    """Read the experts' quantiles from a .dtt file, and the true values from its .rls file.

    Parameters
    ----------
    assessments : the .dtt, as a path or an open file. For a table or a DataFrame there is `read_estimates`.
    realisations : the .rls. By default it is the one beside that path, if there is one.
    notes : a list that is given the remarks on how the files were read.

    >>> import io
    >>> dtt = io.StringIO("NQ= 3 QU= 5 50 95\\n    1      Ana    1           FLOW UNI  1.0  2.0  4.0\\n")
    >>> read_excalibur(dtt)["FLOW"]
    {'Ana': (1.0, 2.0, 4.0)}
    """
    source = Source.of(assessments)
    lines = list(_lines(source))
    levels = _levels(source, lines)
    questions: dict[_Key, Quantity] = {}
    experts: dict[int, str] = {}
    answers: dict[tuple[_Key, int], Numbers] = {}
    numbered: dict[tuple[str, int], list[int]] = defaultdict(list)
    problems = []
    for place, line in lines[1:]:
        try:
            number, expert, item, question, values = _assessment(line, len(levels))
            namesakes = numbered[fold(question.id), number]
            if item in namesakes:
                raise ValueError(_("{expert} already answered {item}").format(expert=expert, item=question.id))
            key = (fold(question.id), len(namesakes))
            question = replace(question, id=f"{question.id} ({item})") if namesakes else question
            namesakes.append(item)
            if questions.setdefault(key, question).measure != question.measure:
                raise ValueError(_("{item} is UNI on one line and LOG on another").format(item=question.id))
            if experts.setdefault(number, expert) != expert:
                cause = _("expert {number} is called {name} above")
                raise ValueError(cause.format(number=number, name=experts[number]))
            answers[key, number] = values
        except ValueError as error:
            problems.append(Problem(str(error), source.name, place))
    if problems or not answers:
        raise InputError(*problems or [Problem(_("there are no rows below the header"), source.name)])
    source.check_extent(len(lines), len(questions) * len(experts))

    if realisations is None and isinstance(assessments, str | os.PathLike):
        beside = (Path(assessments).with_suffix(suffix) for suffix in (".rls", ".RLS"))
        realisations = next(filter(Path.exists, beside), None)
    if realisations is not None:
        _add_true_values(Source.of(realisations), questions, [] if notes is None else notes)
    names = Counter(experts.values())
    return Estimates(
        tuple(questions.values()),
        tuple(name if names[name] == 1 else f"{name} ({number})" for number, name in experts.items()),
        tuple(tuple(answers.get((key, number), ()) for number in experts) for key in questions),
        levels,
    )


def _lines(source: Source) -> Iterator[tuple[str, str]]:
    for number, line in enumerate(re.split(r"\r\n|\r|\n", decode(source)[0]), start=1):
        if line.strip("\x1a \t"):
            yield _("line {line}").format(line=number), line


def _levels(source: Source, lines: list[tuple[str, str]]) -> tuple[float, ...]:
    if not lines or not (header := _HEADER.search(lines[0][1])):
        raise source.error(_("this is not an EXCALIBUR .dtt file, whose first line ends like “NQ= 3 QU= 5 50 95”"))
    try:
        levels = tuple(parse_number(token) / 100 for token in header[2].split())
        if len(levels) != int(header[1]):
            raise ValueError(_("NQ is {count}, but another number of levels follows").format(count=header[1]))
        Estimates((), (), (), levels)
    except ValueError as error:
        raise source.error(str(error), lines[0][0]) from error
    return levels


def _number(token: str) -> float | None:
    value = parse_number(token)
    return None if -1000 <= value <= -990 else value


def _assessment(line: str, count: int) -> tuple[int, str, int, Quantity, Numbers]:
    number, expert, item, scale = line[:5].strip(), line[5:14].strip(), line[20:34].strip(), line[35:38].upper()
    if not (number.isdecimal() and line[14:19].strip().isdecimal() and item and scale in ("UNI", "LOG")):
        raise ValueError(_("the line does not have EXCALIBUR’s columns, with UNI or LOG in columns 36 to 38"))
    tokens = line[38:].split(None, count)
    if len(tokens) < count:
        raise ValueError(_("the answer needs {count} numbers").format(count=count))
    values = tuple(map(_number, tokens[:count]))
    given = [value for value in values if value is not None]
    measure = Measure(probability=False, log=scale == "LOG")
    if fault := measure.fault(given):
        raise ValueError(fault)
    label = " ".join(" ".join(tokens[count:]).split())
    question = Quantity(item, label, "quantiles", measure)
    return int(number), expert or number, int(line[14:19]), question, values if given else ()


def _add_true_values(source: Source, questions: dict[_Key, Quantity], notes: list[str]) -> None:
    problems, strangers = [], []
    seen: Counter[str] = Counter()
    for place, line in _lines(source):
        try:
            if not (match := _TRUE_VALUE.match(line)):
                raise ValueError(_("an .rls line holds a number, an item, its true value, and UNI or LOG"))
            name, value = fold(match[1]), _number(match[2])
            key = (name, seen[name])
            seen[name] += 1
            if key in questions:
                questions[key] = replace(questions[key], true_value=value)
            elif key[1] and value is not None:
                raise ValueError(_("{item} has two true values").format(item=quoted(match[1])))
            elif value is not None:
                strangers.append(match[1])
        except ValueError as error:
            problems.append(Problem(str(error), source.name, place))
    if problems:
        raise InputError(*problems)
    if strangers:
        note = _("{file}: no expert was asked about {items}, so these true values are not used.")
        notes.append(note.format(file=source.name, items=listing(strangers)))
