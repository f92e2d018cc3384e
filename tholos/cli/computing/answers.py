"""Reading the experts' answers for a command: the round that is wanted, and those before it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Literal, TypeVar

from aggregation.methods import Estimates, Inputs, Ratings, read_excalibur
from aggregation.methods.readers.files import AnswerFiles
from aggregation.methods.readers.ratings import LAST, chosen_round
from fuzzy import Scale
from tabular import InputError, Source, fold
from tholos.cli.computing.choices import beyond_reach

Value = TypeVar("Value")


class Answers:
    """`now` has the weights that the files give. `sources` hold words or numbers, and `beside` numbers beside words."""

    def __init__(
        self,
        sources: Sequence[Source],
        beside: Source | None,
        scale: Scale | None,
        notes: list[str],
        wanted: int | None = None,
    ) -> None:
        self.now, self._read = Inputs(), list[tuple[AnswerFiles, int | None]]()
        self._identities: dict[str, tuple[str, str]] = {}
        if sources:
            self._take(sources, scale, notes, wanted, "words", is_one_of_two=bool(beside))
        if beside:
            with beyond_reach(but=["unit"]):
                self._take([beside], scale, notes, wanted, "numbers", is_one_of_two=True)

    def _take(
        self,
        sources: Sequence[Source],
        scale: Scale | None,
        notes: list[str],
        wanted: int | None,
        prefers: Literal["words", "numbers"],
        *,
        is_one_of_two: bool,
    ) -> None:
        first, only = sources[0], LAST if wanted is None else wanted
        if excalibur := [source for source in sources if source.name.lower().endswith(".dtt")]:
            if len(sources) > 1:
                raise excalibur[0].error("an EXCALIBUR file cannot be one of several rounds, so give it alone")
            self._add(read_excalibur(first.name, notes=notes), {}, first)
            return
        files = AnswerFiles(sources, scale, "", notes, only=only, prefers=prefers, is_one_of_two=is_one_of_two)
        if files.identities and prefers == "numbers":
            # "Respondent 1" would be another person in each file.
            raise first.error("to match these respondents with the ratings, add a column “expert” of codes to both")
        self._read.append((files, number := chosen_round(files.name, files.numbers, wanted, notes)))
        self._add(files.answers(number, notes), files.weights(number), first)
        self._identities |= files.identities

    def _add(self, given: Ratings | Estimates, weights: dict[str, float], source: Source) -> None:
        if isinstance(given, Ratings):
            self.now = Inputs(given, given_weights=weights)
            return
        if self.now.estimates:
            raise source.error("--estimates is for numbers beside answers in words, but those are numbers too")
        spelling = {fold(expert): expert for expert in self.now.experts}
        experts = tuple(spelling.get(fold(name), name) for name in given.experts)
        weights = {spelling.get(fold(name), name): weight for name, weight in weights.items()}
        if clash := [name for name, weight in weights.items() if self.now.given_weights.get(name, weight) != weight]:
            raise source.error(f"{clash[0]} has another weight here than with the ratings")
        self.now = replace(
            self.now, estimates=replace(given, experts=experts), given_weights=self.now.given_weights | weights
        )

    def earlier(self, notes: list[str]) -> Iterator[Inputs]:
        """To look for lost answers in. A fault in an earlier round does not refuse this one."""
        for files, now in self._read:
            for number in files.numbers[: files.numbers.index(now)]:
                try:
                    given, weights = files.answers(number), files.weights(number)
                except InputError as error:
                    notes.append(f"An earlier round could not be checked for lost answers: {error.lines()[0]}")
                    continue
                yield Inputs.of(given, weights)

    def by_name(
        self, read: Callable[[Sequence[str], list[str]], dict[str, Value]], experts: Sequence[str], notes: list[str]
    ) -> dict[str, Value]:
        """Read a table about these experts, which may call a survey's respondents by pseudonym, name or address."""
        people = [(expert, *self._identities.get(expert, ("", ""))) for expert in experts]
        by_name = tuple(name or address or expert for expert, name, address in people)
        by_address = tuple(address or name or expert for expert, name, address in people)
        refusals = []
        for names in dict.fromkeys((tuple(experts), by_name, by_address)):
            try:
                found = read(names, remarks := list[str]())
            except InputError as error:
                refusals.append(error)
                continue
            notes += remarks
            return {expert: found[name] for expert, name in zip(experts, names, strict=True) if name in found}
        raise min(refusals, key=lambda error: len(error.problems))
