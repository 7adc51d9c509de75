"""The ranking form. Each move is a post that saves the draft, so the form works with or without scripts."""

import re
from dataclasses import dataclass

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from algorithms.selection import overlap
from matchsite.accounts.models import Account
from matchsite.intake import tiers as lists
from matchsite.intake.candidates import admirers
from matchsite.intake.rankings import Ballot, Stale, lists_of
from matchsite.intake.ticks import Ticking
from matchsite.pages import listing
from matchsite.portal.access import page_of, participant_required
from matchsite.portal.views.marking import marking_page
from matchsite.programmes import deadlines
from matchsite.programmes.models import Participant
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Role

_MOST_KEYWORDS = 200
_MOVE = re.compile(r"([a-z]+):([0-9]{1,15})(?::([0-9]{1,15}))?")


@dataclass
class Copy:
    """The list that one tab holds, which a refused save leaves as it is."""

    tiers: lists.Tiers
    stamp: str
    error: str = ""
    is_stale: bool = False


@dataclass(frozen=True)
class Entry:
    person: Participant
    rank: int
    is_tied: bool
    """With the entry above."""


@participant_required
def my_ranking(request: HttpRequest, me: Participant, over: str) -> HttpResponse:
    return ranking_page(request, me, over, frame="portal/base.html", back=page_of(me))


def ranking_page(
    request: HttpRequest,
    owner: Participant,
    over: str,
    *,
    frame: str,
    back: str,
    staff: Account | None = None,
) -> HttpResponse:
    phase = owner.programme.phase
    if not any(role == owner.role and ranked == over for role, ranked in phase.spec.lists):
        raise Http404
    if over not in lists_of(phase, owner):
        raise Refusal("There is no ranking to give at the moment.")
    if phase.spec.ticks:
        return marking_page(request, Ticking(phase, owner, owner), frame=frame, back=back, staff=staff)
    ballot = Ballot(phase, owner, Role(over))
    stored = ballot.stored()
    copy = Copy(stored.tiers if stored.draft is None else stored.draft, f"{phase.pk}.{stored.version}")
    if request.method == "POST":
        copy = Copy(lists.parse(request.POST.get("ranking", "")), request.POST.get("stamp", ""))
        action = request.POST.get("do", "")
        _act(ballot, copy, action, staff)
        if action == "submit" and not copy.error:
            return redirect(f"{request.path}?receipt")
        stored = ballot.stored()

    known = ballot.candidates.select_related("lecturer").in_bulk()
    gone = set(lists.flat(copy.tiers)) - known.keys()
    copy.tiers = lists.without(copy.tiers, *gone)
    closed = "" if staff else deadlines.why_closed(phase, owner)
    listed_me = admirers(phase, owner) if over == Role.STUDENT else set()
    context = {
        "frame": frame,
        "back": back,
        "staff": staff,
        "me": owner,
        "programme": owner.programme,
        "ballot": ballot,
        "stored": stored,
        "copy": copy,
        "written": lists.written(copy.tiers),
        "entries": _entries(copy.tiers, known),
        "chosen": set(lists.flat(copy.tiers)),
        "submitted": _entries(stored.tiers, known),
        "newer": _entries(stored.tiers if stored.draft is None else stored.draft, known),
        "gone": len(gone),
        "closed": closed,
        "deadline": deadlines.extended(phase, owner, phase.deadline),
        "listed_me": listed_me,
        "keywords": sorted({word for each in known.values() for word in each.fields}, key=str.casefold)[
            :_MOST_KEYWORDS
        ],
        "options": _options(request, owner, list(known.values()), listed_me),
    }
    is_receipt = "receipt" in request.GET and stored.submitted_at and request.method == "GET"
    template = "receipt" if is_receipt or (closed and request.method == "GET") else "ranking"
    return render(request, f"portal/{template}.html", context, status=409 if copy.error else 200)


def _act(ballot: Ballot, copy: Copy, action: str, staff: Account | None) -> None:
    phase, _, version = copy.stamp.partition(".")
    wanted = copy.tiers
    if move := _MOVE.fullmatch(action):
        wanted = lists.changed(copy.tiers, move[1], int(move[2]), int(move[3] or 0))
    try:
        if phase != str(ballot.phase.pk) or not re.fullmatch(r"[0-9]{1,9}", version):
            raise Refusal("The programme has moved on to its next phase. Reload this page.")
        loaded = ballot.stored().version if action == "overwrite" else int(version)
        ballot.save(wanted, loaded, final=action == "submit", staff=staff)
    except Stale as stale:
        # The second half of a double click finds its own list already submitted.
        stored = ballot.stored()
        if not (
            action == "submit" and stored.submitted_at and (stored.tiers, stored.draft) == (wanted, None)
        ):
            copy.tiers, copy.error, copy.is_stale = wanted, str(stale), True
    except Refusal as refusal:
        copy.error = str(refusal)
    else:
        copy.tiers, copy.stamp = wanted, f"{phase}.{loaded + 1}"


def _entries(tiers: lists.Tiers, known: dict[int, Participant]) -> list[Entry]:
    return [
        Entry(known[pk], rank, is_tied=place > 0)
        for rank, tier in enumerate(tiers, start=1)
        for place, pk in enumerate(tier)
        if pk in known
    ]


def _options(
    request: HttpRequest, owner: Participant, people: list[Participant], first: set[int]
) -> listing.Listing:
    if field := request.GET.get("field"):
        people = [person for person in people if field in person.fields]
    people.sort(
        key=lambda each: (
            each.pk not in first,
            -overlap(owner.fields, each.fields),
            listing.natural(str(each)),
        )
    )

    def text(person: Participant) -> str:
        return " ".join(
            [str(person), *person.fields, person.about, str(person.lecturer or ""), person.country_name]
        )

    return listing.of_rows(request, "options", people, text=text, size=10)
