"""Dense affiliate markets as NumPy grids, without the cost of a document."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from algorithms.affiliates.priority import priority_match
from algorithms.market import NO_PAIRS, Ints, MarketError, Matching, Side, shown
from algorithms.market.affiliates import DEFAULT_WEIGHT, NOBODY, AffiliateMarket, Ticks, read_weight
from algorithms.market.pair_lists import refuse_impossible_pins
from algorithms.market.section import LARGEST_NUMBER
from algorithms.request import checked_seed
from algorithms.verify.affiliates import affiliate_faults
from algorithms.verify.blocking_tuples import blocking_tuples

Weight = Fraction | float | str


@dataclass(frozen=True, eq=False, kw_only=True)
class Grids:
    """An affiliate market. All three grids have a row for each student and a column for each employer.

    `home` holds a column for each student, or -1. A capacity is one number for all, or one for each.
    `conflicts` and `pinned` are lists of (row, column).
    """

    likes: ArrayLike
    wants: ArrayLike
    endorsed: ArrayLike
    home: ArrayLike
    student_capacity: ArrayLike = 1
    employer_capacity: ArrayLike = 1
    weight: Weight = DEFAULT_WEIGHT
    conflicts: ArrayLike = ()
    pinned: ArrayLike = ()


def match_grids(grids: Grids, seed: int = 0) -> Ints:
    """Return the matches of `priority` as sorted rows of (student, employer). They are not checked.

    They are those of the document whose ids are the row and column numbers, "0", "1" and so on.
    """
    seed = checked_seed(seed)
    matches = priority_match(read_grids(grids), seed)
    return np.column_stack([matches.student, matches.place])


def blocking_in_grids(grids: Grids, matches: ArrayLike) -> Ints:
    """Return a blocking tuple for each pair that has one, at the grids' weight. No rows means stable.

    The columns are those of a verdict's `blocking`, with -1 for nobody. Invalid matches are a MarketError.
    """
    market = read_grids(grids)
    pairs = grid_pairs(matches, "matches", market.students, market.employers)
    if fault := next(affiliate_faults(market, pairs), None):
        raise MarketError(f"matches: {fault.message}")
    return blocking_tuples(market, pairs)


def read_grids(grids: Grids) -> AffiliateMarket:
    if not isinstance(grids, Grids):
        raise MarketError(f"grids: must be Grids, not {shown(grids)}")
    likes = _array(grids.likes, "likes")
    if likes.ndim != 2:
        raise MarketError(f"likes: must be a grid of students by employers, not of shape {likes.shape}")
    rows, columns = likes.shape
    students = _side("students", rows, grids.student_capacity)
    employers = _side("employers", columns, grids.employer_capacity)
    market = AffiliateMarket(
        students=students,
        employers=employers,
        home=_one_each(grids.home, "home", rows, NOBODY, columns - 1),
        likes=_ticks(likes, "likes", rows, columns),
        wants=_ticks(grids.wants, "wants", rows, columns),
        endorsed=_ticks(grids.endorsed, "endorsed", rows, columns),
        weight=read_weight(grids.weight),
        conflicts=grid_pairs(grids.conflicts, "conflicts", students, employers),
        pinned=grid_pairs(grids.pinned, "pinned", students, employers),
    )
    refuse_impossible_pins(market.seating)
    return market


def grid_pairs(value: ArrayLike, where: str, students: Side, employers: Side) -> Matching:
    pairs = _array(value, where)
    if not pairs.size:
        return NO_PAIRS
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise MarketError(f"{where}: must be rows of (student, employer), not of shape {pairs.shape}")
    return Matching(
        _one_each(pairs[:, 0], f"{where}: student", len(pairs), 0, len(students) - 1),
        _one_each(pairs[:, 1], f"{where}: employer", len(pairs), 0, len(employers) - 1),
    )


def _array(value: ArrayLike, where: str) -> NDArray[Any]:
    try:
        array = np.asarray(value)
    except ValueError:
        raise MarketError(f"{where}: the rows must be of one length") from None
    if array.dtype.kind not in "biuf":
        raise MarketError(f"{where}: must hold numbers, not values of type {array.dtype}")
    return array


def _ticks(value: ArrayLike, where: str, rows: int, columns: int) -> Ticks:
    grid = _array(value, where)
    if grid.shape != (rows, columns):
        raise MarketError(
            f"{where}: must have the shape {(rows, columns)}, students by employers, not {grid.shape}"
        )
    if grid.dtype != np.bool_ and (wrong := (grid != 0) & (grid != 1)).any():
        row, column = divmod(int(wrong.argmax()), columns)
        raise MarketError(f"{where}[{row}, {column}]: must be 0 or 1, not {grid[row, column]}")
    return Ticks(np.flatnonzero(grid).astype(np.int64, copy=False), max(1, columns))


def _one_each(value: ArrayLike, where: str, count: int, least: int, most: int) -> Ints:
    numbers = _array(value, where)
    if numbers.shape not in ((), (count,)):
        raise MarketError(f"{where}: must be one number or {count:,}, not of shape {numbers.shape}")
    if numbers.size and numbers.dtype.kind not in "iu":
        raise MarketError(f"{where}: must hold whole numbers, not values of type {numbers.dtype}")
    numbers = np.broadcast_to(numbers, count)
    if (wrong := (numbers < least) | (numbers > most)).any():
        bad = int(wrong.argmax())
        raise MarketError(f"{where}[{bad}]: must be from {least} to {most:,}, not {numbers[bad]}")
    return numbers.astype(np.int64)


def _side(name: str, count: int, capacity: ArrayLike) -> Side:
    ids = list(map(str, range(count)))
    return Side(
        name,
        ids,
        dict(zip(ids, range(count), strict=True)),
        capacity=_one_each(capacity, f"{name.removesuffix('s')}_capacity", count, 0, LARGEST_NUMBER),
        minimum=np.zeros(count, dtype=np.int64),
        closable=np.zeros(count, dtype=np.bool_),
    )
