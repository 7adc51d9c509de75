from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from matchsite.api.access import Listing, Resource, by_key
from matchsite.api.shapes import ROLES, Key, Shape, filters, texts
from matchsite.intake.rankings import Ballot, lists_of
from matchsite.intake.tiers import Tiers
from matchsite.programmes import deadlines
from matchsite.programmes.models import Participant, Ranking
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Role


def _tiers(**arguments: Any) -> serializers.ListField:
    return serializers.ListField(
        child=texts(allow_empty=False), help_text="Keys, best first. Those in one list are tied.", **arguments
    )


def _in_keys(tiers: Tiers, keys: dict[int, str]) -> list[list[str]]:
    return [kept for tier in tiers if (kept := [keys[pk] for pk in tier if pk in keys])]


class RankingSerializer(Shape):
    phase = serializers.IntegerField(source="phase.position")
    person = serializers.IntegerField(source="owner_id")
    owner = Key()
    role = serializers.ChoiceField(ROLES, source="owner.role")
    over = serializers.ChoiceField(ROLES)
    tiers = serializers.SerializerMethodField()
    version = serializers.IntegerField()
    submitted_at = serializers.DateTimeField(allow_null=True)

    def get_tiers(self, ranking: Ranking) -> list[list[str]]:
        return _in_keys(ranking.tiers, self.context["keys"])


class BallotSerializer(Shape):
    phase = serializers.IntegerField()
    version = serializers.IntegerField()
    tiers = _tiers()
    draft = _tiers(allow_null=True)
    submitted_at = serializers.DateTimeField(allow_null=True)
    deadline = serializers.DateTimeField(allow_null=True)
    closed = serializers.CharField(allow_blank=True, help_text="Why the owner cannot save now, if so.")
    shortest = serializers.IntegerField()
    longest = serializers.IntegerField(allow_null=True)
    per_lecturer = serializers.IntegerField(allow_null=True)
    allows_ties = serializers.BooleanField()


class SavedRankingSerializer(Shape):
    phase = serializers.IntegerField(help_text="As you read it.")
    version = serializers.IntegerField(min_value=0, max_value=10**9, help_text="As you read it.")
    tiers = _tiers()
    submit = serializers.BooleanField(default=True, help_text="False keeps a draft, which no run reads.")


class CandidateSerializer(Shape):
    key = serializers.CharField()
    name = serializers.CharField()
    about = serializers.CharField()
    fields = texts()  # type: ignore[assignment]
    country = serializers.CharField()
    lecturer = serializers.CharField(allow_null=True, help_text="A project's, by name.")


class Rankings(Listing):
    """The rankings that count, of every phase."""

    queryset, serializer_class = Ranking.objects.none(), RankingSerializer
    filterset_class = filters(
        phase=("phase__position", int), role=("owner__role", ROLES), over=("over", ROLES), owner="owner__key"
    )

    def get_queryset(self) -> QuerySet[Ranking]:
        rows = Ranking.objects.filter(phase__programme=self.programme)
        return rows.select_related("phase", "owner").order_by("pk")

    def get_serializer_context(self) -> dict[str, Any]:
        described = getattr(self, "swagger_fake_view", False)
        return {"keys": {} if described else dict(self.programme.participants.values_list("pk", "key"))}


class _OfBallot(Resource):
    for_participants = True

    def ballot(self) -> Ballot:
        owner, phase, over = self.person(), self.programme.phase, self.kwargs["over"]
        if (owner.role, over) not in phase.spec.lists:
            raise Http404
        if over not in lists_of(phase, owner):
            raise Refusal("There is no ranking to give at the moment.")
        return Ballot(phase, owner, Role(over))


class OneRanking(_OfBallot):
    serializer_class = BallotSerializer

    def get(self, request: Request, **path: Any) -> Response:
        """Someone's ranking of a role in the current phase, with its rules. Open to that person."""
        return self._shown(self.ballot())

    @extend_schema(request=SavedRankingSerializer)
    def put(self, request: Request, **path: Any) -> Response:
        """Submit a ranking, or keep a draft. Deadlines bind the owner, and not staff."""
        ballot, given = self.ballot(), self.given(SavedRankingSerializer)
        if ballot.phase.spec.ticks:
            raise Refusal("An interview market has ticks, not rankings. Send them to marks/ticks/.")
        if given["phase"] != ballot.phase.position:
            raise Refusal(f"The programme is in phase {ballot.phase.position}. Read the ranking again.")
        known = by_key(ballot.candidates, (key for tier in given["tiers"] for key in tier), "tiers")
        tiers = [[known[key] for key in tier] for tier in given["tiers"]]
        ballot.save(tiers, given["version"], final=given["submit"], staff=self.staff)
        return self._shown(ballot)

    def _shown(self, ballot: Ballot) -> Response:
        stored, keys, phase = ballot.stored(), dict(ballot.candidates.values_list("pk", "key")), ballot.phase
        rules = ("shortest", "longest", "per_lecturer", "allows_ties")
        return self.answer(
            {
                "phase": phase.position,
                "version": stored.version,
                "tiers": _in_keys(stored.tiers, keys),
                "draft": None if stored.draft is None else _in_keys(stored.draft, keys),
                "submitted_at": stored.submitted_at,
                "deadline": deadlines.extended(phase, ballot.owner, phase.deadline),
                "closed": deadlines.why_closed(phase, ballot.owner),
                **{rule: getattr(ballot, rule) for rule in rules},
            }
        )


class Candidates(_OfBallot, Listing):
    """Those who can go on this ranking. Open to its owner."""

    queryset, serializer_class, search_fields = (
        Participant.objects.none(),
        CandidateSerializer,
        ["name", "about"],
    )

    def get_queryset(self) -> QuerySet[Participant]:
        ballot = self.ballot()
        # As on the pages, a form that is closed shows nobody's particulars.
        if not self.staff:
            deadlines.require_open(ballot.phase, ballot.owner)
        return ballot.candidates.select_related("lecturer")
