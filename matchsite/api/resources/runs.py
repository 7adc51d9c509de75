from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from matchsite.api.access import Listing, Resource
from matchsite.api.resources.methods import MethodChoice
from matchsite.api.shapes import Shape, filters
from matchsite.refusal import Refusal
from matchsite.runs import lifecycle
from matchsite.runs.models import Run


class NewRunSerializer(MethodChoice):
    time_limit = serializers.FloatField(allow_null=True, default=None, help_text="In seconds, for a search.")


class RunSerializer(Shape):
    id = serializers.IntegerField()
    phase = serializers.IntegerField(source="phase.position")
    purpose = serializers.ChoiceField(Run.Purpose.values)
    method = serializers.CharField()
    seed = serializers.IntegerField()
    time_limit = serializers.FloatField(allow_null=True)
    options = serializers.DictField()
    state = serializers.ChoiceField(Run.State.values)
    is_active = serializers.BooleanField(help_text="Poll until it is false.")
    step = serializers.CharField()
    best = serializers.IntegerField(allow_null=True)
    bound = serializers.IntegerField(allow_null=True)
    stop_requested = serializers.BooleanField()
    failure = serializers.CharField(source="error")
    students = serializers.IntegerField()
    placed = serializers.IntegerField()
    stable = serializers.BooleanField()
    market_notes = serializers.ListField(child=serializers.CharField())
    created_at = serializers.DateTimeField()
    started_at = serializers.DateTimeField(allow_null=True)
    finished_at = serializers.DateTimeField(allow_null=True)


class OfRuns(Resource):
    queryset, serializer_class = Run.objects.none(), RunSerializer

    def get_queryset(self) -> QuerySet[Run]:
        return Run.objects.filter(phase__programme=self.programme).select_related("phase")

    def run(self) -> Run:
        return get_object_or_404(self.get_queryset(), pk=self.kwargs["id"])

    def finished_run(self) -> Run:
        run = self.run()
        if run.state != Run.State.DONE:
            raise Refusal(f"{run} has no result: it is {run.state}.")
        return run


class Runs(OfRuns, Listing):
    """The programme's runs, the latest first."""

    filterset_class = filters(
        phase=("phase__position", int), state=("state", Run.State.values), method="method"
    )

    @extend_schema(request=NewRunSerializer, responses={202: RunSerializer})
    def post(self, request: Request, slug: str) -> Response:
        """Freeze the current phase's market, and queue a run of it."""
        created = lifecycle.create(self.programme, by=self.account, **self.given(NewRunSerializer))
        return self.answer(lifecycle.queue(created), 202)


class OneRun(OfRuns):
    def get(self, request: Request, slug: str, id: int) -> Response:
        """A run's state and progress."""
        return self.answer(self.run())


class Control(OfRuns):
    @extend_schema(
        operation_id="programmes_runs_control",
        request=None,
        parameters=[OpenApiParameter("control", str, "path", enum=list(lifecycle.CONTROLS))],
    )
    def post(self, request: Request, slug: str, id: int, control: str) -> Response:
        """Cancel a run, stop a search and keep its best, or retry one that failed."""
        if control not in lifecycle.CONTROLS:
            raise Http404
        lifecycle.CONTROLS[control](self.run())
        return self.answer(self.run())


class Market(OfRuns):
    @extend_schema(responses={200: dict})
    def get(self, request: Request, slug: str, id: int) -> HttpResponse:
        """The market document, byte for byte as it is solved."""
        return HttpResponse(self.run().market, content_type="application/json")


class Result(OfRuns):
    @extend_schema(responses={200: dict})
    def get(self, request: Request, slug: str, id: int) -> Response:
        """The result document."""
        return Response(self.finished_run().result)
