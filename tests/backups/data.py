"""Run as `python -m tests.backups.data JOB`, on the site that the environment names."""

import hashlib
import json
import sys

from matchsite.cli.site import open_site


def fill():
    from django.core.files.base import ContentFile

    from matchsite.intake import documents
    from matchsite.programmes import uploads
    from tests import factories

    office = factories.coordinator()
    factories.published(factories.open_programme(office, factories.PROJECTS, "Done"))
    programme = factories.open_programme(office, name='Zoë’s\n"round" 张')
    for key in ("s1", "s2"):
        documents.add(factories.person(programme, key), ContentFile(b"%PDF-\xff\0" + key.encode(), "cv.pdf"))
    uploads.begin(programme, office).files.create(content=bytes(range(256)))
    factories.programme(office, name="Deleted").delete()


def describe():
    """Everything that a backup must keep, read through today's models."""
    from django.apps import apps
    from django.conf import settings

    from matchsite.programmes.models import Document

    found = {"key": hashlib.sha256(settings.SECRET_KEY.encode()).hexdigest()}
    for model in apps.get_models(include_auto_created=True):
        if model.__module__.startswith("matchsite."):
            found[model._meta.label] = list(model._base_manager.order_by("pk").values())
    found["files"] = [document.file.read() for document in Document.objects.all()]
    print(json.dumps(found, default=lambda value: value.hex() if hasattr(value, "hex") else str(value)))


def next_id():
    from matchsite.programmes.founding import create_programme

    print(create_programme("Next", "projects", None).pk)


def save_without_the_api():
    """A backup as a release from before the API's tables would have written it."""
    from pathlib import Path

    from django.core.management import call_command

    from matchsite.backups.saving import save

    call_command("migrate", "api", "zero", verbosity=0)
    save(Path(sys.argv[2]))


if __name__ == "__main__":
    open_site()
    globals()[sys.argv[1]]()
