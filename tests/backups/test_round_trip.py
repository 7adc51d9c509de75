import json
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from zipfile import ZipFile

import pytest

from tests import services
from tests.live import MANAGE, Site, command, environment


def job(home, *arguments, **env):
    return subprocess.check_output(
        [sys.executable, "-m", "tests.backups.data", *arguments],
        env=environment(home, **env),
        cwd=Path(MANAGE).parent,
    )


def contents(home, **env):
    return json.loads(job(home, "describe", **env))


def done(result):
    assert result.returncode == 0, result.stderr


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    home, file = folder / "home", folder / "site.zip"
    job(home, "fill")
    with Site(home) as site:
        done(site.command("backup", file))
    return SimpleNamespace(home=home, file=file, contents=contents(home))


def test_a_live_site_comes_back_whole(saved, tmp_path, serve):
    home = tmp_path / "home"
    done(command(home, "restore", saved.file))
    assert contents(home) == saved.contents
    assert len(saved.contents["files"]) == 2
    assert saved.contents["allocations.Match"]
    assert saved.file.stat().st_mode & 0o077 == 0
    assert int(job(home, "next_id")) == 4, "the deleted programme's id was given again"
    assert serve().status("/staff/sign-in/") == 200


@pytest.mark.skipif(not services.POSTGRESQL, reason="needs TEST_DATABASE_URL")
def test_from_postgresql_to_sqlite_and_back(saved, tmp_path):
    done(command(tmp_path / "a", "restore", saved.file, DATABASE_URL=""))
    assert contents(tmp_path / "a", DATABASE_URL="") == saved.contents
    done(command(tmp_path / "a", "backup", tmp_path / "a.zip", DATABASE_URL=""))
    done(command(tmp_path / "b", "restore", tmp_path / "a.zip"))
    assert contents(tmp_path / "b") == saved.contents


def test_an_older_backup_is_migrated(saved, tmp_path):
    done(command(tmp_path / "old", "restore", saved.file))
    job(tmp_path / "old", "save_without_the_api", tmp_path / "old.zip")
    assert "tables/api.token.jsonl" not in ZipFile(tmp_path / "old.zip").namelist()
    done(command(tmp_path / "new", "restore", tmp_path / "old.zip"))
    assert contents(tmp_path / "new") == saved.contents


def test_nothing_is_overwritten(saved):
    for name, words in (("restore", "only into an empty one"), ("backup", "--replace")):
        refused = command(saved.home, name, saved.file)
        assert (refused.returncode, words in refused.stderr) == (2, True), refused.stderr
    assert contents(saved.home) == saved.contents


def test_a_bad_file_is_named_and_leaves_nothing(saved, tmp_path):
    with ZipFile(saved.file) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members["manifest.json"])
    home, bad = tmp_path / "home", tmp_path / "bad.zip"
    empty = contents(home)

    def refused(words):
        result = command(home, "restore", bad)
        assert (result.returncode, words in result.stderr) == (2, True), result.stderr

    bad.write_bytes(saved.file.read_bytes()[:-200])
    refused("cut short")
    for changes, words in [
        ({"manifest.json": "{}"}, "not a Matchsite backup"),
        ({"manifest.json": json.dumps(manifest | {"migrations": [["runs", "9999_x"]]})}, "newer Matchsite"),
        ({"manifest.json": json.dumps(manifest | {"demo": True})}, "holds the demo"),
        ({"tables/runs.run.jsonl": members["tables/runs.run.jsonl"][:-9]}, "tables/runs.run.jsonl"),
        ({f"files/{manifest['files'][-1]}": None}, "is damaged"),
    ]:
        with ZipFile(bad, "w") as archive:
            for name, content in (members | changes).items():
                if content is not None:
                    archive.writestr(name, content)
        refused(words)
    assert contents(home) == empty
    assert not list(home.rglob("*.pdf"))
