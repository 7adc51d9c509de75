import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.conftest import missing
from tests.live import Site
from tests.mailbox import Mailbox

expect.set_options(timeout=30_000)


@pytest.fixture(scope="package")
def browser():
    # The headless shell draws the same pages with about half the work.
    names = [
        os.environ.get("CHROMIUM", "chromium-headless-shell"),
        "chromium",
        "chromium-browser",
        "google-chrome",
    ]
    path = next(filter(None, map(shutil.which, names)), None) or missing("Chromium, on PATH or in CHROMIUM")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        yield launched
        launched.close()


@pytest.fixture
def new_page(browser):
    """Open pages that share no cookies. A script error or a blocked resource on any fails the test."""
    contexts, faults = [], []

    def opened(**options):
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on("response", lambda response: response.status >= 500 and faults.append(response.url))
        return page

    yield opened
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture(scope="package")
def mailbox():
    with Mailbox() as running:
        yield running


@pytest.fixture(scope="package")
def demo(tmp_path_factory, mailbox):
    """One site for all the tests that can share it. The programmes that they add to it send real mail."""
    with Site(tmp_path_factory.mktemp("demo") / "home", "--demo", EMAIL_URL=mailbox.url) as site:
        yield site
