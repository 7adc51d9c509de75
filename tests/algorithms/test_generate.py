from collections import Counter

import pytest

from algorithms import GENERATED_KINDS, MarketError, generate, solve


# In the paper's three-sided markets most students stay unplaced, and a chain has no students.
@pytest.mark.parametrize("kind", [kind for kind in GENERATED_KINDS if kind not in ("three-sided", "chain")])
@pytest.mark.parametrize("students", [0, 1, 2, 7, 300])
def test_a_generated_market_is_repeatable_and_places_most_students(kind, students):
    market = generate(kind, students, seed=1)
    assert market == generate(kind, students, seed=1)
    assert len(market["students"]) == students
    assert solve(market).size >= 0.85 * students


@pytest.mark.parametrize("kind", ["two-sided", "projects"])
def test_seeds_differ_and_ties_can_be_turned_off(kind):
    assert generate(kind, 50, seed=1) != generate(kind, 50, seed=-1)
    assert "lottery" in solve(generate(kind, 50)).notes[0]
    assert solve(generate(kind, 50, ties=0)).notes == []


@pytest.mark.parametrize("choices", [2, 20])
def test_options_shape_the_market(choices):
    market = generate("two-sided", 600, advisors=20, choices=choices, student_capacity=2, seats=1.5, ties=0)
    students, advisors = market["students"].values(), market["advisors"].values()
    assert {(len(student["ranking"]), student["capacity"]) for student in students} == {(choices, 2)}
    assert (len(advisors), sum(advisor["capacity"] for advisor in advisors)) == (20, 1800)
    firsts = Counter(student["ranking"][0] for student in students).values()
    assert max(firsts) > 3 * min(firsts)


def test_there_may_be_more_lecturers_than_projects():
    market = generate("projects", 10, projects=2, lecturers=5)
    assert (len(market["projects"]), len(market["lecturers"]), solve(market).stable) == (2, 5, True)


@pytest.mark.parametrize(
    ("kind", "students", "options", "message"),
    [
        ("chains", 5, {}, "^kind"),
        ("projects", -1, {}, "^students"),
        ("projects", 5, {"advisors": 2}, "unknown option 'advisors'"),
        ("projects", 5, {"ties": 2}, "^ties"),
        ("projects", 5, {"choices": 1.5}, "^choices"),
        ("projects", 5, {"seed": "x"}, "^seed"),
    ],
)
def test_bad_arguments_are_refused(kind, students, options, message):
    with pytest.raises(MarketError, match=message):
        generate(kind, students, **options)
