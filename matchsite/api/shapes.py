"""The pieces that serializers and filters are made of."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

import django_filters  # type: ignore[import-untyped]
from rest_framework import serializers

from matchsite.programmes.deadlines import check_year
from matchsite.programmes.models import Participant
from matchsite.tables.dataset import Role

ROLES = [role.value for role in Role]


class Shape(serializers.Serializer[Any]):
    """Refuses a field that it does not take, since a misspelt one would otherwise pass for saved."""

    def to_internal_value(self, data: Any) -> Any:
        taken = [name for name, field in self.fields.items() if not field.read_only]
        if isinstance(data, Mapping) and (unknown := [name for name in data if name not in taken]):
            message = f"This cannot be set here. The fields are: {', '.join(taken)}."
            raise serializers.ValidationError({name[:80]: [message] for name in unknown[:20]})
        return super().to_internal_value(data)


class Moment(serializers.DateTimeField):
    """Without an offset, it is in the programme's time zone."""

    def enforce_timezone(self, value: datetime) -> datetime:
        check_year(value)
        return super().enforce_timezone(value)


class Key(serializers.CharField):
    """Someone by the id that tables and markets know them by."""

    def to_representation(self, value: Any) -> str:
        return value.key if isinstance(value, Participant) else str(value)


def texts(**arguments: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(max_length=200), **arguments)


def filters(**lookups: str | tuple[str, Any]) -> Any:
    """A filter set. Each parameter has a lookup for text, or one with `int` or the values allowed."""

    def one(lookup: str, kind: Any = str) -> Any:
        if kind in (str, int):
            return (django_filters.CharFilter if kind is str else django_filters.NumberFilter)(lookup)
        return django_filters.ChoiceFilter(lookup, choices=[(value, value) for value in kind])

    declared = {name: one(how) if isinstance(how, str) else one(*how) for name, how in lookups.items()}
    return type("Filters", (django_filters.FilterSet,), declared)


class FaultSerializer(Shape):
    code = serializers.CharField()
    message = serializers.CharField()
    fields = serializers.DictField(child=serializers.ListField(child=serializers.CharField()))  # type: ignore[assignment]


class ErrorSerializer(Shape):
    error = FaultSerializer()
