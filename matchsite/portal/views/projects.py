"""A lecturer's own projects."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from matchsite.accounts.sessions import account_of
from matchsite.intake import proposals
from matchsite.pages.forms import bind, refusals_shown_in
from matchsite.pages.person_form import PersonForm
from matchsite.portal.access import participant_required
from matchsite.portal.views.own import own_page
from matchsite.programmes.models import Participant
from matchsite.tables.dataset import Role


@participant_required
def my_projects(request: HttpRequest, me: Participant, pk: int | None = None) -> HttpResponse:
    if me.role != Role.LECTURER:
        raise Http404
    fresh = Participant(programme=me.programme, role=Role.PROJECT, lecturer=me)
    project = fresh if pk is None else get_object_or_404(me.projects, pk=pk)
    form = bind(PersonForm, request, person=project, columns=proposals.COLUMNS)
    form.fields["name"].required = True
    if form.is_valid():
        with refusals_shown_in(form):
            proposals.save(project, form.fill_in()[1], by=account_of(request))
            messages.success(request, f"“{project}” is saved.")
            return redirect("my-projects", me.pk)
    return own_page(request, me, "projects", form=form, edited=pk)


@participant_required
@require_POST
def withdraw_project(request: HttpRequest, me: Participant, pk: int) -> HttpResponse:
    proposals.withdraw(get_object_or_404(me.projects, pk=pk), by=account_of(request))
    messages.success(request, "The project is withdrawn.")
    return redirect("my-projects", me.pk)
