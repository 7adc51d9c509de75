from django.contrib import messages
from django.db.models import Exists, OuterRef
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from matchsite.accounts.sessions import account_of
from matchsite.allocations import standing
from matchsite.dashboard.access import coordinator_required
from matchsite.intake import marks
from matchsite.intake.marking import PILES
from matchsite.intake.rankings import lists_of
from matchsite.pages import listing
from matchsite.pages.forms import bind, refusals_shown_in
from matchsite.pages.people import suggestions
from matchsite.pages.person_form import PersonForm
from matchsite.portal.views.marking import marking_page
from matchsite.portal.views.ranking import ranking_page
from matchsite.programmes import pools
from matchsite.programmes.models import Participant, Programme
from matchsite.programmes.people import delete_person, editable_columns
from matchsite.programmes.snapshot import columns
from matchsite.tables.dataset import Role, noun

_SORTS = {column: column for column in ("key", "name", "capacity", "interviews", "hires", "country")}
_SORTS |= {"email": "account__email", "lecturer": "lecturer__name"}
_FRAME = "dashboard/base.html"


def _role(programme: Programme, role: str) -> Role:
    if role not in programme.spec.roles:
        raise Http404
    return Role(role)


@coordinator_required
def people(request: HttpRequest, programme: Programme, role: str) -> HttpResponse:
    shown, phase = _role(programme, role), programme.phase
    rows = programme.participants.filter(role=shown).select_related("account", "lecturer")
    if request.GET.get("show") == "waiting":
        rows = rows.filter(pk__in=pools.waiting(phase).values("pk"))
    rows = rows.annotate(
        answered=Exists(phase.answers.filter(person=OuterRef("pk"))),
        asked=Exists(pools.asked(phase).filter(pk=OuterRef("pk"))),
    )
    search = ["key", "name", "account__email", "lecturer__name"]
    context = {
        "programme": programme,
        "role": shown,
        "columns": columns(programme, shown),
        "people": listing.of_query(request, "people", rows, search=search, sorts=_SORTS),
    }
    return render(request, "dashboard/people.html", context)


@coordinator_required
def suggest(request: HttpRequest, programme: Programme, role: str) -> HttpResponse:
    everyone = programme.participants
    return suggestions(
        request,
        everyone.exclude(role=Role.PROJECT)
        if role == "person"
        else everyone.filter(role__in=role.split("-")),
    )


@coordinator_required
def add_person(request: HttpRequest, programme: Programme, role: str) -> HttpResponse:
    return _edit(request, Participant(programme=programme, role=_role(programme, role)))


@coordinator_required
def person(request: HttpRequest, programme: Programme, pk: int) -> HttpResponse:
    return _edit(request, get_object_or_404(programme.participants, pk=pk))


def _edit(request: HttpRequest, edited: Participant) -> HttpResponse:
    programme, role = edited.programme, Role(edited.role)
    title = str(edited) if edited.pk else f"New {noun(role)}"
    form = bind(PersonForm, request, person=edited, columns=editable_columns(edited))
    if form.is_valid():
        with refusals_shown_in(form):
            form.save(account_of(request))
            messages.success(request, f"{edited} is saved.")
            return redirect("people", programme.slug, edited.role)
    context = {"programme": programme, "person": edited, "title": title, "form": form}
    return render(request, "dashboard/person.html", context | (_dossier(edited) if edited.pk else {}))


def _dossier(of: Participant) -> dict[str, object]:
    phase = of.programme.phase
    held = {ranking.over: ranking for ranking in of.rankings.filter(phase=phase).select_related("entered_by")}
    known = of.programme.participants.in_bulk(
        pk for ranking in held.values() for tier in ranking.tiers for pk in tier
    )
    open_lists = lists_of(phase, of)
    rankings = [
        (
            Role(over),
            held.get(over),
            [[known[pk] for pk in tier] for tier in held[over].tiers] if over in held else [],
            over in open_lists,
        )
        for over in dict.fromkeys([*open_lists, *held])
    ]
    return {
        "rankings": rankings,
        "scoring": marks.scoring_of(of),
        "grading": marks.grading_of(of),
        "grades": of.grades_as_student.select_related("partner__evaluator"),
        "scores": phase.scores.filter(student=of).select_related("partner").order_by("value"),
        "events": of.events.select_related("actor")[:10],
    }


@coordinator_required
def enter_ranking(request: HttpRequest, programme: Programme, pk: int, over: str) -> HttpResponse:
    owner = get_object_or_404(programme.participants, pk=pk)
    return ranking_page(
        request, owner, over, frame=_FRAME, back=owner.get_absolute_url(), staff=account_of(request)
    )


@coordinator_required
def enter_marks(request: HttpRequest, programme: Programme, pk: str, which: str) -> HttpResponse:
    reader = get_object_or_404(programme.participants, pk=pk)
    pile = PILES[which](reader)
    return marking_page(
        request, pile, frame=_FRAME, back=reader.get_absolute_url(), staff=account_of(request)
    )


@coordinator_required
def change_standing(request: HttpRequest, programme: Programme, pk: str, change: str) -> HttpResponse:
    student = get_object_or_404(programme.participants, role=Role.STUDENT, pk=pk)
    if request.method != "POST":
        return render(
            request, "dashboard/standing.html", {"programme": programme, "person": student, "change": change}
        )
    if change == "withdraw":
        standing.withdraw(student, by=account_of(request))
        messages.success(request, f"{student} has withdrawn.")
    else:
        standing.bring_back(student, by=account_of(request))
        messages.success(request, f"{student} takes part again. Place them in the draft, or start a new run.")
    return redirect(student)


@coordinator_required
def remove_person(request: HttpRequest, programme: Programme, pk: int) -> HttpResponse:
    doomed = get_object_or_404(programme.participants, pk=pk)
    if request.method == "POST":
        delete_person(doomed, by=account_of(request))
        messages.success(request, f"{doomed} is deleted.")
        return redirect("people", programme.slug, doomed.role)
    return render(request, "dashboard/delete_person.html", {"programme": programme, "person": doomed})
