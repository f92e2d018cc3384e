import pytest

from elicitation.models import Question, Spec, Study
from elicitation.panel import panel
from elicitation.questions import questions
from elicitation.rounds import moderation, rounds
from elicitation.runtime.documents import dump
from riskmodel.models import Assessment
from riskmodel.study_templates import catalogue, delphi_bowtie
from tabular import InputError
from tests.conftest import PANEL
from tests.riskmodel.support import run_round
from tests.support import close_to, everything_stored


@pytest.fixture
def identified(owner):
    """After Delphi I, which accepts T1 and C1, disputes T2, cannot judge T3, and rejects the rest."""
    study = catalogue.create("storage-bow-tie", Study(), owner)
    panel.add(study, panel.read_lines(PANEL))
    votes = {"is-T1": ["1", "1", "cannot judge"], "is-T2": "122", "is-T3": ["cannot judge"] * 3, "is-C1": "111"}
    lines = {"more-threats-1": [{"text": "Old well"}, {"text": "old  well"}, {"text": "Sabotage"}]}
    run_round(study, lambda key, n: (votes | lines).get(key, "222" if key.startswith("is-") else [None] * 3)[n - 1])
    return study


def test_the_bow_tie_is_generated_from_what_the_panel_did_not_reject(identified):
    found = {each.key: each for each in delphi_bowtie.candidates(identified)}
    assert [found[f"is-T{n}"].verdict for n in (1, 2, 3, 4)] == ["accepted", "disputed", "disputed", "rejected"]
    assert (found["is-T1"].yes, found["is-T1"].unsure, found["is-T1"].no) == (2, 1, 0)
    before = everything_stored()
    with pytest.raises(InputError, match="one threat and one consequence"):
        delphi_bowtie.generate(identified, [found["is-T1"]])
    assert everything_stored() == before

    kept = [each for each in found.values() if each.is_kept or ("well" in each.text and each.suggestion)]
    bowtie = delphi_bowtie.generate(identified, kept, categories=["safety"]).bowtie
    assert (list(bowtie.threat), list(bowtie.outcome)) == (["T1", "T2", "T3", "T21"], ["C1"])
    asked = dict(questions.current(identified).exclude(kind="suggest").values_list("key", "kind"))
    assert asked == {**dict.fromkeys(["T1", "T2", "T3", "T21", "C1"], "rating"), "C1.safety": "likert"}
    assert moderation.waiting(identified)["waiting_suggestions"] == 0
    with pytest.raises(InputError, match="generated once"):
        delphi_bowtie.generate(identified)


def test_a_suggestion_that_the_panel_voted_on_keeps_its_role(identified):
    (line,) = moderation.suggestions(identified).filter(text="Sabotage")
    moderation.handle(
        identified, [line.pk], Question(kind="yes-no", text="Sabotage", spec_json=dump(Spec(options=("Yes", "No"))))
    )
    run_round(identified, lambda key, n: "1" if key in ("Q1", "is-C2") else "2" if key.startswith("is-") else None)
    bowtie = delphi_bowtie.generate(identified).bowtie
    assert [(bowtie.label_of(x.id), x.category) for x in bowtie.threats] == [("Sabotage", "Casing and tubing")]


def test_delphi_two_rates_what_was_kept_and_then_the_barriers(identified):
    def next_step():
        return next(each.title for each in catalogue.steps(identified) if not each.is_done)

    assert next_step() == "Generate the bow-tie"
    delphi_bowtie.generate(identified, categories=["safety"])
    lines = {"barriers-T2": {"text": "Inhibitor"}, "barriers-C1": {"text": "inhibitor"}}
    first = run_round(
        identified, lambda key, n: lines.get(key) if "barriers" in key else "345"[n - 1] if "." in key else "3"
    )
    assert next_step() == "Choose the barriers"
    medium = 10**-2.301
    assert Assessment.objects.get().result.solution.top.probability == close_to(1 - (1 - medium) ** 3)

    chosen = [each for each in delphi_bowtie.proposals(identified) if each.suggestion or each.key == "TESTS"]
    bowtie = delphi_bowtie.add_barriers(identified, chosen).bowtie
    assert (bowtie.threat["T2"].barriers, bowtie.outcome["C1"].barriers) == (("TESTS", "B1"), ("B1",))
    assert identified.questions.get(key="TESTS").text == "Fails when it is needed: Well integrity tests"
    # What was rated before is left out of this round, and still counts.
    rounds.plan(identified, first.questions.values_list("question", flat=True))
    run_round(identified, lambda key, n: "3")
    assert next_step() == "Read the risk levels"
    (outcome,) = Assessment.objects.last().result.bowtie.standing.outcomes
    assert outcome.likelihood.point == close_to((1 - (1 - medium) ** 3) * medium**3)
    assert (outcome.risks[0].answers, outcome.risks[0].severity.core.lower) == (3, close_to((0.5 + 0.75 + 1) / 3))
