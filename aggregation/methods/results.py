"""What an aggregation gives. These field names are part of the stored format."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import ClassVar, Literal, Self

from aggregation.methods.catalogue import METHODS
from aggregation.methods.conversion import CONVERSIONS, SCORES, STATED, AnchorLine
from aggregation.methods.cooke.fitting import CookeResult
from aggregation.methods.inputs import Inputs, Settings
from aggregation.methods.spread.opinions import Opinions
from aggregation.methods.weights.weightings import WEIGHTINGS
from fuzzy import Corners, FuzzyProbability, Ranged
from fuzzy.spread import Spread
from fuzzy.tables.display import Display, Displayed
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


@dataclass(frozen=True, repr=False)
class EventResult:
    """`answers` counts those that carry weight. Only an event whose status is "ok" has an `estimate` and a `rank`.

    For answers in numbers, `fuzzy` is (lowest, best, best, highest) and `score` the best estimate.
    `spread` is the panel's, whatever the method. A model takes an anchor's `known` probability instead of the
    estimate, and of a question about how often, the `frequency` a year.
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
    spread: Spread | None = None
    known: float | None = None
    frequency: FuzzyProbability | None = None

    @property
    def status(self) -> Status:
        return self.withheld if self.answers else "no-answers"

    @property
    def probability(self) -> float | None:
        """The point value, if the status is "ok"."""
        return self.estimate.probability if self.estimate else None

    @property
    def remark(self) -> str:
        if self.status == "quantity" and self.frequency:
            return _("A frequency")
        return "" if self.status == "ok" else _(STATUSES[self.status])

    @property
    def interval(self) -> tuple[float, float] | None:
        return self.evidence.interval if self.evidence else None

    @property
    def ranged(self) -> Ranged | None:
        """The panel's probability, or its quantity in `unit`. None where it has no result at all."""
        if self.estimate:
            return Ranged.of(self.estimate, self.spread)
        if self.status == "quantity" and self.fuzzy:
            lowest, best, _best, highest = self.fuzzy
            return Ranged(best, lowest, highest, spread=self.spread, is_quantity=True)
        return Ranged(None, *self.interval, spread=self.spread) if self.interval else None

    @property
    def summary(self) -> str:
        """Its id and its result with the range, or why it has none."""
        figures = f"{self.ranged} {self.unit}".strip() if self.ranged else self.remark
        return f"{self.id} = {figures}"

    def __repr__(self) -> str:
        return f"<EventResult: {self.summary}>".replace("\u00a0", " ")


@dataclass(frozen=True)
class ExpertWeight:
    expert: str
    weight: float


@dataclass(frozen=True, repr=False)
class AggregationResult(Displayed[EventResult]):
    """`calibration` is there for performance weights, and `line` for the anchored conversion.

    `opinions` lets a model draw from each expert's own answers. It is not stored, since the inputs give it again.
    """

    method: str
    weighting: str
    time_basis: str
    weights: tuple[ExpertWeight, ...]
    events: tuple[EventResult, ...]
    warnings: tuple[Caveat, ...]
    settings: Settings = field(default_factory=Settings)
    facts: tuple[tuple[str, str], ...] = ()
    calibration: CookeResult | None = None
    line: AnchorLine | None = None
    opinions: ClassVar[Opinions | None] = None

    @property
    def inputs(self) -> Inputs | None:
        """What it was computed from. A stored one has that only with its `opinions`."""
        return self.opinions.run.inputs if self.opinions else None

    def with_opinions(self, opinions: Opinions) -> Self:
        copy = replace(self)
        vars(copy)["opinions"] = opinions
        return copy

    def ranked(self) -> list[EventResult]:
        """The most probable event first, and events without a rank last."""
        return sorted(self.events, key=lambda event: event.rank or len(self.events) + 1)

    def _display(self) -> Display:
        from aggregation import displays

        return displays.of_aggregation(self)

    def _parts(self) -> Iterable[tuple[str, EventResult]]:
        return ((event.id, event) for event in self.events)


def title(settings: Settings) -> str:
    """A few words that tell one aggregation from another."""
    plain, method = Settings(), METHODS[settings.method]
    words = [_(method.title), _(WEIGHTINGS[settings.weighting].title).lower()]
    if settings.numeric_method not in (None, settings.method):
        words.append(_("numbers by {method}").format(method=_(METHODS[settings.numeric_method or ""].title)))
    if settings.score != plain.score and settings.conversion != STATED:
        words.append(_(SCORES[settings.score].title).lower())
    if settings.conversion != plain.conversion:
        words.append(_(CONVERSIONS[settings.conversion].title).split(":")[0].lower())
    symbols = {"reliability": "R", "beta": "β", "level": "S"}
    words += [
        f"{x} = {value:g}" for name, x in symbols.items() if (value := getattr(settings, name)) != getattr(plain, name)
    ]
    return ", ".join(words)
