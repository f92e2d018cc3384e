"""A verdict on the site: its doubts, its criterion, who sees the experts' dots, and when it is outdated."""

import io

import pytest
from django.urls import reverse
from pypdf import PdfReader

from elicitation.models import User
from elicitation.panel import panel
from elicitation.questions import formats, questions
from elicitation.rounds import rounds
from elicitation.runtime import jobs
from elicitation.studies import studies
from reports import stored
from reports.pdf import document
from riskmodel.assessing import assessments
from riskmodel.editor import versions
from riskmodel.models import Assessment
from tests.support import close_to, source

CALM, WORRIED = ({"lowest": best / 3, "best": best, "highest": best * 3} for best in (1e-8, 1e-3))


@pytest.fixture
def asked(empty_study):
    """Ten experts, who give quantiles for the two inputs of an OR gate."""
    events = source("event,label\nA,Seal leaks\nB,Valve leaks\n", "events.csv")
    versions.upload(empty_study, source("gate,type,inputs\nTOP,or,A B\n", "gates.csv"), events)
    questions.set_format(empty_study, *formats.specified("quantiles"))
    panel.add(empty_study, [panel.Newcomer(f"Expert {n}") for n in range(10)])
    return empty_study


@pytest.fixture
def run_round(api, asked):
    def run(a, b=(CALM,) * 10):
        rounds.plan(asked, [])
        round_ = rounds.open_next(asked, by_mail=False)
        given = [(key, n, answer) for key, row in (("A", a), ("B", b)) for n, answer in enumerate(row, 1) if answer]
        entries = [{"expert": f"E{n}", "question": key, "answer": answer} for key, n, answer in given]
        assert api(f"POST rounds/{round_.id}/answers/", {"answers": entries}).status_code < 300
        rounds.close(round_)
        jobs.perform_queued(asked)
        return Assessment.objects.last()

    return run


def verdict(api, assessment):
    found = api(f"GET assessments/{assessment.id}/result/").json()["verdict"]
    return found and (found["outcome"], [each["code"] for each in found["doubts"]])


def ask_next(api, assessment):
    return api(f"GET rounds/{assessment.aggregation.round_id}/ask-next/").json()


@pytest.mark.parametrize(
    ("a", "b"),
    [([None] * 5, [CALM] * 5), (["cannot judge"] * 5, [CALM] * 5), ([None] * 5, [None] * 5)],
    ids=["skip", "abstain", "leave"],
)
def test_the_flip_to_a_pass_is_flagged_when_five_worried_experts_drop_a_question(api, run_round, a, b):
    assert verdict(api, run_round([CALM] * 5 + [WORRIED] * 5)) == ("not-acceptable", ["spread"])
    second = run_round([CALM] * 5 + a, [CALM] * 5 + b)
    assert verdict(api, second) == ("borderline", ["lost-answers"])
    assert (ask_next(api, second)["is_firm"], ask_next(api, second)["doubts"][0]["code"]) == (False, "lost-answers")
    assert verdict(api, run_round([CALM] * 5 + a, [CALM] * 5 + b)) == ("borderline", ["lost-answers"])


def test_experts_who_change_their_minds_give_a_firm_pass(api, run_round, owners_client):
    run_round([CALM] * 5 + [WORRIED] * 5)
    second = run_round([CALM] * 10)
    assert (verdict(api, second), ask_next(api, second)["is_firm"]) == (("acceptable", []), True)
    page = owners_client.get(reverse("riskmodel:ask_next", args=[second.aggregation.round_id])).text
    assert all(words in page for words in ("The verdict is firm", "Get data", "Another round would not narrow"))
    assert "data-doubt" not in owners_client.get(second.get_absolute_url()).text


def test_an_answer_to_a_question_with_another_meaning_is_not_lost(api, run_round, asked):
    run_round([CALM] * 5 + [WORRIED] * 5)
    asked.questions.filter(key="A").update(meaning=1)
    assert verdict(api, run_round([CALM] * 5)) == ("acceptable", [])


def test_a_panel_of_one_is_told_to_ask_again(api, run_round):
    found = ask_next(api, run_round([CALM], [CALM]))
    assert ([(x["answers"], x["advice"]) for x in found["proposed"]], found["is_firm"]) == (
        [(1, "ask-again")] * 2,
        False,
    )


def test_a_draft_can_leave_out_what_only_data_can_narrow(api, run_round, asked):
    split = [{key: value * factor for key, value in CALM.items()} for factor in (1, 100) * 5]
    first = run_round(split, [{"lowest": 1e-9, "best": 1e-7, "highest": 1e-5}] * 10)
    found = api(f"POST rounds/{first.aggregation.round_id}/ask-next/", {"share": 0.99, "skip_data": True}).json()
    assert {x["question"]: x["advice"] for x in found["proposed"]} == {"A": "ask-again", "B": "get-data"}
    assert [each.key for each in rounds.open_next(asked, by_mail=False).questions.all()] == ["A"]


