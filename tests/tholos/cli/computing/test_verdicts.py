"""Panels whose verdict once sounded surer than they were. The tables are synthetic."""

import json

import pandas as pd
import pytest

from tests.support import ROOT, close_to
from tholos.cli import main

FILES = ROOT / "tests/data/verdicts"


@pytest.fixture
def run(capsys, monkeypatch):
    monkeypatch.chdir(FILES)

    def call(line, *, text=False):
        assert main(line.split() + ["--format", "json"] * (not text)) == 0
        return capsys.readouterr().out if text else json.loads(capsys.readouterr().out)

    return call


def verdict(document):
    return document["verdict"]["outcome"], {each["code"] for each in document["verdict"]["doubts"]}


# Mean, 5 %, 50 %, 95 % and the chance above 1e-5, from 4,000,000 draws by a separate program.
@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("same_belief.csv --model or1.csv", (2.55e-5, 1e-7, 3e-6, 9e-5, 0.280)),
        ("quartiles.csv --model or1.csv", (8.32e-6, 7.38e-7, 4e-6, 2.89e-5, 0.223)),
        ("decades.csv --model or1.csv", (5.28e-4, 1.17e-8, 1.56e-7, 2.57e-3, 0.200)),
        ("medium.csv --model and3.csv --scale qin-7", (1.98e-7, 1.71e-8, 1.14e-7, 6.72e-7, 0)),
        ("minority.csv --model and3.csv --scale qin-7", (8.29e-4, 7.25e-12, 2.0e-10, 4.21e-3, 0.300)),
    ],
)
def test_the_top_events_spread_is_within_sampling_error_of_a_long_run(run, line, expected):
    spread = run(f"aggregate {line}")["top"]["spread"]
    assert [spread[key] for key in ("mean", "p05", "p50", "p95")] == close_to(list(expected[:4]), 0.05)
    assert spread["above_limit"] == pytest.approx(expected[4], abs=0.005)


def test_three_worried_experts_of_ten_are_seen_everywhere(run, tmp_path):
    line = "aggregate minority.csv --model and3.csv --scale qin-7"
    found = run(f"{line} --compare methods -o {tmp_path}/result.xlsx")
    assert verdict(found) == ("borderline", {"spread", "uncalibrated", "time-basis"})
    assert [name for name, top in found["top"]["by_expert"].items() if top > 1e-5] == ["E8", "E9", "E10"]
    assert "acceptable" not in {case["top"]["outcome"] for case in found["comparisons"]["methods"]["cases"].values()}
    text = " ".join(run(line, text=True).split())
    assert all(words in text for words in ("borderline", "3 of 10", "7.3 × 10⁻¹² to 4.2 × 10⁻³", "for pipelines"))
    assert "0.00" not in text.split("Top event")[1]

    sheets = pd.read_excel(tmp_path / "result.xlsx", sheet_name=None, header=None)
    facts, spread = sheets["Summary"].values.tolist(), found["top"]["spread"]
    assert [x[1] for x in facts if x[0] == "Doubt"] == [each["message"] for each in found["verdict"]["doubts"]]
    names = ("Spread 5 %", "Spread median", "Spread 95 %", "Spread mean")
    figures = [dict(facts)[name] for name in (*names, "Chance of reaching that limit")]
    assert figures == close_to([spread[key] for key in ("p05", "p50", "p95", "mean", "above_limit")])
    assert dict(sheets["Top event by expert"].values[1:, [0, 2]].tolist()) == close_to(found["top"]["by_expert"])
    event = pd.read_excel(tmp_path / "result.xlsx", "Basic events", index_col=0).loc["A", list(names)].tolist()
    assert event == close_to([found["events"]["A"]["spread"][key] for key in ("p05", "p50", "p95", "mean")])


def test_a_split_panel_has_a_wider_range_than_a_unanimous_one(run):
    split, agreed = (
        run(f"aggregate {x}.csv --model and3.csv --scale qin-7")["top"]["spread"] for x in ("split", "medium")
    )
    assert split["p05"] < agreed["p05"] < agreed["p95"] < split["p95"]


def test_the_range_holds_the_four_experts_whom_the_linear_pool_leaves_out(run):
    found = run("aggregate decades.csv --model or1.csv")
    assert found["top"]["spread"]["p05"] < 1e-7 < found["top"]["alpha_cuts"][0]["lower"]
    assert verdict(found) == ("not-acceptable", {"spread"})
    support = run("aggregate decades.csv --model or1.csv --method mixture")["top"]["alpha_cuts"][0]
    assert support["lower"] < 1e-8 < 1e-2 < support["upper"]


