from matchsite.programmes import uploads
from matchsite.worker import app


@app.task
def work_on_upload(pk: int, version: int) -> None:
    uploads.work_on(pk, version)
