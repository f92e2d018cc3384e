"""Each model against a law, a textbook's figure, or numerical integration of its own equations."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from riskmodel.consequences.inputs.units import ATMOSPHERE, Quantity
from riskmodel.consequences.physics import blast, fires, outflow, probits
from riskmodel.consequences.physics.dense_gas import DensePlume
from riskmodel.consequences.physics.dispersion import STABILITIES, TERRAINS, Plume, Puff
from riskmodel.consequences.physics.gases import GAS_CONSTANT, GASES, Gas, mixture
from riskmodel.consequences.physics.outflow import Store
from tests.support import close_to

AIR = Gas(0.028965, 1.4)
gases = st.sampled_from(list(GASES.values()))
weathers = st.tuples(st.floats(1, 15), st.sampled_from(STABILITIES), st.sampled_from(TERRAINS))
DISTANCES = np.geomspace(0.1, 2e4, 400)


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("160 atm", "Pa", 160 * 101_325),
        ("2000 psig", "Pa", 2000 * 6894.757293 + 101_325),
        ("2000 psia", "Pa", 2000 * 6894.757293),
        ("10 bar(g)", "Pa", 1_101_325),
        ("7 in", "m", 0.1778),
        ("7in", "m", 0.1778),
        ("0,25 m", "m", 0.25),
        ("5 000 ft", "m", 1524),
        ("100 °F", "K", 310.92777778),
        ("−40 °C", "K", 233.15),
        ("12.5 kW/m2", "W/m²", 12_500),
        ("5000 Btu/h/ft²", "W/m²", 15_772.95),
        ("25 per km²", "1/m²", 25e-6),
        ("3 /ha", "1/m²", 3e-4),
        ("2 × 10⁻⁶ per year", "1/year", 2e-6),
        ("3.6 t/h", "kg/s", 1),
        ("100 ppm", "", 1e-4),
        ("20 %", "", 0.2),
        ("3 barG", "Pa", 401_325),
        ("2 PSI abs", "Pa", 2 * 6894.757293),
        ("15 deg C", "K", 288.15),
        ('2"', "m", 0.0508),
        ("25 people/km2", "1/m²", 25e-6),
        ("2 Kg s⁻¹", "kg/s", 2),
        ("4 /yr", "1/year", 4),
    ],
)
def test_a_quantity_is_read_in_its_unit(text, unit, value):
    assert Quantity(unit, "")(text) == close_to(value, 1e-6)


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        ("160", "Pa", "needs a unit"),
        ("160 kg", "Pa", "no unit for this"),
        ("1 mt", "kg", "several sizes"),
        ("90 deg", "", "no unit for this"),
        ("1/2 in", "m", "no unit for this"),
        ("20 %", "m", "no unit for this"),
        ("3 m", "", "no unit for this"),
        ("1,000 m", "m", "thousands separator"),
        ("2 ton", "kg", "several sizes"),
        ("9 m**9**9**9", "m", "no unit for this"),
        ("-3 m", "m", "must be above 0"),
        ("wide", "m", "not a quantity"),
    ],
)
def test_a_missing_or_wrong_unit_is_refused(text, unit, cause):
    with pytest.raises(ValueError, match=cause):
        Quantity(unit, "")(text)


@given(st.text("0123456789 .,-e%/*^²°()mskgPaCFKbarpi", max_size=14), st.sampled_from(["", "Pa", "K", "1/year"]))
def test_any_text_gives_a_finite_quantity_or_a_refusal(text, unit):
    try:
        value = Quantity(unit, "")(f"2 {text}")
    except ValueError:
        return
    assert 0 < value < math.inf


@given(st.lists(st.floats(0.01, 1), min_size=3, max_size=3))
def test_a_mixture_at_its_lower_limit_has_le_chateliers_sum_of_one(amounts):
    gas = mixture(dict(zip(("H2", "CH4", "H2S"), amounts, strict=True)))
    assert sum(gas.lower_limit * y / GASES[x].lower_limit for x, y in gas.shares.items()) == close_to(1)
    heat = sum(y * GASES[x].molar_mass * GASES[x].heat_of_combustion for x, y in gas.shares.items())
    assert gas.molar_mass * gas.heat_of_combustion == close_to(heat)


def test_the_stoichiometric_shares_are_the_textbooks_and_a_thin_mixture_does_not_burn():
    assert [GASES[x].stoichiometric_share for x in ("H2", "CH4")] == pytest.approx([0.296, 0.095], abs=1e-3)
    assert mixture({"H2": 0.03, "N2": 0.97}).lower_limit is None


def test_choked_air_follows_flieglers_formula():
    """m = 0.0404·A·P/√T, in SI units."""
    assert outflow.orifice(Store(AIR, 1e6, 300), 0.01).rate == close_to(0.0404 * math.pi / 4e4 * 1e6 / 300**0.5, 1e-3)


@given(gases)
def test_release_is_continuous_at_the_choking_pressure(gas):
    choking = ATMOSPHERE * ((gas.gamma + 1) / 2) ** (gas.gamma / (gas.gamma - 1))
    below, above = (outflow.orifice(Store(gas, choking * x, 300), 0.01).rate for x in (1 - 1e-7, 1 + 1e-7))
    assert below < above == close_to(below, 1e-6)
    shape = (0.05, 40, 5e-5)
    choking = ATMOSPHERE * 1e7 / outflow.pipe(Store(gas, 1e7, 300), *shape).pressure
    below, above = (outflow.pipe(Store(gas, choking * x, 300), *shape).rate for x in (1 - 1e-6, 1 + 1e-6))
    assert below < above == close_to(below, 1e-5)


def test_a_slight_overpressure_flows_as_bernoulli_says():
    store = Store(AIR, ATMOSPHERE + 50, 300)
    ideal = math.pi / 4 * 0.1**2 * math.sqrt(2 * AIR.density(ATMOSPHERE, 300) * 50)
    assert outflow.orifice(store, 0.1, 0.6).rate == close_to(0.6 * ideal, 1e-3)
    # Moody's chart gives f = 0.0196 for a relative roughness of 0.001.
    assert outflow.pipe(store, 0.1, 100, 1e-4).rate == close_to(ideal / math.sqrt(1 + 0.0196 * 1000), 3e-3)


@pytest.mark.parametrize(("resistance", "mach"), [(1.0691, 0.5), (14.533, 0.2), (66.922, 0.1)])
def test_a_choked_pipe_has_the_inlet_mach_number_of_the_fanno_table(resistance, mach):
    flow = outflow.pipe(Store(AIR, 1e7, 300), 0.1, 0.1 * resistance / outflow.friction_factor(0.1, 1e-4), 1e-4)
    expected = 1e7 * math.sqrt(1.4 * AIR.molar_mass / GAS_CONSTANT / 300) * mach / (1 + 0.2 * mach**2) ** 3
    assert (flow.rate / (math.pi / 400), flow.temperature) == close_to((expected, 250), 1e-4)


def test_a_pipe_of_no_length_is_a_hole():
    store = Store(GASES["H2"], 2e7, 300, 1.1)
    assert outflow.pipe(store, 0.1, 1e-9, 1e-5) == close_to(outflow.orifice(store, 0.1), 1e-4)


def test_the_reservoir_delivers_what_escapes():
    """With Q = k·P and n = ½, the curves cross at Q_max·k·P/√(Q_max² + (k·P)²)."""
    assert outflow.reservoir_limited(lambda p: 4e-6 * p, 1e7, 30, 0.5) == close_to(30 * 40 / 50)


@given(weathers, st.floats(20, 5_000))
def test_mass_is_conserved_in_a_plume(weather, x):
    plume, x = Plume(7.0, *weather), np.array(x)
    across, up = plume.spread(x)
    y, z = np.linspace(-8, 8, 161) * across, np.linspace(0, 8, 81) * up
    held = np.trapezoid(np.trapezoid(plume.concentration(x, y[:, None], z), z), y)
    assert held * weather[0] == close_to(7, 1e-6)


@given(weathers, st.floats(20, 5_000))
def test_a_puff_carries_all_its_mass_past_each_distance(weather, x):
    puff, x = Puff(7.0, *weather), np.array(x)
    across, up = puff.spread(x)
    y, z = np.linspace(-8, 8, 161) * across, np.linspace(0, 8, 81) * up
    peak = np.trapezoid(np.trapezoid(puff.concentration(x, y[:, None], z), z), y)
    assert peak * puff.passing(x, 1) * weather[0] == close_to(7, 1e-6)


def test_a_plumes_flammable_mass_and_area_are_those_on_a_grid():
    plume, lower, upper = Plume(20.0, 3, "D"), 0.03, 0.1
    x, y, z = ((np.arange(n) + 0.5) * size / n for n, size in ((250, 150), (200, 10), (160, 8)))
    found = plume.concentration(x[:, None, None], y[:, None], z)
    mass = 2 * found[(found >= lower) & (found <= upper)].sum() * 0.6 * 0.05 * 0.05
    area = 2 * (plume.concentration(x[:, None], y) >= lower).sum() * 0.6 * 0.05
    assert (plume.flammable_mass(lower, upper), plume.area(lower)) == close_to((mass, area), 5e-3)


@pytest.mark.parametrize("upper", [0.051, 0.15, 0.75])
def test_a_puffs_flammable_mass_is_the_most_that_it_ever_holds(upper):
    peaks = np.geomspace(0.05, 50, 20_000)
    held = stats.chi2.cdf(2 * np.log(peaks / 0.05), 3) - stats.chi2.cdf(2 * np.log(peaks / upper), 3)
    assert Puff(10.0, 2, "F").flammable_mass(0.05, upper) == close_to(10 * held.max(), 1e-4)


@pytest.mark.parametrize("alpha", [-1, -0.4, -0.2, 0.5])
def test_a_dense_plume_follows_the_equations_of_the_ccps_fit(alpha):
    """The table holds that fit's corners; these are its lines for a tenth and a twentieth of the source."""
    tenth = 1.75 if alpha <= -0.55 else 0.24 * alpha + 1.88 if alpha <= -0.14 else 1.78 - 0.5 * alpha
    twentieth = 1.92 if alpha <= -0.68 else min(0.36 * alpha + 2.16, 2.06, 1.96 - 0.56 * alpha)
    wind = (9.80665**2 * 3 / 10 ** (5 * alpha)) ** 0.2
    x = math.sqrt(3 / wind) * 10 ** np.array([tenth, twentieth])
    assert DensePlume(3, 2, wind).share(x, 0 * x) == close_to([0.1, 0.05], 0.03)


