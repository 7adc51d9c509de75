"""Conflicts, pins and incompatible pairs."""

from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from matchsite.api.access import Listing, Resource
from matchsite.api.shapes import Key, Shape
from matchsite.programmes import pairs
from matchsite.programmes.models import Conflict

_which = extend_schema(
    parameters=[OpenApiParameter("which", str, "path", enum=["conflicts", "pins", "incompatible"])]
)


class PairSerializer(Shape):
    """A conflict or a pin has a student and a partner; an incompatible pair, an advisor and a co-advisor."""

    id = serializers.IntegerField(read_only=True)
    student = Key(required=False)
    partner = Key(required=False)
    advisor = Key(required=False)
    coadvisor = Key(
        required=False, allow_null=True, help_text="A pin has one where both are matched at once."
    )


class _OfPairs(Resource):
    queryset, serializer_class = Conflict.objects.none(), PairSerializer

    def pair_list(self) -> pairs.PairList:
        if found := pairs.pair_list(self.programme, self.kwargs["which"]):
            return found
        raise Http404

    def get_queryset(self) -> QuerySet[Any]:
        listed = self.pair_list()
        return listed.rows.select_related(*listed.people)


@_which
class Pairs(_OfPairs, Listing):
    """Who is never matched, who is always matched in the current phase, or who never shares a student."""

    @extend_schema(responses={201: PairSerializer})
    def post(self, request: Request, **path: Any) -> Response:
        """Add a pair. It applies from the next run."""
        listed, given = self.pair_list(), {name: key for name, key in self.given().items() if key}
        if given.keys() != listed.people.keys():
            raise serializers.ValidationError(f"Give a key for each of: {', '.join(listed.people)}.")
        people = {name: self.named(given[name], name, *roles) for name, roles in listed.people.items()}
        listed.add(**people, by=self.account)
        return self.answer(listed.rows.get(**people), 201)


@_which
class OnePair(_OfPairs):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, id: int, **path: Any) -> Response:
        """Remove a pair."""
        pairs.remove_pair(get_object_or_404(self.get_queryset(), pk=id), by=self.account)
        return Response(status=204)
