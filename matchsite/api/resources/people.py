"""People and projects. What is sent goes through the form that the pages use."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from matchsite.accounts import sessions
from matchsite.allocations import standing
from matchsite.api.access import Listing, Resource
from matchsite.api.shapes import ROLES, Key, Shape, filters, texts
from matchsite.intake.rankings import lists_of
from matchsite.pages.person_form import PersonForm
from matchsite.portal.access import roles_of
from matchsite.portal.decisions import decisions
from matchsite.programmes.models import Participant
from matchsite.programmes.people import delete_person, editable_columns
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Role, noun


def _count() -> serializers.IntegerField:
    return serializers.IntegerField(required=False, allow_null=True, min_value=0, max_value=10**9)


class _Entry(Shape):
    id = serializers.IntegerField(read_only=True, help_text="For addresses.")
    key = serializers.CharField(max_length=200, help_text="The id in tables, rankings and markets.")
    name = serializers.CharField(required=False, allow_blank=True, max_length=300)
    about = serializers.CharField(required=False, allow_blank=True, max_length=5000)
    fields = texts(required=False, max_length=100, help_text="Research fields, or a project's keywords.")  # type: ignore[assignment]
    capacity, minimum = _count(), _count()
    closable = serializers.BooleanField(required=False)

    def get_extra(self, entry: Participant) -> dict[str, str]:
        return dict(entry.extra)

    extra = serializers.SerializerMethodField(help_text="The other columns of an imported table.")


class ProjectSerializer(_Entry):
    lecturer = Key()


class PersonSerializer(_Entry):
    role = serializers.ChoiceField([role for role in ROLES if role != Role.PROJECT])
    email = serializers.EmailField(required=False, allow_blank=True, max_length=254)
    country = serializers.CharField(required=False, allow_blank=True, max_length=2)
    target, interviews, hires = _count(), _count(), _count()
    evaluator = Key(required=False, allow_null=True)
    home = Key(required=False, allow_null=True)
    keep = serializers.BooleanField(required=False)
    status = serializers.ChoiceField(Participant.Status.values, read_only=True)
    status_reason = serializers.CharField(read_only=True)


class _Entries(Resource):
    queryset = Participant.objects.none()
    serializer_class: type[Shape] = PersonSerializer

    def get_queryset(self) -> QuerySet[Participant]:
        rows = self.programme.participants.select_related("account", "lecturer", "evaluator", "home")
        of_projects = self.serializer_class is ProjectSerializer
        return rows.filter(role=Role.PROJECT) if of_projects else rows.exclude(role=Role.PROJECT)

    def save(self, entry: Participant, given: dict[str, Any]) -> Participant:
        role = Role(entry.role)
        if role not in self.programme.spec.roles:
            raise Refusal(f"This kind of programme has no {noun(role.plural)}.")
        allowed = editable_columns(entry)
        if foreign := [name for name in given if name not in allowed]:
            message = f"This cannot be set for this {noun(role)}. These can: {', '.join(sorted(allowed))}."
            raise serializers.ValidationError(dict.fromkeys(foreign, message))
        if role is Role.PROJECT and "fields" in given:
            given["fields"] = ", ".join(given["fields"])
        form = PersonForm(entry, list(given), data=given)
        if not form.is_valid():
            raise serializers.ValidationError(
                {name: list(map(str, each)) for name, each in form.errors.items()}
            )
        form.save(self.account)
        return entry


class People(_Entries, Listing):
    """Everyone in the programme."""

    filterset_class = filters(
        role=("role", ROLES), status=("status", Participant.Status.values), key="key", email="account__email"
    )
    search_fields = ["key", "name", "account__email"]

    @extend_schema(responses={201: PersonSerializer})
    def post(self, request: Request, slug: str) -> Response:
        """Add someone."""
        given = self.given()
        return self.answer(
            self.save(Participant(programme=self.programme, role=given.pop("role")), given), 201
        )


class Projects(_Entries, Listing):
    """The programme's projects."""

    serializer_class = ProjectSerializer
    filterset_class, search_fields = filters(key="key", lecturer="lecturer__key"), ["key", "name", "about"]

    @extend_schema(responses={201: ProjectSerializer})
    def post(self, request: Request, slug: str) -> Response:
        """Add a project."""
        project = Participant(programme=self.programme, role=Role.PROJECT)
        return self.answer(self.save(project, self.given()), 201)