def test_a_fireball_and_a_jet_radiate_their_share_through_any_sphere():
    ball, far = fires.Fireball(1000, 1e10), np.array([500.0])
    assert (ball.diameter, ball.duration) == close_to((58, 4.5))
    assert ball.flux(far, 0) * 4 * math.pi * (500**2 + 43.5**2) * 4.5 == close_to([1e10])
    assert fires.jet_flux(far, 1e9, 40, 0) * 4 * math.pi * (500**2 + 20**2) == close_to([1e9])
    assert fires.vapour_pressure(298.15, 1) == close_to(3169, 3e-3)  # from the steam tables


def test_the_flame_lengths_of_the_cavern_on_its_rounded_inputs():
    inputs = [
        (5.76, 0.19, 1.08, 2767.33 / 340.4),
        (9.42, 0.15, 1.04, 2668.06 / 340.95),
        (13.56, 0.12, 1.01, 2605 / 341.6),
    ]
    assert [fires.flame_length(0.25, x / 1000, *rest) for x, *rest in inputs] == close_to([39.5, 40.3, 42.9], 3e-3)


def test_the_blast_of_a_kilogram_and_its_scaling():
    """Kinney and Graham tabulate about 10 atmospheres at 1 m, and a tenth of one at 10 m."""
    distances = np.array([1.0, 10])
    assert blast.overpressure(distances, 1) / ATMOSPHERE == close_to([10, 0.099], 0.01)
    assert blast.overpressure(10 * distances, 1000) == close_to(blast.overpressure(distances, 1))


