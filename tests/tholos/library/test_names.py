import doctest
import importlib
import inspect
import pickle
import pkgutil
import re
import subprocess
import sys

import pytest

import tholos
import tholos.library
from tests.support import ROOT

RELEASED = """SCALES Choices InputError InputWarning Inputs aggregate assess compare consensus fit_cooke read_estimates
read_excalibur read_history read_model read_preferences read_profile_scores read_ratings read_scale read_score_table
read_standings read_weights solve write_workbook"""
CALLABLE = [name for name in tholos.__all__ if name != "SCALES"]
WHOLE_JOB = """
import io, sys
from tholos import *

panel = aggregate("examples/pipeline/ratings.csv")
result = assess(read_model("examples/pipeline/gates.csv", "examples/pipeline/events.csv"), panel)
cavern, rounds = read_model("examples/salt-cavern/model.yaml"), consensus("examples/priorities/ratings.csv")
compared, cooke = compare(result, "experts"), fit_cooke(read_estimates("examples/compressor/estimates.csv"))
for each in (panel, result, cavern, assess(cavern), rounds, compared, cooke):
    repr(each), each._repr_html_(), each.to_frame(), each.plot().svg()
write_workbook(io.BytesIO(), compared, rounds)
"""


def loaded_by(code):
    command = [sys.executable, "-c", f"{code}\nimport sys; print(*sys.modules)"]
    return set(subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT).stdout.split())


def test_no_released_name_has_gone():
    assert set(RELEASED.split()) <= set(tholos.__all__) == set(tholos.library.__all__) <= set(dir(tholos))


def test_no_name_hides_a_submodule():
    assert not {each.name for each in pkgutil.iter_modules(tholos.__path__)} & set(tholos.__all__)


def test_another_name_is_no_attribute():
    with pytest.raises(AttributeError, match="no attribute 'agregate'"):
        _ = tholos.agregate


def test_importing_and_listing_the_names_loads_no_mathematics():
    assert not {"numpy", "pandas", "tabular", "django"} & loaded_by("import tholos; dir(tholos)")


@pytest.mark.slow
def test_the_whole_job_needs_neither_django_nor_celery():
    loaded = loaded_by(WHOLE_JOB)
    assert {"pandas", "openpyxl"} <= loaded
    assert not {"django", "celery", "kombu"} & loaded


def test_a_function_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(tholos.read_ratings)) is tholos.read_ratings


@pytest.mark.parametrize("name", [name for name in CALLABLE if name != "InputWarning"])
def test_each_parameter_is_described(name):
    public = getattr(tholos, name)
    described = re.findall(r"(?m)^(\w+) : ", inspect.getdoc(public).partition("Parameters\n---")[2])
    assert described == list(inspect.signature(public).parameters)


@pytest.mark.parametrize("name", CALLABLE)
@pytest.mark.filterwarnings("error::tholos.InputWarning")
def test_each_name_has_an_example_that_runs(name):
    names = {each: getattr(tholos, each) for each in tholos.__all__}
    examples = doctest.DocTestParser().get_doctest(getattr(tholos, name).__doc__, names, name, None, 0)
    assert any(name in each.source for each in examples.examples)
    assert any(each.want for each in examples.examples)
    assert not doctest.DocTestRunner().run(examples).failed


def test_every_other_example_in_the_source_runs():
    packages = ("tabular", "fuzzy", "elicitation", "aggregation", "riskmodel", "reports")
    files = [x for package in packages for x in (ROOT / package).rglob("*.py") if ">>> " in x.read_text("utf-8")]
    names = [".".join(x.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__") for x in files]
    assert {"tabular.source", "aggregation.methods.readers.ratings"} <= set(names)
    results = {name: doctest.testmod(importlib.import_module(name)) for name in names}
    assert not [name for name, each in results.items() if each.failed or not each.attempted]
