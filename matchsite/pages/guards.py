"""What every guarded view of a programme has in common."""

from collections.abc import Callable

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme

from matchsite.programmes.models import Programme
from matchsite.refusal import Refusal

View = Callable[..., HttpResponseBase]


def run_within(
    programme: Programme, request: HttpRequest, view: Callable[[], HttpResponseBase], home: str
) -> HttpResponseBase:
    """Run a view in the programme's time zone, and show a refusal on the page that the request came from."""
    with timezone.override(programme.zone):
        try:
            return view()
        except Refusal as refusal:
            messages.error(request, str(refusal))
            back = request.headers.get("Referer", "")
            is_ours = request.method == "POST" and url_has_allowed_host_and_scheme(back, request.get_host())
            return redirect(back if is_ours else home)
