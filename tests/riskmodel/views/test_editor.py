import html
from urllib.parse import urlencode

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from elicitation.questions import questions
from elicitation.runtime import jobs
from riskmodel.assessing import assessments
from riskmodel.editor import drafts, versions
from riskmodel.models import Assessment
from tests.riskmodel.formats.test_files import EXAMPLE
from tests.support import close_to, confirm, source


@pytest.fixture
def edit(owners_client, empty_study):
    """edit(node, action, **fields) submits that form as the page fills it in, with these fields changed."""

    def submit(node, action, revision=None, **fields):
        url = f"{reverse('riskmodel:editor', args=[empty_study.id])}?{urlencode({'node': node})}"
        page = owners_client.get(url).context
        shown = [field for name, *_words, form in page["forms"] if name == action for field in form]
        data = {field.html_name: field.value() for field in shown if field.value() is not None}
        data |= {f"{action}-{name}": value for name, value in fields.items()}
        data |= {"action": action, "revision": page["model"].revision if revision is None else revision}
        return html.unescape(owners_client.post(url, data, follow=True).text)

    return submit


def solved(study, client, **data):
    version = versions.latest(study)
    client.post(reverse("riskmodel:solve", args=[version.id]), {"top": version.top} | data)
    jobs.perform_queued(study)
    return Assessment.objects.last()


def test_a_tree_is_built_and_solved_with_no_file_and_no_round(edit, empty_study, owners_client):
    edit("TOP", "add", kind="event", label="Pump fails")
    assert "The gate has no inputs" in edit("TOP", "add", kind="gate", label="Both", type="and")
    assert "G1: the gate has no inputs" in edit("TOP", "publish")
    for label in ("Valve A", "Valve B"):
        edit("G1", "add", kind="event", label=label)
    edit("X1", "event", id="PUMP", source="exponential", rate="1e-6")
    edit("X2", "event", source="fixed", value="1 in 10")
    edit("X3", "event", source="interval", lowest="0.2", highest="0.2")
    edit("X2", "link", how="d=0.5", other="X3")
    edit("TOP", "model", mission_time="1000", limit="0.5")
    assert "saved as version 1" in edit("TOP", "publish")
    assessment = solved(empty_study, owners_client)
    pump, both = 1 - 2.718281828459045**-1e-3, 0.5 * 0.1 + 0.5 * 0.02
    assert assessment.result.solution.top.probability == close_to(pump + both - pump * both)
    doubts = [each.code for each in assessment.result.verdict.doubts]
    assert (assessment.result.verdict.outcome, doubts, empty_study.questions.count()) == (
        "borderline",
        ["time-basis"],
        0,
    )
    for name in (
        "riskmodel:assessment",
        "riskmodel:what_if",
        "reports:assessment_workbook",
        "reports:assessment_report",
    ):
        assert owners_client.get(reverse(name, args=[assessment.id]), follow=True).status_code == 200


def test_moving_reusing_and_removing(study, edit):
    def gates():
        return {gate.id: " ".join(gate.inputs) for gate in drafts.current(study)[0].tree.gates}

    edit("TOP", "add", kind="reuse", existing="A")
    edit("C", "place", step="move", parent="TOP", target="BOTH")
    assert gates() == {"TOP": "BOTH A", "BOTH": "A B C"}
    edit("B", "link", how="common", members=["A", "C"], beta="10 %")
    edit("BOTH", "place", step="remove", parent="TOP")
    tree = drafts.current(study)[0].tree
    assert (gates(), [*tree.event], tree.common_causes) == ({"TOP": "A"}, ["A"], ())
    edit("TOP", "undo")
    edit("TOP", "place", step="wrap")
    edit("C", "place", step="break")
    assert (gates(), drafts.current(study)[0].top) == ({"TOP": "BOTH A", "BOTH": "A B C", "G1": "TOP", "C": ""}, "G1")
    edit("TOP", "discard")
    assert gates() == {"TOP": "BOTH C", "BOTH": "A B"}


@pytest.mark.parametrize(
    ("node", "action", "fields", "message"),
    [
        ("A", "event", {"id": "both", "label": "typed"}, "The id both is already in use"),
        ("A", "event", {"source": "fuzzy", "lowest": "0.3", "value": "0.1", "highest": "0.5"}, "must rise"),
        ("A", "event", {"source": "formula", "formula": "2 * rate"}, "“rate” is neither a number nor a parameter"),
        ("A", "event", {"source": "fixed"}, "Fill in “Probability”"),
        ("BOTH", "add", {"kind": "reuse", "existing": "TOP"}, "Select a valid choice"),
        ("TOP", "place", {"step": "remove"}, "The top event cannot be removed"),
        ("TOP", "model", {"parameters": "a = b\nb = a"}, "the parameters form a cycle"),
        ("A", "event", {"label": "typed", "revision": 0}, "changed elsewhere"),
    ],
)
def test_a_refused_change_shows_at_its_node_as_typed_and_stores_nothing(study, edit, node, action, fields, message):
    page = edit(node, action, **fields)
    assert message in page
    assert fields.get("label", "") in page
    assert drafts.current(study)[1].draft_json is None


