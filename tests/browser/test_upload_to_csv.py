import json
import re

from playwright.sync_api import expect

from tests.browser import steps
from tests.browser.standard import inspect
from tests.browser.steps import press, tab


def test_real_data_goes_from_upload_through_the_worker_to_a_csv(demo, page, real_data, tmp_path):
    steps.enter_demo(page, demo, "coordinator")
    steps.create_programme(page, "Project centres", "Students and advisors")
    press(page, "Upload tables")
    folder = real_data / "wpi" / "2017-2018"
    steps.upload(
        page,
        {
            "advisors": folder / "project_capacity.csv",
            "student-ratings": folder / "student_preference.csv",
            "advisor-ratings": folder / "project_preference.csv",
        },
    )
    expect(page.get_by_role("row", name="Students 928")).to_be_visible()
    press(page, "Apply these changes")
    press(page, "Start a run")
    page.get_by_text("Stable", exact=True).click()
    page.locator("input[value=student-optimal]").check()
    placed = steps.run_to_the_end(page)

    assert 860 <= placed <= 880
    expect(page.get_by_text("found no blocking pair")).to_be_visible()
    students = page.locator("figure", has_text="Students’ match")
    bars = [int(value) for value in students.locator("text.value").all_text_contents()]
    assert (sum(bars), bars[-1]) == (928, 928 - placed)
    expect(page.locator("figure", has_text="Advisors’ best match")).to_be_visible()
    inspect(page, "run-wpi")

    rows = steps.rows_of(steps.download(page, "Allocation (CSV)"))
    matches = [[row["student"], row["advisor"]] for row in rows if row["advisor"]]
    assert (len(rows), len(matches)) == (928, placed)
    market = tmp_path / "market.json"
    market.write_bytes(steps.download(page, "Frozen market").read_bytes())
    assert json.loads(demo.command("solve", market, "--format", "json").stdout)["matches"] == matches

    tab(page, "Runs")
    press(page, "Start a run")
    expect(page.get_by_role("radio", name="Recommended")).to_be_checked()
    page.get_by_label("Time limit").fill("600")
    inspect(page, "new-run-largest")
    press(page, "Start the run")
    expect(
        page.get_by_text(re.compile(r"The best so far is 9\d\d, and nothing can beat 92\d"))
    ).to_be_visible()
    press(page, "Stop and keep the best")
    expect(page.locator("#placed-count")).to_contain_text(re.compile(r"9\d\d of 928"))
    expect(page.get_by_text("found no blocking pair")).to_be_visible()


def test_a_faulty_file_is_named_and_can_be_mended_alone(demo, page, tmp_path):
    def table(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    steps.enter_demo(page, demo, "coordinator")
    steps.create_programme(page, "Labs", "Students and advisors")
    choices = table("choices.csv", "id,choice 1\nann,optics\n")
    steps.upload(
        page, {"advisors": table("labs.csv", "id,capacity\noptics,-2\n"), "student-rankings": choices}
    )
    expect(page.get_by_text("labs.csv, row 2")).to_be_visible()
    steps.upload(page, {"advisors": table("labs.csv", "id,capacity\noptics,2\n")})
    press(page, "Apply these changes")
    press(page, "Start a run")
    assert steps.run_to_the_end(page) == 1
