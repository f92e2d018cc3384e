"""What the API says, and is told, about a question's meaning and basis."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from elicitation.questions import formats, questions
from elicitation.rounds import rounds
from riskmodel.editor import versions
from tests.conftest import GATES


@pytest.mark.parametrize(
    ("said", "same"), [({}, False), ({"meaning_changed": True}, False), ({"meaning_changed": False}, True)]
)
def test_new_guidance_starts_a_question_afresh_unless_the_caller_says_that_it_means_the_same(api, study, said, same):
    questions.add(study, [question := formats.question("term", "Q", "The seal leaks")])
    asked = rounds.open_next(study).questions.get(key="Q")
    assert api(f"PATCH questions/{question.id}/", {"guidance": "Only ruptures."} | said).status_code == 200
    assert study.questions.get(key="Q").asks_the_same_as(asked) == same


def test_a_basic_events_question_is_made_per_demand_together_with_the_model(api, study):
    path = f"PATCH questions/{study.questions.get(key='B').id}/"
    assert api(path, {"on_demand": True}).json()["on_demand"]
    assert api(path, {"kind": "quantiles"}).json()["on_demand"]
    assert [event.id for event in versions.latest(study).tree.events if event.on_demand] == ["B"]


def test_only_a_probability_can_be_per_demand(api, study):
    refused = api(f"POST studies/{study.id}/questions/", [{"text": "Why?", "kind": "text", "on_demand": True}])
    assert (refused.status_code, "only a question on a probability" in refused.text) == (400, True)


@pytest.mark.parametrize(("said", "same"), [({}, False), ({"meaning_changed": "false"}, True)])
def test_so_does_an_events_new_description(api, study, said, same):
    asked = rounds.open_next(study).questions.get(key="A")
    events = "event,label,description\nA,Tubing leaks,Any size.\nB,Casing leaks,\nC,Wellhead is struck,\n"
    files = [SimpleUploadedFile("gates.csv", GATES.encode()), SimpleUploadedFile("events.csv", events.encode())]
    stored = api.client.post(f"/api/v1/studies/{study.id}/models/", {"files": files} | said).json()
    assert study.questions.get(key="A").asks_the_same_as(asked) == same
    assert any("The guidance of A changed" in note for note in stored["notes"]) != same
