import random
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from riskmodel.engine import assess_bowtie
from riskmodel.formats import Model, diagrams_of, draw_diagram, read_model, write_yaml
from tabular import InputError
from tests.riskmodel.engine.bowtie_truth import bowtie_of, figures, random_bowtie
from tests.support import ROOT, close_to, lacking, reference, source

EXAMPLES = ["hydrogen-storage", "salt-cavern", "storage-ratings", "tank-overfill"]
ONE = "threats: {T: {probability: 0.1}}\n"


def again(model):
    return read_model(source(write_yaml(model), "again.yaml"))


def outcomes(model):
    return {each.id: each.likelihood.point for each in assess_bowtie(model.bowtie).bowtie.standing.outcomes}


@pytest.mark.parametrize("example", EXAMPLES)
def test_each_example_is_written_and_read_back_as_it_was(example):
    model = read_model(ROOT / "examples" / example / "model.yaml")
    assert again(model) == model


def test_random_bow_ties_keep_their_figures_through_a_file():
    rng = random.Random(3)
    for _ in range(15):
        model = Model.of(random_bowtie(rng))
        before, after = (figures(assess_bowtie(each.bowtie).bowtie.standing) for each in (model, again(model)))
        assert [x.point for x in after.values()] == pytest.approx([x.point for x in before.values()], abs=1e-14)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "m.yaml: there is no threat"),
        (
            "threats:\n  A: {frequency: 2}\n  B: {probability: 0.1}",
            "line 6: this is a probability, but A is a frequency",
        ),
        ("threats: {A: {frequency: 2, probability: 0.1}}", "a frequency or a probability, and not both"),
        ("threats: {A: {frequency: -2}}", "line 4: a frequency must be a number of 0 or more"),
        ("threats: {A: {frequency: 2 per month}}", "neither a number nor a formula"),
        ("threats: {A: {frequency: often}}", "“often” is neither a number nor a parameter"),
        ("threats: {A: {probability: 2}}", "line 4: 2 is not a probability"),
        ("threats: {A: {frequency: 2}}\ngates: {G: {type: or, inputs: A}}", "a frequency is no probability"),
        ("threats: {A: {barriers: B}}", "line 4: “B” is not one of the barriers"),
        ("threats: {A: {barrier: B}}", "“barrier” is not one of"),
        ("threats: {A: {barriers: A}}\nbarriers: {A: }", "A is also a barrier"),
        ("threats: {A: {probability: 0.1}}\nevents: {A: 0.2}", "A is already an event or a gate"),
        ("threats: {A: {barriers: B}}\nbarriers: {B: {probability: question(A)}}", "both how often a threat occurs"),
        (ONE + "barriers: {B: {status: broken}}", "line 5: “broken” is not one of working"),
        (ONE + "barriers: {B: {last_checked: 03/04/2025}}", "is not a date"),
        (ONE + "barriers: {B: {if_degraded: 3}}", "must be from 0 to 1"),
        (ONE + "barriers: {B: {escalation_factors: E}}\nescalation_factors: {E: {controls: B}}", "depend on itself"),
        (ONE + "outcomes: {C: {severity: {safety: 3}}}", "“3” is no severity"),
        (ONE + "outcomes: {C: {severity: {safety: Huge}}}", "“Huge” is not one of Negligible"),
        (ONE + "outcomes: {C: {severity: {safety: Minor}}, D: {severity: {Safety: Minor}}}", "spelt in two ways"),
        (ONE + "outcomes: {C: {probability: }}", r"or question\(C\) to ask"),
        (ONE + "outcomes: {T: }", "T is also the name of an event"),
        (ONE + "forks: {F: {branches: [{then: C}]}}\noutcomes: {C: }", "two or more branches"),
        (ONE + "forks: {F: {branches: [{then: C}, {then: D}]}}\noutcomes: {C: }", "“D”, which is neither"),
        (ONE + "forks: {F: {branches: [{then: C}, {then: F}]}}\noutcomes: {C: }", "the forks form a cycle"),
        (ONE + "forks: {F: {branches: [{then: C}, {probability: 0.9, then: C}]}}", "the last branch takes the rest"),
        (ONE + "forks: {F: {branches: [{when: T, then: C}, {then: C}, {then: C}]}}\noutcomes: {C: }", "nowhere else"),
        (ONE + "matrix: {likelihood: {A: [0, 0, 1], B: [0, 1, 1]}}", "say how these likelihood classes are converted"),
        (ONE + "matrix: {severity: {A: [0, 0, 1], B: [0, 1, 1]}}", "the levels must be listed too"),
        (ONE + "matrix: {levels: {Hi: [High, Major], Lo: [Low, Minor]}}", "“Lo” must lie above “Hi”"),
        (ONE + "matrix: {cells: {Low: [Low]}}", "a risk level for each likelihood class"),
        (ONE + "top: T", "“top” is not one of"),
    ],
)
def test_a_faulty_model_is_refused_with_its_place_and_cause(text, message):
    with pytest.raises(InputError, match=message):
        bowtie_of(text)


