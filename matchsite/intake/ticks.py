"""An interview market's forms: whom someone would like to meet, and where a graduate should go."""

from dataclasses import dataclass

from django.db.models import QuerySet

from matchsite.intake.candidates import candidates
from matchsite.intake.piles import Marks, Pile
from matchsite.intake.rankings import lists_of
from matchsite.intake.tiers import flat
from matchsite.programmes import pools
from matchsite.programmes.models import Endorsement, Participant
from matchsite.tables.dataset import Role, noun


class _Checklist(Pile):
    @property
    def scale(self) -> list[tuple[int, str, str]]:
        return [(1, "Yes", "")]

    def tally(self) -> str:
        return f"{len(self.marks()):,} of {self.people().count():,} ticked"


class Ticking(_Checklist):
    """The ticks are kept as a ranking of one tier."""

    activity = "ticking"

    @property
    def over(self) -> Role:
        return Role.EMPLOYER if self.reader.role == Role.STUDENT else Role.STUDENT

    @property
    def title(self) -> str:
        return f"Tick {noun(self.over.plural)}"

    def people(self) -> QuerySet[Participant]:
        return candidates(self.phase, self.reader, self.over)

    def marks(self) -> dict[int, int]:
        ranking = self.phase.rankings.filter(owner=self.reader, over=self.over).first()
        return dict.fromkeys(flat(ranking.tiers) if ranking else (), 1)

    def _store(self, marks: Marks) -> None:
        rankings = self.phase.rankings.select_for_update()
        ranking, _ = rankings.get_or_create(phase=self.phase, owner=self.reader, over=self.over)
        ticked = [pk for pk, mark in {**dict.fromkeys(flat(ranking.tiers), 1), **marks}.items() if mark]
        ranking.tiers, ranking.version = [ticked] if ticked else [], ranking.version + 1
        ranking.save()


@dataclass(frozen=True)
class Endorsing(_Checklist):
    graduate: Participant

    @property
    def title(self) -> str:
        return f"Where should {self.graduate} interview?"

    def people(self) -> QuerySet[Participant]:
        return pools.taking_part(self.phase, Role.EMPLOYER)

    def marks(self) -> dict[int, int]:
        return dict.fromkeys(self._rows().values_list("partner", flat=True), 1)

    def _rows(self) -> QuerySet[Endorsement]:
        return self.phase.endorsements.filter(student=self.graduate)

    def _store(self, marks: Marks) -> None:
        self._rows().filter(partner__in=[pk for pk, mark in marks.items() if not mark]).delete()
        wished = [pk for pk, mark in marks.items() if mark]
        Endorsement.objects.bulk_create(
            [Endorsement(phase=self.phase, student=self.graduate, partner_id=pk) for pk in wished],
            ignore_conflicts=True,
        )


def ticking_of(person: Participant) -> Ticking | None:
    phase = person.programme.phase
    return Ticking(phase, person, person) if phase.spec.ticks and lists_of(phase, person) else None


def endorsings(employer: Participant) -> list[Endorsing]:
    phase = employer.programme.phase
    return [
        Endorsing(phase, employer, employer, each) for each in pools.students_in(phase).filter(home=employer)
    ]


def endorsing_of(graduate: Participant) -> Endorsing | None:
    home = graduate.home
    return Endorsing(graduate.programme.phase, home, home, graduate) if home else None
