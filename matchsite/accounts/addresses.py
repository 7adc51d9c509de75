"""Where a request comes from, for whatever counts attempts."""

from ipaddress import IPv6Address, ip_address

from django.conf import settings
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str:
    """Return the peer's address or, in production, the one that the site's own proxies saw.

    Each proxy appends to X-Forwarded-For, so only its last PROXY_COUNT entries are not the client's own word.
    """
    hops = request.META.get("HTTP_X_FORWARDED_FOR", "").split(",")
    forwarded = _parse(hops[-settings.PROXY_COUNT :][0]) if settings.PROXY_COUNT else ""
    return forwarded or _parse(request.META.get("REMOTE_ADDR", ""))


def _parse(text: str) -> str:
    text = text.strip()
    # Some proxies add the client's port.
    if text.startswith("["):
        text = text[1:].partition("]")[0]
    elif text.count(":") == 1:
        text = text.partition(":")[0]
    try:
        address = ip_address(text.partition("%")[0])
    except ValueError:
        return ""
    return str(address.ipv4_mapped or address) if isinstance(address, IPv6Address) else str(address)
