"""A limit on how many letters one network address can set off."""

import time

from django.core.cache import cache
from django.http import HttpRequest

from matchsite.accounts.addresses import client_address

# A whole campus may share one address on deadline night.
MOST_REQUESTS, _WINDOW_SECONDS = 100, 15 * 60


def is_excessive(request: HttpRequest) -> bool:
    key = f"letters {client_address(request)} {int(time.time() // _WINDOW_SECONDS)}".replace(" ", ":")
    asked = int(cache.get(key, 0)) + 1
    cache.set(key, asked, _WINDOW_SECONDS)
    return asked > MOST_REQUESTS
