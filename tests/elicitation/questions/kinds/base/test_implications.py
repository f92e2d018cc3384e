"""What an expert is told of their own answer: the range of a word, and what their numbers imply."""

import io
import math
import re
from statistics import NormalDist

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from elicitation.answering import on_behalf
from elicitation.models import Answer, RoundQuestion, Spec, Study
from elicitation.questions import kinds, questions
from elicitation.questions.quantities import Measure
from elicitation.rounds import rounds
from elicitation.runtime.documents import dump
from fuzzy import SCALES
from reports.transfer import offline
from tabular import Source
from tests.elicitation.support import items

DECADES = SCALES["decades"]
METRES = Measure(probability=False, unit="m")
z = NormalDist().inv_cdf


def implied(lowest, best, highest, measure=None, kind="quantiles", **more):
    question = RoundQuestion(kind=kind, spec_json=dump(Spec(measure=measure or Measure())))
    return kinds.implied(question, {"lowest": lowest, "best": best, "highest": highest, **more}, DECADES)


@pytest.mark.parametrize(
    ("numbers", "measure", "chance"),
    [
        # The upper quartile lies 0.6745 / 1.6449 = 0.41 of the way from the median to the 95 % quantile.
        ((1e-5, 1e-4, 1e-3), None, "above 1 in 3,900"),
        ((0.1, 0.5, 0.9), None, "above 0.71"),
        ((0.99, 0.999, 0.9999), None, "above 0.9996"),
        ((0, 100, 200), METRES, "above 140 m"),
        ((-300, -200, -100), METRES, "above -160 m"),
        ((1990, 2000, 2010), METRES, "above 2,004 m"),
        ((10, 1e3, 1e5), Measure(probability=False, log=True, unit="kg"), "above 6,600 kg"),
        ((0, 100, 100), METRES, "below 59 m"),
    ],
)
def test_the_sentence_gives_a_quartile_of_the_experts_own_distribution(numbers, measure, chance):
    assert implied(*numbers, measure) == f"That implies a 1 in 4 chance that it is {chance}."


def test_an_estimate_is_read_at_its_confidence_and_names_one_that_is_assumed():
    assert implied(0, 100, 200, METRES, "estimate", confidence=0.5).endswith("above 200 m.")
    words = "If you are {}\u00a0% sure of your range, that implies a 1 in 4 chance that it is above {} m."
    assert implied(0, 100, 200, METRES, "estimate") == words.format(90, 140)
    assert implied(0, 100, 200, METRES, "estimate", confidence=1) == words.format(99, 126)


def test_equal_values_are_called_certain():
    assert implied(12.5, 12.5, 12.5, METRES) == "That implies no doubt at all that it is exactly 12.5 m."
    assert implied(0.003, 0.003, 0.003).endswith("exactly 0.003.")


def test_ends_at_0_and_1_give_a_chance_that_is_true():
    assert implied(0, 0, 0.1).endswith("a 1 in 4 chance that it is above 1 in 24.")
    assert implied(0.9, 1, 1).endswith("a 1 in 4 chance that it is below 0.96.")
    assert implied(0, 0.5, 1, kind="estimate", confidence=0.2).endswith("1 in 4 or more that it is as high as 1.")


@given(st.lists(st.floats(1e-11, 1 - 1e-6), min_size=3, max_size=3, unique_by=lambda x: f"{x:.5g}").map(sorted))
def test_the_figure_as_it_is_rounded_has_the_chance_that_is_claimed(numbers):
    odds, figure = re.search(r"above (1 in )?(\S+)\.$", implied(*numbers)).groups()
    figure = float(figure.replace(",", ""))
    best, highest, shown = (math.log(p / (1 - p)) for p in (*numbers[1:], 1 / figure if odds else figure))
    assert 1 - NormalDist().cdf(z(0.95) * (shown - best) / (highest - best)) == pytest.approx(0.25, abs=0.0101)


@given(
    st.sampled_from([Measure(), METRES, Measure(probability=False, log=True), Measure(False, lowest=0, highest=1)]),
    st.lists(st.sampled_from([0.0, 1.0, 0.5, 5e-324, 1e100]) | st.floats(0, 1), min_size=3, max_size=3).map(sorted),
    st.sampled_from([{}, {"confidence": 0.1}, {"confidence": 0.8}, {"confidence": 1.0}]),
)
def test_every_answer_that_counts_has_a_sentence(measure, numbers, confidence):
    if not measure.fault(numbers):
        words = implied(*numbers, measure, "estimate", **confidence)
        assert "implies" in words
        assert not re.search(r"\b(nan|inf)\b", words)


@pytest.fixture
def post_numbers(study, client, link_of):
    questions.set_format(study, "quantiles", Spec())
    question, link = str(rounds.open_next(study).questions.first().id), link_of(study, "ana")

    def post(**fields):
        body = {"answers": [{"question": question, "choice": fields}]}
        return client.post(f"{link}rounds/1/save/", body, "application/json").json()["saved"][question]

    return post


