"""Saving and submitting one person's ranking."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.utils import timezone

from matchsite.accounts.models import Account
from matchsite.intake.candidates import candidates
from matchsite.intake.tiers import Tiers, flat
from matchsite.mail import outbox
from matchsite.mail.kinds import Kind
from matchsite.programmes import deadlines, pools
from matchsite.programmes.history import record
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Participant, Phase, Ranking
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Role, noun
from matchsite.wording import counted, moment


class Stale(Refusal):
    """The ranking has been saved from somewhere else since this copy of it was loaded."""


def lists_of(phase: Phase, owner: Participant) -> list[Role]:
    """The roles that this person ranks in this phase."""
    ranked = [over for role, over in phase.spec.lists if role == owner.role and not phase.proposing]
    return (
        ranked if ranked and pools.taking_part(phase, Role(owner.role)).filter(pk=owner.pk).exists() else []
    )


@dataclass(frozen=True)
class Ballot:
    """One person's ranking of one role in one phase, with the rules that it must keep."""

    phase: Phase
    owner: Participant
    over: Role
    _looked_up: dict[int, Participant | None] = field(default_factory=dict, init=False, compare=False)

    @cached_property
    def candidates(self) -> QuerySet[Participant]:
        return candidates(self.phase, self.owner, self.over)

    def among(self, pks: list[int]) -> dict[int, Participant]:
        """Those of them who can be chosen. Whoever the last check looked up is not looked up again."""
        if new := [pk for pk in pks if pk not in self._looked_up]:
            self._looked_up.update(dict.fromkeys(new) | self.candidates.order_by().in_bulk(new))
        return {pk: found for pk in pks if (found := self._looked_up[pk])}

    @property
    def longest(self) -> int | None:
        return self.phase.programme.longest_list if self.owner.role == Role.STUDENT else None

    @property
    def per_lecturer(self) -> int | None:
        return self.phase.programme.max_per_lecturer if self.over is Role.PROJECT else None

    @property
    def is_filled_in(self) -> bool:
        """Between a selection's students and co-advisors, shared fields stand in for an empty list."""
        return self.phase.programme.is_selection and Role.COADVISOR in (self.over, self.owner.role)

    @cached_property
    def shortest(self) -> int:
        """Where shared fields fill a list in, it may be empty."""
        optional = (PhaseKind.PRESCREENING, PhaseKind.INTERVIEWS)
        if self.longest is None or self.phase.kind in optional or self.is_filled_in:
            return 0
        offered = Counter(self.candidates.values_list("lecturer", flat=True)).values()
        choosable = sum(min(projects, self.per_lecturer or projects) for projects in offered)
        return min(self.phase.programme.min_choices, self.longest, choosable)

    @property
    def allows_ties(self) -> bool:
        is_strict = self.phase.spec.offers and self.over is Role.ADVISOR
        return self.owner.role != Role.STUDENT or (self.phase.programme.allow_ties and not is_strict)

    def stored(self) -> Ranking:
        identity = {"phase": self.phase, "owner": self.owner, "over": self.over}
        return Ranking.objects.filter(**identity).first() or Ranking(**identity)

    def check(self, tiers: Tiers, *, final: bool) -> dict[int, Participant]:
        """Return those listed. A draft may be short; what is submitted may not."""
        listed = flat(tiers)
        self._looked_up.clear()
        known = self.among(listed)
        if len(known) < len(set(listed)):
            raise Refusal(
                "Someone on your list cannot be chosen, or no longer can. Check the list, and try again."
            )
        if repeated := [pk for pk, times in Counter(listed).items() if times > 1]:
            raise Refusal(f"{known[repeated[0]]} is on your list twice.")
        if final and not self.allows_ties and len(tiers) < len(listed):
            raise Refusal("Ties are not allowed in this round. Give each choice a rank of its own.")
        if (
            self.longest is not None
            and len(listed) > self.longest
            and (final or len(listed) > self._saved_length())
        ):
            raise Refusal(f"Your list can hold {counted(self.longest, 'choice')} at most. Remove one first.")
        if self.per_lecturer and (final or len(listed) > self._saved_length()):
            for pk, projects in Counter(each.lecturer_id for each in known.values()).items():
                if projects > self.per_lecturer:
                    lecturer = next(each.lecturer for each in known.values() if each.lecturer_id == pk)
                    most = counted(self.per_lecturer, "project")
                    raise Refusal(f"You can list {most} of {lecturer} at most. Remove one first.")
        if final and len(listed) < self.shortest:
            raise Refusal(f"List at least {counted(self.shortest, noun(self.over))}. You have {len(listed)}.")
        return known

    def _saved_length(self) -> int:
        """An imported list may be over the limit, and must be able to shrink one step at a time."""
        saved = self.stored()
        return len(flat(saved.tiers if saved.draft is None else saved.draft))

    @transaction.atomic
    def save(self, tiers: Tiers, version: int, *, final: bool, staff: Account | None = None) -> None:
        """Keep a draft, or submit. `version` is the one that was loaded. Deadlines do not bind staff."""
        programme = self.phase.programme
        if final:
            # What counts must not land just after a publication has closed the forms.
            programme.lock()
        current = programme.phases.latest("position")
        if current != self.phase:
            raise Refusal("The programme has moved on to its next phase. Reload this page.")
        if staff is None:
            deadlines.require_open(current, self.owner)
        known = self.check(tiers, final=final)
        now = timezone.now()
        if final:
            self._write(
                version, tiers=tiers, draft=None, exhaustive=False, submitted_at=now, entered_by=staff
            )
        else:
            self._write(version, draft=tiers)
            return
        submitted = self.phase.rankings.filter(owner=self.owner, submitted_at__isnull=False)
        if submitted.count() >= len(lists_of(self.phase, self.owner)):
            pools.mark_answered(self.phase, [self.owner.pk])
        lines = [f"{rank}. {' = '.join(str(known[pk]) for pk in tier)}" for rank, tier in enumerate(tiers, 1)]
        who = "The office entered" if staff else "We received"
        heading = f"{who} your ranking of {noun(self.over.plural)} on {moment(now, programme.zone)}:"
        outbox.send(
            self.phase, outbox.Letter(self.owner, Kind.RECEIPT, "\n".join([heading, *(lines or ["(empty)"])]))
        )
        words = (
            f"Entered a ranking on behalf of {self.owner}." if staff else f"{self.owner} submitted a ranking."
        )
        record(programme, staff or self.owner.account, words, self.owner)

    def _write(self, version: int, **columns: object) -> None:
        identity = {"phase": self.phase, "owner": self.owner, "over": self.over}
        if Ranking.objects.filter(version=version, **identity).update(version=version + 1, **columns):
            return
        try:
            with transaction.atomic():
                Ranking.objects.create(version=version + 1, **identity, **columns)
        except IntegrityError:
            raise Stale("This ranking has been changed somewhere else since this page was loaded.") from None
