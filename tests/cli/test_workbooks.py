import json
import subprocess
import sys

import pytest


def run(*arguments, into):
    with into.open("wb") as target:
        subprocess.run([sys.executable, "manage.py", *map(str, arguments)], stdout=target, check=True)
    return into


@pytest.mark.parametrize("kind", ["projects", "three-sided"])
def test_a_generated_workbook_is_solved_as_its_json_is(tmp_path, kind):
    generate = ("generate", kind, "--students", 12)
    book = run(*generate, "--format", "xlsx", into=tmp_path / "market.xlsx")
    document = run(*generate, into=tmp_path / "market.json")
    allocation = run("solve", book, "--format", "xlsx", into=tmp_path / "allocation.xlsx")
    assert (
        run("verify", document, allocation, into=tmp_path / "said").read_text().startswith("Valid and stable")
    )


def test_a_csv_file_tells_excel_that_it_is_unicode(tmp_path):
    market = {"kind": "two-sided", "students": {"Zoë": {"ranking": ["a"]}}, "advisors": {"a": {}}}
    (tmp_path / "market.json").write_text(json.dumps(market))
    written = run("solve", tmp_path / "market.json", into=tmp_path / "allocation.csv").read_bytes()
    assert written.startswith("\ufeffstudent,".encode())
