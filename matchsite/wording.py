"""Numbers, lists and times as they read in a sentence."""

from collections.abc import Sequence
from datetime import datetime, tzinfo

from django.utils import timezone
from django.utils.dateformat import format as format_date

from algorithms.wording import counted

__all__ = ["counted", "listed", "moment"]


def listed(items: Sequence[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def moment(value: datetime, zone: tzinfo | None = None) -> str:
    return format_date(timezone.localtime(value, zone), "D j M Y, H:i T")
