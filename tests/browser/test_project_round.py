from playwright.sync_api import expect

from tests.browser import steps
from tests.browser.standard import inspect
from tests.browser.steps import press, tab

TABLES = {
    "students": "id,name,email,grade\nann,Ann,ann@msc.example.org,61\n"
    "ben,Ben,ben@msc.example.org,74\ncyd,Cyd,cyd@msc.example.org,55\n",
    "lecturers": "id,name,email\nkim,Kim,kim@msc.example.org\nlee,Lee,lee@msc.example.org\n",
}
PROPOSALS = {"kim": {"River floods": "water, maps", "Bee counts": "insects"}, "lee": {"Tides": "water"}}


def set_proposing(office, proposing):
    office.get_by_label("The forms are open").check()
    office.get_by_label("Proposals only").set_checked(proposing)
    press(office, "Save")
    steps.invite(office)


def test_from_proposals_to_published_results(demo, new_page, mailbox, tmp_path):
    office = steps.enter_demo(new_page(), demo, "coordinator")

    def invited(name):
        return steps.follow(new_page(), mailbox.link(f"{name}@msc.example.org", "your answer is needed"))

    steps.create_programme(office, "MSc projects", "Project allocation")
    steps.upload(office, steps.write_tables(tmp_path, **TABLES))
    press(office, "Apply these changes")
    tab(office, "Settings")
    office.get_by_label("Most choices from one lecturer").fill("1")
    office.get_by_label("Order applicants by").select_option("grade")
    press(office, "Save")
    tab(office, "Overview")
    press(office, "Ask for proposals")
    set_proposing(office, True)
    lecturers = {name: invited(name) for name in PROPOSALS}
    for name, page in lecturers.items():
        press(page, "Your projects")
        for title, keywords in PROPOSALS[name].items():
            page.get_by_label("Title").fill(title)
            page.get_by_label("Keywords").fill(keywords)
            press(page, "Save the project")
    assert not mailbox.to("ann@msc.example.org")

    press(office, "Let students choose")
    set_proposing(office, False)
    ann = invited("ann")
    press(ann, "Rank projects")
    for words, found in (("water", ["River floods", "Tides"]), ("kim", ["Bee counts", "River floods"])):
        ann.get_by_role("searchbox").fill(words)
        expect(ann.locator("#options .task")).to_have_text(found)
    steps.add_choices(ann, "River floods")
    press(ann, "Add Bee counts")
    expect(ann.get_by_role("alert")).to_contain_text("1 project of Kim at most")
    inspect(ann, "catalogue")
    press(ann, "Submit the ranking")
    steps.rank(invited("ben"), "Rank projects", "River floods", "Tides")
    # By grades Ben would come first; Kim's own ranking counts instead.
    lecturers["kim"].goto(demo.url)
    steps.rank(lecturers["kim"], "Rank students", "Ann", "Ben")

    tab(office, "Runs")
    press(office, "Start a run")
    office.get_by_label("give out the leftover seats").check()
    assert steps.run_to_the_end(office) == 3
    press(office, "Make this the draft")
    rows = steps.rows_of(steps.download(office, "Download CSV"))
    assert [(row["student"], row["project title"], row["status"]) for row in rows] == [
        ("ann", "River floods", "placed"),
        ("ben", "Tides", "placed"),
        ("cyd", "Bee counts", "leftover seat"),
    ]
    steps.publish(office)
    assert "a seat that was still free" in mailbox.next("cyd@msc.example.org", "your result")
    ann.goto(demo.url)
    expect(ann.locator("section", has_text="Your result")).to_contain_text("River floods")
