"""The piles that someone may have to go through, by the names that addresses give them."""

from collections.abc import Callable

from matchsite.intake import marks, ticks
from matchsite.intake.piles import Pile
from matchsite.programmes.models import Participant

PILES: dict[str, Callable[[Participant], Pile | None]] = {
    "scores": marks.scoring_of,
    "grades": marks.grading_of,
    "ticks": ticks.ticking_of,
    # Unlike the others, this one is about the person, and is read by their home institution.
    "endorsed": ticks.endorsing_of,
}
