from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.tokens import default_token_generator
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from matchsite.accounts import sessions, staff
from matchsite.accounts.forms import FirstCoordinatorForm, PasswordForm, StaffSignInForm
from matchsite.accounts.models import Account
from matchsite.pages.forms import bind, refusals_shown_in


class StaffSignIn(LoginView):
    template_name = "accounts/staff_sign_in.html"
    authentication_form = StaffSignInForm

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        sessions.sign_in(self.request, form.get_user(), sessions.STAFF)
        return redirect(self.get_success_url())


def first_coordinator(request: HttpRequest, token: str) -> HttpResponse:
    if not staff.may_create_first(token):
        return render(request, "accounts/used_link.html", status=410)
    form = bind(FirstCoordinatorForm, request)
    if form.is_valid():
        with refusals_shown_in(form):
            sessions.sign_in(request, staff.create_first_coordinator(**form.cleaned_data), sessions.STAFF)
            return redirect("home")
    return render(request, "accounts/password.html", {"form": form, "title": "Create the first coordinator"})


def set_password(request: HttpRequest, pk: int, token: str) -> HttpResponse:
    account = Account.objects.filter(pk=pk, is_staff=True).first()
    if account is None or not default_token_generator.check_token(account, token):
        return render(request, "accounts/used_link.html", status=410)
    form = bind(PasswordForm, request, initial={"name": account.name})
    if form.is_valid():
        account.name = form.cleaned_data["name"]
        account.set_password(form.cleaned_data["password"])
        account.save()
        sessions.sign_in(request, account, sessions.STAFF)
        return redirect("home")
    return render(request, "accounts/password.html", {"form": form, "title": "Choose your password"})
