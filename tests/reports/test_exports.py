import builtins
import io

import pandas as pd
import pytest
from django.urls import reverse
from openpyxl import load_workbook
from pypdf import PdfReader

from aggregation.methods import Inputs, Ratings, aggregate
from fuzzy import SCALES
from reports import pdf
from reports.report import Report
from reports.workbook import workbook
from riskmodel.models import Assessment
from tests.support import close_to, lacking


def download(client, name):
    return client.get(reverse(f"reports:{name}", args=[Assessment.objects.get().id]), follow=True)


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
    }
    assert {cell.data_type for cell in cells} == {"s"}


def test_the_pdf_holds_the_verdict_the_warnings_and_users_text_as_text(closed_round, owners_client):
    try:
        pdf.load_weasyprint()
    except pdf.PdfUnavailable as error:
        lacking(str(error))
    closed_round.study.title = "<b>Well</b> 9"
    closed_round.study.save()
    text = " ".join(
        PdfReader(io.BytesIO(download(owners_client, "summary").getvalue())).pages[0].extract_text().split()
    )
    for expected in ("<b>Well</b> 9", "DNV rank", "Fewer than three experts", "Tubing leaks", "per year"):
        assert expected in text


def test_without_pango_the_page_says_what_to_install(closed_round, owners_client, monkeypatch):
    real_import = builtins.__import__

    def no_pango(name, *args, **kwargs):
        if name == "weasyprint":
            raise OSError("cannot load library 'libpango-1.0-0'")
        return real_import(name, *args, **kwargs)

    monkeypatch.setattr(builtins, "__import__", no_pango)
    assert "apt install libpango-1.0-0" in download(owners_client, "summary").text
    assert download(owners_client, "assessment_workbook").getvalue().startswith(b"PK")
