from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect

from matchsite.accounts import sessions
from matchsite.dashboard.views.programmes import programme_list


def home(request: HttpRequest) -> HttpResponseBase:
    """Staff start at their programmes, and everyone else at their own pages or the way to them."""
    return programme_list(request) if sessions.is_staff(request) else redirect("my-pages")
