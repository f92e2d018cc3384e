import io

import pandas as pd
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from pypdf import PdfReader

from elicitation.answering import answers
from elicitation.models import Question, Spec, User
from elicitation.panel import panel
from elicitation.questions import questions
from elicitation.rounds import rounds
from elicitation.runtime import jobs
from riskmodel.assessing import ask_next, assessments
from riskmodel.editor import bowtie_changes, drafts, versions
from tests.conftest import PANEL
from tests.riskmodel.consequences.support import BOTH, TREE, example, model
from tests.support import close_to, confirm, everything_stored, source


def upload(study, text):
    versions.upload(study, source(text, "model.yaml"))
    return study


def harm(study):
    jobs.perform_queued(study)
    return assessments.current(versions.latest(study)).result.harm


@pytest.fixture
def edit(owners_client, empty_study):
    """edit("add=releases", **fields) posts that form as the page shows it, with these fields changed."""

    def post(query, **fields):
        url = f"{reverse('riskmodel:harm_inputs', args=[empty_study.id])}?{query}"
        page = owners_client.get(url)
        shown = {field.name: field.value() or "" for field in page.context["form"] if field.value()}
        return owners_client.post(url, {"revision": page.context["version"].number} | shown | fields)

    return post


def test_consequences_built_in_forms_are_those_of_the_file(empty_study, edit):
    upload(empty_study, TREE)
    edit("add=releases", id="R", model="given", gas="CH4", rate="50 kg/s", duration="1 h", pressure="left over")
    edit("add=weather", id="F2", stability="F", wind_speed="2 m/s")
    edit("add=weather", id="D5", stability="D", wind_speed="5 m/s", share="70 %")
    edit("add=hazards", id="JET", model="cfer-jet-fire", outcomes=["FIRE"], release="R", exposure="30 s")
    edit("add=hazards", id="FLASH", model="flash-fire", outcomes=["CLOUD"], release="R")
    edit("entry=site", population_density="9 per ha", wind_from="W: 60 %\r\nN: 40 %")
    expected = (
        model(BOTH + "site: {population_density: 9 per ha, wind_from: {W: 0.6, N: 0.4}}").assessed().harm.cases[0]
    )
    assert harm(empty_study).cases[0].transect.value == close_to(expected.transect.value)
    assert harm(empty_study).cases[0].expected_deaths.value == close_to(expected.expected_deaths.value)


@pytest.mark.parametrize("name", ["salt-cavern", "storage-wells", "membrane-reformer"])
def test_saving_each_kind_of_form_unchanged_changes_no_value(name, empty_study, edit):
    first = versions.latest(upload(empty_study, example(name)))
    for entry in {(x.section, x.text("model")): x for x in first.scene}.values():
        assert edit(f"entry={entry.id}").status_code == 302
    before, after = ((x.bowtie or x.tree).read_scene() for x in (first, versions.latest(empty_study)))
    for entry in first.scene:
        one, other = (x[entry.section][entry.id] for x in (before, after))
        assert {key: sorted(x) if isinstance(x, list) else x for key, x in one.items()} == {
            key: sorted(x) if isinstance(x, list) else x for key, x in other.items()
        }


def test_a_refused_change_names_its_field_and_stores_nothing(empty_study, edit):
    upload(empty_study, BOTH)
    before = everything_stored()
    assert edit("entry=R", rate="50").context["form"].errors == {"rate": ["“50” needs a unit, as in 25 kg/s."]}
    assert "R cannot be removed while JET, FLASH need it" in edit("entry=R", remove="").text
    assert "already taken" in edit("add=places", id="R", distance="3 m").text
    assert "changed elsewhere" in edit("entry=R", rate="5 kg/s", revision=0).text
    assert everything_stored() == before


def test_an_analyst_edits_the_inputs_and_a_viewer_only_sees_them(empty_study, client):
    url = reverse("riskmodel:harm_inputs", args=[upload(empty_study, BOTH).id])
    for role, status in (("viewer", 404), ("analyst", 302)):
        client.force_login(user := User.objects.create_user(f"{role}@example.org", "x"))
        empty_study.memberships.create(user=user, role=role)
        assert "50 kg/s" in client.get(url).text
        assert client.post(f"{url}?entry=JET", {"revision": 1, "remove": ""}).status_code == status
    assert [x.id for x in harm(empty_study).cases[0].outcomes] == ["CLOUD"]


