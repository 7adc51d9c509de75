"""Who may reach a resource. The pages' own functions decide, from the token's grants."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.cache import add_never_cache_headers
from rest_framework import exceptions, generics, mixins
from rest_framework.request import Request
from rest_framework.response import Response

from matchsite.accounts import sessions
from matchsite.accounts.models import Account
from matchsite.api import tokens
from matchsite.api.models import Token
from matchsite.api.shapes import Shape
from matchsite.portal.access import roles_of
from matchsite.programmes.models import Participant, Programme
from matchsite.tables.dataset import Role


class Resource(generics.GenericAPIView[Any]):
    """For coordinators, unless it says otherwise. Under a programme, anyone else's is a 404."""

    for_participants = False
    programme: Programme
    staff: Account | None
    """The caller, if they coordinate this programme."""

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        with timezone.override(timezone.get_default_timezone()):
            response = super().dispatch(request, *args, **kwargs)
        add_never_cache_headers(response)
        return response

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        is_staff = sessions.is_staff(self.visit)
        if not (is_staff or self.for_participants):
            raise exceptions.PermissionDenied("This needs a coordinator’s token.")
        if "slug" in kwargs:
            self.programme = get_object_or_404(Programme, slug=kwargs["slug"])
            coordinates = is_staff and self.programme.coordinators.contains(self.account)
            self.staff = self.account if coordinates else None
            if not (coordinates or (self.for_participants and self.own_entries().exists())):
                raise Http404
            timezone.activate(self.programme.zone)

    @cached_property
    def visit(self) -> HttpRequest:
        assert isinstance(self.request.auth, Token)
        return tokens.as_visit(self.request.auth)

    @property
    def account(self) -> Account:
        return sessions.account_of(self.visit)

    def own_entries(self) -> QuerySet[Participant]:
        return roles_of(self.visit).filter(programme=self.programme)

    def person(self) -> Participant:
        """The one whom the address names: anyone for staff, and otherwise the caller."""
        among = self.programme.participants.all() if self.staff else self.own_entries()
        return get_object_or_404(among, pk=self.kwargs["id"])

    def named(self, key: str, field: str, *roles: Role) -> Participant:
        """The one whom a field of the body names."""
        found: Participant | None = self.programme.participants.filter(role__in=roles, key=key).first()
        if found is None:
            raise exceptions.ValidationError({field: f"No {' or '.join(roles)} has the key “{key}”."})
        return found

    def given(self, shape: type[Shape] | None = None) -> dict[str, Any]:
        """The body, checked."""
        reader = (shape or self.get_serializer_class())(
            data=self.request.data, partial=self.request.method == "PATCH"
        )
        reader.is_valid(raise_exception=True)
        return dict(reader.validated_data)

    def answer(self, shown: Any, status: int = 200) -> Response:
        return Response(self.get_serializer(shown).data, status)


class Listing(mixins.ListModelMixin, Resource):
    def get(self, request: Request, **path: Any) -> Response:
        return self.list(request)


def by_key(among: QuerySet[Participant], keys: Iterable[str], field: str) -> dict[str, int]:
    """Primary keys by id. Someone out of reach is refused in the same words as someone unknown."""
    known = dict(among.values_list("key", "pk"))
    if unknown := [key for key in keys if key not in known]:
        raise exceptions.ValidationError({field: [f"“{key}” cannot be chosen here." for key in unknown[:20]]})
    return known
