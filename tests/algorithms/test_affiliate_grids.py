import doctest
import json
import re
from dataclasses import replace
from pathlib import Path
from random import Random

import numpy as np
import pytest

from algorithms import MarketError, affiliates, generate, solve, verify
from algorithms.affiliates import Grids, blocking_in_grids, match_grids, valuation
from algorithms.market.affiliates import Ticks
from tests.algorithms.brute_force import affiliates as brute_force
from tests.algorithms.test_affiliates import any_matching, small_market
from tests.sampling import seeds

PAGE = Path(__file__).parents[2] / "docs" / "methods" / "affiliates.md"
ONES = np.ones((3, 2), dtype=bool)
SMALL = Grids(likes=ONES, wants=ONES, endorsed=ONES, home=[0, 1, -1])


def numbered(market):
    """Turn the ids s0 and e0 into 0."""
    return json.loads(re.sub(r'"[se](\d+)"', r'"\1"', json.dumps(market)))


def as_rows(matches):
    return [[int(name or -1) for name in match] for match in matches]


def as_grids(market):
    students, employers = market["students"], market["employers"]
    return Grids(
        likes=[[e in entry["likes"] for e in employers] for entry in students.values()],
        wants=np.array([[int(s in entry["wants"]) for s in students] for entry in employers.values()]).T,
        endorsed=[[e in entry["endorsed"] for e in employers] for entry in students.values()],
        home=[int(entry["home"] or -1) for entry in students.values()],
        student_capacity=[entry["capacity"] for entry in students.values()],
        employer_capacity=[entry["capacity"] for entry in employers.values()],
        weight=market["weight"],
        conflicts=as_rows(market.get("conflicts", [])),
        pinned=as_rows(market.get("pinned", [])),
    )


def test_grids_and_documents_agree_and_values_follow_the_definition():
    rng = Random(4)
    for seed in seeds(70):
        market = numbered(small_market(rng))
        grids, matches = as_grids(market), any_matching(rng, market, 0.6)
        assert match_grids(grids, seed).tolist() == as_rows(solve(market, seed=seed).matches)
        assert blocking_in_grids(grids, as_rows(matches)).tolist() == as_rows(
            verify(market, matches).blocking
        )
        values = valuation(market, matches + matches[:1])
        assert values == valuation(grids, as_rows(matches))
        assert values.students == {
            s: brute_force.student_value(market, matches, s) for s in market["students"]
        }
        assert values.employers == {
            e: brute_force.employer_value(market, matches, e) for e in market["employers"]
        }


def test_the_size_of_the_blocks_changes_nothing(monkeypatch):
    market = generate("affiliates", 40, employers=8)
    careless = any_matching(Random(5), market, 0.3)
    whole = solve(market), verify(market, careless)
    monkeypatch.setattr(Ticks.blocks, "__defaults__", (7,))
    assert whole[1].blocking
    assert (solve(market), verify(market, careless)) == whole


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"likes": [1, 0]}, "likes: must be a grid"),
        ({"likes": [[1, 0], [1]]}, "likes: the rows must be of one length"),
        ({"wants": ONES.T}, "wants: must have the shape (3, 2)"),
        ({"wants": [["a"]]}, "wants: must hold numbers"),
        ({"endorsed": [[0, 1], [np.nan, 0], [0, 0]]}, "endorsed[1, 0]: must be 0 or 1, not nan"),
        ({"home": [0, 2, 0]}, "home[1]: must be from -1 to 1, not 2"),
        ({"student_capacity": 1.5}, "student_capacity: must hold whole numbers"),
        ({"employer_capacity": [1, 1, 1]}, "employer_capacity: must be one number or 2"),
        ({"pinned": [[0, 0], [1, 0]]}, "pinned: employer '0' has a capacity of 1 but 2 pins"),
        ({"conflicts": [[3, 0]]}, "conflicts: student[0]: must be from 0 to 2, not 3"),
    ],
)
def test_bad_grids_are_refused_with_the_place(change, message):
    with pytest.raises(MarketError, match=re.escape(message)):
        match_grids(replace(SMALL, **change))


def test_an_invalid_matching_is_never_called_stable():
    with pytest.raises(MarketError, match="Employer 0 has 2 matches"):
        blocking_in_grids(SMALL, [[0, 0], [1, 0], [2, 1]])


def test_the_page_runs_as_shown_and_names_all_that_is_public():
    failed, attempted = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert attempted
    assert not failed
    assert [name for name in affiliates.__all__ if f"`{name}" not in PAGE.read_text(encoding="utf-8")] == []
