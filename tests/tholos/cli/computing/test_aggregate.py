import json
import subprocess
import sys

import pandas as pd
import pytest

from aggregation.methods import WEIGHTINGS, read_estimates
from benchmarks.plain_cooke import plain_cooke
from tests.support import PIPELINE, POOLS, assert_matches_recomputed, close_to
from tholos.cli import main

FILES = {"ratings": "ratings.csv", "--scale": "scale.csv", "--experts": "experts.csv", "--model": "gates.csv"}


def arguments(folder=PIPELINE):
    words = [word for option, name in FILES.items() for word in (option, str(folder / name))]
    return ["aggregate", *words[1:], "--top", "TOP"]


@pytest.mark.parametrize("method", POOLS)
def test_the_pipeline_study_matches_its_recomputation(method, capsys):
    assert main([*arguments(), "--method", method, "--format", "json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert_matches_recomputed(document, method)
    assert document["top"]["id"] == "TOP"
    assert document["top"]["upper"] == document["gates"]["TOP"]["upper"]
    assert list(document["top"]["alpha_cuts"][0]) == ["alpha", "lower", "upper"]
    assert document["weights"]["E1"] == close_to(0.1198)
    assert (len(document["warnings"]), document["verdict"]["rank"]) == ((0, 5) if method == "linear" else (1, 2))


def test_the_table_and_the_workbook_carry_the_result_and_its_warning(tmp_path, capsys):
    assert main([*arguments(), "--method", "linear-as-published", "-o", str(tmp_path / "out.xlsx")]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert "5.73 × 10⁻⁵ per year" in printed
    assert "fall as the panel grows" in printed
    summary = pd.read_excel(tmp_path / "out.xlsx").set_index("Item")["Value"]
    assert summary["Upper bound"] == close_to(5.74213415e-05, 1e-6)
    assert "fall as the panel grows" in summary["Warning"]


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("ratings.csv", "X2,M,S", "X2,M,Q", "ratings.csv, row 3, column E2: “Q” is not a term"),
        ("ratings.csv", "X45,", "X46,", "gates.csv, row 19, column inputs: the input “X45” is missing"),
        ("gates.csv", "or,X1 X2", "or,X1 J1", "gates.csv, row 11, column inputs: the gates form a cycle"),
        ("experts.csv", "0.1065", "-0.1065", "experts.csv, row 4, column weight: the weight -0.1065 is negative"),
        ("gates.csv", "TOP,", "ROOT,", "gates.csv: “TOP” is not a gate"),
    ],
)
def test_bad_input_exits_2_with_the_place_and_writes_nothing(tmp_path, capsys, name, old, new, message):
    for each in FILES.values():
        text = (PIPELINE / each).read_text(encoding="utf-8")
        (tmp_path / each).write_text(text.replace(old, new) if each == name else text, encoding="utf-8")
    assert main([*arguments(tmp_path), "-o", str(tmp_path / "out.xlsx")]) == 2
    printed = capsys.readouterr()
    assert message in printed.err
    assert not printed.out
    assert not (tmp_path / "out.xlsx").exists()


def test_a_workbook_can_be_read_back_but_never_overwrites_its_input(tmp_path, capsys):
    book = str(tmp_path / "study.xlsx")
    main([*arguments(), "-o", book])
    capsys.readouterr()
    assert main(["aggregate", book, "--scale", book, "--experts", book, "-o", book]) == 2
    assert "would overwrite" in capsys.readouterr().err
    assert main(["aggregate", book, "--scale", book, "--experts", book, "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["events"]["X8"]["probability"] == close_to(2.40855814e-02, 1e-6)


def test_computing_needs_no_django_and_leaves_no_data_behind(tmp_path):
    script = (
        f"import sys, tholos.cli as c; c.main({arguments()}); sys.exit(bool({{'django', 'celery'}} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env={}, check=True, capture_output=True)
    assert not list(tmp_path.iterdir())


def as_json(capsys, *words):
    assert main([*map(str, words), "--format", "json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("method", ["similarity", "deng"])
@pytest.mark.parametrize("weights", sorted(WEIGHTINGS.keys() - {"given"}))
def test_any_weighting_goes_with_any_method_and_the_workbook_reads_back(weights, method, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(PIPELINE.parent / "compressor")
    chosen, book = ["--weights", weights, "--method", method], tmp_path / "out.xlsx"
    files = ["--estimates", "estimates.csv", "--experts", "experts.csv", "--preferences", "preferences.csv"]
    document = as_json(capsys, "aggregate", "ratings.csv", *files, *chosen, "-o", book)
    assert sum(document["weights"].values()) == close_to(1)
    assert ("pignistic" in document["events"]["SEAL"]) == (method == "deng")
    files = [word for option in ("--scale", "--estimates", "--experts", "--preferences") for word in (option, book)]
    again = as_json(capsys, "aggregate", book, *files, *(chosen[2:] if weights == "profile" else chosen))
    for event, figures in document["events"].items():
        assert again["events"][event]["fuzzy"] == close_to(figures["fuzzy"])


def test_a_vague_result_has_an_interval_and_no_point_value(capsys):
    document = as_json(capsys, *arguments(), "--method", "yager", "--compare", "methods")
    event, cases = document["events"]["X1"], document["comparisons"]["methods"]["cases"]
    assert (event["status"], event["probability"], event["rank"], document["verdict"]) == (
        "too-vague",
        None,
        None,
        None,
    )
    assert event["interval"][0] < 5e-3 < event["interval"][1]
    assert (document["top"]["probability"], cases["yager"]["top"]["highest"]) == (None, document["top"]["upper"])
    assert cases["linear"]["top"]["probability"] == close_to((0.209190669 + 0.210707211) / 2, 1e-6)


def test_a_table_of_numbers_needs_no_option(capsys, tmp_path):
    (tmp_path / "n.csv").write_text("event,expert,lowest,best,highest\nA,E1,0,0.1,0.2\nA,E2,0.2,0.3,0.6\n")
    assert as_json(capsys, "aggregate", tmp_path / "n.csv")["events"]["A"]["fuzzy"] == close_to([0.1, 0.2, 0.2, 0.4])


def test_cooke_prints_its_keys_and_writes_a_workbook(capsys, tmp_path):
    file = PIPELINE.parent / "compressor" / "estimates.csv"
    document = as_json(
        capsys, "cooke", file, "--weights", "item-opt", "--leave-out", "items", "-o", tmp_path / "c.xlsx"
    )
    expected = plain_cooke(read_estimates(file), "item-opt", list(range(5)), list(range(1, 10)))
    assert list(document["decision_maker"].values()) == close_to(expected)
    assert {"calibration", "information", "weight"} <= document["experts"]["Synthetic expert A"].keys()
    assert len(document["robustness"]) == len(pd.read_excel(tmp_path / "c.xlsx", "Robustness")) == 9
    assert main(["cooke", str(file)]) == 0
    assert "Decision maker: calibration" in capsys.readouterr().out
