from zoneinfo import available_timezones

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from matchsite.api.access import Listing, Resource
from matchsite.api.shapes import Shape, filters
from matchsite.programmes import founding, options
from matchsite.programmes.kinds import KINDS
from matchsite.programmes.models import Event, Programme
from matchsite.tables.dataset import Unranked


def _known_zone(name: str) -> None:
    if name not in available_timezones():
        raise serializers.ValidationError("Name a time zone such as Europe/London.")


class NewProgrammeSerializer(Shape):
    name = serializers.CharField(max_length=200)
    kind = serializers.ChoiceField(list(KINDS))
    time_zone = serializers.CharField(default="UTC", validators=[_known_zone])


class ProgrammeSerializer(Shape):
    slug = serializers.SlugField(read_only=True)
    name = serializers.CharField(max_length=200)
    kind = serializers.ChoiceField(list(KINDS), read_only=True)
    phase = serializers.IntegerField(source="phase.position", read_only=True, help_text="The current one.")
    call_open = serializers.BooleanField(read_only=True)
    created_at = serializers.DateTimeField(read_only=True)
    time_zone = serializers.CharField(validators=[_known_zone])
    contact = serializers.EmailField(max_length=254, allow_blank=True)
    description = serializers.CharField(max_length=5000, allow_blank=True)
    research_fields = serializers.ListField(child=serializers.CharField(max_length=80), max_length=1000)
    rules = serializers.DictField(
        child=serializers.IntegerField(), help_text="Where a selection departs from the default rules."
    )
    min_choices = serializers.IntegerField(min_value=1, max_value=1000)
    max_choices = serializers.IntegerField(min_value=1, max_value=1000)
    max_per_lecturer = serializers.IntegerField(min_value=1, max_value=1000, allow_null=True)
    allow_ties = serializers.BooleanField()
    supervisors_rank = serializers.BooleanField()
    grade_column = serializers.CharField(max_length=200, allow_blank=True)
    lowest_grade_best = serializers.BooleanField()
    unranked = serializers.ChoiceField([choice.value for choice in Unranked])
    explains = serializers.BooleanField()
    different_countries = serializers.BooleanField()
    weight = serializers.FloatField(min_value=0, max_value=1)

    def validate_research_fields(self, given: list[str]) -> list[str]:
        return options.research_fields(given)


class EventSerializer(Shape):
    at = serializers.DateTimeField()
    author = serializers.CharField()
    text = serializers.CharField()


class Programmes(Listing):
    """The programmes that you coordinate."""

    queryset, serializer_class = Programme.objects.none(), ProgrammeSerializer
    filterset_class, search_fields = filters(kind=("kind", KINDS)), ["name"]

    def get_queryset(self) -> QuerySet[Programme]:
        return self.account.programmes.all()

    @extend_schema(request=NewProgrammeSerializer, responses={201: ProgrammeSerializer})
    def post(self, request: Request) -> Response:
        """Create a programme."""
        given = self.given(NewProgrammeSerializer)
        return self.answer(founding.create_programme(coordinator=self.account, **given), 201)


class OneProgramme(Resource):
    serializer_class = ProgrammeSerializer

    def get(self, request: Request, slug: str) -> Response:
        """A programme and its settings."""
        return self.answer(self.programme)

    @transaction.atomic
    def patch(self, request: Request, slug: str) -> Response:
        """Change settings. One that this kind of programme lacks is refused."""
        programme, given = self.programme, self.given()
        if "rules" in given and programme.is_selection:
            founding.set_rules(programme, programme.rules | given.pop("rules"), by=self.account)
        try:
            founding.change_settings(programme, given, by=self.account)
        except ValidationError as error:
            raise serializers.ValidationError(error.message_dict) from error
        return self.answer(programme)


class History(Listing):
    """What has been done in the programme, the latest first."""

    queryset, serializer_class, search_fields = Event.objects.none(), EventSerializer, ["text"]

    def get_queryset(self) -> QuerySet[Event]:
        return self.programme.events.select_related("actor")
