from datetime import datetime, timedelta

from django import template
from django.utils import timezone
from django.utils.dateformat import format as format_date
from django.utils.html import format_html
from django.utils.safestring import mark_safe

from algorithms.selection import GRADES
from matchsite import wording
from matchsite.pages.listing import Listing
from matchsite.tables.dataset import noun

register = template.Library()
register.filter("noun", noun)


@register.simple_tag
def sort_header(listing: Listing, column: str, label: str, style: str = "") -> str:
    order = {column: "ascending", f"-{column}": "descending"}.get(listing.sort, "none")
    link = listing.link(sort=f"-{column}" if order == "ascending" else column)
    return format_html(
        '<th scope="col" class="{}" aria-sort="{}"><a href="{}">{}</a></th>', style, order, link, label
    )


@register.filter
def counted(number: int, words: str) -> str:
    """`{{ 3|counted:"run" }}` is "3 runs". An irregular plural follows a comma: "match,matches"."""
    return wording.counted(number, *words.split(","))


@register.filter(expects_localtime=False)
def moment(value: datetime | None) -> str:
    """A time in the programme's zone, with the zone named."""
    if value is None:
        return ""
    local = timezone.localtime(value).isoformat(timespec="seconds")
    return format_html('<time datetime="{}">{}</time>', local, wording.moment(value))


@register.filter
def brief_moment(value: datetime | None) -> str:
    return format_date(timezone.localtime(value), "j M Y, H:i") if value else ""


@register.filter
def duration(value: timedelta) -> str:
    seconds = max(value.total_seconds(), 0.1)
    return f"{seconds:.1f} s" if seconds < 60 else f"{int(seconds // 60)} min {int(seconds % 60)} s"


@register.simple_tag(takes_context=True)
def current_if(context: template.Context, *routes: str) -> str:
    """Mark a navigation link as the current one on the pages of these routes."""
    match = context["request"].resolver_match
    return mark_safe('aria-current="page"') if match and match.url_name in routes else ""


@register.filter
def tone(state: str) -> str:
    """The colour of a tag, by the state that it names."""
    tones = {
        "good": ("sent", "accepted", "published", "better"),
        "warn": ("uncertain", "declined", "expired", "draft", "worse"),
        "bad": ("failed",),
    }
    return next((name for name, states in tones.items() if state in states), "")


@register.filter
def lead(note: str) -> str:
    """What a note says before its list of names."""
    return note.partition(": ")[0]


@register.filter
def letter(number: int) -> str:
    return chr(ord("A") + number - 1)


@register.filter
def as_grade(mean: float | None) -> str:
    """A mean of grades in the words of the cut: between B and B-C, it is worse than B."""
    if mean is None:
        return ""
    return GRADES[int(mean) - 1] if mean == int(mean) else f"Worse than {GRADES[int(mean) - 1]}"
