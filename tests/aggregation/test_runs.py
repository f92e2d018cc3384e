import pytest
from django.urls import reverse

from aggregation import runs
from elicitation.panel import panel
from elicitation.questions import formats, questions
from elicitation.rounds import rounds
from elicitation.runtime import jobs
from tests.conftest import PANEL
from tests.riskmodel.support import run_round
from tests.support import close_to


def test_closing_counts_saved_answers_even_if_never_submitted(closed_round):
    events = closed_round.aggregations.get().result.events
    assert [event.answers for event in events] == [3, 3, 2]
    assert events[0].fuzzy == close_to([(0.4 + 0.7 + 0.4) / 3, 0.6, 0.6, 0.7])


def test_closing_twice_aggregates_once(closed_round):
    rounds.close(closed_round)
    assert runs.request(closed_round) == closed_round.aggregations.get()


def test_changed_weights_make_a_new_record_and_leave_the_old_one(closed_round, owners_client):
    study = closed_round.study
    study.experts.update(weight=1)
    first = runs.request(closed_round)
    jobs.perform_queued(study)
    study.experts.filter(number=2).update(weight=2)
    assert "have changed since this was computed" in owners_client.get(first.get_absolute_url()).text
    second = runs.request(closed_round)
    jobs.perform_queued(study)
    for record, weights in ((first, [1 / 3] * 3), (second, [0.25, 0.5, 0.25])):
        record.refresh_from_db()
        assert [each.weight for each in record.result.weights] == close_to(weights)
    assert runs.leading(closed_round) == second


def test_a_failure_shows_its_reason_and_can_be_retried(open_round, answer, owners_client):
    study = open_round.study
    for who in ("ana", "bo"):
        answer(open_round, who, A="M", B="M", C="M")
    study.experts.filter(number=1).update(weight=2)
    page = owners_client.post(reverse("close_round", args=[open_round.id]), follow=True)
    assert "Waiting for a worker" in page.text
    jobs.perform_queued(study)
    aggregation = open_round.aggregations.get()
    assert "No weight is given for E2" in owners_client.get(aggregation.get_absolute_url()).text

    study.experts.filter(number=2).update(weight=1)
    owners_client.post(reverse("aggregation:retry", args=[aggregation.id]))
    jobs.perform_queued(study)
    assert aggregation.assessments.get().is_done


def test_the_published_pool_never_stands_for_a_round_and_warns_wherever_shown(closed_round, owners_client):
    url = reverse("aggregation:create", args=[closed_round.id])
    page = owners_client.post(url, {"method": "linear-as-published", "weighting": "equal"}).url
    jobs.perform_queued(closed_round.study)
    assert runs.leading(closed_round).settings.method == "linear"
    assert "fall as the panel grows" in owners_client.get(page).text
    assert "not for decisions" in owners_client.get(reverse("riskmodel:headline", args=[closed_round.id])).text


def test_a_record_from_a_later_release_is_refused_rather_than_misread(closed_round):
    aggregation = closed_round.aggregations.get()
    aggregation.result_json = aggregation.result_json | {"format": 99}
    with pytest.raises(ValueError, match="later release"):
        aggregation.result.ranked()


def test_adopting_a_method_in_a_later_round_leaves_an_earlier_rounds_result_alone(empty_study):
    questions.add(empty_study, [formats.question("term", "A", "The tubing leaks")])
    panel.add(empty_study, panel.read_lines(PANEL))
    both = run_round(empty_study, lambda *_: "M"), run_round(empty_study, lambda *_: "H")
    _tried, chosen = (runs.request(each, "logarithmic") for each in both)
    jobs.perform_queued(empty_study)
    chosen.refresh_from_db()
    runs.adopt(chosen)
    assert [runs.leading(each).settings.method for each in both] == ["linear", "logarithmic"]
