"""How every form is bound, laid out and told of a refusal."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from django import forms
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest
from django.utils import timezone
from django.utils.functional import lazy
from django.utils.html import format_html

from matchsite.programmes.deadlines import check_year
from matchsite.refusal import Refusal

AnyForm = TypeVar("AnyForm", bound=forms.BaseForm)


class StyledField(forms.BoundField):
    def build_widget_attrs(self, attrs: dict[str, Any], widget: forms.Widget | None = None) -> dict[str, Any]:
        attrs = super().build_widget_attrs(attrs, widget)
        match widget or self.field.widget:
            case (
                forms.CheckboxInput()
                | forms.RadioSelect()
                | forms.CheckboxSelectMultiple()
                | forms.HiddenInput()
            ):
                return attrs
            case forms.Select():
                style = "form-select"
            case _:
                style = "form-control"
        return {**attrs, "class": f"{style} is-invalid" if self.errors else style}


class Renderer(TemplatesSetting):
    form_template_name = "pages/form.html"
    field_template_name = "pages/field.html"
    bound_field_class = StyledField


def bind(form_class: type[AnyForm], request: HttpRequest, **arguments: Any) -> AnyForm:
    """Return the form, filled with what was posted if anything was."""
    if request.method == "POST":
        return form_class(data=request.POST, files=request.FILES, **arguments)
    return form_class(**arguments)


@contextmanager
def refusals_shown_in(form: forms.BaseForm) -> Iterator[None]:
    """Turn a refusal into the form's error, so that what was typed is kept."""
    try:
        yield
    except Refusal as refusal:
        form.add_error(None, str(refusal))


def explained(title: str, explanation: str, term: str = "") -> str:
    """A choice's label: its name, the literature's term for it, and what it means."""
    subtitle = format_html(' <span class="term">{}</span>', term) if term else ""
    return format_html(
        '<strong>{}</strong>{}<span class="explanation">{}</span>', title, subtitle, explanation
    )


class MomentField(forms.DateTimeField):
    """A date and time in the programme's zone."""

    def __init__(self, help_text: str = "", **arguments: Any) -> None:
        widget = forms.DateTimeInput({"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")
        zone = lazy(lambda: f"{help_text} Time zone: {timezone.get_current_timezone_name()}.".strip(), str)()
        super().__init__(widget=widget, help_text=zone, validators=[check_year], **arguments)
