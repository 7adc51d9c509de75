"""A person's data, and erasing a person or the programme."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from matchsite.accounts.sessions import account_of
from matchsite.dashboard.access import coordinator_required
from matchsite.pages.downloads import download
from matchsite.privacy import copies, erasing
from matchsite.programmes.models import Participant, Programme
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Role


def _person(programme: Programme, pk: int) -> Participant:
    person: Participant = get_object_or_404(programme.participants.exclude(role=Role.PROJECT), pk=pk)
    return person


@coordinator_required
def person_data(request: HttpRequest, programme: Programme, pk: int) -> HttpResponse:
    return download(
        copies.copy_for(_person(programme, pk), by_staff=True), f"{programme.slug}-person-{pk}.zip"
    )


@coordinator_required
def erase_person(request: HttpRequest, programme: Programme, pk: int) -> HttpResponse:
    person = _person(programme, pk)
    if request.method == "POST":
        erasing.erase_person(person, by=account_of(request))
        messages.success(request, "The person is erased.")
        return redirect("people", programme.slug, person.role)
    context = {"programme": programme, "person": person, "entries": erasing.entries_of(person)}
    return render(request, "dashboard/erase_person.html", context)


@coordinator_required
def erase_programme(request: HttpRequest, programme: Programme) -> HttpResponse:
    if request.method == "POST":
        if request.POST.get("name", "").strip() != programme.name:
            raise Refusal("That is not the programme’s name, so nothing was erased.")
        erasing.erase_programme(programme)
        messages.success(request, f"{programme} is erased.")
        return redirect("home")
    context = {"programme": programme, "reason": erasing.why_not_finished(programme)}
    return render(request, "dashboard/erase_programme.html", context)
