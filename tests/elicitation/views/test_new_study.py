"""What a new study is asked about its words and its limit, by each way of creating one, and changing both later."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from elicitation.models import Study
from elicitation.questions import questions
from elicitation.rounds import rounds
from elicitation.studies import studies
from fuzzy import SCALES, read_scale
from tabular import InputError
from tests.support import confirm, source

RISK = {"title": "T", "purpose": "risk", "time_basis": "year", "scale_name": "decades", "criterion": "none"}
FREQUENCIES = "term,label,lowest,highest,unit\nR,Rare,1e-4,1e-2,per year\nF,Frequent,0.01,12,\n"


def chosen():
    study = Study.objects.get()
    return study.scale.name, study.criterion, study.limit, study.numeric_method


def upload(text=FREQUENCIES):
    return SimpleUploadedFile("ours.csv", text.encode())


def as_shown(form):
    return {field.html_name: field.value() for field in form if field.value() is not None}


@pytest.mark.parametrize(
    ("posted", "expected"),
    [
        ({}, ("common-7", "none", None)),
        ({"criterion": "own", "limit": "nonsense", "scale_name": "file"}, ("common-7", "none", None)),
        ({"purpose": "risk"}, ("decades", "none", None)),
        ({"purpose": "risk", "criterion": "own", "limit": "1 in 2000"}, ("decades", "own", 5e-4)),
        ({"purpose": "risk", "criterion": "dnv", "limit": "?", "scale_name": "qin-7"}, ("qin-7", "dnv", None)),
    ],
)
def test_a_new_study_gets_what_its_form_showed(owners_client, posted, expected):
    form = owners_client.get(reverse("new_study")).context["form"]
    owners_client.post(reverse("new_study"), as_shown(form) | {"title": "T"} | posted)
    assert chosen() == (*expected, "mixture")


def test_a_post_that_knows_of_no_limit_chooses_none(owners_client):
    owners_client.post(reverse("new_study"), {"title": "T", "time_basis": "year", "scale_name": "qin-7"})
    assert chosen() == ("qin-7", "", None, "mixture")


@pytest.mark.parametrize(
    ("posted", "cause"),
    [
        ({"criterion": "own"}, "Give the limit"),
        ({"criterion": "own", "limit": "0"}, "above 0"),
        ({"criterion": "own", "limit": "5"}, "at most 1"),
        ({"criterion": "dnv", "time_basis": "demand"}, "only for probabilities per year"),
        ({"scale_name": "file"}, "Choose the scale’s file"),
        ({"scale_name": "file", "scale_file": upload(), "time_basis": "lifetime"}, "needs the time basis"),
    ],
)
def test_a_choice_that_cannot_hold_is_refused(owners_client, posted, cause):
    assert cause in owners_client.post(reverse("new_study"), RISK | posted).text
    assert not Study.objects.exists()


@pytest.mark.parametrize(
    ("name", "posted", "expected"),
    [
        ("storage-bow-tie", {"scale_name": "decades", "criterion": "own", "limit": "0.1 %"}, ("decades", "own", 1e-3)),
        (
            "storage-bow-tie",
            {"scale_name": "file", "scale_file": upload(), "criterion": "none"},
            ("ours", "none", None),
        ),
        ("storage-bow-tie", {}, ("five-point", "", None)),
        ("well-survey", {}, ("common-7", "none", None)),
    ],
)
def test_a_study_from_a_template_gets_what_was_chosen(owners_client, name, posted, expected):
    data = {f"{name}-{key}": value for key, value in (posted | {"title": "T"}).items()}
    owners_client.post(reverse("riskmodel:templates"), data | {"template": name})
    assert chosen() == (*expected, "mixture")


def test_an_imported_study_keeps_its_stated_ranges_and_gets_its_limit(owners_client):
    data = {"title": "T", "time_basis": "year", "criterion": "own", "limit": "1e-3", "scale_file": upload()}
    data["table"] = SimpleUploadedFile("answers.csv", b"event,Ana,Bo\nA,R,F\n")
    confirm(owners_client, owners_client.post(reverse("aggregation:import"), data))
    assert chosen() == ("ours", "own", 1e-3, "mixture")
    assert [(x.lowest, x.highest) for x in Study.objects.get().rounds.get().scale.terms] == [(1e-4, 0.01), (0.01, 12)]


def test_the_settings_change_the_limit_after_a_round_and_leave_an_unchosen_one_alone(owners_client, open_round):
    url = reverse("settings", args=[open_round.study_id])
    page = owners_client.get(url)
    assert 'id="criterion"' in page.text
    assert "DNV’s criterion for pipelines is used" in page.text
    for posted, expected in [
        ({}, ("", None)),
        ({"criterion": "own", "limit": "0,001", "scale_name": "decades"}, ("own", 1e-3)),
        ({}, ("own", 1e-3)),
        ({"criterion": "none"}, ("none", None)),
    ]:
        assert owners_client.post(url, as_shown(owners_client.get(url).context["form"]) | posted).status_code == 302
        assert chosen() == ("common-7", *expected, "")


def test_the_scale_editor_keeps_and_changes_stated_ranges(owners_client, empty_study):
    def save(page, **changes):
        forms = page.context["forms"]
        data = {key: value for form in (forms.management_form, *forms) for key, value in as_shown(form).items()}
        owners_client.post(url, data | {"unit": "per year" * forms.per_year} | changes)
        return Study.objects.get().scale

    url = reverse("scale", args=[empty_study.id])
    studies.set_scale(empty_study, SCALES["decades"])
    assert save(owners_client.get(url)) == SCALES["decades"]
    assert save(owners_client.get(url), **{"form-0-lowest": "1 in 1000000000"}).ends == (1e-9, 1)
    uploaded = save(owners_client.post(url, {"scale_file": upload()}))
    assert (uploaded.per_year, [(x.lowest, x.highest) for x in uploaded.terms]) == (True, [(1e-4, 0.01), (0.01, 12)])
    assert save(owners_client.get(url), unit="") == uploaded  # 12 is no probability
    assert not save(owners_client.post(url, {"scale_file": upload("term,a,b,c\nL,0,0,1\nH,0,1,1\n")})).is_stated


def test_words_that_are_frequencies_cannot_be_asked_per_demand(study):
    studies.set_scale(study, read_scale(source(FREQUENCIES)))
    question = study.questions.get(key="B")
    question.on_demand = True
    questions.save(question)
    with pytest.raises(InputError, match="per demand: B"):
        rounds.open_next(study)
