"""What an aggregation gives. These field names are part of the stored format."""

from dataclasses import dataclass, field
from typing import Literal

from aggregation.methods.catalogue import METHODS
from aggregation.methods.conversion import CONVERSIONS, SCORES
from aggregation.methods.cooke import CookeResult
from aggregation.methods.inputs import Settings
from aggregation.methods.weights import WEIGHTINGS
from fuzzy import Corners, FuzzyProbability
from tabular import Caveat
from tabular.wording import gettext as _
from tabular.wording import gettext_noop

Status = Literal["ok", "no-answers", "total-conflict", "too-vague", "undefined", "quantity"]

STATUSES: dict[Status, str] = {
    "ok": "",
    "no-answers": gettext_noop("No result: nobody with any weight answered"),
    "total-conflict": gettext_noop("No result: the answers are in total conflict"),
    "too-vague": gettext_noop("Too vague for a point value"),
    "undefined": gettext_noop("No result: the logarithmic pool cannot take a negative value"),
    "quantity": gettext_noop("A quantity, not a probability"),
}


@dataclass(frozen=True)
class Evidence:
    """`belief`, `plausibility` and `pignistic` follow the scale's terms, and are empty under total conflict.

    `interval` holds the probabilities of the lower and the upper expectation.
    """

    conflict: float
    pairwise_conflict: float
    belief: tuple[float, ...] = ()
    plausibility: tuple[float, ...] = ()
    pignistic: tuple[float, ...] = ()
    interval: tuple[float, float] | None = None


@dataclass(frozen=True)
class EventResult:
    """`answers` counts those that carry weight. Only an event whose status is "ok" has an `estimate` and a `rank`.

    For answers in numbers, `fuzzy` is (lowest, best, best, highest) and `score` the best estimate.
    """

    id: str
    label: str
    answers: int
    fuzzy: Corners | None = None
    score: float | None = None
    estimate: FuzzyProbability | None = None
    rank: int | None = None
    withheld: Status = "ok"
    evidence: Evidence | None = None
    unit: str = ""

    @property
    def status(self) -> Status:
        return self.withheld if self.answers else "no-answers"

    @property
    def remark(self) -> str:
        return "" if self.status == "ok" else _(STATUSES[self.status])

    @property
    def interval(self) -> tuple[float, float] | None:
        return self.evidence.interval if self.evidence else None


@dataclass(frozen=True)
class ExpertWeight:
    expert: str
    weight: float


@dataclass(frozen=True)
class AggregationResult:
    """`calibration` is there for performance weights."""

    method: str
    weighting: str
    time_basis: str
    weights: tuple[ExpertWeight, ...]
    events: tuple[EventResult, ...]
    warnings: tuple[Caveat, ...]
    settings: Settings = field(default_factory=Settings)
    facts: tuple[tuple[str, str], ...] = ()
    calibration: CookeResult | None = None

    def ranked(self) -> list[EventResult]:
        """The most probable event first, and events without a rank last."""
        return sorted(self.events, key=lambda event: event.rank or len(self.events) + 1)


def title(settings: Settings) -> str:
    """A few words that tell one aggregation from another."""
    plain, method = Settings(), METHODS[settings.method]
    words = [_(method.title), _(WEIGHTINGS[settings.weighting].title).lower()]
    if settings.numeric_method not in (None, settings.method):
        words.append(_("numbers by {method}").format(method=_(METHODS[settings.numeric_method or ""].title)))
    if settings.score != plain.score:
        words.append(_(SCORES[settings.score].title).lower())
    if settings.conversion != plain.conversion:
        words.append(_(CONVERSIONS[settings.conversion].title).split(":")[0].lower())
    symbols = {"reliability": "R", "beta": "β", "level": "S"}
    words += [
        f"{x} = {value:g}" for name, x in symbols.items() if (value := getattr(settings, name)) != getattr(plain, name)
    ]
    return ", ".join(words)
