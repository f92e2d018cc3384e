"""From a survey tool's export, as it comes, to a workbook."""

import pandas as pd
from playwright.sync_api import expect

from tests.journey.services import Tholos
from tests.journey.steps import check_fit, create_account, picture, press
from tests.support import close_to

# Ana answered twice, and Chidi used a word of his own.
EXPORT = """\
Timestamp,Email address,Your name,How likely? [Seal leaks],How likely? [Valve sticks],Any comments?
2026/03/01 10:00:00 AM GMT+1,ana@example.org,Ana Silva,Very high,Very high,
2026/03/02 10:00:00 AM GMT+1,bo@example.org,Bo Lindqvist,Low,Medium,The valve was replaced last year
2026/03/03 10:00:00 AM GMT+1,chidi@example.org,Chidi Okafor,Lowish,High,
2026/03/04 10:00:00 AM GMT+1,ana@example.org,Ana Silva,Very low,Fairly high,My first answers were a slip
"""
# The means of the corners of very low, low and fairly low, and of fairly high, medium and high.
POOLED = {"How likely? [Seal leaks]": (0.3, 0.5, 0.7, 1.0), "How likely? [Valve sticks]": (1.6, 1.9, 2.0, 2.3)}


def onisawa(a, b, c, d):
    score = (d / (1 + d - c) + 1 - (1 - a) / (1 + b - a)) / 2
    return 10 ** (-2.301 * ((1 - score) / score) ** (1 / 3))


def upload(page, export):
    press(page, "Import a finished study")
    page.get_by_label("Title").fill("Tank farm")
    page.get_by_label("The answers").set_input_files(export)
    press(page, "Preview")


def settle(page):
    page.get_by_role("radio", name="Row 2").check()
    page.get_by_label("Lowish").select_option("Fairly low")
    press(page, "Read again")
    expect(page.get_by_role("heading", name="First results")).to_be_visible()


def test_a_raw_export_is_settled_on_the_page_and_becomes_a_workbook(tmp_path, device):
    (export := tmp_path / "responses.csv").write_text(EXPORT)
    with Tholos(tmp_path) as site:
        page = device(site.url, 360, color_scheme="dark")
        create_account(page)
        upload(page, export)
        expect(page.get_by_text("This respondent has answered in row 2 too")).to_be_visible()
        check_fit(page)
        settle(page)
        expect(page.locator("s", has_text="The valve was replaced")).to_be_attached()
        check_fit(page)
        expect(page.locator(".sheet")).not_to_have_js_property("scrollLeft", 0)
        page.get_by_label("Column E").select_option("Left out")
        expect(page.get_by_role("button", name="Import")).to_be_hidden()

        plain = device(site.url, java_script_enabled=False, storage_state=page.context.storage_state())
        plain.set_viewport_size({"width": 1100, "height": 1250})
        upload(plain, export)
        settle(plain)
        picture(plain, "import", 1250)
        with plain.expect_download() as choices:
            press(plain, "Save the choices")
        assert '"Lowish": "Fairly low"' in choices.value.path().read_text()
        press(plain, "Import")
        expect(plain.get_by_text("The study is imported")).to_be_visible()

        page.goto(plain.url)
        with page.expect_download() as download:
            press(page, "Download the workbook")
        sheets = pd.read_excel(download.value.path(), sheet_name=None, engine="openpyxl")
        events = sheets["Basic events"].set_index("Label")
        for label, sums in POOLED.items():
            assert events["Probability"][label] == close_to(onisawa(*(each / 3 for each in sums)))
        assert list(events["Answers"]) == [3, 3]
        assert not any("Silva" in sheet.to_csv() or "@" in sheet.to_csv() for sheet in sheets.values())
        assert "Traceback" not in site.log