def test_only_those_who_may_see_answers_see_each_experts_top_event(api, api_as, run_round, asked, client):
    assessment = run_round([CALM] * 7 + [WORRIED] * 3)
    viewer = User.objects.create_user("viewer@example.org", "a long password", "Vic")
    asked.memberships.create(user=viewer, role="viewer")
    pages = [assessment.get_absolute_url(), reverse("riskmodel:top_event", args=[assessment.aggregation_id])]
    pages.append(reverse("riskmodel:headline", args=[assessment.aggregation.round_id]))
    for user, count in ((asked.memberships.get(role="owner").user, 10), (viewer, 0)):
        top = api_as(user)(f"GET assessments/{assessment.id}/result/").json()["top"]
        assert (len(top.get("by_expert", ())), top["spread"]["above_limit"]) == (count, 0.3)
        client.force_login(user)
        for page in (client.get(url).text for url in pages):
            assert (page.count('class="expert'), page.count("expert above")) == (count, 0.3 * count)
            assert ("By each expert" in page) == bool(count)
            assert 'data-doubt="spread"' in page
            assert assessment.result.spread.wording in page


def test_the_reports_first_page_has_the_range_the_verdict_and_each_doubt(run_round):
    assessment = run_round([CALM] * 7 + [WORRIED] * 3)
    first = PdfReader(io.BytesIO(document.report(stored.Subject.of(assessment), "viewer", lambda share: None))).pages[0]
    text, result = "".join(first.extract_text().split()), assessment.result
    wanted = [
        "Panel’s range",
        result.verdict.wording,
        "a criterion for pipelines",
        *(x.message for x in result.verdict.doubts),
    ]
    assert [words for words in wanted if "".join(words.split()) not in text] == []
    assert "Eachdot" not in text


def test_the_studys_criterion_judges_and_a_change_makes_a_new_assessment(api, run_round, asked, owners_client):
    first = run_round([WORRIED] * 10)
    assert "nobody has chosen a limit" in owners_client.get(first.get_absolute_url()).text
    for criterion, limit, expected in (
        ("own", 0.1, "acceptable"),
        ("none", None, None),
        ("dnv", None, "not-acceptable"),
        ("own", 0.1, "acceptable"),
    ):
        studies.set_criterion(asked, criterion, limit)
        jobs.perform_queued(asked)
        leading = assessments.leading(type(first.aggregation).objects.get())
        assert verdict(api, leading) == (expected and (expected, []))
        assert "nobody has chosen a limit" not in owners_client.get(leading.get_absolute_url()).text
        cases = api(f"GET assessments/{leading.id}/result/").json()["comparisons"]["methods"]["cases"]
        assert {case["top"]["outcome"] for case in cases.values()} == {expected}
    old = api(f"GET assessments/{first.id}/result/").json()
    assert (old["verdict"]["rank"], [each["code"] for each in old["outdated_because"]]) == (4, ["criterion-changed"])
    assert owners_client.post(reverse("riskmodel:again", args=[first.id])).url == leading.get_absolute_url()


def test_the_api_flags_a_result_whose_weights_or_model_have_changed(api, run_round, asked):
    def flags():
        paths = [f"aggregations/{assessment.aggregation_id}/", f"assessments/{assessment.id}/"]
        found = [api(f"GET {path}{end}").json()["outdated"] for path in paths for end in ("", "result/")]
        return [*found, api(f"GET studies/{asked.id}/assessments/").json()["results"][0]["outdated"]]

    asked.experts.update(weight=1)
    assessment = run_round([CALM] * 10)
    assert flags() == [False] * 5
    asked.experts.filter(number=1).update(weight=5)
    assert flags() == [True] * 5
    assert (
        "weights or the anchors have changed" in api(f"GET assessments/{assessment.id}/result/").json()["warnings"][0]
    )
    asked.experts.update(weight=1)
    versions.upload(
        asked, source("gate,type,inputs\nTOP,and,A B\n", "gates.csv"), source("event\nA\nB\n", "events.csv")
    )
    assert flags() == [False, False, True, True, True]


def test_a_studys_own_method_pools_its_numbers(run_round, asked):
    asked.numeric_method = "mixture"
    asked.save()
    event = run_round([CALM] * 7 + [WORRIED] * 3).aggregation.result.events[0]
    assert event.estimate.probability == close_to(event.spread.p50, 1e-6)
    assert event.estimate.support.lower < CALM["lowest"] < WORRIED["highest"] < event.estimate.support.upper


def test_a_mark_per_demand_clears_the_doubt_only_once_the_experts_were_asked_so(api, run_round, asked):
    def upload(mark):
        events = source(f"event,label,on_demand\nA,Seal leaks,no\nB,Valve leaks,{mark}\n", "events.csv")
        return versions.upload(asked, source("gate,type,inputs\nTOP,and,A B\n", "gates.csv"), events)

    upload("no")
    assert verdict(api, run_round([WORRIED] * 10)) == ("borderline", ["time-basis"])
    marked = assessments.request_current(upload("yes"))
    jobs.perform_queued(asked)
    assert verdict(api, marked) == ("borderline", ["time-basis"])
    assert "were not asked so" in api(f"GET assessments/{marked.id}/result/").json()["warnings"][0]
    assert verdict(api, run_round([WORRIED] * 10)) == ("acceptable", [])
