import pytest

from algorithms.market import read_market
from algorithms.one_sided.minimums import check_minimums
from tests.algorithms.brute_force import stability
from tests.algorithms.brute_force.objectives import meets_minimums
from tests.algorithms.one_seat_markets import one_seat_market, reordered
from tests.algorithms.small_markets import KINDS, as_set
from tests.sampling import seeds


def clashes(rankings, projects, lecturers, **more):
    students = {f"s{i}": {"ranking": ranking} for i, ranking in enumerate(rankings)}
    market = {"kind": "projects", "students": students, "projects": projects, "lecturers": lecturers, **more}
    return check_minimums(read_market(market)).clashes


def project(capacity, minimum=0, **more):
    return {"lecturer": "l", "capacity": capacity, "minimum": minimum, **more}


@pytest.mark.parametrize("kind", KINDS)
def test_minimums_are_within_reach_exactly_when_some_matching_meets_them(kind):
    answers = set()
    for seed in seeds(200):
        market = one_seat_market(kind, seed)
        compact = read_market(market)
        reach = check_minimums(compact)
        good = [m for m in stability.valid_matchings(market) if meets_minimums(market, m)]
        assert reach.possible is bool(good), seed
        assert bool(reach.clashes) is not bool(good), seed
        assert check_minimums(read_market(reordered(market, seed))).clashes == reach.clashes
        if good:
            assert as_set(compact.ids_of(reach.matching)) in good
        answers.add(reach.possible)
    assert answers == {True, False}


def test_separate_clashes_are_named_separately_and_the_innocent_not_at_all():
    projects = {"a": project(4, 4), "b": project(4, 3), "c": project(1, 1), "d": project(1, 1)}
    assert clashes([["a", "b"]] * 5 + [["c"]], projects, {"l": {}}) == (
        "Project d needs 1 student, but no student listed and can take project d: 1 short.",
        "Projects a and b together need 7 students, but only 5 students listed and can take "
        "projects a or b: 2 short.",
    )


def test_projects_can_need_more_than_their_lecturer_takes():
    projects = {"a": project(3, 3), "b": project(2, 2)}
    assert clashes([["a", "b"]] * 6, projects, {"l": {"capacity": 3}}, pinned=[["s0", "a"]]) == (
        "Projects a and b together need 4 students besides those pinned, but lecturer l has room for 2: "
        "2 short.",
    )


def test_a_lecturer_can_lack_seats_on_one_project_and_students_on_another():
    assert clashes([["a"]] * 4 + [["b"]], {"a": project(1), "b": project(4)}, {"l": {"minimum": 4}}) == (
        "Lecturer l needs 4 students, but project a can seat only 1, and only 1 student listed and can take "
        "project b: 2 short.",
    )


def test_a_lecturer_can_need_a_project_that_cannot_open():
    (clash,) = clashes([["a"]], {"a": project(2, 2, closable=True)}, {"l": {"minimum": 1}})
    assert "lecturer l" in clash
    assert "project a opens or closes" in clash
