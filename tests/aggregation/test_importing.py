import io
import json

import pandas as pd
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from scipy import stats

from aggregation import runs
from elicitation.models import Message, Study
from elicitation.rounds import agreements, rounds
from elicitation.runtime import jobs
from reports.as_json.consensus import consensus_json
from tests.elicitation.support import items
from tests.support import ROOT, close_to, confirm, reference, rows
from tholos.cli import main

PRIORITIES = ROOT / "examples/priorities/ratings.csv"


@pytest.fixture
def imported(owners_client):
    def upload(content, **data):
        data |= {"title": "Elsewhere", "time_basis": "year", "table": SimpleUploadedFile("study.csv", content)}
        preview = owners_client.post(reverse("aggregation:import"), data)
        assert not Study.objects.exists()
        confirm(owners_client, preview)
        jobs.perform_queued(Study.objects.get())
        return list(Study.objects.get().rounds.all())

    return upload


def printed(capsys, *arguments):
    assert main(["consensus", *map(str, arguments), "--format", "json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_replicats_as_a_two_round_study(imported, capsys):
    file = reference("replicats") / "ratings.csv"
    both = imported(file.read_bytes(), unit="%")
    expected = {
        x["item"]: float(x["cs"]) for x in rows(file.parent / "published_aggregates.csv") if x["method"] == "ArMean"
    }
    assert runs.leading(both[1]).settings.numeric_method == "mixture"
    linear = runs.request(both[1], numeric_method="linear")
    jobs.perform_queued(both[1].study)
    linear.refresh_from_db()
    assert {x.id: x.estimate.probability for x in linear.result.events} == close_to(expected)
    best = pd.read_csv(file, dtype={"item": str}).pivot_table("best", ["item", "expert"], "round")
    found = printed(capsys, file, "--unit", "%")
    for item, table in best.groupby("item"):
        question, moved = found["questions"][item], (table[2] - table[1]).loc[lambda x: x != 0]
        assert (question["median"], question["iqr"]) == pytest.approx(
            (table[2].median() / 100, stats.iqr(table[2]) / 100)
        )
        if len(moved) <= 12:  # SciPy then tries every sign
            assert question["movement"]["p"] == pytest.approx(
                stats.wilcoxon(moved, method=stats.PermutationMethod()).pvalue
            )
    stored = consensus_json({each.number: agreements.stored(each) for each in both})
    assert (json.loads(json.dumps(stored)), Message.objects.count()) == (found, 0)


def test_the_pages_the_workbook_and_the_command_agree(imported, capsys, owners_client):
    both = imported(PRIORITIES.read_bytes())
    found = printed(capsys, PRIORITIES, "--scale", "1-9")
    assert json.loads(json.dumps(consensus_json({each.number: agreements.stored(each) for each in both}))) == found
    content = owners_client.get(reverse("reports:round_workbook", args=[both[1].id])).getvalue()
    sheet = pd.read_excel(io.BytesIO(content), "Consensus").dropna(subset="Group")
    medians = pd.read_csv(PRIORITIES).groupby(["round", "event", "group"])["answer"].median()
    assert sheet.set_index(["Round", "Question", "Group"])["Median"].to_dict() == medians.to_dict()


def test_an_imported_study_can_go_on(imported):
    table = b"round,event,expert,answer,confidence\n1,Pipe bursts,a,VL..FL,0.8\n1,B,a,M,\n3,pipe bursts,A,FL..M,0.6\n"
    last = imported(table)[-1]
    assert [(x.id, x.label) for x in runs.leading(last).result.events] == [("Q1", "Pipe bursts"), ("B", "B")]
    assert items(rounds.open_next(last.study))[0].earlier.fields == {"choice": "FL", "to": "M", "confidence": "0.6"}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("round,event,expert,answer\n1.5,A,a,7", "row 2, column round: “1.5” is not a whole number"),
        ("round,event,expert,group,answer\n1,A,a,x,7\n2,A,a,y,7", "row 3, column group: row 2 says otherwise"),
        ("event,a,b\nA,7,12", "row 2, column b"),
    ],
)
def test_the_command_names_the_place_of_a_fault(tmp_path, capsys, table, message):
    (tmp_path / "r.csv").write_text(table)
    assert main(["consensus", str(tmp_path / "r.csv"), "--scale", "1-9"]) == 2
    assert message in capsys.readouterr().err
