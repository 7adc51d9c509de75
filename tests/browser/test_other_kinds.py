"""A three-sided programme and an interview market, each from its example tables to an export."""

from playwright.sync_api import expect

from matchsite.tables.schema import tables_for
from tests.browser import steps
from tests.browser.steps import inspect, press, tab


def start_from_examples(page, demo, folder, kind, title, *tables):
    steps.enter_demo(page, demo, "coordinator")
    steps.create_programme(page, title, title)
    examples = {spec.name: spec.example for spec in tables_for(kind) if spec.name in tables}
    steps.upload(page, steps.write_tables(folder, **examples))
    press(page, "Apply these changes")


def open_forms_as(office, page, address):
    tab(office, "Settings")
    tab(office, "Forms and deadlines")
    office.get_by_label("The forms are open").check()
    press(office, "Save")
    page.goto(office.url.split("/programmes/")[0])
    page.get_by_label("E-mail address").fill(address)
    press(page, "Send me a link")
    tab(office, "Outbox")
    office.locator("tbody a").first.click()
    steps.follow(page, next(word for word in office.locator(".letter").inner_text().split() if "://" in word))


def test_a_three_sided_programme(demo, page, new_page, tmp_path):
    tables = ["students", "advisors", "coadvisors", "student-rankings", "student-coadvisor-rankings"]
    start_from_examples(page, demo, tmp_path, "three-sided", "Advisors and co-advisors", *tables)
    student = new_page()
    open_forms_as(page, student, "ben@example.org")
    steps.rank(student, "Rank co-advisors", "Ivo Clarke")
    tab(page, "Runs")
    press(page, "Start a run")
    inspect(page, "new-run-three-sided")
    assert steps.run_to_the_end(page) == 3
    for chart in ("Co-advisors’ best match", "Complete matches after", "Blocking triples after"):
        expect(page.locator("figure", has_text=chart)).to_be_visible()
    inspect(page, "run-three-sided")

    tab(page, "People")
    tab(page, "Incompatible pairs")
    page.get_by_label("Advisor", exact=True).fill("a2")
    page.get_by_label("Co-advisor", exact=True).fill("c2")
    press(page, "Add")
    inspect(page, "incompatible")
    steps.draft_a_run(page)
    press(page, "Change Chen Wei")
    page.get_by_label("New advisor").fill("a2")
    page.get_by_label("New co-advisor").fill("c2")
    page.get_by_label("Reason").fill("To see what breaks")
    inspect(page, "edit-triple")
    press(page, "Make the change")
    expect(page.get_by_text("Emil Novak and Ivo Clarke may not supervise Chen Wei together")).to_be_visible()
    press(page, "Undo")
    rows = steps.rows_of(steps.download(page, "Download CSV"))
    assert list(rows[0])[:3] == ["student", "advisor", "coadvisor"]
    assert [row["student"] for row in rows] == ["s1", "s2", "s3"]
    assert ("a2", "c2") not in {(row["advisor"], row["coadvisor"]) for row in rows}
    steps.publish(page)
    student.reload()
    expect(student.locator("section", has_text="Your result")).to_contain_text("Co-advisor")


def test_an_interview_market(demo, page, new_page, tmp_path):
    start_from_examples(
        page, demo, tmp_path, "affiliates", "Interview market", "students", "employers", "likes"
    )
    inspect(page, "overview-affiliates")
    institution = new_page()
    open_forms_as(page, institution, "northfield@example.org")
    inspect(institution, "institution-home")
    press(institution, "Where should Ada Okafor")
    steps.mark(institution, **{"Lakeside Institute": "Yes"})
    press(institution, "Back to your page")
    press(institution, "Tick students")
    steps.mark(institution, **{"Ben Lindqvist": "Yes", "Chen Wei": "Yes"})
    inspect(institution, "ticking")
    press(institution, "I have finished ticking")

    steps.draft_a_run(page)
    expect(page.get_by_role("heading", name="How institutions fare")).to_be_visible()
    inspect(page, "draft-affiliates")
    rows = steps.rows_of(steps.download(page, "Download CSV"))
    assert {(row["student"], row["employer"]) for row in rows} == {("s1", ""), ("s2", "e1"), ("s3", "e1")}
    steps.publish(page)
    institution.reload()
    expect(institution.locator("section", has_text="Your interviews")).to_contain_text("Chen Wei")
