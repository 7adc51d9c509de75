import pytest

from matchsite.tables.dataset import Role
from matchsite.tables.markets import to_market
from matchsite.tables.markets.preflib import read_preflib
from matchsite.tables.problems import TableError

HEADER = "# NUMBER ALTERNATIVES: 3\n# NUMBER VOTERS: 3\n" + "".join(
    f"# ALTERNATIVE NAME {k + 1}: Topic: {k}\n" for k in range(3)
)
VOTES = HEADER + "2: 3, {1,2}\n1: 2\n"
DAT = "Supervisor,Capacity,Projects\nAnn,1,0 2\nBen,0,1\n"


def rankings(dataset):
    return {key: student["ranking"] for key, student in to_market(dataset)[0]["students"].items()}


def test_each_voter_is_a_student():
    dataset = read_preflib("v.toi", VOTES.encode(), capacity=2)
    assert rankings(dataset) == {"1": ["3", ["1", "2"]], "2": ["3", ["1", "2"]], "3": ["2"]}
    assert to_market(dataset)[0]["advisors"] == {key: {"capacity": 2} for key in "123"}
    assert dataset.records[Role.ADVISOR]["1"].values["name"] == "Topic: 0"


def test_supervisors_count_projects_from_zero():
    market, _ = to_market(read_preflib("v.toi", VOTES.encode(), ("v.dat", DAT.encode())))
    assert [project["lecturer"] for project in market["projects"].values()] == ["Ann", "Ben", "Ann"]
    assert market["lecturers"] == {"Ann": {"capacity": 1}, "Ben": {"capacity": 0}}


@pytest.mark.parametrize(("kept", "ranking"), [(None, ["2", ["1", "3"]]), (2, ["2"]), (1, [])])
def test_categories_are_tiers(kept, ranking):
    text = f"# DATA TYPE: cat\n# NUMBER CATEGORIES: 3\n{HEADER}3: {{}},2,{{1,3}}"
    assert rankings(read_preflib("bids", text.encode(), categories=kept))["3"] == ranking


@pytest.mark.parametrize(
    ("suffix", "old", "new", "message"),
    [
        ("toi", "1: 2\n", "1: 4\n", "line 7: the header has no alternative 4"),
        ("toi", "1: 2\n", "1: 2,2\n", "line 7: alternative 2 is listed more than once"),
        ("toi", "1: 2\n", "1: {2,1\n", "line 7: expected numbers"),
        ("toi", "1: 2\n", "1: 2,\n", "line 7: expected numbers"),
        ("toi", "1: 2\n", "1: 2 1\n", "line 7: expected numbers"),
        ("toi", "1: 2\n", "1,2\n", "line 7: expected a number of voters"),
        ("toi", "1: 2\n", "", "line 2: .* is 3, but the lines add up to 2"),
        ("toi", "VOTERS: 3", "VOTERS: 999999999", "line 2: .* is more than 1,000,000"),
        ("toi", "TIVES: 3", "TIVES: 4", "line 1: .* is 4, but 3 are named"),
        ("soi", "", "", "line 6: there is a tie"),
        ("toc", "", "", "line 7: 1 of 3 alternatives are listed"),
    ],
)
def test_an_error_names_file_line_and_cause(suffix, old, new, message):
    with pytest.raises(TableError, match=f"^v.{suffix}, {message}"):
        read_preflib(f"v.{suffix}", VOTES.replace(old, new).encode())


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Ben,0,3", ", line 3: project 3 is not among the alternatives"),
        ("Ben,0,1 2", ', line 3: project 2 already belongs to "Ann"'),
        ("Ben,x,1", ', line 3: the capacity "x" is not a number'),
        ("Ann,0,1", ', line 3: the supervisor "Ann" has an earlier line'),
        ("Ben,0,", ': these projects have no supervisor: "1"'),
    ],
)
def test_a_fault_among_the_supervisors_is_named(row, message):
    with pytest.raises(TableError, match=f"^v.dat{message}"):
        read_preflib("v.toi", VOTES.encode(), ("v.dat", DAT.replace("Ben,0,1", row).encode()))
