from typing import Any

from django import forms
from django.db import transaction
from django.urls import reverse

from matchsite.accounts.models import Account
from matchsite.intake import profiles
from matchsite.intake.documents import LARGEST_MEGABYTES
from matchsite.pages.people import PersonField
from matchsite.pages.person_form import PersonForm
from matchsite.programmes import deadlines
from matchsite.programmes.models import Participant
from matchsite.programmes.people import evaluator_for


def _email(**arguments: Any) -> forms.EmailField:
    widget = forms.EmailInput({"autocomplete": "email"})
    return forms.EmailField(label="E-mail address", max_length=254, widget=widget, **arguments)


class AddressForm(forms.Form):
    email = _email()


class RegistrationForm(forms.Form):
    name = forms.CharField(
        label="Full name", max_length=300, widget=forms.TextInput({"autocomplete": "name"})
    )
    email = _email(help_text="We send a link there, to confirm it. There is no password.")


class DocumentForm(forms.Form):
    file = forms.FileField(
        label="Add a document",
        help_text=f"A PDF of up to {LARGEST_MEGABYTES} MB. Readers see its file name.",
        widget=forms.FileInput({"accept": "application/pdf,.pdf"}),
    )


class ProfileForm(PersonForm):
    def __init__(self, person: Participant, **arguments: Any) -> None:
        super().__init__(person, profiles.own_columns(person), **arguments)
        self.fields["name"].required = True
        if isinstance(home := self.fields.get("home"), PersonField):
            home.widget.attrs["data-suggest"], home.by_address = (
                reverse("my-suggestions", args=[person.pk]),
                False,
            )
        if profiles.names_an_evaluator(person):
            help_text = "Who grades your share of the applications. Leave it blank to do that yourself."
            self.fields["evaluator_email"] = forms.EmailField(
                label="Your evaluator’s e-mail address", required=False, max_length=254, help_text=help_text
            )
            self.fields["evaluator_name"] = forms.CharField(
                label="Your evaluator’s name", required=False, max_length=300
            )
            if person.evaluator:
                self.initial["evaluator_email"] = person.evaluator.email
                self.initial["evaluator_name"] = person.evaluator.name

    @transaction.atomic
    def submit(self, by: Account) -> None:
        person = self.person
        deadlines.require_open(person.programme.phase, person)
        new_evaluator = "evaluator_email" in self.changed_data
        if new_evaluator:
            email, name = self.cleaned_data["evaluator_email"], self.cleaned_data["evaluator_name"]
            person.evaluator = evaluator_for(person.programme, email, name, by=by) if email else None
        self.save(by, ["evaluator"] if new_evaluator else [])
        profiles.saved(person)
