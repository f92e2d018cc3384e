"""Stated ranges, what numbers imply, and practice, as an expert meets them in a browser."""

import pytest
from playwright.sync_api import expect

from fuzzy import SCALES
from tests.journey.services import Tholos
from tests.journey.steps import check_fit, press

STUDY = """
from elicitation.models import Study, User
from elicitation.panel import links, panel
from elicitation.questions import formats, questions
from elicitation.rounds import rounds
from elicitation.studies import studies
from fuzzy import SCALES

study = Study(title="Cavern seven (synthetic)")
study.scale = SCALES["decades"]
studies.create(study, User.objects.create_user("olga@example.org", "seven deep caverns"))
for name, text in {
    "term": "The tubing leaks",
    "range": "The safety valve fails to close",
    "risk": "The wellhead is struck",
    "quantiles": "The casing leaks",
}.items():
    question = formats.question(name, name.upper(), text)
    question.study, question.from_model, question.on_demand = study, False, name == "range"
    questions.save(question)
panel.add(study, panel.read_lines("Ana\\nBo\\nChidi"))
rounds.open_next(study)
for expert in study.experts.all():
    print(links.url(expert.links.get()).partition("/answer/")[2])
"""


@pytest.fixture(scope="module")
def links(tmp_path_factory):
    with Tholos(tmp_path_factory.mktemp("meanings")) as site:
        yield [f"{site.url}/answer/{token}" for token in site.shell(STUDY).split()]


def give(question, low, middle, high):
    for label, text in (("Low:", low), ("Middle:", middle), ("High:", high)):
        question.get_by_label(label).fill(text)


@pytest.mark.parametrize(("expert", "width", "scheme"), [(0, 360, "light"), (1, 1280, "dark")])
def test_an_expert_sees_what_their_words_and_numbers_mean(links, device, expert, width, scheme):
    page = device(links[expert], width, color_scheme=scheme)
    valve = page.locator(".question", has_text="safety valve")
    expect(valve).to_contain_text("per demand")
    valve.get_by_role("radio", name="1 in 10,000 to 1 in 1,000").check()
    valve.get_by_label("its other end").select_option(SCALES["decades"].terms[4].code)
    expect(valve.locator("[aria-live=polite]")).to_contain_text("That spans 1 in 10,000 to 1 in 100.")

    casing = page.locator(".question", has_text="casing")
    give(casing, "1e-5", "1 in 10,000", "0.1 %")
    expect(casing.locator("[aria-live=polite]")).to_contain_text("a 1 in 4 chance that it is above 1 in 3,900.")
    check_fit(page)
    page.context.set_offline(True)
    casing.get_by_label("High:").fill("1 %")
    expect(casing.get_by_text("1 in 3,900")).to_be_hidden()
    page.context.set_offline(False)
    expect(casing.get_by_text("above 1 in 1,500.")).to_be_visible()
    press(page, "Review")
    expect(page.get_by_role("row", name="safety valve")).to_contain_text("1 in 10,000 to 1 in 100, per demand")
    check_fit(page)


@pytest.mark.parametrize("scripts", [True, False])
def test_practice_is_scored_and_counts_for_nothing(links, device, scripts):
    page = device(links[2], 360, java_script_enabled=scripts)
    press(page, "Practise giving ranges")
    bridge = page.locator(".question", has_text="Golden Gate")
    give(bridge, "100", "1000", "10 000")
    if scripts:
        expect(bridge.locator("[aria-live=polite]")).to_contain_text("a 1 in 4 chance that it is above 2,600 m.")
        expect(bridge.get_by_label("High:")).to_be_focused()
        check_fit(page)
    give(page.locator(".question", has_text="titanium"), "900", "1000", "1100")
    press(page, "See how I did")
    expect(page.get_by_role("heading", name="The true value lay in 1 of 2 ranges")).to_be_visible()
    expect(bridge).to_contain_text("above 2,600 m.")
    expect(bridge).to_contain_text("It is 1,280 m.")
    expect(bridge.get_by_label("High:")).to_have_value("10 000")
    if scripts:
        check_fit(page)
        bridge.get_by_label("High:").fill("1100")
        expect(bridge).not_to_contain_text("In your range")
    press(page, "Go to the study’s questions")
    expect(page.locator("#answered")).to_have_text("0")
