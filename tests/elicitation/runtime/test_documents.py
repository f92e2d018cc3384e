import copy
from dataclasses import field, make_dataclass

import pytest
from django.urls import reverse
from django.utils import timezone

from aggregation import runs
from elicitation.models import Plan, Study
from elicitation.rounds import rounds, schedule
from elicitation.runtime import documents, jobs, upgrades
from elicitation.runtime.documents import UnreadableRecord, dump, load
from elicitation.runtime.upgrades import Upgrade
from elicitation.studies import studies
from fuzzy import SCALES
from riskmodel.editor import drafts
from riskmodel.engine import BowTie, Structure
from riskmodel.models import Assessment, Draft, RiskModel
from tabular import InputError
from tabular.versions import Versions
from tests.riskmodel.engine.bowtie_truth import bowtie_of

BOWTIE = bowtie_of(
    "threats: {T: {frequency: 0.1, barriers: [B]}}\n"
    "barriers: {B: {probability: 0.01, status: degraded, if_degraded: 0.5}}\n"
    "outcomes: {C: {label: Fire}}"
)
UNKNOWN = "this release of Tholos does not know the key"


def objects(value, path=()):
    """Every JSON object within, with its path."""
    if isinstance(value, dict):
        yield path, value
    if isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from objects(each, (*path, str(key)))


def spoil(record, column="result_json"):
    type(record).objects.filter(pk=record.pk).update(**{column: getattr(record, column) | {"novelty": 1}})


def test_a_renamed_status_does_not_load_a_degraded_barrier_as_working(monkeypatch):
    stored = {"format": 1, "barriers": [{"id": "B", "status": "degraded"}]}
    barrier = make_dataclass("Barrier", [("id", str), ("condition", str, field(default="working"))])
    renamed = make_dataclass("BowTie", [("barriers", tuple[barrier, ...])])
    with pytest.raises(InputError, match=f"^barriers/0: {UNKNOWN} “status”$"):
        load(renamed, stored)

    def rename(kind, values):
        for each in values["barriers"]:
            each["condition"] = each.pop("status")

    monkeypatch.setattr(upgrades, "VERSIONS", Versions((*upgrades.VERSIONS.steps, Upgrade(rename))))
    assert load(renamed, stored).barriers[0].condition == "degraded"
    assert stored["barriers"] == [{"id": "B", "status": "degraded"}]
    with pytest.raises(InputError, match="does not hold what format 1 holds"):
        load(renamed, {"format": 1})


@pytest.mark.parametrize("tree", [BOWTIE, Structure(BOWTIE.gates, BOWTIE.events)], ids=["bow-tie", "fault tree"])
def test_an_unknown_key_is_refused_with_its_place_at_every_depth_of_a_draft(tree):
    stored = dump(draft := Draft(tree, "", 0))
    assert load(Draft, stored) == draft
    for path, each in list(objects(stored)):
        each["novelty"] = 1
        with pytest.raises(InputError) as refusal:
            load(Draft, stored)
        assert (refusal.value.problems[0].place, refusal.value.problems[0].cause) == (
            "/".join(path),
            f"{UNKNOWN} “novelty”",
        )
        del each["novelty"]


def test_a_damaged_bow_tie_is_not_read_as_a_fault_tree():
    stored = dump(Draft(BOWTIE, "", 0))
    assert type(load(Draft, stored).tree) is BowTie
    stored["tree"]["barriers"][0]["status"] = "broken"
    with pytest.raises(InputError, match="tree/barriers/0/status: its value is not valid"):
        load(Draft, stored)


@pytest.mark.parametrize(
    ("stored", "cause"),
    [
        ({"format": documents.FORMAT + 1}, "scale_json: it was written by a later release"),
        ({"format": "1"}, "scale_json: “1” is not the number of a format"),
        ({}, "scale_json: it does not say which format"),
        ([1], "scale_json: it does not say which format"),
        ({"format": 1, "name": "Own"}, "scale_json/terms: it is missing"),
    ],
)
def test_a_refusal_names_the_record(stored, cause):
    study = Study(scale_json=stored)
    with pytest.raises(UnreadableRecord, match=f"Study {study.pk}, {cause}"):
        _ = study.scale


def test_setting_the_scale_that_a_released_study_has_changes_nothing(open_round):
    released = open_round.study.scale_json | {"format": 1}
    Study.objects.update(scale_json=copy.deepcopy(released))
    studies.set_scale(Study.objects.get(), SCALES["common-7"])
    assert Study.objects.get().scale_json == released
    with pytest.raises(InputError, match="are fixed"):
        studies.set_scale(Study.objects.get(), SCALES["qin-7"])


def test_an_unreadable_undo_copy_leaves_the_draft_alone(study):
    drafts.edit(study, RiskModel.objects.get().revision, lambda draft: draft)
    spoil(RiskModel.objects.get(), "undo_json")
    before = RiskModel.objects.values().get()
    with pytest.raises(UnreadableRecord, match="novelty"):
        drafts.undo(study, before["revision"])
    assert RiskModel.objects.values().get() == before


def test_pages_fragments_and_the_api_say_which_record_cannot_be_read(closed_round, owners_client):
    spoil(assessment := Assessment.objects.get())
    place, cause = f"Assessment {assessment.pk}, result_json", f"{UNKNOWN} “novelty”"
    page = owners_client.get(assessment.get_absolute_url())
    fragment = owners_client.get(reverse("riskmodel:headline", args=[closed_round.pk]), headers={"HX-Request": "true"})
    assert [(x.status_code, f"{place}: {cause}" in x.text, "<html" in x.text) for x in (page, fragment)] == [
        (500, True, True),
        (286, True, False),
    ]
    error = owners_client.get(f"/api/v1/assessments/{assessment.pk}/result/").json()["error"]
    assert (error["code"], error["problems"]) == ("unreadable_record", [{"cause": cause, "file": "", "place": place}])


def test_a_job_that_meets_an_unreadable_record_fails_with_the_reason(closed_round):
    job = runs.request(closed_round, "dempster")
    spoil(job, "settings_json")
    jobs.perform_queued(closed_round.study)
    job.refresh_from_db()
    assert (job.state, job.result_json) == ("failed", None)
    assert f"settings_json: {UNKNOWN} “novelty”" in job.error


def test_an_unreadable_record_stops_a_planned_round_with_the_reason_and_opens_nothing(study):
    rounds.plan(study, [], opens_at=timezone.now())
    spoil(Plan.objects.get(), "rules_json")
    schedule.tick()
    assert f"rules_json: {UNKNOWN} “novelty”" in Plan.objects.get().error
    assert not study.rounds.exists()
