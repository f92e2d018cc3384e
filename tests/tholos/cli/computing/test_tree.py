import json
import math
import subprocess
import sys

import pandas as pd
import pytest

from tests.riskmodel.formats.test_files import EXAMPLE
from tests.riskmodel.formats.typed.support import SHEETS, TOP
from tests.support import PIPELINE, close_to, rows
from tholos.cli import main


def run(capsys, *words):
    assert main([*map(str, words), "--format", "json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_json_has_its_keys_and_the_workbook_its_sheets(capsys, tmp_path):
    assert not {"cut_sets", "samples", "importance"} & run(capsys, "tree", EXAMPLE).keys()
    options = ["--cut-sets", 3, "--importance", "--samples", 500, "--seed", 2, "-o", tmp_path / "t.xlsx"]
    document = run(capsys, "tree", EXAMPLE, *options)
    assert {"id", "probability", "lower", "upper", "alpha_cuts"} <= document["top"].keys()
    assert {"mean", "p05", "p50", "p95"} <= document["samples"].keys()
    assert (document["cut_sets"]["count"], len(document["cut_sets"]["leading"])) == (2 * (3 + 1 + 1 + 1), 3)
    assert document["importance"]["RELIEF"]["reduction_worth"] == "Infinity"
    sheet = pd.read_excel(tmp_path / "t.xlsx", "Importance").set_index("Cause")
    assert sheet["Reduction worth"]["RELIEF"] == float("inf")
    assert main(["tree", str(EXAMPLE), *map(str, options), "--gates"]) == 0
    assert "Minimal cut sets: 12" in capsys.readouterr().out


def test_removing_the_hydrogen_events_gives_the_papers_tree_without_hydrogen(capsys):
    gates = {row["gate"]: row["inputs"].split() for row in rows(PIPELINE / "gates.csv")}

    def events(name):
        return {event for each in gates[name] for event in events(each)} if name in gates else {name}

    command = [
        "aggregate",
        PIPELINE / "ratings.csv",
        "--experts",
        PIPELINE / "experts.csv",
        "--model",
        PIPELINE / "gates.csv",
    ]
    removed = [word for event in events("TOP") - events("TOP_NO_H2") for word in ("--set", f"{event}=0")]
    assert run(capsys, *command, "--top", "TOP", *removed)["top"]["upper"] == close_to(0.0781, 1e-3)


@pytest.mark.parametrize("suffix", ["yaml", "xml"])
def test_an_exported_model_solves_alike(capsys, tmp_path, suffix):
    assert main(["tree", str(EXAMPLE), "--export", str(tmp_path / f"m.{suffix}")]) == 0
    assert ("MEF has no" in capsys.readouterr().err) == (suffix == "xml")
    expected = run(capsys, "tree", EXAMPLE, "--top", "no_trip")["top"]["probability"]
    assert run(capsys, "tree", tmp_path / f"m.{suffix}", "--top", "NO_TRIP")["top"]["probability"] == close_to(expected)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([PIPELINE / "gates.csv"], "gates.csv: TOP cannot be solved, because there is no probability for X"),
        ([PIPELINE / "events.csv"], "events.csv: this lists events, but no gates"),
        ([PIPELINE / "events.csv", PIPELINE / "gates.csv"], "there is no probability for X1"),
        ([EXAMPLE, "--set", "NOPE=0"], "model.yaml: “NOPE” is not a basic event"),
        ([EXAMPLE, "--set", "RELIEF"], "“RELIEF” needs a value or a factor"),
        ([EXAMPLE, "--seconds", "0"], "did not finish within 0 s"),
    ],
)
def test_bad_input_exits_2(capsys, words, message):
    assert main(["tree", *map(str, words)]) == 2
    assert message in capsys.readouterr().err


