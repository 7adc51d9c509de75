from django import forms
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.password_validation import validate_password

from matchsite.accounts.models import normal_email


class StaffSignInForm(AuthenticationForm):
    username = forms.EmailField(
        label="E-mail address", widget=forms.EmailInput({"autofocus": True, "autocomplete": "username"})
    )
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": "That e-mail address and password do not belong together. Check both and try again.",
    }

    def clean_username(self) -> str:
        return normal_email(self.cleaned_data["username"])


class PasswordForm(forms.Form):
    name = forms.CharField(label="Your name", max_length=300)
    password = forms.CharField(
        help_text="At least 10 characters.",
        strip=False,
        validators=[validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )


class FirstCoordinatorForm(PasswordForm):
    email = forms.EmailField(label="E-mail address", max_length=254)
    field_order = ["name", "email", "password"]
