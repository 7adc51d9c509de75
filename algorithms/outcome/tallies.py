"""Rank histograms and loads, for one side of any kind of market."""

from collections import Counter

import numpy as np

from algorithms.market import UNLISTED, Ints, Side
from algorithms.outcome.records import Histogram, Load


def shown_ranks(ranks: Ints) -> list[int | None]:
    return [None if rank == UNLISTED else rank for rank in ranks.tolist()]


def histograms_of(side: Side, about: Side, member: Ints, rank: Ints, at_least: int = 1) -> list[Histogram]:
    load = side.count(member)
    most = int(load.max(initial=at_least))
    order = np.lexsort((rank, member))
    better_matches = np.arange(len(member)) - (np.cumsum(load) - load)[member[order]]
    tallies: list[dict[int, int]] = [{} for _ in range(most)]
    found = Counter(zip(better_matches.tolist(), rank[order].tolist(), strict=True))
    for (better, given), people in sorted(found.items()):
        tallies[better][given] = people

    # Someone's empty seats run from just after their load up to their capacity.
    seats = side.capacity.clip(load, most)
    unmatched = np.cumsum(np.bincount(load, minlength=most + 1) - np.bincount(seats, minlength=most + 1))
    histograms = []
    for better, tally in enumerate(tallies):
        unlisted = tally.pop(UNLISTED, 0)
        histograms.append(
            Histogram(side.name, about.name, better + 1, tally, unlisted, int(unmatched[better]))
        )
    return histograms


def loads_of(side: Side, load: Ints) -> list[Load]:
    targets = [None] * len(side) if side.target is None else side.target.tolist()
    columns = (side.ids, load.tolist(), side.capacity.tolist(), side.minimum.tolist(), targets)
    return [Load(side.name, *row) for row in zip(*columns, strict=True)]
