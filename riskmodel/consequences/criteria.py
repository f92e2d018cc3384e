"""What individual and societal risk are judged by. These field names are part of the stored format."""

from dataclasses import dataclass

from fuzzy import FloatArray
from tabular.wording import gettext_noop

REGIONS = {
    "acceptable": gettext_noop("Broadly acceptable"),
    "alarp": gettext_noop("Tolerable if as low as reasonably practicable"),
    "intolerable": gettext_noop("Intolerable"),
}


@dataclass(frozen=True)
class Criterion:
    """Two limits a year. A societal one has a `slope`, and its limits are for that many `fatalities` or more."""

    id: str
    label: str
    source: str
    lower: float
    upper: float
    lower_name: str = gettext_noop("broadly acceptable")
    upper_name: str = gettext_noop("tolerable")
    fatalities: float = 1.0
    slope: float | None = None

    def line(self, limit: float, fatalities: FloatArray) -> FloatArray:
        return limit * (fatalities / self.fatalities) ** (self.slope or 0)

    def region(self, fatalities: FloatArray, frequencies: FloatArray) -> str:
        """The highest that an F-N curve reaches."""
        crossed = sum(bool((frequencies >= self.line(x, fatalities)).any()) for x in (self.lower, self.upper))
        return list(REGIONS)[crossed]


_WELLS, _REFORMER = "Stephens et al., C-FER for PHMSA, 2020", "The ReforCELL membrane reformer study"
CRITERIA = {
    each.id: each
    for each in (
        Criterion("uk-individual", "UK HSE", _WELLS, 1e-6, 1e-4),
        Criterion(
            "netherlands-individual",
            "Netherlands",
            _WELLS,
            1e-6,
            1e-5,
            gettext_noop("new sites"),
            gettext_noop("existing sites"),
        ),
        Criterion(
            "nfpa-59a", "NFPA 59A", _WELLS, 3e-7, 5e-5, gettext_noop("sensitive uses"), gettext_noop("other uses")
        ),
        Criterion(
            "uk-societal", "UK", f"{_REFORMER}, moved to HSE’s point of 50 deaths", 2e-7, 2e-4, fatalities=50, slope=-1
        ),
        Criterion("uk-societal-500", "UK, at 500 deaths", _REFORMER, 2e-7, 2e-4, fatalities=500, slope=-1),
        Criterion("netherlands-societal", "Netherlands", _REFORMER, 1e-7, 1e-5, fatalities=10, slope=-2),
    )
}

FREQUENCY_CLASSES = "ABCDE"
LEVELS = {"low": gettext_noop("Low"), "medium": gettext_noop("Medium"), "high": gettext_noop("High")}


def frequency_class(frequency: float) -> str:
    """A up to once in 1,000 years, then a class for each decade, and E above once a year."""
    return FREQUENCY_CLASSES[sum(frequency > limit for limit in (1e-3, 1e-2, 1e-1, 1))]
