from matchsite.mail import delivery
from matchsite.worker import app, enqueue

# A worker that is asked to stop ends its task first, so a short task stops between two letters.
_STINT_SECONDS = 3


@app.task
def deliver() -> None:
    delivery.deliver(_STINT_SECONDS)
    _deliver_the_rest()


@app.task
def sweep() -> None:
    delivery.mark_abandoned()
    _deliver_the_rest()


def _deliver_the_rest() -> None:
    if delivery.due().exists():
        enqueue(deliver.name)