def test_a_frequency_needs_a_time_basis():
    with pytest.raises(InputError, match="state the time_basis"):
        read_model(source("format: 1\nkind: bow-tie\nthreats: {A: {frequency: 2}}", "m.yaml"))


def test_forks_that_multiply_into_too_many_sequences_are_refused():
    forks = "".join(f"  F{n}: {{branches: [{{then: F{n + 1}}}, {{then: F{n + 1}}}]}}\n" for n in range(60))
    with pytest.raises(InputError, match="more than 500 sequences"):
        bowtie_of(f"{ONE}forks:\n{forks}outcomes: {{F60: }}")


def test_users_text_stays_text_in_every_diagram():
    text = (ROOT / "examples/tank-overfill/model.yaml").read_text("utf-8")
    for word in ("Petrol overflows the tank", "Ignition", "Early", "BLAST", "Remote", "safety", "FLOOD"):
        text = text.replace(word, "<b>" + word[:2])
    bowtie = read_model(source(text, "m.yaml")).bowtie
    for name in diagrams_of(bowtie):
        drawn = ElementTree.fromstring(draw_diagram(name, bowtie, assess_bowtie(bowtie)))
        assert "<b>" in "".join(drawn.itertext())
        assert not [each for each in drawn.iter() if each.tag.endswith("}b")]


def test_the_open_psa_event_tree_gives_its_sums_of_products():
    notes = []
    model = read_model(reference("open-psa/bcd.xml"), notes=notes)
    failure = 0.1 * 0.1 + 0.9 * (0.6 * 0.4 + 0.4 * 0.5)
    assert outcomes(model) == outcomes(again(model)) == close_to({"Success": 1 - failure, "Failure": failure})
    assert "conditional" in notes[0]


def path(state, formula, end):
    return f'<path state="{state}"><collect-formula>{formula}</collect-formula>{end}</path>'


def fork(name, good, bad):
    gate = f'<gate name="{name}-fails"/>'
    return f'<fork functional-event="{name}">{path("ok", f"<not>{gate}</not>", good)}{path("no", gate, bad)}</fork>'


def trees(start):
    events = {"power": 0.1, "pump": 0.2, "valve": 0.3}
    return f"""<opsa-mef><define-initiating-event name="I" event-tree="ET"/>
<define-event-tree name="ET"><define-functional-event name="A"/><define-functional-event name="B"/>
<define-sequence name="S1"/><define-sequence name="S2"/><define-sequence name="S3"/>
<initial-state>{start}</initial-state></define-event-tree>
<define-fault-tree name="FT">
<define-gate name="A-fails"><or><basic-event name="power"/><basic-event name="pump"/></or></define-gate>
<define-gate name="B-fails"><or><basic-event name="power"/><basic-event name="valve"/></or></define-gate>
{"".join(f'<define-basic-event name="{x}"><float value="{p}"/></define-basic-event>' for x, p in events.items())}
</define-fault-tree></opsa-mef>"""


S1, S2, S3 = (f'<sequence name="S{number}"/>' for number in (1, 2, 3))
LINKED = trees(fork("A", S1, fork("B", S2, S3)))


def test_sequences_that_share_an_event_are_exact_and_agree_with_scram(tmp_path):
    found = outcomes(read_model(source(LINKED, "m.xml")))
    assert found == close_to({"S1": 0.9 * 0.8, "S2": 0.9 * 0.2 * 0.7, "S3": 0.1 + 0.9 * 0.2 * 0.3})
    if not shutil.which("scram"):
        lacking("SCRAM is not installed: apt install scram")
    (tmp_path / "m.xml").write_text(LINKED)
    report = subprocess.run(["scram", "--probability", "true", tmp_path / "m.xml"], capture_output=True, check=True)
    theirs = {x.get("name"): float(x.get("value")) for x in ElementTree.fromstring(report.stdout).iter("sequence")}
    assert found == close_to(theirs, 1e-5)


def chances(*values):
    ways = (f'<path state="s"><collect-expression><float value="{x}"/></collect-expression>{S1}</path>' for x in values)
    return trees(f'<fork functional-event="A">{"".join(ways)}</fork>')


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (chances(0.5, 0.6), r"line 4: the paths of this fork add up to 1\.1,"),
        (chances(0.5, 0.4), r"add up to 0\.9,"),
        (chances(1), "two or more branches"),
        (LINKED.replace('<not><gate name="A-fails"/>', '<not><gate name="B-fails"/>'), "<not> of the other’s formula"),
        (LINKED.replace(S1, f'<set-house-event name="h"/>{S1}'), "does not read <set-house-event>"),
        (LINKED.replace('name="S3"/>\n', 'name="S3"><event-tree name="X"/></define-sequence>\n'), "<event-tree>"),
        (LINKED.replace(S1, '<branch name="none"/>'), "no file defines the branch “none”"),
        (LINKED.replace(' event-tree="ET"', ""), "give one initiating event"),
    ],
)
def test_an_open_psa_event_tree_that_cannot_be_computed_as_written_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_model(source(text, "m.xml"))
