"""The pages that only a selection has: choosing who goes on, and offers."""

from django.contrib import messages
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from algorithms.selection import GRADES
from matchsite.accounts.sessions import account_of
from matchsite.allocations import advancing, exports, offers, standing
from matchsite.dashboard.access import coordinator_required
from matchsite.dashboard.forms.phases import CutForm
from matchsite.intake import screening
from matchsite.pages import listing
from matchsite.pages.downloads import download
from matchsite.programmes import pools
from matchsite.programmes.models import Offer, Participant, Programme
from matchsite.refusal import Refusal
from matchsite.wording import counted

_FILTERS: dict[str, dict[str, object]] = {
    "removed": {"status": Participant.Status.REMOVED},
    "flagged": {"flags__gt": 0},
    "": {"status": Participant.Status.ACTIVE},
}


@coordinator_required
def screen(request: HttpRequest, programme: Programme) -> HttpResponse:
    if not programme.is_selection:
        raise Http404
    if request.method == "POST":
        removed = _remove(request, programme)
        messages.success(
            request,
            f"{counted(removed, 'applicant is', 'applicants are')} removed. They have not been told yet.",
        )
        return redirect(request.get_full_path())
    show = request.GET.get("show", "")
    rows = screening.applicants(programme).filter(**_FILTERS.get(show, _FILTERS[""]))
    sorts = {"name": "name", "grade": "mean_grade", "score": "mean_score"}
    shown = listing.of_query(
        request, "applicants", rows.prefetch_related("grades_as_student"), search=["key", "name"], sorts=sorts
    )
    context = {
        "programme": programme,
        "applicants": shown,
        "show": show,
        "cut": CutForm(programme),
        "active": pools.active_students(programme).count(),
        "can_advance": not advancing.why_not(programme.phase),
    }
    return render(request, "dashboard/screening.html", context)


def _remove(request: HttpRequest, programme: Programme) -> int:
    cut = CutForm(programme, data=request.POST)
    if cut.is_valid():
        worst = cut.cleaned_data["worst"]
        students, reason = (
            screening.graded_worse_than(programme, worst),
            f"Mean grade worse than {GRADES[worst - 1]}.",
        )
    else:
        ticked = [pk for pk in request.POST.getlist("student") if pk.isdecimal() and len(pk) < 16]
        if not ticked:
            raise Refusal("Tick the applicants to remove first.")
        students = programme.participants.filter(pk__in=ticked)
        reason = (
            " ".join(request.POST.get("reason", "").replace("\0", "").split())[:500] or "Removed by staff."
        )
    return standing.remove(programme, students, reason, by=account_of(request))


@coordinator_required
def offer_list(request: HttpRequest, programme: Programme) -> HttpResponse:
    made = pools.offers(programme)
    counts = dict(made.order_by().values_list("state").annotate(Count("pk")))
    sorts = {"student": "student__name", "advisor": "partner__name", "state": "state"}
    search = ["student__name", "student__key", "partner__name", "coadvisor__name"]
    rows = made.select_related("student", "partner", "coadvisor", "phase")
    context = {
        "programme": programme,
        "counts": [
            (state.label, counts.get(state, 0)) for state in Offer.State if state != Offer.State.WITHDRAWN
        ],
        "offers": listing.of_query(request, "offers", rows, search=search, sorts=sorts),
    }
    return render(request, "dashboard/offers.html", context)


@coordinator_required
def answer_for(request: HttpRequest, programme: Programme, pk: int) -> HttpResponse:
    offer = get_object_or_404(pools.offers(programme), pk=pk)
    if request.POST.get("answer") in ("accept", "decline"):
        offers.answer(offer, accept=request.POST["answer"] == "accept", by=account_of(request), as_staff=True)
        messages.success(request, "The answer is recorded.")
        return redirect("offers", programme.slug)
    return render(request, "dashboard/answer_for.html", {"programme": programme, "offer": offer})


@coordinator_required
def offers_csv(request: HttpRequest, programme: Programme) -> HttpResponse:
    return download(exports.offers_csv(programme), f"{programme.slug}-offers.csv")
