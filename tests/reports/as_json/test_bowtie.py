import pytest

from tests.reports.sheets.support import BOWTIE, Run
from tests.support import close_to


@pytest.fixture(scope="module")
def document(tmp_path_factory):
    return Run(tmp_path_factory.mktemp("bowtie"), "assess m.yaml --format json", m_yaml=BOWTIE).document


def test_each_barrier_has_the_top_event_and_the_risk_without_it(document):
    # The top event is 0.04, or 0.31 without the coating. The risk is 0.275 times that, or 0.35 times without the wall.
    lost = {x["id"]: [x["if_lost"][key] for key in ("top", "total_risk", "factor")] for x in document["barriers"]}
    assert lost["COAT"] == close_to([0.31, 0.275 * 0.31, 0.31 / 0.04])
    assert lost["WALL"] == close_to([0.04, 0.35 * 0.04, 0.35 / 0.275])


def test_a_cell_has_the_matrixs_level_where_the_risks_own_is_another(document):
    # The fire's risk of 0.003 is nearest to the rule for a Medium risk: 0.005 × 0.5.
    risk = document["outcomes"]["FIRE"]["risks"]["safety"]
    assert (risk["level"], risk["cell"]) == ("Medium", {"likelihood": "Medium", "severity": "Major", "level": "High"})
