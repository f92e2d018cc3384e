"""However a table is dressed up, it gives the clean table's answers or a refusal, and never other answers."""

import pytest

from aggregation.methods import read_estimates, read_history
from tabular import InputError
from tests.aggregation.methods.readers.dressing import Dresser, NumbersDresser

BATCH = 60


def outcome(seed):
    dresser = Dresser(seed)
    table, source = dresser.table, dresser.source()
    try:
        history = read_history(source, table.scale if seed % 4 else None, opinions=False)
    except InputError as error:
        return dresser, source, error
    return dresser, source, history


@pytest.mark.parametrize("batch", range(5))
def test_a_dressed_table_gives_the_clean_answers_or_a_refusal_that_says_what_to_do(batch):
    refused = 0
    for seed in range(batch * BATCH, (batch + 1) * BATCH):
        dresser, _source, found = outcome(seed)
        table, why = dresser.table, (seed, dresser.habits)
        if isinstance(found, InputError):
            refused += 1
            assert all(each.file.startswith("dressed") and (each.place or each.option) for each in found.problems), why
            continue
        last = found.rounds[number := max(found.rounds)]
        experts = [f"Respondent {n + 1}" for n in range(len(table.experts))] if dresser.renamed else table.experts
        assert (last.scale.name, list(last.events), list(last.experts)) == (table.scale, table.events, experts), why
        assert list(map(list, last.answers)) == table.answers, why
        assert found.weights.get(number, {}) == dict(zip(experts, table.weights, strict=False)), why
    # A reader that refused everything would never be wrong.
    assert refused < BATCH / 5


def test_every_filled_cell_is_an_answer_or_has_another_role_or_a_reason():
    for seed in range(1_000, 1_000 + BATCH):
        dresser, _source, found = outcome(seed)
        if isinstance(found, InputError):
            continue
        (reading,) = found.readings
        uses = [
            reading.use(sheet, row, column)
            for sheet in reading.sheets
            for row, cells in enumerate(sheet.rows)
            for column, cell in enumerate(cells)
            if cell
        ]
        answers = sum(bool(x) for ratings in found.rounds.values() for row in ratings.answers for x in row)
        assert sum(use.role == "answer" for use in uses) == answers, (seed, dresser.habits)
        assert all(use.role and (use.role != "ignore" or use.why) for use in uses), (seed, dresser.habits)


@pytest.mark.parametrize("batch", range(2))
def test_dressed_numbers_give_the_clean_ones_once_a_unit_that_is_only_mentioned_is_chosen(batch):
    refusals = []
    for seed in range(batch * BATCH, (batch + 1) * BATCH):
        dresser = NumbersDresser(seed)
        source, why = dresser.source(), (seed, dresser.habits)
        if dresser.unit:
            with pytest.raises(InputError):
                read_estimates(source)
        try:
            found = read_estimates(source, unit=dresser.unit)
        except InputError as error:
            refusals.append(error)
            continue
        assert ([x.id for x in found.questions], list(found.experts)) == (dresser.events, dresser.experts), why
        assert [list(x) for row in found.answers for x in row] == [
            [*map(float, x)] for x in dresser.answers.values()
        ], why
    assert all(problem.option for error in refusals for problem in error.problems)
    assert len(refusals) < BATCH / 5
