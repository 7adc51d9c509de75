import csv
import io

from hypothesis import given
from hypothesis import strategies as st

import algorithms
from matchsite.tables.dataset import Dataset
from matchsite.tables.markets import to_market
from matchsite.tables.results.reading import read_allocation
from matchsite.tables.results.writing import result_table, write_csv
from matchsite.tables.sheets.decoding import read_sheet
from tests.tables.reading import read


def project_round():
    dataset = read(
        students="id,name,email,status,choice 1,choice 2\n"
        "s1,Ann,ann@example.org,new,p1,p2\ns2,Ben,,old,p1,\ns3,,,,p1,\n",
        projects="id,title,lecturer,room\np1,Floods,l1,A\np2,Exams,l1,B\n",
        lecturer_rankings="id,choices\nl1,s3;s2;s1\n",
        pinned="student,project\ns2,p1\n",
    )
    return algorithms.describe(to_market(dataset)[0], [["s2", "p1"], ["s1", "p2"]]), dataset


def test_the_result_has_ids_names_ranks_status_and_extra_columns():
    outcome, dataset = project_round()
    assert write_csv(result_table(outcome, dataset)).splitlines()[:3] == [
        "student,project,lecturer,student name,project title,student email,student rank,lecturer rank,"
        "status,reason,status (2),project room",
        "s1,p2,l1,Ann,Exams,ann@example.org,2,3,placed,,new,B",
        "s2,p1,l1,Ben,Floods,,1,2,pinned,,old,A",
    ]
    reason = outcome.placements[2].reason
    assert result_table(outcome, dataset)[3] == ["s3", *[""] * 7, "unplaced", reason, "", ""]


def test_statuses_can_be_overridden_and_records_are_optional():
    outcome, _ = project_round()
    header, *rows = result_table(outcome, Dataset("projects"), {("s1", "p2"): "moved", ("s3",): "withdrawn"})
    assert [row[header.index("status")] for row in rows] == ["moved", "pinned", "withdrawn"]


@given(st.text("=+-@' a,;\"\n", min_size=1, max_size=6).filter(lambda text: text == text.strip()))
def test_text_is_never_written_as_a_formula_and_comes_back_unchanged(text):
    written = write_csv([["id", "note"], ["s1", text]])
    assert not list(csv.reader(io.StringIO(written)))[1][1].startswith(tuple("=+-@"))
    assert read_sheet("t.csv", written.encode()).rows[0].cells[1] == text


def test_an_allocations_ids_are_cleaned_unless_the_market_spells_them_so():
    market = {"kind": "two-sided", "students": {"1.0": {}, "2": {}, "3": {}}, "advisors": {"-a": {}}}
    content = b"advisor,student\n'-a,1.0\n-a,2.0\n,3\n"
    assert read_allocation("a.csv", content, market).matches == [["1.0", "-a"], ["2", "-a"]]
