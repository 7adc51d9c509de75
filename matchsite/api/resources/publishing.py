from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from matchsite.allocations import publishing
from matchsite.api.resources.allocations import AllocationSerializer, FindingSerializer, OfAllocation
from matchsite.api.shapes import Key, Moment, Shape
from matchsite.refusal import Refusal


class LettersSerializer(Shape):
    kind = serializers.CharField()
    count = serializers.IntegerField()
    subject = serializers.CharField()
    text = serializers.CharField(help_text="Of the first.")


class PlanSerializer(Shape):
    shown = serializers.CharField(help_text="Send it when you publish.")
    is_barred = serializers.BooleanField()
    needs_reply_by = serializers.BooleanField()
    findings = FindingSerializer(many=True)
    letters = LettersSerializer(many=True)
    unreachable = serializers.ListField(child=Key(), help_text="Due a letter, but without an address.")


class PublishSerializer(Shape):
    shown = serializers.CharField(
        help_text="From the preview. Publishing fails if anything has changed since."
    )
    reply_by = Moment(required=False, help_text="For offers, or pre-screening's grades.")


class WithdrawSerializer(Shape):
    tell = serializers.BooleanField(default=False, help_text="Write to those whose letter has left.")


class Preview(OfAllocation):
    serializer_class = PlanSerializer

    def get(self, request: Request, **path: Any) -> Response:
        """What publishing the draft would do."""
        draft = self.allocation()
        if draft.is_published:
            raise Refusal("This result is published already.")
        plan = publishing.plan(draft)
        return self.answer(
            {
                "shown": plan.token,
                "is_barred": plan.is_barred,
                "needs_reply_by": publishing.needs_reply_date(draft.phase),
                "findings": plan.findings,
                "letters": [
                    {"kind": first.kind, "count": count, "subject": first.subject, "text": text}
                    for count, first, text in plan.batch.samples
                ],
                "unreachable": plan.batch.unreachable,
            }
        )


class Publish(OfAllocation):
    serializer_class = AllocationSerializer

    @extend_schema(request=PublishSerializer)
    def post(self, request: Request, **path: Any) -> Response:
        """Publish the draft: close the forms, make any offers and post the letters."""
        draft, given = self.allocation(), self.given(PublishSerializer)
        if "reply_by" in given and not publishing.needs_reply_date(draft.phase):
            raise serializers.ValidationError({"reply_by": "This phase asks for no replies."})
        publishing.publish(draft, by=self.account, **given)
        return self.answer(draft)


class Withdraw(OfAllocation):
    serializer_class = AllocationSerializer

    @extend_schema(request=WithdrawSerializer)
    def post(self, request: Request, **path: Any) -> Response:
        """Make a published result a draft again. Unsent letters and unanswered offers are cancelled."""
        published = self.allocation()
        publishing.withdraw(published, by=self.account, **self.given(WithdrawSerializer))
        return self.answer(published)
