from importlib import import_module

from django.apps import AppConfig


class ProgrammesConfig(AppConfig):
    name = "matchsite.programmes"

    def ready(self) -> None:
        import_module("matchsite.programmes.founding")
