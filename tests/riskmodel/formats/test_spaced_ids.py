"""Ids such as "BE 1"."""

import pytest
from django.urls import reverse

from elicitation.models import Question
from elicitation.panel import panel
from elicitation.questions import questions
from elicitation.rounds import agreements, consensus_input, rounds
from elicitation.runtime import jobs
from riskmodel.assessing import assessments
from riskmodel.editor import tree_changes, versions
from riskmodel.engine import BasicEvent, Dependence, assess_bowtie, solve
from riskmodel.formats import read_model, write_mef, write_yaml
from tabular import InputError
from tests.conftest import PANEL
from tests.support import close_to, source

EVENTS = "event,probability\nBE 1,0.1\nBE 2,0.2\nValve stuck,0.3\n"
BOWTIE = """format: 1
kind: bow-tie
threats:
  T 1: {probability: 0.1, barriers: [B 1, %s]}
barriers:
  B 1: {probability: 0.2, status: degraded, if_degraded: 0.5}
  %s: {probability: 0.5}
outcomes:
  Fire: {label: Fire}
"""


def model_of(inputs="BE 1 BE 2", dependence=""):
    gates = f'gate,type,inputs,dependence\nTop event,or,Gate 1 Valve stuck,\nGate 1,and,"{inputs}","{dependence}"'
    return read_model(source(gates), source(EVENTS))


@pytest.mark.parametrize("pair", ["BE 1, BE 2", "be 1 BE 2", "BE 1;BE 2"])
def test_inputs_and_dependences_name_them_with_or_without_commas(pair):
    tree = model_of(pair, f"{pair.replace(';', ',')}: d=1").tree
    assert tree.dependences == (Dependence("BE 1", "BE 2", "factor", 1.0),)
    assert tree.dependences[0].notation == "BE 1, BE 2: d=1"
    assert solve(tree).top.probability == close_to(1 - 0.9 * 0.7)


def test_inputs_that_can_be_parted_in_two_ways_need_commas():
    events = source("event\nA\nB\nA B")
    with pytest.raises(InputError, match="row 2, column inputs: “A B” can be parted into ids in more than one way"):
        read_model(source("gate,type,inputs\nT,or,A B"), events)
    assert read_model(source("gate,type,inputs\nT,or,A B;"), events).tree.gates[0].inputs == ("A B",)


def test_a_missing_one_is_named_whole():
    with pytest.raises(InputError, match="the input “BE 7” is missing"):
        model_of("BE 1 BE 7")


def test_they_survive_the_model_file_and_open_psa():
    model = model_of()
    text = write_mef(model)[0]
    assert '<define-basic-event name="BE_1">' in text
    assert read_model(source(text, "m.xml")).tree == model.tree
    linked = model_of(dependence="BE 1 BE 2: r=0.5")
    assert read_model(source(write_yaml(linked), "m.yaml")).tree == linked.tree


def test_no_id_can_clash_with_those_made_up_for_the_gates_shares():
    gates = "gate,type,inputs\nT,and,G H\nG,or,A; G held\nH,or,A; G not held"
    tree = read_model(source(gates), source("event,probability\nA,0.5\nG held,0.5\nG not held,0.5")).tree
    assert solve(tree, importance=True).share_of["G"] == close_to(1)


def test_a_bow_tie_takes_them_but_not_those_that_its_wiring_needs():
    model = read_model(source(BOWTIE % ("B 2", "B 2"), "m.yaml"))
    result = assess_bowtie(read_model(source(write_yaml(model), "m.yaml")).bowtie)
    assert result.solution.top.probability == close_to(0.1 * (1 - 0.8 * 0.5) * 0.5)
    assert {x.id for x in result.solution.events} == {"T 1", "B 1", "B 2", "B 1 impaired"}
    with pytest.raises(InputError, match="Tholos needs the id “B 1 impaired”"):
        read_model(source(BOWTIE % ("B 1 impaired", "B 1 impaired"), "m.yaml"))


def test_an_upload_asks_them_and_the_editor_shows_and_renames_them(empty_study, owners_client):
    tree = versions.upload(empty_study, source("Top event = BE 1 * BE 2 + BE 3\nBE 3 = 0.5 * question(BE 1)")).tree
    assert [x.key for x in questions.in_order(questions.current(empty_study))] == ["BE 1", "BE 2"]
    page = owners_client.get(reverse("riskmodel:editor", args=[empty_study.id]), {"node": "BE 2"}).text
    assert 'value="BE 2"' in page
    assert "node=BE+1" in page
    assert "Pump fails" in tree_changes.change(tree, "BE 2", BasicEvent("Pump fails")).parents


def test_a_round_finds_their_consensus_and_feeds_the_tree(empty_study, answer):
    versions.upload(empty_study, source("Top event = BE 1 * BE 2"))
    panel.add(empty_study, panel.read_lines(PANEL))
    round_ = rounds.open_next(empty_study)
    for who in ("ana", "bo", "chidi"):
        answer(round_, who, **{"BE 1": "M", "BE 2": "L"})
    rounds.close(round_)
    jobs.perform_queued(empty_study)
    assert [consensus_input.key_of(x.item) for x in agreements.of(round_).findings] == ["BE 1", "BE 2"]
    solution = assessments.listed(empty_study).last().result.solution
    assert solution.top.probability == close_to(solution.events[0].probability * solution.events[1].probability)


def test_a_question_cannot_take_the_id_of_anothers_severity(empty_study):
    with pytest.raises(InputError, match="Tholos makes such ids itself"):
        questions.add(empty_study, [Question(key="Q1 severity", text="How bad?")])
    assert [questions.is_id(x) for x in ("X1", "BE 1", "The pump fails")] == [True, True, False]
