import pytest

import algorithms
from matchsite.tables.dataset import Preference, Role
from matchsite.tables.markets import to_market
from matchsite.tables.schema import roles_for, table_for_filename, tables_for
from tests.tables.reading import ADVISORS, PROJECTS, STUDENTS, problems, read

CHOICES = (Role.STUDENT, Role.ADVISOR)
ORDERS = (Role.ADVISOR, Role.STUDENT)


def tiers(dataset, sides=CHOICES):
    return {key: preference.tiers for key, preference in dataset.rankings[sides].items()}


@pytest.mark.parametrize(
    "table",
    [
        {"student_rankings": "id,choice 1,choice 2\ns1,a2,a1\ns2,a1\ns3,,\n"},
        {"student_rankings": "Second choice,ID,1st_Choice\na1,s1,a2\n,s2,a1\n,s3,\n"},
        {"student_rankings": "student,choice 10,choice 9\ns1,a1,a2\ns2,a1,\ns3,,\n"},
        {"student_rankings": "id,1,2\ns1,a2,a1\ns2,a1,\ns3,,\n"},
        {"student_rankings": "id,choice,rank\ns1,a1,10\ns2,a1,1\ns1,a2,9.0\ns3,,\n"},
        {"student_rankings": "rank,advisor,student\n2,a1,s1\n1,a2,s1\n1,a1,s2\n,,s3\n"},
        {"student_rankings": "id,choices\ns1,a2; a1;\ns2,a1\ns3,\n"},
        {"students": "id,name,choice 1,choice 2\ns1,Ann,a2,a1\ns2,Ben,a1,\ns3,Cy,,\n"},
        {"students": "id,ranking\ns1,a2;a1\ns2,a1\ns3,\n"},
        {"student_ratings": ",a1,a2\ns1,9,10\ns2,0.5,0\ns3,,\n"},
        {"student_ratings": "a1;student;a2\n1,125;s1;1,5\n1;s2;\n0;s3;0\n"},
    ],
)
def test_every_form_gives_the_same_rankings(table):
    dataset = read(advisors=ADVISORS, **table)
    assert tiers(dataset) == {"s1": [["a2"], ["a1"]], "s2": [["a1"]], "s3": []}
    assert list(dataset.records[Role.STUDENT]) == ["s1", "s2", "s3"]


def test_equal_ranks_tie():
    dataset = read(advisors=ADVISORS, student_rankings="id,choice,rank\ns1,a3,3\ns1,a1,1\ns1,a2,1\n")
    assert tiers(dataset) == {"s1": [["a1", "a2"], ["a3"]]}


def test_a_supervisors_grid_has_students_as_rows_and_a_blank_column_is_no_ranking():
    dataset = read(advisors=ADVISORS, advisor_ratings="id,a1,a2,a3\ns1,1,,0\ns2,2,,\ns3,2,,\n")
    assert dataset.rankings[ORDERS] == {
        "a1": Preference([["s2", "s3"], ["s1"]], exhaustive=True),
        "a2": Preference([], exhaustive=False),
        "a3": Preference([], exhaustive=True),
    }


@pytest.mark.parametrize("table", ["lecturer_ratings", "advisor_ratings"])
def test_lecturers_need_no_table_and_can_rate(table):
    dataset = read(projects=PROJECTS, **{table: "id,l1,l9\ns1,1,1\ns2,2,1\n"})
    assert dataset.kind == "projects"
    assert list(dataset.records[Role.LECTURER]) == ["l1", "l2", "l9"]
    assert tiers(dataset, (Role.LECTURER, Role.STUDENT))["l1"] == [["s2"], ["s1"]]
    assert 'No project names these lecturers: "l9".' in dataset.notes


def test_ids_are_cleaned_and_no_further():
    dataset = read(students="id\n 1.0 \n007\nNA\nNone\n1.50\nZoe\u0308\n")
    assert list(dataset.records[Role.STUDENT]) == ["1", "007", "NA", "None", "1.50", "Zoë"]


