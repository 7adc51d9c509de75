"""Minimums, profiles, costs and loads, from their definitions. Every score is better when lower."""

from math import inf

from tests.algorithms.brute_force import stability

RANKS = range(1, 13)


def meets_minimums(market, matching):
    for name, place in stability.places(market).items():
        load = len(stability.place_seats(market, matching, name)[1])
        if load < place.get("minimum", 0) and (load or not place.get("closable")):
            return False
    return all(
        len(stability.supervisor_seats(market, matching, name)[1]) >= lecturer.get("minimum", 0)
        for name, lecturer in market.get("lecturers", {}).items()
    )


def gaps(market, matching):
    for name, supervisor in stability.supervisors(market).items():
        capacity, held = stability.supervisor_seats(market, matching, name)
        yield abs(len(held) - supervisor.get("target", capacity))


def score(market, matching, objectives):
    ranks = [rank for pair in matching if (rank := stability.student_rank(market, *pair)) < inf]
    scores = {
        "size": lambda: -len(matching),
        "min-size": lambda: len(matching),
        "cost": lambda: sum(ranks),
        "squared-cost": lambda: sum(rank**2 for rank in ranks),
        "greedy": lambda: [-ranks.count(rank) for rank in RANKS],
        "generous": lambda: [ranks.count(rank) for rank in reversed(RANKS)],
        "load-sum": lambda: sum(gaps(market, matching)),
        "load-max": lambda: max(gaps(market, matching), default=0),
    }
    return [scores[objective]() for objective in objectives]


def best_score(market, matchings, objectives):
    return min(score(market, matching, objectives) for matching in matchings)
