"""A small selection from the open call to the last offer, with everyone in a browser of their own."""

import pytest
from playwright.sync_api import expect

from matchsite.demo.pdf import one_page
from tests.browser import steps
from tests.browser.steps import mark, press, tab
from tests.mailbox import Mailbox

TABLES = {
    "students": "id,name,email,fields,choice 1,choice 2\n"
    "ben,Ben,ben@example.org,vision,bo,ada\ncyd,Cyd,cyd@example.org,theory,bo\ndee,Dee,dee@example.org,theory,bo\n",
    "advisors": "id,name,email,fields,country\nada,Ada,ada@example.org,,\nbo,Bo,bo@example.org,theory,FR\n",
    "coadvisors": "id,name,email,fields,country,capacity\n"
    "cleo,Cleo,cleo@example.org,vision,IT,2\ngus,Gus,gus@example.org,vision,DE,2\n",
}
RULES = {"evaluators_per_student": 2, "min_evaluators": 2, "min_interviews": 1}


def start_phase(office, name):
    tab(office, "Overview")
    press(office, "Start the next phase")
    office.get_by_role("radio", name=name).first.check()
    press(office, "Start the phase")


def answer(page, word):
    press(page, f"{word}…")
    press(page, f"Yes, {word.lower()} it")


@pytest.fixture
def mailbox():
    with Mailbox() as own:
        yield own


def test_five_phases_with_a_declined_offer_and_a_rematch(serve, new_page, mailbox, tmp_path):
    site, office = serve(EMAIL_URL=mailbox.url), new_page()
    pages = {}

    def as_(name, subject):
        if name not in pages:
            pages[name] = steps.follow(new_page(), mailbox.link(f"{name}@example.org", subject))
        else:
            mailbox.next(f"{name}@example.org", subject)
            pages[name].goto(site.url)
        return pages[name]

    steps.become_first_coordinator(office, site)
    steps.create_programme(office, "PhD call", "PhD selection")
    steps.upload(office, steps.write_tables(tmp_path, **TABLES))
    press(office, "Apply these changes")
    tab(office, "Settings")
    tab(office, "Rules")
    for rule, value in RULES.items():
        office.locator(f"input[name={rule}]").fill(str(value))
    press(office, "Save")
    tab(office, "Forms and deadlines")
    office.get_by_label("The forms are open").check()
    office.get_by_label("Open call").check()
    office.get_by_label("Deadline").fill("2150-01-01T12:00")
    press(office, "Save")
    steps.invite(office)

    # Pre-screening.
    visitor = new_page()
    visitor.goto(f"{site.url}/apply/phd-call/")
    visitor.get_by_label("Full name").fill("Ann")
    visitor.get_by_label("E-mail address").fill("ann@example.org")
    press(visitor, "Start my application")
    ann = as_("ann", "confirm your address")
    press(ann, "Your profile")
    ann.get_by_label("vision").check()
    press(ann, "Save")
    press(ann, "Your documents")
    cv = {"name": "cv.pdf", "mimeType": "application/pdf", "buffer": one_page(["Ann"])}
    ann.get_by_label("Add a document").set_input_files(cv)
    press(ann, "Upload")
    press(ann, "Back to your page")
    steps.rank(ann, "Rank advisors", "Ada", "Bo")
    assert "1. Ada\r\n2. Bo" in mailbox.next("ann@example.org", "we have your answer")

    ada = as_("ada", "your answer is needed")
    press(ada, "Your profile")
    ada.get_by_label("vision").check()
    ada.get_by_label("Country").select_option("DE")
    ada.get_by_label("evaluator’s e-mail").fill("eve@example.org")
    ada.get_by_label("evaluator’s name").fill("Eve")
    press(ada, "Save")

    assert steps.draft_a_run(office) == 4
    steps.publish(office)
    eve = as_("eve", "your assignments")
    press(eve, "Grade applications")
    assert steps.download(eve, "cv.pdf").read_bytes() == cv["buffer"]
    mark(eve, Ann="A", Ben="A-B", Cyd="B", Dee="C")
    expect(eve.locator("#saved")).to_contain_text("0 of 4 left")
    press(office, "Choose who goes on")
    press(office, "Remove them")
    expect(office.get_by_text("1 applicant is removed")).to_be_visible()
    press(office, "Start the next phase")
    press(office, "Start the phase")
    assert "cannot take your application further" in mailbox.next("dee@example.org", "your application")

    # Interviews.
    steps.invite(office)
    for name, scores in {"ada": {"Ann": 1, "Ben": 2}, "bo": {"Ben": 1, "Cyd": 2, "Ann": 3}}.items():
        advisor = as_(name, "your answer is needed")
        press(advisor, "Score applicants")
        mark(advisor, **scores)
        press(advisor, "I have finished scoring")
    assert steps.draft_a_run(office) == 3
    steps.publish(office)
    expect(as_("ann", "your result").locator("section", has_text="Your interviews")).to_contain_text("Ada")

    # Hiring, and the answers to its offers.
    start_phase(office, "Hiring")
    assert steps.draft_a_run(office) == 2
    ann.reload()
    expect(ann.get_by_text("You have an offer")).to_have_count(0)
    steps.publish(office)
    as_("ann", "an offer for you")
    answer(ann, "Accept")
    answer(as_("ben", "an offer for you"), "Decline")
    assert "Ben has declined" in mailbox.next("bo@example.org", "an update")
    assert "interview" in mailbox.next("cyd@example.org", "your result")
    assert "cannot offer you a place" in mailbox.next("cyd@example.org", "your result")

    # Co-advisors. Gus works in Ada's country, so Ann cannot choose him.
    start_phase(office, "Co-advisors")
    steps.invite(office)
    steps.rank(as_("cleo", "your answer is needed"), "Rank students", "Ann")
    ann.reload()
    press(ann, "Rank co-advisors")
    expect(ann.locator("#options .task")).to_have_text(["Cleo"])
    assert steps.draft_a_run(office) == 1
    steps.publish(office)
    assert "Ann" in mailbox.next("cleo@example.org", "your assignments")

    # Rematching fills the seat that Ben declined.
    start_phase(office, "Rematching")
    steps.draft_a_run(office)
    steps.publish(office)
    answer(as_("cyd", "an offer for you"), "Accept")
    ann.goto(site.url)
    expect(ann.locator("section", has_text="Your offer")).to_contain_text("Cleo")

    tab(office, "Results")
    tab(office, "Offers")
    rows = steps.rows_of(steps.download(office, "Download CSV"))
    assert {(row["student name"], row["advisor"], row["coadvisor"], row["status"]) for row in rows} == {
        ("Ann", "ada", "cleo", "accepted"),
        ("Ben", "bo", "", "declined"),
        ("Cyd", "bo", "", "accepted"),
    }
    assert sorted(letter["To"][:3] for letter in mailbox.letters if "an offer" in letter["Subject"]) == [
        "ann",
        "ben",
        "cyd",
    ]
    tab(office, "History")
    expect(office.get_by_text("Ben declined the offer from Bo.")).to_be_visible()
