from elicitation.answering import answers
from elicitation.models import Study
from elicitation.panel import panel
from elicitation.rounds import rounds
from riskmodel.study_templates import catalogue
from tests.conftest import PANEL


def test_the_operator_survey_is_ready_to_open(owner):
    study = catalogue.create("well-survey", Study(), owner)
    panel.add(study, panel.read_lines(PANEL))
    round_ = rounds.open_next(study)
    asked, typed = round_.questions, {"lowest": "1", "best": "2", "highest": "4", "confidence": "0.9"}
    given = [
        answers.Given(
            x.id, {"estimate": typed, "text": {"text": "a"}, "suggest": {"text": "a"}}.get(x.kind, {"choice": "2"})
        )
        for x in asked.all()
    ]
    assert all(state.counts for state in answers.save(round_.participations.first(), given).values())
    assert (asked.count(), len(set(asked.values_list("section_title"))), study.risk_models.count()) == (59, 6, 0)
