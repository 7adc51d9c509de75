"""Who may open the coordinators' pages."""

from functools import wraps
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.views.decorators.cache import never_cache

from matchsite.accounts import sessions
from matchsite.pages.guards import View, run_within


def staff_required(view: View) -> View:
    @wraps(view)
    def guarded(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        if not sessions.is_staff(request):
            return redirect_to_login(request.get_full_path() if request.method == "GET" else "/")
        return view(request, **arguments)

    return never_cache(guarded)


def coordinator_required(view: View) -> View:
    """Pass the view its programme, in that programme's time zone. Anyone else's programme is a 404."""

    @wraps(view)
    def guarded(request: HttpRequest, slug: str, **arguments: Any) -> HttpResponseBase:
        programme = get_object_or_404(sessions.account_of(request).programmes, slug=slug)
        home = programme.get_absolute_url()
        return run_within(programme, request, lambda: view(request, programme, **arguments), home)

    return staff_required(guarded)
