"""The membrane reformer."""

from collections.abc import Iterator

from tholos.verification.rows import Row, example, harm_of


def rows() -> Iterator[Row]:
    result = example("membrane-reformer").assessed()
    assert result.bowtie
    case, total = harm_of(result).cases[0], result.solution.top.probability or 0
    assert case.societal
    yield Row("Releases a year", "5.2e-6", total, 5.17e-6)
    frequencies = {each.id: each.likelihood.point or 0 for each in result.bowtie.standing.outcomes}
    for words, endings, printed in (
        ("Fires, %", ("FIREBALL", "JET", "FLASH"), "68"),
        ("Explosions, %", ("EARLY", "LATE"), "5"),
        ("No effect, %", ("NO_IGNITION",), "27"),
    ):
        share = sum(frequency for name, frequency in frequencies.items() if name.endswith(endings)) / total
        yield Row(words, printed, 100 * share)
    instant = sum(frequency for name, frequency in frequencies.items() if name.startswith("A_"))
    reason = "Table 1 makes 2 % of the releases instantaneous and Table 3 makes 4 %. We follow Table 3, the worse."
    yield Row("Instantaneous releases a year", "9.8e-8", instant, None, reason)
    yield Row("Most deaths", "6", case.societal.x[-1])
    reason = "Table 5 repeats an outcome’s whole frequency for each weather class and release. We share it among them."
    yield Row("Their frequency a year", "5.2e-9", case.societal.value[-1], None, reason)
    reason = "The printed risk is ten times the frequency of all releases together, which it cannot exceed."
    yield Row("Individual risk a year beside the unit", "5.17e-5", case.places[0].risk.value or 0, None, reason)
    for standing in case.standings:
        yield Row(f"F-N curve by the criterion {standing.criterion}", "acceptable", standing.possible_region)
