"""The three matchings of a selection. Students propose in each."""

import numpy as np
from numpy.typing import NDArray

from algorithms.market import Flags, Market, PhaseMarket, Selection
from algorithms.request import Request, Solution
from algorithms.selection import reports
from algorithms.selection.draws import Draws
from algorithms.selection.removals import settle


def prescreening(market: Market, request: Request) -> Solution:
    """Give every student their evaluators, removing those for whom too few are left (section 4.1)."""
    assert isinstance(market, PhaseMarket)
    rules = market.selection.rules
    # With too few evaluators everyone is short, and no removal would help.
    hopeless = len(market.places) < market.required
    settled = settle(
        market,
        Draws(market, request.seed),
        request.progress,
        tries=1 if hopeless else rules["prescreening_tries"],
        at_a_time=rules["prescreening_removals"],
        exempt=_kept_by_staff(market.selection) | hopeless,
        merit=lambda attempt: attempt.held,
    )
    notes = [
        *reports.shortfalls_of(market.selection, market.phase),
        *reports.removals(market, settled),
        *(() if hopeless else reports.kept_but_short(market, settled)),
        reports.lottery(request.seed, settled.kept.draw),
    ]
    return Solution(settled.kept.matching, tuple(notes), removed=settled.removed)


def interviews(market: Market, request: Request) -> Solution:
    """Match the required interviews, with removals, and then the optional ones (section 4.2)."""
    assert isinstance(market, PhaseMarket)
    selection = market.selection
    draws, mean = Draws(market, request.seed), _mean_scores(selection)
    settled = settle(
        market,
        draws,
        request.progress,
        tries=selection.rules["interview_tries"],
        at_a_time=selection.rules["interview_removals"],
        exempt=_kept_by_staff(selection) | _protected(selection),
        merit=lambda _: -mean,
    )
    required = settled.kept.matching
    optional = draws.match_further(
        settled.kept.draw,
        required,
        wanted=np.where(settled.removed, 0, market.quota - settled.kept.held),
        offered=selection.interviews - market.places.count(required.place),
    )
    notes = [
        *reports.shortfalls_of(selection, market.phase),
        *reports.removals(market, settled),
        *reports.kept_but_short(market, settled),
        *reports.flagged(selection),
        reports.lottery(request.seed, settled.kept.draw),
    ]
    return Solution(required, tuple(notes), removed=settled.removed, optional=optional)


def hiring(market: Market, request: Request) -> Solution:
    """Return the largest of the stable matchings that several draws give (section 4.3)."""
    assert isinstance(market, PhaseMarket)
    selection = market.selection
    draws, nobody = Draws(market, request.seed, reuse=False), np.zeros(len(market.students), dtype=np.bool_)
    matchings = [draws.match(draw, nobody) for draw in range(selection.rules["hiring_tries"])]
    sizes = [len(matching) for matching in matchings]
    notes = [
        *reports.shortfalls_of(selection, market.phase),
        *reports.flagged(selection),
        reports.largest_draw(request.seed, sizes),
    ]
    return Solution(max(matchings, key=len), tuple(notes), removed=nobody)


def _kept_by_staff(selection: Selection) -> Flags:
    return selection.keep | (selection.students.count(selection.pinned.student) > 0)


def _protected(selection: Selection) -> Flags:
    rules, score = selection.rules, selection.scores.score
    tops = selection.count_scores(score <= rules["top_score"])
    referred = selection.count_scores(score == rules["referral_score"]) > 0
    alone, with_referral = rules["protecting_top_scores"], rules["protecting_top_scores_with_referral"]
    return ((tops >= alone) & (alone > 0)) | (referred & (tops >= with_referral) & (with_referral > 0))


def _mean_scores(selection: Selection) -> NDArray[np.float64]:
    """Return each student's mean score; infinity, the worst, for one whom nobody scored."""
    scores, students = selection.scores, len(selection.students)
    total = np.bincount(scores.student, scores.score, minlength=students)
    count = selection.students.count(scores.student)
    return np.where(count > 0, total / count.clip(min=1), np.inf)
