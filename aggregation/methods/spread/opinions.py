"""Each expert's own distribution for each question, and random draws from them for a model."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aggregation.methods.answers.ratings import Indices
from aggregation.methods.computation import Computation
from aggregation.methods.conversion import AnchorLine, StatedRange
from aggregation.methods.in_words import scaled
from aggregation.methods.inputs import Inputs, Settings
from aggregation.methods.weights.weightings import columns
from fuzzy import FloatArray
from fuzzy.quantiles import even_scores
from tabular import fold


class Opinions:
    """What a panel believes, before it is pooled. Questions are named by their folded ids.

    A question's *value* is what a model takes: a probability, or for a frequency, so many times a year.
    """

    def __init__(self, run: Computation) -> None:
        self.run, self.experts, self.weights = run, run.inputs.experts, run.weights.overall
        self.rows = {fold(event): row for row, (event, _label) in enumerate(run.inputs.events)}
        self.in_words = len(run.words.corners) if run.words else 0
        self.terms = run.inputs.ratings.scale.terms if run.inputs.ratings else ()
        self.known = {fold(event): probability for event, probability in run.inputs.anchors.items()}

    @classmethod
    def of(cls, inputs: Inputs, settings: Settings) -> "Opinions":
        return cls(Computation(inputs, settings))

    @cached_property
    def _by_expert(self) -> tuple[FloatArray, FloatArray]:
        """The shares (events, experts), which sum to one for each event, and who answered each at all."""
        shares, answered = np.zeros((2, len(self.rows), len(self.experts)))
        run, words = self.run, self.in_words
        if run.words and run.word_mixture:
            places = columns(run.inputs, run.words.experts)
            shares[:words, places], answered[:words, places] = run.word_mixture.shares, run.word_mixture.votes.rated
        if run.numbers and (given := run.inputs.estimates):
            places = columns(run.inputs, given.experts)
            shares[words:, places], answered[words:, places] = run.numbers.shares, given.answered[~given.seeds]
        return scaled(shares), answered

    @property
    def shares(self) -> FloatArray:
        return self._by_expert[0]

    @property
    def answered(self) -> FloatArray:
        return self._by_expert[1]

    def answers(self, key: str) -> int:
        """How many experts with some weight answered."""
        return int((self.shares[self.rows[key]] > 0).sum())

    def quantiles(self, levels: FloatArray) -> FloatArray:
        """Shape (events, levels), in each question's own unit; NaN with no answer."""
        run, found = self.run, []
        if run.word_mixture:
            found.append(run.word_mixture.quantiles(levels))
        if run.numbers and run.triangles:
            shares, blocks = run.number_shares, run.triangles.blocks
            every = np.vstack([block.mixture.quantiles(shares[rows], levels) for rows, block in blocks])
            found.append(every[~run.triangles.estimates.seeds])
        return np.vstack(found)

    def means(self) -> FloatArray:
        run, found = self.run, []
        if run.word_mixture:
            found.append(run.word_mixture.means())
        if run.numbers and run.triangles:
            every = np.concatenate([x.mixture.means(run.number_shares[rows]) for rows, x in run.triangles.blocks])
            found.append(every[~run.triangles.estimates.seeds])
        return np.concatenate(found)

    @cached_property
    def word_values(self) -> FloatArray:
        """The value of each outcome of the answers in words, flattened."""
        assert self.run.word_mixture
        convert = self.run.word_mixture.convert
        return (convert.value if isinstance(convert, StatedRange) else convert)(self.run.word_mixture.outcomes.ravel())

    @cached_property
    def places(self) -> tuple[Indices, Indices]:
        """Where each expert stands among those who answered in words, and among those who answered in numbers."""
        found = np.zeros((2, len(self.experts)), np.intp)
        for side, part in enumerate((self.run.words, self.run.numbers)):
            if part:
                found[side, columns(self.run.inputs, part.experts)] = np.arange(len(part.experts))
        return found[0], found[1]


@dataclass(frozen=True)
class Drawn:
    """A question's value in each draw, and the expert whose answer it came from."""

    values: FloatArray
    sources: Indices


class Hearing:
    """Draws in each of which one expert, `seats[draw]`, answers every question. So a pessimist stays one throughout.

    Where that expert gave no answer, another's stands in, drawn by weight. Where a question has weights of its own, an
    answer is also swapped just often enough to meet them, unless the experts are to speak `for_themselves`.
    """

    def __init__(
        self, opinions: Opinions, seats: Indices, random: np.random.Generator, *, for_themselves: bool = False
    ) -> None:
        self.opinions, self.seats, self.random, self.for_themselves = opinions, seats, random, for_themselves
        self.drawn: dict[str, Drawn] = {}
        self._line: FloatArray | None = None

    def values(self, key: str) -> FloatArray | None:
        """None for a question that no expert with any weight answered, or whose probability is known."""
        opinions = self.opinions
        if key not in self.drawn:
            if key in opinions.known or key not in opinions.rows or not opinions.answers(key):
                return None
            sources = self._sources(row := opinions.rows[key])
            draw = self._in_words if row < opinions.in_words else self._in_numbers
            self.drawn[key] = Drawn(draw(row, sources), sources)
        return self.drawn[key].values

    def _sources(self, row: int) -> Indices:
        opinions, seats = self.opinions, self.seats
        shares, weights, stays = opinions.shares[row], opinions.weights, opinions.answered[row]
        lacking = np.maximum(shares - weights, 0)
        if self.for_themselves or lacking.sum() < 1e-9:
            lacking = shares
        else:
            stays = np.divide(shares, weights, out=stays.copy(), where=weights > 0)
        if stays.min() >= 1:
            return seats
        sources, leaving = seats.copy(), np.flatnonzero(self.random.random(len(seats)) >= stays[seats])
        sources[leaving] = self.random.choice(len(shares), len(leaving), p=lacking / lacking.sum())
        return sources

    def _in_words(self, row: int, sources: Indices) -> FloatArray:
        mixture = self.opinions.run.word_mixture
        assert mixture
        places = mixture.draw(row, self.opinions.places[0][sources], self.random)
        if not (line := mixture.misfit):
            return self.opinions.word_values[places]
        scores, (scatter, level, tilt) = mixture.outcomes.ravel()[places], self._line_error(line)
        error = scatter * (level + tilt * (scores - np.mean(line.scores)) + self.random.standard_normal(len(scores)))
        return np.asarray(10 ** np.clip(line.intercept + line.slope * scores + error, -300, 0))

    def _line_error(self, line: AnchorLine) -> FloatArray:
        """What all events share of the prediction error: its size, and how far off the line's level and tilt are."""
        if self._line is None:
            count, anchors = len(self.seats), len(line.scores)
            scatter = (line.scatter or 0) / np.sqrt(self.random.chisquare(anchors - 2, count) / (anchors - 2))
            level, tilt = self.random.normal(size=(2, count)) / np.sqrt(anchors)
            self._line = np.array([scatter, level, tilt / np.std(line.scores)])
        return self._line

    def _in_numbers(self, row: int, sources: Indices) -> FloatArray:
        triangles = self.opinions.run.triangles
        assert triangles
        place = int(np.flatnonzero(~triangles.estimates.seeds)[row - self.opinions.in_words])
        rows, block = next((rows, x) for rows, x in reversed(triangles.blocks) if (rows.start or 0) <= place)
        z = self.random.permutation(even_scores(len(sources)))
        values = block.mixture.draw(place - (rows.start or 0), self.opinions.places[1][sources], z)
        return np.asarray(values * (triangles.estimates.questions[place].measure.per_year or 1))
