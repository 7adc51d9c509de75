from typing import Any

from django import forms
from django.urls import reverse

from algorithms.selection import GRADES
from matchsite.intake import screening
from matchsite.pages.forms import MomentField, explained
from matchsite.pages.people import PersonField, person_field
from matchsite.programmes import deadlines
from matchsite.programmes.kinds import SELECTION_PHASES
from matchsite.programmes.models import Phase, Programme
from matchsite.tables.dataset import Role
from matchsite.wording import counted

_AIMS = {
    "proposals": {"is_open": True, "proposing": True},
    "choices": {"is_open": True, "proposing": False},
    "call": {"is_open": True, "call_open": True},
}


class DatesForm(forms.Form):
    is_open = forms.BooleanField(
        label="The forms are open: people can sign in and state their preferences", required=False
    )
    proposing = forms.BooleanField(
        label="Proposals only: lecturers add their projects, and students cannot choose yet", required=False
    )
    deadline = MomentField("After it, the forms refuse changes. Blank means none.", required=False)
    call_open = forms.BooleanField(label="Open call: anyone can register as an applicant", required=False)

    def __init__(self, programme: Programme, aim: str = "", **arguments: Any) -> None:
        """An `aim` from the overview has its boxes ticked already."""
        phase = programme.phase
        initial = vars(phase) | {"call_open": programme.call_open} | _AIMS.get(aim, {})
        super().__init__(initial=initial, **arguments)
        self.fields = {name: self.fields[name] for name in deadlines.switches(phase)}


class ReplyDateForm(forms.Form):
    reply_by = MomentField(label="Replies are due by")


class ExtensionForm(forms.Form):
    until = MomentField()

    def __init__(self, programme: Programme, **arguments: Any) -> None:
        super().__init__(**arguments)
        everyone = programme.participants.exclude(role=Role.PROJECT)
        url = reverse("suggest", args=[programme.slug, "person"])
        self.fields = {"person": PersonField(everyone, url), **self.fields}


class NextPhaseForm(forms.Form):
    kind = forms.ChoiceField()
    deadline = MomentField("For rankings and scores. Blank means none.", required=False)
    after = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, phase: Phase, **arguments: Any) -> None:
        super().__init__(initial={"after": phase.position}, **arguments)
        followers = phase.spec.followers
        self.fields["kind"] = forms.ChoiceField(
            label="What comes next?",
            choices=[
                (kind.value, explained(kind.label, SELECTION_PHASES[kind].description)) for kind in followers
            ],
            initial=followers[0],
            widget=forms.RadioSelect,
        )


class CutForm(forms.Form):
    """Each choice says how many it would remove."""

    def __init__(self, programme: Programme, **arguments: Any) -> None:
        super().__init__(**arguments)
        means = screening.removable_means(programme)
        self.fields["worst"] = forms.TypedChoiceField(
            label="Remove everyone whose mean grade is worse than",
            choices=[
                (worst, f"{grade} ({counted(sum(mean > worst for mean in means), 'applicant')})")
                for worst, grade in enumerate(GRADES[:-1], start=1)
            ],
            coerce=int,
            initial=3,
        )


class PairForm(forms.Form):
    def __init__(self, programme: Programme, people: dict[str, tuple[Role, ...]], **arguments: Any) -> None:
        super().__init__(**arguments)
        for column, roles in people.items():
            self.fields[column] = person_field(programme, *roles)