def test_known_columns_are_parsed_and_others_kept():
    dataset = read(advisors="Name,ID,E-mail,Capacity,closable,Room,Room\nAnn,a1,ann@example.org,,Yes,007,B\n")
    record = dataset.records[Role.ADVISOR]["a1"]
    assert record.values == {"name": "Ann", "email": "ann@example.org", "capacity": None, "closable": True}
    assert record.extra == {"Room": "007", "Room (2)": "B"}
    assert record.origin == "advisors.csv, row 2"
    assert (dataset.conflicts, dataset.pinned) == (None, None)


def test_all_problems_are_listed_at_once_with_file_row_and_cause():
    assert problems(
        students="id,email\ns1,ann@example\ns2,\ns1,\n",
        advisors="id,capacity\nmiller,-1\nnovak,1.5\n",
        student_rankings="id,choice 1,choice 2\ns1,millar,novak\ns2,novak,novak\nzz,,\n",
        conflicts="student,with\ns1,novak\n",
    ) == [
        'students.csv, row 2: email "ann@example" is not an e-mail address',
        'students.csv, row 4: student "s1" is repeated; it is also in row 2',
        'advisors.csv, row 2: capacity "-1" is negative',
        'advisors.csv, row 3: capacity "1.5" is not a whole number',
        'student-rankings.csv, row 2: unknown advisor "millar"; did you mean "miller"?',
        'student-rankings.csv, row 4: unknown student "zz"',
        'conflicts.csv, row 1: the column "advisor" is missing; '
        'the headings should be "student" and "advisor"',
    ]


@pytest.mark.parametrize(
    ("tables", "place", "cause"),
    [
        ({"students": f"id\n{'x' * 201}\n"}, "students.csv, row 2", "longer than 200"),
        ({"students": f"id,name\ns1,{'x' * 301}\n"}, "students.csv, row 2", "longer than 300"),
        ({"students": "id,name\ns1,\x1b[31mAnn\n"}, "students.csv, row 2", '"\\x1b[31mAnn" holds'),
        ({"students": "id,name\n,Ann\n"}, "students.csv, row 2", "id is blank"),
        ({"students": "id\n1.23457E+11\n"}, "students.csv, row 2", "rounded by a spreadsheet"),
        ({"students": "s1,Ann\ns2,Ben\n"}, "students.csv, row 1", "add a first row of headings"),
        ({"students": "id\ns1\nid\ns2\n"}, "students.csv, row 3", "a row of headings"),
        ({"advisors": "id,capacity\na1,1000000001\n"}, "advisors.csv, row 2", "more than 1,000,000,000"),
        ({"advisors": "id,capacity\na1,1.000\n"}, "advisors.csv, row 2", "a decimal or thousands"),
        ({"advisors": "id,capacity\na1,2\nTotal,2\n"}, "advisors.csv, row 3", "a summary"),
        ({"advisors": "id,capacty\na1,2\n"}, "advisors.csv, row 1", '"capacity" is missing; if "capacty"'),
        ({"advisors": "id,capacity,Capacity\na1,2,3\n"}, "advisors.csv, row 1", "more than one column"),
        ({"advisors": "capacity,name\n2,Ann\n"}, "advisors.csv, row 1", '"id" is missing'),
        ({"advisors": "id,minimum\na1,2\n"}, "advisors.csv, row 2", "minimum 2 is more than the capacity, 1"),
        ({"projects": PROJECTS, "lecturers": "id,target\nl1,4\nl2,1\n"}, "lecturers.csv, row 2", "target 4"),
        ({"projects": "id,capacity\np1,1\n"}, "projects.csv, row 1", '"lecturer" is missing'),
        ({"projects": "id,lecturer\np1,\n"}, "projects.csv, row 2", "lecturer is blank"),
        ({"projects": PROJECTS, "lecturers": "id\nl1\n"}, "projects.csv, row 4", 'unknown lecturer "l2"'),
        ({"student_rankings": "id,name\ns1,Ann\n"}, "student-rankings.csv, row 1", "choices are missing"),
        ({"student_rankings": "id,choices\ns1,a;b\n"}, "student-rankings.csv, row 2", "advisors is missing"),
        (
            {"advisors": "id\n1\n2\n", "student_rankings": "id,1,2\ns1,2,1\n"},
            "student-rankings.csv, row 1",
            "could mean ranks or advisors",
        ),
        (
            {"advisors": ADVISORS, "student_ratings": "id,a1\ns1,nan\n"},
            "student-ratings.csv, row 2",
            'under advisor a1, the rating "nan" is not a number',
        ),
        (
            {"advisors": ADVISORS, "students": "id,choice 1\ns1,a1\n", "student_ratings": "id,a2\ns1,1\n"},
            "student-ratings.csv, row 2",
            "already has preferences in students.csv, row 2",
        ),
        (
            {"advisors": 'id\n"a1', "student_rankings": "id,choices\ns1,a1\n"},
            "advisors.csv, row 2",
            "quotation mark",
        ),
        ({"student_ranking": "id\n"}, "student-ranking.csv", 'did you mean "student-rankings"?'),
        ({"kind": "projects", "advisors": ADVISORS}, "advisors.csv", 'has no table "advisors"'),
    ],
)
def test_one_fault_gives_one_problem(tables, place, cause):
    (problem,) = problems(**tables)
    assert problem.startswith(f"{place}: ")
    assert cause in problem


