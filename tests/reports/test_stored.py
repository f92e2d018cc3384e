from elicitation.runtime import jobs
from reports import stored
from riskmodel.assessing import assessments
from riskmodel.engine import Change
from riskmodel.models import Assessment
from tests.elicitation.support import finish, second_round


def test_a_study_is_reported_by_its_last_closed_round_and_a_round_without_later_answers(closed_round, answer):
    def reported(record):
        report = stored.report(stored.Subject.of(record), answers=True)
        on_a = [(x.round, x.value["term"]) for x in report.answers if (x.question, x.expert) == ("A", 1)]
        return report.inputs.ratings.answers[0][0], on_a, list(report.consensus)

    second = second_round(closed_round)
    answer(second, "ana", A="VH", B="L", C="L")
    finish(second)
    answer(second_round(second), "ana", A="VL")  # this round stays open
    assert reported(closed_round.study) == ("VH", [(1, "M"), (2, "VH")], [1, 2])
    assert reported(closed_round) == ("M", [(1, "M")], [1])


def test_a_what_if_is_not_given_the_unchanged_trees_top_events_by_method(closed_round):
    def linear_case(assessment):
        document = stored.report(stored.Subject.of(Assessment.objects.get(pk=assessment.pk))).as_json()
        return document["comparisons"]["methods"]["cases"]["linear"]

    base = Assessment.objects.get()
    what_if = assessments.request(base.aggregation, base.version, "TOP", changes=(Change.parse("C", "0"),))
    jobs.perform_queued(closed_round.study)
    assert ("top" in linear_case(base), "top" in linear_case(what_if)) == (True, False)
