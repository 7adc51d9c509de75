"""Scoring, grading and ticking: a pile of people, each with their particulars and a row of marks."""

import re
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render

from algorithms.selection import overlap
from matchsite.accounts.models import Account
from matchsite.allocations.models import Allocation, Match
from matchsite.intake import marks
from matchsite.intake.candidates import admirers
from matchsite.intake.piles import Pile
from matchsite.intake.ticks import endorsing_of
from matchsite.pages import listing
from matchsite.portal.access import page_of, participant_required
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Participant
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Role

_FIELD = re.compile(r"mark-([0-9]{1,15})")


@dataclass(frozen=True)
class Application:
    student: Participant
    saved: int | None
    shown: int | None
    listed_me: bool
    interviewed: bool


@participant_required
def my_scores(request: HttpRequest, me: Participant) -> HttpResponse:
    return marking_page(request, marks.scoring_of(me), frame="portal/base.html", back=page_of(me))


@participant_required
def my_grades(request: HttpRequest, me: Participant) -> HttpResponse:
    return marking_page(request, marks.grading_of(me), frame="portal/base.html", back=page_of(me))


@participant_required
def my_graduate(request: HttpRequest, me: Participant, pk: int) -> HttpResponse:
    pile = endorsing_of(get_object_or_404(me.graduates, pk=pk))
    return marking_page(request, pile, frame="portal/base.html", back=page_of(me))


def marking_page(
    request: HttpRequest, pile: Pile | None, *, frame: str, back: str, staff: Account | None = None
) -> HttpResponse:
    if pile is None:
        raise Refusal("There are no applications to mark at the moment.")
    typed, error = {}, ""
    if request.method == "POST":
        typed = _changed_marks(request)
        finishing = "finish" in request.POST and bool(pile.activity)
        try:
            if request.POST.get("phase") != str(pile.phase.pk):
                raise Refusal("The programme has moved on to its next phase. Reload this page.")
            pile.save(typed, staff=staff)
            if finishing:
                pile.finish(staff=staff)
        except Refusal as refusal:
            error = str(refusal)
        if request.headers.get("Accept") == "application/json":
            return JsonResponse({"error": error, "tally": pile.tally()}, status=409 if error else 200)
        if not error:
            messages.success(request, "Thank you. Your answers are in." if finishing else "Saved.")
            return redirect(back if finishing else request.get_full_path())
    context = {
        "frame": frame,
        "back": back,
        "staff": staff,
        "me": pile.reader,
        "programme": pile.phase.programme,
        "pile": pile,
        "is_scoring": isinstance(pile, marks.Scoring),
        "closed": "" if staff else pile.why_closed(),
        "error": error,
        "applications": _applications(request, pile, typed),
    }
    return render(request, "portal/marking.html", context, status=409 if error else 200)


def _changed_marks(request: HttpRequest) -> dict[int, int | None]:
    """Only what was changed on this page, so that an old tab does not undo a newer one's marks."""
    changed: dict[int, int | None] = {}
    for name in request.POST:
        value = request.POST.get(name, "")
        if (field := _FIELD.fullmatch(name)) and value != request.POST.get(f"was-{field[1]}"):
            changed[int(field[1])] = int(value) if re.fullmatch("[0-9]", value) else 0 if value else None
    return changed


def _applications(request: HttpRequest, pile: Pile, typed: dict[int, int | None]) -> listing.Listing:
    saved, advisor = pile.marks(), pile.advisor
    listed_me: set[int] = set()
    interviewed: set[int] = set()
    if pile.activity and advisor.role != Role.STUDENT:
        listed_me = set(admirers(pile.phase, advisor))
        interviews = Allocation.objects.published().filter(phase__kind=PhaseKind.INTERVIEWS)
        interviewed = set(
            Match.objects.filter(allocation__in=interviews, partner=advisor).values_list("student", flat=True)
        )
    rows: list[Any] = list(pile.people().values_list("pk", "key", "name", "fields", named=True))
    rows.sort(
        key=lambda row: (
            row.pk not in listed_me,
            row.pk not in interviewed,
            -overlap(advisor.fields, row.fields),
        )
    )
    match request.GET.get("show"):
        case "marked":
            rows = [row for row in rows if saved.get(row.pk)]
        case "unmarked":
            rows = [row for row in rows if not saved.get(row.pk)]
        case "interviewed":
            rows = [row for row in rows if row.pk in interviewed]
    shown = listing.of_rows(
        request, "pile", rows, text=lambda row: " ".join([row.name or row.key, *row.fields]), size=25
    )
    pks, typed = [row.pk for row in shown.page], saved | typed
    people = pile.people().prefetch_related("documents", "grades_as_student").in_bulk(pks)
    shown.page.object_list = [
        Application(people[pk], saved.get(pk), typed.get(pk), pk in listed_me, pk in interviewed)
        for pk in pks
        if pk in people
    ]
    return shown
