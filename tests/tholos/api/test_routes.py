import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from elicitation.models import Answer, Entry, Question, Study, Token
from elicitation.rounds import rounds
from elicitation.runtime import jobs


def test_a_token_is_shown_once_stored_as_a_digest_and_can_be_revoked(owners_client, api_as):
    key = re.search(r"tholos_[\w-]{40}", owners_client.post(reverse("token"), {"name": "Notebook"}).text)[0]
    assert key not in owners_client.get(reverse("password")).text + str(list(Token.objects.values()))
    script = api_as(None).client
    assert script.get("/api/v1/studies/", headers={"Authorization": f"Bearer {key}"}).status_code == 200
    assert script.get("/", headers={"Authorization": f"Bearer {key}"}).status_code == 302
    owners_client.post(reverse("token"), {"revoke": Token.objects.get().id})
    assert script.get("/api/v1/studies/", headers={"Authorization": f"Bearer {key}"}).status_code == 401


def test_a_signed_in_browser_may_read_but_not_be_made_to_write(api_as, owner):
    browser = api_as(None)
    browser.client.force_login(owner)
    assert [browser("GET studies/").status_code, browser("POST studies/", {"title": "x"}).status_code] == [200, 403]


def test_every_error_has_one_shape(api, api_as, open_round, settings):
    rounds.close(open_round)
    late = {"answers": [{"expert": "E1", "question": "A", "answer": "M"}]}
    replies = [
        api("POST studies/", "{"),
        api("POST studies/", "[" * 100_000),
        api_as(None)("GET studies/"),
        api("GET nowhere/"),
        api("DELETE studies/"),
        api(f"POST rounds/{open_round.id}/answers/", late),
        api("POST studies/", "{}", CONTENT_LENGTH=str(10**9)),
        api("POST studies/", "a=1", content_type="text/plain"),
    ]
    settings.API_RATE = 0
    replies.append(api("GET studies/"))
    assert [each.status_code for each in replies] == [400, 400, 401, 404, 405, 409, 413, 415, 429]
    assert {(*each.json(), *each.json()["error"]) for each in replies} == {("error", "code", "message", "problems")}
    assert 0 < int(replies[-1]["Retry-After"]) <= 60


def test_a_misspelt_key_is_refused_with_its_place_and_nobody_is_added(api, empty_study):
    reply = api(
        f"POST studies/{empty_study.id}/experts/",
        [{"name": "Ana"}, {"name": "Bo", "weigth": 2}, {"name": "C", "weight": "nan"}],
    )
    assert [each["place"] for each in reply.json()["error"]["problems"]] == ["1.weigth", "2.weight"]
    assert not empty_study.experts.exists()


def test_lists_come_in_pages_at_a_fixed_number_of_queries(api, closed_round):
    found, counts = [], []
    for size in (2, 2, 9):
        with CaptureQueriesContext(connection) as queries:
            found.append(api(f"GET rounds/{closed_round.id}/answers/?page_size={size}").json())
        counts.append(len(queries))
    assert (found[1]["count"], [x["reading"] for x in found[1]["results"]], counts[1]) == (
        9,
        ["Medium", "High"],
        counts[2],
    )
    assert api.client.get(found[1]["next"]).json()["results"] == found[2]["results"][2:4]


def test_answers_of_any_kind_are_entered_all_or_none_under_the_callers_name(api, study, owner):
    new = [
        {"key": "N", "text": "Years?", "kind": "estimate", "unit": "years"},
        {"key": "R", "text": "Leak", "kind": "range"},
    ]
    assert api(f"POST studies/{study.id}/questions/", new).status_code == 201
    path = f"POST rounds/{api(f'POST studies/{study.id}/rounds/').json()['id']}/answers/"
    given = {"A": "fairly high", "B": "cannot judge", "N": {"lowest": 1, "best": 2.5, "highest": 9}, "R": "L..M"}
    entries = [{"expert": "E2", "question": key, "answer": answer} for key, answer in given.items()]
    faulty = [
        {"expert": "E1", "question": "N", "answer": {"best": 1}},
        {"expert": "E9", "question": "A", "answer": "M"},
    ]
    problems = api(path, {"answers": entries + faulty}).json()["error"]["problems"]
    assert ([each["place"] for each in problems], Answer.objects.count()) == (["answers.4", "answers.5"], 0)
    api(path, {"answers": entries})
    assert list(Answer.objects.order_by("question__position").values_list("value", flat=True)) == [
        *({"term": "FH"}, {"cannot_judge": True}, {"lowest": 1, "best": 2.5, "highest": 9}, {"term": "L", "to": "M"}),
    ]
    assert {entry.user for entry in Entry.objects.filter(action="answered")} == {owner}


def test_the_rules_of_the_pages_hold(api, closed_round):
    study, event = closed_round.study, Question.objects.get(key="A")
    refused = [
        api(f"PATCH studies/{study.id}/", {"anonymous": False}),
        api(f"PATCH studies/{study.id}/", {"scale": "qin-7"}),
        api(f"PATCH questions/{event.id}/", {"text": "Reworded"}),
        api(f"PATCH questions/{event.id}/", {"kind": "yes-no"}),
        api(f"DELETE experts/{study.experts.first().id}/"),
        api(f"PATCH studies/{study.id}/plan/", {"deadline": "2099-01-01T00:00"}),
        api(f"POST rounds/{closed_round.id}/aggregations/", {"reliability": 2}),
    ]
    assert [each.status_code for each in refused] == [400] * 7
    assert api(f"PATCH questions/{event.id}/", {"kind": "range", "known_value": 1e-3}).json()["kind"] == "range"
    plan = api(f"PATCH studies/{study.id}/plan/", {"left_out": ["A"], "rules": {"iqr": 2}}).json()
    assert (plan["left_out"], plan["rules"]["iqr"], plan["rules"]["share"]) == (["A"], 2, 0.7)


def test_a_model_goes_in_and_a_what_if_comes_out(api):
    study = api("POST studies/", {"title": "Pumps"}).json()["id"]
    model = b"format: 1\ngates: {TOP: {type: and, inputs: [A, B]}}\nevents: {A: 0.1, B: 0.2}"
    stored = api.client.post(
        f"/api/v1/studies/{study}/models/", {"files": [SimpleUploadedFile("m.yaml", model)]}
    ).json()
    job = api(f"POST models/{stored['id']}/assessments/", {"changes": {"A": "x3"}}).json()
    assert api(f"GET assessments/{job['id']}/result/").status_code == 400
    jobs.perform_queued(Study.objects.get())
    assert api(f"GET assessments/{job['id']}/result/").json()["top"]["probability"] == pytest.approx(0.06)


def test_a_bundle_goes_out_and_comes_back_and_only_an_owner_gets_names(api, api_as, closed_round, django_user_model):
    study, colleague = closed_round.study, django_user_model.objects.create_user("kim@example.org", "x")
    study.memberships.create(user=colleague, role="coordinator")
    assert api_as(colleague)(f"POST studies/{study.id}/exports/", {"kind": "named-bundle"}).status_code == 400
    export = api(f"POST studies/{study.id}/exports/", {"kind": "named-bundle"}).json()["id"]
    jobs.perform_queued(study)
    assert api_as(colleague)(f"GET exports/{export}/content/").status_code == 404
    content = api(f"GET exports/{export}/content/").getvalue()
    copy = api.client.post("/api/v1/bundles/", {"bundle": SimpleUploadedFile("s.tholos", content)}).json()["id"]
    assert api(f"GET studies/{copy}/experts/").json()["results"][0]["name"] == "Ana Silva"
