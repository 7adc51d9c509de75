"""Drafts, and changes to them by hand."""

from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from matchsite.allocations import checking, drafts
from matchsite.allocations.findings import findings
from matchsite.allocations.models import Allocation, Edit, Match, allocation_at
from matchsite.api.access import Listing, Resource
from matchsite.api.shapes import Key, Shape, filters, texts
from matchsite.programmes.models import Participant
from matchsite.refusal import Refusal
from matchsite.runs.models import Run
from matchsite.tables.dataset import Role


class FindingSerializer(Shape):
    text = serializers.CharField()
    stops_publishing = serializers.BooleanField()


class AllocationSerializer(Shape):
    phase = serializers.IntegerField(source="phase.position")
    run = serializers.IntegerField(source="run_id")
    state = serializers.ChoiceField(Allocation.State.values)
    published_at = serializers.DateTimeField(allow_null=True)


class CheckedAllocationSerializer(AllocationSerializer):
    is_stale = serializers.BooleanField(help_text="Preferences or seats have changed since its run.")
    findings = FindingSerializer(many=True)
    result = serializers.DictField(help_text="A result document, with the changes by hand.")

    def to_representation(self, instance: Any) -> dict[str, Any]:
        checking.refresh(instance)
        instance.findings = findings(instance)
        return super().to_representation(instance)


class NewDraftSerializer(Shape):
    run = serializers.IntegerField()
    discard_edits = serializers.BooleanField(default=False, help_text="Needed if the old draft has any.")


class MatchSerializer(Shape):
    id = serializers.IntegerField()
    student = Key()
    partners = serializers.ListField(child=Key())
    optional = serializers.BooleanField()
    leftover = serializers.BooleanField()
    by_hand = serializers.BooleanField()
    pinned = serializers.BooleanField()


class EditSerializer(Shape):
    id = serializers.IntegerField()
    student = Key()
    description = serializers.CharField()
    reason = serializers.CharField()
    by = serializers.CharField(allow_null=True)
    at = serializers.DateTimeField()


class NewEditSerializer(Shape):
    change = serializers.ChoiceField(["add", "move", "remove", "pin", "unpin"])
    student = serializers.CharField()
    partner = serializers.CharField(required=False, help_text="Says which match, if the student has several.")
    to = texts(default=list, help_text="For add and move: the partner, then any co-advisor.")
    reason = serializers.CharField(max_length=500)


class OfAllocation(Resource):
    def allocation(self) -> Allocation:
        return allocation_at(self.programme, self.kwargs["position"])


class Allocations(Listing):
    """Each phase's draft or published allocation."""

    queryset, serializer_class = Allocation.objects.none(), AllocationSerializer
    filterset_class = filters(state=("state", Allocation.State.values))

    def get_queryset(self) -> QuerySet[Allocation]:
        return Allocation.objects.filter(phase__programme=self.programme).select_related("phase")

    @extend_schema(request=NewDraftSerializer, responses={201: CheckedAllocationSerializer})
    def post(self, request: Request, slug: str) -> Response:
        """Make a finished run the draft, in place of any other."""
        given = self.given(NewDraftSerializer)
        run = get_object_or_404(Run, phase__programme=self.programme, pk=given["run"])
        try:
            draft = drafts.make_draft(run, by=self.account, discard_edits=given["discard_edits"])
        except drafts.WouldLoseEdits as loss:
            raise Refusal(f"{loss} To go on, send discard_edits.") from loss
        return Response(CheckedAllocationSerializer(draft).data, 201)


class OneAllocation(OfAllocation):
    serializer_class = CheckedAllocationSerializer

    def get(self, request: Request, **path: Any) -> Response:
        """A phase's allocation. A draft is checked against the preferences as they are now."""
        return self.answer(self.allocation())


class Matches(OfAllocation, Listing):
    """Who is with whom."""

    queryset, serializer_class = Match.objects.none(), MatchSerializer
    filterset_class = filters(student="student__key", partner="partner__key")

    def get_queryset(self) -> QuerySet[Match]:
        allocation = self.allocation()
        pins = allocation.phase.pins.filter(student=OuterRef("student"), partner=OuterRef("partner"))
        return allocation.matches.select_related("student", "partner", "coadvisor").annotate(
            pinned=Exists(pins)
        )


class Edits(OfAllocation, Listing):
    """The changes by hand, the latest first."""

    queryset, serializer_class = Edit.objects.none(), EditSerializer
    filterset_class = filters(student="student__key")

    def get_queryset(self) -> QuerySet[Edit]:
        return self.allocation().edits.select_related("student", "by")

    @extend_schema(request=NewEditSerializer, responses={201: EditSerializer})
    @transaction.atomic
    def post(self, request: Request, **path: Any) -> Response:
        """Change one student's matches. What that breaks shows among the allocation's findings."""
        draft, given, by = self.allocation(), self.given(NewEditSerializer), self.account
        change, reason = given["change"], given["reason"]
        student = self.named(given["student"], "student", Role.STUDENT)
        roles = draft.phase.spec.partners if change in ("add", "move") else ()
        if len(given["to"]) != len(roles):
            raise serializers.ValidationError({"to": f"For {change}, name: {', '.join(roles) or 'nobody'}."})
        partners = [self.named(key, "to", role) for role, key in zip(roles, given["to"], strict=True)]
        if change == "add":
            drafts.place(draft, student, partners, reason, by=by)
        elif change == "move":
            drafts.place(draft, student, partners, reason, instead_of=_match(draft, student, given), by=by)
        elif change == "remove":
            drafts.remove(_match(draft, student, given), reason, by=by)
        else:
            drafts.pin(_match(draft, student, given), reason, pinned=change == "pin", by=by)
        return self.answer(draft.edits.first(), 201)


def _match(draft: Allocation, student: Participant, given: dict[str, Any]) -> Match:
    held = draft.matches.filter(student=student)
    found = list(held.filter(partner__key=given["partner"]) if "partner" in given else held)
    if not found:
        raise Refusal(f"{student} has no such match.")
    if len(found) > 1:
        raise serializers.ValidationError({"partner": f"{student} has several matches. Say which."})
    return found[0]


class OneEdit(OfAllocation):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, id: int, **path: Any) -> Response:
        """Undo a change, which must be the latest to its student."""
        drafts.undo(get_object_or_404(self.allocation().edits, pk=id), by=self.account)
        return Response(status=204)
