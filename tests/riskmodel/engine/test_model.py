"""One accident, modelled in each of the three ways. Its top event is A and B, so 0.02 × 0.1."""

from dataclasses import replace

import pytest

from aggregation.methods import Estimates, Inputs, Quantity, Settings, aggregate, compare
from reports.report import Report
from reports.workbook import csv_files
from riskmodel.consequences.inputs.scene import Entry
from riskmodel.engine import Change, Model, Panel
from riskmodel.engine.kinds import KINDS
from riskmodel.formats import read_model, write_yaml
from riskmodel.models import RiskModel
from riskmodel.views.kinds import PAGES
from tabular import InputError
from tests.support import ROOT, close_to, source

TEXTS = {
    "fault-tree": """
gates:
  TOP: {type: and, inputs: A B}
  EITHER: {type: or, inputs: A B}
events:
  A: {label: Overfilling, probability: 0.02}
  B: {probability: 0.1, on_demand: true}
""",
    "bow-tie": """
threats: {A: {label: Overfilling, probability: 0.02, barriers: B}}
barriers: {B: {probability: 0.1}}
outcomes: {FIRE: }
""",
    "event-tree": """
initiating_event: {I: }
gates: {I: {type: and, inputs: A B}}
events:
  A: {label: Overfilling, probability: 0.02}
  B: {probability: 0.1, on_demand: true}
forks: {F: {branches: [{probability: 0.25, then: FIRE}, {then: SAFE}]}}
outcomes: {FIRE: , SAFE: }
""",
}
ASK_A = [Change.parse("A", "question(Q)")]


def read(kind, text):
    return read_model(source(f"format: 1\nkind: {kind}\ntitle: Tank\ntime_basis: year\n{text}", "model.yaml"))


@pytest.fixture(params=KINDS)
def model(request):
    return read(request.param, TEXTS[request.param])


def top(model, *arguments):
    return model.assessed(*arguments).ranged.value


def panel_of(**bests):
    """Each expert gives half and twice their best estimate as its ends."""
    answers = tuple(tuple((x / 2, x, 2 * x) for x in row) for row in bests.values())
    questions = tuple(Quantity(name, form="quantiles") for name in bests)
    inputs = Inputs(estimates=Estimates(questions, ("ana", "bo", "chidi"), answers))
    return Panel(aggregate(inputs), inputs)


def test_every_kind_can_be_stored_and_has_its_pages():
    assert set(KINDS) == set(RiskModel.Kind.values) == set(PAGES)


def test_it_assesses_itself_and_passes_options_on(model):
    solution = model.assessed(cut_sets=5).solution
    assert solution.top.probability == close_to(0.002)
    assert [{"A", "B"} <= set(each.events) for each in solution.cut_sets.leading] == [True]


def test_a_what_if_is_a_copy_whose_tree_follows(model):
    changed = model.with_changes([Change("a", factor=3), Change("B", 0.5)])
    assert (top(changed), top(Model(changed.tree, changed.top)), top(model)) == close_to((0.03, 0.03, 0.002))
    assert (changed.kind, changed.title, changed.time_basis) == (model.kind, "Tank", "year")


@pytest.mark.parametrize(
    ("change", "cause"), [(Change("Z", 0.1), "is not a basic event"), (Change("A", factor=51), "not a probability")]
)
def test_a_bad_what_if_is_refused(model, change, cause):
    with pytest.raises(InputError, match=cause):
        model.with_changes([change])


def test_it_knows_its_labels_and_its_questions(model):
    assert (model.label_of("A"), model.questions, model.severity_questions) == ("Overfilling", {}, {})
    assert model.with_changes(ASK_A).questions == {"A": ["Q"]}


def test_the_panel_answers_its_questions(model):
    panel = panel_of(Q=(0.04, 0.04, 0.04))
    ranged, answer = model.with_changes(ASK_A).assessed(panel).ranged, panel.aggregation.events[0].ranged
    assert (ranged.value, ranged.lowest, ranged.highest) == close_to((0.004, answer.lowest / 10, answer.highest / 10))