def test_a_renamed_event_keeps_its_answers_and_earlier_assessments_keep_their_version(
    closed_round, edit, owners_client
):
    study, before = closed_round.study, Assessment.objects.get()
    edit("A", "event", id="TUBING")
    edit("B", "event", source="question", question="C")
    edit("TOP", "publish")
    assert sorted(questions.current(study).values_list("key", flat=True)) == ["A", "C"]
    a, _b, c = (event.estimate.probability for event in before.aggregation.result.events)
    after = solved(study, owners_client)
    assert after.result.solution.top.probability == close_to(1 - (1 - a * c) * (1 - c))
    assert (
        reverse("aggregation:event", args=[after.aggregation_id, 0])
        in owners_client.get(f"{after.get_absolute_url()}?node=TUBING").text
    )
    assert "This used version 1" in owners_client.get(before.get_absolute_url()).text
    assert "Gates that differ" in owners_client.get(reverse("riskmodel:compare", args=[before.id, after.id])).text


def test_a_what_if_is_compared_and_marked_and_never_stands_for_the_round(closed_round, owners_client):
    base = Assessment.objects.get()
    url = reverse("riskmodel:what_if", args=[base.id])
    assert "not a probability from 0 to 1" in owners_client.post(url, {"value-0": "7"}).text
    comparison = owners_client.post(url, {"value-0": "x2", "remove-2": "on"}).url
    jobs.perform_queued(closed_round.study)
    a, b, _c = (event.estimate.probability for event in base.aggregation.result.events)
    other = Assessment.objects.last()
    assert other.result.solution.top.probability == close_to(2 * a * b)
    assert "not the tree as it stands: A × 2, without C" in owners_client.get(comparison).text
    assert assessments.leading(base.aggregation) == base


def test_a_model_file_is_uploaded_sampled_and_exported(empty_study, owners_client):
    url = reverse("riskmodel:tree", args=[empty_study.id])
    lifetime = SimpleUploadedFile("m.yaml", EXAMPLE.read_bytes().replace(b"basis: year", b"basis: lifetime"))
    assert "but the study’s are per year" in owners_client.post(url, {"model": lifetime}).text
    preview = owners_client.post(url, {"model": SimpleUploadedFile("m.yaml", EXAMPLE.read_bytes())})
    assert not empty_study.risk_models.exists()
    confirm(owners_client, preview)
    assessment = solved(empty_study, owners_client)
    assert assessment.result.solution.samples.count == 10_000
    assert owners_client.get(f"{assessment.get_absolute_url()}?as=svg").text.startswith("<svg")
    export = reverse("riskmodel:export", args=[assessment.version_id])
    assert "MEF has no fuzzy numbers" in owners_client.get(export).text
    for suffix in ("yaml", "xml"):
        exported = SimpleUploadedFile(f"m.{suffix}", owners_client.get(f"{export}?as={suffix}").content)
        confirm(owners_client, owners_client.post(url, {"model": exported}))
        again = solved(empty_study, owners_client, samples=0)
        assert again.version != assessment.version
        assert again.result.solution.top.probability == close_to(assessment.result.solution.top.probability)


def test_an_event_that_leaves_a_common_cause_for_a_pair_leaves_the_others_theirs(study, edit):
    edit("TOP", "add", kind="event", label="Another")
    edit("A", "link", how="common", members=["B", "C"], beta="0.1")
    edit("B", "link", beta="0.2")
    edit("A", "link", how="d=0.5", other="X1")
    links = drafts.current(study)[0].tree.links
    assert [link.notation for link in links] == ["A X1: d=0.5", "B C: common cause CCF1, β = 0.2"]


def test_formulas_follow_a_renamed_question_and_never_pass_to_a_new_event(edit, empty_study):
    for label in ("Pump A", "Pump B"):
        edit("TOP", "add", kind="event", label=label)
    edit("X2", "event", source="formula", formula="0.5 * question(X1)")
    edit("X1", "event", id="PUMP")
    assert drafts.current(empty_study)[0].tree.questions == {"PUMP": ["PUMP"], "X2": ["PUMP"]}
    edit("PUMP", "event", id="X1")
    edit("X1", "place", step="remove", parent="TOP")
    edit("TOP", "add", kind="event", label="Something else")
    assert drafts.current(empty_study)[0].tree.questions == {"X2": ["X1"], "X3": ["X3"]}


def test_renaming_never_merges_two_events_that_differ_in_letter_case(edit, empty_study):
    text = "format: 1\ngates: {T: {type: and, inputs: a A}}\nevents: {a: 0.1, A: 0.2}"
    versions.upload(empty_study, source(text, "m.yaml"))
    assert "The id A is already in use" in edit("a", "event", id="A")


def test_solving_before_the_experts_have_answered_says_what_to_do_and_stores_nothing(study, owners_client):
    url = reverse("riskmodel:solve", args=[versions.latest(study).id])
    assert "no result for A, B. Run a round" in owners_client.post(url, {"top": "BOTH"}, follow=True).text
    assert not Assessment.objects.exists()


def test_the_diagram_shows_a_new_input_of_a_shut_gate_and_which_events_have_values(study, edit, owners_client):
    edit("C", "event", source="fixed", value="0.002")
    url = f"{reverse('riskmodel:editor', args=[study.id])}?node=BOTH&shut=1"
    page = owners_client.get(url).context
    assert ">A<" not in page["diagram"]
    data = {"action": "add", "add-kind": "event", "add-label": "Newcomer", "revision": page["model"].revision}
    diagram = owners_client.post(url, data, follow=True).context["diagram"]
    assert ">Newcomer<" in diagram
    assert (diagram.count(">experts<"), diagram.count(">2.0×10⁻³<")) == (3, 1)


def test_a_gate_can_be_added_to_a_tree_with_a_common_cause(study, edit):
    edit("A", "link", how="common", members=["B"], beta="0.1")
    assert "The gate has no inputs" in edit("TOP", "add", kind="gate", label="Still empty", type="or")
