import copy
from collections import OrderedDict
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from algorithms import MarketError, describe, solve, validate

TWO_SIDED = {
    "kind": "two-sided",
    "students": {"s1": {"capacity": 2, "ranking": ["a1", "a2"]}, "s2": {"ranking": [["a1", "a2"]]}},
    "advisors": {"a1": {"minimum": 1, "closable": True, "ranking": ["s1", "s2"]}, "a2": {"capacity": 2}},
    "conflicts": [["s2", "a2"]],
    "pinned": [["s1", "a1"]],
}
PROJECTS = {
    "kind": "projects",
    "students": {"s1": {"ranking": ["p1", "p2"]}, "s2": {"ranking": [["p1", "p2"]]}},
    "projects": {"p1": {"lecturer": "l1", "capacity": 2, "minimum": 1}, "p2": {"lecturer": "l1"}},
    "lecturers": {"l1": {"capacity": 1, "target": 1, "ranking": [["s1", "s2"]]}},
    "pinned": [["s1", "p1"]],
}
ABSENT = object()


def changed(market, path, value):
    if not path:
        return value
    inner = market = copy.deepcopy(market)
    for key in path[:-1]:
        inner = inner[key]
    if value is ABSENT:
        del inner[path[-1]]
    else:
        inner[path[-1]] = value
    return market


def paths(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from paths(value[key], (*path, key))


@pytest.mark.parametrize(
    ("market", "path", "value", "message"),
    [
        (TWO_SIDED, "", [], "market: must be an object"),
        (TWO_SIDED, "kind", ABSENT, "market: the key 'kind' is missing"),
        (TWO_SIDED, "kind", "project", "kind: unknown kind of market 'project'; did you mean 'projects'?"),
        (TWO_SIDED, "advisors", ABSENT, "market: the key 'advisors' is missing"),
        (TWO_SIDED, "lecturers", {}, "market: unknown key 'lecturers'"),
        (TWO_SIDED, "students", {1: {}}, "students: an id must be a string, not 1"),
        (TWO_SIDED, "students", {"": {}}, "students: an id is empty"),
        (TWO_SIDED, "students s2", ["a1"], "students['s2']: must be an object"),
        (TWO_SIDED, "students s2 rankings", [], "students['s2']: unknown key 'rankings'; did you mean"),
        (TWO_SIDED, "students s2 ranking", "a1", "students['s2'].ranking: must be a list"),
        (TWO_SIDED, "students s2 ranking", ["a1", "a9"], "['s2'].ranking: unknown advisor 'a9' at rank 2"),
        (TWO_SIDED, "students s2 ranking", ["a1", ["a2", "a1"]], "advisor 'a1' is repeated at rank 2"),
        (TWO_SIDED, "students s2 ranking", [[]], "the tie at rank 1 is empty"),
        (TWO_SIDED, "students s2 ranking", [[["a1"]]], "has another tie inside it"),
        (TWO_SIDED, "students s2 ranking", [{"a1": 1}], "an id must be a string, not an object at rank 1"),
        (TWO_SIDED, "advisors a2 ranking", ["s1", "s1"], "advisors['a2'].ranking: student 's1' is repeated"),
        (TWO_SIDED, "advisors a2 ranking", None, "advisors['a2'].ranking: must be a list"),
        (TWO_SIDED, "advisors a2 capacity", -1, "['a2'].capacity: must be a whole number, 0 or more, not -1"),
        (TWO_SIDED, "advisors a2 capacity", True, "not true"),
        (TWO_SIDED, "advisors a2 capacity", 1.5, "not 1.5"),
        (TWO_SIDED, "advisors a2 capacity", 10**40, "must be at most 1,000,000,000,000"),
        (TWO_SIDED, "advisors a2 minimum", 3, "advisors['a2'].minimum: 3 is more than the capacity of 2"),
        (TWO_SIDED, "advisors a2 closable", 1, "advisors['a2'].closable: must be true or false"),
        (TWO_SIDED, "conflicts", [["s1", "s2"]], "conflicts[0]: unknown advisor 's2'"),
        (TWO_SIDED, "conflicts", [["s1"]], "conflicts[0]: must be a [student, advisor] pair"),
        (TWO_SIDED, "pinned", [["s1", "a2"]] * 2, "pinned[1]: 's1' and 'a2' are pinned twice"),
        (TWO_SIDED, "pinned", [["s2", "a2"]], "pinned[0]: 's2' and 'a2' are pinned, but are also in"),
        (TWO_SIDED, "pinned", [["s1", "a1"], ["s2", "a1"]], "advisor 'a1' has a capacity of 1 but 2 pins"),
        (TWO_SIDED, "students s1 capacity", 0, "pinned: student 's1' has a capacity of 0 but 1 pin"),
        (TWO_SIDED, "require", [["s1", "a9"]], "require[0]: unknown advisor 'a9'"),
        (PROJECTS, "require", [["s1", "p1"]], "require: not supported"),
        (PROJECTS, "avoid", [["s1", "p1"]], "avoid: not supported"),
        (PROJECTS, "pinned", [["s1", "p1"], ["s2", "p2"]], "pinned: lecturer 'l1' has a capacity of 1"),
        (PROJECTS, "projects p2 lecturer", ABSENT, "projects['p2'].lecturer: is missing"),
        (PROJECTS, "projects p2 lecturer", "l9", "projects['p2'].lecturer: unknown lecturer 'l9'"),
        (PROJECTS, "lecturers l1 target", 2, "lecturers['l1'].target: 2 is more than the capacity of 1"),
        (PROJECTS, "students s2 capacity", 2, "students['s2'].capacity: must be at most 1"),
    ],
)
def test_a_bad_document_is_refused_with_the_place_and_the_cause(market, path, value, message):
    with pytest.raises(MarketError) as refusal:
        validate(changed(market, path.split(), value))
    assert message in str(refusal.value)


WORDS = st.sampled_from(["s1", "s2", "a1", "p1", "l1", "ranking", "capacity", "projects", "", "\ud800"])
VALUES = st.recursive(
    WORDS | st.sampled_from([None, True, -1, 0, 2, 10**12, 2**63, 1.0, float("nan"), b"s1"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=2),
    max_leaves=4,
)
SPOTS = [(market, path) for market in (TWO_SIDED, PROJECTS) for path in paths(market)]


@settings(max_examples=500)
@given(st.sampled_from(SPOTS), VALUES | st.just(ABSENT))
def test_a_damaged_document_is_either_refused_or_solved(spot, value):
    market = changed(*spot, value)
    result = None
    with suppress(MarketError):
        result = solve(market)
    if result is None:
        with pytest.raises(MarketError):
            validate(market)
    else:
        assert result.stable
        assert describe(market, result.matches).students == len(market["students"])


def test_a_ranking_that_contains_itself_is_refused():
    ranking = []
    ranking.append(ranking)
    with pytest.raises(MarketError, match="another tie"):
        validate(changed(TWO_SIDED, ["students", "s2", "ranking"], ranking))


def test_tuples_other_mappings_and_numpy_values_are_accepted():
    entry = OrderedDict(capacity=np.int32(2), ranking=(np.str_("a1"), ("a2",)))
    assert solve(changed(TWO_SIDED, ["students", "s1"], entry)) == solve(TWO_SIDED)
