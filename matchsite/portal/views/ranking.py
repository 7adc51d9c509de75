"""The ranking form. Each move is a post that saves the draft, so the form works with or without scripts."""

import re
from dataclasses import dataclass
from typing import Any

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
from matchsite.tables.countries import COUNTRIES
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
    if request.method == "POST":
        copy = Copy(lists.parse(request.POST.get("ranking", "")), request.POST.get("stamp", ""))
        action = request.POST.get("do", "")
        _act(ballot, copy, action, staff)
        if action == "submit" and not copy.error:
            return redirect(f"{request.path}?receipt")
        stored = ballot.stored()
    else:
        stored = ballot.stored()
        copy = Copy(stored.tiers if stored.draft is None else stored.draft, f"{phase.pk}.{stored.version}")

    known = ballot.among(lists.flat([*copy.tiers, *stored.tiers, *(stored.draft or ())]))
    gone = set(lists.flat(copy.tiers)) - known.keys()
    copy.tiers = lists.without(copy.tiers, *gone)
    context: dict[str, object] = {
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
    }
    status = 409 if copy.error else 200
    if request.method == "POST" and request.headers.get("X-Part") == "editor":
        return render(request, "portal/ranking_editor.html", context, status=status)
    closed = "" if staff else deadlines.why_closed(phase, owner)
    context |= {"closed": closed, "deadline": deadlines.extended(phase, owner, phase.deadline)}
    is_receipt = "receipt" in request.GET and stored.submitted_at
    if request.method == "GET" and (is_receipt or closed):
        return render(request, "portal/receipt.html", context)
    return render(request, "portal/ranking.html", context | _catalogue(request, ballot), status=status)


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


def _catalogue(request: HttpRequest, ballot: Ballot) -> dict[str, object]:
    """The side of the form to choose from. Of thousands of candidates, only one page's are loaded whole."""
    owner = ballot.owner
    listed_me = admirers(ballot.phase, owner) if ballot.over is Role.STUDENT else {}
    columns = ("pk", "key", "name", "fields", "about", "country", "lecturer__name", "lecturer__key")
    rows = list(ballot.candidates.values_list(*columns, named=True))
    keywords = sorted({word for row in rows for word in row.fields}, key=str.casefold)
    if field := request.GET.get("field"):
        rows = [row for row in rows if field in row.fields]
    rows.sort(
        key=lambda row: (
            row.pk not in listed_me,
            -overlap(owner.fields, row.fields) if owner.fields else 0,
            listing.natural(row.name or row.key),
        )
    )

    def text(row: Any) -> str:
        lecturer, country = row.lecturer__name or row.lecturer__key or "", COUNTRIES.get(row.country, "")
        return " ".join([row.name or row.key, *row.fields, row.about, lecturer, country])

    options = listing.of_rows(request, "options", rows, text=text, size=10)
    shown = [row.pk for row in options.page]
    people = ballot.candidates.select_related("lecturer")
    found = (people.prefetch_related("documents") if ballot.over is Role.STUDENT else people).in_bulk(shown)
    options.page.object_list = [(found[pk], listed_me.get(pk)) for pk in shown if pk in found]
    return {"options": options, "keywords": keywords[:_MOST_KEYWORDS]}
