"""The demo's pages in a browser: their fitness for any screen, and answering on a bad network."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.journey.services import Tholos


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Tholos(tmp_path_factory.mktemp("demo"), "--demo") as server:
        yield server


@pytest.mark.parametrize(("width", "scheme"), [(360, "light"), (1280, "dark")])
def test_every_page_fits_the_screen_and_passes_axe(site, device, width, scheme):
    page = device(site.url, width, color_scheme=scheme)

    def check():
        page.wait_for_function("!document.querySelector('[hx-trigger=load]')")
        assert page.evaluate("document.documentElement.scrollWidth") <= width, page.url
        findings = Axe().run(page).response["violations"]
        assert [(each["id"], each["nodes"][0]["html"]) for each in findings] == [], page.url

    check()
    page.get_by_label("Email").fill(site.printed("Email"))
    page.get_by_label("Password").fill(site.printed("Password"))
    page.get_by_role("button", name="Sign in").click()
    expect(page.get_by_role("heading", name="Studies")).to_be_visible()
    check()
    cavern, pipeline = (link.get_attribute("href") for link in page.locator(".study-card a").all())
    tabs = ["", "tree/", "questions/", "panel/", "outbox/", "results/", "settings/"]
    for path in [*(pipeline + tab for tab in tabs), "/studies/new/", "/help/pools/", cavern]:
        page.goto(site.url + path)
        check()
    for name in ("See progress", "Close the round"):
        page.goto(site.url + page.get_by_role("link", name=name).get_attribute("href"))
        check()
    page.goto(site.printed("expert"))
    check()


def test_answers_given_offline_survive_a_closed_tab_and_are_sent_later(site, device):
    link = site.printed("expert")
    page = device(link, 360)
    context = page.context
    context.set_offline(True)
    page.locator(".question").nth(0).get_by_text("Fairly high").click()
    expect(page.locator(".question").nth(0)).to_contain_text("Not sent yet")
    context.set_offline(False)
    expect(page.get_by_text("All answers saved")).to_be_visible()

    context.set_offline(True)
    page.locator(".question").nth(1).get_by_text("Cannot judge").click()
    expect(page.get_by_text("No connection")).to_be_visible()
    page.close()
    context.set_offline(False)
    expect(device(link).locator("#answered")).to_have_text("1")
    reopened = context.new_page()
    reopened.goto(link)
    expect(reopened.get_by_text("All answers saved")).to_be_visible()
    assert [radio.input_value() for radio in device(link).locator(":checked").all()] == ["FH", "cannot judge"]


def test_a_change_of_mind_during_a_slow_save_is_the_answer_that_stays(site, device):
    page = device(site.printed("expert"))
    held = []
    page.route("**/save/", lambda route: held.append(route), times=1)
    question = page.locator(".question").last
    question.get_by_text("Very low").click()
    question.get_by_text("Medium").click()
    page.wait_for_timeout(500)
    held[0].continue_()
    expect(page.get_by_text("All answers saved")).to_be_visible()
    page.reload()
    expect(question.locator(":checked")).to_have_value("M")


def test_the_questionnaire_works_without_javascript(site, device):
    page = device(site.printed("expert"), java_script_enabled=False)
    page.locator(".question").last.get_by_text("Very high").click()
    page.get_by_role("button", name="Submit").click()
    expect(page.get_by_role("row", name="exceeds its maximum pressure")).to_contain_text("Very high")
