import math
import shutil
import subprocess

import pandas as pd
import pytest
from openpyxl import load_workbook

from aggregation.methods import Estimates, Inputs, Quantity, Ratings, aggregate, read_ratings, read_weights
from fuzzy import SCALES, Scale
from reports.report import Report
from reports.workbook import workbook
from tests.support import PIPELINE, ROOT, close_to, lacking, rows

RATED = read_ratings(PIPELINE / "ratings.csv")
WEIGHTS = read_weights(PIPELINE / "experts.csv", RATED.experts)
UNTIDY = Ratings(
    SCALES["five-point"],
    ("A", "=B", "C", "D"),
    ("x", "y", "z"),
    (("1", "1", "1"), ("2..4", "", "5"), ("cannot judge", "3", "1..2"), ("", "", "cannot judge")),
)
NUMBERS = Estimates((Quantity("N"),), ("z", "w"), (((1e-4, 1e-3, 0.1, 0.6), (0.01, 0.02, 0.03)),))
PER_YEAR = Scale.stated("rates", [("R", "Rare", 0.01, 1), ("F", "Frequent", 1, 100)], per_year=True)
FREQUENCIES = Ratings(PER_YEAR, ("A", "B"), ("x", "y"), (("R", "R"), ("R", "F")))
CASES = {
    "pipeline": (Inputs(RATED, WEIGHTS), {}),
    "untidy": (
        Inputs(UNTIDY, {"x": 1, "y": 2, "z": 4, "w": 8}, NUMBERS),
        {"score": "centroid", "conversion": "direct"},
    ),
    "anchored": (Inputs(RATED, WEIGHTS, anchors={"X8": 1e-2, "X1": 1e-4, "X3": 3e-3}), {"conversion": "anchored"}),
    "murphy": (Inputs(RATED, WEIGHTS), {"method": "murphy"}),
    "frequencies": (Inputs(FREQUENCIES), {}),
}


def probabilities(result):
    return {event.id: event.estimate.probability for event in result.events if event.estimate}


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory):
    """Each case's sheet as LibreOffice computes it: as it is, and with the first weight made 0.9."""
    folder = tmp_path_factory.mktemp("books")
    if not (program := shutil.which("soffice")):
        lacking("LibreOffice is not installed: apt install libreoffice-calc")
    for name, (inputs, settings) in CASES.items():
        (folder / f"{name}.xlsx").write_bytes(workbook(Report(name, inputs, aggregate(inputs, **settings))))
        book = load_workbook(folder / f"{name}.xlsx")
        book["Recalculation"]["F2"] = 0.9
        book.save(folder / f"{name}-changed.xlsx")
    options = [
        f"-env:UserInstallation={(folder / 'profile').as_uri()}",
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        "done",
    ]
    subprocess.run([program, *options, *folder.glob("*.xlsx")], cwd=folder, check=True, capture_output=True)
    return lambda name: pd.read_excel(
        folder / "done" / f"{name}.xlsx", "Recalculation", skiprows=range(1, 6), index_col=0
    )


@pytest.mark.parametrize("name", CASES)
def test_libreoffice_gets_the_products_values_also_after_a_weight_changes(recalculated, name):
    inputs, settings = CASES[name]
    result, sheet = aggregate(inputs, **settings | {"method": "linear"}), recalculated(name)
    assert sheet["By formula"].dropna().to_dict() == close_to(probabilities(result))
    assert set(sheet["Agree"].dropna()) == {"yes"}
    weights = {each.expert: each.weight for each in result.weights} | {inputs.experts[0]: 0.9}
    changed = recalculated(f"{name}-changed")
    assert changed["By formula"].dropna().to_dict() == close_to(
        probabilities(aggregate(inputs, weights, **settings | {"method": "linear"}))
    )
    assert "no" in set(changed["Agree"])


def test_the_formulas_give_the_independently_recomputed_pipeline(recalculated):
    expected = {
        x["event"]: float(x["probability"])
        for x in rows(ROOT / "tests/data/recomputed_events.csv")
        if x["pool"] == "standard"
    }
    assert recalculated("pipeline")["By formula"].to_dict() == close_to(expected, 1e-6)


def test_the_formulas_turn_a_frequency_into_the_probability_of_one_or_more(recalculated):
    # On the log axis, the middle of Rare is 0.1 a year, and that between Rare and Frequent is 1.
    expected = {"A": 1 - math.exp(-0.1), "B": 1 - math.exp(-1)}
    assert recalculated("frequencies")["By formula"].to_dict() == close_to(expected)
