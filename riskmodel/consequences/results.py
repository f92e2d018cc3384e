"""What the consequence models give. These field names are part of the stored format, and of the JSON."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from fuzzy import Ranged
from fuzzy.spread import Spread
from fuzzy.tables.display import Display, Displayed
from riskmodel.consequences.criteria import REGIONS, Criterion
from tabular import Caveat


@dataclass(frozen=True)
class Band:
    """A point value, and the ends of what is possible. The value is withheld where the evidence is too vague.

    `spread` is there if any of the frequencies behind it is uncertain.
    """

    value: float | None
    lowest: float
    highest: float
    spread: Spread | None = None

    @property
    def ranged(self) -> Ranged:
        return Ranged(self.value, self.lowest, self.highest, spread=self.spread, is_quantity=True)


@dataclass(frozen=True)
class Finding:
    """One figure of a gas, a release or a hazard. A "distance" is to a `level`, and a "lethal_distance" to a chance."""

    part: str
    name: str
    value: float
    unit: str
    level: str = ""
    weather: str = ""


@dataclass(frozen=True)
class Curve:
    """A frequency a year over metres or deaths. `value` is empty where the evidence is too vague.

    `p05` and `p95` are those of the spread, if there is one.
    """

    x: tuple[float, ...]
    value: tuple[float, ...]
    lowest: tuple[float, ...]
    highest: tuple[float, ...]
    p05: tuple[float, ...] = ()
    p95: tuple[float, ...] = ()


@dataclass(frozen=True)
class Contour:
    """The farthest distance at which the individual risk reaches `level`, at even bearings clockwise from north."""

    level: float
    distances: tuple[float, ...]


@dataclass(frozen=True)
class Setback:
    """Beyond this distance the individual risk is below the limit, in every direction."""

    criterion: str
    name: str
    limit: float
    distance: Band


@dataclass(frozen=True)
class PlaceRisk:
    id: str
    label: str
    distance: float
    direction: float | None
    risk: Band


@dataclass(frozen=True)
class RegionReached:
    """The region of a societal criterion that the F-N curve reaches, and the one that its band does.

    `spread_region` is the worst that the spread reaches with a chance of 5 % or more, or with its mean.
    """

    criterion: str
    region: str | None
    possible_region: str
    spread_region: str | None = None

    @property
    def spread_is_worse(self) -> bool:
        order = list(REGIONS)
        return bool(self.region and self.spread_region and order.index(self.spread_region) > order.index(self.region))


@dataclass(frozen=True)
class OutcomeHarm:
    """`deaths` is the mean and `most_deaths` the worst over weather and wind. `level` is the risk matrix's."""

    id: str
    label: str
    frequency: Band
    released: float
    deaths: float | None
    most_deaths: float | None
    frequency_class: str
    level: str | None


@dataclass(frozen=True)
class Case:
    """The model as written, another case, or one well. With no population it has no `societal` curve.

    `matrix` holds, from each number of deaths on, the risk levels of the frequency classes.
    """

    id: str
    label: str
    findings: tuple[Finding, ...] = field(repr=False)
    outcomes: tuple[OutcomeHarm, ...] = field(repr=False)
    transect: Curve = field(repr=False)
    direction: float | None
    contours: tuple[Contour, ...] = field(repr=False)
    setbacks: tuple[Setback, ...]
    places: tuple[PlaceRisk, ...]
    expected_release: Band
    expected_deaths: Band | None = None
    societal: Curve | None = field(default=None, repr=False)
    standings: tuple[RegionReached, ...] = ()
    matrix: tuple[tuple[float, tuple[str, ...]], ...] = ()


@dataclass(frozen=True)
class ModeResult:
    """Failures a year, and the kilograms a year that they are expected to release."""

    mode: str
    label: str
    operating: Band
    entering: float
    operating_release: Band
    entering_release: float


@dataclass(frozen=True)
class YearRisk:
    """The individual risk at a place in a year of operation with just these entries."""

    entries: tuple[str, ...]
    label: str
    place: str
    risk: Band


@dataclass(frozen=True)
class WellResult:
    id: str
    label: str
    modes: tuple[ModeResult, ...]
    total: ModeResult
    years: tuple[YearRisk, ...]


@dataclass(frozen=True)
class Payback:
    """One scenario on one well, in expected kilograms: a year `before` and `after`, and once for its entries.

    Done less often than every `break_even` years, it lowers the release; None is never. `sensitivity` gives that
    interval for each factor on the failure of entries, and `annualised` the release a year for each interval.
    """

    scenario: str
    label: str
    well: str
    before: Band
    after: Band
    entry_release: float
    break_even: float | None
    earliest: float | None
    latest: float | None
    sensitivity: tuple[tuple[float, float | None], ...]
    annualised: tuple[tuple[float, Band], ...]


@dataclass(frozen=True, repr=False)
class HarmResult(Displayed[Case]):
    cases: tuple[Case, ...]
    criteria: tuple[Criterion, ...]
    wells: tuple[WellResult, ...] = ()
    paybacks: tuple[Payback, ...] = ()
    doubts: tuple[Caveat, ...] = ()

    def _display(self) -> Display:
        from riskmodel import displays

        return displays.of_harm(self)

    def _parts(self) -> Iterable[tuple[str, Case]]:
        return ((each.id, each) for each in self.cases)
