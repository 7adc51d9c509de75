"""People to go through one by one, giving each a mark that counts at once."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import ClassVar

from django.db import transaction
from django.db.models import QuerySet

from matchsite.accounts.models import Account
from matchsite.mail import outbox
from matchsite.mail.kinds import Kind
from matchsite.programmes import deadlines, pools
from matchsite.programmes.history import record
from matchsite.programmes.models import Participant, Phase
from matchsite.refusal import Refusal
from matchsite.wording import counted

Marks = Mapping[int, int | None]


@dataclass(frozen=True)
class Pile(ABC):
    phase: Phase
    reader: Participant
    advisor: Participant
    """In whose name the marks are given."""

    activity: ClassVar[str] = ""
    """What the reader can declare finished, if anything."""

    @property
    @abstractmethod
    def title(self) -> str: ...

    @property
    @abstractmethod
    def scale(self) -> list[tuple[int, str, str]]:
        """Each mark's value, label and meaning."""

    @abstractmethod
    def people(self) -> QuerySet[Participant]: ...

    @abstractmethod
    def marks(self) -> dict[int, int]: ...

    @abstractmethod
    def tally(self) -> str: ...

    @abstractmethod
    def _store(self, marks: Marks) -> None: ...

    def deadline(self) -> datetime | None:
        return deadlines.extended(self.phase, self.reader, self.phase.deadline)

    def why_closed(self) -> str:
        return deadlines.why_closed(self.phase, self.reader)

    @transaction.atomic
    def save(self, marks: Marks, *, staff: Account | None = None) -> None:
        """Set marks by primary key; None takes one back."""
        if staff is None and (reason := self.why_closed()):
            raise Refusal(reason)
        if self.people().filter(pk__in=marks).count() < len(marks):
            raise Refusal("One of these is no longer yours to mark. Reload the page.")
        if not set(marks.values()) <= {None, *(value for value, _, _ in self.scale)}:
            raise Refusal("That mark is not on the scale.")
        self._store(marks)
        if staff and marks:
            words = f"Entered {counted(len(marks), 'mark')} for {self.reader}."
            record(self.phase.programme, staff, words, self.reader)

    @transaction.atomic
    def finish(self, *, staff: Account | None = None) -> None:
        """Marks count as soon as they are given; this only says that no reminder is needed."""
        if staff is None:
            deadlines.require_open(self.phase, self.reader)
        pools.mark_answered(self.phase, [self.reader.pk])
        marks, labels = self.marks(), {value: label for value, label, _ in self.scale}
        marked = sorted(self.people().filter(pk__in=marks), key=lambda person: marks[person.pk])
        lines = [f"{labels[marks[person.pk]]}: {person}" for person in marked] or ["(none)"]
        outbox.send(
            self.phase, outbox.Letter(self.reader, Kind.RECEIPT, "\n".join(["Your answers:", *lines]))
        )
        words = f"{self.reader} finished {self.activity}."
        record(self.phase.programme, staff or self.reader.account, words, self.reader)
