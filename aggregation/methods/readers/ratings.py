"""Reading answers in words, from any number of files and rounds."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath

from aggregation.methods.answers.ratings import Ratings
from aggregation.methods.readers.limits import near_twins
from aggregation.methods.readers.side_tables import weights_by_round
from aggregation.methods.readers.surveys import bookkeeping, responses
from aggregation.methods.readers.words.assembling import Assembly, Round
from aggregation.methods.readers.words.finding import find_ratings
from aggregation.methods.readers.words.roles import Roles
from aggregation.methods.readers.words.scale_guess import guess_scale, implied_meanings
from aggregation.methods.readers.words.terms import OPTION_CODE, Terms, Vocabulary, family_of, gives_no_rating
from fuzzy import SCALES, Scale, read_scale
from fuzzy.opinion_scales import OPINION_SCALES
from fuzzy.scales import CANNOT_JUDGE
from tabular import Choices, File, InputError, Problem, Reading, Source, choose
from tabular.choices import BLANK
from tabular.numbers import is_number
from tabular.reading.layout import heading_key
from tabular.reading.words import round_in
from tabular.wording import gettext as _
from tabular.wording import listing, quoted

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
    found = read_rounds([Source.of(file, choices)], scale, notes, only=LAST if round_number is None else round_number)
    number = chosen_round(found.file, list(found.rounds), round_number, notes)
    if found.rounds[number].weights:
        notes.append(weights_not_carried(found.file))
    return found.ratings(number, notes)


def weights_not_carried(file: str) -> str:
    return _("{file} holds the experts’ weights too. They count only if they are passed on.").format(file=file)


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


def which_file_is_which(sources: Sequence[Source], rounds: Collection[int | None]) -> list[str]:
    """A note, if each of several files was taken as one round. DataFrames have no names to tell them by."""
    if len({source.name for source in sources}) == 1 or set(rounds) != set(numbers := rounds_of_files(sources)):
        return []
    said = _("{file} is round {number}")
    return ["; ".join(said.format(file=x.name, number=y) for x, y in zip(sources, numbers, strict=True)) + "."]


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
    vocabulary, numbers, assembly = Vocabulary(scale, choices.meanings), rounds_of_files(sources), Assembly()
    readings, blocks = list[Reading](), list[Roles]()
    for source, number in zip(sources, numbers, strict=True):
        reading, found = find_ratings(source, vocabulary, is_one_of_several=len(sources) > 1)
        readings.append(reading)
        blocks += found
        for roles in found:
            assembly.add(roles, number)
    rounds, identities = assembly.rounds(), assembly.respondents.identities
    texts = _texts(rounds, only)
    for reading in readings:
        reading.meanings = dict.fromkeys(sorted(texts)[:500])
    problems = _problems(file, readings, rounds)
    try:
        terms = _terms(texts, scale, readings[0], blocks, opinions=opinions) if blocks else None
    except ValueError as error:
        faults = error.problems if isinstance(error, InputError) else [Problem(str(error), file, option="--scale")]
        raise InputError(*problems, *faults) from error
    if terms is None:
        raise InputError(*problems or [Problem(_("the table holds no answers"), file)])
    for reading in readings:
        reading.scale = terms.scale.name
        reading.meanings = {x: BLANK if terms.meaning(x) == "" else terms.meaning(x) for x in reading.meanings}
    if problems := problems or [x for source in sources if not scale for x in _other_scale(source, terms.scale)]:
        raise InputError(*problems)
    notes += [note for reading in readings for note in reading.notes(lambda text: _matters(text, vocabulary))]
    notes += _remarks(sources, rounds, identities)
    experts, own = {x: y.experts for x, y in rounds.items()}, {x: y.weights for x, y in rounds.items()}
    for number, weights in weights_by_round(readings, experts, own, notes, identities).items():
        rounds[number].weights = weights
    return RatedRounds(file, rounds, terms, assembly.groups, identities, tuple(readings), scale is None)


def _texts(rounds: dict[int | None, Round], only: int | None) -> set[str]:
    """The distinct answers. Of a round that is not wanted, only those that could be on a built-in scale."""
    wanted = list(rounds)[-1:] if only == LAST else [number for number in rounds if only in (None, number)]
    return {x for number, each in rounds.items() for x in each.texts if x and (number in wanted or family_of(x))}


def _problems(file: str, readings: Sequence[Reading], rounds: Collection[int | None]) -> list[Problem]:
    if found := [problem for reading in readings for block in reading.blocks for problem in block.problems]:
        return list(dict.fromkeys(found))
    if not rounds:
        return [Problem(_("there are no rows below the header"), file)]
    is_mixed = None in rounds and len(rounds) > 1
    return [Problem(_("some answers name their round, and others do not"), file)] if is_mixed else []


def _terms(
    texts: set[str], scale: Scale | None, reading: Reading, blocks: Sequence[Roles], *, opinions: bool
) -> Terms | None:
    """None if there is neither a scale nor an answer. Raises ValueError if the answers leave the scale open."""
    surveys, notes = [roles.block for roles in blocks if roles.is_survey], reading.blocks[0].notes
    meanings = implied_meanings(texts, blocks[0].choices.meanings, scale, is_survey=bool(surveys))
    if _is_delphi_managers(reading) and (scale.name == "1-9" if scale else opinions):
        scale, meanings = OPINION_SCALES["1-9"], {"10": CANNOT_JUDGE} | meanings
        notes.append(_("this is DelphiManager’s layout, so scores are from 1 to 9, and 10 is “unable to score”"))
    if not scale and texts:
        scale, meanings, remark = guess_scale(texts, meanings, opinions=opinions, is_survey=bool(surveys))
        notes += [remark] if remark else []
    if not scale:
        return None
    in_codes = all(x.isdecimal() or OPTION_CODE.fullmatch(x) or gives_no_rating(x) is not None for x in texts)
    if in_codes and any(map(responses.may_be_in_codes, surveys)) and not blocks[0].choices.meanings:
        note = _(
            "the answers are the survey tool’s codes, and were read as the terms from {lowest} up to {highest}. If "
            "the tool numbered its options otherwise, export their words"
        )
        notes.append(note.format(lowest=quoted(scale.terms[0].label), highest=quoted(scale.terms[-1].label)))
    return Terms(scale, meanings)


def _is_delphi_managers(reading: Reading) -> bool:
    return {"userid", "outcomeid", "score"} <= {heading_key(column.heading) for column in reading.blocks[0].columns}


def _other_scale(source: Source, guessed: Scale) -> list[Problem]:
    """A workbook may define the terms on a sheet of its own, and give them other numbers than a built-in scale."""
    if not source.readings["ratings"].sheets[0].name:
        return []
    try:
        own = read_scale(replace(source, choices=Choices(), readings={}))
    except InputError:
        return []
    if own.corners.shape == guessed.corners.shape and abs(own.corners - guessed.corners).max() < 1e-9:
        return []
    cause = _("the answers fit the scale {name}, but the workbook defines another; give it, or name the built-in one")
    return [Problem(cause.format(name=guessed.name), source.name, option="--scale")]


def _matters(text: str, vocabulary: Vocabulary) -> bool:
    is_short = text.count(" ") < 3 and text[:1].isalpha() and not bookkeeping.is_email(text)
    return is_short or is_number(text) or vocabulary.may_rate(text)


def _remarks(
    sources: Sequence[Source],
    rounds: dict[int | None, Round],
    identities: dict[str, tuple[str, str]],
) -> list[str]:
    file = listing(source.name for source in sources)
    remarks = list(near_twins(file, {name: None for each in rounds.values() for name in each.experts}))
    if len(sources) == 1:
        return remarks
    remarks += which_file_is_which(sources, rounds)
    if unknown := sum(not any(identity) for identity in identities.values()):
        note = _(
            "{file}: {count} responses have no name, address or code, so nothing tells whose they are from round to "
            "round. Each counts as another expert."
        )
        remarks.append(note.format(file=file, count=unknown))
    return remarks
