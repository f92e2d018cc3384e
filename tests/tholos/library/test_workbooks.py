import io

import pandas as pd
import pytest

import tholos
from tests.support import close_to
from tests.tholos.library.support import ESTIMATES, RATINGS, both


def sheets(*results, **more):
    tholos.write_workbook(book := io.BytesIO(), *results, **more)
    return pd.read_excel(book, None, index_col=0)


def test_a_comparison_brings_along_all_that_it_was_made_from():
    compared = tholos.compare(tholos.assess(both(), tholos.aggregate(ESTIMATES)), "experts")
    book = sheets(compared, tholos.consensus(ESTIMATES), title="Dispenser")
    assert book["Summary"].loc[["Study", "Probability"], "Value"].tolist() == ["Dispenser", close_to(0.004)]
    assert book["Basic events"]["Probability"].to_dict() == close_to({"A": 0.2, "B": 0.02})
    assert book["Comparison"]["Top event"].tolist() == close_to([0.25 * 0.025, 0.2 * 0.025, 0.15 * 0.01])
    assert book["Estimates"]["Best"].tolist() == ESTIMATES["best"].tolist()
    assert book["Consensus"]["Median"].tolist() == [0.2, 0.01]


def test_results_that_do_not_belong_together_share_no_workbook():
    panel, other = tholos.aggregate(ESTIMATES), tholos.aggregate(ESTIMATES, method="logarithmic")
    result = tholos.assess(both(), panel)
    for pair in (
        (result, other),
        (result, tholos.compare(other)),
        (result, tholos.assess(both(), panel, limit=0.5)),
        (panel, tholos.assess(both(), {"A": 0.5, "B": 0.5})),
    ):
        with pytest.raises(tholos.InputError, match="workbook"):
            sheets(*pair)


def test_what_cannot_be_written_is_refused():
    for results in ([], [ESTIMATES], [tholos.solve(both(), {"A": 0.5, "B": 0.5})]):
        with pytest.raises(TypeError, match="takes what aggregate"):
            sheets(*results)
    with pytest.raises(TypeError, match="the open file first"):
        tholos.write_workbook(tholos.aggregate(ESTIMATES), "result.xlsx")


def test_an_earlier_result_is_replaced_but_never_the_answers(tmp_path):
    for answers in (RATINGS, ESTIMATES):
        tholos.write_workbook(tmp_path / "result.xlsx", result := tholos.aggregate(answers))
    assert "Estimates" in pd.read_excel(tmp_path / "result.xlsx", None)
    RATINGS.to_excel(file := tmp_path / "answers.xlsx", sheet_name="Summary")
    before = file.read_bytes()
    with pytest.raises(tholos.InputError, match="may hold answers"):
        tholos.write_workbook(file, result)
    assert file.read_bytes() == before


@pytest.mark.parametrize(
    ("name", "words"), [("result.csv", "must end in"), ("absent/result.xlsx", "cannot be written")]
)
def test_a_bad_path_is_refused(name, words, tmp_path):
    with pytest.raises(tholos.InputError, match=words):
        tholos.write_workbook(tmp_path / name, tholos.aggregate(RATINGS))
