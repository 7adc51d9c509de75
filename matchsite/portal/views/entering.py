"""The pages that need no sign-in. Following a link shows a button, so a mail scanner uses nothing up."""

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache

from matchsite.accounts import links, sessions
from matchsite.accounts.throttling import is_excessive
from matchsite.intake import entering
from matchsite.pages.forms import bind, refusals_shown_in
from matchsite.portal.access import roles_of
from matchsite.portal.forms import AddressForm, RegistrationForm
from matchsite.programmes.models import Programme
from matchsite.refusal import Refusal


def _sent(request: HttpRequest, email: str, *, certain: bool) -> HttpResponse:
    context = {"email": email, "certain": certain, "sends_mail": settings.SENDS_MAIL}
    return render(request, "portal/sent.html", context)


def _dead_link(
    request: HttpRequest, why: str = "This link has been used already, or it has expired."
) -> HttpResponse:
    return render(request, "portal/sign_in.html", {"form": AddressForm(), "why": why}, status=410)


def _too_many(request: HttpRequest) -> HttpResponse:
    return render(request, "portal/too_many.html", status=429)


def sign_in(request: HttpRequest) -> HttpResponse:
    form = bind(AddressForm, request)
    if form.is_valid():
        if is_excessive(request):
            return _too_many(request)
        entering.request_link(form.cleaned_data["email"])
        return _sent(request, form.cleaned_data["email"], certain=False)
    return render(request, "portal/sign_in.html", {"form": form})


def forgotten_password(request: HttpRequest) -> HttpResponse:
    form = bind(AddressForm, request)
    if form.is_valid():
        if is_excessive(request):
            return _too_many(request)
        entering.request_password_link(form.cleaned_data["email"])
    context = {"form": form, "sends_mail": settings.SENDS_MAIL}
    return render(request, "portal/forgotten_password.html", context)


@never_cache
def use_link(request: HttpRequest, scope: str, token: str) -> HttpResponse:
    account = links.owner_of(scope, token)
    if account and request.method != "POST":
        return render(request, "portal/use_link.html", {"title": "Sign in", "email": account.email})
    if account and links.use_up(account):
        sessions.sign_in(request, account, links.grant_for(scope))
        return redirect("my-pages")
    return redirect("my-pages") if roles_of(request).exists() else _dead_link(request)


def call(request: HttpRequest, slug: str) -> HttpResponse:
    programme = get_object_or_404(Programme, slug=slug)
    if not programme.call_open:
        raise Http404
    form = bind(RegistrationForm, request)
    if form.is_valid():
        if is_excessive(request):
            return _too_many(request)
        with refusals_shown_in(form):
            entering.register(programme, form.cleaned_data["name"], form.cleaned_data["email"])
            return _sent(request, form.cleaned_data["email"], certain=True)
    context = {"programme": programme, "form": form, "is_open": entering.call_is_open(programme)}
    with timezone.override(programme.zone):
        return render(request, "portal/call.html", context)


@never_cache
def confirm(request: HttpRequest, slug: str, token: str) -> HttpResponse:
    programme = Programme.objects.filter(slug=slug).first()
    applicant = programme and entering.applicant_in(programme, token)
    if not (programme and applicant):
        return redirect("my-pages") if roles_of(request).exists() else _dead_link(request)
    if request.method != "POST":
        return render(
            request, "portal/use_link.html", {"title": "Confirm your address", "email": applicant[1]}
        )
    try:
        sessions.sign_in(request, entering.confirm(programme, token), links.grant_for(programme.pk))
    except Refusal as refusal:
        return _dead_link(request, str(refusal))
    return redirect("my-pages")
