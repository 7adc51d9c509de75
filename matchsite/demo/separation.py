"""Keeps the demo, whose links let anyone in as a coordinator, apart from real data.

A database with a demo account in it is a demo's, whatever was added to it since. Any other that holds a
programme or a coordinator is real. `serve` asks before Django is set up, so this reads without the ORM.
"""

import sqlite3
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

import psycopg

from matchsite import home
from matchsite.refusal import Refusal

_CONTENTS = """SELECT
    EXISTS (SELECT 1 FROM accounts_account WHERE is_demo),
    EXISTS (SELECT 1 FROM accounts_account WHERE is_staff) OR EXISTS (SELECT 1 FROM programmes_programme)"""


def require_servable(folder: Path, *, demo: bool) -> None:
    require_fit(home.database(folder), demo=demo)


def require_fit(database: Mapping[str, Any], *, demo: bool) -> None:
    is_demo, is_used = _contents(database)
    if demo and is_used and not is_demo:
        raise Refusal(
            f"The database {database['NAME']} holds real programmes or coordinators, so the demo cannot go "
            "there. Unset MATCHSITE_HOME and DATABASE_URL, or point them at an empty place."
        )
    if is_demo and not demo:
        raise Refusal(
            f"The database {database['NAME']} holds the demo. Start it with `serve --demo`, or point "
            "MATCHSITE_HOME and DATABASE_URL at another place for real data."
        )


def require_restorable(folder: Path, *, is_demo: bool, wanted: bool) -> None:
    """A demo's backup goes only where a demo is asked for, and never into a real site's folder."""
    if wanted and not is_demo:
        raise Refusal("This backup holds a real site. Restore it without --demo.")
    served_as_real = (folder / "serving.json").exists() and not home.Serving.read(folder).demo
    if is_demo and (not wanted or served_as_real or folder == home.default()):
        raise Refusal(
            "This backup holds the demo, which cannot go into a real site. "
            "Set MATCHSITE_HOME to a new folder, and add --demo."
        )


def _contents(database: Mapping[str, Any]) -> tuple[bool, bool]:
    try:
        row = _ask_sqlite(database) if "sqlite" in database["ENGINE"] else _ask_postgresql(database)
    except (sqlite3.Error, psycopg.Error) as error:
        raise Refusal(f"The database cannot be opened: {error}") from error
    return (bool(row[0]), bool(row[1])) if row else (False, False)


def _ask_sqlite(database: Mapping[str, Any]) -> Any:
    if not Path(database["NAME"]).exists():
        return None
    with closing(sqlite3.connect(database["NAME"], timeout=30)) as connection:
        made = connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'programmes_programme'")
        return made.fetchone() and connection.execute(_CONTENTS).fetchone()


def _ask_postgresql(database: Mapping[str, Any]) -> Any:
    names = {"NAME": "dbname", "USER": "user", "PASSWORD": "password", "HOST": "host", "PORT": "port"}
    given = {theirs: database[ours] for ours, theirs in names.items() if database.get(ours)}
    known = {option.keyword.decode() for option in psycopg.pq.Conninfo.get_defaults()}
    given |= {name: value for name, value in database.get("OPTIONS", {}).items() if name in known}
    with closing(psycopg.connect(**given)) as connection:
        try:
            return connection.execute(_CONTENTS).fetchone()
        except psycopg.errors.UndefinedTable:
            return None
