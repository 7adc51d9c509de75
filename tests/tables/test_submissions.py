"""Someone answers a form twice."""

from datetime import UTC, datetime

import pytest

from matchsite.tables.dataset import Role
from matchsite.tables.problems import TableError
from matchsite.tables.reading import interpret, read_tables
from matchsite.tables.reading.moments import moment_in
from tests.tables.test_mapping import file, rankings

LONG = "id,choice,rank"
EARLY, LATE = "2030-01-01 09:00", "2030-01-02 09:00"
EMPLOYERS = "id,name\ne1,North\ne2,South\ne3,West\n"
APPLICANTS = "id,email\ns1,zoe@example.org\ns2,ben@example.org\n"


def table(*rows):
    return "\n".join(rows) + "\n"


@pytest.mark.parametrize(
    "text",
    [
        table(
            f"{LONG},timestamp", f"s1,p3,1,{LATE}", f"s1,p1,2,{LATE}", f"s1,p1,1,{EARLY}", f"s1,p2,2,{EARLY}"
        ),
        table(f"{LONG},timestamp", f"s1,p2,1,{EARLY}", f"s1,p1,2,{LATE}", f"s1,p3,1,{LATE}"),
        table(LONG, "s1,p1,1", "s1,p2,2", "s1,p3,1", "s1,p1,2"),
    ],
)
def test_the_latest_of_two_long_rankings_wins_whole(text):
    found, notes = rankings(text)
    assert found == {"s1": [["p3"], ["p1"]]}
    assert 'student "s1" answered more than once' in notes


@pytest.mark.parametrize(
    ("text", "tiers"),
    [
        (table(LONG, "s1,p1,1", "s1,p2,2", "s1,p3,1"), [["p1", "p3"], ["p2"]]),
        (table(LONG, "s1,p1,1", "s1,p2,2", "s1,p1,1"), [["p1"], ["p2"]]),
        (table(f"{LONG},timestamp", f"s1,p1,1,{EARLY}", f"s1,p2,2,{LATE}"), [["p1"], ["p2"]]),
        (
            table(f"{LONG},timestamp", f"s1,p1,1,{LATE}", f"s1,p2,2,{LATE}", f"s1,p3,1,{LATE}"),
            [["p1", "p3"], ["p2"]],
        ),
    ],
)
def test_ties_and_rows_with_times_of_their_own_are_one_list(text, tiers):
    found, notes = rankings(text)
    assert found == {"s1": tiers}
    assert "more than once" not in notes


def test_a_list_that_may_be_a_second_answer_or_a_tie_is_asked_about():
    text = table(
        f"{LONG},timestamp", *(f"s1,p{n},{rank},2030-01-01 09:0{n}" for n, rank in ((1, 1), (2, 2), (3, 1)))
    )
    with pytest.raises(TableError, match='row 4 the start of a second answer by "s1"'):
        rankings(text)
    assert [each.name for each in interpret(file("student-rankings", text), "projects").questions] == [
        "again"
    ]
    assert rankings(text, again="latest")[0] == {"s1": [["p3"]]}
    assert rankings(text, again="together")[0] == {"s1": [["p1", "p3"], ["p2"]]}


def test_an_untimed_block_further_down_is_asked_about():
    text = table(LONG, "s1,p1,1", "s1,p2,2", "s2,p1,1", "s1,p1,1", "s1,p3,2")
    with pytest.raises(TableError, match='row 5 the start of a second answer by "s1"'):
        rankings(text)
    assert rankings(text, again="latest")[0]["s1"] == [["p1"], ["p3"]]


def likes(text, **answers):
    files = [file("students", APPLICANTS), file("employers", EMPLOYERS), file("likes", text, **answers)]
    return read_tables(files).rankings[Role.STUDENT, Role.EMPLOYER]["s1"].tiers


@pytest.mark.parametrize(
    "text",
    [
        table("id,likes", "s1,e1;e2", "s1,e2;e3"),
        table("id,choice 1,choice 2", "s1,e1,e2", "s1,e2,e3"),
        table(
            "Timestamp,Email Address,likes",
            f"{LATE},zoe@example.org,South;West",
            f"{EARLY},zoe@example.org,North",
        ),
        table("Timestamp,Email Address,likes", f'{LATE},zoe@example.org,"South, West"'),
        table(
            "ID,Start time,Completion time,Email,likes",
            f"1,,{EARLY},zoe@example.org,e1;",
            f"2,,{LATE},zoe@example.org,e2;e3;",
        ),
    ],
)
def test_the_latest_list_of_ticks_wins(text):
    assert likes(text) == [["e2", "e3"]]


def test_single_ticks_at_two_times_are_asked_about():
    text = table("applicant,institution,timestamp", f"s1,e1,{EARLY}", f"s1,e2,{LATE}")
    with pytest.raises(TableError, match="second answer"):
        likes(text)
    assert (likes(text, again="latest"), likes(text, again="together")) == ([["e2"]], [["e1", "e2"]])


def test_a_later_score_replaces_only_that_for_the_same_student():
    text = table("advisor,student,score,timestamp", f"a1,s1,2,{LATE}", f"a1,s1,5,{EARLY}", f"a1,s2,3,{EARLY}")
    assert read_tables([file("scores", text)]).scores == {"a1": {"s1": 2, "s2": 3}}


@pytest.mark.parametrize(
    "text",
    [
        "Monday, 4 March 2030, 2:05 PM",
        "March 4, 2030 2:05:00 PM",
        "Mon, Mar 4th, 2030 at 2:05pm",
        "04-Mar-30 14:05",
        "4 Mar 2030 14:05:00 GMT",
    ],
)
def test_a_time_with_the_name_of_its_month_is_read(text):
    assert moment_in(text, "month-first") == datetime(2030, 3, 4, 14, 5, tzinfo=UTC).timestamp()
