from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from matchsite.tables.limits import MAX_FILE_BYTES
from matchsite.tables.reading.interpreting import Interpretation
from matchsite.tables.schema import tables_for

_MOST_COLUMNS = 400
WHOLE = "whole"


def _small_enough(upload: "UploadedFile[bytes]") -> None:
    if (upload.size or 0) > MAX_FILE_BYTES:
        raise forms.ValidationError(
            f"{upload.name} is larger than the limit of {MAX_FILE_BYTES // 2**20} MB."
        )


def _file(label: str, help_text: str) -> forms.FileField:
    return forms.FileField(
        label=label, help_text=help_text, required=False, allow_empty_file=True, validators=[_small_enough]
    )


class UploadForm(forms.Form):
    """An optional file for each table, one for all at once, and a box to paste into."""

    def __init__(self, kind: str, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.tables = tables_for(kind)
        for table in self.tables:
            self.fields[table.name] = _file(table.title, table.help)
        self.fields[WHOLE] = _file(
            "A workbook or a market",
            "A workbook whose sheets are named after the tables, or a JSON, Glasgow or PrefLib file.",
        )
        self.fields["pasted"] = forms.CharField(
            label="Cells from a spreadsheet, with their headings",
            required=False,
            strip=False,
            widget=forms.Textarea({"rows": 4}),
        )
        self.fields["pasted_table"] = forms.ChoiceField(
            label="They are the table",
            required=False,
            choices=[(table.name, table.title) for table in self.tables],
        )

    def given(self) -> list[tuple[str, str, bytes]]:
        """Each table's name, or none for the whole, with its file's name and content."""
        chosen = {name: self.cleaned_data[name] for name in (WHOLE, *(table.name for table in self.tables))}
        found = [
            ("" if name == WHOLE else name, file.name, file.read()) for name, file in chosen.items() if file
        ]
        if self.cleaned_data["pasted"].strip():
            table = self.cleaned_data["pasted_table"] or self.tables[0].name
            found.append((table, f"Pasted {table}", self.cleaned_data["pasted"].encode("utf-8-sig")))
        return found

    def clean(self) -> None:
        if not self.errors and not self.files and not self.cleaned_data["pasted"].strip():
            raise forms.ValidationError("Choose at least one file, or paste some cells.")


class MappingForm(forms.Form):
    """What each column of one file means, and the answers to whatever could be read two ways."""

    def __init__(self, view: Interpretation, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.view, self.shown = view, view.columns[:_MOST_COLUMNS]
        for question in view.questions:
            self.fields[f"answer-{question.name}"] = forms.ChoiceField(
                label=question.text,
                choices=list(question.answers.items()),
                initial=question.answer,
                required=False,
                widget=forms.RadioSelect,
            )
        for number, column in enumerate(self.shown):
            choices = {column.meaning: column.meaning} | view.meanings
            self.fields[f"column-{number}"] = forms.ChoiceField(
                label=column.heading, choices=list(choices.items()), initial=column.meaning
            )

    def questions(self) -> list[forms.BoundField]:
        return [self[f"answer-{question.name}"] for question in self.view.questions]

    def rows(self) -> list[tuple[Any, forms.BoundField]]:
        return [(column, self[f"column-{number}"]) for number, column in enumerate(self.shown)]

    def corrections(self) -> tuple[dict[str, str], dict[str, str]]:
        """The columns that were changed, and all the answers."""
        columns = {
            column.heading: field.data for column, field in self.rows() if field.data != column.meaning
        }
        answers = {each.name: self.cleaned_data[f"answer-{each.name}"] for each in self.view.questions}
        return columns, {name: answer for name, answer in answers.items() if answer}
