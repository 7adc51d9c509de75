"""The table of methods, and solving a market without a programme."""

from typing import Any

from django.conf import settings
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import exceptions, serializers
from rest_framework.request import Request

from algorithms import METHODS, MarketError, Option, methods_for
from matchsite.api import solver
from matchsite.api.access import Listing, Resource
from matchsite.api.errors import TooLarge
from matchsite.api.shapes import Shape, texts
from matchsite.runs.lifecycle import MAX_SEED

_KINDS = list(dict.fromkeys(kind for method in METHODS for kind in method.kinds))


def _described(name: str) -> dict[str, Any]:
    alike: list[Option] = [option for method in METHODS for option in method.options if option.name == name]
    choice = {"type": "string", "enum": list(dict.fromkeys(each for one in alike for each in one.choices))}
    shapes: dict[str, dict[str, Any]] = {
        "flag": {"type": "boolean"},
        "choice": choice,
        "choices": {"type": "array", "items": choice},
        "count": {"type": "integer", "minimum": 1},
        "by-student": {"type": "object", "additionalProperties": {"type": "number"}},
    }
    return shapes[alike[0].type] | {"description": alike[0].help}


@extend_schema_field(
    {"type": "object", "properties": {o.name: _described(o.name) for m in METHODS for o in m.options}}
)
class Options(serializers.DictField):
    """The method itself checks them."""


class MethodChoice(Shape):
    method = serializers.ChoiceField([method.name for method in METHODS], allow_null=True, default=None)
    seed = serializers.IntegerField(default=0, min_value=0, max_value=MAX_SEED)
    options = Options(default=dict, help_text="Those that the table of methods lists for this method.")


class QuestionSerializer(MethodChoice):
    market = serializers.DictField(help_text="A market document of any kind.")
    time_limit = serializers.FloatField(
        default=solver.SEARCH_SECONDS, min_value=0, max_value=solver.SEARCH_SECONDS
    )


class OptionSerializer(Shape):
    name = serializers.CharField()
    title = serializers.CharField()
    help = serializers.CharField()
    type = serializers.CharField()
    default = serializers.JSONField(allow_null=True)
    choices = serializers.DictField(child=serializers.CharField())


class MethodSerializer(Shape):
    name = serializers.CharField()
    title = serializers.CharField()
    promise = serializers.CharField()
    cost = serializers.CharField()
    source = serializers.CharField()  # type: ignore[assignment]
    family = serializers.CharField()
    kinds = texts()
    stable = serializers.BooleanField()
    searches = serializers.BooleanField(help_text="Whether it heeds a time limit.")
    options = OptionSerializer(many=True)


@extend_schema(parameters=[OpenApiParameter("kind", str, enum=_KINDS)])
class Methods(Listing):
    """The ways to match. For one kind of market, its default comes first."""

    serializer_class, for_participants, filter_backends = MethodSerializer, True, ()

    def get_queryset(self) -> Any:
        try:
            return methods_for(kind) if (kind := self.request.query_params.get("kind")) else METHODS
        except MarketError as error:
            raise exceptions.ValidationError({"kind": str(error).removeprefix("kind: ")}) from error


class Solve(Resource):
    serializer_class = QuestionSerializer

    @extend_schema(responses={200: dict})
    def post(self, request: Request) -> HttpResponse:
        """Solve a small market at once, and answer with its result document. Nothing is kept."""
        try:
            result = solver.solve_apart(self.given(), settings.HOME)
        except MarketError as error:
            raise exceptions.ValidationError({"market": str(error)}) from error
        except solver.Busy:
            raise exceptions.Throttled(5, "Other markets are being solved.") from None
        except solver.OverLimit:
            raise TooLarge(
                "This market needs more time or memory than one request may have. "
                "Run it in a programme, or with `matchsite solve`."
            ) from None
        return HttpResponse(result, content_type="application/json")
