"""What tests in several folders share."""

import csv
import html
import os
import re
from pathlib import Path

import pytest
from django.apps import apps

from tabular import Source

ROOT = Path(__file__).resolve().parent.parent
PIPELINE = ROOT / "examples" / "pipeline"
POOLS = {"linear": "standard", "linear-as-published": "as-published"}


def source(text, name="table.csv"):
    return Source(name, text.encode())


def rows(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def close_to(expected, rel=1e-9):
    """pytest.approx without its absolute tolerance, which would pass any two rare probabilities."""
    return pytest.approx(expected, rel=rel, abs=0)


def lacking(what):
    """Skip for want of a system package, except in CI."""
    (pytest.fail if os.environ.get("THOLOS_TESTS_SKIP_NOTHING") else pytest.skip)(what)


def reference(name):
    """Other people's benchmark data, which is not part of the project."""
    path = ROOT.parent / "shared" / "reference" / name
    if not path.exists():
        pytest.skip(f"the reference data ../shared/reference/{name} is absent")
    return path


def assert_matches_recomputed(document, method):
    """Compare the JSON of a pipeline result with the independently recomputed tables."""
    events = [row for row in rows(ROOT / "tests/data/recomputed_events.csv") if row["pool"] == POOLS[method]]
    gates = [row for row in rows(ROOT / "tests/data/recomputed_gates.csv") if row["inputs"] == POOLS[method]]
    assert (len(events), len(gates)) == (len(document["events"]), len(document["gates"])) == (45, 19)
    for row in events:
        event = document["events"][row["event"]]
        expected = [float(row[column]) for column in ("a", "b", "c", "d", "fps", "probability")]
        assert [*event["fuzzy"], event["score"], event["probability"]] == close_to(expected, 1e-6), row["event"]
    for row in gates:
        gate, lower, upper = document["gates"][row["gate"]], float(row["lower"]), float(row["upper"])
        assert gate == close_to({"lower": lower, "upper": upper, "probability": (lower + upper) / 2}, 1e-6), row["gate"]


def everything_stored():
    return [list(model.objects.values()) for model in apps.get_models() if model._meta.app_label != "sessions"]


def confirm(client, preview):
    """Press Import on a preview."""
    assert "Nothing is stored yet" in preview.text, re.findall(r"<li>([^<]+)</li>", preview.text)
    data = {"confirm": ""}
    for name, value in re.findall(r'type="hidden" name="([^"]+)" value="([^"]*)"', preview.text):
        data.setdefault(name, []).append(html.unescape(value))
    return client.post(preview.request["PATH_INFO"], data, follow=True)
