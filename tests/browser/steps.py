"""What people do on the site, for tests to string together."""

import csv
import os
import re
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.factories import PASSWORD


def press(page, name):
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.click()


def tab(page, name):
    page.get_by_role("navigation").get_by_role("link", name=name, exact=True).click()


def become_first_coordinator(page, site):
    page.goto(site.link("Create the first coordinator"))
    inspect(page, "first-coordinator")
    page.get_by_label("Your name").fill("The office")
    page.get_by_label("E-mail address").fill("office@example.org")
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Save and sign in")


def create_programme(page, name, kind):
    press(page, "New programme")
    page.get_by_label("Name", exact=True).fill(name)
    page.get_by_role("radio", name=kind).check()
    inspect(page, "new-programme")
    press(page, "Create the programme")


def upload(page, files):
    tab(page, "Import")
    for table, path in files.items():
        page.locator(f"input[name={table}]").set_input_files(path)
    press(page, "Review the changes")


def run_to_the_end(page):
    press(page, "Start the run")
    expect(page.locator("#placed-count")).to_be_visible()
    return int(page.locator("#placed-count").inner_text().split()[0].replace(",", ""))


def download(page, name):
    with page.expect_download() as started:
        press(page, name)
    return started.value.path()


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def inspect(page, name):
    """Hold the page to the standard, wide and light, then 360 px and dark.

    With MATCHSITE_SCREENSHOTS set to a folder, a picture of each is kept there.
    """
    page.wait_for_load_state()
    size = page.viewport_size
    for look, width, scheme in (("wide", 1280, "light"), ("narrow", 360, "dark")):
        page.set_viewport_size({"width": width, "height": 800})
        page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
        if folder := os.environ.get("MATCHSITE_SCREENSHOTS"):
            page.screenshot(path=Path(folder) / f"{name}-{look}.png", full_page=True)
        assert page.evaluate("document.documentElement.scrollWidth") <= width, f"{name} overflows when {look}"
        violations = Axe().run(page).response["violations"]
        serious = [
            (found["id"], [re.sub(r"\s+", " ", node["html"])[:200] for node in found["nodes"][:3]])
            for found in violations
            if found["impact"] in ("serious", "critical")
        ]
        assert serious == [], f"{name}, {look}"
    page.set_viewport_size(size)
    page.emulate_media(color_scheme="light")
