from playwright.sync_api import expect

from tests.browser import steps
from tests.browser.standard import inspect
from tests.browser.steps import press, tab

# Three stable matchings: everyone's first, second or third choice. Dee is everyone's last.
TABLES = {
    "students": "id,name,email,choice 1,choice 2,choice 3\nann,Ann,ann@labs.example.org,x,y,z\n"
    "ben,Ben,,y,z,x\ncyd,Cyd,,z,x,y\ndee,Dee,,x,,\n",
    "advisors": "id,name,choice 1,choice 2,choice 3,choice 4\n"
    "x,Xia,ben,cyd,ann,dee\ny,Yan,cyd,ann,ben,\nz,Zed,ann,ben,cyd,\n",
}


def test_compare_try_and_explain(demo, page, new_page, mailbox, tmp_path):
    steps.enter_demo(page, demo, "coordinator")
    steps.create_programme(page, "Labs", "Students and advisors")
    steps.upload(page, steps.write_tables(tmp_path, **TABLES))
    press(page, "Apply these changes")
    tab(page, "Settings")
    page.get_by_label("Students can read why").check()
    press(page, "Save")

    tab(page, "Runs")
    press(page, "Compare the methods")
    expect(page.get_by_role("heading", name="side by side")).to_be_visible()
    expect(page.locator("progress")).to_have_count(0)
    expect(page.get_by_role("row", name="Students’ worst rank").get_by_role("cell")).to_contain_text(
        ["1", "3", "2"]
    )
    fairest = page.get_by_role("columnheader", name="Best for the worst-off")
    expect(fairest).to_contain_text("Even between the two sides")
    inspect(page, "comparison")
    comparison = page.url
    press(page, "Who moves from A")
    expect(page.locator("#moves")).to_contain_text("3 worse")

    press(page, "Best for students")
    press(page, "What if…")
    asking = page.url
    page.get_by_label("Advisor", exact=True).fill("Xia")
    page.get_by_label("New capacity").fill("2")
    press(page, "Find out")
    expect(page.get_by_role("row", name="Dee Unplaced Xia")).to_be_visible()
    expect(page.get_by_role("button", name="Make this the draft")).to_have_count(0)
    page.goto(asking)
    press(page, "Find the best places")
    expect(page.get_by_role("listitem").filter(has_text="Xia")).to_contain_text("1 more student")

    page.goto(comparison)
    page.get_by_role("button", name="Use this one").last.click()
    expect(page.locator("#placed-count")).to_contain_text("3 of 4")
    press(page, "Why this result for Ann")
    expect(page.get_by_role("listitem").filter(has_text="choice 1")).to_contain_text("Cyd")
    press(page, "Back to the result")
    steps.publish(page)

    ann = steps.follow(new_page(), mailbox.link("ann@labs.example.org", "your result"))
    press(ann, "Why this result?")
    expect(ann.get_by_role("listitem").filter(has_text="your choice 1")).to_contain_text("Xia")
    assert "Cyd" not in ann.content()
