"""A study's criterion, method for numbers and stated ranges through the API."""

import pytest

from elicitation.models import Study
from fuzzy import SCALES
from reports.bundles import importing, writing
from tabular import Source

RANGES = [
    {"code": "R", "label": "Rare", "lowest": 1e-4, "highest": 0.01},
    {"code": "F", "label": "Frequent", "lowest": 0.01, "highest": 0.5},
]


def test_a_study_chooses_nothing_unless_it_is_told_to(api):
    made = api("POST studies/", {"title": "T"}).json()
    assert [made[x] for x in ("criterion", "limit", "numeric_method", "scale")] == ["", None, "", "common-7"]
    for given, expected in [
        ({"limit": 1e-3}, ("own", 1e-3)),
        ({"title": "U"}, ("own", 1e-3)),
        ({"criterion": "dnv"}, ("dnv", None)),
    ]:
        api(f"PATCH studies/{made['id']}/", given)
        assert Study.objects.values_list("criterion", "limit").get() == expected


@pytest.mark.parametrize(
    "given",
    [
        {"criterion": "own"},
        {"criterion": "dnv", "limit": 0.1},
        {"criterion": "dnv", "time_basis": "demand"},
        {"limit": 0},
        {"numeric_method": "dempster"},
        {"per_year": True},
        {"terms": RANGES, "per_year": True, "time_basis": "demand"},
        {"terms": [RANGES[0], {"code": "F", "label": "Frequent", "corners": [0, 1, 1, 1]}]},
        {"terms": [x | {"corners": [0, n, n, 1]} for n, x in enumerate(RANGES)]},
    ],
)
def test_choices_that_contradict_each_other_are_refused(api, given):
    assert api("POST studies/", {"title": "T"} | given).status_code == 400
    assert not Study.objects.exists()


@pytest.mark.parametrize("name", SCALES)
def test_a_study_that_is_sent_back_as_it_came_keeps_its_scale(api, name):
    made = api("POST studies/", {"title": "T", "scale": name}).json()
    assert api(f"PATCH studies/{made['id']}/", made).json() == made
    assert Study.objects.get().scale == SCALES[name]


def test_new_ranges_stay_frequencies(api):
    made = api("POST studies/", {"title": "T", "terms": RANGES, "per_year": True}).json()
    changed = api(f"PATCH studies/{made['id']}/", {"terms": [RANGES[0], RANGES[1] | {"highest": 0.9}]}).json()
    assert (changed["per_year"], [x["highest"] for x in changed["terms"]]) == (True, [0.01, 0.9])


def test_a_bundle_keeps_the_choices(api, owner):
    api("POST studies/", {"title": "T", "scale": "decades", "limit": 1e-3, "numeric_method": "median"})
    bundle = writing.write(Study.objects.get())
    study = importing.import_bundle(Source("t.tholos", bundle), owner)
    assert (study.scale, study.criterion, study.limit, study.numeric_method) == (
        SCALES["decades"],
        "own",
        1e-3,
        "median",
    )
