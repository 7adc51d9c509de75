"""The outbox, and invitations and reminders."""

from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from matchsite.api.access import Listing, Resource
from matchsite.api.shapes import Key, Shape, filters
from matchsite.intake import prompts
from matchsite.mail.kinds import Kind
from matchsite.mail.models import Message
from matchsite.mail.outbox import Batch

_PROMPTS = {"invitations": Kind.INVITATION, "reminders": Kind.REMINDER}


class MessageSerializer(Shape):
    id = serializers.IntegerField()
    to = serializers.CharField()
    kind = serializers.ChoiceField(Kind.values)
    subject = serializers.CharField()
    state = serializers.ChoiceField(Message.State.values)
    failure = serializers.CharField(source="error")
    created_at = serializers.DateTimeField()


class LettersSerializer(Shape):
    kind = serializers.CharField()
    count = serializers.IntegerField()
    subject = serializers.CharField()
    text = serializers.CharField(help_text="Of the first.")


class BatchSerializer(Shape):
    shown = serializers.CharField(help_text="Send it back to go ahead.")
    letters = LettersSerializer(many=True, read_only=True)
    unreachable = serializers.ListField(
        child=Key(), read_only=True, help_text="Due a letter, but without an address."
    )


class SentSerializer(Shape):
    count = serializers.IntegerField()


def preview_of(batch: Batch, shown: str) -> dict[str, Any]:
    letters = [
        {"kind": first.kind, "count": count, "subject": first.subject, "text": text}
        for count, first, text in batch.samples
    ]
    return {"shown": shown, "letters": letters, "unreachable": batch.unreachable}


class Messages(Listing):
    """The outbox, the latest first."""

    queryset, serializer_class = Message.objects.none(), MessageSerializer
    filterset_class = filters(state=("state", Message.State.values), kind=("kind", Kind.values), to="to")

    def get_queryset(self) -> QuerySet[Message]:
        return Message.objects.filter(phase__programme=self.programme).defer("body")


@extend_schema(parameters=[OpenApiParameter("which", str, "path", enum=list(_PROMPTS))])
class Prompts(Resource):
    serializer_class = BatchSerializer

    @extend_schema(operation_id="programmes_letters_preview")
    def get(self, request: Request, **path: Any) -> Response:
        """The invitations or reminders that are due."""
        kind, programme = self._kind(), self.programme
        return self.answer(preview_of(prompts.batch(programme, kind), prompts.token_of(programme, kind)))

    @extend_schema(responses=SentSerializer)
    def post(self, request: Request, **path: Any) -> Response:
        """Send them."""
        return Response(
            {"count": prompts.send(self.programme, self._kind(), by=self.account, **self.given())}
        )

    def _kind(self) -> Kind:
        if self.kwargs["which"] not in _PROMPTS:
            raise Http404
        return _PROMPTS[self.kwargs["which"]]
