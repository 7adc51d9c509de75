from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Count, Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from matchsite.accounts.sessions import account_of
from matchsite.allocations import advancing
from matchsite.allocations.models import Allocation
from matchsite.dashboard import guidance, progress
from matchsite.dashboard.access import coordinator_required, staff_required
from matchsite.dashboard.forms.programmes import CoordinatorForm, NewProgrammeForm, RulesForm, SettingsForm
from matchsite.pages import listing
from matchsite.pages.forms import bind, refusals_shown_in
from matchsite.portal.access import roles_of
from matchsite.programmes import founding
from matchsite.programmes.deadlines import is_collecting
from matchsite.programmes.demand import demand
from matchsite.programmes.models import Programme
from matchsite.tables.dataset import Role


@staff_required
def programme_list(request: HttpRequest) -> HttpResponse:
    students = Count("participants", filter=Q(participants__role=Role.STUDENT))
    programmes = account_of(request).programmes.annotate(students=students).order_by("name", "pk")
    return render(
        request,
        "dashboard/programmes.html",
        {"programmes": programmes, "has_roles": roles_of(request).exists()},
    )


@staff_required
def new_programme(request: HttpRequest) -> HttpResponse:
    form = bind(NewProgrammeForm, request)
    if form.is_valid():
        return redirect(founding.create_programme(coordinator=account_of(request), **form.cleaned_data))
    return render(request, "dashboard/new_programme.html", {"form": form})


@coordinator_required
def overview(request: HttpRequest, programme: Programme) -> HttpResponse:
    wanted = demand(programme.phase)
    sorts = {
        "name": lambda entry: str(entry.place),
        "seats": lambda entry: entry.seats,
        "first": lambda entry: entry.first,
        "listed": lambda entry: entry.listed,
    }
    places = listing.of_rows(
        request,
        "demand",
        wanted.places,
        text=lambda entry: f"{entry.place} {entry.place.key} {entry.place.lecturer or ''}",
        sorts=sorts,
        size=10,
    )
    context = {
        "programme": programme,
        "demand": wanted,
        "places": places,
        "runs": programme.phase.runs.all()[:3],
        "tallies": progress.tallies(programme.phase),
        "steps": progress.steps(programme),
        "is_collecting": is_collecting(programme.phase),
        "can_skip": not advancing.why_not(programme.phase)
        and not Allocation.objects.filter(phase=programme.phase).exists(),
        "next": guidance.next_action(programme),
    }
    return render(request, "dashboard/overview.html", context)


@coordinator_required
def programme_settings(request: HttpRequest, programme: Programme) -> HttpResponse:
    form = bind(SettingsForm, request, instance=Programme.objects.get(pk=programme.pk))
    if form.is_valid():
        try:
            founding.change_settings(
                Programme.objects.get(pk=programme.pk), form.cleaned_data, by=account_of(request)
            )
        except ValidationError as error:
            form.add_error(None, error)
        else:
            messages.success(request, "The settings are saved.")
            return redirect("settings", programme.slug)
    return render(request, "dashboard/settings.html", {"programme": programme, "form": form})


@coordinator_required
def rules(request: HttpRequest, programme: Programme) -> HttpResponse:
    if not programme.is_selection:
        raise Http404
    form = bind(RulesForm, request, programme=programme)
    if form.is_valid():
        with refusals_shown_in(form):
            founding.set_rules(programme, form.cleaned_data, by=account_of(request))
            messages.success(request, "The rules are saved. They apply from the next run.")
            return redirect("rules", programme.slug)
    return render(request, "dashboard/rules.html", {"programme": programme, "form": form})


@coordinator_required
def coordinators(request: HttpRequest, programme: Programme) -> HttpResponse:
    form = bind(CoordinatorForm, request)
    context: dict[str, object] = {"programme": programme, "form": form}
    if form.is_valid():
        email = form.cleaned_data["email"]
        context |= {
            "added": email,
            "link": founding.add_coordinator(programme, email, by=account_of(request)),
            "form": CoordinatorForm(),
        }
    return render(request, "dashboard/coordinators.html", context)


@coordinator_required
@require_POST
def remove_coordinator(request: HttpRequest, programme: Programme, pk: int) -> HttpResponse:
    account = get_object_or_404(programme.coordinators, pk=pk)
    founding.remove_coordinator(programme, account, by=account_of(request))
    messages.success(request, f"{account} no longer coordinates {programme}.")
    return redirect("home") if account == request.user else redirect("coordinators", programme.slug)