def test_one_belief_gives_one_distribution_as_answers_and_as_a_lognormal(run):
    asked, stated = (
        run(f"{x} --samples 40000") for x in ("aggregate same_belief.csv --model or1.csv", "tree same_belief.yaml")
    )
    assert asked["top"]["spread"] == close_to(stated["top"]["spread"], 0.02)
    assert [asked["samples"]["p50"], stated["samples"]["p50"]] == close_to([3e-6, 3e-6], 0.05)
    assert verdict(asked)[1] == verdict(stated)[1] == {"spread"}


@pytest.mark.parametrize(
    ("line", "outcome", "codes"),
    [
        ("aggregate quartiles.csv --model or1.csv", "borderline", {"spread"}),
        ("aggregate quartiles.csv --model or1.csv --limit 1e-3", "acceptable", set()),
        ("tree shared_parameter.yaml", "borderline", {"spread", "time-basis"}),
        (
            "aggregate floor.csv --model or1.csv --scale qin-7",
            "not-acceptable",
            {"scale-limits", "spread", "uncalibrated"},
        ),
        (
            "aggregate tank_medium.csv --model tank_gates.csv --scale qin-7",
            "borderline",
            {"uncalibrated", "time-basis"},
        ),
        (
            "aggregate demand.csv --model and2.csv --scale qin-7 --time-basis demand --limit 1e-3",
            "borderline",
            {"uncalibrated"},
        ),
    ],
)
def test_each_case_gets_its_doubts_and_no_others(run, line, outcome, codes):
    assert verdict(run(line)) == (outcome, codes)


def test_a_shared_parameter_is_drawn_once(run):
    # E[p²] of a lognormal is its mean squared times e^(σ²), with σ = ln 10 / 1.645.
    assert run("tree shared_parameter.yaml")["top"]["spread"]["mean"] == close_to(2.839e-5, 0.05)


def test_anchors_that_misfit_by_decades_let_nothing_pass_and_keep_their_own_probability(run, tmp_path):
    line = "aggregate anchors.csv --scale qin-7 --anchor K1=1e-8 --anchor K2=1e-3 --anchor K3=1e-8 --anchor K4=1e-6"
    found = run(f"{line} --model or1.csv")
    assert (verdict(found), found["events"]["K2"]["known"]) == (("borderline", {"spread"}), 1e-3)
    assert found["anchors"]["scatter"] > 2
    assert found["top"]["spread"]["p50"] == close_to(found["events"]["A"]["spread"]["p50"], 0.15)
    (tmp_path / "known.csv").write_text("gate,type,inputs\nTOP,or,K2\n")
    known = run(f"{line} --model {tmp_path}/known.csv --compare methods")
    assert [known["top"]["probability"], known["top"]["spread"]["p05"]] == close_to([1e-3, 1e-3])
    assert known["comparisons"]["methods"]["cases"]["similarity"]["top"]["probability"] == close_to(1e-3)


def test_a_frequency_is_an_ordinary_input(run):
    found = run("aggregate frequency.csv --model or1.csv --compare methods")
    top, case = found["top"], found["comparisons"]["methods"]["cases"]["mixture"]["top"]
    assert [top["probability"], case["probability"]] == close_to([1 - 2.718281828**-2] * 2, 1e-6)
    assert [top["spread"]["p05"], top["spread"]["p95"]] == close_to([1 - 2.718281828**-x for x in (0.5, 5)], 1e-3)


def test_a_table_of_two_rounds_shows_that_the_worried_experts_left(run, tmp_path):
    rows = [f"1,A,E{n},{'1e-4,1e-3,1e-2' if n > 3 else '1e-9,1e-8,1e-7'}" for n in range(1, 7)]
    rows += [f"2,A,E{n},1e-9,1e-8,1e-7" for n in range(1, 4)]
    (tmp_path / "rounds.csv").write_text("\n".join(["round,event,expert,q5,q50,q95", *rows]))
    assert verdict(run(f"aggregate {tmp_path}/rounds.csv --model or1.csv")) == ("borderline", {"lost-answers"})
    assert verdict(run(f"aggregate {tmp_path}/rounds.csv --model or1.csv --round 1")) == ("not-acceptable", {"spread"})


def test_the_workbook_of_a_stated_scale_reads_back_as_the_same_result(run, tmp_path):
    (tmp_path / "a.csv").write_text("event,E1,E2,E3\nA,1,1,Extremely remote\n")
    found = run(f"aggregate {tmp_path}/a.csv --model or1.csv --scale decades -o {tmp_path}/a.xlsx")
    again = run(f"aggregate {tmp_path}/a.xlsx --model or1.csv --scale {tmp_path}/a.xlsx")
    assert (verdict(found), found["top"]["probability"]) == (("acceptable", set()), close_to(10**-6.5))
    assert again["top"] == found["top"]


def test_a_column_that_counts_demands_is_not_taken_for_the_mark(run, tmp_path):
    (tmp_path / "events.csv").write_text("event,probability,demands\nA,0.1,3\n")
    assert run(f"tree or1.csv {tmp_path}/events.csv")["top"]["probability"] == 0.1
