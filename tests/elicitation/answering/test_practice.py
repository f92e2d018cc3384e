import pytest
from django.test import Client
from django.urls import reverse

from elicitation.answering import practice
from elicitation.models import Question, Spec, Study
from elicitation.panel import links
from elicitation.questions import questions
from elicitation.rounds import rounds
from tests.support import everything_stored

# The bridge spans 1,280 m, titanium melts at 1,668 °C, the tower weighs 7,300 t, the railway runs 9,289 km,
# and the borehole reached 12,262 m.
HOLDING = {
    "bridge": (500, 1000, 2000),
    "titanium": (1668, 1700, 1800),
    "tower": (1000, 5000, 7300),
    "railway": (5000, 8000, 12000),
    "borehole": (5000, 10000, 15000),
}
LOW, HIGH = (1, 2, 3), (1e5, 2e5, 3e5)


def typed(ranges):
    ends = ("lowest", "best", "highest")
    return {f"{end}-{key}": x for key, values in ranges.items() for end, x in zip(ends, values, strict=True)}


@pytest.fixture
def url(study, link_of):
    questions.set_format(study, "estimate", Spec())
    rounds.open_next(study)
    return link_of(study, "ana") + "practice/"


@pytest.mark.parametrize(
    ("ranges", "words"),
    [
        (HOLDING, ["in 5 of 5 ranges", "expect 4 or 5 of 5", "Well done", "It is 12,262 m."]),
        (HOLDING | {"tower": LOW}, ["in 4 of 5 ranges", "One miss can well be chance", "Above your range"]),
        (HOLDING | {"tower": HIGH, "bridge": HIGH}, ["in 3 of 5 ranges", "too narrow", "Below your range"]),
        ({"tower": LOW}, ["in 0 of 1 range<", "too few answers"]),
        ({}, ["nothing to score yet"]),
    ],
)
def test_the_score_counts_the_ranges_that_hold_the_truth_and_nothing_is_stored(url, ranges, words):
    before = everything_stored()
    response = Client(enforce_csrf_checks=True).post(url, typed(ranges) | {"score": ""})
    assert [each for each in words if each not in response.text] == []
    assert response.text.count("That implies a 1 in 4 chance") == len(ranges)
    assert (everything_stored(), response.cookies, response["Cache-Control"]) == (before, {}, "no-store, private")


def test_a_true_value_shows_only_for_a_whole_answer_once_the_score_is_asked_for(url, client):
    assert "It is " not in client.get(url).text + client.post(url, typed(HOLDING)).text
    page = client.post(url, typed({"bridge": HOLDING["bridge"], "tower": (" <b>", 2, 1)}) | {"score": ""}).text
    assert ("It is 1,280 m." in page, "7,300" in page, "in 1 of 1 range" in page) == (True, False, True)
    assert 'value=" &lt;b&gt;"' in page
    assert "“&lt;b&gt;” is not a number" in page


def test_practice_is_offered_only_while_a_round_asks_for_numbers(study, client, link_of):
    for kind, is_offered in (("rating", False), ("quantiles", True)):
        questions.set_format(study, kind, Spec())
        round_, link = rounds.open_next(study), link_of(study, "ana")
        assert client.get(link).text.count("/practice/") == is_offered
        assert client.get(f"{link}practice/").status_code == (200 if is_offered else 302)
        rounds.close(round_)
        assert client.get(f"{link}practice/").status_code == 302


def test_practice_needs_a_link_that_works_and_any_consent(url, client, study):
    assert client.get(reverse("practice", args=["a" * 32])).status_code == 404
    Study.objects.update(consent="I agree.")
    assert client.get(url).status_code == 302
    links.revoke_all(study.experts.get(email__startswith="ana"))
    assert (client.get(url).status_code, client.post(url, {"score": ""}).status_code) == (404, 404)


def test_the_preview_leads_to_the_same_practice(url, owners_client, study):
    own = reverse("preview_practice", args=[study.id])
    assert own in owners_client.get(reverse("preview", args=[study.id])).text
    assert "in 5 of 5 ranges" in owners_client.post(own, typed(HOLDING) | {"score": ""}).text


def test_a_seed_on_the_same_subject_displaces_a_practice_question(url, client, study):
    seed = Question(study=study, key="S", kind="seed", text="Height of the EIFFEL tower?", known_value=330.25)
    seed.from_model = False
    questions.save(seed)
    page = client.post(url, typed(HOLDING) | {"score": ""}).text
    assert [each for each in ("eiffel", "7,300", "330.25") if each in page.lower()] == []
    assert (page.count("<legend>"), "A380" in page) == (5, True)


def test_each_practice_question_would_displace_itself_and_no_other(study):
    for fact in practice.FACTS:
        study.questions.update(text=str(fact.text))
        assert practice.facts_for(study) == [other for other in practice.FACTS if other is not fact][:5]
