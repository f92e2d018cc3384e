"""The salt cavern at three ages."""

from collections.abc import Iterator, Sequence

from riskmodel.consequences.results import Case
from tholos.verification.rows import Row, example, finding, harm_of

_AGES, _GASES = ("2.5", "21", "30"), ("YOUNG", "MIDDLE", "OLD")
# Tables 4, 5 and 7.
_GIVEN = {
    "RISER.rate": ("174.38 kg/s", "223.01 kg/s", "267.41 kg/s"),
    "FLAME.jet_temperature": ("340.40 K", "340.95 K", "341.60 K"),
    "site.water_vapour_pressure": ("14643 Pa", "15023 Pa", "15467 Pa"),
    "BLAST.mass": ("119602 kg", "94279 kg", "53024 kg"),
    "RISER.gas": _GASES,
}


def _rows(
    words: str, printed: str, computed: Sequence[float], scripts: Sequence[float | None] = (), *reasons: str
) -> Iterator[Row]:
    for age, text, value, script in zip(_AGES, printed.split(), computed, scripts or [None] * 3, strict=True):
        yield Row(words.format(f"at {age} years"), text, value, script, *reasons)


def _each(cases: Sequence[Case], *key: str) -> list[float]:
    return [finding(case, *key) for case in cases]


def rows() -> Iterator[Row]:
    model = example("salt-cavern")
    result = model.assessed()
    ours = harm_of(result).cases
    for outcome, printed in zip(ours[0].outcomes, ("6.5e-6", "5.27e-5", "5.85e-6"), strict=True):
        yield Row(f"{outcome.label}, a year", printed, outcome.frequency.value or 0)
    limits = [1e4 * finding(case, gas, "lower_limit") for case, gas in zip(ours, _GASES, strict=True)]
    yield from _rows("Lower flammability limit {}, ppm", "42077 44089 46575", limits, (42_078, 44_142, 46_576))
    yield from _rows("Release {}, kg/s", "174.4 223.0 267.4", _each(ours, "RISER", "rate"), (177.1, 225.9, 271.3))
    reason = "Table 4 prints kelvin as °C, and is some 40 K above what a choked flow from 80 °C cools to."
    yield Row("Exit temperature at 2.5 years, K", "340.4", finding(ours[0], "RISER", "exit_temperature"), 300, reason)
    reason = (
        "The paper takes the water vapour pressure at the jet’s temperature. At the air’s temperature it is lower, "
        "and lets more heat through."
    )
    yield Row(
        "Distance to 12.5 kW/m² at 2.5 years on our inputs, m",
        "95",
        finding(ours[0], "FLAME", "distance", "12.5 kW/m²"),
        None,
        reason,
    )
    reason = (
        "The paper’s cloud is a steady plume, which takes 26 minutes to form. The release lasts one minute, and "
        "only the released mass can explode."
    )
    yield Row(
        "Exploding mass at 2.5 years on our inputs, kg",
        "119602",
        finding(ours[0], "BLAST", "exploding_mass"),
        None,
        reason,
    )

    cases = [
        harm_of(model.with_inputs((key, texts[age]) for key, texts in _GIVEN.items()).assessed()).cases[0]
        for age in range(3)
    ]
    reason = "The paper rounds its inputs. Its Eq. 1 also lacks the square root, which its results have."
    aside = (
        "The script takes Table 5’s stoichiometric share, rounded to two digits. We compute it, and are nearer the "
        "paper."
    )
    yield from _rows(
        "Flame length {}, m", "39 41 44", _each(cases, "FLAME", "flame_length"), (39.5, 40.3, 42.9), reason, aside
    )
    for level, printed, scripts in (("12.5 kW/m²", "95 97 99", (95, 96, 98)), ("20 kW/m²", "75 76 78", (75, 76, 78))):
        yield from _rows(
            f"Distance to {level} {{}}, m", printed, _each(cases, "FLAME", "distance", level), scripts, reason
        )
    yield from _rows(
        "Distance to the lower limit {}, m",
        "3100 2540 2166",
        _each(cases, "BLAST", "cloud_length"),
        (3_106, 2_537, 2_161),
    )
    reason = "The paper reads the area from a dimensionless chart, and we integrate the plume."
    yield from _rows(
        "Cloud area {}, m²",
        "426421 293567 217647",
        _each(cases, "BLAST", "cloud_area"),
        (389_751, 268_633, 199_389),
        reason,
    )
    reason = (
        "We integrate the plume between the limits, as the paper says it does. We cannot explain its later two masses."
    )
    yield from _rows(
        "Flammable mass {}, kg",
        "119602 94279 53024",
        _each(cases, "BLAST", "flammable_mass"),
        (118_588, 111_979, 100_811),
        reason,
    )
    reason = "The paper does not say which blast curve it uses. Ours is Kinney and Graham’s, in free air."
    yield from _rows(
        "Radius to 20 kPa from the printed mass {}, m",
        "200 190 164",
        _each(cases, "BLAST", "distance", "20 kPa"),
        (210, 181, 143),
        reason,
    )
    reason = "The 21-year composition sums to 99.89 %, and the paper’s H₂S rate is 3 % above what it gives."
    yield from _rows("H₂S rate {}, kg/s", "9.66 23.33 35.07", _each(cases, "SOUR_GAS", "toxic_rate"), (), reason)
    reason = (
        "The paper does not give its toxic exposure times or working, and we cannot reproduce these. Ours are for 60 "
        "s on Britter and McQuaid’s curves."
    )
    yield from _rows(
        "Distance to 50 % lethality by H₂S {}, m",
        "16 22 32",
        _each(cases, "SOUR_GAS", "lethal_distance", "50 %"),
        (),
        reason,
    )
    yield from _rows(
        "The same by SO₂ {}, m", "128 199 241", _each(cases, "SMOKE", "lethal_distance", "50 %"), (), reason
    )
