"""The manual's commands and the API's two pages, on a real site."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser import conftest, steps

MANUAL = Path(__file__).parents[2] / "docs" / "api.md"
# For this test alone: while Playwright's event loop runs, Django refuses queries in the other tests.
browser, new_page, page = pytest.fixture(conftest.browser.__wrapped__), conftest.new_page, conftest.page


def test_the_manual_runs_a_whole_allocation(serve, tmp_path, page):
    site = serve()
    steps.become_first_coordinator(page, site)
    steps.press(page, "API tokens")
    page.get_by_label("Name").fill("Student records sync")
    steps.press(page, "Make a token")
    expect(page.locator("#secret")).to_contain_text("ms_")
    steps.inspect(page, "tokens")
    secret = page.locator("#secret").inner_text()

    page.get_by_role("link", name="the API").click()
    steps.press(page, "Authorize")
    page.locator(".modal-ux input").fill(secret)
    page.locator(".modal-ux .authorize").click()
    page.locator(".modal-ux .btn-done").click()
    page.get_by_text("/api/v1/me/", exact=True).click()
    steps.press(page, "Try it out")
    steps.press(page, "Execute")
    expect(page.locator(".live-responses-table")).to_contain_text("office@example.org")
    if folder := os.environ.get("MATCHSITE_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / "api-browser.png", full_page=True)

    assert site.command("token", "nobody@example.org").returncode == 2
    token = site.command("token", "Office@example.org").stdout.strip()
    script = "".join(re.findall(r"```sh\n(.*?)```", MANUAL.read_text(), re.DOTALL))
    done = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", script],
        cwd=tmp_path,
        env=os.environ | {"SITE": site.url, "TOKEN": token, "no_proxy": "127.0.0.1,localhost"},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    result, again = (json.loads((tmp_path / f"{name}.json").read_text()) for name in ("result", "again"))
    assert result == again
    assert sorted(result["matches"]) == [["ada", "vision"], ["bo", "speech"], ["cy", "vision"]]
    placed = {row["student"]: row["advisor"] for row in steps.rows_of(tmp_path / "allocation.csv")}
    assert placed == {"ada": "speech", "bo": "speech", "cy": "vision"}
