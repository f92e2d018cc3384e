"""What a study's risk model is judged against."""

import math

import pytest
from django.db import IntegrityError, transaction

from elicitation.models import Study
from elicitation.studies import studies
from tabular import InputError


@pytest.fixture
def heard():
    found = []

    def listen(study, **kwargs):
        found.append(Study.objects.values_list("criterion", "limit").get(pk=study.pk))

    studies.criterion_changed.connect(listen)
    yield found
    studies.criterion_changed.disconnect(listen)


def test_a_new_criterion_is_announced_once_it_is_stored_and_goes_on_the_record(empty_study, heard):
    for criterion, limit in [("own", 1e-3), ("own", 1e-3), ("own", 1e-4), ("none", None)]:
        studies.set_criterion(empty_study, criterion, limit)
    empty_study.title = "Cavern eight"
    studies.change(empty_study, ["title"])
    assert heard == [("own", 1e-3), ("own", 1e-4), ("none", None)]
    assert [x.detail for x in empty_study.entries.filter(action="study-changed").order_by("id")][:3] == [
        {"criterion": "own", "limit": 1e-3},
        {"limit": 1e-4},
        {"criterion": "none", "limit": None},
    ]


@pytest.mark.parametrize(
    ("criterion", "limit"), [("own", None), ("own", 0.0), ("own", 1.5), ("own", math.nan), ("dnv", 0.1), ("", 0.1)]
)
def test_a_limit_that_does_not_suit_the_criterion_is_refused_also_by_the_database(empty_study, criterion, limit):
    with pytest.raises(InputError, match="limit"):
        studies.set_criterion(empty_study, criterion, limit)
    with pytest.raises(IntegrityError), transaction.atomic():
        Study.objects.update(criterion=criterion, limit=limit)


def test_dnvs_criterion_holds_only_per_year(empty_study):
    studies.set_criterion(empty_study, "dnv")
    empty_study.time_basis = "demand"
    with pytest.raises(InputError, match="per year"):
        studies.change(empty_study, ["time_basis"])


def test_a_copy_keeps_the_criterion_and_the_method(empty_study, owner):
    Study.objects.update(criterion="own", limit=1e-3, numeric_method="linear")
    copy = Study.objects.get(pk=studies.copy(empty_study, owner).pk)
    assert (copy.criterion, copy.limit, copy.numeric_method) == ("own", 1e-3, "linear")
