"""What tests in several folders share."""

import csv
import os
import re
from html.parser import HTMLParser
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


class _Fields(HTMLParser):
    """What a browser would post from a preview. `labels` pairs each label with its field, and `options` is by field."""

    def __init__(self, page):
        super().__init__()
        self.data, self.labels, self.options = {}, [], {}
        self._name = self._legend = self._text = self._option = ""
        self._is_within = False
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        given, self._text = dict(attrs), ""
        self._is_within |= tag == "form" and given.get("class") == "preview"
        if not self._is_within:
            return
        if tag == "label":
            self._name = given.get("for", "").removeprefix("id_")
        elif tag in ("select", "textarea"):
            self._name = given["name"]
            self.labels += [(given["aria-label"], self._name)] if "aria-label" in given else []
        elif tag == "option":
            self._option = given["value"]
            if "selected" in given or self._name not in self.data:
                self.data[self._name] = [self._option]
        elif tag == "input" and given["type"] in ("radio", "checkbox"):
            self._name, self._option = given["name"], given["value"]
            self.labels += [(self._legend, self._name)] if self._name not in self.options else []
            self.data.setdefault(self._name, []).extend([self._option] * ("checked" in given))
        elif tag == "input" and given["type"] != "file":
            self.data[given["name"]] = [given.get("value", "")]

    def handle_data(self, data):
        self._text += data

    def handle_endtag(self, tag):
        words = " ".join(self._text.split())
        if tag == "legend":
            self._legend = words
        elif tag == "textarea":
            self.data[self._name] = [self._text.removeprefix("\n")]
        elif tag == "option" or (tag == "label" and self._name in self.data):
            self.options.setdefault(self._name, {})[words] = self._option
        elif tag == "label":
            self.labels.append((words, self._name))


def submit(client, preview, changes=None, /, **posted):
    """Post a preview's form as a browser would. `changes` maps a label to the words that are chosen or typed.

    Of several controls with one label, it is the first. `posted` are further fields, such as the button and files.
    """
    fields = _Fields(preview.text)
    for label, wanted in (changes or {}).items():
        name = dict(reversed(fields.labels))[label]
        options = fields.options.get(name)
        each = wanted if isinstance(wanted, list) else [wanted]
        fields.data[name] = [next(y for x, y in options.items() if x.startswith(z)) if options else z for z in each]
    posted = {name.replace("preview_", "preview-"): value for name, value in posted.items()}
    return client.post(preview.request["PATH_INFO"], fields.data | posted, follow=True)


def confirm(client, preview):
    """Press Import on a preview."""
    assert "Nothing is stored yet" in preview.text, re.findall(r'<(?:li|p class="measure")>([^<]+)', preview.text)
    return submit(client, preview, confirm="")
