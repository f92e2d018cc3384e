import builtins
import io
import re

import pytest
from pypdf import PdfReader

from elicitation.models import Answer, Round, Study, User
from reports.pdf import document
from tabular import InputError
from tests.reports.support import download
from tests.support import lacking


@pytest.fixture
def report_for(closed_round, client):
    try:
        document.load_weasyprint()
    except InputError as error:
        lacking(str(error))

    def text(role):
        user = User.objects.create(email=f"{role}{User.objects.count()}@example.org")
        closed_round.study.memberships.create(user=user, role=role)
        client.force_login(user)
        pages = PdfReader(io.BytesIO(download(client, "assessment_report").getvalue())).pages
        return " ".join(" ".join(page.extract_text() for page in pages).split())

    return text


def test_the_report_has_every_part_and_keeps_users_text_as_text(closed_round, report_for):
    markup = '<img src="file:///x">'
    Study.objects.update(title="<b>Well</b> 9")
    Round.objects.update(briefing=markup)
    closed_round.study.experts.filter(number=3).update(name="Aaron First", position="Professor")
    text = report_for("coordinator")
    parts = (
        "<b>Well</b> 9",
        "DNV rank",
        "Fewer than three experts",
        markup,
        "Tubing leaks",
        "interquartile range",
        "Both barriers",
    )
    parts += (
        "Fussell-Vesely",
        "Logarithmic pool",
        "Without E1",
        "What to ask next",
        "compliance with no standard",
        "Round closed",
    )
    assert [part for part in parts if part not in text] == []
    assert re.search(r"Aaron First Professor – – Ana Silva [– ]+Bo Lindqvist", text)
    Study.objects.update(anonymous=False)
    assert "Aaron First E3 Professor" in report_for("coordinator")


@pytest.mark.parametrize("role", ["analyst", "viewer"])
def test_other_roles_copies_name_no_expert(report_for, role):
    text = report_for(role)
    assert ("DNV rank" in text, "Silva" in text) == (True, False)
    assert ("Without E1" in text, "Audit trail" in text) == (role == "analyst",) * 2


def test_the_report_says_what_became_of_each_suggestion(closed_round, report_for):
    first, second = Answer.objects.all()[:2]
    became = closed_round.study.questions.get(key="A")
    for answer in (first, second):
        answer.suggestions.create(text="Seal ageing", handled=True, question=became)
    first.suggestions.create(text="Meteorites", handled=True)
    first.suggestions.create(text="Wax")
    assert "Meteorites 1 Set aside Seal ageing 2 Question A Wax 1 Not yet considered" in report_for("analyst")
    assert "Meteorites" not in report_for("viewer")


def test_without_pango_the_page_says_what_to_install(closed_round, owners_client, monkeypatch):
    real_import = builtins.__import__

    def no_pango(name, *args, **kwargs):
        if name == "weasyprint":
            raise OSError("cannot load library 'libpango-1.0-0'")
        return real_import(name, *args, **kwargs)

    monkeypatch.setattr(builtins, "__import__", no_pango)
    assert "apt install libpango-1.0-0" in download(owners_client, "assessment_report").text
    assert download(owners_client, "assessment_workbook").getvalue().startswith(b"PK")
