"""Events and questions that are per demand."""

import io
from dataclasses import replace

import pytest
from django.urls import reverse
from openpyxl import Workbook

from elicitation.questions import formats, questions
from elicitation.rounds import rounds
from riskmodel.editor import drafts, versions
from riskmodel.engine import BasicEvent
from riskmodel.formats import Model, read_model, write_mef, write_yaml
from tabular import InputError, Source
from tests.conftest import GATES
from tests.support import ROOT, everything_stored, source

TREE = """format: 1
gates:
  TOP: {type: and, inputs: [A, B, C]}
events:
  A: {label: The pressure rises}
  B: {label: The valve sticks, on_demand: true}
  C: {%s}
"""
BOWTIE = """format: 1
kind: bow-tie
time_basis: year
threats:
  T1: {label: Corrosion, barriers: [B1]}
barriers:
  B1: {label: Coating}
outcomes:
  C1: {label: Fire}
"""


def marked(tree):
    return {event.id for event in tree.events if event.on_demand}


def asked_per_demand(study):
    return set(questions.current(study).filter(on_demand=True).values_list("key", flat=True))


def set_basis(study, key, on_demand):
    question = study.questions.get(key=key)
    question.on_demand = on_demand
    questions.save(question)


@pytest.mark.parametrize(
    ("heading", "yes", "no"), [("on_demand", "yes", ""), ("Per demand", "TRUE", "FALSE"), ("on-demand", "1.0", "0")]
)
def test_an_events_table_marks_asked_and_fixed_events(heading, yes, no):
    events = f"event,probability,{heading}\nA,,{no}\nB,,{yes}\nC,0.1,{yes}\n"
    assert marked(read_model(source(GATES), source(events)).tree) == {"B", "C"}


def test_a_mark_that_is_neither_yes_nor_no_is_refused_with_its_place():
    with pytest.raises(InputError, match=r"row 3, column on_demand.*“per year” is neither"):
        read_model(source(GATES), source("event,on_demand\nA,\nB,per year\nC,\n"))
    with pytest.raises(InputError, match=r"line 7.*“perhaps” is neither"):
        read_model(source(TREE % "on_demand: perhaps", "model.yaml"))


def test_a_workbooks_events_sheet_marks_the_events_that_stand_in_for_it():
    book, file = Workbook(), io.BytesIO()
    for name, rows in (
        ("gates", [x.split(",") for x in GATES.splitlines()]),
        ("events", [["event", "on_demand"], ["b", True]]),
    ):
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    assert marked(read_model(Source("tree.xlsx", file.getvalue()), events=list(map(BasicEvent, "ABC"))).tree) == {"B"}


def test_the_marks_survive_the_model_file_and_open_psa():
    model = read_model(ROOT / "examples/pressure-protection/model.yaml")
    tree = replace(model.tree, events=tuple(replace(x, on_demand=x.id[0] in "PRV") for x in model.tree.events))
    assert read_model(source(write_yaml(Model(tree)), "model.yaml")).tree.events == tree.events
    parts = {"VALVE2_given_VALVE1", "VALVE2_without_VALVE1"}
    again = read_model(source(write_mef(Model(tree))[0], "model.xml")).tree
    assert marked(again) == {"PT1", "PT2", "PT3", "RELIEF", "VALVE1", *parts}


@pytest.mark.parametrize("example", ["tank-overfill", "salt-cavern", "hydrogen-storage"])
def test_the_marks_survive_a_bow_ties_file(example):
    bowtie = read_model(ROOT / "examples" / example / "model.yaml").bowtie
    bowtie = replace(bowtie, events=tuple(replace(x, on_demand=x.state is None) for x in bowtie.events))
    assert read_model(source(write_yaml(Model.of(bowtie)), "model.yaml")).bowtie.event == bowtie.event


def test_experts_are_asked_per_demand_for_a_marked_event_alone(study, link_of, client):
    versions.upload(study, source(TREE % "probability: 0.1, on_demand: yes", "model.yaml"))
    rounds.open_next(study)
    page = client.get(link_of(study, "ana"), follow=True).text
    rises, sticks = page.split("The pressure rises", 1)[1].split("The valve sticks", 1)
    assert ("per demand" in rises, "per year" in rises, "per demand" in sticks) == (False, True, True)


def test_the_questions_form_changes_the_model_and_its_draft(study, owners_client):
    drafts.edit(study, drafts.current(study)[1].revision, lambda draft: replace(draft, top="BOTH"))
    url = reverse("question", args=[study.questions.get(key="B").id])
    for posted, expected in (({"on_demand": "True"}, {"B"}), ({}, {"B"}), ({"on_demand": "False"}, set())):
        assert owners_client.post(url, {"format": "term"} | posted).status_code == 302
        assert asked_per_demand(study) == marked(versions.latest(study).tree) == expected
        assert marked(drafts.current(study)[0].tree) == expected
    assert versions.latest(study).number == 3


def test_the_editor_marks_an_event_and_says_that_its_answers_were_per_year(closed_round, study, owners_client):
    def post(**data):
        url = reverse("riskmodel:editor", args=[study.id]) + "?node=B"
        return owners_client.post(url, data | {"revision": drafts.current(study)[1].revision}, follow=True).text

    event = {"event-label": "Casing leaks", "event-id": "B", "event-source": "experts"}
    post(action="event", **event, **{"event-on_demand": "True"})
    post(action="event", **event)
    assert "The experts answered B on another time basis" in post(action="publish")
    assert asked_per_demand(study) == {"B"}
    rounds.plan(study, study.questions.filter(key__in="BC").values_list("id", flat=True))
    assert [each.key for each in rounds.open_next(study).carried.all()] == ["C"]


def test_two_events_that_take_one_question_must_agree(study):
    with pytest.raises(InputError, match="B is per demand and C is not"):
        versions.upload(study, source(TREE % "probability: question(B)", "model.yaml"))
    versions.upload(study, source(TREE % "probability: 1e-3 * question(B)", "model.yaml"))
    assert asked_per_demand(study) == {"B"}


def test_a_model_marks_a_question_that_was_written_by_hand_but_never_unmarks_it(study):
    questions.add(study, [formats.question("term", "Q", "The alarm is missed")])
    versions.upload(study, source(TREE % "probability: question(Q), on_demand: yes", "model.yaml"))
    assert asked_per_demand(study) == {"B", "Q"}
    with pytest.raises(InputError, match="Q is asked per demand, but C"):
        versions.upload(study, source(TREE % "probability: question(Q)", "model.yaml"))
    set_basis(study, "Q", False)
    assert marked(versions.latest(study).tree) == {"B"}


def test_a_barriers_question_stays_per_demand(empty_study):
    versions.upload(empty_study, source(BOWTIE, "model.yaml"))
    before = everything_stored()
    with pytest.raises(InputError, match="always per demand"):
        set_basis(empty_study, "B1", False)
    assert everything_stored() == before
    set_basis(empty_study, "T1", True)
    assert asked_per_demand(empty_study) == {"B1", "T1"}
    assert marked(versions.latest(empty_study).bowtie) == {"T1"}
