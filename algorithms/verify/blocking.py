"""Blocking pairs under weak stability: only a strict preference counts."""

import numpy as np

from algorithms.market import UNLISTED, Flags, Ints, Market, Matching, Pairs, Side


def blocking_pairs(
    market: Market, matches: Pairs, *, honour_pins: bool = True, removed: Flags | None = None
) -> Pairs:
    """Return the acceptable, unmatched pairs whose two ends would both rather be together.

    This is Definition 4 of Mordig et al. for two-sided markets, and Cooper's conditions (section 2.5.2.1)
    for projects. A pinned match takes up its seats and cannot be given up. The matches need not be valid:
    an overfull person counts as full, and a partner whom they did not list as worse than all they did.
    A student whom a selection has `removed` cannot block.
    """
    movable = matches.select(~matches.among(market.pinned)) if honour_pins else matches

    student_has_room = _has_room(market.students, matches.student)
    student_worst = market.students.worst(movable.student, movable.student_rank)
    to_beat = np.where(student_has_room, UNLISTED, student_worst)
    if removed is not None:
        to_beat[removed] = 0
    pairs = market.acceptable
    pairs = pairs.select(pairs.student_rank < to_beat[pairs.student])

    place_has_room = _has_room(market.places, matches.place)[pairs.place]
    place_worst = market.places.worst(movable.place, movable.supervisor_rank)
    beats_one_on_place = pairs.supervisor_rank < place_worst[pairs.place]
    if market.has_lecturers:
        lecturer_has_room = _has_room(market.supervisors, matches.supervisor)[pairs.supervisor]
        lecturer_worst = market.supervisors.worst(movable.supervisor, movable.supervisor_rank)
        beats_one_of_lecturer = pairs.supervisor_rank < lecturer_worst[pairs.supervisor]
        already_with_lecturer = _share_a_supervisor(pairs, movable)
        lecturer_agrees = lecturer_has_room | already_with_lecturer | beats_one_of_lecturer
        place_agrees = np.where(place_has_room, lecturer_agrees, beats_one_on_place)
    else:
        place_agrees = place_has_room | beats_one_on_place

    closed = market.places.closed(market.places.count(matches.place))
    pairs = pairs.select(place_agrees & ~closed[pairs.place])
    return pairs.select(~pairs.among(matches))


def _has_room(side: Side, matched: Ints) -> Flags:
    return side.count(matched) < side.capacity


def _share_a_supervisor(pairs: Pairs, matches: Pairs) -> Flags:
    """Return which pairs' students are already matched with that pair's supervisor."""
    return Matching(pairs.student, pairs.supervisor).among(Matching(matches.student, matches.supervisor))
