from typing import Any

from django import forms

from matchsite.accounts.models import Account
from matchsite.allocations import drafts, publishing
from matchsite.allocations.models import Allocation
from matchsite.pages.forms import MomentField
from matchsite.pages.people import person_field
from matchsite.programmes.models import Participant, Phase
from matchsite.programmes.pools import seats_sought
from matchsite.tables.dataset import noun
from matchsite.wording import listed


class EditForm(forms.Form):
    """One change to one student's matches."""

    def __init__(self, allocation: Allocation, student: Participant, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.allocation, self.student = allocation, student
        phase = allocation.phase
        self.matches = (
            allocation.matches.filter(student=student).select_related("partner", "coadvisor").in_bulk()
        )
        pinned = set(phase.pins.filter(student=student).values_list("partner", flat=True))
        choices = []
        for pk, match in self.matches.items():
            partners = listed([str(partner) for partner in match.partners])
            choices += [
                (f"move:{pk}", f"Move from {partners}"),
                (f"remove:{pk}", f"Take away from {partners}"),
            ]
            if match.partner_id in pinned:
                choices.append((f"unpin:{pk}", f"Unpin from {partners}"))
            else:
                choices.append((f"pin:{pk}", f"Pin to {partners}, so that later runs keep the pair"))
        if not self.matches or (student.capacity or seats_sought(phase)) > 1:
            choices.append(("add:0", "Add a match"))
        self.fields["change"] = forms.ChoiceField(
            choices=choices,
            initial=choices[0][0],
            widget=forms.RadioSelect,
            error_messages={"invalid_choice": "Someone has changed this student’s matches. Choose again."},
        )
        for role in phase.spec.partners:
            help_text = "For a move or a new match. Start typing a name or id."
            self.fields[role] = person_field(
                phase.programme, role, label=f"New {noun(role)}", required=False, help_text=help_text
            )
        self.fields["reason"] = forms.CharField(
            max_length=500, help_text="Kept in the history. Only coordinators see it."
        )

    def clean(self) -> None:
        change, _, pk = self.cleaned_data.get("change", "").partition(":")
        roles = self.allocation.phase.spec.partners
        if change == "move" and any(map(self.cleaned_data.get, roles)):
            # Of two supervisors, the one left blank stays.
            for role, partner in zip(roles, self.matches[int(pk)].partners, strict=True):
                self.cleaned_data[role] = self.cleaned_data.get(role) or partner
        for role in roles if change in ("add", "move") else ():
            if role not in self.errors and not self.cleaned_data.get(role):
                self.add_error(role, f"Say which {noun(role)}.")

    def save(self, by: Account) -> None:
        change, pk = self.cleaned_data["change"].split(":")
        reason = self.cleaned_data["reason"]
        if change in ("add", "move"):
            partners = [self.cleaned_data[role] for role in self.allocation.phase.spec.partners]
            drafts.place(
                self.allocation, self.student, partners, reason, instead_of=self.matches.get(int(pk)), by=by
            )
        elif change == "remove":
            drafts.remove(self.matches[int(pk)], reason, by=by)
        else:
            drafts.pin(self.matches[int(pk)], reason, pinned=change == "pin", by=by)


class PublishForm(forms.Form):
    def __init__(self, phase: Phase, **arguments: Any) -> None:
        super().__init__(**arguments)
        if publishing.needs_reply_date(phase):
            label = "Offers must be answered by" if phase.spec.offers else "Grades are due by"
            self.fields["reply_by"] = MomentField(
                "The letters state it.", label=label, initial=phase.reply_by
            )
