from typing import Any

from django import forms

from matchsite.pages.forms import explained
from matchsite.programmes.models import Phase
from matchsite.runs.freezing import methods_of
from matchsite.runs.lifecycle import MAX_SEED


class RunForm(forms.Form):
    method = forms.ChoiceField()
    seed = forms.IntegerField(
        label="Lottery number",
        initial=0,
        min_value=0,
        max_value=MAX_SEED,
        help_text="Ties are settled by a fair lottery. The same number (the seed) gives the same draw.",
    )

    def __init__(self, phase: Phase, **arguments: Any) -> None:
        super().__init__(**arguments)
        methods = methods_of(phase)
        self.fields["method"] = forms.ChoiceField(
            choices=[(each.name, explained(each.title, each.promise, each.name)) for each in methods],
            initial=methods[0].name,
            widget=forms.RadioSelect,
        )
