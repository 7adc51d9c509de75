"""Who may open the coordinators' pages."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache

from matchsite.accounts import sessions
from matchsite.refusal import Refusal

View = Callable[..., HttpResponseBase]


def staff_required(view: View) -> View:
    @wraps(view)
    def guarded(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        if not sessions.is_staff(request):
            return redirect_to_login(request.get_full_path() if request.method == "GET" else "/")
        return view(request, **arguments)

    return never_cache(guarded)


def coordinator_required(view: View) -> View:
    """Pass the view its programme, in that programme's time zone. Anyone else's programme is a 404.

    A refusal that the view lets through is shown on the page that the request came from.
    """

    @wraps(view)
    def guarded(request: HttpRequest, slug: str, **arguments: Any) -> HttpResponseBase:
        programme = get_object_or_404(sessions.account_of(request).programmes, slug=slug)
        with timezone.override(programme.zone):
            try:
                return view(request, programme, **arguments)
            except Refusal as refusal:
                messages.error(request, str(refusal))
                back = request.headers.get("Referer", "")
                is_ours = request.method == "POST" and url_has_allowed_host_and_scheme(
                    back, request.get_host()
                )
                return redirect(back if is_ours else programme)

    return staff_required(guarded)
