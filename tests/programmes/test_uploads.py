import io
import json
from xml.etree import ElementTree

import openpyxl
import pytest

from algorithms import generate
from matchsite.programmes import exporting, uploads
from matchsite.programmes.founding import create_programme
from matchsite.programmes.snapshot import snapshot
from matchsite.refusal import Refusal
from matchsite.runs.freezing import freeze
from tests import factories

NAMES = ["=SUM(A1)", "+44 Lab", "-dash", "@home", "Zoë, “quoted”", "007"]


def checked(programme, by, table, content, filename="file.csv", **details):
    upload = uploads.begin(programme, by)
    uploads.add_file(upload, table, filename, content, **details)
    uploads.check(upload)
    return upload


def imported(*arguments, **details):
    upload = checked(*arguments, **details)
    assert upload.state == "ready", upload.report
    uploads.apply(upload, upload.report["fingerprint"])
    return upload


@pytest.mark.parametrize("kind", ["two-sided", "projects", "selection", "three-sided", "affiliates"])
def test_a_whole_programme_exports_and_imports_with_nothing_changed(coordinator, kind):
    settings = {"time_zone": "Europe/Rome", "description": "=Two\nlines", "min_choices": 2, "explains": True}
    original = factories.open_programme(coordinator, generate(kind, 25), **settings)
    for person, name in zip(original.participants.filter(role="student"), NAMES, strict=False):
        person.name, person.about, person.extra = name, f"{name}\nand more", [["Remark", name]]
        person.save()
    original.participants.filter(role="student", key="s9").update(status="withdrawn")
    book = exporting.workbook(original)
    again = checked(original, coordinator, "", book, "all.xlsx").report
    assert not again["changes"], again

    copy = create_programme("Copy", kind, coordinator)
    imported(copy, coordinator, "", book, "all.xlsx")
    copy = type(copy).objects.get(pk=copy.pk)
    assert json.dumps(freeze(copy.phase).market) == json.dumps(freeze(original.phase).market)
    before, after = snapshot(original.phase), snapshot(copy.phase)
    assert after.options == before.options
    for role, records in before.records.items():
        assert [
            (r.key, r.values, {k: v for k, v in r.extra.items() if v}) for r in after.records[role].values()
        ] == [(r.key, r.values, r.extra) for r in records.values()]


def test_a_correction_is_remembered_and_a_second_import_adds_nobody(coordinator):
    programme = create_programme("Labs", "two-sided", coordinator)
    imported(programme, coordinator, "advisors", b"Lab,Benches\noptics,2\n", columns={"Benches": "capacity"})
    programme.refresh_from_db()
    imported(programme, coordinator, "advisors", b"Lab,Benches\noptics,3\n")
    assert list(programme.participants.values_list("key", "capacity")) == [("optics", 3)]


def test_a_preview_that_is_out_of_date_or_used_is_not_applied(coordinator):
    programme = factories.programme(coordinator)
    stale = checked(programme, coordinator, "advisors", b"id,capacity\na1,5\n")
    done = imported(programme, coordinator, "advisors", b"id,capacity\na1,2\n")
    for upload in (stale, done):
        with pytest.raises(Refusal, match="changed"):
            uploads.apply(upload, upload.report["fingerprint"])
    assert factories.person(programme, "a1").capacity == 2


@pytest.mark.parametrize(
    ("row", "cause"), [("time_zone,Mars", "Mars"), ("min_choices,0", "1 to"), ("colour,red", "no such")]
)
def test_a_bad_setting_is_named(coordinator, row, cause):
    upload = checked(
        factories.programme(coordinator), coordinator, "settings", f"name,value\n{row}\n".encode()
    )
    assert cause in upload.report["problems"][0]["cause"]


def test_a_run_downloads_as_a_workbook_a_chart_and_a_glasgow_market_that_imports(staff, coordinator):
    address = factories.finished_run(factories.programme(coordinator)).get_absolute_url()
    assert len(openpyxl.load_workbook(io.BytesIO(staff.get(f"{address}result.xlsx").content)).sheetnames) == 3
    chart = ElementTree.fromstring(staff.get(f"{address}charts/students-advisors-1.svg").content)
    assert [text.text for text in chart.iterfind(".//{*}text[@class='value']")] == ["2", "0", "0", "1"]
    copy = create_programme("Copy", "two-sided", coordinator)
    imported(copy, coordinator, "", staff.get(f"{address}market.txt").content, "market.txt")
    assert factories.finished_run(copy).placed == 2
