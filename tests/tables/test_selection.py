import dataclasses

import pytest

import algorithms
from matchsite.tables.cells import CellError
from matchsite.tables.countries import COUNTRIES, parse_country
from matchsite.tables.dataset import Role
from matchsite.tables.markets import from_market, to_market
from matchsite.tables.results.writing import result_table
from matchsite.tables.schema import roles_for, tables_for
from tests.tables.reading import problems, read

EXAMPLES = {spec.name: spec.example for spec in tables_for("selection")}
MARKET = {
    "kind": "selection",
    "students": {
        "s1": {"fields": ["vision", "robotics"], "ranking": ["a1", "a2"]},
        "s2": {"fields": ["theory"], "ranking": ["a2", "a1"]},
        "s3": {"fields": ["robotics", "theory"], "ranking": ["a1", "a2"], "keep": True},
    },
    "advisors": {
        "a1": {
            "fields": ["vision", "robotics"],
            "interviews": 4,
            "hires": 2,
            "scores": {"s1": 1, "s2": 4, "s3": 2},
        },
        "a2": {"fields": ["theory"], "interviews": 4, "hires": 1, "scores": {"s1": 3, "s2": 1}},
    },
    "conflicts": [["s3", "a2"]],
    "pinned": [["s2", "a2"]],
    "rules": {},
}


def column(dataset, role, name):
    return {key: record.values[name] for key, record in dataset.records[role].items()}


def test_the_examples_fit_together_and_give_the_market():
    dataset = read(**EXAMPLES)
    assert (tuple(roles_for("selection")), dataset.notes) == (
        ("student", "advisor", "evaluator", "coadvisor"),
        [],
    )
    assert to_market(dataset) == (MARKET, [])
    assert column(dataset, Role.ADVISOR, "evaluator") == {"a1": "e1", "a2": "e2"}
    assert column(dataset, Role.COADVISOR, "country") == {"c1": "DE", "c2": "GB"}
    assert dataset.rankings[Role.STUDENT, Role.COADVISOR]["s1"].tiers == [["c2"], ["c1"]]
    assert dataset.rankings[Role.COADVISOR, Role.STUDENT]["c2"].tiers == [["s1"], ["s3"]]


def test_a_market_comes_back_from_its_dataset():
    assert to_market(from_market(MARKET))[0] == MARKET
    with pytest.raises(algorithms.MarketError, match="longer than 80"):
        from_market({"kind": "selection", "students": {"s1": {"fields": ["x" * 81]}}, "advisors": {}})


def test_a_student_needs_no_ranking():
    market, notes = to_market(read(kind="selection", students="id,keep\ns1,no\n"))
    assert (market["students"], notes) == ({"s1": {"fields": [], "ranking": []}}, [])


@pytest.mark.parametrize(
    ("tables", "kind"),
    [
        ({"advisors": "id,Hires\na1,1\n"}, "selection"),
        ({"advisors": "id;interviews\na1;1\n"}, "selection"),
        ({"evaluators": "id\ne1\n"}, "selection"),
        ({"scores": "advisor,student,score\na1,s1,1\n"}, "selection"),
        ({"advisors": "id,fields,country,evaluator\na1,x,Atlantis,y\n"}, "two-sided"),
        (
            {
                "students": "id\ns1\n",
                "advisors": "id,hires\na1,x\n",
                "advisor_rankings": "id,choices\na1,s1\n",
            },
            "two-sided",
        ),
    ],
)
def test_the_tables_and_columns_decide_the_kind(tables, kind):
    assert read(**tables).kind == kind


def test_fields_take_their_first_spelling():
    known = read(kind="selection", students="id,fields\ns0,NLP\n")
    dataset = read(
        known=known,
        students='id,fields\ns1,"nlp;Deep  Learning; NLP;"\ns2,\ns3,"law, ethics"\n',
        coadvisors='id,fields,capacity\nc1,"deep learning\nNlp",1\n',
    )
    assert column(dataset, Role.STUDENT, "fields") == {
        "s1": ["NLP", "Deep Learning"],
        "s2": None,
        "s3": ["law, ethics"],
    }
    assert column(dataset, Role.COADVISOR, "fields") == {"c1": ["Deep Learning", "NLP"]}
    assert 'each of these is one: "law, ethics"' in dataset.notes[0]


