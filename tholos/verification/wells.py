"""The six storage wells and their entry scenarios."""

from collections.abc import Iterator

from riskmodel.consequences.results import HarmResult
from tholos.verification.rows import Row, example, finding, harm_of

# Table 5.13, in kg/s: each release's wording, the printed rate and the script's.
_RATES = {
    "HOLE_1": ("1 mm", "0.012", None),
    "HOLE_2": ("2 mm", "0.048", 0.047),
    "HOLE_11": ("11 mm", "1.46", None),
    "HOLE_18": ("18 mm", "3.91", 3.83),
    "HOLE_44": ("44.4 mm", "23.8", 23.3),
    "TUBING_BORE": ("the open tubing", "28.7", 26.1),
    "CASING_BORE": ("the open casing", "90.16", 82.0),
}
_SUSTAINED = {"TUBING_BORE": "25.4", "CASING_BORE": "54.7"}
_CUBIC_FEET = 1 / 0.019215  # in a kilogram of methane, at 60 °F and 14.696 psia
_HOLES = "The report does not give its compressibility, and ours is 0.85."
_BORES = "The report’s full-bore rates are 10 % above those of Fanno flow with Z = 0.85. We do not know why."


def rows() -> Iterator[Row]:
    model = example("storage-wells")
    computed = harm_of(model.assessed())
    yield from _frequencies(computed)
    for release, (words, printed, script) in _RATES.items():
        case = computed.cases[release in ("HOLE_1", "HOLE_11", "TUBING_BORE")]
        reason = _BORES if release in _SUSTAINED else _HOLES
        yield Row(f"Release through {words}, kg/s", printed, finding(case, release, "rate"), script, reason)
        if release in _SUSTAINED:
            yield Row(
                "As the reservoir limits it",
                _SUSTAINED[release],
                finding(case, release, "sustained_rate"),
                None,
                reason,
            )
    given = [(f"{release}.rate", f"{printed} kg/s") for release, (_words, printed, _script) in _RATES.items()]
    given += [(f"{release}.sustained_rate", f"{printed} kg/s") for release, printed in _SUSTAINED.items()]
    model = model.with_inputs([*given, ("CAVERN_BORE.rate", "90.16 kg/s")])
    harm, late = (harm_of(x.assessed()) for x in (model, model.with_inputs([("CASING_BORE.rate", "54.7 kg/s")])))
    for rate, each, figures in (
        ("90.16", harm, (("40", 39.87), ("71", 70.87))),
        ("54.7", late, (("31", 31.05), ("55", 55.20))),
    ):
        for level, (printed, distance) in zip(("15.8 kW/m²", "5 kW/m²"), figures, strict=True):
            yield Row(
                f"Distance to {level} at {rate} kg/s, m",
                printed,
                finding(each.cases[0], "CASING_BORE", "distance", level),
                distance,
            )
    yield from _risks(harm)


def _frequencies(harm: HarmResult) -> Iterator[Row]:
    wells = {well.id: well for well in harm.wells}
    for name, printed, scripts in (
        ("R1", ("1.0e-4", "1.8e-5", "5.7e-6"), (1.02e-4, 1.78e-5, 5.76e-6)),
        ("R2", ("4.3e-5", "9.1e-6", "2.1e-6"), (None,) * 3),
        ("R3", ("3.6e-7", "9.8e-9", "8.7e-10"), (None,) * 3),
        ("C2", ("4.2e-5", "9.1e-6", "2.1e-6"), (None,) * 3),
    ):
        reason = (
            "Probably the report worked with shares that Table 5.3 rounds. The pathways are our reading of section 5.3."
        )
        for mode, text, script in zip(wells[name].modes, printed, scripts, strict=True):
            yield Row(
                f"{name} failures a year in operation: {mode.mode.lower()}",
                text,
                mode.operating.value or 0,
                script,
                reason,
            )
    for name, text, total in (
        ("R1", "2.4e-6", 2.359e-6),
        ("R2", "8.8e-6", 8.759e-6),
        ("R3", "1.4e-5", 1.374e-5),
        ("C3", "8.8e-6", None),
    ):
        yield Row(f"{name} failures a year in routine entries", text, wells[name].total.entering, total)


def _risks(harm: HarmResult) -> Iterator[Row]:
    wells = {well.id: well for well in harm.wells}
    for well, entries, place, printed, script in (
        ("R1", ("WIRELINE",), "30", "< 1e-6", 3.52e-7),
        ("R1", ("COILED",), "30", "> 1e-6", 2.93e-6),
        ("R1", ("WORKOVER",), "30", "1e-5", 1.03e-5),
        ("R1", ("WORKOVER",), "40", "< 1e-6", 6.6e-7),
        ("R2", ("WORKOVER", "WORKOVER"), "40", "> 1e-6", 1.32e-6),
    ):
        risk = next(x.risk.value or 0 for x in wells[well].years if (x.entries, x.place) == (entries, f"AT_{place}"))
        yield Row(
            f"{well} individual risk at {place} m in a year with {' + '.join(entries).lower()}", printed, risk, script
        )
    reason = "Our text of the report lacks the unit. Standard cubic feet fit best, but their conditions are not stated."
    for well, printed, mass in (
        ("R1", "2.7e4", 481),
        ("C1", "3.4e4", 613),
        ("R2", "6.4e3", None),
        ("C2", "2.1e4", None),
    ):
        released = wells[well].total.operating_release.value or 0
        yield from [Row(f"{well} expected release in operation, kg a year", "", released, mass)] * bool(mass)
        yield Row(f"{well} expected release in operation, ft³ a year", printed, released * _CUBIC_FEET, None, reason)
    paybacks = {(each.scenario, each.well): each for each in harm.paybacks}
    typical, reason = paybacks["2a", "R1"], "The report tries only 2, 5, 10 and 20 years, and reads off the nearest."
    yield Row("Break-even of scenario 2a on R1, years", "20", typical.break_even or 0, 23.6, reason)
    for factor, printed in ((0.5, "10"), (0.2, "5")):
        yield Row(
            f"If entries fail {factor:g} times as often", printed, dict(typical.sensitivity)[factor] or 0, None, reason
        )
    for scenario, well, printed in (
        ("2a", "C1", "> 20"),
        ("2a", "R2", "> 20"),
        ("2b", "C1", "< 5"),
        ("3", "R1", "< 20"),
    ):
        yield Row(
            f"Break-even of scenario {scenario} on {well}, years", printed, paybacks[scenario, well].break_even or 0
        )
