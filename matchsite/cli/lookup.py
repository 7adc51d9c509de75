from matchsite.cli.errors import CommandError
from matchsite.programmes.models import Programme


def find_programme(slug: str) -> Programme:
    if programme := Programme.objects.filter(slug=slug).first():
        return programme
    known = ", ".join(Programme.objects.values_list("slug", flat=True)) or "none yet"
    raise CommandError(f"There is no programme “{slug}” in this data folder. Programmes: {known}.")
