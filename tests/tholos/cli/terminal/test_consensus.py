from tests.reports.sheets.support import Run
from tests.reports.sheets.test_consensus import TABLE


def test_each_round_is_headed_by_its_counts_and_by_who_left(tmp_path):
    lines = Run(tmp_path, "consensus t.csv --scale 1-9", t_csv=TABLE).lines
    assert [line for line in lines if line.startswith(("Round ", "Since "))] == [
        "Round 1: 7 experts, 3 questions; 1 agreed, 0 stable, 0 settled.",
        "Round 2: 6 experts, 3 questions; 1 agreed, 2 stable, 2 settled.",
        "Since the round before, 1 left and 6 stayed.",
    ]
