"""Choosing one person among thousands: a text box that suggests, in place of a drop-down."""

from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.http import HttpRequest, JsonResponse

from matchsite.programmes.models import Participant


class PersonField(forms.CharField):
    """Takes an id, an e-mail address or a whole name."""

    def __init__(self, among: QuerySet[Participant], suggest_url: str, **arguments: Any) -> None:
        arguments.setdefault("help_text", "Start typing a name or id.")
        attributes = {"data-suggest": suggest_url, "autocomplete": "off"}
        super().__init__(widget=forms.TextInput(attributes), **arguments)
        self.among = among

    def clean(self, value: Any) -> Participant | None:
        text = super().clean(value)
        if not text:
            return None
        for condition in (
            Q(key=text),
            Q(account__email=text.lower()),
            Q(key__iexact=text) | Q(name__iexact=text),
        ):
            found = list(self.among.filter(condition)[:2])
            if len(found) > 1:
                raise forms.ValidationError(f"Several are called “{text}”. Use the id instead.")
            if found:
                return found[0]
        raise forms.ValidationError(f"Nobody here has the id, name or address “{text}”.")


def suggestions(request: HttpRequest, among: QuerySet[Participant]) -> JsonResponse:
    text = request.GET.get("q", "")
    found = among.filter(Q(key__icontains=text) | Q(name__icontains=text))[:12]
    return JsonResponse({"people": [{"id": person.key, "name": person.name} for person in found]})
