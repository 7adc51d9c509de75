"""Scores, and the other marks that are given one person at a time."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from matchsite.api.access import Listing, Resource, by_key
from matchsite.api.shapes import Key, Shape, filters
from matchsite.intake.marking import PILES
from matchsite.intake.piles import Pile
from matchsite.programmes.models import Score
from matchsite.refusal import Refusal


class ScoreSerializer(Shape):
    phase = serializers.IntegerField(source="phase.position")
    advisor = Key(source="partner")
    student = Key()
    value = serializers.IntegerField(help_text="1 is the best.")


class MarksSerializer(Shape):
    phase = serializers.IntegerField(help_text="Send it back as you read it.")
    marks = serializers.DictField(
        child=serializers.IntegerField(allow_null=True), help_text="By key. Null is no mark."
    )
    finish = serializers.BooleanField(write_only=True, default=False, help_text="No reminder is needed.")
    scale = serializers.DictField(child=serializers.CharField(), read_only=True)
    closed = serializers.CharField(read_only=True, help_text="Why the reader cannot save now, if so.")


class Scores(Listing):
    """The advisors' scores, of every phase."""

    queryset, serializer_class = Score.objects.none(), ScoreSerializer
    filterset_class = filters(phase=("phase__position", int), advisor="partner__key", student="student__key")

    def get_queryset(self) -> QuerySet[Score]:
        rows = Score.objects.filter(phase__programme=self.programme)
        return rows.select_related("phase", "student", "partner").order_by("pk")


@extend_schema(parameters=[OpenApiParameter("which", str, "path", enum=list(PILES))])
class Marks(Resource):
    serializer_class, for_participants = MarksSerializer, True

    def get(self, request: Request, **path: Any) -> Response:
        """Everyone whom this person can score, grade or tick, with the marks so far. Open to that person.

        `endorsed` is where an applicant's home institution would like them, and is open to that institution.
        """
        return self._shown(self._pile())

    def post(self, request: Request, **path: Any) -> Response:
        """Set the marks that are sent, and leave the others."""
        pile, given = self._pile(), self.given()
        if given["phase"] != pile.phase.position:
            raise Refusal(f"These marks belong to phase {pile.phase.position}. Read them again.")
        known = by_key(pile.people(), given["marks"], "marks")
        with transaction.atomic():
            pile.save({known[key]: mark for key, mark in given["marks"].items()}, staff=self.staff)
            if given["finish"] and pile.activity:
                pile.finish(staff=self.staff)
        return self._shown(pile)

    def _pile(self) -> Pile:
        which = self.kwargs["which"]
        if which not in PILES:
            raise Http404
        if which == "endorsed" and not self.staff:
            graduates = self.programme.participants.filter(home__in=self.own_entries())
            pile = PILES[which](get_object_or_404(graduates, pk=self.kwargs["id"]))
        else:
            pile = PILES[which](self.person())
        if pile is None:
            raise Refusal("There is nobody to mark at the moment.")
        return pile

    def _shown(self, pile: Pile) -> Response:
        held = pile.marks()
        return self.answer(
            {
                "phase": pile.phase.position,
                "marks": {key: held.get(pk) for pk, key in pile.people().values_list("pk", "key")},
                "scale": {value: meaning or label for value, label, meaning in pile.scale},
                "closed": pile.why_closed(),
            }
        )
