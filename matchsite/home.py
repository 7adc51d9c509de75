"""The data folder: where it is, and the small files that the site keeps in it."""

import json
import os
import secrets
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import environ
from platformdirs import user_data_path


def default(*, demo: bool = False) -> Path:
    return user_data_path("matchsite-demo" if demo else "matchsite").resolve()


def locate(*, demo: bool = False) -> Path:
    """Return the data folder, creating it, private to this user, if need be."""
    home = Path(os.environ.get("MATCHSITE_HOME") or default(demo=demo)).expanduser().resolve()
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    return home


def database(home: Path) -> dict[str, Any]:
    """Return the database's settings, in Django's form."""
    if url := os.environ.get("DATABASE_URL"):
        return dict(environ.Env.db_url_config(url))
    return {"ENGINE": "django.db.backends.sqlite3", "NAME": home / "matchsite.sqlite3"}


def replace_secret_key(home: Path, key: str) -> None:
    with tempfile.NamedTemporaryFile("w", dir=home, delete=False) as fresh:
        fresh.write(key)
    os.replace(fresh.name, home / "secret-key")


def secret_key(home: Path) -> str:
    path = home / "secret-key"
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=home) as fresh:
            fresh.write(secrets.token_urlsafe(50))
            fresh.flush()
            # A link appears whole or not at all, so processes that start together agree on one key.
            try:
                os.link(fresh.name, path)
            except FileExistsError:
                return path.read_text()
    return path.read_text()


@dataclass(frozen=True)
class Serving:
    """What a running `serve` tells its children, and commands typed in another terminal."""

    address: str = "http://127.0.0.1:8000"
    broker_url: str = ""
    demo: bool = False

    @classmethod
    def read(cls, home: Path) -> "Serving":
        try:
            return cls(**json.loads((home / "serving.json").read_text()))
        except FileNotFoundError:
            return cls()

    def write(self, home: Path) -> None:
        fresh = home / "serving.json.new"
        fresh.write_text(json.dumps(asdict(self)))
        fresh.replace(home / "serving.json")
