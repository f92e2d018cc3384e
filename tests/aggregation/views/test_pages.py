"""From the pages that collect each input to the stored result."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from scipy import stats

from aggregation import runs
from aggregation.methods import Estimates, Measure, Quantity, fit_cooke
from aggregation.models import Aggregation
from elicitation.answering import answers, questionnaire
from elicitation.models import Question, Spec, User
from elicitation.questions import questions
from elicitation.rounds import rounds
from elicitation.runtime import jobs
from tests.aggregation.methods.cooke.test_fitting import dtt
from tests.aggregation.methods.weights.test_weightings import PREFERENCES
from tests.elicitation.support import items
from tests.support import close_to

WHO = ("ana", "bo", "chidi")
TRUTH = "731.25"


@pytest.fixture
def post(owners_client, study):
    def send(name, data=None, on=study):
        response = owners_client.post(reverse(name, args=[on.id]), data or {}, follow=True)
        jobs.perform_queued(study)
        assert response.status_code == 200
        return response

    return send


@pytest.fixture
def weights(post, answer):
    """Close a round in which everyone rates every event, and aggregate it with these weights."""

    def aggregate(round_, weighting):
        if round_.is_open:
            for who in WHO:
                answer(round_, who, A="M", B="L", C="H")
            rounds.close(round_)
        page = post("aggregation:create", {"method": "linear", "weighting": weighting}, on=round_)
        aggregation = Aggregation.objects.get(pk=page.context["aggregation"].id)
        return [each.weight for each in aggregation.result.weights] if aggregation.is_done else aggregation.error

    return aggregate


def give(round_, who, kind, *fields):
    asked = round_.questions.filter(kind=kind)
    part = round_.participations.get(expert__email__startswith=who)
    return list(answers.save(part, [answers.Given(x.id, y) for x, y in zip(asked, fields, strict=False) if y]).values())


def add_seed(post, key="S1", truth=TRUTH):
    return post("new_seed", {"key": key, "text": "How deep?", "unit": "m", "log": "linear", "known_value": truth})


def ends(*values):
    return dict(zip(("lowest", "best", "highest", "confidence"), map(str, values), strict=False))


def test_profiles_entered_by_experts_are_scored_by_the_edited_table(study, post, weights, owners_client):
    post("aggregation:ask_profile", {"asked": "yes"})
    round_ = rounds.open_next(study)
    for who, position, years in zip(WHO, ("Professor", "Engineer", "Operator"), ("31", "10", "2,5"), strict=True):
        give(round_, who, "profile", {"position": position, "years": years, "education": "B.Sc."})
    assert weights(round_, "profile") == close_to([13 / 26, 8 / 26, 5 / 26])
    assert "Professor" not in str(list(Aggregation.objects.values()))

    formset = owners_client.get(reverse("aggregation:score_table", args=[study.id])).context["formset"]
    data = {x.html_name: "" if x.value() is None else x.value() for y in [formset.management_form, *formset] for x in y}
    assert "lists “professor” twice" in post("aggregation:score_table", data | {"form-1-level": "professor"}).text
    post("aggregation:score_table", data | {"form-0-score": "19"})
    assert weights(round_, "profile") == close_to([27 / 40, 8 / 40, 5 / 40])


def test_the_standings_of_two_coordinators_merge(study, open_round, post, weights, owners_client):
    ids = [str(expert.id) for expert in study.experts.all()]
    post("aggregation:rate", dict(zip(ids, ["very important", "medium", ""], strict=True)))
    assert "Nobody has rated the standing of E3" in weights(open_round, "intuitionistic")
    colleague = User.objects.create_user("colleague@example.org", "x")
    study.memberships.create(user=colleague, role="coordinator")
    owners_client.force_login(colleague)
    post("aggregation:rate", dict(zip(ids, ["", "medium", "important"], strict=True)))
    assert weights(open_round, "intuitionistic") == pytest.approx([0.40618, 0.23753, 0.35629], abs=5e-6)


def test_comparisons_in_words_become_preferences_and_are_asked_once(study, post, weights, owners_client):
    assert (
        "Both barriers fail\nWellhead is struck"
        in owners_client.get(reverse("aggregation:weights", args=[study.id])).text
    )
    post("aggregation:alternatives", {"alternatives": "Leak\n\n Fire \nBlast"})
    first = rounds.open_next(study)
    strongly = {"choice": "second", "strength": "0.8", "confidence": "0.6"}
    same = {"choice": "same", "confidence": "1"}
    (state,) = give(first, "ana", "pair", strongly)
    assert state.reading == "“Fire” matters strongly more; not very sure"
    assert questionnaire.unconnected(items(first)) == ["Blast"]
    assert "which the weights rest on: Ana Silva" in owners_client.get(reverse("close_round", args=[first.id])).text
    give(first, "bo", "pair", same, "cannot judge", same)
    give(first, "chidi", "pair", same, same, same)
    assert "comparisons of E1 do not connect Leak with Blast" in weights(first, "preference")

    second = rounds.open_next(study)
    asked = items(second)
    assert [item.question.spec.options for item in asked[3:]] == [("Leak", "Blast"), ("Fire", "Blast")]
    give(second, "ana", "pair", None, same)
    found = weights(second, "preference")
    assert found[0] < found[1] == found[2]
    assert second.aggregations.last().inputs.preferences[0].components == close_to((0.12, 0.48, 0.12, 0.48))


def test_comparisons_from_a_table_may_name_experts_in_any_way(open_round, post, weights):
    table = PREFERENCES.replace("A,", "E1,").replace("B,", "bo@example.org,").replace("C,", "chidi okafor,")
    post("aggregation:preferences", {"table": SimpleUploadedFile("pairs.csv", table.encode()), "confirm": ""})
    broken = SimpleUploadedFile("pairs.csv", table.rsplit("\n", 2)[0].encode())
    assert "pairs.csv: The comparisons of E3 do not connect" in post("aggregation:preferences", {"table": broken}).text
    assert weights(open_round, "preference") == pytest.approx([0.35432, 0.34544, 0.30024], abs=5e-6)


def test_seed_questions_give_cookes_weights_and_no_expert_can_fetch_a_true_value(study, post, weights, client, link_of):
    add_seed(post)
    add_seed(post, "LATER", "")
    round_, given = rounds.open_next(study), [(500, 700, 900), (1, 2, 3), (100, 800, 2000)]
    link, seen = link_of(study, "ana"), ""
    for who, answer in zip(WHO, given, strict=True):
        seen += str(give(round_, who, "seed", ends(*answer)))
    seen += client.get(link).text + client.post(f"{link}rounds/1/submit/", follow=True).text
    seed = Quantity("S1", "", "quantiles", Measure(False), float(TRUTH))
    expected = [each.weight for each in fit_cooke(Estimates((seed,), WHO, (tuple(given),))).experts]
    assert weights(round_, "performance") == close_to(expected)
    seen += client.get(link).text
    second = rounds.open_next(study)
    seen += client.get(link).text + str(list(second.questions.values())) + str(list(second.messages.values()))
    assert "How deep?" in seen
    assert TRUTH not in seen
    assert weights(second, "performance") == close_to(expected)

    post("question", {"text": "How deep?", "known_value": "2"}, on=study.questions.get(key="S1"))
    assert runs.changes(second.aggregations.last())
    assert weights(second, "performance")[1] > 0.9


def test_each_kind_of_answer_reaches_the_tree(study, post, answer, owners_client):
    post("questions", {"format": "range", "log": "log"})
    for key, kind in (("B", "estimate"), ("C", "quantiles")):
        post("question", {"format": kind, "log": "log"}, on=study.questions.get(key=key))
    post("new_question", {"key": "RATE", "text": "Leak rate?", "format": "estimate", "unit": "g/s", "log": "linear"})
    round_ = rounds.open_next(study)
    give(round_, "ana", "rating", {"choice": "FH", "to": "FL", "confidence": "0.8"})
    give(round_, "ana", "estimate", ends("1e-3", "1 in 100", "10 %", "90"), ends(5, "20 g/s", "1 000"))
    give(round_, "ana", "quantiles", ends("0,0001", "0.001", "0.01"))
    rounds.close(round_)
    jobs.perform_queued(study)
    aggregation = round_.aggregations.get()
    a = 10 ** (-2.301 * ((1 - (score := (0.8 / 1.1 + 0.3 / 1.1) / 2)) / score) ** (1 / 3))
    assessment = aggregation.assessments.get()
    assert assessment.result.solution.top.probability == close_to(1 - (1 - a * 0.01) * (1 - 0.001))
    assert aggregation.inputs.ratings.confidences == ((0.8,),)
    page = owners_client.get(aggregation.get_absolute_url())
    assert "20 g/s; the panel’s range is" in page.text
    assert "cooke" in dict(page.context["form"].fields["numeric_method"].choices)
    assert [*dict(page.context["form"].fields["weighting"].choices)] == ["equal"]
    for number in range(4):
        assert "The arithmetic" in owners_client.get(reverse("aggregation:event", args=[aggregation.id, number])).text
    book = owners_client.get(reverse("reports:assessment_workbook", args=[assessment.id])).getvalue()
    sheets = pd.read_excel(io.BytesIO(book), sheet_name=None)
    assert (list(sheets["Estimates"]["Best"].dropna()), list(sheets["Ratings"]["Answer"])) == ([0.01, 20], ["FL..FH"])


def test_known_probabilities_anchor_the_conversion(closed_round, post):
    for key, known in (("A", "1 in 100"), ("B", "1e-4")):
        post("question", {"format": "term", "log": "log", "known_value": known}, on=Question.objects.get(key=key))
    post("aggregation:create", {"method": "linear", "weighting": "equal", "conversion": "anchored"}, on=closed_round)
    events = closed_round.aggregations.last().result.events
    assert [event.estimate.probability for event in events[:2]] == close_to([1e-2, 1e-4])


def test_trying_a_method_changes_the_headline_only_once_it_is_adopted(closed_round, post, answer):
    post("aggregation:create", {"method": "murphy", "weighting": "equal", "beta": "0.1"}, on=closed_round)
    first, murphy = closed_round.aggregations.all()
    assert (runs.leading(closed_round), runs.request(closed_round, "murphy")) == (first, murphy)
    post("aggregation:adopt", {"adopt": ""}, on=murphy)
    second = rounds.open_next(closed_round.study)
    answer(second, "ana", A="M")
    rounds.close(second)
    jobs.perform_queued(second.study)
    assert (runs.leading(closed_round), runs.leading(second).settings.method) == (murphy, "murphy")
    assert "not-independent" in [warning.code for warning in runs.leading(second).result.warnings]


def test_refused_settings_come_back_as_typed(closed_round, post):
    page = post("aggregation:create", {"method": "deng", "weighting": "equal", "reliability": "1,5"}, on=closed_round)
    assert "reliability must be above 0 and at most 1" in page.text
    assert 'value="1,5"' in page.text


@pytest.mark.parametrize("subject", ["methods", "experts"])
def test_a_comparison_shows_the_top_event_that_each_case_would_give(closed_round, owners_client, answer, subject):
    aggregation = closed_round.aggregations.get()
    url = reverse("aggregation:comparison", args=[aggregation.id, subject])
    owners_client.post(url)
    closed_round.study.experts.update(weight=1)
    closed_round.study.experts.filter(number=2).update(weight=0)
    name, other = {"methods": ("deng", ("deng", "equal")), "experts": ("E2", ("linear", "given"))}[subject]
    other = runs.request(closed_round, *other)
    jobs.perform_queued(closed_round.study)
    top = next(x for x in aggregation.analyses.get(subject=subject).impacts.get().result.variants if x.name == name)
    expected = other.assessments.get().result
    assert [top.probability, top.highest] == close_to(
        [expected.solution.top.probability, expected.solution.estimate.support.upper]
    )
    assert (top.rank, top.outcome) == (expected.verdict.rank, expected.verdict.outcome)
    assert top.title in owners_client.get(re.search(r'hx-get="(.+?)"', owners_client.get(url).text)[1]).text


def test_evidence_that_is_too_vague_gives_the_top_event_bounds_but_no_verdict(open_round, answer, owners_client):
    for who, term in zip(WHO, ("VL", "M", "VH"), strict=True):
        answer(open_round, who, A="M", B="M", C=term)
    rounds.close(open_round)
    yager, dempster = runs.request(open_round, "yager"), runs.request(open_round, "dempster", reliability=1)
    jobs.perform_queued(open_round.study)
    result = yager.assessments.get().result
    assert (result.verdict, [gate.probability is None for gate in result.solution.gates]) == (None, [True, False])
    assert "too vague for a point value" in owners_client.get(reverse("riskmodel:top_event", args=[yager.id])).text
    assert "no probability for C (the answers are in total conflict)" in dempster.assessments.get().error
    for aggregation in (yager, dempster):
        for url in (aggregation.get_absolute_url(), reverse("aggregation:event", args=[aggregation.id, 2])):
            assert not re.search(r"\b(nan|None)\b", owners_client.get(url).text)


def test_a_viewer_sees_neither_answers_nor_any_experts_influence(closed_round, client):
    aggregation = closed_round.aggregations.get()
    analysis = runs.analyse(aggregation, "experts")
    jobs.perform_queued(closed_round.study)
    viewer = User.objects.create_user("viewer@example.org", "x")
    closed_round.study.memberships.create(user=viewer, role="viewer")
    client.force_login(viewer)
    hidden = [reverse("aggregation:event", args=[aggregation.id, 0]), reverse("riskmodel:impact", args=[analysis.id])]
    assert {client.get(url).status_code for url in [*hidden, analysis.get_absolute_url()]} == {404}


def test_a_new_tree_keeps_the_seeds_and_how_each_event_is_answered(study, post):
    add_seed(post)
    questions.set_format(study, "estimate", Spec())
    questions.set_events(study, [Question(key="a", text="A"), Question(key="NEW", text="New")])
    assert dict(questions.current(study).values_list("key", "kind")) == {
        "a": "estimate",
        "NEW": "estimate",
        "S1": "seed",
    }
    assert "Another question has" in add_seed(post, "new").text


def test_excalibur_files_are_scored_on_a_page(owners_client):
    text = dtt((1, "<b>", 1, "Q", "UNI 1 2 3"), (2, "B", 1, "Q", "UNI 5 6 7"))
    files = {
        "assessments": SimpleUploadedFile("a.dtt", text.encode()),
        "realisations": SimpleUploadedFile("a.rls", b"1 Q 2.5 UNI"),
    }
    page = owners_client.post(reverse("aggregation:excalibur"), files | {"scheme": "global-opt"})
    assert page.context["calibration"].experts[0].bins == (0, 0, 1, 0)
    assert "&lt;b&gt;" in page.text


def test_excalibur_files_are_weighted_by_the_chosen_scheme(owners_client):
    def weights(scheme):
        text = dtt((1, "NEAR", 1, "Q", "UNI 1 2 3"), (2, "FAR", 1, "Q", "UNI 5 6 7"))
        files = {
            "assessments": SimpleUploadedFile("a.dtt", text.encode()),
            "realisations": SimpleUploadedFile("a.rls", b"1 Q 2.5 UNI"),
        }
        page = owners_client.post(reverse("aggregation:excalibur"), files | {"scheme": scheme})
        return [each.weight for each in page.context["calibration"].experts]

    # The two are equally informative. The true value lies in NEAR's bin of 45 % and in FAR's of 5 %.
    calibrations = stats.chi2.sf(-2 * np.log([0.45, 0.05]), 3)
    assert weights("global") == close_to(list(calibrations / calibrations.sum()))
    assert weights("equal") == [0.5, 0.5]
