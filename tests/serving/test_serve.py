import csv
import json
import os
import shutil
import signal
import socket
import stat

from tests import factories
from tests.live import Site, command, eventually, is_alive


def test_serve_needs_no_installed_broker_and_takes_its_children_with_it(serve, tmp_path):
    (tmp_path / "nice").symlink_to(shutil.which("nice"))
    site = serve(REDIS_URL="", PATH=str(tmp_path))
    assert site.status("/healthz") == 200
    assert site.status("/static/css/site.css") == 200
    children = site.descendants()
    for part in ("gunicorn", "celery", "valkey-server"):
        assert any(part in line for line in children.values())
    assert site.stop(signal.SIGINT) == 0
    eventually(lambda: not any(map(is_alive, children)), 5)
    assert "Traceback" not in site.output


def test_a_port_in_use_gets_a_plain_message(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        answer = command(tmp_path, "serve", "--port", port)
    assert (answer.returncode, answer.stderr) == (
        2,
        f"Port {port} is already in use. Choose another with --port.\n",
    )


def test_load_run_and_export_work_in_a_deep_folder_and_across_a_restart(tmp_path):
    home = tmp_path / ("deep" * 30) / "home"
    home.mkdir(parents=True)
    market = tmp_path / "market.json"
    market.write_text(json.dumps(factories.TWO_SIDED))
    assert "Students: 3 new" in command(home, "load", "round", market).stdout
    early = command(home, "run", "round", "--wait")
    assert early.returncode == 2
    assert "matchsite serve" in early.stderr
    key = (home / "secret-key").read_text()
    assert stat.S_IMODE((home / "secret-key").stat().st_mode) == 0o600

    with Site(home) as site:
        assert "already serves" in site.command("serve", "--port", 0).stderr
        done = site.command("run", "round", "--method", "supervisor-optimal", "--wait")
        assert (done.returncode, done.stdout) == (0, "2\n")
        rows = [row[:2] for row in csv.reader(site.command("export", "round").stdout.splitlines())]
        assert rows == [["student", "advisor"], ["s1", "a2"], ["s2", "a1"], ["s3", ""]]
        eventually(lambda: site.command("export", "round", "--run", 1).returncode == 0, 90)
    assert site.process.returncode == 0
    assert (home / "secret-key").read_text() == key


def test_health_fails_while_the_worker_is_stopped_and_a_dead_broker_comes_back(serve):
    site = serve(REDIS_URL="")
    workers = [pid for pid, line in site.descendants().items() if "--queues=runs" in line]
    for pid in workers:
        os.kill(pid, signal.SIGSTOP)
    assert site.status("/healthz") == 503
    for pid in workers:
        os.kill(pid, signal.SIGCONT)
    (broker,) = [pid for pid, line in site.descendants().items() if "unixsocket" in line]
    os.kill(broker, signal.SIGKILL)
    eventually(lambda: "starting it again" in site.output)
    eventually(lambda: site.status("/healthz") == 200)
