"""A kind of question that is added as one module and one template works everywhere. Both are in `new_kind/`."""

import csv
import io
import re
import zipfile

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.test import Client
from django.urls import reverse

from elicitation.models import Answer, Study
from elicitation.panel import panel
from elicitation.runtime import jobs
from elicitation.studies import tokens
from reports.pdf import dossier
from tests.support import close_to, confirm

pytestmark = pytest.mark.usefixtures("new_kind")


def text_of(response):
    assert response.status_code == 200
    return " ".join(re.sub("<[^>]+>", " ", response.text).split())


@pytest.fixture
def api(owner):
    client = Client(headers={"Authorization": f"Bearer {tokens.issue(owner, 'test')}"})

    def call(line, body=None):
        method, path = line.split()
        reply = getattr(client, method.lower())(f"/api/v1/{path}", body, content_type="application/json")
        assert reply.status_code < 300, reply.text
        return reply.json()

    return call


@pytest.fixture
def first_round(empty_study, owners_client):
    """The coordinator picks the kind in the question form, and opens a round."""
    panel.add(empty_study, panel.read_lines("\n".join(f"{who}@example.org" for who in "abcde")))
    form = reverse("new_question", args=[empty_study.id])
    page = owners_client.get(form).text
    assert re.search(r'value="quantiles".*value="how-many">A whole number<.*value="1-9"', page, re.DOTALL)
    assert re.search(r'name="unit"[^>]*data-shown-for="[^"]*how-many', page)
    owners_client.post(form, {"key": "WELLS", "text": "How many leak?", "format": "how-many", "unit": "wells"})
    owners_client.post(reverse("open_round", args=[empty_study.id]))
    return empty_study.rounds.get()


@pytest.fixture
def save(link_of):
    """As the page's script does."""

    def send(round_, who, **fields):
        question = str(round_.questions.get().id)
        body = {"answers": [{"question": question, "choice": fields}]}
        url = f"{link_of(round_.study, who)}rounds/{round_.number}/save/"
        return Client().post(url, body, "application/json").json()["saved"][question]

    return send


@pytest.fixture
def answered_round(first_round, save, link_of, api, owners_client):
    """Answers of 4, 6, 8 and 14 and one abstention, given in three ways."""
    save(first_round, "a", count="4")
    save(first_round, "b", count="6 wells")
    field = re.search(r'name="(count-[^"]+)"', Client().get(link := link_of(first_round.study, "c")).text)[1]
    Client().post(f"{link}rounds/1/submit/", {field: "8"})
    entered = [{"expert": x, "question": "WELLS", "answer": y} for x, y in (("E4", 14), ("E5", "cannot judge"))]
    api(f"POST rounds/{first_round.id}/answers/", {"answers": entered})
    owners_client.post(reverse("close_round", args=[first_round.id]))
    jobs.perform_queued(first_round.study)
    first_round.refresh_from_db()
    return first_round


@pytest.mark.django_db
def test_it_needs_no_migration(capsys):
    call_command("makemigrations", dry_run=True)
    assert "No changes detected" in capsys.readouterr().out


def test_it_can_be_added_from_a_table_and_through_the_api(empty_study, owners_client, api):
    table = SimpleUploadedFile("q.csv", b"question,kind\nHow many valves?,How many\n")
    preview = owners_client.post(reverse("many_questions", args=[empty_study.id]), {"table": table, "format": "term"})
    assert "How many valves? Q1 A whole number" in text_of(preview)
    confirm(owners_client, preview)
    api(f"POST studies/{empty_study.id}/questions/", [{"text": "How many pumps?", "kind": "how-many", "highest": 9}])
    listed = api(f"GET studies/{empty_study.id}/questions/")["results"]
    assert [(each["kind"], each["highest"]) for each in listed] == [("how-many", None), ("how-many", 9)]
    assert not any(each.asks_probability for each in empty_study.questions.all())


