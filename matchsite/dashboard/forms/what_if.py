from typing import Any

from django import forms

from matchsite.accounts.models import Account
from matchsite.pages.people import person_field
from matchsite.runs import what_if
from matchsite.runs.models import Run
from matchsite.tables.dataset import Role, noun


class WhatIfForm(forms.Form):
    def __init__(self, baseline: Run, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.baseline = baseline
        programme, partners = baseline.phase.programme, baseline.phase.spec.partners
        changes = {
            "capacity": "A capacity were different",
            "withdraw": "Someone withdrew",
            "pin": "A student were pinned to a place",
        }
        if baseline.row.conditions and Role.PROJECT not in partners:
            changes |= {
                "require": "A pair had to be together, with nobody having grounds to object",
                "avoid": "A pair had to be apart, with nobody having grounds to object",
            }
        self.fields["change"] = forms.ChoiceField(
            label="What if", choices=list(changes.items()), initial="capacity", widget=forms.RadioSelect
        )
        supervisors = (*partners, *([Role.LECTURER] if Role.PROJECT in partners else []))
        self.fields["holder"] = person_field(programme, *supervisors, required=False)
        self.fields["capacity"] = forms.IntegerField(
            label="New capacity", min_value=0, max_value=10**9, required=False
        )
        self.fields["leaver"] = person_field(
            programme, Role.STUDENT, *supervisors, label="Who", required=False
        )
        pair = [Role.STUDENT, *partners]
        for role in pair:
            self.fields[role] = person_field(
                programme, role, label=f"The pair’s {noun(role)}", required=False
            )
        self.needs: dict[str, list[str]] = {change: list(pair) for change in changes}
        self.needs |= {"capacity": ["holder", "capacity"], "withdraw": ["leaver"]}

    def particulars(self) -> list[tuple[forms.BoundField, list[str]]]:
        """Each field, with the changes that need it."""
        return [
            (self[name], [change for change, needed in self.needs.items() if name in needed])
            for name in self.fields
            if name != "change"
        ]

    def clean(self) -> None:
        needed = self.needs.get(self.cleaned_data.get("change", ""), [])
        for name in self.fields.keys() - {"change", *needed}:
            self.errors.pop(name, None)
        for name in needed:
            if name not in self.errors and self.cleaned_data.get(name) is None:
                self.add_error(name, "This change needs it.")

    def start(self, by: Account) -> Run:
        change = self.cleaned_data["change"]
        given = [self.cleaned_data[name] for name in self.needs[change]]
        if change == "capacity":
            return what_if.with_capacity(self.baseline, given[0], given[1], by=by)
        if change == "withdraw":
            return what_if.without(self.baseline, given[0], by=by)
        if change == "pin":
            return what_if.with_pin(self.baseline, given, by=by)
        return what_if.with_condition(self.baseline, given, change, by=by)