def test_an_address_creates_an_evaluator_only_without_their_table():
    advisors = "id,hires,evaluator\na1,1,Eve@example.org\na2,1,\n"
    dataset = read(advisors=advisors)
    assert column(dataset, Role.EVALUATOR, "email") == {"Eve@example.org": "Eve@example.org"}
    assert column(dataset, Role.ADVISOR, "evaluator") == {"a1": "Eve@example.org", "a2": None}
    assert problems(advisors=advisors, evaluators="id\ne1\n") == [
        'advisors.csv, row 2: unknown evaluator "Eve@example.org"'
    ]
    stored = read(known=read(evaluators="id,email\ne1,eve@example.org\n"), advisors=advisors)
    assert (column(stored, Role.ADVISOR, "evaluator")["a1"], list(stored.records)) == ("e1", ["advisor"])


def test_two_advisors_cannot_share_an_evaluator_but_can_swap():
    known = read(**EXAMPLES)
    (problem,) = problems(known=known, advisors="id,evaluator\na1,GORAN@example.org\n")
    assert problem.startswith('advisors.csv, row 2: evaluator "e2" already reads for advisor "a2"')
    swapped = read(known=known, advisors="id,evaluator\na1,e2\na2,e1\n")
    assert column(swapped, Role.ADVISOR, "evaluator") == {"a1": "e2", "a2": "e1"}


@pytest.mark.parametrize(
    ("table", "content", "words"),
    [
        ("scores", "advisor,student,score\na1,s1,7\n", 'row 2: score "7" is not from 1 to 6'),
        ("scores", "advisor,student,score\na1,s1,0\n", "not from 1 to 6"),
        ("scores", "advisor,student,score\na1,s1,1.5\n", "not a whole number"),
        ("scores", "advisor,student,score\na1,s1,1\na1,s1,2\n", 'row 3: "a1" already gave "s1" a 1 in row 2'),
        ("scores", "advisor,student,score\na1,s11,1\n", 'unknown student "s11"; did you mean "s1"?'),
        ("scores", "advisor,student,score\nzz,s1,1\n", 'unknown advisor "zz"'),
        ("scores", "student,a1\ns1,1\n", 'the column "advisor" is missing'),
        ("advisors", "id,country\na1,Germny\n", 'did you mean "Germany"?'),
        ("advisors", "id,intervews\na1,3\n", 'the column "interviews" is missing'),
        ("advisors", "id,evaluater\na1,e1\n", 'the column "evaluator" is missing'),
        ("advisors", "id,evaluator\na1,e11\n", 'unknown evaluator "e11"; did you mean "e1"?'),
        ("students", f"id,fields\ns1,{'x' * 81}\n", "longer than 80"),
        ("student-coadvisor-rankings", "student,co-advisor,rank\ns1,a1,1\n", 'unknown coadvisor "a1"'),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(table, content, words):
    (problem,) = problems(known=read(**EXAMPLES), **{table: content})
    assert words in problem


def test_scores_alone_say_only_what_they_hold():
    dataset = read(known=read(**EXAMPLES), scores="Score,Student,Advisor\n5.0,s1,a2\n,s2,a2\n")
    assert (dataset.scores, dataset.records, dataset.rules) == ({"a2": {"s1": 5}}, {}, None)
    assert "blank score" in dataset.notes[0]


def test_a_student_can_have_several_pins():
    assert len(read(**EXAMPLES | {"pinned": "student,advisor\ns1,a1\ns1,a2\n"}).pinned) == 2


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("uk", "GB"),
        ("U.S.A.", "US"),
        ("de", "DE"),
        ("NA", "NA"),
        ("KOSOVO", "XK"),
        ("The Netherlands", "NL"),
        ("turkiye", "TR"),
        ("Czech Republic", "CZ"),
    ],
)
def test_countries_are_read_as_people_write_them(text, code):
    assert parse_country(text) == code


def test_every_country_is_found_by_its_code_and_its_name():
    assert all(parse_country(code) == parse_country(name) == code for code, name in COUNTRIES.items())
    assert list(COUNTRIES)[:3] == ["AF", "AX", "AL"]
    with pytest.raises(CellError, match="not a known country"):
        parse_country("N/A")


def test_a_result_can_have_coadvisors_and_more_columns():
    market = {"kind": "two-sided", "students": {"s1": {"ranking": ["c1"]}}, "advisors": {"c1": {}}}
    outcome = dataclasses.replace(algorithms.describe(market, [["s1", "c1"]]), partner_sides=("coadvisors",))
    header, row = result_table(
        outcome, read(**EXAMPLES), more_columns=[("offer", lambda p: f"to {p.student}")]
    )
    assert (header[:2], row[header.index("coadvisor name")]) == (["student", "coadvisor"], "Hana Weber")
    assert (header[-3:], row[-3:]) == (["offer", "status", "reason"], ["to s1", "placed", ""])
