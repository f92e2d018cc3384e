import io
import warnings

import pandas as pd
import pytest

import tholos
from tests.support import ROOT
from tests.tholos.library.support import ESTIMATES, RATINGS

pytestmark = pytest.mark.filterwarnings("error::tholos.InputWarning")

EXAMPLES = ROOT / "examples"
PIPELINE, COMPRESSOR = [f"E{n}" for n in range(1, 11)], [f"Synthetic expert {x}" for x in "ABCDE"]
READERS = {
    "read_ratings": ("pipeline/ratings.csv",),
    "read_estimates": ("compressor/estimates.csv",),
    "read_history": ("priorities/ratings.csv", "1-9"),
    "read_weights": ("pipeline/experts.csv", PIPELINE),
    "read_profile_scores": ("pipeline/experts.csv", PIPELINE),
    "read_standings": ("compressor/experts.csv", COMPRESSOR),
    "read_preferences": ("compressor/preferences.csv", COMPRESSOR),
}
DTT = """* CLASS ASCII OUTPUT FILE. NQ=   3   QU=   5  50  95
    1      Ana    1           FLOW UNI  1.0  2.0  4.0
"""


def forms_of(path):
    return [str(path), io.BytesIO(path.read_bytes()), io.StringIO(path.read_text("utf-8")), pd.read_csv(path)]


@pytest.mark.parametrize("name", READERS)
def test_a_stream_and_a_frame_read_as_their_file_does(name):
    reader, (file, *more) = getattr(tholos, name), READERS[name]
    expected = reader(EXAMPLES / file, *more, notes=[])
    assert expected
    assert [reader(each, *more, notes=[]) for each in forms_of(EXAMPLES / file)] == [expected] * 4


def test_a_scale_and_a_score_table_from_a_stream_or_a_frame(tmp_path):
    assert {tholos.read_scale(x).terms for x in forms_of(EXAMPLES / "pipeline/scale.csv")} == {
        tholos.SCALES["qin-7"].terms
    }
    (file := tmp_path / "scores.csv").write_text("criterion,level,score\nposition,Operator,3\n")
    assert {tholos.read_score_table(x).levels[0].score for x in forms_of(file)} == {3}


def test_a_model_from_two_streams_or_frames_in_either_order():
    gates, events = (EXAMPLES / "cavern-well" / name for name in ("gates.csv", "events.csv"))
    expected = tholos.read_model(gates, events).tree
    assert [tholos.read_model(*x).tree for x in zip(forms_of(gates), forms_of(events), strict=True)] == [expected] * 4
    assert tholos.read_model(pd.read_csv(events, index_col=0), pd.read_csv(gates, index_col=0)).tree == expected


def test_a_model_file_from_a_stream():
    path = EXAMPLES / "tank-overfill/model.yaml"
    assert tholos.read_model(io.StringIO(path.read_text("utf-8"))) == tholos.read_model(path)


def test_excaliburs_files_from_streams():
    assert tholos.read_excalibur(io.StringIO(DTT))["FLOW"] == {"Ana": (1, 2, 4)}
    seeded = tholos.read_excalibur(io.BytesIO(DTT.encode()), io.StringIO("    1           FLOW  3.0 UNI\n"))
    assert seeded.questions[0].true_value == 3


def test_answers_read_back_from_their_own_frames():
    ratings = tholos.read_ratings(EXAMPLES / "pipeline/ratings.csv")
    estimates = tholos.read_estimates(EXAMPLES / "compressor/estimates.csv")
    history = tholos.read_history(EXAMPLES / "priorities/ratings.csv", "1-9")
    assert tholos.read_ratings(ratings.to_frame()) == ratings
    assert tholos.read_estimates(estimates.to_frame()) == estimates
    assert tholos.read_history(history.to_frame(), "1-9", notes=[])["LEAKS"] == history["LEAKS"]


@pytest.mark.parametrize(
    ("reader", "frame", "words"),
    [
        ("read_ratings", RATINGS.T.assign(Mean=1.5).T, "left out row 4"),
        ("read_ratings", RATINGS.T.assign(Weight=2).T, "weights too"),
        ("read_estimates", ESTIMATES.assign(weight=2), "weights too"),
        (
            "read_history",
            pd.DataFrame({"Ana": [2], "Bo": [9]}, index=pd.Index(["A"], name="event")),
            "read as ratings from 1 to 9",
        ),
    ],
)
def test_a_note_is_a_warning_at_the_callers_line_unless_a_list_takes_it(reader, frame, words):
    with pytest.warns(tholos.InputWarning, match=words) as caught:
        getattr(tholos, reader)(frame)
    getattr(tholos, reader)(frame, notes=(notes := []))
    assert [(str(each.message), each.filename) for each in caught] == [(note, __file__) for note in notes]


def test_a_list_in_the_place_of_notes_takes_them_too():
    tholos.read_weights(pd.DataFrame({"expert": ["Ana", "Bo"], "weight": [1, 2]}), ["Ana"], notes := [])
    assert notes == ["DataFrame: there are no ratings by Bo."]


def test_the_same_remark_is_made_each_time():
    with warnings.catch_warnings(record=True, action="default") as caught:
        for table in ("event,Ana,Bo\nA,Fairly low,\nB,Low,Low\n", "event,Ana,Bo\nA,Fairly low,Low\nB,,Low\n"):
            tholos.read_ratings(io.StringIO(table))
    assert ["1 of 4 answers are blank" in str(each.message) for each in caught] == [True, True]


def test_a_refusal_says_what_its_option_is_in_python():
    unclear = pd.DataFrame({"Ana": ["M"], "Bo": ["L"]}, index=pd.Index(["A"], name="event"))
    with pytest.raises(tholos.InputError, match="more than one scale") as refusal:
        tholos.read_ratings(unclear)
    assert refusal.value.__notes__ == ['In Python, --scale is scale="NAME".']
    assert tholos.read_ratings(unclear, scale="qin-7")["A"] == {"Ana": "M", "Bo": "L"}


def test_a_refusal_carries_the_remarks_that_came_before_it():
    with pytest.raises(tholos.InputError, match="No weight is given for Cy") as refusal:
        tholos.aggregate(ESTIMATES.assign(age=51), {"Ana": 1, "Bo": 1})
    assert "left out column “age”" in refusal.value.__notes__[0]
