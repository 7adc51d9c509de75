import gc

from django.apps import AppConfig

_ALLOCATIONS_BETWEEN_COLLECTIONS = 100_000


class PagesConfig(AppConfig):
    name = "matchsite.pages"

    def ready(self) -> None:
        """At Python's own threshold of 700, a page of a large programme spends half its time collecting."""
        gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