class Person(_Entries):
    def get(self, request: Request, slug: str, id: int) -> Response:
        """One entry."""
        return self.answer(get_object_or_404(self.get_queryset(), pk=id))

    def patch(self, request: Request, slug: str, id: int) -> Response:
        """Change an entry. Its key and its role stay."""
        return self.answer(self.save(get_object_or_404(self.get_queryset(), pk=id), self.given()))

    @extend_schema(responses={204: None})
    def delete(self, request: Request, slug: str, id: int) -> Response:
        """Delete an entry, and take it off every ranking."""
        delete_person(get_object_or_404(self.get_queryset(), pk=id), by=self.account)
        return Response(status=204)


class Project(Person):
    serializer_class = ProjectSerializer


class Withdrawal(_Entries):
    @extend_schema(request=None)
    def post(self, request: Request, slug: str, id: int) -> Response:
        """Record that a student has withdrawn."""
        standing.withdraw(get_object_or_404(self.get_queryset(), pk=id, role=Role.STUDENT), by=self.account)
        return self.answer(self.person())

    def delete(self, request: Request, slug: str, id: int) -> Response:
        """Bring back a student who withdrew or was removed."""
        standing.bring_back(get_object_or_404(self.get_queryset(), pk=id, role=Role.STUDENT), by=self.account)
        return self.answer(self.person())


class RemovalSerializer(Shape):
    reason = serializers.CharField(max_length=500)


class Removal(_Entries):
    @extend_schema(request=RemovalSerializer)
    def post(self, request: Request, slug: str, id: int) -> Response:
        """Take a student no further. They are told at the next publication or the next phase."""
        student = get_object_or_404(self.get_queryset(), pk=id, role=Role.STUDENT)
        chosen = self.programme.participants.filter(pk=student.pk)
        standing.remove(self.programme, chosen, self.given(RemovalSerializer)["reason"], by=self.account)
        return self.answer(self.person())


class LineSerializer(Shape):
    person = Key()
    name = serializers.CharField(source="person.name")
    remark = serializers.CharField()


class DecisionSerializer(Shape):
    title = serializers.CharField()
    lines = LineSerializer(many=True)
    words = serializers.CharField()


class OwnEntrySerializer(Shape):
    programme = serializers.CharField(source="programme.slug")
    id = serializers.IntegerField()
    role = serializers.ChoiceField(ROLES)
    key = serializers.CharField()
    name = serializers.CharField()
    ranks = serializers.SerializerMethodField(help_text="The roles that you rank in the current phase.")

    def get_ranks(self, entry: Participant) -> list[str]:
        return [role.value for role in lists_of(entry.programme.phase, entry)]


class MeSerializer(Shape):
    email = serializers.EmailField()
    is_staff = serializers.BooleanField()
    entries = OwnEntrySerializer(many=True)


class Me(Resource):
    serializer_class, for_participants = MeSerializer, True

    def get(self, request: Request) -> Response:
        """Whose token this is, and the entries that it opens."""
        is_staff, entries = sessions.is_staff(self.visit), roles_of(self.visit)
        return self.answer({"email": self.account.email, "is_staff": is_staff, "entries": entries})


class Decisions(Listing):
    """What has been published about someone, as their own page shows it. Open to that person."""

    serializer_class, for_participants, filter_backends = DecisionSerializer, True, ()

    def get_queryset(self) -> Any:
        return decisions(self.person())
