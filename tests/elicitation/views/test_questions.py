import io
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from elicitation.answering import answers
from elicitation.models import Question, Study, Upload
from elicitation.questions import questions
from elicitation.rounds import agreements, rounds
from riskmodel.editor import versions
from tests.elicitation.support import items
from tests.support import confirm


@pytest.fixture
def post(owners_client, empty_study):
    return lambda route, **data: owners_client.post(reverse(route, args=[empty_study.id]), data, follow=True)


def order(study):
    return [(x.section and x.section.title, x.text) for x in questions.in_order(questions.current(study))]


def test_pasted_questions_are_previewed_and_then_added_in_their_sections(empty_study, post, owners_client):
    preview = post("many_questions", lines="1. Leaks\r\n\r\n# Wells\r\n- Cement\r\n• Steel", format="1-9")
    assert ("Questions to add: 3" in preview.text, Question.objects.count(), empty_study.sections.count()) == (
        True,
        0,
        0,
    )
    confirm(owners_client, preview)
    assert order(empty_study) == [(None, "Leaks"), ("Wells", "Cement"), ("Wells", "Steel")]
    post("arrange_questions", up=Question.objects.get(text="Steel").id)
    post("arrange_questions", question=Question.objects.get(text="Leaks").id, section=empty_study.sections.get().id)
    assert [text for _section, text in order(empty_study)] == ["Steel", "Cement", "Leaks"]


def test_a_table_with_faults_lists_them_all_and_adds_nothing(post):
    table = SimpleUploadedFile("q.csv", b"question,kind,options\nFine,yes/no,\nOdd,slider,\nShort,choice,Only\n")
    page = post("many_questions", table=table, format="term").text
    assert (re.findall(r"q\.csv, row (\d)", page), Question.objects.count()) == (["3", "4"], 0)


def test_a_panel_file_is_previewed_imported_once_and_not_kept(empty_study, post, owners_client):
    table = SimpleUploadedFile(
        "p.csv", "\ufeffemail,group\nAna@Example.org ,operators\nana@example.org,\nbo@example.org,Operators".encode()
    )
    preview = post("panel", table=table)
    assert ("2 of these 3 experts will be added" in preview.text, empty_study.experts.count()) == (True, 0)
    confirm(owners_client, preview)
    assert sorted(empty_study.experts.values_list("email", "group")) == [
        ("ana@example.org", "operators"),
        ("bo@example.org", "operators"),
    ]
    assert (Upload.objects.count(), "errorlist" in confirm(owners_client, preview).text) == (0, False)
    assert empty_study.experts.count() == 2


@pytest.mark.parametrize(
    ("kind", "options", "fields", "reading", "view"),
    [
        ("risk", "", {"choice": "L", "severity": "4"}, "Low; Major", "Low"),
        ("1-9", "", {"choice": "7"}, "7", "7"),
        ("likert", "Never\nSometimes\nOften", {"choice": "3"}, "Often", "Often"),
        ("yes-no", "", {"choice": "2"}, "No", "No (100\u00a0%)"),
        ("choice", "a\nb", {"choice": "2"}, "b", "b (100\u00a0%)"),
        ("choices", "a\nb\nc", {"o1": "1", "o3": "1"}, "a; c", "a (100\u00a0%), c (100\u00a0%)"),
        ("ranking", "a\nb\nc", {"o1": "2", "o2": "3", "o3": "1"}, "c; a; b", "c > a > b"),
        (
            "comparison",
            "a\nb",
            {"choice": "second", "strength": "0.7", "confidence": "1"},
            "“b” matters clearly more; sure",
            "b (100\u00a0%)",
        ),
        ("text", "", {"text": "=1+1\nand more"}, "=1+1\nand more", None),
    ],
)
def test_each_kind_goes_from_the_builder_to_the_consensus(
    empty_study, post, owners_client, link_of, kind, options, fields, reading, view
):
    post("new_question", text="What?", format=kind, options=options)
    post("panel", lines="a@example.org\nb@example.org\nc@example.org")
    assert "What?" in owners_client.get(reverse("preview", args=[empty_study.id])).text
    round_ = rounds.open_next(empty_study)
    data = {
        f"{'answer' if name == 'choice' else name}-{round_.questions.get().id}": text for name, text in fields.items()
    }
    for who in "abc":
        owners_client.post(f"{link_of(empty_study, who)}rounds/1/submit/", data)
    assert items(round_)[0].state.reading == reading
    rounds.close(round_)
    assert [(x.view, x.agreed) for x in agreements.of(round_).findings[:1]] == ([(view, True)] if view else [])
    assert owners_client.get(reverse("finding", args=[round_.id, 0])).status_code == 200
    rounds.plan(empty_study, [])
    assert items(rounds.open_next(empty_study))[0].earlier.fields == fields
    assert "Keep it" in owners_client.get(link_of(empty_study, "a")).text


