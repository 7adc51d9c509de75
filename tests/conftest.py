import os
from contextlib import ExitStack
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests import factories
from tests.live import Site
from tests.mailbox import Mailbox

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def missing(what):
    """Skip a test whose outside part is absent, except in CI, where that is a failure."""
    if os.environ.get("CI"):
        pytest.fail(f"CI needs {what}")
    pytest.skip(f"needs {what}")


@pytest.fixture(scope="session")
def real_data():
    folder = os.environ.get("MATCHSITE_REAL_DATA")
    if not folder or not Path(folder).is_dir():
        missing("MATCHSITE_REAL_DATA, the folder of public data sets")
    return Path(folder)


@pytest.fixture
def coordinator(db):
    return factories.coordinator()


@pytest.fixture
def staff(coordinator):
    """A client that is signed in as `coordinator`."""
    return factories.staff_client(coordinator)


@pytest.fixture
def serve(tmp_path):
    """Start real sites, which are stopped when the test ends."""
    with ExitStack() as stack:
        yield lambda *arguments, **env: stack.enter_context(Site(tmp_path / "home", *arguments, **env))


@pytest.fixture
def mailbox():
    with Mailbox() as running:
        yield running


# The slowest go first. Tests that share a site go to one worker, so that it starts once.
SLOWEST = ["browser", "faults", "backups", "serving", "api", "packaging"]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    def folder(item):
        return item.path.relative_to(Path(__file__).parent).parts[0]

    items.sort(key=lambda item: SLOWEST.index(folder(item)) if folder(item) in SLOWEST else len(SLOWEST))
    for item in items:
        shares_a_site = folder(item) in ("browser", "faults")
        item.add_marker(pytest.mark.xdist_group(folder(item) if shares_a_site else item.path.stem))
