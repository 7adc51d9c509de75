import random

import pytest

from matchsite.tables.dataset import Preference, Role
from matchsite.tables.markets import to_market
from matchsite.tables.problems import TableError
from matchsite.tables.reading import TableFile, read_tables
from matchsite.tables.reading.interpreting import interpret
from matchsite.tables.schema import KINDS
from tests.tables.reading import problems, read

CHOICES = (Role.STUDENT, Role.PROJECT)
PEOPLE = {
    "students": "id,First name,Surname,email\ns1,Zoë,Lind,zoe@example.org\ns2,Ben,Oke,ben@example.org\n",
    "projects": "id,title,lecturer\np1,River floods,l1\np2,Café queues,l1\np3,Exams,l2\n",
}
FORMS = "ID,Start time,Completion time,Email,Name"


def file(table, text, columns=None, **answers):
    return TableFile(table, f"{table}.csv", text.encode(), columns or {}, answers)


def rankings(text, columns=None, skip_unknown=False, **answers):
    files = [*(file(*each) for each in PEOPLE.items()), file("student-rankings", text, columns, **answers)]
    dataset = read_tables(files, skip_unknown=skip_unknown)
    return {key: each.tiers for key, each in dataset.rankings[CHOICES].items()}, "\n".join(dataset.notes)


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        ("id,Your second choice,What is your FIRST choice of project?\ns1,p1,p2\n", {}),
        ("id,Why is it your first choice?,Choice1,2nd  choice\ns1,fun,p2,p1\n", {}),
        ("Username,Answer 2,Answer 1,Answer 3\ns1,p1,p2,<Unanswered>\n", {}),
        (
            "id,Question 1,Answer 1,Question 2,Answer 2,Question 3,Answer 3\n"
            "s1,Your second choice,p1,Agreed?,yes,Your first choice,p2\n",
            {},
        ),
        ("id,choice 1,choice 2\n S1,P 2,p1 - River floods\n", {}),
        ("name,choice 1,choice 2\nzoe\u0308 LIND,cafe\u0301  queues,RIVER FLOODS\n", {}),
        (f"{FORMS},Put the projects in order\n7,,,ZOE@example.org,Z,Café queues;River floods;\n", {}),
        (
            "Timestamp,Email Address,Pick [River floods],Pick [Café queues],Pick [Exams]\n"
            "1/2/2030 9:00,zoe@example.org,2nd choice,1st choice,\n",
            {},
        ),
        ("id,p1,p2,p3\ns1,2,1,\n", {"best": "lowest"}),
        ("id;p1;p2;p3\ns1;1,5;2,5;0\n", {"best": "highest"}),
        ("id,Backup choice,choice 1\ns1,p1,p1\ns1,p1,p2\n", {"column-2": "next"}),
        ("id,0,1,2,3\ns1,p2,,p2,p1\n", {}),
        ("id,choice,rank\ns1,p2,3\ns1,p1,2\ns1,p2,1\n", {}),
        ("id,choice 1,choice 2\ns1,p3,p1\ns1,p2,p1\n", {}),
        ("Timestamp,Student number,choices\n13/02/2030 1:00 PM,s1,p2;p1\n13/02/2030 9:00 AM,s1,p3\n", {}),
        ("Timestamp,id,choices\n02/03/2030,s1,p2;p1\n03/02/2030,s1,p3\n", {"dates": "day-first"}),
        ("Timestamp,id,choices\n02/03/2030,s1,p3\n03/02/2030,s1,p2;p1\n", {"dates": "month-first"}),
    ],
)
def test_every_export_gives_the_same_ranking(text, answers):
    assert rankings(text, **answers)[0] == {"s1": [["p2"], ["p1"]]}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,choice 1,Backup choice\ns1,p1,p2\ns2,p2,p1\n", 'does "Backup choice" hold a choice'),
        ("id,p1,p2\ns1,2,1\n", 'question "best"'),
        ("id,1,2\ns1,2,1\n", 'question "headings"'),
        ("Timestamp,id,choices\n02/03/2030,s1,p2\n03/02/2030,s1,p3\n", 'question "dates"'),
        ("Timestamp,id,choices\nMonday,s1,p2\nFriday,s1,p3\n", "times cannot be compared"),
        ("id,choice\ns1,p1\ns1,p2\n", "is repeated"),
        ("id,name,choices\ns1,Zoë,p1;p2\ns1,Ben,p2\n", "is repeated"),
        ("id,Question 1,Answer 1\ns1,First choice,p1\ns2,Second choice,p2\n", "shuffled quiz"),
        ("id,Pick [p1],Pick [p2]\ns1,1st choice,perhaps\n", '"perhaps" is not a number'),
        ("id,choices\ns1,River flood\n", 'did you mean "River floods"?'),
    ],
)
def test_what_can_be_read_two_ways_is_not_guessed(text, cause):
    with pytest.raises(TableError) as caught:
        rankings(text)
    assert cause in str(caught.value)


def test_what_is_dropped_gets_a_note():
    found, notes = rankings("id,choices\ns1,p3\ns1,p9;p1;;p1;p2\n", skip_unknown=True)
    assert found == {"s1": [["p1"], ["p2"]]}
    for note in ('"p9" was skipped', '"p1" is repeated', "a blank choice", "in row 3, replaces row 2"):
        assert note in notes


def test_only_choices_can_be_skipped():
    files = [file(*each) for each in PEOPLE.items()]
    files += [file("student-rankings", "id,choices\ns1,p9\n"), file("conflicts", "student,project\ns1,p9\n")]
    for skip, expected in ((False, [True, False]), (True, [False])):
        with pytest.raises(TableError) as caught:
            read_tables(files, skip_unknown=skip)
        assert [problem.skippable for problem in caught.value.problems] == expected


