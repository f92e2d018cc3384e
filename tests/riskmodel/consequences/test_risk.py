"""Individual and societal risk against hand calculation and simulation."""

import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from riskmodel.consequences.criteria import frequency_class
from riskmodel.consequences.inputs.catalogue import COMPASS
from riskmodel.engine import Change, changed
from riskmodel.formats import Model
from tests.riskmodel.consequences.support import BOTH, FIRE, RELEASE, TREE, WEATHER, case, example, model
from tests.support import close_to

METHANE = 101_325 * 0.016043 / (8.314462618 * 288.15)


def burnt(r):
    flux = 0.35 * 0.2 * 50 * 50_000 / (4 * math.pi * r**2)
    return stats.norm.cdf(-14.9 + 2.56 * np.log(30 * flux ** (4 / 3)) - 5)


def in_cloud(x, y, weather):
    x = np.maximum(x, 1e-9)
    across = {"D5": 0.08, "F2": 0.04}[weather] * x / np.sqrt(1 + 1e-4 * x)
    up = 0.06 * x / np.sqrt(1 + 15e-4 * x) if weather == "D5" else 0.016 * x / (1 + 3e-4 * x)
    return 50 / (math.pi * int(weather[1]) * across * up) * np.exp(-((y / across) ** 2) / 2) >= 0.05 * METHANE


def test_a_fires_risk_setback_deaths_and_release_by_hand():
    site = "site: {population_density: 40 per ha, nobody_within: 10 m}\nplaces: {A: {distance: 25 m}}\n"
    found = case(f"{TREE}{RELEASE}hazards: {{JET: {FIRE}}}\n{site}")
    assert found.places[0].risk.value == close_to(2.5e-5 * burnt(25))
    setback = optimize.brentq(lambda r: 2.5e-5 * burnt(r) - 1e-6, 1, 100)
    assert [each.distance.value for each in found.setbacks] == close_to([setback, 0], 1e-3)
    assert next(x for x in found.contours if x.level == 1e-6).distances == close_to([setback] * 96, 1e-3)
    deaths = 0.004 * integrate.quad(lambda r: 2 * math.pi * r * burnt(r), 10, 200)[0]
    assert (*found.societal.x, *found.societal.value) == close_to((1, deaths, 2.5e-5, 2.5e-5), 1e-3)
    assert (found.expected_deaths.value, found.expected_release.value) == close_to((2.5e-5 * deaths, 4.5), 1e-3)


@pytest.mark.parametrize("rose", [{"W": 1}, {"SW": 0.5, "N": 0.3, "E": 0.2}, {"WSW": 0.6, "SW": 0.4}, {}])
def test_risk_over_weather_and_wind_is_that_of_simulated_accidents(rose):
    places = {"A": (100, 60, 3), "B": (600, 45, 20), "C": (640, 48.75, 10), "D": (80, 180, 0)}
    listed = ", ".join(f"{x}: {{distance: {r} m, direction: {d}°, people: {n}}}" for x, (r, d, n) in places.items())
    found = case(f"{BOTH}places: {{{listed}}}\nsite: {{wind_from: {rose}}}")

    random, count = np.random.default_rng(1), 2_000_000
    width = 360 / 2 ** (1 + max(map(len, rose))) if rose else 360
    comes = random.choice([22.5 * COMPASS.index(x) for x in rose or "N"], count, p=list(rose.values()) or None)
    towards, is_calm = comes + 180 + random.uniform(-width / 2, width / 2, count), random.random(count) < 0.3
    deaths = 0
    for place, (r, direction, people) in zip(found.places, places.values(), strict=True):
        x, y = r * np.cos(angle := np.radians(direction - towards)), r * np.sin(angle)
        dies = np.where(is_calm, in_cloud(x, y, "F2"), in_cloud(x, y, "D5"))
        assert place.risk.value == pytest.approx(7.5e-5 * dies.mean() + 2.5e-5 * burnt(r), rel=0.03, abs=1e-12)
        deaths = deaths + people * dies
    for n, frequency in zip(found.societal.x, found.societal.value, strict=True):
        assert frequency == pytest.approx(7.5e-5 * (deaths >= n).mean(), rel=0.08, abs=1e-12)


def test_a_cloud_over_an_even_population_kills_its_area_whatever_the_wind():
    found = case(BOTH + "site: {population_density: 1 per ha, wind_from: {S: 100 %}}")
    areas = {x.weather: x.value for x in found.findings if x.name == "cloud_area"}
    cloud = found.outcomes[1]
    expected = (1e-4 * (0.7 * areas["D5"] + 0.3 * areas["F2"]), 1e-4 * areas["F2"])
    assert (cloud.deaths, cloud.most_deaths) == close_to(expected, 5e-3)
    north, south = (next(x for x in found.contours if x.level == 1e-7).distances[step] for step in (0, 48))
    longest = max(x.value for x in found.findings if x.name == "cloud_length")
    assert (north, south) == close_to((longest, optimize.brentq(lambda r: 2.5e-5 * burnt(r) - 1e-7, 1, 100)), 0.01)


