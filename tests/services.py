"""Room of a test's own on the servers that TEST_DATABASE_URL and TEST_REDIS_URL name."""

import atexit
import functools
import os
import uuid
from contextlib import contextmanager
from urllib.parse import urlsplit

import psycopg
import redis

POSTGRESQL = os.environ.get("TEST_DATABASE_URL", "")
REDIS = os.environ.get("TEST_REDIS_URL", "")


def fresh_name():
    return f"matchsite_test_{uuid.uuid4().hex}"


def _with_path(url, path):
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc}/{path}" + (f"?{parts.query}" if parts.query else "")


def _administer(statement):
    with psycopg.connect(POSTGRESQL, autocommit=True) as connection:
        connection.execute(statement)


@functools.cache
def database_of(home):
    """The DATABASE_URL that goes with a data folder: a new database, or nothing, which means SQLite."""
    if not POSTGRESQL:
        return ""
    name = fresh_name()
    _administer(f"CREATE DATABASE {name}")
    atexit.register(_administer, f"DROP DATABASE {name} WITH (FORCE)")
    return _with_path(POSTGRESQL, name)


@contextmanager
def broker():
    """The REDIS_URL of a Redis database that was empty, or nothing, which means the embedded broker."""
    if not REDIS:
        yield ""
        return
    for number in range(1, 16):
        url = _with_path(REDIS, number)
        with redis.Redis.from_url(url) as client:
            if client.dbsize() == 0 and client.set("matchsite-test", 1, nx=True):
                try:
                    yield url
                finally:
                    client.flushdb()
                return
    raise AssertionError("TEST_REDIS_URL has no empty database from 1 to 15")
