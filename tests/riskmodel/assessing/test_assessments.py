import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from elicitation.rounds import rounds
from elicitation.runtime import jobs
from riskmodel.assessing import assessments
from riskmodel.editor import versions
from riskmodel.models import Assessment, RiskModel
from tests.conftest import EVENTS, GATES
from tests.riskmodel.support import upload
from tests.support import close_to, source


def top_event(client, round_):
    return client.get(reverse("riskmodel:top_event", args=[round_.aggregations.get().id])).text


@pytest.mark.parametrize(
    ("gates", "message"),
    [
        ("TOP,or,A Z", "gates.csv, row 2, column inputs: the input “Z” is missing"),
        ("TOP,or,A G\nG,or,B TOP", "gates.csv, row 3, column inputs: the gates form a cycle"),
    ],
)
def test_a_faulty_upload_names_the_row_and_stores_nothing(empty_study, owners_client, gates, message):
    files = {
        "gates": SimpleUploadedFile("gates.csv", f"gate,type,inputs\n{gates}".encode()),
        "events": SimpleUploadedFile("events.csv", EVENTS.encode()),
    }
    assert message in owners_client.post(reverse("riskmodel:tree", args=[empty_study.id]), files).text
    assert not RiskModel.objects.exists()
    assert not empty_study.questions.exists()


def test_the_stored_top_event_follows_from_the_stored_events(closed_round):
    assessment = Assessment.objects.get()
    a, b, c = (event.estimate.probability for event in assessment.aggregation.result.events)
    assert assessment.result.solution.top.probability == close_to(1 - (1 - a * b) * (1 - c))


def test_a_new_tree_moves_neither_the_rounds_questions_nor_its_result(closed_round, owners_client):
    study, before = closed_round.study, Assessment.objects.get().result
    versions.upload(
        study, source("gate,type,inputs\nTOP,and,A B"), source("event,label\nA,Valve sticks\nB,Casing leaks")
    )
    assert [question.text for question in closed_round.questions.all()] == [
        "Tubing leaks",
        "Casing leaks",
        "Wellhead is struck",
    ]
    assert Assessment.objects.get().result == before
    assert "now at version 2" in top_event(owners_client, closed_round)

    owners_client.post(reverse("riskmodel:assess", args=[closed_round.aggregations.get().id]), {"top": "TOP"})
    jobs.perform_queued(study)
    page = top_event(owners_client, closed_round)
    assert "The tree words A differently" in page
    assert "No gate takes C as an input" in page
    assert [question.text for question in rounds.open_next(study).questions.all()] == ["Valve sticks", "Casing leaks"]


def test_an_unrated_event_fails_the_tree_by_name_and_the_rest_stays_usable(open_round, answer, owners_client):
    answer(open_round, "ana", A="M", B="M", C="cannot judge")
    assert "cannot be solved: C" in owners_client.get(reverse("close_round", args=[open_round.id])).text
    rounds.close(open_round)
    jobs.perform_queued(open_round.study)
    page, aggregation = top_event(owners_client, open_round), open_round.aggregations.get()
    assert "TOP cannot be solved, because there is no probability for C" in page
    assert "Try again" in page
    assert owners_client.get(reverse("reports:aggregation_workbook", args=[aggregation.id])).status_code == 200

    owners_client.post(reverse("riskmodel:assess", args=[aggregation.id]), {"top": "BOTH"})
    jobs.perform_queued(open_round.study)
    assert Assessment.objects.last().result.solution.top.probability == close_to(10 ** (-2 * 2.301))


def test_probabilities_per_demand_get_no_dnv_rank(study, answer, owners_client):
    study.time_basis = "demand"
    study.save()
    versions.upload(study, source(GATES), source(EVENTS))
    round_ = rounds.open_next(study)
    answer(round_, "ana", A="M", B="M", C="M")
    rounds.close(round_)
    jobs.perform_queued(study)
    page = top_event(owners_client, round_)
    assert "These are per demand, so no rank is given" in page
    assert "DNV rank" not in page


def test_each_seed_draws_samples_of_its_own(empty_study):
    version = upload(empty_study, 'format: 1\ngates: {TOP: {type: or, inputs: [A]}}\nevents: {A: "uniform(0.1, 0.3)"}')
    for seed in (7, 8):
        assessments.request(None, version, "TOP", samples=1000, seed=seed)
    jobs.perform_queued(empty_study)
    first, second = (each.result.solution.samples for each in Assessment.objects.all())
    assert (first.seed, second.seed, first.count) == (7, 8, 1000)
    assert [first.mean, second.mean] == close_to([0.2, 0.2], 0.05)
    assert first.mean != second.mean