def test_an_expert_is_told_how_it_was_read_or_why_it_does_not_count(first_round, save, link_of):
    assert save(first_round, "a", count="2.5")["problem"] == "Not counted yet: give a whole number."
    assert save(first_round, "a", count="3")["reading"] == "exactly 3 wells"
    page = Client().get(link_of(first_round.study, "a"))
    assert re.search(r'data-field="count"\s+value="3"', page.text)
    assert "Read as: exactly 3 wells" in text_of(page)


def test_it_gets_consensus_and_a_result_and_is_in_every_export(answered_round, owners_client, api):
    # The quartiles of 4, 6, 8 and 14 are 5.5, 7 and 9.5, which lie within a factor of 3. Their mean is 8.
    found = api(f"GET rounds/{answered_round.id}/consensus/")["questions"]["WELLS"]
    assert [found[x] for x in ("count", "abstained", "q1", "median", "q3", "agreed")] == [4, 1, 5.5, 7, 9.5, True]
    assert "7 wells 5.5 to 9.5" in text_of(owners_client.get(reverse("agreement", args=[answered_round.id])))
    assert "exactly 14 wells" in text_of(owners_client.get(reverse("finding", args=[answered_round.id, 0])))
    assert answered_round.aggregations.get().result.events[0].fuzzy == close_to((8, 8, 8, 8))

    def export(name, subject=answered_round):
        return owners_client.get(reverse(f"reports:{name}", args=[subject.id]), follow=True).getvalue()

    readings = [*(f"exactly {count} wells" for count in (4, 6, 8, 14)), "Cannot judge"]
    assert [each["reading"] for each in api(f"GET rounds/{answered_round.id}/answers/")["results"]] == readings
    book = openpyxl.load_workbook(io.BytesIO(export("round_workbook")))
    assert (1, "WELLS", *readings) in book["Answers"].values
    with zipfile.ZipFile(io.BytesIO(export("round_csv"))) as archive:
        rows = csv.DictReader(archive.read("answers.csv").decode("utf-8-sig").splitlines())
    assert [row["Reading"] for row in rows] == readings
    ((in_report, _rounds),) = dossier.elicitation(answered_round, "owner")["questions"]
    assert in_report[:5] == ("WELLS", "How many leak?", "", "A whole number", "wells")

    bundle = SimpleUploadedFile("study.tholos", export("bundle", answered_round.study))
    confirm(owners_client, owners_client.post(reverse("transfer:import_bundle"), {"bundle": bundle}))
    copied = Answer.objects.filter(question__round__study=Study.objects.exclude(pk=answered_round.study_id).get())
    assert sorted(each.value.get("count", 0) for each in copied) == [0, 4, 6, 8, 14]


def test_round_two_feeds_back_on_the_page_and_in_the_offline_workbook(answered_round, owners_client, link_of):
    study = answered_round.study
    owners_client.post(reverse("open_round", args=[study.id]))
    second = study.rounds.get(number=2)
    page = text_of(Client().get(link_of(study, "a")))
    assert "Lower quartile 5.5 wells Median 7 wells Upper quartile 9.5 wells Cannot judge 1" in page
    assert "Your last answer: exactly 4 wells" in page.replace(" :", ":")

    blank = owners_client.get(reverse("transfer:questionnaire", args=[second.id, study.experts.get(number=1).id]))
    book = openpyxl.load_workbook(io.BytesIO(blank.getvalue()))
    sheet = book["Answers"]
    assert (sheet["B4"].value, sheet["C4"].value) == ("How many leak?", "How many?")
    assert "Your last answer: exactly 4 wells" in sheet["F4"].value
    assert "Median: 7 wells" in sheet["F4"].value
    sheet["D4"] = "5"
    book.save(filled := io.BytesIO())
    upload = {"table": SimpleUploadedFile("a.xlsx", filled.getvalue())}
    confirm(owners_client, owners_client.post(reverse("transfer:filled", args=[second.id]), upload))
    assert Answer.objects.get(question__round=second).value == {"count": 5}
