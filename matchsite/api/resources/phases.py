from django.db import transaction
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from matchsite.allocations import advancing, publishing
from matchsite.api.access import Listing, Resource
from matchsite.api.shapes import Moment, Shape, texts
from matchsite.programmes import deadlines
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Phase


class PhaseSerializer(Shape):
    position = serializers.IntegerField(read_only=True)
    kind = serializers.ChoiceField(PhaseKind.values, read_only=True)
    followers = texts(source="spec.followers", read_only=True, help_text="The kinds that may come next.")
    is_open = serializers.BooleanField(help_text="People can use their forms, until the deadline.")
    proposing = serializers.BooleanField(help_text="Lecturers propose projects; nobody ranks yet.")
    call_open = serializers.BooleanField(write_only=True, help_text="Anyone can register as an applicant.")
    deadline = Moment(allow_null=True)
    reply_by = Moment(allow_null=True, help_text="Set by publishing, and can be moved afterwards.")


class NextPhaseSerializer(Shape):
    kind = serializers.ChoiceField(PhaseKind.values)
    after = serializers.IntegerField(help_text="The current phase's position, so a repeat starts nothing.")
    deadline = Moment(allow_null=True, default=None)


class ExtensionSerializer(Shape):
    until = Moment()


class Phases(Listing):
    """The phases that have started."""

    queryset, serializer_class = Phase.objects.none(), PhaseSerializer

    def get_queryset(self) -> QuerySet[Phase]:
        return self.programme.phases.all()

    @extend_schema(request=NextPhaseSerializer, responses={201: PhaseSerializer})
    def post(self, request: Request, slug: str) -> Response:
        """Start a selection's next phase."""
        given = self.given(NextPhaseSerializer)
        return self.answer(advancing.start_next(self.programme, by=self.account, **given), 201)


class OnePhase(Resource):
    serializer_class = PhaseSerializer

    def get(self, request: Request, slug: str, position: int) -> Response:
        """A phase and its dates."""
        return self.answer(get_object_or_404(self.programme.phases, position=position))

    def patch(self, request: Request, slug: str, position: int) -> Response:
        """Open or close the forms and the call, and set the dates."""
        phase, given = get_object_or_404(self.programme.phases, position=position), self.given()
        with transaction.atomic():
            if "reply_by" in given:
                publishing.move_reply_date(phase, given.pop("reply_by"), by=self.account)
            if given:
                deadlines.schedule(phase, by=self.account, **given)
        return self.answer(phase)


class PersonalDeadline(Resource):
    serializer_class = ExtensionSerializer

    def put(self, request: Request, slug: str, id: int) -> Response:
        """Give one person longer."""
        given = self.given()
        deadlines.extend(self.person(), given["until"], by=self.account)
        return self.answer(given)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, slug: str, id: int) -> Response:
        """Take an extension back."""
        deadlines.revoke(
            get_object_or_404(self.programme.phase.extensions, person=self.person()), by=self.account
        )
        return Response(status=204)
