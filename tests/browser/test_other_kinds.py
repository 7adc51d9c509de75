"""A three-sided programme and an interview market, each from its example tables to an export."""

from playwright.sync_api import expect

from matchsite.tables.schema import tables_for
from tests.browser import steps
from tests.browser.steps import press, tab


def start_from_examples(page, demo, folder, kind, title, *tables):
    steps.enter_demo(page, demo, "coordinator")
    steps.create_programme(page, title, title)
    examples = {spec.name: spec.example for spec in tables_for(kind) if spec.name in tables}
    steps.upload(page, steps.write_tables(folder, **examples))
    press(page, "Apply these changes")


def open_forms_as(office, page, mailbox, address):
    tab(office, "Settings")
    tab(office, "Forms and deadlines")
    office.get_by_label("The forms are open").check()
    press(office, "Save")
    page.goto(office.url.split("/programmes/")[0])
    page.get_by_label("E-mail address").fill(address)
    press(page, "Send me a link")
    steps.follow(page, mailbox.link(address, "your sign-in link"))


def test_a_three_sided_programme(demo, page, new_page, mailbox, tmp_path):
    tables = ["students", "advisors", "coadvisors", "student-rankings", "student-coadvisor-rankings"]
    tables += ["coadvisor-rankings"]
    start_from_examples(page, demo, tmp_path, "three-sided", "Advisors and co-advisors", *tables)
    student = new_page()
    open_forms_as(page, student, mailbox, "ben@example.org")
    steps.rank(student, "Rank co-advisors", "Ivo Clarke")
    tab(page, "Runs")
    press(page, "Start a run")
    assert steps.run_to_the_end(page) == 3
    for chart in ("Co-advisors’ best match", "Complete matches after", "Blocking triples after"):
        expect(page.locator("figure", has_text=chart)).to_be_visible()

    tab(page, "People")
    tab(page, "Incompatible pairs")
    page.get_by_label("Advisor", exact=True).fill("a2")
    page.get_by_label("Co-advisor", exact=True).fill("c2")
    press(page, "Add")
    steps.draft_a_run(page)
    press(page, "Change Chen Wei")
    page.get_by_label("New advisor").fill("a2")
    page.get_by_label("New co-advisor").fill("c2")
    page.get_by_label("Reason").fill("To see what breaks")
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


def test_an_interview_market(demo, page, new_page, mailbox, tmp_path):
    start_from_examples(
        page, demo, tmp_path, "affiliates", "Interview market", "students", "employers", "likes"
    )
    institution = new_page()
    open_forms_as(page, institution, mailbox, "northfield@example.org")
    press(institution, "Where should Ada Okafor")
    steps.mark(institution, **{"Lakeside Institute": "Yes"})
    press(institution, "Back to your page")
    press(institution, "Tick students")
    steps.mark(institution, **{"Ben Lindqvist": "Yes", "Chen Wei": "Yes"})
    press(institution, "I have finished ticking")

    steps.draft_a_run(page)
    expect(page.get_by_role("heading", name="How institutions fare")).to_be_visible()
    rows = steps.rows_of(steps.download(page, "Download CSV"))
    assert {(row["student"], row["employer"]) for row in rows} == {("s1", ""), ("s2", "e1"), ("s3", "e1")}
    steps.publish(page)
    institution.reload()
    expect(institution.locator("section", has_text="Your interviews")).to_contain_text("Chen Wei")


def test_hiring_with_co_advisors_offers_both_at_once(demo, page, new_page, mailbox, tmp_path):
    steps.enter_demo(page, demo, "coordinator")
    steps.create_programme(page, "Joint call", "PhD selection")
    tables = {
        "students": "id,name,email,fields,choice 1\nida,Ida,ida@example.org,vision,ada\n",
        "advisors": "id,name,fields,country\nada,Ada,vision,DE\n",
        "coadvisors": "id,name,fields,country\ngus,Gus,vision,DE\ncleo,Cleo,vision,IT\n",
        "scores": "advisor,student,score\nada,ida,1\n",
    }
    steps.upload(page, steps.write_tables(tmp_path, **tables))
    press(page, "Apply these changes")
    press(page, "Skip this phase")
    page.get_by_role("radio", name="Hiring with co-advisors").check()
    press(page, "Start the phase")
    assert steps.draft_a_run(page) == 1
    steps.publish(page)
    ida = steps.follow(new_page(), mailbox.link("ida@example.org", "an offer for you"))
    expect(ida.get_by_role("heading", name="You have an offer from Ada and Cleo")).to_be_visible()
    press(ida, "Accept…")
    press(ida, "Yes, accept it")
    expect(ida.locator("section", has_text="Your offer")).to_contain_text("accepted")
