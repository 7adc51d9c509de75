import pytest

import algorithms
from matchsite.tables.markets import to_market
from matchsite.tables.markets.glasgow import Dialect, looks_like_glasgow, read_glasgow
from matchsite.tables.markets.glasgow_writing import write_glasgow
from matchsite.tables.problems import TableError

PROJECTS = "2 2 1\n2: 2 1\n1: (1 2)\n1: 1: 2: 7\n2: 0: 1: 7\n7: 1: 2: 3: 2 1\n\nnotes: 3\n"


def market(text, encoding="utf-8", **options):
    assert looks_like_glasgow(text.encode(encoding))
    return to_market(read_glasgow("m.txt", text.encode(encoding), **options))[0]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("change", [("", ""), (":", ""), (" ", "\t"), ("\n", " \r\n\r\n"), (": ", ":")])
def test_a_project_market_is_read_by_its_written_ids(change, encoding):
    assert market(PROJECTS.replace(*change), encoding) == {
        "kind": "projects",
        "students": {"2": {"ranking": ["2", "1"]}, "1": {"ranking": [["1", "2"]]}},
        "projects": {
            "1": {"lecturer": "7", "minimum": 1, "capacity": 2},
            "2": {"lecturer": "7", "minimum": 0, "capacity": 1},
        },
        "lecturers": {"7": {"minimum": 1, "target": 2, "capacity": 3, "ranking": ["2", "1"]}},
    }


def test_projects_may_come_without_minimums_and_be_closable():
    read = market("2 1 1\n1 1\n2\n1 2 1\n1 3\n", closable=True)
    assert read["students"] == {"1": {"ranking": ["1"]}, "2": {"ranking": []}}
    assert read["projects"] == {"1": {"lecturer": "1", "capacity": 2, "closable": True}}
    assert read["lecturers"] == {"1": {"capacity": 3}}


@pytest.mark.parametrize(
    ("line", "advisor"),
    [
        ("1: 1: 2: 3", {"minimum": 1, "capacity": 2, "ranking": ["3"]}),
        ("1: 1: 2:", {"minimum": 1, "capacity": 2}),
        ("1: 1: 2 3", {"capacity": 1, "ranking": ["2", "3"]}),
        ("1 1 2 3 1 2", {"minimum": 1, "capacity": 2, "ranking": ["3", "1", "2"]}),
        ("1 2 3 2 1", {"capacity": 2, "ranking": ["3", "2", "1"]}),
        ("1 1 2 3", {"ranking": ["1", "2", "3"]}),
        ("1: (1 2) 03", {"ranking": [["1", "2"], "3"]}),
        ("1 9", {"capacity": 9}),
    ],
)
def test_colons_or_mutual_listings_settle_the_dialect(line, advisor):
    assert market(f"3 1\n1 1\n2 1\n3 1\n{line}")["advisors"] == {"1": advisor}


def test_one_count_is_a_marriage():
    assert market("2\n1: 1 2\n2: 2\n1: 2 1\n2: 1\n")["advisors"] == {
        "1": {"ranking": ["2", "1"]},
        "2": {"ranking": ["1"]},
    }


def test_two_readings_need_the_dialect():
    text = "2 1\n1\n2 1\n1 2\n"
    with pytest.raises(TableError, match=r"--dialect capacities\) or .*--dialect marriage"):
        market(text)
    assert market(text, dialect=Dialect.CAPACITIES)["advisors"] == {"1": {"capacity": 2}}
    assert market(text, dialect=Dialect.MARRIAGE)["advisors"] == {"1": {"ranking": ["2"]}}
    with pytest.raises(TableError, match="line 1: with 3 counts, the dialect cannot be marriage"):
        market(PROJECTS, dialect=Dialect.MARRIAGE)


def test_a_slip_does_not_pass_as_another_dialect():
    with pytest.raises(TableError, match="line 5: advisor 1 lists student 3 more than once"):
        market("3 2\n1 1 2\n2 2 1\n3 1\n1 2 3 3 2 1\n2 1 1 2\n")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2 2 1\n", "2 2 1 1\n", "line 1: there are 4 counts"),
        ("2 2 1\n", "2 99999999999 1\n", "line 1: the counts call for 100,000,000,002 more lines"),
        ("2: 2 1", "1: 2 1", "line 3: student 1 already has line 2"),
        ("2: 2 1", "2: 2 5", "line 2: student 2 lists project 5, but no line has that id"),
        ("2: 2 1", "2: 2 p1", 'line 2: .*"p1" is not a whole number'),
        ("(1 2)", "(1 2", "line 3: .*never closed"),
        ("(1 2)", "1 2)", "line 3: .*closes no tie"),
        ("(1 2)", "((1) 2)", "line 3: .*inside a tie"),
        ("(1 2)", "()", "line 3: .*a tie is empty"),
        ("1: (1 2)", "(1 2)", "line 3: .*does not start with an id"),
        ("1: 1: 2: 7", "1: 3: 2: 7", "line 4: project 1 has a minimum of 3, more than the capacity, 2"),
        ("2: 0: 1: 7", "2: 0: 1: 8", "line 5: project 2 belongs to lecturer 8, who has no line"),
        ("2: 0: 1: 7", "2: 1: 7", 'line 5: expected "id: minimum: capacity: lecturer"'),
        ("7: 1: 2: 3", "7: 1: 4: 3", "line 6: lecturer 7 has a target of 4"),
    ],
)
def test_an_error_names_file_line_and_cause(old, new, message):
    with pytest.raises(TableError, match=f"^m.txt, {message}"):
        market(PROJECTS.replace(old, new, 1))


def test_lines_beyond_the_counts_are_noted():
    assert "line 4 and any after it" in read_glasgow("m.txt", b"1\n1: 1\n1: 1\n2: 1\n").notes[0]


@pytest.mark.parametrize("text", [PROJECTS.replace("7", "1"), "2 2\n1: (1 2)\n2:\n1: 1: 2: 2 1\n2: 0: 0:\n"])
def test_what_is_written_is_read_back(text):
    first = market(text.replace("2: 2 1\n1: (1 2)", "1: 2 1\n2: (1 2)"))
    assert market(write_glasgow(first)) == first


def test_the_writer_numbers_people_and_spells_out_defaults():
    document = {
        "kind": "projects",
        "students": {"Zoë\n": {"ranking": [["b", "a"]]}},
        "projects": {"a": {"lecturer": "1", "capacity": 2}, "b": {"lecturer": "1"}},
        "lecturers": {"1": {}},
    }
    assert write_glasgow(document) == (
        "1 2 1\n1: (2 1)\n1: 0: 2: 1\n2: 0: 1: 1\n1: 0: 3: 3:\n\n"
        'student 1 is "Zoë\\n"\nproject 1 is "a"\nproject 2 is "b"\n'
    )


@pytest.mark.parametrize(
    ("change", "place"),
    [
        ({"pinned": [["s", "a"]]}, "pinned"),
        ({"students": {"s": {"capacity": 2, "ranking": []}}}, 'students, "s"'),
        ({"advisors": {"a": {"minimum": 1, "closable": True}}}, 'advisors, "a"'),
        ({"advisors": {"a": {"ranking": []}}}, 'advisors, "a"'),
    ],
)
def test_the_writer_refuses_what_it_would_lose(change, place):
    document = {"kind": "two-sided", "students": {"s": {"ranking": ["a"]}}, "advisors": {"a": {}}}
    with pytest.raises(algorithms.MarketError, match=f"^{place}: the Glasgow format cannot hold"):
        write_glasgow(document | change)
