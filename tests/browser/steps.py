"""What people do on the site, for tests to string together."""

import csv
import re

from playwright.sync_api import expect

from tests.factories import PASSWORD


def press(page, name):
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.click()


def tab(page, name):
    page.get_by_role("navigation").get_by_role("link", name=name, exact=True).click()


def become_first_coordinator(page, site):
    page.goto(site.link("Create the first coordinator"))
    page.get_by_label("Your name").fill("The office")
    page.get_by_label("E-mail address").fill("office@example.org")
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Save and sign in")


def create_programme(page, name, kind):
    press(page, "New programme")
    page.get_by_label("Name", exact=True).fill(name)
    page.get_by_role("radio", name=kind).check()
    press(page, "Create the programme")


def upload(page, files):
    tab(page, "Import")
    for table, path in files.items():
        page.locator(f"input[name={table}]").set_input_files(path)
    press(page, "Review the changes")


def run_to_the_end(page):
    press(page, "Start the run")
    expect(page.locator("#placed-count")).to_be_visible()
    return int(page.locator("#placed-count").inner_text().split()[0].replace(",", ""))


def download(page, name):
    with page.expect_download() as started:
        press(page, name)
    return started.value.path()


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def write_tables(folder, **tables):
    """Write each text as a file, and return what `upload` takes."""
    paths = {name.replace("_", "-"): folder / f"{name}.csv" for name in tables}
    for path, text in zip(paths.values(), tables.values(), strict=True):
        path.write_text(text)
    return paths


def follow(page, link):
    page.goto(link)
    press(page, "Continue")
    return page


def add_choices(page, *names):
    for name in names:
        page.get_by_role("button", name=f"Add {name}").click()
        expect(page.locator("#editor .who", has_text=name)).to_be_visible()


def rank(page, task, *names):
    press(page, task)
    add_choices(page, *names)
    press(page, "Submit the ranking")
    expect(page.get_by_role("heading", name="Received on")).to_be_visible()
    press(page, "Back to your page")


def draft_a_run(page):
    tab(page, "Runs")
    press(page, "Start a run")
    placed = run_to_the_end(page)
    press(page, "Make this the draft")
    return placed


def publish(page):
    press(page, "Publish…")
    for field in page.locator("input[name=reply_by]").all():
        field.fill("2150-01-01T12:00")
    press(page, "Publish and send")
    expect(page.get_by_text("Published.")).to_be_visible()


def invite(page):
    tab(page, "Overview")
    press(page, "Invite them")
    page.get_by_role("button", name=re.compile(r"Send \d+ invitation")).click()


def enter_demo(page, demo, role):
    page.goto(demo.link(role.capitalize()))
    press(page, f"Enter as the {role}")
    return page


def mark(page, **marks):
    for name, label in marks.items():
        with page.expect_response(lambda response: response.request.method == "POST"):
            page.get_by_role("group", name=f"Mark for {name}").get_by_label(str(label), exact=True).check()
