"""What a session may see depends on how it signed in, not only on whose account it is."""

from django.contrib import auth
from django.http import HttpRequest

from matchsite.accounts.models import Account

STAFF = "staff"


def sign_in(request: HttpRequest, account: Account, grant: str) -> None:
    auth.login(request, account, backend="django.contrib.auth.backends.ModelBackend")
    request.session["grants"] = sorted({grant, *request.session.get("grants", [])})


def has_grant(request: HttpRequest, grant: str) -> bool:
    return request.user.is_authenticated and grant in request.session.get("grants", [])


def is_staff(request: HttpRequest) -> bool:
    return has_grant(request, STAFF) and account_of(request).is_staff


def account_of(request: HttpRequest) -> Account:
    """The signed-in account, in a view that only signed-in people reach."""
    assert isinstance(request.user, Account)
    return request.user
