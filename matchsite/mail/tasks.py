from matchsite.mail import delivery
from matchsite.worker import app


@app.task
def deliver() -> None:
    delivery.deliver()


@app.task
def sweep() -> None:
    delivery.mark_abandoned()
    delivery.deliver()
