"""What the assessment of a bow-tie or an event tree gives. These field names are part of the stored format."""

from bisect import bisect_left
from dataclasses import dataclass, field

from fuzzy import AlphaCut, FloatArray, FuzzyProbability, Ranged
from fuzzy.spread import Spread
from tabular.wording import gettext as _

ON_A_BORDER = 1e-12  # relative, so that rounding cannot drop a figure into the class below


@dataclass(frozen=True)
class Figure:
    """A probability, a frequency, a severity or a risk.

    `lower` and `upper` bound what is not known about dependence and intervals, and `point` is their midpoint. That is
    withheld where the evidence on an input is too vague. `spread` is there for the top event, the outcomes
    and their total risks as the barriers stand, with each severity at its point value.
    """

    point: float | None
    lower: float
    upper: float
    alpha_cuts: tuple[AlphaCut, ...] = field(repr=False)
    spread: Spread | None = None

    @classmethod
    def of(cls, ranges: FloatArray, *, is_vague: bool = False) -> "Figure":
        """From ends (2, COLUMNS)."""
        lower, upper = ranges[:, 0].tolist()
        cuts = FuzzyProbability.from_ends(lower, ranges[0, 1:], ranges[1, 1:]).alpha_cuts
        return cls(None if is_vague else (lower + upper) / 2, lower, upper, cuts)

    @property
    def estimate(self) -> FuzzyProbability:
        return FuzzyProbability((self.lower + self.upper) / 2, self.alpha_cuts)

    @property
    def ranged(self) -> Ranged:
        return Ranged.of(self.estimate, self.spread, is_vague=self.point is None)

    @property
    def support(self) -> AlphaCut:
        return self.alpha_cuts[0]

    @property
    def core(self) -> AlphaCut:
        return self.alpha_cuts[-1]

    @property
    def is_fuzzy(self) -> bool:
        return self.support.lower < self.support.upper


@dataclass(frozen=True)
class Borders:
    """The figures at which each row of the risk matrix but the lowest begins, and each column but the first."""

    likelihood: tuple[float, ...]
    severity: tuple[float, ...]

    def cell(self, likelihood: Figure, severity: Figure) -> tuple[int, int]:
        """By the point values alone, since overlap would let a long tail lift an outcome above a likelier one."""
        return _class_of(likelihood, self.likelihood), _class_of(severity, self.severity)


def bounds_between(borders: tuple[float, ...]) -> list[tuple[float, float | None]]:
    """Each class holds its first figure and all below its second. The highest has no upper end."""
    return list(zip((0.0, *borders), (*borders, None), strict=True))


def _class_of(figure: Figure, borders: tuple[float, ...]) -> int:
    """A figure on a border takes the higher class, and one with no point value counts as its upper bound."""
    return bisect_left(borders, (figure.upper if figure.point is None else figure.point) * (1 + ON_A_BORDER))


@dataclass(frozen=True)
class Risk:
    """Of one outcome in one category. Levels and classes are given by their places, from 0 for the lowest.

    `level` is that of the largest membership. `cell` holds its row and its column in the matrix,
    and `matrix_level` is what the matrix says of them. `answers` counts the experts behind the severity.
    """

    category: str
    severity: Figure
    risk: Figure
    memberships: tuple[float, ...]
    level: int
    cell: tuple[int, int]
    matrix_level: int
    answers: int = 0


@dataclass(frozen=True)
class OutcomeResult:
    """`likelihood` is a frequency or a probability, as the result's `measure` says."""

    id: str
    label: str
    likelihood: Figure
    risks: tuple[Risk, ...] = ()


@dataclass(frozen=True)
class Named:
    id: str
    figure: Figure


@dataclass(frozen=True)
class Situation:
    """The figures with the barriers in one state. `totals` sums the risks by category, and `total` all of them."""

    top: Figure
    outcomes: tuple[OutcomeResult, ...]
    totals: tuple[Named, ...] = ()
    total: Figure | None = None

    @property
    def level(self) -> int | None:
        """The highest of any outcome in any category."""
        return max((risk.level for outcome in self.outcomes for risk in outcome.risks), default=None)


@dataclass(frozen=True)
class BarrierResult:
    """`failure` includes its status and escalation factors. The rest are point values with this barrier lost.

    `factor` is their ratio to the present total risk, or with no severities to the top event. `outcome` is the one
    that the loss multiplies most, by `outcome_factor`. A ratio to 0 is None.
    """

    id: str
    failure: Figure
    top_if_lost: float | None = None
    risk_if_lost: float | None = None
    factor: float | None = None
    outcome: str = ""
    outcome_factor: float | None = None


@dataclass(frozen=True)
class BranchResult:
    """Its own probability, whatever came before it."""

    fork: str
    place: int
    figure: Figure


@dataclass(frozen=True)
class BowTieResult:
    """`measure` is "probability" or "frequency". `standing` has the barriers as they are marked, `designed` all in
    working order if any is not, and `unprotected` none of them.

    `threats` holds what passes each one's barriers, and `sequences` follows the model's `routes`. `barriers` starts
    with the costliest loss. `conversion` is the one that the matrix's likelihood classes went through.
    A result with no `borders` has each `cell` by the largest overlap, which need not follow the point values' order.
    """

    measure: str
    levels: tuple[str, ...]
    conversion: str
    standing: Situation
    designed: Situation | None = None
    unprotected: Situation | None = None
    threats: tuple[Named, ...] = ()
    barriers: tuple[BarrierResult, ...] = ()
    branches: tuple[BranchResult, ...] = ()
    sequences: tuple[Figure, ...] = ()
    is_enclosure: bool = False
    borders: Borders | None = None

    @property
    def level(self) -> str:
        """The name of the highest as the barriers stand, if any outcome has a severity."""
        return "" if self.standing.level is None else self.levels[self.standing.level]

    @property
    def situations(self) -> list[tuple[str, Situation]]:
        """Those that it has, each with its name."""
        names = (_("As they stand") if self.unprotected else _("No barriers"), _("All working"), _("No barriers"))
        return [
            (x, each) for x, each in zip(names, (self.standing, self.designed, self.unprotected), strict=True) if each
        ]
