"""The steps of an import: hold files, check them, apply them. Large ones are done on the worker."""

import logging
from collections.abc import Mapping
from dataclasses import asdict
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import F, QuerySet, Sum
from django.db.models.functions import Length
from django.utils import timezone

from matchsite.accounts.models import Account
from matchsite.programmes import importing, upload_files
from matchsite.programmes.models import Programme, Upload
from matchsite.programmes.snapshot import snapshot
from matchsite.refusal import Refusal
from matchsite.tables.problems import Problem, TableError
from matchsite.worker import enqueue

State = Upload.State
LARGE_BYTES = 500_000
_MOST_PROBLEMS = 1000
_LONGEST_WAIT, _LONGEST_STEP, _KEPT = timedelta(seconds=30), timedelta(minutes=15), timedelta(days=7)
# These belong to one file, so the next upload of its table is asked afresh.
_NOT_REMEMBERED = ("encoding", "sheet")

logger = logging.getLogger(__name__)


def begin(programme: Programme, uploader: Account, *, by_api: bool = False) -> Upload:
    return programme.uploads.create(uploader=uploader, by_api=by_api)


def latest(programme: Programme, uploader: Account) -> Upload | None:
    return programme.uploads.filter(uploader=uploader, by_api=False).first()


@transaction.atomic
def add_file(
    upload: Upload,
    table: str,
    filename: str,
    content: bytes,
    columns: Mapping[str, str] | None = None,
    answers: Mapping[str, str] | None = None,
) -> None:
    """Hold a file in place of the one for its table. With no table, it is a market or several tables."""
    _reopen(upload)
    for file in upload_files.split(upload.programme, table, filename[-255:], content):
        known = upload.programme.mappings.get(file.table, {})
        details = {
            "filename": file.filename[-255:],
            "content": file.content,
            "columns": {**known.get("columns", {}), **(columns or {})},
            "answers": {**known.get("answers", {}), **file.answers, **(answers or {})},
        }
        upload.files.update_or_create(table=file.table, defaults=details)


@transaction.atomic
def correct(upload: Upload, table: str, columns: Mapping[str, str], answers: Mapping[str, str]) -> None:
    _reopen(upload)
    upload.files.filter(table=table).update(columns=dict(columns), answers=dict(answers))


@transaction.atomic
def discard(upload: Upload, table: str | None = None) -> None:
    _reopen(upload)
    (upload.files.all() if table is None else upload.files.filter(table=table)).delete()


def _reopen(upload: Upload) -> None:
    editable = _only(upload).exclude(state__in=(State.APPLYING, State.APPLIED))
    if not editable.update(state=State.FAULTY, version=F("version") + 1, report={}):
        raise Refusal("These files have been applied already. Upload them again to change something.")


def check(upload: Upload, *, skip_unknown: bool | None = None) -> None:
    """Work out the upload's `report`, now or on the worker."""
    with transaction.atomic():
        _reopen(upload)
        skip = upload.skip_unknown if skip_unknown is None else skip_unknown
        _only(upload).update(state=State.CHECKING, skip_unknown=skip, step="", changed_at=timezone.now())
    _start(upload)


def apply(upload: Upload, reviewed: str) -> None:
    """`reviewed` is the fingerprint of the report that the uploader agreed to."""
    agreed = _only(upload).filter(state=State.READY, report__fingerprint=reviewed)
    if not agreed.update(state=State.APPLYING, step="", changed_at=timezone.now()):
        raise Refusal("These files have changed since that preview, or have been applied already.")
    _start(upload)
    if upload.state == State.FAULTY:
        raise Refusal(" ".join(problem["cause"] for problem in upload.report["problems"][:3]))


def is_large(upload: Upload) -> bool:
    return (upload.files.aggregate(size=Sum(Length("content")))["size"] or 0) > LARGE_BYTES


def _start(upload: Upload) -> None:
    upload.refresh_from_db()
    if is_large(upload):
        _queue(upload)
    else:
        work_on(upload.pk, upload.version)
        upload.refresh_from_db()


def _queue(upload: Upload) -> None:
    enqueue("matchsite.programmes.tasks.work_on_upload", upload.pk, upload.version, queue="runs")


def _only(upload: Upload) -> QuerySet[Upload]:
    return Upload.objects.filter(pk=upload.pk)


def work_on(pk: int, version: int) -> None:
    """Check or apply. The first to set `step` has the work, so a second delivery does nothing."""
    ours = Upload.objects.filter(pk=pk, version=version, state__in=Upload.BUSY)
    upload = ours.first()
    if upload is None or not ours.filter(step="").update(step="Reading the files", changed_at=timezone.now()):
        return

    def say(step: str) -> None:
        ours.update(step=step[:300], changed_at=timezone.now())

    programme = upload.programme
    report: dict[str, Any] = {}
    try:
        stored = snapshot(programme.phase)
        if upload.state == State.CHECKING:
            report["files"] = upload_files.understood(upload, stored)
        incoming = upload_files.read(upload, stored, say)
        if upload.state == State.CHECKING:
            say("Comparing them with the programme")
            ours.update(
                state=State.READY, report=report | importing.preview(programme, stored, incoming).to_dict()
            )
            return
        say("Saving")
        with transaction.atomic():
            if ours.update(state=State.APPLIED):
                importing.apply(
                    programme, incoming, reviewed=upload.report["fingerprint"], by=upload.uploader
                )
                _remember(upload)
                upload.files.all().delete()
    except TableError as error:
        ours.update(state=State.FAULTY, report=report | _faults(error.problems))
    except Refusal as refusal:
        ours.update(state=State.FAULTY, report=report | _faults([Problem("", None, str(refusal))]))
    except Exception as error:
        logger.exception("%s failed", upload)
        cause = f"Matchsite itself failed ({type(error).__name__}). The server's log has the details."
        ours.update(state=State.FAULTY, report=_faults([Problem("", None, cause)]))


def _faults(problems: list[Problem]) -> dict[str, Any]:
    return {
        "problems": [asdict(problem) for problem in problems[:_MOST_PROBLEMS]],
        "problem_count": len(problems),
        "skippable": sum(problem.skippable for problem in problems),
    }


def _remember(upload: Upload) -> None:
    programme = Programme.objects.get(pk=upload.programme_id)
    for table, columns, answers in upload.files.values_list("table", "columns", "answers"):
        lasting = {name: answer for name, answer in answers.items() if name not in _NOT_REMEMBERED}
        programme.mappings[table] = {"columns": columns, "answers": lasting}
    programme.save(update_fields=["mappings"])


def sweep() -> None:
    """Send again what the broker lost, give up what a worker dropped, and forget old files."""
    now = timezone.now()
    busy = Upload.objects.filter(state__in=Upload.BUSY)
    for upload in busy.filter(step="", changed_at__lt=now - _LONGEST_WAIT):
        _only(upload).update(changed_at=now)
        _queue(upload)
    stopped = _faults([Problem("", None, "The worker stopped. Nothing was imported; try again.")])
    busy.filter(changed_at__lt=now - _LONGEST_STEP).update(state=State.FAULTY, report=stopped)
    Upload.objects.filter(changed_at__lt=now - _KEPT).delete()
