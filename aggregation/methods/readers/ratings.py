"""Reading answers in words, from any number of files and rounds."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath

from aggregation.methods.answers.ratings import Ratings
from aggregation.methods.readers.limits import near_twins
from aggregation.methods.readers.words import surveys
from aggregation.methods.readers.words.assembling import Assembly, Round
from aggregation.methods.readers.words.finding import find_ratings
from aggregation.methods.readers.words.scale_guess import guess_scale
from aggregation.methods.readers.words.terms import BLANK, Terms, Vocabulary, family_of
from fuzzy import SCALES, Scale
from fuzzy.opinion_scales import OPINION_SCALES
from fuzzy.scales import CANNOT_JUDGE
from tabular import Choices, File, InputError, Problem, Reading, Source, choose
from tabular.numbers import is_number
from tabular.reading.layout import heading_key
from tabular.reading.words import round_in
from tabular.wording import gettext as _
from tabular.wording import listing

# For `only`: the last round, whatever its number.
LAST = -1


def read_ratings(
    file: File,
    scale: Scale | str | None = None,
    *,
    round_number: int | None = None,
    notes: list[str] | None = None,
    choices: Choices | None = None,
) -> Ratings:
    """Read one round of answers in words: a row for each event, each expert or each answer, or a survey's export.

    Parameters
    ----------
    file : a path, an open file, a DataFrame or a `Source`. A `Source` tells afterwards how it was read.
    scale : a scale, or the name of a built-in one. With none, the answers must fit exactly one.
    round_number : which round of several to read. By default it is the last.
    notes : a list that is given the remarks on how the file was read.
    choices : how to read what the file leaves open.

    >>> import io
    >>> ratings = read_ratings(io.StringIO("event,Ana,Bo\\nLEAK,Low,Fairly low (FL)\\n"))
    >>> ratings.scale.name, ratings.answers
    ('common-7', (('L', 'FL'),))
    """
    notes = [] if notes is None else notes
    found = read_rounds([Source.of(file, choices)], scale, notes, only=round_number or LAST)
    number = chosen_round(found.file, list(found.rounds), round_number, notes)
    if found.rounds[number].weights:
        notes.append(
            _("{file} holds the experts’ weights too. They count only if they are passed on.").format(file=found.file)
        )
    return found.ratings(number, notes)


@dataclass(frozen=True)
class RatedRounds:
    """What the files hold, in the order of the rounds. The round None has no number."""

    file: str
    rounds: dict[int | None, Round]
    terms: Terms
    groups: dict[str, str]
    identities: dict[str, tuple[str, str]]
    readings: tuple[Reading, ...]
    has_guessed_scale: bool

    def ratings(self, number: int | None, notes: list[str] | None = None) -> Ratings:
        round_ = self.rounds[number]
        faults = list(dict.fromkeys(round_.faults(self.terms)))
        if self.has_guessed_scale and any(self.terms.meaning(text) is None for text in round_.texts):
            cause = _("no scale was named, and no built-in scale fits every answer")
            faults.insert(0, Problem(cause, self.file, option="--scale"))
        if round_.weights and (lacking := [name for name in round_.experts if name not in round_.weights]):
            faults.append(
                Problem(_("{experts} have no weight, but the others do").format(experts=listing(lacking)), self.file)
            )
        elif round_.weights and not any(round_.weights.values()):
            faults.append(Problem(_("every expert who gave ratings has the weight 0"), self.file))
        if faults:
            raise InputError(*faults)
        ratings = round_.ratings(self.terms)
        if notes is not None and (blank := sum(row.count("") for row in ratings.answers)):
            note = _("{file}: {blank} of {count} answers are blank. Each event is pooled over those who rated it.")
            notes.append(note.format(file=self.file, blank=blank, count=len(ratings.events) * len(ratings.experts)))
        return ratings


def chosen_round(file: str, present: Sequence[int | None], wanted: int | None, notes: list[str]) -> int | None:
    """The wanted one, or else the last."""
    rounds = listing(map(str, present))
    if wanted is not None and list(present) == [None]:
        raise InputError(Problem(_("a round was asked for, but there is no column “round”"), file))
    if wanted is not None and wanted not in present:
        raise InputError(
            Problem(_("there is no round {round}, only {rounds}").format(round=wanted, rounds=rounds), file)
        )
    if wanted is None and len(present) > 1:
        notes.append(_("{file} holds rounds {rounds}; the last was read.").format(file=file, rounds=rounds))
    return present[-1] if wanted is None else wanted


def rounds_of_files(sources: Sequence[Source]) -> list[int | None]:
    """Several files are several rounds: those that their names give, or else in their order."""
    if len(sources) == 1:
        return [None]
    named = [round_in(PurePath(source.name).stem)[0] for source in sources]
    return named if None not in named and len(set(named)) == len(named) else list(range(1, len(sources) + 1))


def read_rounds(
    sources: Sequence[Source],
    scale: Scale | str | None,
    notes: list[str],
    *,
    opinions: bool = False,
    only: int | None = None,
) -> RatedRounds:
    """With `opinions`, a guessed scale need not be one of likelihoods.

    With `only`, other rounds' slips are passed over.
    """
    choices, file = sources[0].choices, listing(source.name for source in sources)
    if isinstance(scale, str):
        scale = choose(SCALES | OPINION_SCALES, scale)
    elif not scale and choices.scale:
        scale = choose(SCALES | OPINION_SCALES if opinions else SCALES, choices.scale)
    assembly, readings, meanings = Assembly(), list[Reading](), dict(choices.meanings)
    vocabulary, numbers = Vocabulary(scale, meanings), rounds_of_files(sources)
    for source, number in zip(sources, numbers, strict=True):
        reading, found = find_ratings(source, vocabulary)
        readings.append(reading)
        for roles in found:
            assembly.add(roles, number)
        if _is_delphi_managers(reading) and (scale or OPINION_SCALES["1-9"]).name == "1-9" and (scale or opinions):
            scale, meanings = OPINION_SCALES["1-9"], {"10": CANNOT_JUDGE} | meanings
            reading.blocks[0].notes.append(
                _("this is DelphiManager’s layout, so scores are from 1 to 9, and 10 is “unable to score”")
            )
    rounds = {key: assembly.rounds[key] for key in sorted(assembly.rounds, key=lambda key: key or 0)}
    wanted = list(rounds.values())[-1:] if only == LAST else [x for key, x in rounds.items() if only in (None, key)]
    texts = {text for x in rounds.values() for text in x.texts if family_of(text) or any(x is y for y in wanted)}
    for reading in readings:
        reading.meanings = dict.fromkeys(sorted(texts - {""})[:500])
    problems = [problem for reading in readings for block in reading.blocks for problem in block.problems]
    if not problems and not rounds:
        problems.append(Problem(_("there are no rows below the header"), file))
    if not problems and None in rounds and len(rounds) > 1:
        problems.append(Problem(_("some answers name their round, and others do not"), file))
    is_guessed = scale is None
    try:
        if scale is None and texts - {""}:
            scale, meanings, remark = guess_scale(texts, meanings, opinions=opinions)
            readings[0].blocks[0].notes += [remark] if remark else []
    except ValueError as error:
        problems.append(Problem(str(error), file, option="--scale"))
    if scale is None:
        raise InputError(*dict.fromkeys(problems) or [Problem(_("the table holds no answers"), file)])
    terms = Terms(scale, meanings)
    for reading in readings:
        reading.scale, reading.meanings = (
            scale.name,
            {x: BLANK if (y := terms.meaning(x)) == "" else y for x in reading.meanings},
        )
    if problems:
        raise InputError(*dict.fromkeys(problems))
    notes += [note for reading in readings for note in reading.notes(lambda text: _matters(text, vocabulary))]
    notes += _remarks(file, sources, numbers, assembly)
    return RatedRounds(
        file, rounds, terms, assembly.groups, assembly.respondents.identities, tuple(readings), is_guessed
    )


def _is_delphi_managers(reading: Reading) -> bool:
    return {"userid", "outcomeid", "score"} <= {heading_key(column.heading) for column in reading.blocks[0].columns}


def _matters(text: str, vocabulary: Vocabulary) -> bool:
    return (
        is_number(text)
        or vocabulary.may_rate(text)
        or (text.count(" ") < 3 and text[:1].isalpha() and not surveys.is_email(text))
    )


def _remarks(file: str, sources: Sequence[Source], numbers: Sequence[int | None], assembly: Assembly) -> list[str]:
    remarks = list(near_twins(file, {name: None for each in assembly.rounds.values() for name in each.experts}))
    if len(sources) > 1 and set(assembly.rounds) == set(numbers):
        pairs = (
            _("{file} is round {number}").format(file=x.name, number=y) for x, y in zip(sources, numbers, strict=True)
        )
        remarks.append("; ".join(pairs) + ".")
    unknown = [name for name, identity in assembly.respondents.identities.items() if not any(identity)]
    if unknown and len(assembly.rounds) > 1:
        note = _(
            "{file}: {count} responses have no name, address or code, so nothing tells whose they are from round to "
            "round. Each counts as another expert."
        )
        remarks += [note.format(file=file, count=len(unknown))] if len(sources) > 1 else []
    return remarks
