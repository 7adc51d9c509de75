import pytest
from playwright.sync_api import expect

from tests.browser import steps
from tests.browser.standard import inspect
from tests.browser.steps import press

PHONE = {"viewport": {"width": 360, "height": 640}}


@pytest.fixture
def form(demo, new_page):
    """Open the demo applicant's ranking form, emptied."""

    def opened(**options):
        page = steps.enter_demo(new_page(**options), demo, "applicant")
        press(page, "Rank advisors")
        for left in reversed(range(page.locator("#editor .who").count())):
            page.locator("#editor").get_by_role("button", name="Remove").first.click()
            expect(page.locator("#editor .who")).to_have_count(left)
        return page, page.locator("#options .task").all_inner_texts()

    return opened


def listed(page):
    return expect(page.locator("#editor .who"))


def tab_to(page, name):
    target = page.get_by_role("button", name=name)
    for _ in range(120):
        if target.evaluate("button => button === document.activeElement"):
            return page.keyboard.press("Enter")
        page.keyboard.press("Tab")
    pytest.fail(f"Tab never reaches {name}")


def test_it_works_by_keyboard_alone_on_a_narrow_screen(form):
    page, (first, second, third, *_) = form(**PHONE)
    for name in (first, second, third):
        tab_to(page, f"Add {name}")
        expect(page.get_by_role("button", name=f"Listed: remove {name}")).to_be_focused()
    tab_to(page, f"Move {third} up")
    listed(page).to_have_text([first, third, second])
    tab_to(page, f"Tie {second} with")
    expect(page.locator("#editor .rank")).to_have_text(["1", "2", "2"])
    expect(page.locator("#saved")).to_contain_text("Draft saved")
    inspect(page, "ranking")
    tab_to(page, "Submit the ranking")
    expect(page.get_by_role("heading", name="Received on")).to_be_visible()
    expect(page.locator(".ranked .rank")).to_have_text(["1", "2", "2"])


def test_it_works_without_scripts(form):
    page, (first, second, *_) = form(java_script_enabled=False)
    steps.add_choices(page, first)
    page.get_by_role("searchbox").fill(second)
    press(page, "Search")
    expect(page.locator("#options .task")).to_have_text([second])
    steps.add_choices(page, second)
    press(page, f"Move {second} up")
    press(page, "Submit the ranking")
    expect(page.locator(".ranked .who")).to_have_text([second, first])


def test_dragging_reorders_and_the_draft_survives_a_reload(form):
    page, (first, second, third, *_) = form()
    steps.add_choices(page, first, second, third)
    handles = page.locator("#editor .rank")
    handles.last.drag_to(handles.first, target_position={"x": 5, "y": 1})
    listed(page).to_have_text([third, first, second])
    page.reload()
    listed(page).to_have_text([third, first, second])


def test_a_stale_tab_keeps_its_list_and_overwrites_nothing(form):
    page, (first, second, *_) = form()
    stale = page.context.new_page()
    stale.goto(page.url)
    steps.add_choices(page, first)
    press(stale, f"Add {second}")
    expect(stale.get_by_role("alert")).to_contain_text("changed somewhere else")
    listed(stale).to_have_text([first, second])
    inspect(stale, "ranking-stale")
    page.reload()
    listed(page).to_have_text([first])
