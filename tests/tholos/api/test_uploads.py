import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from elicitation.models import Message, Study
from elicitation.runtime import jobs
from tests.support import ROOT, close_to, everything_stored

WEIGHTED = (ROOT / "tests/data/sheets/weight-column-long.csv").read_text()


def file(text, name="table.csv"):
    return SimpleUploadedFile(name, text.encode())


@pytest.fixture
def send(api):
    return lambda line, **data: api.client.generic(
        line.split()[0], f"/api/v1/{line.split()[1]}", encode_multipart(BOUNDARY, data), MULTIPART_CONTENT
    )


def study_rows():
    return [rows for rows in everything_stored() if rows and not {"ends_at", "used_at"} & set(rows[0])]


def test_a_dry_run_gives_the_reading_and_the_first_results_and_stores_nothing(send):
    before = study_rows()
    reply = send("POST studies/import/", files=file(WEIGHTED), choices='{"scale": "common-7"}', dry_run="true")
    found = reply.json()
    assert (reply.status_code, found["study"], study_rows()) == (200, None, before)
    assert [x["role"] for x in found["readings"][0]["blocks"][0]["columns"]] == ["event", "expert", "weight", "answer"]
    first = found["first_results"]
    assert (first["rounds"], first["weighted"]) == ([{"number": 1, "questions": 1, "experts": 3, "answers": 3}], True)
    assert (first["events"][0]["id"], first["events"][0]["value"]) == ("X1", close_to(3.6e-4, 0.02))


def test_an_imported_study_has_the_first_results_as_its_official_ones(send, api):
    table = "event,expert,lowest,best,highest\nA,Ana,0.1,{},0.8\nA,Bo,0.2,0.5,0.9\n"
    files = [file(table.format(0.3), "round 2.csv"), file(table.format(0.7), "round 1.csv")]
    reply = send(
        "POST studies/import/", files=files, choices=file('{"unit": "%"}', "c.json"), title="Wells", limit=0.01
    )
    study = Study.objects.get(pk=reply.json()["study"]["id"])
    assert (reply.status_code, study.title, study.criterion, Message.objects.count()) == (201, "Wells", "own", 0)
    assert reply.json()["notes"] == ["round 2.csv is round 2; round 1.csv is round 1."]
    jobs.perform_queued(study)
    official = api(f"GET rounds/{study.rounds.get(number=2).id}/aggregation/").json()["id"]
    probability = api(f"GET aggregations/{official}/result/").json()["events"]["A"]["probability"]
    assert [probability, reply.json()["first_results"]["events"][0]["value"]] == close_to([0.004, 0.004])


def test_a_refusal_names_the_choice_that_settles_it_and_tells_how_far_the_file_was_read(send):
    tables = ("event,E1,E2,Chair\nA,7,9,1\n", "event,E1,E2,Chair\nA,8,9,2\n")

    def imported(**data):
        return send("POST studies/import/", files=[file(x, f"{n}.csv") for n, x in enumerate(tables)], **data).json()

    error = imported()["error"]
    assert ({x["choice"] for x in error["problems"]}, len(error["readings"])) == ({"columns"}, 2)
    found = imported(choices=json.dumps([{"columns": {"Chair": "answer"}}, {"columns": {"Chair": "ignore"}}]))
    assert ([x["experts"] for x in found["first_results"]["rounds"]], found["first_results"]["events"]) == ([3, 2], [])


@pytest.mark.parametrize(
    "choices", ["{", "7", '{"colums": {}}', "[{}, {}]", '{"header_row": 0}', '{"unit": "\\ud800"}']
)
def test_faulty_choices_are_refused(send, choices):
    reply = send("POST studies/import/", files=file(WEIGHTED), choices=choices)
    assert (reply.status_code, reply.json()["error"]["problems"][0]["place"]) == (400, "choices")


def test_an_import_needs_a_token(api_as):
    assert api_as(None).client.post("/api/v1/studies/import/", {"files": file(WEIGHTED)}).status_code == 401


def test_a_model_takes_choices_for_each_file(send, empty_study):
    files = [file("gate,type,inputs\nTOP,or,A B\n", "g.csv"), file("event,Chance\nA,0.1\nB,\n", "e.csv")]
    choices = json.dumps([{}, {"columns": {"Chance": "probability"}}])
    found = send(f"POST studies/{empty_study.id}/models/", files=files, choices=choices).json()
    assert [(x["file"], x["table"]) for x in found["readings"]] == [("g.csv", "gates"), ("e.csv", "events")]
    assert list(empty_study.questions.values_list("key", flat=True)) == ["B"]


def test_preferences_take_choices_and_say_what_was_left_out(send, study):
    line, table = f"PUT studies/{study.id}/preferences/", "expert,first,second,mu,{}\nE1,Leak,Fire,0.7,0.2{}\n"
    assert send(line, table=file(table.format("nu", ""))).status_code == 204
    assert "column “Page”" in send(line, table=file(table.format("nu,Page", ",3"))).json()["notes"][0]
    found = send(line, table=file(table.format("against", "")), choices='{"columns": {"against": "nu"}}').json()
    assert found["readings"][0]["blocks"][0]["columns"][4] == {"column": "E", "heading": "against", "role": "nu"}
