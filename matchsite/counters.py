"""The cache in which throttles count, when several machines share a Redis server."""

import logging
import time
from typing import Any
from urllib.parse import parse_qsl, urlencode

from django.core.cache.backends.base import BaseCache
from django.core.cache.backends.filebased import FileBasedCache
from django.core.cache.backends.redis import RedisCache
from redis import Redis, RedisError

logger = logging.getLogger(__name__)
_TIMEOUTS = {"socket_connect_timeout": 0.5, "socket_timeout": 0.5}
_PAUSE_SECONDS = 5


def _for_redis_py(broker_url: str) -> str:
    """Celery spells a socket, its database and the check of certificates in its own way."""
    address, _, query = broker_url.replace("redis+socket://", "unix://").partition("?")
    options = dict(parse_qsl(query))
    if "virtual_host" in options:
        options["db"] = options.pop("virtual_host")
    if "ssl_cert_reqs" in options:
        options["ssl_cert_reqs"] = options["ssl_cert_reqs"].removeprefix("CERT_").lower()
    return f"{address}?{urlencode(options)}" if options else address


def _forwarded(method: str) -> Any:
    def call(self: "SharedCache", *args: Any, **kwargs: Any) -> Any:
        if time.monotonic() >= self.retry_at:
            try:
                return getattr(self.shared, method)(*args, **kwargs)
            except (RedisError, OSError) as error:
                logger.info("Counting on this machine alone until Redis answers: %s", error)
                self.retry_at = time.monotonic() + _PAUSE_SECONDS
        return getattr(self.local, method)(*args, **kwargs)

    return call


class SharedCache(BaseCache):
    """Redis while it answers, and this machine's files while it does not, so that limits still hold."""

    def __init__(self, location: str, params: dict[str, Any]) -> None:
        super().__init__(params)
        self.url = _for_redis_py(location)
        self.shared = RedisCache(self.url, {"KEY_PREFIX": "matchsite-cache", "OPTIONS": _TIMEOUTS})
        self.local = FileBasedCache(params["FALLBACK"], {"OPTIONS": params.get("OPTIONS", {})})
        self.retry_at = 0.0

    add = _forwarded("add")
    get = _forwarded("get")
    set = _forwarded("set")
    touch = _forwarded("touch")
    incr = _forwarded("incr")
    delete = _forwarded("delete")

    def clear(self) -> None:
        """Django's own would empty the whole Redis database, queued tasks included."""
        self.local.clear()
        with Redis.from_url(self.url, **_TIMEOUTS) as server:
            for key in server.scan_iter("matchsite-cache:*"):
                server.delete(key)