def test_a_name_may_come_before_the_table_that_explains_it():
    dataset = read(students="id,choices\ns1,Dana Rossi;A2\n", advisors="id,name\na1,Dana Rossi\na2,Emil\n")
    assert to_market(dataset)[0]["students"]["s1"]["ranking"] == ["a1", "a2"]


def test_namesakes_are_never_guessed():
    (problem,) = problems(students="id,choices\ns1,Dana\n", advisors="id,name\na1,Dana\na2,dana\n")
    assert 'could be any of "a1", "a2"' in problem
    staff, projects = file("lecturers", "id,name\nl1,Dana\nl2,Dana\n"), "id,supervisor\np1,Dana\n"
    (question,) = interpret(file("projects", projects), "projects", beside=[staff]).questions
    assert (question.name, [*question.answers], question.answer) == ("lecturer-of-p1", ["l1", "l2"], None)
    dataset = read_tables([staff, file("projects", projects, **{question.name: "l2"})])
    assert dataset.records[Role.PROJECT]["p1"].values["lecturer"] == "l2"


def test_corrections_override_headings_and_stale_ones_are_ignored():
    text, columns = "id,who,top,next\n9,s1,p2,p1\n", {"WHO": "id", "top": "choice 1", "next": "choice 2"}
    assert rankings(text, columns | {"gone": "name", "id": "nonsense"}, sheet="Gone")[0] == {
        "s1": [["p2"], ["p1"]]
    }
    found = interpret(file("student-rankings", text, columns), "projects")
    assert [each.meaning for each in found.columns] == ["extra", "id", "choice 1", "choice 2"]
    assert (found.rows, found.columns[1].samples) == (1, ["s1"])
    pairs = file("conflicts", "a,b\np1,s2\n", {"a": "project", "b": "student"})
    assert read_tables([*(file(*each) for each in PEOPLE.items()), pairs]).conflicts == [("s2", "p1")]


def test_settings_and_the_columns_of_a_whole_programme():
    dataset = read(
        settings="name,value\nkind,selection\nmax_fields,3\ncontact,a@example.org\n",
        students="id,statement,participation,status,Keyword 1,Keyword 2\ns1,Hello,Removed,placed,a,b\n",
    )
    assert (dataset.kind, dataset.rules) == ("selection", {"max_fields": 3})
    assert dataset.options == {"contact": "a@example.org"}
    record = dataset.records[Role.STUDENT]["s1"]
    assert record.values == {"fields": ["a", "b"], "about": "Hello", "status": "removed"}
    assert record.extra == {"status": "placed"}
    dataset = read(students="id\ns1\n", advisor_rankings="id,choice,rank,others\na1,s1,1,\na2,,,refused\n")
    assert dataset.rankings[Role.ADVISOR, Role.STUDENT] == {
        "a1": Preference([["s1"]]),
        "a2": Preference([], True),
    }


WORDS = (
    "id|ID|name|Email|Surname|capacity|max|choice|rank|choices|choice 1|"
    "2nd choice|Answer 1|Question 1|0|1|2|²|-1|"
    "0,5|1e999|s1|S1|s2|a1|p1|e1|c1|l1|a1;a2;|p1;p2|Q [p1]|[]|1st choice|0th|Timestamp|02/03/2030|03/02/2030|"
    "9999-99-99|others|refused|student|advisor|project|score|value|kind|weight|"
    "ada@example.org|=1|é|\x1b||||"
)


@pytest.mark.parametrize("kind", KINDS)
def test_no_table_crashes_the_readers(kind):
    chance, words, outcomes = random.Random(kind), WORDS.split("|"), set()
    specs = KINDS[kind].tables
    for _ in range(500):
        target = chance.choice(specs)
        rows = [line.split(",") for line in target.example.splitlines()]
        for _ in range(chance.randrange(3)):
            rows = [[*row, chance.choice(words)] for row in rows]
        rows += [list(chance.choice(rows))] * chance.randrange(2)
        for _ in range(chance.randrange(4)):
            row = chance.choice([rows[0], chance.choice(rows)])
            row[chance.randrange(len(row))] = chance.choice(words)
        given = file(target.name, "\n".join("\t".join(row) for row in rows))
        found = interpret(given, kind)
        assert all(each.meaning in found.meanings for each in found.columns)
        given.columns.update(
            {c.heading: chance.choice([*found.meanings]) for c in found.columns if chance.random() < 0.15}
        )
        given.answers.update({each.name: chance.choice([*each.answers]) for each in found.questions})
        beside = [file(s.name, s.example) for s in specs if s is not target and s.name == s.role.plural]
        interpret(given, kind, beside=beside)
        try:
            to_market(read_tables([*beside, given], kind=kind, skip_unknown=chance.random() < 0.5))
            outcomes.add("read")
        except TableError as error:
            outcomes.add("refused" if error.problems else "refused for no reason")
    assert outcomes == {"read", "refused"}


def test_a_title_that_is_wrapped_in_its_cell_is_one_line():
    files = [
        file("projects", 'id,title,lecturer\np1,"River\r\n floods",l1\n'),
        file("student-rankings", 'id,choice 1\ns1,"River\nfloods"\n'),
    ]
    dataset = read_tables(files)
    assert dataset.records[Role.PROJECT]["p1"].values["name"] == "River floods"
    assert dataset.rankings[CHOICES]["s1"].tiers == [["p1"]]