def test_the_band_is_the_range_over_the_inputs_and_not_the_sum_of_each_outcomes_range():
    text = BOTH + "places: {A: {distance: 20 m, direction: N, people: 5}}"
    fuzzy = case(text.replace("0.25", '"fuzzy(0.1, 0.25, 0.6)"').replace("1e-4", '"interval(5e-5, 2e-4)"'))
    corners = [case(text.replace("0.25", p).replace("1e-4", f)) for p, f in product(("0.1", "0.6"), ("5e-5", "2e-4"))]
    for figure in (lambda x: x.places[0].risk, lambda x: x.expected_deaths, lambda x: x.expected_release):
        values = [figure(each).value for each in corners]
        assert (figure(fuzzy).lowest, figure(fuzzy).highest) == close_to((min(values), max(values)))
    assert fuzzy.transect.highest == close_to(np.max([x.transect.value for x in corners], axis=0).tolist())
    assert fuzzy.societal.lowest == close_to(np.min([x.societal.value for x in corners], axis=0).tolist())


zones = st.lists(
    st.tuples(st.sampled_from(["FIRE", "CLOUD"]), st.floats(0, 1), st.floats(1, 900)), min_size=1, max_size=6
)


@settings(max_examples=30)
@given(zones, st.floats(1, 3_000))
def test_f_n_never_rises_and_its_area_is_the_expected_deaths(rows, density):
    listed = "".join(f"  - {{outcome: {x}, lethality: {p:.6f}, distance: {r:.2f} m}}\n" for x, p, r in rows)
    found = case(f"{TREE}zones:\n{listed}site: {{population_density: {density:.2f} per km²}}")
    curve = found.societal
    assert (np.diff(curve.value) <= 0).all()
    assert (np.diff(found.transect.value) <= 1e-20).all()
    assert np.diff([0, *curve.x]) @ curve.value == pytest.approx(found.expected_deaths.value, rel=1e-9, abs=1e-30)


def test_a_curve_of_many_steps_never_rises_and_is_not_understated():
    people = np.random.default_rng(1).integers(1, 900, 180)
    places = ", ".join(f"P{x}: {{distance: 90 m, direction: {2 * x}°, people: {n}}}" for x, n in enumerate(people))
    found = case(f"{BOTH}places: {{{places}}}")
    curve = found.societal
    assert curve.x[-2] / curve.x[-3] == close_to(1.02)
    assert (np.diff(curve.value) <= 0).all()
    assert 1 <= np.diff([0, *curve.x]) @ curve.value / found.expected_deaths.value <= 1.02


@pytest.mark.parametrize(
    ("deaths", "regions", "level"),
    [(0.3, ["acceptable"] * 2, "low"), (5, ["alarp"] * 2, "medium"), (7, ["intolerable", "alarp"], "medium")],
)
def test_the_regions_of_the_criteria(deaths, regions, level):
    """At 2.5e-5 a year, the Dutch lines lie at 0.63 and 6.3 deaths, and the British at 0.4 and 400."""
    zone = f"zones: [{{outcome: FIRE, lethality: 1, distance: 9 m, fatalities: {deaths}}}]"
    found = case(f"{TREE}{zone}\nsite: {{criteria: [netherlands-societal, uk-societal]}}")
    assert ([x.region for x in found.standings], found.outcomes[0].level) == (regions, level)
    assert "".join(map(frequency_class, (1e-3, 0.002, 0.1, 1, 10))) == "ABCDE"


def test_a_gas_and_a_criterion_of_ones_own():
    own = """gases:
  CL2: {model: pure, molar_mass: 70.9 g/mol, heat_capacity_ratio: 1.33, probit: {a: -8.29, b: 0.92, n: 2}}
releases: {R: {model: instant, gas: CL2, mass: 100 kg}}
hazards: {T: {model: toxic, outcomes: CLOUD, release: R, substance: CL2, exposure: 30 min}}
criteria: {OURS: {source: Our board, lower: 1e-7 per year, upper: 1e-5 per year}}
"""
    result = model(TREE + WEATHER + own).assessed()
    x = next(x.value for x in result.harm.cases[0].findings if (x.level, x.weather) == ("50 %", "D5"))
    across, up = 0.06 * x**0.92, 0.15 * x**0.7
    peak = 2 * 100 / (2 * math.pi) ** 1.5 / across**2 / up / (METHANE * 70.9 / 16.043) * 1e6
    dose = integrate.quad(lambda t: (peak * math.exp(-((5 * t / across) ** 2) / 2)) ** 2 / 60, -30, 30)[0]
    assert -8.29 + 0.92 * math.log(dose) == close_to(5, 1e-6)
    assert [x.limit for x in result.harm.cases[0].setbacks] == [1e-6, 1e-4, 1e-7, 1e-5]
    assert {"T: The gas is denser", "FIRE: With no hazard"} <= {x.message[:20] for x in result.warnings}