@pytest.mark.parametrize(
    ("pins", "problem"),
    [
        ("s1,p1\ns2,p1", 'row 3: project "p1" has 2 pins but a capacity of 1'),
        ("s1,p1\ns1,p3", 'row 3: student "s1" has 2 pins but a capacity of 1'),
        ("s1,p1\ns2,p2\ns3,p2", 'row 4: lecturer "l1" has 3 pins but a capacity of 2'),
        ("s3,p3", 'row 2: "s3" and "p3" are both pinned and in conflict (see conflicts.csv, row 2)'),
    ],
)
def test_pins_must_fit(pins, problem):
    assert problems(
        students=STUDENTS,
        projects=PROJECTS,
        lecturers="id,capacity\nl1,2\nl2,\n",
        conflicts="student,partner\ns3,p3\n",
        pinned=f"student,project\n{pins}\n",
    ) == [f"pinned.csv, {problem}"]


@pytest.fixture
def known():
    return read(students=STUDENTS, projects=PROJECTS, pinned="student,project\ns1,p2\ns2,p2\n")


def test_one_table_alone_refers_to_what_is_known_and_says_nothing_else(known):
    dataset = read(known=known, student_rankings="id,choices\ns1,p3\nnew,p1\n")
    assert dataset.kind == "projects"
    assert {role: list(records) for role, records in dataset.records.items()} == {Role.STUDENT: ["s1", "new"]}
    assert dataset.pinned is None
    assert dataset.notes == ['New students, not in the programme before: "new".']


def test_known_projects_can_be_updated_without_their_lecturer(known):
    assert read(known=known, projects="id,capacity\np1,5\n").records[Role.PROJECT]["p1"].values == {
        "capacity": 5
    }


def test_a_table_must_leave_room_for_stored_pins(known):
    assert problems(known=known, projects="id,capacity\np2,1\n") == [
        'projects.csv, row 2: project "p2" has 2 pins but a capacity of 1'
    ]
    (clash,) = problems(known=known, conflicts="student,project\ns1,p2\n")
    assert clash.startswith('conflicts.csv, row 2: "s1" and "p2" are both pinned and in conflict')


@pytest.mark.parametrize("kind", ["two-sided", "projects"])
def test_the_examples_fit_together_and_the_grids_say_what_the_rankings_say(kind):
    markets = []
    for left_out in ("rankings", "ratings"):
        dataset = read(**{t.name: t.example for t in tables_for(kind) if not t.name.endswith(left_out)})
        assert (dataset.kind, set(dataset.records), dataset.notes) == (kind, set(roles_for(kind)), [])
        markets.append(to_market(dataset)[0])
    assert markets[0] == markets[1]
    assert algorithms.solve(markets[0]).size == 3


@pytest.mark.parametrize(
    ("filename", "table"),
    [
        ("Student_Rankings.CSV", "student-rankings"),
        ("a/pinned.tsv", "pinned"),
        ("people.csv", None),
        ("pinned.pdf", None),
    ],
)
def test_a_file_is_a_table_by_its_name(filename, table):
    assert table_for_filename(filename) == table
