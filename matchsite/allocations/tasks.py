from matchsite.allocations import offers
from matchsite.worker import app


@app.task
def sweep() -> None:
    offers.expire_overdue()
