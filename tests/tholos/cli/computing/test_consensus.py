import pytest

from tests.reports.sheets.support import Run

# The median is 2 in the first round, 5 in the second and 8 in the third.
TABLE = "round,event,expert,answer\n" + "".join(
    f"{number},Q,E{expert},{3 * number - 2 + expert}\n" for number in (1, 2, 3) for expert in range(3)
)


@pytest.mark.parametrize(("option", "last", "median"), [("", 3, 8), ("--round 2", 2, 5)])
def test_the_wanted_round_is_the_last_and_its_figures_stand_at_the_top(tmp_path, option, last, median):
    found = Run(tmp_path, f"consensus t.csv --scale 1-9 --format json {option}", t_csv=TABLE).document
    assert (found["round"], len(found["rounds"]), found["questions"]["Q"]["median"]) == (last, last, median)
