import sys

import nbformat
import pandas as pd
import pytest
from jupyter_client import AsyncKernelManager
from nbclient import NotebookClient

from tests.support import ROOT, close_to

# The ratings on the scale common-7, with the weights 0.4, 0.3, 0.2 and 0.1, pooled by hand.
POOLED = {"HOSE": (0.35, 0.45, 0.49, 0.59), "VALVE": (0.11, 0.2, 0.23, 0.33), "SPARK": (0.51, 0.61, 0.66, 0.76)}


def probability(a, b, c, d):
    """Chen and Hwang's score, and then Onisawa's formula."""
    score = (d / (1 + d - c) + 1 - (1 - a) / (1 + b - a)) / 2
    return 10 ** (-2.301 * ((1 - score) / score) ** (1 / 3))


def executed(folder):
    notebook = nbformat.read(ROOT / "examples/notebook/ratings-to-workbook.ipynb", as_version=4)
    kernel = AsyncKernelManager(kernel_name="python3", ip="127.0.0.1", connection_file=str(folder / "kernel.json"))
    kernel.kernel_spec.argv[0] = sys.executable
    client = NotebookClient(notebook, km=kernel, timeout=120, resources={"metadata": {"path": folder}})
    return client.execute(cleanup_kc=True)


@pytest.mark.slow
def test_the_notebook_goes_from_ratings_to_a_workbook(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    outputs = [each for cell in executed(tmp_path).cells for each in cell.get("outputs", ())]
    assert [each.get("text") for each in outputs if each.output_type != "execute_result"] == []
    assert ["plot" if "image/svg+xml" in x.data else "table" * ("text/html" in x.data) for x in outputs] == [
        *("table", "table", "table", "plot"),
        *("table", "plot", "table"),
    ]

    book = pd.read_excel(tmp_path / "dispenser.xlsx", None, index_col=0)
    hose, valve, spark = expected = [probability(*corners) for corners in POOLED.values()]
    assert book["Basic events"].loc[list(POOLED), "Probability"].tolist() == close_to(expected)
    assert book["Basic events"].loc["HOSE", list("abcd")].tolist() == close_to(POOLED["HOSE"])
    assert book["Summary"].loc["Probability", "Value"] == close_to(spark * (hose + valve - hose * valve))
    assert book["Summary"].loc["Study", "Value"] == "Hydrogen dispenser (synthetic)"
    assert book["Weights"]["Weight"].to_dict() == close_to({"Ana": 0.4, "Bo": 0.3, "Chidi": 0.2, "Dee": 0.1})
    assert book["Ratings"].loc["VALVE"].tolist() == ["L", "L", "FL", "VL"]
    assert book["Comparison"]["Case"].tolist() == [f"Without {name}" for name in ("Ana", "Bo", "Chidi", "Dee")]
