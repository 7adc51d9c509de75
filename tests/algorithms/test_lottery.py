from collections import Counter
from hashlib import blake2b
from random import Random

import numpy as np
import pytest

from algorithms import generate, solve
from algorithms.lottery import personal_numbers, strict_order, tickets
from tests.algorithms.small_markets import KINDS, METHOD_NAMES, as_set, small_market


def reordered(value, rng, key=None):
    """Shuffle everything whose order means nothing: keys, ties and lists of pairs."""
    if isinstance(value, dict):
        return {k: reordered(value[k], rng, k) for k in rng.sample(list(value), len(value))}
    if key == "ranking":
        return [rng.sample(tier, len(tier)) if isinstance(tier, list) else tier for tier in value]
    return rng.sample(value, len(value)) if key in ("conflicts", "pinned") else value


@pytest.mark.parametrize("method", METHOD_NAMES)
@pytest.mark.parametrize("kind", KINDS)
def test_the_order_of_keys_and_within_ties_changes_nothing(kind, method):
    markets = [generate(kind, 300, ties=0.7), *(small_market(kind, seed, most=6) for seed in range(60))]
    for seed, market in enumerate(markets):
        shuffled = reordered(market, Random(seed))
        assert as_set(solve(shuffled, method, seed).matches) == as_set(solve(market, method, seed).matches)


@pytest.mark.parametrize("advisor", [{}, {"ranking": [["s1", "s2", "s3"]]}])
def test_tied_students_win_a_seat_equally_often(advisor):
    students = {name: {"ranking": ["a"]} for name in ("s1", "s2", "s3")}
    market = {"kind": "two-sided", "students": students, "advisors": {"a": advisor}}
    wins = Counter(solve(market, seed=seed).matches[0][0] for seed in range(450))
    assert all(115 < wins[student] < 185 for student in students)


def test_students_spread_evenly_over_tied_choices():
    students = {f"s{i}": {"ranking": [["a", "b", "c"]]} for i in range(3000)}
    advisors = {name: {"capacity": 3000} for name in "abc"}
    matches = solve({"kind": "two-sided", "students": students, "advisors": advisors}).matches
    loads = Counter(advisor for _, advisor in matches)
    assert all(900 < loads[advisor] < 1100 for advisor in advisors)


def test_every_order_of_a_tie_is_equally_likely_across_rankers():
    rankers = personal_numbers([f"a{i}" for i in range(24_000)], "supervisor", 0)
    drawn = tickets(rankers[:, None], personal_numbers(["1", "2", "3", "4"], "student", 0))
    orders = Counter(map(tuple, drawn.argsort().tolist()))
    assert len(orders) == 24
    assert sum((count - 1000) ** 2 / 1000 for count in orders.values()) < 50  # Chi-squared, p = 0.001.


def test_the_draw_follows_the_documented_formula():
    def number(text):
        return int.from_bytes(blake2b(text.encode(), digest_size=8).digest(), "little")

    def ticket(student):
        x = (number("7:supervisor:Zoë") + number(f"7:student:{student}")) % 2**64
        x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        x = (x ^ x >> 27) * 0x94D049BB133111EB % 2**64
        return x ^ x >> 31

    students = {f"s{i}": {"ranking": ["Zoë"]} for i in range(50)}
    market = {"kind": "two-sided", "students": students, "advisors": {"Zoë": {"capacity": 10}}}
    assert {student for student, _ in solve(market, seed=7).matches} == set(sorted(students, key=ticket)[:10])


def test_the_packed_sort_is_exact_when_tickets_differ_only_in_their_last_bits():
    rng = np.random.default_rng(0)
    ranker, rank = rng.integers(0, 5, 2000), rng.integers(1, 4, 2000)
    drawn = rng.integers(0, 4, 2000).astype(np.uint64) << np.uint64(62) | rng.integers(0, 9, 2000, np.uint64)
    assert strict_order(ranker, rank, drawn).tolist() == np.lexsort((drawn, rank, ranker)).tolist()
