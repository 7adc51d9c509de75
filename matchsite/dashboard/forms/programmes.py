from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django import forms

from matchsite.pages.forms import explained
from matchsite.programmes.kinds import KINDS
from matchsite.programmes.models import Programme


@cache
def _zones() -> list[tuple[str, str]]:
    named = sorted(zone for zone in available_timezones() if "/" in zone and not zone.startswith("Etc/"))
    return [(zone, zone.replace("_", " ")) for zone in ["UTC", *named]]


class ZoneField(forms.ChoiceField):
    def __init__(self, **arguments: Any) -> None:
        super().__init__(choices=_zones, help_text="Deadlines and times are shown in this zone.", **arguments)


class NewProgrammeForm(forms.Form):
    name = forms.CharField(max_length=200, help_text="For example, “MSc projects 2027”.")
    kind = forms.ChoiceField(
        label="What is being matched?",
        choices=[(kind.name, explained(kind.title, kind.description)) for kind in KINDS.values()],
        widget=forms.RadioSelect,
    )
    time_zone = ZoneField(initial="UTC", widget=forms.Select({"data-own-zone": True}))


class SettingsForm(forms.ModelForm[Programme]):
    time_zone = ZoneField()
    unranked = forms.ChoiceField(
        label="When a supervisor ranks only some of their applicants, the others are",
        choices=[("last", "accepted, and tied last"), ("refused", "refused")],
        widget=forms.RadioSelect,
    )

    class Meta:
        model = Programme
        fields = ["name", "time_zone", "unranked"]


class CoordinatorForm(forms.Form):
    email = forms.EmailField(label="A colleague's e-mail address", max_length=254)
