from datetime import datetime

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from matchsite.allocations import offers
from matchsite.api.access import Listing, Resource
from matchsite.api.shapes import Key, Shape, filters
from matchsite.programmes import deadlines, pools
from matchsite.programmes.models import Offer


class OfferSerializer(Shape):
    id = serializers.IntegerField()
    phase = serializers.IntegerField(source="phase.position")
    student = Key()
    advisor = Key(source="partner")
    coadvisor = Key(allow_null=True)
    state = serializers.ChoiceField(Offer.State.values)
    reply_by = serializers.SerializerMethodField()
    answered_at = serializers.DateTimeField(allow_null=True)

    def get_reply_by(self, offer: Offer) -> datetime | None:
        return deadlines.extended(offer.phase, offer.student, offer.phase.reply_by)


class AnswerSerializer(Shape):
    answer = serializers.ChoiceField(["accept", "decline"])


class _OfOffers(Resource):
    queryset, serializer_class, for_participants = Offer.objects.none(), OfferSerializer, True

    def get_queryset(self) -> QuerySet[Offer]:
        made = pools.offers(self.programme).select_related("phase", "student", "partner", "coadvisor")
        return made if self.staff else made.filter(student__in=self.own_entries())


class Offers(_OfOffers, Listing):
    """The offers of every round. An applicant sees their own."""

    filterset_class = filters(
        phase=("phase__position", int),
        state=("state", Offer.State.values),
        student="student__key",
        advisor="partner__key",
    )


class Answer(_OfOffers):
    @extend_schema(request=AnswerSerializer)
    def post(self, request: Request, slug: str, id: int) -> Response:
        """Answer your offer. Staff can record anyone's answer, even late, while the seat is free."""
        offer = get_object_or_404(self.get_queryset(), pk=id)
        accept = self.given(AnswerSerializer)["answer"] == "accept"
        offers.answer(offer, accept=accept, by=self.account, as_staff=self.staff is not None)
        offer.refresh_from_db()
        return self.answer(offer)