def test_each_probit_gives_a_half_at_five_and_the_normal_tail_at_three():
    for y, share in ((5, 0.5), (3, integrate.quad(stats.norm.pdf, -np.inf, -2)[0])):
        flux = 1000 * (math.exp((y + 14.9) / 2.56) / 30) ** 0.75
        ppm = (math.exp((y + 31.42) / 3) / 10) ** (1 / 1.43)
        found = [
            probits.from_heat(np.array(flux), 30),
            probits.from_blast(np.array(6894.757 * math.exp((y - 1.47) / 1.37))),
            probits.from_poison(np.array(ppm / 1e6), 600, GASES["H2S"].probit),
        ]
        assert found == close_to([share] * 3, 1e-7)


@given(st.floats(0.01, 1e4), weathers, st.floats(0, 5_000))
def test_harm_falls_with_distance(size, weather, water):
    x, probit = DISTANCES, GASES["SO2"].probit
    for death in (
        probits.from_heat(fires.jet_flux(x, 1e7 * size, size**0.5, water), 30),
        probits.from_heat(fires.cfer_flux(x, size), 30),
        probits.from_heat(fires.Fireball(size, 1e7 * size).flux(x, water), 5),
        probits.from_blast(blast.overpressure(x, size)),
        probits.from_poison(Plume(size, *weather).centre(x), 60, probit),
        probits.from_poison(Puff(size, *weather).centre(x), 60, probit),
        probits.from_poison(DensePlume(size, 2.2, weather[0]).share(x, 0 * x), 60, probit),
    ):
        assert (np.diff(death) <= 1e-15).all()
        assert 0 <= death[-1] < death[0] <= 1
