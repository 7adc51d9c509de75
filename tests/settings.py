"""The real settings, on a data folder that is thrown away."""

import atexit
import os
import shutil
import tempfile

from tests import services

os.environ["MATCHSITE_HOME"] = tempfile.mkdtemp(prefix="matchsite-tests-")
atexit.register(shutil.rmtree, os.environ["MATCHSITE_HOME"], ignore_errors=True)
for name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "SITE_URL"):
    os.environ.pop(name, None)
# Playwright keeps an event loop running in the thread of the tests, which Django would take for async code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"
if services.POSTGRESQL:
    os.environ["DATABASE_URL"] = services.POSTGRESQL

from matchsite.settings import *  # noqa: E402, F403
from matchsite.settings import DATABASES, HOME  # noqa: E402

# Commands that tests start must not inherit the database in which test databases are made.
os.environ.pop("DATABASE_URL", None)
# A file, unlike SQLite's memory database, behaves as it does in use when threads contend.
DATABASES["default"]["TEST"] = {
    "NAME": services.fresh_name() if services.POSTGRESQL else str(HOME / "test.sqlite3")
}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
