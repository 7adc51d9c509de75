"""What every page is held to: no serious finding by axe, and no overflow at 360 px."""

import os
import re
from pathlib import Path

from axe_playwright_python.base import AXE_SCRIPT

# Only these rules can come out differently in the other width and colours.
VISUAL = ["color-contrast", "link-in-text-block", "scrollable-region-focusable", "link-name", "button-name"]
_AXE = """async (options) => (await axe.run(options)).violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .map(({ id, nodes }) => [id, nodes.slice(0, 3).map(({ html }) => html.slice(0, 200))])"""


def faults_of(page, name):
    """Look wide and light, then 360 px and dark.

    With MATCHSITE_SCREENSHOTS set to a folder, a picture of each is kept there.
    """
    page.wait_for_load_state()
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    faults, size = [], page.viewport_size
    for look, width, scheme, rules in (
        ("wide", 1280, "light", {}),
        ("narrow", 360, "dark", {"runOnly": VISUAL}),
    ):
        page.set_viewport_size({"width": width, "height": 800})
        page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
        if folder := os.environ.get("MATCHSITE_SCREENSHOTS"):
            page.screenshot(path=Path(folder) / f"{name}-{look}.png", full_page=True)
        if page.evaluate("document.documentElement.scrollWidth") > width:
            faults.append(f"{name}, {look}: it overflows")
        found = page.evaluate(_AXE, {"resultTypes": ["violations"], "preload": False, **rules})
        faults += [re.sub(r"\s+", " ", f"{name}, {look}: {each}") for each in found]
    page.set_viewport_size(size)
    page.emulate_media(color_scheme="light")
    return faults


def inspect(page, name):
    """For states that only scripts or real data bring about. test_every_page.py covers the others."""
    faults = faults_of(page, name)
    assert not faults, faults
