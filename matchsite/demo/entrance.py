"""The way into the demo. Its links can be used again, so that one browser can try every role."""

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac

from matchsite.accounts import sessions
from matchsite.accounts.models import Account
from matchsite.demo import programmes


def _key() -> str:
    return salted_hmac("demo", "entrance", algorithm="sha256").hexdigest()[:24]


def open_demo() -> dict[str, str]:
    """Build the demo if need be, and return a sign-in link for each role."""
    programmes.build()
    return {"Coordinator": settings.SITE_URL + reverse("demo", args=[_key()])}


def enter(request: HttpRequest, key: str) -> HttpResponse:
    if not (settings.DEMO and constant_time_compare(key, _key())):
        raise Http404
    if request.method == "POST":
        sessions.sign_in(request, Account.objects.get(email=programmes.COORDINATOR), sessions.STAFF)
        return redirect("home")
    return render(request, "demo/enter.html")
