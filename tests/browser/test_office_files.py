"""Exports from forms and learning platforms, unedited, to an allocation."""

import openpyxl
from playwright.sync_api import expect

from tests.browser import steps
from tests.browser.standard import inspect
from tests.browser.steps import press, tab


def start(page, demo, name):
    steps.enter_demo(page, demo, "coordinator")
    steps.create_programme(page, name, "Project allocation")


def test_manchester_needs_only_the_mapping_step(demo, page, real_data):
    start(page, demo, "Manchester")
    stems = {
        "students": "students_and",
        "student-rankings": "choices",
        "lecturers": "staff",
        "projects": "projects",
    }
    steps.upload(
        page, {table: next((real_data / "manchester").glob(f"{stem}*")) for table, stem in stems.items()}
    )
    expect(page.get_by_role("alert")).to_contain_text("Nothing has been imported")
    expect(page.get_by_text('in the column "Username" of the students').first).to_be_visible()
    inspect(page, "import-questions")
    press(page, "Correct how students_and")
    page.get_by_label("Username", exact=True).select_option("id")
    press(page, "Read it this way")
    press(page, "Correct how staff")
    page.get_by_role("radio", name="Max work workload").check()
    press(page, "Read it this way")
    press(page, "Correct how projects")
    for question in page.get_by_role("group", name="Margaret Price").all():
        question.get_by_role("radio").first.check()
    inspect(page, "import-namesakes")
    press(page, "Read it this way")
    expect(page.get_by_role("row", name="Students 307")).to_be_visible()
    press(page, "Apply these changes")
    tab(page, "Runs")
    press(page, "Start a run")
    page.get_by_role("radio", name="Recommended").check()
    assert steps.run_to_the_end(page) == 305
    with steps.download(page, "Workbook (Excel)").open("rb") as file:
        assert openpyxl.load_workbook(file).worksheets[0].max_row == 1 + 307


def test_cardiff_needs_nothing_and_pasted_cells_update_it(demo, page, real_data):
    start(page, demo, "Cardiff")
    names = {"students": "students", "projects": "projects", "lecturers": "supervisors"}
    steps.upload(page, {table: real_data / "cardiff" / f"{name}.csv" for table, name in names.items()})
    press(page, "Apply these changes")
    tab(page, "Settings")
    page.get_by_label("Order applicants by").select_option("rank")
    page.get_by_label("lower is better").check()
    press(page, "Save")
    assert steps.draft_a_run(page) == 93

    tab(page, "Import")
    page.get_by_text("or paste cells").click()
    page.get_by_label("Cells from a spreadsheet").fill("id\t1st choice\t2nd choice\n190000\tZZ9\ta0\n")
    page.get_by_label("They are the table").select_option("student-rankings")
    inspect(page, "import-paste")
    press(page, "Review the changes")
    page.get_by_label("Drop unknown choices").check()
    press(page, "Check again")
    expect(page.get_by_text("→ A0")).to_be_visible()
