"""The way into the demo. Its links can be used again, so that one browser can try every role."""

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac

from matchsite.accounts import sessions
from matchsite.accounts.links import grant_for
from matchsite.accounts.models import Account
from matchsite.demo import programmes, separation
from matchsite.programmes.models import Participant
from matchsite.tables.dataset import Role

_COORDINATOR = "coordinator"
_ROLES = {
    "applicant": ("selection", Role.STUDENT),
    "evaluator": ("selection", Role.EVALUATOR),
    "advisor": ("selection", Role.ADVISOR),
    "co-advisor": ("selection", Role.COADVISOR),
    "student": ("projects", Role.STUDENT),
    "lecturer": ("projects", Role.LECTURER),
    "institution": ("affiliates", Role.EMPLOYER),
}


def _key() -> str:
    return salted_hmac("demo", "entrance", algorithm="sha256").hexdigest()[:24]


def open_demo() -> dict[str, str]:
    """Build the demo if need be, and return a sign-in link for each role."""
    separation.require_fit(settings.DATABASES["default"], demo=True)
    programmes.build()
    entrance = settings.SITE_URL + reverse("demo", args=[_key()])
    return {role.capitalize(): f"{entrance}?as={role}" for role in (_COORDINATOR, *_ROLES)}


def enter(request: HttpRequest, key: str) -> HttpResponse:
    if not (settings.DEMO and constant_time_compare(key, _key())):
        raise Http404
    role = request.POST.get("role")
    if role == _COORDINATOR:
        sessions.sign_in(request, Account.objects.get(email=programmes.COORDINATOR), sessions.STAFF)
    elif role in _ROLES:
        kind, entry = _ROLES[role]
        people = Participant.objects.filter(programme__is_demo=True, programme__kind=kind, role=entry)
        person = people.filter(account__is_demo=True, status=Participant.Status.ACTIVE).first()
        if person is None or person.account is None:
            raise Http404
        sessions.sign_in(request, person.account, grant_for(person.programme_id))
    else:
        context = {"roles": [_COORDINATOR, *_ROLES], "wanted": request.GET.get("as", _COORDINATOR)}
        return render(request, "demo/enter.html", context)
    request.session["demo"] = request.path
    return redirect("home")
