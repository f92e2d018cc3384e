import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from elicitation.models import Study
from elicitation.rounds import rounds
from tabular import InputError

FIELDS = {"title": "Well 9", "briefing": "Assume sour gas.", "time_basis": "demand", "scale_name": "qin-7"}


def test_a_study_can_have_a_scale_of_its_own(owners_client):
    def create(rows):
        scale = SimpleUploadedFile("ours.csv", b"term,label,a,b,c,d\nR,Rare,0,0,.2,.4\n" + rows)
        return owners_client.post(reverse("new_study"), FIELDS | {"scale_file": scale})

    refused = create(b"F,Frequent,.9,.6,1,1").text
    assert "ours.csv, row 3: the corners must be in order" in refused
    assert "Assume sour gas." in refused
    create(b"F,Frequent,.3,.6,1,1")
    assert [term.label for term in Study.objects.get().scale.terms] == ["Rare", "Frequent"]


def test_scale_and_time_basis_are_fixed_once_a_round_has_opened(open_round, owners_client):
    owners_client.post(reverse("settings", args=[open_round.study_id]), FIELDS)
    study = Study.objects.get()
    assert (study.title, study.time_basis, study.scale.name) == ("Well 9", "year", "common-7")
    assert study.rounds.get().briefing == ""


def test_a_round_needs_questions(empty_study):
    with pytest.raises(InputError, match="no questions yet"):
        rounds.open_next(empty_study)


def test_a_double_click_opens_one_round(study, owners_client):
    for _ in range(2):
        page = owners_client.post(reverse("open_round", args=[study.id]), follow=True)
    assert "Round 1 is still open" in page.text
    assert study.rounds.get().messages.count() == 3
