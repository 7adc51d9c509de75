"""The two pages that go with the API: one's tokens, and the schema's browser."""

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from matchsite.accounts import sessions
from matchsite.api import tokens
from matchsite.pages.forms import bind, refusals_shown_in


class TokenForm(forms.Form):
    name = forms.CharField(max_length=100, help_text="What it is for, such as “Student records sync”.")


@never_cache
@login_required(login_url="sign-in", redirect_field_name=None)
def token_list(request: HttpRequest) -> HttpResponse:
    form, secret = bind(TokenForm, request), ""
    if form.is_valid():
        with refusals_shown_in(form):
            grants = request.session.get("grants", [])
            secret = tokens.issue(sessions.account_of(request), form.cleaned_data["name"], grants)
            form = TokenForm()
    context = {"form": form, "secret": secret, "tokens": tokens.managed_by(request)}
    return render(request, "api/tokens.html", context)


@login_required(login_url="sign-in", redirect_field_name=None)
@require_POST
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    token = next((each for each in tokens.managed_by(request) if each.pk == pk), None)
    if token is None:
        raise Http404
    token.delete()
    messages.success(request, f"“{token}” is revoked.")
    return redirect("tokens")


def browser(request: HttpRequest) -> HttpResponse:
    return render(request, "api/browser.html")
