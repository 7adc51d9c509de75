from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from matchsite.tables.schema import tables_for

_LARGEST_MEGABYTES = 100


def _small_enough(upload: "UploadedFile[bytes]") -> None:
    if (upload.size or 0) > _LARGEST_MEGABYTES * 2**20:
        raise forms.ValidationError(f"{upload.name} is larger than the limit of {_LARGEST_MEGABYTES} MB.")


class UploadForm(forms.Form):
    """One optional file for each table of the programme's kind."""

    def __init__(self, kind: str, **arguments: Any) -> None:
        super().__init__(**arguments)
        for table in tables_for(kind):
            self.fields[table.name] = forms.FileField(
                label=table.title,
                help_text=table.help,
                required=False,
                allow_empty_file=True,
                validators=[_small_enough],
                widget=forms.FileInput({"accept": ".csv,.tsv,.txt"}),
            )

    def clean(self) -> None:
        if not self.errors and not any(self.cleaned_data.values()):
            raise forms.ValidationError("Choose at least one file.")
