"""Applicants' PDF documents, and who may read them."""

import uuid

from django.core.files import File
from django.db import transaction

from matchsite.intake import marks
from matchsite.intake.candidates import candidates
from matchsite.intake.rankings import lists_of
from matchsite.programmes import deadlines
from matchsite.programmes.history import record
from matchsite.programmes.models import Document, Offer, Participant
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Role

MOST_DOCUMENTS = 10
LARGEST_MEGABYTES = 10


@transaction.atomic
def add(owner: Participant, upload: "File[bytes]") -> None:
    deadlines.require_open(owner.programme.phase, owner)
    if upload.size > LARGEST_MEGABYTES * 2**20:
        raise Refusal(f"{upload.name} is larger than {LARGEST_MEGABYTES} MB. Save it at a lower quality.")
    if b"%PDF-" not in upload.read(1024):
        raise Refusal(f"{upload.name} is not a PDF. Export or print it as one, and upload that.")
    if owner.documents.count() >= MOST_DOCUMENTS:
        raise Refusal(f"You can keep {MOST_DOCUMENTS} documents at most. Remove one first.")
    store(owner, upload).save()
    record(owner.programme, owner.account, f"{owner} uploaded a document.", owner)


def store(owner: Participant, upload: "File[bytes]") -> Document:
    """Write the file, under a name that owes nothing to the uploader, and return its unsaved row."""
    document = Document(owner=owner, title=(upload.name or "")[:250], size=upload.size)
    document.file.save(f"documents/{uuid.uuid4().hex}.pdf", upload, save=False)
    return document


@transaction.atomic
def remove(document: Document) -> None:
    owner = document.owner
    deadlines.require_open(owner.programme.phase, owner)
    document.delete()
    record(owner.programme, owner.account, f"{owner} removed a document.", owner)


def may_read(reader: Participant, applicant: Participant) -> bool:
    """An application is open to those who have to judge it now, and to those who supervise its author."""
    if reader == applicant:
        return True
    phase = reader.programme.phase
    pools = [pile.people() for pile in (marks.scoring_of(reader), marks.grading_of(reader)) if pile]
    if Role.STUDENT in lists_of(phase, reader):
        pools.append(candidates(phase, reader, Role.STUDENT))
    held = applicant.offers_as_student.filter(state__in=Offer.HELD)
    supervises = any(reader.pk in (offer.partner_id, offer.coadvisor_id) for offer in held)
    return supervises or any(pool.filter(pk=applicant.pk).exists() for pool in pools)
