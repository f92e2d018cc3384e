"""A study that the first release called acceptable, although three of its ten experts were far above the limit."""

from copy import deepcopy

import pytest
from django.urls import reverse

from elicitation.runtime import jobs
from reports import stored
from reports.bundles import checking, importing
from riskmodel.models import Assessment
from tabular import Source
from tests.support import ROOT


@pytest.fixture
def old(owner):
    study = importing.import_bundle(Source.of(ROOT / "tests/releases/bundles/1-minority.tholos"), owner)
    return Assessment.objects.filter(version__model__study=study).first()


def test_its_figures_are_confirmed_and_its_verdict_is_named_as_corrected(old):
    checks = list(checking.checks(old.version.model.study))
    plain, sampled, anchored = (check.note for check in checks if check.corrected)
    assert {check.matches for check in checks} == {True}
    assert (
        plain
        == "the verdict is corrected from acceptable to borderline, with the doubts spread, uncalibrated, time-basis"
    )
    assert ("the samples are now drawn" in sampled, "known probabilities the top event is" in anchored) == (True, True)


@pytest.mark.parametrize(
    ("part", "key", "value"), [("verdict", "outcome", "not-acceptable"), ("verdict", "possibility", 0.5)]
)
@pytest.mark.slow
def test_any_other_change_to_it_is_a_difference(old, part, key, value):
    altered = deepcopy(old.result_json)
    altered[part][key] = value
    Assessment.objects.filter(pk=old.pk).update(result_json=altered)
    assert [x.note.split(":")[0] for x in checking.checks(old.version.model.study) if not x.matches][:1] == [
        f"/{part}/{key}"
    ]


def test_it_stays_as_stored_but_is_no_longer_firm_and_can_be_assessed_again(old, owners_client):
    before, found = deepcopy(old.result_json), stored.report(stored.Subject.of(old)).as_json()
    assert (found["verdict"]["outcome"], found["verdict"]["doubts"][0]["code"], found["outdated"]) == (
        "acceptable",
        "not-examined",
        True,
    )
    assert "is firm" not in owners_client.get(reverse("riskmodel:ask_next", args=[old.aggregation.round_id])).text
    assert all(
        x in owners_client.get(old.get_absolute_url()).text for x in ("never checked for doubts", "Assess again")
    )
    owners_client.post(reverse("riskmodel:again", args=[old.id]))
    jobs.perform_queued(old.version.model.study)
    new = Assessment.objects.last().result
    assert (new.verdict.outcome, new.spread.above_limit, new.solution.top) == (
        "borderline",
        0.3,
        old.result.solution.top,
    )
    assert Assessment.objects.get(pk=old.pk).result_json == before
