"""Who may open a participant's pages: that participant, and nobody else."""

from functools import wraps
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.cache import never_cache

from matchsite.accounts import sessions
from matchsite.accounts.links import LETTER, grant_for
from matchsite.pages.guards import View, run_within
from matchsite.programmes.models import Participant


def roles_of(request: HttpRequest) -> QuerySet[Participant]:
    """The signed-in person's entries, as far as the way they signed in proves them to be theirs."""
    if not request.user.is_authenticated:
        return Participant.objects.none()
    account = sessions.account_of(request)
    roles = account.roles.select_related("programme", "account")
    if sessions.has_grant(request, grant_for(LETTER)):
        return roles
    programmes = {
        pk for pk in roles.values_list("programme", flat=True) if sessions.has_grant(request, grant_for(pk))
    }
    if sessions.is_staff(request):
        programmes.update(account.programmes.values_list("pk", flat=True))
    return roles.filter(programme__in=programmes)


def participant_required(view: View) -> View:
    """Pass the view the entry that the address names. Anyone else's is a 404."""

    @wraps(view)
    def guarded(request: HttpRequest, me: int, **arguments: Any) -> HttpResponseBase:
        if not request.user.is_authenticated:
            return redirect("sign-in")
        person = get_object_or_404(roles_of(request), pk=me)
        return run_within(
            person.programme, request, lambda: view(request, person, **arguments), page_of(person)
        )

    return never_cache(guarded)


def page_of(person: Participant) -> str:
    return reverse("my-page", args=[person.pk])
