import re
from typing import Any

from django import forms
from django.conf import settings

from algorithms import Method, Option
from matchsite.pages.forms import explained
from matchsite.programmes.models import Phase
from matchsite.runs.advice import advice_for
from matchsite.runs.freezing import methods_of
from matchsite.runs.lifecycle import DEFAULT_SECONDS, MAX_SEED

_PRIORITIES = 4


class PriorityWidget(forms.MultiWidget):
    def decompress(self, value: Any) -> list[Any]:
        return list(value or ())


class PriorityField(forms.MultiValueField):
    """Several of an option's choices, the weightiest first."""

    def __init__(self, option: Option, **arguments: Any) -> None:
        choices = [("", "—"), *option.choices.items()]
        parts = [forms.ChoiceField(choices=choices, required=False)] * _PRIORITIES
        selects = [
            forms.Select({"class": "form-select mb-1", "aria-label": f"Priority {number}"}, choices)
            for number in range(1, _PRIORITIES + 1)
        ]
        super().__init__(parts, widget=PriorityWidget(selects), require_all_fields=False, **arguments)

    def compress(self, data_list: list[str]) -> list[str] | None:
        return [value for value in data_list if value] or None


class NumbersField(forms.CharField):
    """A number for each of some students, typed as `id=number` on lines of their own."""

    widget = forms.Textarea({"rows": 3, "placeholder": "s1=3"})

    def clean(self, value: Any) -> dict[str, int] | None:
        numbers = {}
        for line in filter(str.strip, super().clean(value).splitlines()):
            key, _, number = map(str.strip, line.rpartition("="))
            if not key or not re.fullmatch("[0-9]{1,9}", number):
                raise forms.ValidationError(f"“{line}” is not a student’s id, “=” and a whole number.")
            numbers[key] = int(number)
        return numbers or None


def _option_field(option: Option) -> forms.Field | None:
    shared: dict[str, Any] = {"label": option.title, "help_text": option.help, "initial": option.default}
    match option.type:
        case "flag":
            return forms.BooleanField(required=False, **shared)
        case "choice":
            return forms.ChoiceField(choices=list(option.choices.items()), required=False, **shared)
        case "choices":
            return PriorityField(option, required=False, **shared)
        case "count":
            return forms.IntegerField(min_value=1, max_value=10**9, required=False, **shared)
    # Grades come from the column that the settings name.
    return None if option.name == "grades" else NumbersField(required=False, **shared)


class RunForm(forms.Form):
    """Each field that only some methods use says which, and is ignored for the others."""

    def __init__(self, phase: Phase, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.methods = {method.name: method for method in methods_of(phase)}
        self.advice = advice_for(phase)
        self.fields["method"] = forms.ChoiceField(
            choices=[
                (name, explained(each.title, each.promise, "" if name == phase.kind else name))
                for name, each in self.methods.items()
            ],
            initial=self.advice.method if self.advice else next(iter(self.methods)),
            widget=forms.RadioSelect,
        )
        self.users: dict[str, list[Method]] = {}
        for method in self.methods.values():
            for option in method.options:
                if field := _option_field(option):
                    self._offer(self._name_of(option), field, method)
            if method.searches:
                self._offer("time_limit", self._time_limit(), method)
        self.fields["seed"] = forms.IntegerField(
            label="Lottery number",
            initial=0,
            min_value=0,
            max_value=MAX_SEED,
            help_text="Ties are settled by a fair lottery. The same number (the seed) gives the same draw.",
        )

    def _name_of(self, option: Option) -> str:
        """Methods share a field only where their options are the same in everything."""
        first = next(each for each in self.methods.values() if option in each.options)
        return f"{first.name}-{option.name}"

    def _offer(self, name: str, field: forms.Field, method: Method) -> None:
        self.fields.setdefault(name, field)
        self.users.setdefault(name, []).append(method)

    @staticmethod
    def _time_limit() -> forms.Field:
        return forms.IntegerField(
            label="Time limit, in seconds",
            initial=DEFAULT_SECONDS,
            required=False,
            min_value=1,
            max_value=settings.MAX_TIME_LIMIT,
            help_text="The search ends sooner once it has its proof. You can also stop it and keep the best.",
        )

    def families(self) -> list[tuple[str, bool, list[Any]]]:
        """Each family's name, whether it is unfolded, and its radio buttons."""
        shown = {self["method"].value(), self.advice and self.advice.method}
        found: dict[str, list[Any]] = {}
        for radio, method in zip(self["method"], self.methods.values(), strict=True):
            found.setdefault(method.family, []).append(radio)
        return [
            (family, any(radio.data["value"] in shown for radio in radios), radios)
            for family, radios in found.items()
        ]

    def particulars(self) -> list[tuple[forms.BoundField, list[Method]]]:
        return [(self[name], methods) for name, methods in self.users.items()]

    def request(self) -> dict[str, Any]:
        """The arguments of `lifecycle.create`."""
        method = self.methods[self.cleaned_data["method"]]
        given = {option: self.cleaned_data.get(self._name_of(option)) for option in method.options}
        return {
            "method": method.name,
            "seed": self.cleaned_data["seed"],
            "time_limit": self.cleaned_data["time_limit"] if method.searches else None,
            "options": {
                option.name: value
                for option, value in given.items()
                if value not in (None, "", option.default)
            },
        }
