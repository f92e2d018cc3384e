import os
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import lacking

expect.set_options(timeout=30_000)


def launch(playwright, program):
    """Chromium prepares its address bar's pop-ups for each device, unseen, at four times the cost of the device."""
    # Only the last list of disabled features counts, so ours has to repeat Playwright's.
    probe = playwright.chromium.launch(executable_path=program)
    command = probe.new_browser_cdp_session().send("SystemInfo.getInfo")["commandLine"]
    probe.close()
    disabled = [*re.findall(r"--disable-features=(\S+)", command), "WebUIOmniboxPopup", "WebUIOmniboxAimPopup"]
    options = ["--disable-quic", f"--disable-features={','.join(disabled)}"]
    return playwright.chromium.launch(executable_path=program, args=options)


@pytest.fixture(scope="module")
def browser():
    names = (os.environ.get("THOLOS_CHROMIUM"), "chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, filter(None, names))), None)
    if not program:
        lacking("Chromium is not installed: apt install chromium, or set THOLOS_CHROMIUM to its path")
    with sync_playwright() as playwright:
        chromium = launch(playwright, program)
        yield chromium
        chromium.close()


@pytest.fixture
def device(browser):
    """Opens a page on a device of its own. A script error or a breach of the security policy fails the test."""
    contexts, errors = [], []

    def open_page(url, width=1280, **options):
        contexts.append(browser.new_context(viewport={"width": width, "height": 800}, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda line: "Content Security Policy" in line.text and errors.append((page.url, line.text)))
        page.goto(url)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert errors == []
