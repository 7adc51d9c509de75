from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from matchsite.allocations import publishing
from matchsite.api.resources.allocations import AllocationSerializer, FindingSerializer, OfAllocation
from matchsite.api.resources.letters import BatchSerializer, preview_of
from matchsite.api.shapes import Moment, Shape
from matchsite.refusal import Refusal


class PlanSerializer(BatchSerializer):
    is_barred = serializers.BooleanField()
    needs_reply_by = serializers.BooleanField()
    findings = FindingSerializer(many=True)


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
        checks = {"is_barred": plan.is_barred, "findings": plan.findings}
        needs_reply_by = publishing.needs_reply_date(draft.phase)
        return self.answer(preview_of(plan.batch, plan.token) | checks | {"needs_reply_by": needs_reply_by})


class Publish(OfAllocation):
    serializer_class = AllocationSerializer

    @extend_schema(request=PublishSerializer)
    def post(self, request: Request, **path: Any) -> Response:
        """Publish the draft: close the forms, make any offers and post the letters."""
        draft, given = self.allocation(), self.given(PublishSerializer)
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
