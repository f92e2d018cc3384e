import math

import pytest

from tests.reports.sheets.support import Run
from tests.support import close_to

MODEL = "format: 1\nmission_time: 100\ngates: {TOP: {type: or, inputs: [A]}}\nevents: {A: exponential(1e-3)}"


@pytest.mark.parametrize(("option", "hours"), [("", 100), ("--mission-time 500", 500)])
def test_a_failure_rate_counts_over_the_mission_time_that_is_asked_for(tmp_path, option, hours):
    found = Run(tmp_path, f"tree m.yaml --format json {option}", m_yaml=MODEL).document
    assert found["top"]["probability"] == close_to(1 - math.exp(-1e-3 * hours))
