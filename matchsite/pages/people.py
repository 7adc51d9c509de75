"""Choosing one person among thousands: a text box that suggests, in place of a drop-down."""

from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.http import HttpRequest, JsonResponse
from django.urls import reverse

from matchsite.programmes.models import Participant, Programme
from matchsite.tables.dataset import Role, noun


class PersonField(forms.CharField):
    """Takes an id, an e-mail address or a whole name."""

    def __init__(
        self, among: QuerySet[Participant], suggest_url: str, *, by_address: bool = True, **arguments: Any
    ) -> None:
        arguments.setdefault("help_text", "Start typing a name or id.")
        attributes = {"data-suggest": suggest_url, "autocomplete": "off"}
        super().__init__(widget=forms.TextInput(attributes), **arguments)
        self.among, self.by_address = among, by_address

    def clean(self, value: Any) -> Participant | None:
        text = super().clean(value)
        if not text:
            return None
        address = [Q(account__email=text.lower())] if self.by_address else []
        for condition in (Q(key=text), *address, Q(key__iexact=text) | Q(name__iexact=text)):
            found = list(self.among.filter(condition)[:2])
            if len({person.key for person in found}) > 1:
                raise forms.ValidationError(f"Several are called “{text}”. Use the id instead.")
            if found:
                return found[0]
        raise forms.ValidationError(f"Nobody here has the name or id “{text}”.")


def person_field(programme: Programme, *roles: Role, **arguments: Any) -> PersonField:
    """For staff: anyone in the programme who has one of these roles."""
    arguments.setdefault("label", " or ".join(map(noun, roles)).capitalize())
    url = reverse("suggest", args=[programme.slug, "-".join(roles)])
    return PersonField(programme.participants.filter(role__in=roles), url, **arguments)


class OnePersonForm(forms.Form):
    def __init__(self, field: PersonField, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.fields["person"] = field


def suggestions(request: HttpRequest, among: QuerySet[Participant]) -> JsonResponse:
    text = request.GET.get("q", "")
    found = among.filter(Q(key__icontains=text) | Q(name__icontains=text))[:12]
    return JsonResponse({"people": [{"id": person.key, "name": person.name} for person in found]})
