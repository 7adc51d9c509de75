import json
import os
import signal
import subprocess
import sys
from pathlib import Path

from matchsite.cli.main import COMMANDS, main

MANAGE = str(Path(__file__).parents[2] / "manage.py")


def test_help_lists_every_command(capsys):
    assert main(["--help"]) == 0
    out = capsys.readouterr().out
    assert all(f"\n  {name} " in out for name in COMMANDS)


def test_solve_reads_a_pipe_writes_utf8_in_any_locale_and_skips_django():
    market = {"kind": "two-sided", "students": {"Zoë": {"ranking": ["李"]}}, "advisors": {"李": {}}}
    done = subprocess.run(
        [sys.executable, "-X", "importtime", MANAGE, "solve", "-"],
        input=json.dumps(market).encode(),
        capture_output=True,
        env=os.environ | {"LC_ALL": "C", "PYTHONIOENCODING": "ascii"},
        check=True,
    )
    assert "\nZoë,李," in done.stdout.decode()
    imported = {line.split("|")[-1].strip() for line in done.stderr.decode().splitlines()}
    assert "algorithms" in imported
    assert not imported & {"django", "rich", "rapidfuzz"}


def test_a_closed_pipe_is_quiet():
    command = [sys.executable, MANAGE, "generate", "projects", "--students", "3"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_ctrl_c_is_quiet(tmp_path):
    pipe = tmp_path / "market.json"
    os.mkfifo(pipe)
    process = subprocess.Popen(
        [sys.executable, MANAGE, "solve", str(pipe)],
        stderr=subprocess.PIPE,
        # A test run in the background inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    with process, pipe.open("w"):
        process.send_signal(signal.SIGINT)
        assert (process.stderr.read(), process.wait()) == (b"", 130)
