import io
import zipfile

import pandas as pd
import pytest
from openpyxl import load_workbook

from aggregation.methods import Inputs, Ratings, aggregate
from elicitation.models import Answer
from elicitation.panel import withdrawal
from elicitation.rounds import rounds
from elicitation.runtime import jobs
from fuzzy import SCALES
from reports import exports
from reports.models import Export
from reports.report import Report
from reports.workbook import csv_files, workbook
from riskmodel.models import Assessment
from tests.reports.support import download
from tests.support import close_to


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def test_pandas_reads_the_stored_numbers_from_the_workbook(closed_round, owners_client):
    sheets = pd.read_excel(io.BytesIO(download(owners_client, "assessment_workbook").getvalue()), sheet_name=None)
    assessment = Assessment.objects.get()
    event = assessment.aggregation.result.events[0]
    row = sheets["Basic events"].set_index("Event").loc["A"]
    assert list(row[["a", "b", "c", "d"]]) == close_to(event.fuzzy)
    assert row["Probability"] == close_to(event.estimate.probability)
    cuts = sheets["Fuzzy probabilities"].query("Event == 'A'")
    assert list(cuts["Upper"]) == close_to([cut.upper for cut in event.estimate.alpha_cuts])
    assert sheets["Top event"]["Lower"][0] == close_to(assessment.result.solution.estimate.support.lower)
    assert list(sheets["Ratings"]["E3"]) == ["M", "FL", "cannot judge"]

    everything = "".join(sheet.to_csv() for sheet in sheets.values())
    assert "Fewer than three experts rated C" in everything
    assert not any(x.name in everything or x.email in everything for x in closed_round.study.experts.all())


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", "#N/A", "007"])
def test_text_that_looks_like_a_formula_stays_text(text):
    ratings = Ratings(SCALES["qin-7"], (text,), (text,), (("M",),), (text,))
    book = load_workbook(io.BytesIO(workbook(Report(text, Inputs(ratings), aggregate(ratings)))))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value == text]
    assert {cell.parent.title for cell in cells} == {
        "Summary",
        "Basic events",
        "Fuzzy probabilities",
        "Weights",
        "Ratings",
        "Recalculation",
    }
    assert {cell.data_type for cell in cells} == {"s"}
    files = unzipped(csv_files(Report(text, Inputs(ratings), aggregate(ratings))))
    assert files["ratings.csv"].splitlines()[1].split(",")[:2] == [f"'{text}" if text[0] in "=+-@" else text] * 2


def test_tidy_csv_opens_in_excel_and_holds_each_answer_by_pseudonym(closed_round, owners_client):
    Answer.objects.update(reason="Ask Ana", shown='Für "alte" Rohre, ja')
    files = unzipped(download(owners_client, "assessment_csv").getvalue())
    assert {text[0] for text in files.values()} == {"\ufeff"}
    tables = {name: pd.read_csv(io.StringIO(text)) for name, text in files.items()}
    first = tables["answers.csv"].iloc[0]
    assert (len(tables["answers.csv"]), *first[["Expert", "Term", "Reading", "Reason"]]) == (
        9,
        "E1",
        "M",
        "Medium",
        'Für "alte" Rohre, ja',
    )
    assert (tables["basic-events.csv"]["Probability"].dtype, "Ana" in str(files)) == (float, False)


def test_a_large_export_goes_to_a_worker_and_lasts_until_an_erasure(closed_round, owners_client, monkeypatch):
    monkeypatch.setattr(exports, "LARGE_ANSWERS", 1)
    pages = [download(owners_client, "assessment_workbook") for _press in range(2)]
    assert ("<progress" in pages[0].text, Export.objects.count()) == (True, 1)
    jobs.perform_queued(closed_round.study)
    url = f"{Export.objects.get().get_absolute_url()}?download"
    assert list(pd.read_excel(io.BytesIO(owners_client.get(url).getvalue()), "Answers")["E2"]) == ["High", "Low", "Low"]
    withdrawal.erase(closed_round.study.experts.first())
    assert owners_client.get(url).status_code == 404


def test_a_superseded_result_says_so_and_carries_no_later_answer(closed_round, owners_client, answer):
    rounds.reopen(closed_round, "A late link")
    answer(closed_round, "ana", A="VH")
    sheets = pd.read_excel(io.BytesIO(download(owners_client, "assessment_workbook").getvalue()), sheet_name=None)
    assert ("reopened" in sheets["Summary"]["Value"][1], "Answers" in sheets, sheets["Ratings"]["E1"][0]) == (
        True,
        False,
        "M",
    )
