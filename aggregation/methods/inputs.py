"""What an aggregation is computed from. These field names are part of the stored format."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from aggregation.methods.answers.estimates import Estimates
from aggregation.methods.answers.ratings import Ratings
from aggregation.methods.weights.preferences import Preference
from fuzzy import Scale
from tabular import InputError
from tabular.wording import gettext as _
from tabular.wording import listing


@dataclass(frozen=True)
class Inputs:
    """The answers, and what is known of the experts who gave them.

    Parameters
    ----------
    ratings : the answers in words.
    given_weights : each expert's weight, for the weighting "given".
    estimates : the answers in numbers, and those to seed questions.
    profile_scores : each expert's score, for the weighting "profile".
    standings : each expert's ratings in words, for the weighting "intuitionistic".
    preferences : the experts' pairwise comparisons, for the weighting "preference".
    anchors : the known probabilities of some rated events.
    after_feedback : whether the experts had seen the panel's earlier answers.
    carried : the events whose answers are from an earlier round.

    >>> import io
    >>> from aggregation.methods import aggregate, read_ratings
    >>> ratings = read_ratings(io.StringIO("event,Ana,Bo\\nLEAK,Low,Fairly low\\n"))
    >>> inputs = Inputs(ratings, profile_scores={"Ana": 12, "Bo": 4})
    >>> [each.weight for each in aggregate(inputs, weighting="profile").weights]
    [0.75, 0.25]
    """

    ratings: Ratings | None = None
    given_weights: dict[str, float] = field(default_factory=dict)
    estimates: Estimates | None = None
    profile_scores: dict[str, float] = field(default_factory=dict)
    standings: dict[str, tuple[str, ...]] = field(default_factory=dict)
    preferences: tuple[Preference, ...] = ()
    anchors: dict[str, float] = field(default_factory=dict)
    after_feedback: bool = False
    carried: tuple[str, ...] = ()

    @classmethod
    def of(cls, answers: Ratings | Estimates, weights: dict[str, float] | None = None) -> "Inputs":
        """From answers of either kind."""
        given = weights or {}
        return cls(answers, given) if isinstance(answers, Ratings) else cls(None, given, answers)

    def __post_init__(self) -> None:
        if twice := [name for name, count in Counter(name for name, _label in self.events).items() if count > 1]:
            raise InputError(_("{events} has answers both in words and in numbers.").format(events=listing(twice)))

    @cached_property
    def experts(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for part in (self.ratings, self.estimates) if part for name in part.experts))

    @cached_property
    def events(self) -> list[tuple[str, str]]:
        """The id and label of each question that gets a result: those in words, then those in numbers but no seed."""
        found: list[tuple[str, str]] = []
        if self.ratings:
            found += zip(self.ratings.events, self.ratings.labels or ("",) * len(self.ratings.events), strict=True)
        if self.estimates:
            found += [(each.id, each.label) for each in self.estimates.questions if each.true_value is None]
        return found

    @cached_property
    def forms(self) -> set[str]:
        """Which of "words", "estimate" and "quantiles" the events were answered in.

        "stated" goes with "words" where the scale states a range for each.
        """
        numbers = {each.form for each in self.estimates.questions if each.true_value is None} if self.estimates else ()
        return {*numbers, *(forms_of_words(self.ratings.scale) if self.ratings and self.ratings.events else ())}

    @cached_property
    def frequencies(self) -> dict[str, float]:
        """The events whose answers are frequencies, each with the factor that makes them so many a year."""
        found = dict.fromkeys(self.ratings.events, 1.0) if self.ratings and self.ratings.scale.per_year else {}
        asked = (each for each in (self.estimates.questions if self.estimates else ()) if each.true_value is None)
        return found | {each.id: factor for each in asked if (factor := each.measure.per_year)}


def forms_of_words(scale: Scale) -> set[str]:
    return {"words", "stated"} if scale.is_stated else {"words"}


@dataclass(frozen=True)
class Settings:
    """`method` is for answers in words, and for numbers too unless `numeric_method` names another.

    `reliability` is that of the heaviest source in an evidence rule. `beta` is the weights' share in the similarity
    pool. `level` is the confidence that each lowest-to-highest range is scaled to.
    """

    method: str = "linear"
    weighting: str = "equal"
    numeric_method: str | None = None
    score: str = "left-right"
    conversion: str = "onisawa"
    reliability: float = 0.9
    beta: float = 0.5
    level: float = 0.9

    def __post_init__(self) -> None:
        if not 0 < self.reliability <= 1:
            raise InputError(_("The reliability must be above 0 and at most 1."))
        if not 0 <= self.beta <= 1:
            raise InputError(_("The share β of the weights must be from 0 to 1."))
        if not 0 < self.level <= 1:
            raise InputError(_("The common confidence level must be above 0 and at most 1."))
