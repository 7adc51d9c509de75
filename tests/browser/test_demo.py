import pytest
from playwright.sync_api import expect

from tests.browser import steps
from tests.browser.standard import inspect
from tests.browser.steps import press, tab


def test_the_demo_opens_on_a_finished_project_round(demo, page):
    steps.enter_demo(page, demo, "coordinator")
    press(page, "final-year projects")
    tab(page, "Runs")
    page.locator("tbody a").first.click()
    expect(page.locator("#placed-count")).to_contain_text("of 300")
    inspect(page, "run-projects")

    name = page.locator("#placed tbody tr a").first.inner_text()
    page.get_by_role("searchbox", name="Search the matches").fill(name)
    expect(page.locator("#placed tbody tr")).to_have_count(1)
    tab(page, "People")
    tab(page, "Conflicts")
    page.get_by_label("Student").fill(name)
    expect(page.locator("datalist option", has_text=name)).to_have_count(1)
    page.get_by_label("Project").fill("p1")
    press(page, "Add")
    expect(page.locator("#pairs li")).to_contain_text(name)


def test_staff_correct_a_draft_and_undo_it(demo, page):
    steps.enter_demo(page, demo, "coordinator")
    press(page, "PhD selection")
    inspect(page, "overview-selection")
    tab(page, "Runs")
    press(page, "Start a run")
    steps.run_to_the_end(page)
    inspect(page, "run-interviews")
    press(page, "Make this the draft")
    page.locator("#placed").get_by_role("link", name="Change").first.click()
    page.get_by_role("radio", name="Take away").first.check()
    page.get_by_label("Reason").fill("They met already")
    press(page, "Make the change")
    expect(page.get_by_text("“They met already”")).to_be_visible()
    press(page, "Undo")
    expect(page.get_by_text("found no blocking pair")).to_be_visible()


def test_each_role_has_a_link_to_its_own_page(demo, page):
    for role in ("applicant", "evaluator", "advisor", "co-advisor", "student", "lecturer", "institution"):
        steps.enter_demo(page, demo, role)
        expect(page.locator("h1 .term")).to_have_text(role.replace("applicant", "student"))


@pytest.mark.parametrize(
    ("role", "task"), [("advisor", "Score applicants"), ("evaluator", "Grade applications")]
)
def test_one_key_marks_an_application_and_moves_on(demo, page, role, task):
    steps.enter_demo(page, demo, role)
    press(page, task)
    rows = page.locator(".applications li")
    rows.first.locator("input:checked").focus()
    for key in "21":
        with page.expect_response(lambda response: response.request.method == "POST"):
            page.keyboard.press(key)
    page.reload()
    assert [rows.nth(n).locator("input:checked").input_value() for n in range(2)] == ["2", "1"]
    inspect(page, f"marking-{role}")
