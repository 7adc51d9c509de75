"""The form for one person's or project's details, which staff and the person themselves both use."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from django import forms

from algorithms.market.selection import DEFAULT_HIRES, DEFAULT_INTERVIEWS
from matchsite.accounts.models import Account
from matchsite.pages.people import person_field
from matchsite.programmes.models import Participant
from matchsite.programmes.people import save_person
from matchsite.tables import countries
from matchsite.tables.cells import MAX_FIELD
from matchsite.tables.dataset import Role

_CAPACITY_HELP = {
    Role.STUDENT: "The most places or interviews to hold at once. Blank means 1.",
    Role.EMPLOYER: "The most students to interview. Blank means 1.",
    Role.LECTURER: "The most students, over all projects. Blank means as many as the projects hold.",
}
_MOST_KEYWORDS = 10
_ABOUT = {
    Role.STUDENT: ("Statement", "A few sentences on background and interests, for supervisors to read."),
    Role.PROJECT: ("Description", "Shown to students as they choose."),
}


class KeywordsField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value

    def to_python(self, value: Any) -> Any:
        words = (" ".join(word.split()) for word in re.split("[,;]", super().to_python(value) or ""))
        return list({word.casefold(): word for word in words if word}.values())

    def validate(self, value: Any) -> None:
        if len(value) > _MOST_KEYWORDS or any(len(word) > MAX_FIELD for word in value):
            raise forms.ValidationError(
                f"Give up to {_MOST_KEYWORDS} keywords of {MAX_FIELD} characters at most."
            )


def _count(help_text: str, label: str | None = None) -> forms.IntegerField:
    return forms.IntegerField(label=label, required=False, min_value=0, max_value=10**9, help_text=help_text)


def _field(person: Participant, column: str) -> forms.Field:
    role, programme = Role(person.role), person.programme
    match column:
        case "key":
            help_text = "As in your tables, or blank to have one made up. It cannot be changed later."
            return forms.CharField(label="Id", required=False, max_length=200, help_text=help_text)
        case "name":
            return forms.CharField(
                label="Title" if role is Role.PROJECT else "Name", required=False, max_length=300
            )
        case "email":
            return forms.EmailField(label="E-mail address", required=False, max_length=254)
        case "about":
            label, help_text = _ABOUT.get(role, ("About", "Shown to students as they choose."))
            widget = forms.Textarea({"rows": 4})
            return forms.CharField(
                label=label, required=False, max_length=5000, help_text=help_text, widget=widget
            )
        case "lecturer" | "evaluator":
            return person_field(programme, Role(column), required=column == "lecturer")
        case "home":
            help_text = "Where the student studied, if that institution takes part. Start typing its name."
            return person_field(
                programme, Role.EMPLOYER, label="Home institution", required=False, help_text=help_text
            )
        case "fields" if role is Role.PROJECT:
            return KeywordsField(label="Keywords", required=False, help_text="With commas between them.")
        case "fields":
            return forms.MultipleChoiceField(
                label="Research fields",
                required=False,
                choices=[
                    (name, name) for name in dict.fromkeys([*programme.research_fields, *person.fields])
                ],
                widget=forms.CheckboxSelectMultiple,
                help_text=f"Up to {programme.rule('max_fields')}. Shared fields bring people together.",
            )
        case "country":
            help_text = "For the rule that a student’s advisor and co-advisor are in different countries."
            choices = [("", "Not stated"), *countries.COUNTRIES.items()]
            return forms.ChoiceField(required=False, choices=choices, help_text=help_text)
        case "interviews":
            return _count(
                f"The most applicants to interview. Blank means {DEFAULT_INTERVIEWS}.", "Interviews"
            )
        case "hires":
            return _count(f"The most students to take on. Blank means {DEFAULT_HIRES}.", "Positions")
        case "minimum":
            return _count(
                "The fewest students wanted. Some methods keep to it; the others say where it is missed."
            )
        case "target":
            return _count("The number of students that would be ideal. Blank means the capacity.")
        case "closable":
            return forms.BooleanField(label="May stay empty instead of reaching its minimum", required=False)
        case "keep":
            return forms.BooleanField(
                label="Never remove this student for having too few matches", required=False
            )
    return _count(_CAPACITY_HELP.get(role, "The most students to take. Blank means 1; 0 is allowed."))


class PersonForm(forms.Form):
    def __init__(self, person: Participant, columns: Sequence[str], **arguments: Any) -> None:
        super().__init__(**arguments)
        self.person, self.columns = person, columns
        for column in columns:
            self.fields[column] = _field(person, column)
            value = getattr(person, column)
            self.initial[column] = value
            if isinstance(value, Participant):
                self.initial[column] = value.key
                self.fields[column].help_text = f"Now {value}. {self.fields[column].help_text}"

    def clean_key(self) -> str:
        return unicodedata.normalize("NFC", self.cleaned_data["key"])

    def clean_fields(self) -> list[str]:
        chosen, most = (
            list(dict.fromkeys(self.cleaned_data["fields"])),
            self.person.programme.rule("max_fields"),
        )
        if len(chosen) > most and self.person.programme.is_selection:
            raise forms.ValidationError(f"Choose {most} fields at most. {len(chosen)} are ticked.")
        return chosen

    def save(self, by: Account, also_changed: Sequence[str] = ()) -> None:
        email, changed = self.fill_in()
        save_person(self.person, email, [*changed, *also_changed], by=by)

    def fill_in(self) -> tuple[str, list[str]]:
        """Put what was typed into the unsaved person. Return their address and the columns that changed."""
        values = {column: self.cleaned_data[column] for column in self.columns}
        email = values.pop("email", self.person.email)
        for name, value in values.items():
            setattr(self.person, name, value)
        return email, [column for column in self.changed_data if column in self.columns]