def test_a_long_questionnaire_comes_in_pages_that_do_not_undo_each_other(empty_study, post, client, link_of):
    questions.add(empty_study, [Question(text=f"Event {n}") for n in range(130)])
    post("panel", lines="a@example.org")
    asked, link = list(rounds.open_next(empty_study).questions.all()), link_of(empty_study, "a")
    client.post(f"{link}rounds/1/submit/", {f"answer-{asked[0].id}": "M", "go": "2"})
    page = client.post(f"{link}rounds/1/submit/", {f"answer-{asked[60].id}": "L", "go": "3"}, follow=True).text
    assert (page.count("data-question="), '<strong id="answered">2</strong> of 130' in page) == (10, True)


def test_suggestions_are_merged_into_a_question_of_the_next_round(study, post):
    questions.add(study, [Question(key="S", text="What is missing?", kind="suggest")])
    round_ = rounds.open_next(study)
    for part, text in zip(round_.participations.all(), ("- Seals\nSand", "Packer seals", ""), strict=True):
        answers.save(part, [answers.Given(round_.questions.get(key="S").id, {"text": text})])
    rounds.close(round_)
    made = {x.text: x.id for answer in round_.questions.get(key="S").answers.all() for x in answer.suggestions.all()}
    post("suggestions", suggestion=[made["Seals"], made["Packer seals"]], format="term", promote="")
    assert "1 suggestion could" in post("study").text
    assert list(rounds.open_next(study).questions.values_list("text", flat=True))[3:] == ["Packer seals"]


def test_a_scale_is_edited_until_the_first_round(study, post):
    def edit(top):
        rows = [("H", "High", 0.4, 0.6, 1, top), ("L", "Low", 0, 0, "0,4", 0.6)]
        data = {
            f"form-{n}-{name}": x
            for n, row in enumerate(rows)
            for name, x in zip(["code", "label", *"abcd"], row, strict=True)
        }
        return post("scale", **data, **{"form-TOTAL_FORMS": 2, "form-INITIAL_FORMS": 0}).text

    assert "H: the corners must be in order" in edit(0.9)
    before = Study.objects.get().scale
    edit(1)
    assert [term.corners for term in Study.objects.get().scale.terms] == [(0, 0, 0.4, 0.6), (0.4, 0.6, 1, 1)]
    Study.objects.update(scale_json=study.scale_json)
    rounds.open_next(study)
    assert ("fixed once the first round" in edit(1), Study.objects.get().scale) == (True, before)


def test_an_image_reaches_the_experts_without_its_metadata_and_stays_with_its_round(
    study, post, owners_client, link_of
):
    content, exif = io.BytesIO(), Image.Exif()
    exif[0x013B] = "Ana's camera"
    Image.new("RGB", (3600, 200)).save(content, "jpeg", exif=exif)
    assert "not a PNG" in post("images", image=SimpleUploadedFile("a.png", b"<svg onload=x/>"), caption="x").text
    post("images", image=SimpleUploadedFile("well.jpg", content.getvalue()), caption="The well")
    rounds.open_next(study)
    owners_client.post(reverse("image", args=[study.images.get().id]))
    owners_client.logout()
    served = owners_client.get(
        re.search(r'<img src="(\S+)" alt="The well"', owners_client.get(link_of(study, "ana")).text)[1]
    ).content
    assert (Image.open(io.BytesIO(served)).size, b"camera" in served) == ((1800, 100), False)


def test_a_copy_has_the_questionnaire_and_the_tree_but_nobody(closed_round, post):
    original = closed_round.study
    questions.add(original, [Question(text="Extra")], ["More"])
    post("copy_study")
    copy = Study.objects.exclude(pk=original.pk).get()
    assert (order(copy), versions.latest(copy).tree) == (order(original), versions.latest(original).tree)
    assert (copy.experts.count(), copy.rounds.count(), copy.questions.get(text="Extra").section.study) == (0, 0, copy)
