from django.contrib import messages
from django.db.models import Exists, OuterRef, Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from matchsite.dashboard.access import coordinator_required
from matchsite.dashboard.forms.people import PersonForm
from matchsite.pages import listing
from matchsite.pages.forms import bind, refusals_shown_in
from matchsite.pages.people import suggestions
from matchsite.programmes.kinds import noun
from matchsite.programmes.models import Participant, Programme
from matchsite.programmes.people import delete_person
from matchsite.programmes.snapshot import columns
from matchsite.tables.dataset import Role

_SORTS = {
    "id": "key",
    "name": "name",
    "email": "account__email",
    "capacity": "capacity",
    "lecturer": "lecturer__name",
}


def _role(programme: Programme, role: str) -> Role:
    if role not in programme.spec.roles:
        raise Http404
    return Role(role)


@coordinator_required
def people(request: HttpRequest, programme: Programme, role: str) -> HttpResponse:
    shown = _role(programme, role)
    rows = programme.participants.filter(role=shown).select_related("account", "lecturer")
    rows = rows.annotate(answered=Exists(programme.phase.rankings.filter(owner=OuterRef("pk"))))
    if request.GET.get("show") == "waiting":
        rows = rows.filter(Q(answered=False))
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
    return suggestions(request, programme.participants.filter(role=role))


@coordinator_required
def add_person(request: HttpRequest, programme: Programme, role: str) -> HttpResponse:
    return _edit(request, Participant(programme=programme, role=_role(programme, role)))


@coordinator_required
def person(request: HttpRequest, programme: Programme, pk: int) -> HttpResponse:
    return _edit(request, get_object_or_404(programme.participants, pk=pk))


def _edit(request: HttpRequest, edited: Participant) -> HttpResponse:
    programme = edited.programme
    title = str(edited) if edited.pk else f"New {noun(edited.role)}"
    form = bind(PersonForm, request, person=edited)
    if form.is_valid():
        with refusals_shown_in(form):
            form.save()
            messages.success(request, f"{edited} is saved.")
            return redirect("people", programme.slug, edited.role)
    context = {"programme": programme, "person": edited, "title": title, "form": form}
    if edited.pk:
        names = {each.pk: str(each) for each in programme.participants.only("key", "name", "programme")}
        context["rankings"] = [
            (ranking, [[names[pk] for pk in tier] for tier in ranking.tiers])
            for ranking in edited.rankings.filter(phase=programme.phase)
        ]
    return render(request, "dashboard/person.html", context)


@coordinator_required
def remove_person(request: HttpRequest, programme: Programme, pk: int) -> HttpResponse:
    doomed = get_object_or_404(programme.participants, pk=pk)
    if request.method == "POST":
        delete_person(doomed)
        messages.success(request, f"{doomed} is deleted.")
        return redirect("people", programme.slug, doomed.role)
    return render(request, "dashboard/delete_person.html", {"programme": programme, "person": doomed})