def test_the_impact_of_leaving_out_an_expert_is_that_of_the_others_mean(model):
    panel = panel_of(Q=(0.01, 0.02, 0.06))
    found = model.with_changes(ASK_A).impact(compare(panel.inputs, Settings(), "experts"), "year")
    assert [each.probability for each in (found.base, *found.variants)] == close_to([0.003, 0.004, 0.0035, 0.0015])


def test_ask_next_leads_with_the_question_that_the_experts_disagree_on(model):
    asked = model.with_changes([*ASK_A, Change.parse("B", "question(R)")])
    panel = panel_of(Q=(0.02, 0.02, 0.02), R=(0.001, 0.01, 0.1))
    found = asked.steering(asked.assessed(panel), None, panel.aggregation)
    assert (found.subject, [each.id for each in found.levers]) == ("top", ["R", "Q"])
    assert found.figure == close_to(0.02 * 0.037)


def test_a_limit_of_its_own_judges_it_in_place_of_the_studys_criterion(model):
    assert model.takes_criterion == (model.kind != "event-tree")
    limited = [model.with_limit(limit) for limit in (0.001, 0.01)]
    assert [each.assessed().verdict.outcome for each in limited] == ["not-acceptable", "acceptable"]
    assert not limited[0].takes_criterion


def test_it_takes_a_time_basis_only_if_it_states_no_other(model):
    unstated = read_model(source(write_yaml(model).replace("time_basis: year\n", ""), "model.yaml"))
    assert unstated.assessed().time_basis is None
    assert unstated.with_time_basis("demand").with_changes([]).assessed().time_basis == "demand"
    for refused in (model.with_time_basis, lambda basis: model.assessed(time_basis=basis)):
        with pytest.raises(InputError, match="are per year, but the experts’ are per demand"):
            refused("demand")


def test_its_file_holds_it_as_changed(model):
    again = read_model(source(write_yaml(model.with_changes([Change("B", 0.5)]).with_limit(0.5)), "model.yaml"))
    assert (again.kind, again.title, again.structure.limit) == (model.kind, "Tank", 0.5)
    assert top(again) == close_to(0.01)


def test_a_report_has_the_keys_and_sheets_of_its_models_kind(model):
    report, has_outcomes = Report("", Inputs(), None, model, model.assessed()), model.kind != "fault-tree"
    assert report.as_json()["top"]["value" if has_outcomes else "probability"] == close_to(0.002)
    assert (b"outcomes.csv" in csv_files(report).lower(), bool(model.outcomes)) == (has_outcomes, has_outcomes)


def test_any_gate_of_a_fault_tree_can_be_its_top_event():
    either = replace(read("fault-tree", TEXTS["fault-tree"]), top="EITHER").with_changes(ASK_A)
    panel = panel_of(Q=(0.2, 0.2, 0.2))
    impact = either.impact(compare(panel.inputs, Settings(), "experts"), "year")
    assert (top(either, panel), impact.base.probability) == close_to((1 - 0.8 * 0.9,) * 2)
    assert [read(kind, text).has_one_top for kind, text in TEXTS.items()] == [False, True, True]


def test_a_frequency_is_an_input_that_can_be_changed_or_asked():
    model = read("bow-tie", TEXTS["bow-tie"].replace("probability: 0.02", "frequency: 20"))
    result = model.with_changes([Change("A", factor=2)]).assessed()
    assert (model.in_frequencies, result.measure, result.ranged.value) == (True, "frequency", close_to(4))
    assert model.with_changes(ASK_A).questions == {"A": ["Q"]}


@pytest.mark.parametrize(("example", "entry"), [("storage-wells", "CASING_BORE"), ("salt-cavern", "RISER")])
def test_a_scene_with_faults_is_reported_and_refused(example, entry):
    model = read_model(ROOT / "examples" / example / "model.yaml")
    assert model.faults_with_scene(model.scene) == []
    emptied = tuple(Entry(x.section, x.id, (("label", "Bare"),)) if x.id == entry else x for x in model.scene)
    assert {part.id for part, _cause in model.faults_with_scene(emptied)} == {entry}
    with pytest.raises(InputError, match=entry):
        model.with_scene(emptied)
