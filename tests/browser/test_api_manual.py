"""The manual's commands and the API's two pages, on a real demo."""

import json
import os
import re
import subprocess
from pathlib import Path

from playwright.sync_api import expect

from tests.browser import steps
from tests.browser.standard import inspect

MANUAL = Path(__file__).parents[2] / "docs" / "api.md"


def test_the_manual_runs_a_whole_allocation(demo, tmp_path, page):
    steps.enter_demo(page, demo, "coordinator")
    steps.press(page, "API tokens")
    page.get_by_label("Name").fill("Student records sync")
    steps.press(page, "Make a token")
    expect(page.locator("#secret")).to_contain_text("ms_")
    secret = page.locator("#secret").inner_text()

    page.get_by_role("link", name="the API").click()
    expect(page.get_by_text("/api/v1/me/", exact=True)).to_be_visible()
    inspect(page, "api-browser")
    steps.press(page, "Authorize")
    page.locator(".modal-ux input").fill(secret)
    page.locator(".modal-ux .authorize").click()
    page.locator(".modal-ux .btn-done").click()
    page.get_by_text("/api/v1/me/", exact=True).click()
    steps.press(page, "Try it out")
    steps.press(page, "Execute")
    expect(page.locator(".live-responses-table")).to_contain_text("coordinator@demo.invalid")

    assert demo.command("token", "nobody@example.org").returncode == 2
    token = demo.command("token", "Coordinator@demo.invalid").stdout.strip()
    script = "".join(re.findall(r"```sh\n(.*?)```", MANUAL.read_text(), re.DOTALL))
    done = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", script],
        cwd=tmp_path,
        env=os.environ | {"SITE": demo.url, "TOKEN": token, "no_proxy": "127.0.0.1,localhost"},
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


def test_an_applicant_finds_the_way_to_a_token(demo, page):
    steps.enter_demo(page, demo, "applicant")
    inspect(page, "own-page-applicant")
    steps.press(page, "API tokens")
    page.get_by_label("Name").fill("My script")
    steps.press(page, "Make a token")
    secret = page.locator("#secret").inner_text()
    own = page.request.get(f"{demo.url}/api/v1/me/", headers={"Authorization": f"Bearer {secret}"})
    assert own.ok
    assert '"role":"student"' in own.text()