def test_a_surface_burst_is_twice_the_charge_and_no_more_explodes_than_escapes():
    def findings(burst, release):
        hazard = f"{{model: blast, outcomes: CLOUD, release: R, efficiency: 3 %, burst: {burst}, centre: source}}"
        found = case(f"{TREE}{release}{WEATHER}hazards: {{B: {hazard}}}").findings
        return {(x.name, x.level): x.value for x in found if x.weather == "F2"}

    free, surface = findings("free-air", RELEASE), findings("surface", RELEASE)
    assert surface["distance", "20 kPa"] == close_to(2 ** (1 / 3) * free["distance", "20 kPa"])
    assert free["exploding_mass", ""] == free["flammable_mass", ""] > 500
    assert findings("surface", RELEASE.replace("1 h", "10 s"))["exploding_mass", ""] == 500


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("CH4", "H2", "under 90 % methane"),
        ("2 m/s", "0.5 m/s", "wind of 1 m/s or more"),
        ("50 kg/s", "0.5 kg/s", "outside 100 m to 10 km"),
        ("1 h", "1 min", "ends before its plume is steady"),
        (
            "cfer-jet-fire, outcomes: FIRE, release: R, exposure: 30 s",
            "fireball, outcomes: FIRE, release: R, radiant_fraction: 0.3",
            "outlasts",
        ),
        ("given", "orifice, pressure: 99 bar, temperature: 700 K, diameter: 5 cm", "from 200 to 600 K"),
    ],
)
def test_a_model_warns_only_outside_its_range(old, new, warning):
    assert [warning in str(model(text).assessed().warnings) for text in (BOTH, BOTH.replace(old, new))] == [False, True]


def test_a_pathway_of_two_barriers_leaks_by_its_smaller_opening():
    well = model(example("storage-wells")).assessed().harm.wells[4]
    casing, expected = (0.83, 0.12, 0.05), [5.4e-5 * share for share in (0.79, 0.17, 0.04)]
    for first, second in product(range(3), repeat=2):
        expected[min(first, second)] += 7.2e-5**2 * casing[first] * casing[second]
    assert [mode.operating.value for mode in well.modes] == close_to(expected)


def test_a_scenario_neither_gains_nor_loses_at_its_break_even_and_a_range_reaches_it():
    wells = model(example("storage-wells"))
    crisp = wells.assessed().harm.paybacks[3]
    at_even = wells.with_inputs([("2a.intervals", f"{crisp.break_even!r} years")]).assessed().harm.paybacks[3]
    assert at_even.annualised[0][1].value == close_to(at_even.before.value)
    tree = changed(wells.tree, [Change.parse("DEEP_CASING", "fuzzy(3.6e-5, 7.2e-5, 1.44e-4)")])
    fuzzy = Model(tree, "R1", time_basis="year").assessed().harm.paybacks[3]
    expected = [crisp.break_even * factor for factor in (0.5, 1, 2)]
    assert [fuzzy.earliest, fuzzy.break_even, fuzzy.latest] == close_to(expected, 1e-4)


@pytest.mark.parametrize("direction", ["90°", "90 deg", "90º", "90", "east", "e"])
def test_a_direction_is_read_in_degrees(direction):
    assert case(f"{BOTH}places: {{A: {{distance: 9 m, direction: {direction}}}}}").places[0].direction == 90


def test_a_case_sets_a_whole_wind_rose_and_calm_sectors_are_named():
    result = model(
        BOTH + 'site: {wind_from: "N: 50 %, S: 50 %"}\ncases: {K: {set: {site.wind_from: {S: 0.5, N: 0.5}}}}'
    ).assessed()
    assert result.harm.cases[0].contours == result.harm.cases[1].contours
    assert "4 sectors, and no wind comes from E, W" in str(result.warnings)


def test_a_gauge_pressure_counts_from_the_sites_air():
    def rate(pressure):
        hole = f"orifice, pressure: {pressure}, temperature: 9 °C, diameter: 1 cm"
        text = BOTH.replace("given", hole).replace("rate: 50 kg/s, ", "") + "site: {air_pressure: 0.83 bar}"
        return next(x.value for x in case(text).findings if x.name == "rate")

    assert rate("20 mbarg") == close_to(rate("0.85 bar"))


def dense(composition, substance):
    gas = f"gases: {{G: {{model: mixture, composition: {{{composition}}}}}}}\n"
    hazard = (
        f"hazards: {{D: {{model: dense-gas, outcomes: CLOUD, release: R, substance: {substance}, exposure: 10 min}}}}"
    )
    return case(
        TREE + gas + RELEASE.replace("CH4", "G").replace("50", "500") + WEATHER.replace("2 m/s", "1 m/s") + hazard
    )


def test_a_dense_cloud_kills_no_farther_to_the_side_than_downwind():
    found = dense("CO2: 1", "CO2")
    assert 0 < found.setbacks[0].distance.value < max(x.value for x in found.findings if x.level == "1 %")


def test_a_trace_of_so2_adds_to_that_of_the_burnt_h2s():
    rates = [
        next(x.value for x in dense(y, "SO2").findings if x.name == "toxic_rate")
        for y in ("CH4: 0.9, H2S: 0.1", "CH4: 0.9, H2S: 0.1, SO2: 1e-4")
    ]
    assert rates[0] < rates[1] == close_to(rates[0], 1e-3)
