"""A sheet with a meaning for each column, and the questions that it raises."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from matchsite.tables.mapping.files import Question, TableFile, ask
from matchsite.tables.sheets.decoding import Row, Sheet

EXTRA, IGNORE, OPTION = "extra", "ignore", "option"
NUMBERED = re.compile(r"choice ([1-9][0-9]{0,6})")


@dataclass
class Mapping:
    """A sheet with a meaning for each column. Working it out refuses nothing; reading it may."""

    file: TableFile
    sheet: Sheet
    headings: list[str]
    """As written, but unique."""
    offered: dict[str, str]
    stated: dict[int, str] = field(default_factory=dict)
    meanings: dict[int, str] = field(default_factory=dict)
    questions: dict[str, Question] = field(default_factory=dict)

    def having(self, meaning: str) -> list[int]:
        return sorted(index for index, each in self.meanings.items() if each == meaning)

    def one(self, meaning: str) -> int | None:
        if len(found := self.having(meaning)) > 1:
            self.sheet.refuse(f"more than one column is headed as {meaning}")
        return found[0] if found else None

    def choices(self) -> list[int]:
        """The columns of numbered choices, best first."""
        numbers = {i: int(m[1]) for i, each in self.meanings.items() if (m := NUMBERED.fullmatch(each))}
        return sorted(numbers, key=numbers.__getitem__)

    def require_distinct_choices(self) -> None:
        for meaning, _ in Counter(self.meanings[index] for index in self.choices()).most_common(1):
            self.one(meaning)

    def free(self) -> list[int]:
        return [index for index in range(len(self.headings)) if index not in self.meanings]

    def cells(self, index: int) -> list[str]:
        return [row.cells[index] for row in self.sheet.rows if row.cells[index]]

    def claim(self, meaning: str, names: Iterable[str]) -> None:
        """Give `meaning` to the first of `names` that heads a free column, unless a column has it."""
        if self.having(meaning):
            return
        free = [(index, self.sheet.headings[index].replace(" ", "")) for index in self.free()]
        for name in names:
            if found := [index for index, heading in free if heading == name.replace(" ", "")]:
                self.meanings |= dict.fromkeys(found, meaning)
                return

    def ask(self, name: str, text: str, answers: dict[str, str]) -> str | None:
        self.questions[name] = ask(self.file, name, text, answers)
        return self.questions[name].answer

    def relabelled(self) -> Sheet:
        """The sheet under the headings that its owner's corrections amount to."""
        if not self.stated:
            return self.sheet
        kept = sorted(index for index, meaning in self.meanings.items() if meaning != IGNORE)
        cells = self.sheet.header.cells
        headings = [cells[i] if self.meanings[i] == OPTION else self.meanings[i] for i in kept]
        if not kept:
            self.sheet.refuse("every column is ignored")
        rows = [Row(row.number, [row.cells[index] for index in kept]) for row in self.sheet.rows]
        return replace(self.sheet, header=Row(self.sheet.header.number, headings), rows=rows)