def test_a_tree_loads_none_of_the_slow_libraries():
    slow = {"django", "celery", "scipy", "openpyxl", "pydantic"}
    slow |= {"aggregation.methods.readers", "tabular.reading.blocks", "riskmodel.formats.typed"}
    script = (
        f"import sys, tholos.cli as c; sys.exit(c.main(['tree', {str(EXAMPLE)!r}]) or bool({slow} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


@pytest.mark.parametrize("factor", ["x0.5", "x.5", "0.5x", "× 0,5"])
def test_a_what_if_says_that_it_is_one_and_an_unused_event_is_named(capsys, tmp_path, factor):
    (tmp_path / "m.yaml").write_text("format: 1\ngates: {T: {type: or, inputs: A}}\nevents: {A: 0.004, B: 0.1}")
    assert main(["tree", str(tmp_path / "m.yaml"), "--set", f"A={factor}"]) == 0
    printed = capsys.readouterr()
    assert "2.00000" in printed.out
    assert "This is a what-if" in printed.out
    assert "No gate takes B" in printed.err


def test_a_workbook_asked_for_beside_a_conversion_is_refused_and_not_skipped(tmp_path):
    with pytest.raises(SystemExit, match="2"):
        main(["tree", str(EXAMPLE), "--export", str(tmp_path / "m.xml"), "-o", str(tmp_path / "t.xlsx")])


@pytest.mark.parametrize("tree", ["tree-boolean.txt", "tree-row-per-input.csv"])
def test_a_tree_with_no_values_takes_them_from_a_table_from_options_or_from_ratings(capsys, tmp_path, tree):
    assert run(capsys, "tree", SHEETS / tree, SHEETS / "events.csv", "--set", "X3=0.3")["top"][
        "probability"
    ] == close_to(TOP)
    assert main(["tree", str(SHEETS / tree), "--export", str(tmp_path / "m.yaml")]) == 0
    values = ["--set", "X1=0.1", "--set", "X2=0.2", "--set", "X3=0.3"]
    assert run(capsys, "tree", tmp_path / "m.yaml", *values)["top"]["probability"] == close_to(TOP)
    document = run(capsys, "aggregate", SHEETS / "plain.ods", "--scale", "common-7", "--model", SHEETS / tree)
    a, b, c = (document["events"][name]["probability"] for name in ("X1", "X2", "X3"))
    assert document["top"]["probability"] == close_to(1 - (1 - a * b) * (1 - c))


def test_one_workbook_gives_the_ratings_the_gates_and_the_fixed_values(capsys):
    file = str(SHEETS / "one-workbook-events.xlsx")
    assert main(["aggregate", file, "--model", file, "--scale", "common-7", "--format", "json"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["top"]["probability"] == close_to(2.2e-6, 0.02)
    assert "The model gives X3 a value" in printed.err


def test_the_json_spells_ids_with_spaces_as_the_files_do(capsys, tmp_path):
    (tmp_path / "g.csv").write_text("gate,type,inputs\nTop event,and,be 1 BE 2")
    document = run(
        capsys,
        "aggregate",
        SHEETS / "ratings-spaced-ids.csv",
        "--scale",
        "common-7",
        "--model",
        tmp_path / "g.csv",
        "--importance",
    )
    assert (document["top"]["id"], sorted(document["importance"])) == ("Top event", ["BE 1", "BE 2"])
    assert document["top"]["probability"] == close_to(math.prod(x["probability"] for x in document["events"].values()))


def test_galileos_rates_follow_the_unit_and_the_mission_time(capsys, tmp_path):
    (tmp_path / "t.dft").write_text('toplevel "T"; "T" or "A"; "A" lambda=0.5;')
    for options in (["--mission-time", 2], ["--unit", "per year", "--mission-time", 2 * 8760]):
        assert run(capsys, "tree", tmp_path / "t.dft", *options)["top"]["probability"] == close_to(1 - math.exp(-1))


def test_the_options_on_reading_reach_the_table_that_they_are_for(capsys, tmp_path):
    (tmp_path / "g.csv").write_text("Knoten,type,input\nT,or,A\nT,or,B\nT,or,C")
    (tmp_path / "e.csv").write_text("All in %\nevent,Wert\nA,10\nA,90\nB,20\nC,50")
    command = [
        "tree",
        tmp_path / "g.csv",
        tmp_path / "e.csv",
        "--column",
        "Knoten=gate",
        "--column",
        "Wert=probability",
    ]
    assert main([*map(str, command), "--row", "4=ignore"]) == 2
    assert "(--table gates|events)" in capsys.readouterr().err
    command += ["--row", "4=ignore", "--table", "events"]
    assert main(list(map(str, command))) == 2
    assert "(--unit)" in capsys.readouterr().err
    document = run(capsys, *command, "--unit", "%", "--show-reading")
    assert document["top"]["probability"] == close_to(1 - 0.9 * 0.8 * 0.5)
    assert [each["table"] for each in document["readings"]] == ["gates", "events"]
