from functools import cache
from itertools import groupby
from typing import Any
from zoneinfo import available_timezones

from django import forms

from algorithms.selection import RULES, check_rules
from matchsite.pages.forms import explained
from matchsite.programmes import options
from matchsite.programmes.kinds import KINDS, PhaseKind
from matchsite.programmes.models import Programme
from matchsite.tables.dataset import Role

_LONGEST_FIELD = 80
_REGIONS = ("Africa", "America", "Antarctica", "Asia", "Atlantic", "Australia", "Europe", "Indian", "Pacific")
_GROUPS = {
    "The programme": ("name", "contact", "time_zone", "description", "research_fields"),
    "Students’ choices": ("min_choices", "max_choices", "max_per_lecturer", "allow_ties"),
    "Supervisors": ("supervisors_rank", "grade_column", "lowest_grade_best", "unranked"),
    "Results": ("explains", "different_countries", "weight"),
}


@cache
def _zones() -> list[Any]:
    """By region, and labelled by the city alone, so that typing a city's name finds it."""
    regions: dict[str, list[tuple[str, str]]] = {}
    for zone in sorted(available_timezones()):
        region, _, city = zone.replace("_", " ").partition("/")
        if region in _REGIONS:
            regions.setdefault(region, []).append((zone, city))
    return [("UTC", "UTC"), *regions.items()]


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

    research_fields = forms.CharField(
        required=False,
        widget=forms.Textarea({"rows": 8}),
        help_text="One on each line. People choose theirs from this list, and an import adds those it names.",
    )
    min_choices = forms.IntegerField(label="Fewest choices a student must list", min_value=1, max_value=1000)
    max_choices = forms.IntegerField(label="Most choices a student may list", min_value=1, max_value=1000)

    max_per_lecturer = forms.IntegerField(
        label="Most choices from one lecturer",
        min_value=1,
        max_value=1000,
        required=False,
        help_text="Blank means any.",
    )
    supervisors_rank = forms.BooleanField(
        label="Supervisors are asked to rank their applicants", required=False
    )
    grade_column = forms.ChoiceField(
        label="Order applicants by this column of the students’ table",
        required=False,
        help_text="For each supervisor who has no ranking, and for students who choose in turn.",
    )
    lowest_grade_best = forms.BooleanField(label="In that column, lower is better", required=False)
    explains = forms.BooleanField(
        label="Students can read why they missed a choice",
        required=False,
        help_text="Once the result is published. It reveals nobody else’s name, score or conflict.",
    )
    weight = forms.FloatField(
        label="How much an institution cares where its graduates go",
        min_value=0,
        max_value=1,
        help_text="At 1, a graduate’s good interview counts as much as one of its own; at 0, not at all.",
    )

    class Meta:
        model = Programme
        fields = [name for names in _GROUPS.values() for name in names]
        labels = {
            "contact": "Contact address",
            "allow_ties": "Students may tie their choices",
            "different_countries": "A student’s advisor and co-advisor must be in different countries",
        }
        help_texts = {
            "description": "Shown on the open call’s page.",
            "contact": "Shown to participants. Replies to letters go there.",
        }
        widgets = {"description": forms.Textarea({"rows": 4})}

    def __init__(self, **arguments: Any) -> None:
        super().__init__(**arguments)
        # The API and an import also take a zone's older names.
        zone = self.fields["time_zone"]
        if isinstance(zone, ZoneField) and not zone.valid_value(own := self.instance.time_zone):
            zone.choices = [(own, own), *_zones()]
        self.initial["research_fields"] = "\n".join(self.instance.research_fields)
        extras = self.instance.participants.filter(role=Role.STUDENT).values_list("extra", flat=True)
        headings = dict.fromkeys(
            [self.instance.grade_column, *(name for extra in extras for name, _ in extra)]
        )
        self.fields["grade_column"].choices = [("", "None"), *((name, name) for name in headings if name)]  # type: ignore[attr-defined]
        for name in list(self.fields):
            if not options.has(self.instance, name):
                del self.fields[name]
        if self.instance.is_selection:
            self.fields[
                "min_choices"
            ].help_text = "Holds in hiring and rematching. Before that, a list may be empty."
            self.fields["allow_ties"].help_text = "Hiring and rematching never allow ties."

    def groups(self) -> list[tuple[str, list[forms.BoundField]]]:
        found = {
            title: [self[name] for name in names if name in self.fields] for title, names in _GROUPS.items()
        }
        return [(title, fields) for title, fields in found.items() if fields]

    def clean_research_fields(self) -> list[str]:
        names = options.research_fields(self.cleaned_data["research_fields"].splitlines())
        if too_long := [name for name in names if len(name) > _LONGEST_FIELD]:
            raise forms.ValidationError(f"“{too_long[0][:30]}…” is longer than {_LONGEST_FIELD} characters.")
        return names


class RulesForm(forms.Form):
    def __init__(self, programme: Programme, **arguments: Any) -> None:
        super().__init__(initial=check_rules(programme.rules), **arguments)
        for rule in RULES:
            self.fields[rule.key] = forms.IntegerField(
                label=rule.title,
                min_value=rule.least,
                max_value=rule.most,
                help_text=f"{rule.help} Default: {rule.default}.",
            )

    def groups(self) -> list[tuple[str, list[forms.BoundField]]]:
        titles = {"application": "Applications", **{kind.value: kind.label for kind in PhaseKind}}
        by_phase = groupby(RULES, key=lambda rule: rule.phase)
        return [(titles[phase], [self[rule.key] for rule in rules]) for phase, rules in by_phase]


class CoordinatorForm(forms.Form):
    email = forms.EmailField(label="A colleague's e-mail address", max_length=254)
