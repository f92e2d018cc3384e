"""New guidance for a question that has been asked, by every way in which it can change."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from elicitation.models import Question
from elicitation.questions import formats, questions
from elicitation.questions.meanings import Decisions
from elicitation.rounds import agreements, rounds
from elicitation.runtime import jobs
from riskmodel.editor import drafts, versions
from tabular import InputError
from tests.conftest import GATES
from tests.elicitation.support import items
from tests.support import confirm, everything_stored, source


@pytest.fixture
def asked(study, answer):
    """A closed round, in which all agreed on the events A to C and on a question Q of the coordinator's."""
    questions.add(study, [formats.question("term", "Q", "The seal leaks", "Count any leak.")])
    questions.add(study, [Question(key="S", kind="seed", text="How deep is the cavern?", guidance="In metres.")])
    round_ = rounds.open_next(study)
    for who in ("ana", "bo", "chidi"):
        answer(round_, who, A="M", B="L", C="VL", Q="H")
    rounds.close(round_)
    jobs.perform_queued(study)
    return round_


def guide(study, text, changed=None, key="Q"):
    question = study.questions.get(key=key)
    question.guidance = text
    questions.save(question, Decisions(changed))


def afresh(round_):
    now = questions.current(round_.study).in_bulk()
    return {x.key for x in round_.questions.all() if not now[x.question_id].asks_the_same_as(x)}


def decided(study):
    entries = study.entries.filter(action="guidance-changed").order_by("id")
    return [(x.detail["question"], x.detail["meaning"], x.detail["starts_afresh"]) for x in entries]


@pytest.mark.parametrize(("changed", "recorded"), [(True, "changed"), (None, "not stated"), (False, "the same")])
def test_earlier_answers_are_shown_and_compared_only_under_the_same_meaning(asked, study, answer, changed, recorded):
    guide(study, "Count only ruptures.", changed)
    rounds.plan(study, [])
    second, goes_on = rounds.open_next(study), changed is False
    shown = {item.question.key: (item.earlier.counts, item.feedback.peers) for item in items(second)}
    assert (shown["Q"], shown["A"]) == ((True, 3) if goes_on else (False, 0), (True, 3))
    for who in ("ana", "bo", "chidi"):
        answer(second, who, A="M", Q="H")
    moved = {each.item.id: bool(each.movement) for each in agreements.live(second).findings}
    assert (moved["Q"], moved["A"]) == (goes_on, True)
    assert decided(study) == [("Q", recorded, not goes_on)]


@pytest.mark.parametrize("changed", [True, False])
def test_a_plan_that_leaves_it_out_does_not_carry_answers_to_a_new_meaning(asked, study, changed):
    rounds.plan(study, [study.questions.get(key="Q").id])
    guide(study, "Count only ruptures.", changed)
    second = rounds.open_next(study)
    assert (second.questions.filter(key="Q").exists(), second.carried.exists()) == (changed, not changed)


def test_a_carried_question_comes_back_when_its_meaning_changes(asked, study, owners_client):
    rounds.plan(study, [study.questions.get(key="Q").id])
    rounds.close(rounds.open_next(study))
    assert study.questions.get(key="Q").id in rounds.planned(study)[1]
    guide(study, "Count only ruptures.", True)
    assert study.questions.get(key="Q").id not in rounds.planned(study)[1]
    assert "Its meaning changed" in owners_client.get(reverse("plan", args=[study.id])).text


def test_a_later_correction_keeps_the_new_meaning_and_the_old_guidance_brings_back_the_old(asked, study):
    guide(study, "Count only ruptrues.", True)
    guide(study, "Count only ruptures.", False)
    assert afresh(asked) == {"Q"}
    guide(study, "count any  leak.")
    assert afresh(asked) == set()


def test_a_seed_cannot_change_its_meaning_since_it_is_answered_once(asked, study):
    with pytest.raises(InputError, match="remove S and add a new one"):
        guide(study, "To the cavern's floor.", True, "S")
    guide(study, "Give metres.", False, "S")
    assert afresh(asked) == set()


def test_the_form_asks_before_it_stores_and_only_of_a_question_that_was_asked(asked, study, owners_client):
    def post(key, **more):
        data = {"text": "The seal leaks", "guidance": "Count only ruptures.", "format": "term", "key": key}
        url = reverse("question", args=[study.questions.get(key=key).id])
        return owners_client.post(url, data | {"ask-meaning": "1"} | more)

    questions.add(study, [formats.question("term", "NEW", "The seal leaks")])
    assert post("NEW").status_code == 302
    before, page = everything_stored(), post("Q").text
    assert all(words in page for words in ("change what Q means?", "Count any leak.", "Count only ruptures."))
    assert everything_stored() == before
    assert post("Q", **{"meaning-of-Q": "same"}).status_code == 302
    assert (afresh(asked), decided(study)) == (set(), [("Q", "the same", False)])


def test_a_post_that_cannot_ask_is_stored_and_told_that_the_question_starts_afresh(asked, study, owners_client):
    url = reverse("question", args=[study.questions.get(key="Q").id])
    page = owners_client.post(url, {"text": "The seal leaks", "guidance": "Ruptures.", "format": "term"}, follow=True)
    assert "The guidance of Q changed" in page.text
    assert afresh(asked) == {"Q"}


EVENTS = (
    "event,label,description\nA,Tubing leaks,Any size.\nB,Casing leaks,Only below the shoe.\nC,Wellhead is struck,\n"
)


def test_an_upload_asks_about_each_event_whose_description_changed(asked, study, owners_client):
    files = {x: SimpleUploadedFile(f"{x}.csv", y.encode()) for x, y in (("gates", GATES), ("events", EVENTS))}
    preview = owners_client.post(reverse("riskmodel:tree", args=[study.id]), files)
    assert [each.key for each in preview.context["decisions"].undecided] == ["A", "B"]
    again = confirm(owners_client, preview)
    assert versions.latest(study).number == 1
    data = {"confirm": "", "ask-meaning": "1", "meaning-of-A": "same", "meaning-of-B": "changed"}
    owners_client.post(reverse("riskmodel:tree", args=[study.id]), dict(again.context["carried"]) | data)
    assert (versions.latest(study).number, afresh(asked)) == (2, {"B"})


def test_the_editor_asks_when_the_draft_is_saved(asked, study, owners_client):
    def post(**data):
        url = reverse("riskmodel:editor", args=[study.id]) + "?node=A"
        return owners_client.post(url, data | {"revision": drafts.current(study)[1].revision})

    event = {"label": "Tubing leaks", "id": "A", "source": "experts", "description": "Only full bore."}
    post(action="event", **{f"event-{name}": value for name, value in event.items()})
    assert "change what A means?" in post(action="publish", **{"ask-meaning": "1"}).text
    assert versions.latest(study).number == 1
    post(action="publish", **{"ask-meaning": "1", "meaning-of-A": "changed"})
    assert (afresh(asked), decided(study)) == ({"A"}, [("A", "changed", True)])


def test_a_model_that_is_stored_again_changes_no_meaning(asked, study):
    versions.upload(study, source(GATES), source(EVENTS), decisions=Decisions(by_key={"A": False}))
    versions.upload(study, source(GATES), source(EVENTS))
    assert (afresh(asked), decided(study)) == ({"B"}, [("A", "the same", False), ("B", "not stated", True)])
