import pytest
from playwright.sync_api import expect

from tests.browser import steps
from tests.browser.steps import inspect, press, tab


def test_the_demo_opens_on_a_finished_project_round(demo, page):
    page.goto(demo.url)
    inspect(page, "sign-in")
    press(page, "Staff sign-in")
    inspect(page, "staff-sign-in")
    page.goto(demo.link("Coordinator"))
    inspect(page, "demo")
    press(page, "Enter as the coordinator")
    inspect(page, "programmes")
    press(page, "final-year projects")
    inspect(page, "overview")
    tab(page, "Runs")
    inspect(page, "runs")
    page.locator("tbody a").first.click()
    expect(page.locator("#placed-count")).to_contain_text("of 300")
    inspect(page, "run-projects")

    name = page.locator("#placed tbody tr a").first.inner_text()
    page.get_by_role("searchbox", name="Search the matches").fill(name)
    expect(page.locator("#placed tbody tr")).to_have_count(1)
    page.locator("#placed").get_by_role("link", name=name, exact=True).click()
    inspect(page, "person")
    press(page, "Delete…")
    inspect(page, "delete-person")
    page.go_back()
    press(page, "erase them everywhere")
    inspect(page, "erase-person")
    tab(page, "People")
    inspect(page, "people")
    tab(page, "Conflicts")
    page.get_by_label("Student").fill(name)
    expect(page.locator("datalist option", has_text=name)).to_have_count(1)
    page.get_by_label("Project").fill("p1")
    press(page, "Add")
    expect(page.locator("#pairs li")).to_contain_text(name)
    inspect(page, "conflicts")
    tab(page, "Settings")
    inspect(page, "settings")
    tab(page, "Coordinators")
    inspect(page, "coordinators")
    tab(page, "Erase")
    inspect(page, "erase-programme")


def test_staff_correct_a_draft_and_undo_it(demo, page):
    steps.enter_demo(page, demo, "coordinator")
    press(page, "PhD selection")
    inspect(page, "overview-selection")
    tab(page, "People")
    tab(page, "Grades and removals")
    inspect(page, "screening")
    tab(page, "Runs")
    press(page, "Start a run")
    inspect(page, "new-run-interviews")
    steps.run_to_the_end(page)
    inspect(page, "run-interviews")
    press(page, "Make this the draft")
    page.locator("#placed").get_by_role("link", name="Change").first.click()
    page.get_by_role("radio", name="Take away").first.check()
    page.get_by_label("Reason").fill("They met already")
    inspect(page, "edit-match")
    press(page, "Make the change")
    expect(page.get_by_text("“They met already”")).to_be_visible()
    inspect(page, "draft")
    press(page, "Undo")
    expect(page.get_by_text("found no blocking pair")).to_be_visible()
    tab(page, "Outbox")
    press(page, "Templates")
    inspect(page, "template")


@pytest.mark.parametrize(
    "role", ["applicant", "evaluator", "advisor", "co-advisor", "student", "lecturer", "institution"]
)
def test_each_role_has_a_link_to_its_own_page(demo, page, role):
    steps.enter_demo(page, demo, role)
    expect(page.locator("h1 .term")).to_have_text(role.replace("applicant", "student"))
    inspect(page, f"home-{role}")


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


def test_the_pages_of_rarer_steps_meet_the_standard(demo, page):
    steps.enter_demo(page, demo, "coordinator")
    press(page, "research groups")
    tab(page, "Results")
    inspect(page, "no-results")
    tab(page, "People")
    people = page.url
    press(page, "Add student")
    inspect(page, "add-person")
    for link, name in (("Enter it for them", "enter-ranking"), ("Record a withdrawal", "standing")):
        page.goto(people)
        page.locator("tbody a").first.click()
        press(page, link)
        inspect(page, name)
    steps.draft_a_run(page)
    steps.publish(page)
    tab(page, "Results")
    press(page, "Withdraw…")
    inspect(page, "withdraw-result")
    press(page, "API tokens")
    inspect(page, "tokens")
    page.goto(f"{demo.url}/nowhere/")
    inspect(page, "not-found")
    press(steps.enter_demo(page, demo, "student"), "Withdraw from this programme")
    inspect(page, "withdraw")