def test_a_save_replies_with_the_sentence_and_the_page_keeps_it(post_numbers, client, link_of, study):
    assert post_numbers(lowest="1e-5", best="1e-4")["implied"] == ""
    sentence = "That implies a 1 in 4 chance that it is above 1 in 3,900."
    assert post_numbers(lowest="1e-5", best="1e-4", highest="1e-3")["implied"] == sentence
    for path in ("", "rounds/1/state/"):
        assert sentence in client.get(link_of(study, "ana") + path).text


def test_an_answer_is_saved_even_if_its_sentence_fails(post_numbers, monkeypatch):
    monkeypatch.setattr(Measure, "quantile", lambda *arguments: math.exp(1e4))
    state = post_numbers(lowest="0.1", best="0.2", highest="0.3")
    assert (state["counts"], state["implied"], Answer.objects.get().value["best"]) == (True, "", 0.2)


# Words with stated ranges

THIRD, FOURTH, FIFTH = DECADES.terms[2:5]
OF_FOURTH, OF_BOTH = "1 in 10,000 to 1 in 1,000", "1 in 100,000 to 1 in 1,000"


def text_of(response):
    return " ".join(re.sub("<[^>]+>", " ", response.text).split())


@pytest.fixture
def stated_round(study):
    Study.objects.update(scale_json=dump(DECADES))
    study.refresh_from_db()
    study.questions.filter(key="B").update(spec_json=dump(Spec(ranges=True)), on_demand=True)
    study.questions.filter(key="C").update(kind="risk", spec_json=dump(Spec(options=("Minor", "Major"))))
    return rounds.open_next(study)


def answer_all(answer, round_, who):
    fourth = {"choice": FOURTH.code}
    return answer(round_, who, A=fourth, B=fourth | {"to": THIRD.code}, C=fourth | {"severity": "2"})


def test_each_word_has_its_range_and_each_question_its_basis(stated_round, owners_client, link_of):
    study = stated_round.study
    for url in (link_of(study, "ana"), f"/studies/{study.id}/questions/preview/"):
        page = text_of(owners_client.get(url))
        assert (page.count(f"{FOURTH.label} {OF_FOURTH}"), page.count(f"{FOURTH.label} ({OF_FOURTH})")) == (3, 1)
        assert (page.count("How likely is this, per year?"), page.count("How likely is this, per demand?")) == (2, 1)
    assert f"{FOURTH.label} {OF_FOURTH}" in text_of(owners_client.get(f"/studies/{study.id}/questions/"))


def test_the_review_and_the_next_round_say_what_the_words_stood_for(stated_round, answer, client, link_of):
    for who in ("ana", "bo", "chidi"):
        answer_all(answer, stated_round, who)
    link = link_of(stated_round.study, "ana")
    own = [
        f"{FOURTH.label} {OF_FOURTH}, per year",
        f"{THIRD.label} to {FOURTH.label} {OF_BOTH}, per demand",
        f"{FOURTH.label}; Major {OF_FOURTH}, per year",
    ]
    assert all(each in text_of(client.get(f"{link}rounds/1/submit/")) for each in own)
    assert f"That spans {OF_BOTH}." in text_of(client.get(link))
    rounds.close(stated_round)
    second = rounds.open_next(stated_round.study)
    assert all(f"Your last answer: {each}" in text_of(client.get(link)) for each in own)
    likelihood, severity = next(x for x in items(second) if x.question.key == "C").feedback.distributions
    assert (likelihood.rows[3].stands_for, {row.stands_for for row in severity.rows}) == (OF_FOURTH, {""})


def test_a_scale_of_words_alone_shows_no_ranges(open_round, answer, client, link_of):
    answer(open_round, "ana", A="M")
    link = link_of(open_round.study, "ana")
    assert "stands-for" not in client.get(link).text + client.get(f"{link}rounds/1/submit/").text
    assert client.get(link).text.count("How likely is") == 1


def test_the_workbook_lists_words_with_their_ranges_and_reads_them_with_or_without(stated_round):
    part = stated_round.participations.first()
    book = openpyxl.load_workbook(io.BytesIO(offline.write(part)))
    sheet, listed = book["Answers"], book["Lists"]["D1"].value
    assert listed == f"{FOURTH.label} ({OF_FOURTH})"
    assert f"{FOURTH.label}: {OF_FOURTH}" in sheet["A2"].value
    row = next(cell.row for cell in sheet["B"] if "Tubing leaks" in (cell.value or ""))
    sheet.cell(row, 4, listed)
    book.save(filled := io.BytesIO())
    (given,) = offline.read(Source("ana.xlsx", filled.getvalue()), stated_round).given
    assert given.choice == {"choice": FOURTH.code}
    assert on_behalf.understood(stated_round.questions.get(key="A"), FIFTH.label, DECADES) == {"choice": FIFTH.code}
