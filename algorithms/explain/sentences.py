"""From the facts of a case to its reason, once for staff and once for the student.

A sentence for the student is made of fixed words alone, so it can hold no name, rank or score.
"""

from typing import NamedTuple

from algorithms.explain.records import Case, Code, Holder, Setting
from algorithms.market import UNLISTED
from algorithms.outcome.obstacles import Obstacle
from algorithms.wording import some

_HOLDERS_NAMED = 8
_LACKING: dict[Code, str] = {
    "no-coadvisor": "no co-advisor on {their} list was free for {them}",
    "no-advisor": "no advisor on {their} list was free for {them}",
    "incompatible": "could not supervise together with anyone who was available to {them} in the other role",
    "no-chain": "no chain of partners could be completed from there",
}


class Reason(NamedTuple):
    code: Code
    detail: str
    public: str


def reason_for(case: Case, setting: Setting) -> Reason:
    if barred := _barred(case):
        return barred
    detail, public = _state(case, setting), _public_state(case, setting)
    heeds_ranks = setting.stable or setting.kind == "three-sided"
    full: Code = "lecturer-full" if case.at_lecturer else "filled-higher"
    if case.obstacle is Obstacle.HIGHER and heeds_ranks:
        return Reason(full, detail, public)
    if case.obstacle is Obstacle.ONLY_PINS:
        return Reason("staff", detail, public)
    if case.removed:
        return Reason(
            "removed",
            f"{case.student} was removed from this phase. {detail}",
            "You were not taken further in this phase.",
        )
    if case.pinned or case.by_hand:
        how = "pinned {} elsewhere" if case.pinned else "changed the result of {} by hand"
        return Reason("staff", f"Staff {how.format(case.student)}. {detail}", "Staff decided your result.")
    rivals = [holder for holder in case.holders if not holder.pinned and holder.rank >= case.rank_received]
    if rivals and all(holder.by_hand for holder in rivals):
        return Reason("staff", detail, f"{_full(case)}, and staff decided who got at least one of the seats.")
    if case.obstacle is Obstacle.EQUAL and heeds_ranks:
        decided = f"The {'lottery' if setting.lottery else 'method'} decided between equals."
        code = full if case.at_lecturer else "filled-equal"
        return Reason(code, f"{detail} {decided}", f"{public} {decided}")
    if case.lacking:
        lack = _LACKING[case.lacking]
        if case.lacking == "incompatible" and case.is_matched:
            lack += " and as high on {their} list as the one there now"
        theirs, yours = lack.format(their="their", them="them"), lack.format(their="your", them="you")
        return Reason(
            case.lacking,
            f"{case.choice} would take {case.student}, but {theirs}.",
            f"This {case.noun} could have taken you, but {yours}.",
        )
    return _passed_over(case, setting, detail)


def _barred(case: Case) -> Reason | None:
    """Return the reason, if it has nothing to do with who else holds the seats."""
    student, choice = case.student, case.choice
    if case.no_capacity:
        return Reason("no-seats", f"{student} has a capacity of 0.", "You could not be placed in this round.")
    who = f"The lecturer of this {case.noun}" if case.lecturer else f"This {case.noun}"
    refused = f"{who} was not available to you."
    return {
        Obstacle.PIN_NOT_KEPT: Reason(
            "staff",
            f"{student} is pinned to {choice}, but this allocation does not keep the pin.",
            "Staff decided your result.",
        ),
        Obstacle.NO_SEATS: Reason("no-seats", f"{choice} had no seats.", f"This {case.noun} had no seats."),
        Obstacle.CONFLICT: Reason("conflict", f"{student} has a conflict with {choice}.", refused),
        Obstacle.NOT_ACCEPTED: Reason(
            "not-accepted", f"{case.lecturer or choice} did not accept {student}.", refused
        ),
        Obstacle.CLOSED: Reason(
            "closed",
            f"{choice} stayed closed, as a place may that does not get its minimum of students.",
            f"This {case.noun} needed a minimum number of students, and took nobody.",
        ),
    }.get(case.obstacle)


def _passed_over(case: Case, setting: Setting, detail: str) -> Reason:
    """The supervisor's order does not account for the result."""
    if not setting.stable:
        aim = {
            "serial-dictatorship": "lets students choose in turn, whatever the supervisors' order",
            "single-pass": "matches each side once, and does not offer freed seats again",
        }.get(setting.method.name, "seeks the best result overall, whatever the supervisors' order")
        edits = " Staff then changed some results." * setting.edited
        return Reason(
            "objective",
            f"The method, “{setting.method.title}”, {aim}.{edits} {detail}",
            f"The method {aim}, and did not give you this {case.noun}.{edits}",
        )
    if setting.edited:
        return Reason(
            "staff",
            f"{detail} Staff changed other results after the method had run.",
            f"Staff changed some results after the method had run, and did not give you this {case.noun}.",
        )
    return Reason(
        "unstable",
        f"{detail} The rankings do not account for this.",
        f"The rankings do not account for your missing this {case.noun}. Staff can tell you more.",
    )


def _state(case: Case, setting: Setting) -> str:
    """Say who holds the seats, and where the student stood."""
    standing = _standing(case.rank_received, setting)
    if case.obstacle is Obstacle.FREE_SEAT:
        return f"{case.choice} had a free seat, and accepts {case.student} ({standing})."
    full = f"{case.choice} filled"
    if case.at_lecturer:
        full = f"{case.choice} had room, but its lecturer {case.lecturer} filled up"
    whom = {
        Obstacle.ONLY_PINS: "with students placed by staff, leaving no seat for",
        Obstacle.LOWER: "and took someone ranked lower than",
        Obstacle.HIGHER: f"with students {_or_staff(case)}ranked higher than",
        Obstacle.EQUAL: f"with students {_or_staff(case)}ranked at least as high as",
    }[case.obstacle]
    # The last to get in are the ones who tell the story.
    named = some((_held(holder, setting) for holder in case.holders[::-1]), len(case.holders), _HOLDERS_NAMED)
    return f"{full} {whom} {case.student} ({standing}): {named}."


def _public_state(case: Case, setting: Setting) -> str:
    if case.obstacle is Obstacle.ONLY_PINS:
        return f"{_full(case)} with applicants placed by staff."
    if setting.kind == "affiliates":
        order = "of higher priority" if case.obstacle is Obstacle.HIGHER else "of at least your priority"
    else:
        order = "ranked higher" if case.obstacle is Obstacle.HIGHER else "ranked at least as high as you"
    return f"{_full(case)} with applicants {_or_staff(case)}{order}."


def _full(case: Case) -> str:
    return f"The lecturer of this {case.noun} filled up" if case.at_lecturer else f"This {case.noun} filled"


def _or_staff(case: Case) -> str:
    return "placed by staff or " * any(holder.pinned for holder in case.holders)


def _standing(rank: int, setting: Setting) -> str:
    if setting.kind == "affiliates":
        return "not ticked" if rank == UNLISTED else f"priority {rank}"
    return "not ranked" if rank == UNLISTED else f"rank {rank}"


def _held(holder: Holder, setting: Setting) -> str:
    how = ", pinned" if holder.pinned else ", changed by hand" * holder.by_hand
    return f"{holder.name} ({_standing(holder.rank, setting)}{how})"
