import unicodedata
from typing import Any

from django import forms
from django.urls import reverse

from matchsite.pages.people import PersonField
from matchsite.programmes.kinds import noun
from matchsite.programmes.models import Participant, Programme
from matchsite.programmes.people import save_person
from matchsite.programmes.snapshot import columns
from matchsite.tables.dataset import Role

_CAPACITY_HELP = {
    Role.STUDENT: "How many places they may hold. Blank means 1.",
    Role.LECTURER: "How many students they take in all. Blank means as many as their projects hold.",
}


def person_field(programme: Programme, role: Role, **arguments: Any) -> PersonField:
    arguments.setdefault("label", noun(role).capitalize())
    url = reverse("suggest", args=[programme.slug, role])
    return PersonField(programme.participants.filter(role=role), url, **arguments)


def _count(help_text: str) -> forms.IntegerField:
    return forms.IntegerField(required=False, min_value=0, max_value=10**9, help_text=help_text)


class PersonForm(forms.Form):
    """Has the fields that suit the person's role and programme."""

    def __init__(self, person: Participant, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.person = person
        role, programme = Role(person.role), person.programme
        available = {
            "name": forms.CharField(
                label="Title" if role is Role.PROJECT else "Name", required=False, max_length=300
            ),
            "email": forms.EmailField(label="E-mail address", required=False, max_length=254),
            "lecturer": person_field(programme, Role.LECTURER),
            "capacity": _count(_CAPACITY_HELP.get(role, "The number of seats. Blank means 1; 0 is allowed.")),
            "minimum": _count("The fewest students wanted. A run says where this is missed."),
            "target": _count("The number of students that would be ideal. Blank means the capacity."),
            "closable": forms.BooleanField(
                label="May stay empty instead of reaching its minimum", required=False
            ),
        }
        if person.pk is None:
            help_text = "As in your tables: a student number or a short code. It cannot be changed later."
            self.fields["key"] = forms.CharField(label="Id", max_length=200, help_text=help_text)
        for column in columns(programme, role):
            self.fields[column] = available[column]
            value = getattr(person, column)
            self.initial[column] = value.key if isinstance(value, Participant) else value

    def clean_key(self) -> str:
        return unicodedata.normalize("NFC", self.cleaned_data["key"])

    def save(self) -> None:
        values = dict(self.cleaned_data)
        email = values.pop("email", "")
        for name, value in values.items():
            setattr(self.person, name, value)
        save_person(self.person, email)


class PairForm(forms.Form):
    def __init__(self, programme: Programme, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.fields["student"] = person_field(programme, Role.STUDENT)
        self.fields["partner"] = person_field(programme, programme.spec.place)
