from importlib import import_module

from django.apps import AppConfig


class ProgrammesConfig(AppConfig):
    name = "matchsite.programmes"

    def ready(self) -> None:
        """Connect the signal receivers."""
        import_module("matchsite.programmes.founding")
        import_module("matchsite.programmes.people")