def test_an_open_draft_takes_the_change_and_a_removed_outcome_takes_its_hazards(empty_study, edit):
    upload(empty_study, BOTH.replace("event-tree", "bow-tie").replace("initiating_event", "threats"))
    without = lambda draft: type(draft)(bowtie_changes.remove(draft.tree, "IGNITES"), draft.top, draft.based_on)  # noqa: E731
    drafts.edit(empty_study, empty_study.risk_models.get().revision, without)
    edit("entry=R", rate="7 kg/s")
    scene = drafts.publish(empty_study, empty_study.risk_models.get().revision).bowtie.read_scene()
    assert (list(scene["hazards"]), scene["releases"]["R"]["rate"]) == ([], 7)


def test_a_table_of_zones_is_previewed_and_replaces_the_others(empty_study, owners_client):
    url = reverse("riskmodel:harm_inputs", args=[upload(empty_study, example("membrane-reformer")).id])
    table = SimpleUploadedFile("z.csv", b"outcome,lethality,distance,fatalities\nB_JET,1,20 m,3")
    preview = owners_client.post(url, {"zones": 1, "revision": 1, "table": table})
    assert versions.latest(empty_study).number == 1
    confirm(owners_client, preview)
    assert harm(empty_study).cases[0].expected_deaths.value == close_to(5.168e-6 * 0.475 / 2 * 3)


def test_closing_a_round_moves_the_risk_curve_and_ask_next_ranks_by_deaths(empty_study, owners_client):
    zone = "zones: [{outcome: FIRE, lethality: 1, distance: 30 m, fatalities: 2}]"
    study = upload(empty_study, TREE.replace("probability: 0.25, ", "") + zone)
    questions.set_format(study, Question.Kind.ESTIMATE, Spec())
    panel.add(study, panel.read_lines(PANEL))
    for bests in ((0.1, 0.2, 0.3), (0.5, 0.6, 0.7)):
        rounds.plan(study, [])
        round_ = rounds.open_next(study)
        for part, best in zip(round_.participations.all(), bests, strict=True):
            typed = {
                "lowest": f"{best - 0.05:.2f}",
                "best": str(best),
                "highest": f"{best + 0.1:.2f}",
                "confidence": "0.9",
            }
            answers.save(part, [answers.Given(round_.questions.get().id, typed)])
        rounds.close(round_)
        curve = harm(study).cases[0].transect
        assert curve.lowest[0] < curve.value[0] == close_to(1e-4 * bests[1])
    assert (
        "Before: version 1, round 1"
        in owners_client.get(reverse("riskmodel:harm_of_study", args=[study.id]), follow=True).text
    )
    steering = ask_next.of_round(round_).result
    assert (steering.subject, steering.figure) == ("deaths", close_to(2e-4 * 0.6))


def test_the_exports_carry_the_results_and_text_stays_text(empty_study, owners_client):
    text = BOTH + 'places: {A: {label: "=1+<b>", distance: 20 m, direction: N, people: 3}}\nsite: {label: "=<i>"}'
    job = assessments.request_current(versions.latest(upload(empty_study, text)))
    risk = harm(empty_study).cases[0].places[0].risk.value
    page = owners_client.get(reverse("riskmodel:harm", args=[job.id])).text
    assert ("=1+&lt;b&gt;" in page, "<b>" in page, "<i>" in page) == (True, False, False)
    book, report = (
        io.BytesIO(owners_client.get(reverse(f"reports:assessment_{x}", args=[job.id])).getvalue())
        for x in ("workbook", "report")
    )
    assert pd.read_excel(book, sheet_name="Harm", index_col=0)["=<i>"]["Individual risk a year: =1+<b>"] == close_to(
        risk
    )
    printed = " ".join(" ".join(page.extract_text() for page in PdfReader(report).pages).split())
    assert [x for x in ("screening models", "=1+<b>", "N or more deaths", "50 kg/s") if x not in printed] == []
