import http.client
import subprocess
import tempfile
from pathlib import Path

import pytest
import redis
from axes.helpers import get_client_ip_address
from rest_framework.views import APIView

from matchsite import bounds
from matchsite.accounts.addresses import client_address
from matchsite.counters import SharedCache
from matchsite.serving import children
from tests.live import command, eventually

HOST = "match.example.org"


def test_the_production_setting_passes_djangos_checks(tmp_path):
    result = command(tmp_path, "check", "--deploy", "--fail-level=WARNING", SITE_URL=f"https://{HOST}")
    assert result.returncode == 0, result.stderr
    assert "no issues (0 silenced)" in result.stdout


def test_behind_a_reverse_proxy(serve):
    site = serve(SITE_URL=f"https://{HOST}")

    def get(path, headers):
        connection = http.client.HTTPConnection(site.url.removeprefix("http://"), timeout=20)
        connection.request("GET", path, headers=headers)
        response = connection.getresponse()
        connection.close()
        return response

    assert get("/healthz", {}).status == 200
    assert get("/staff/sign-in/", {}).headers["Location"] == f"https://{HOST}/staff/sign-in/"
    page = get("/staff/sign-in/", {"Host": HOST, "X-Forwarded-Proto": "https"})
    assert page.status == 200
    assert "Secure" in page.headers["Set-Cookie"]
    assert page.headers["Strict-Transport-Security"].startswith("max-age=15552000")


@pytest.mark.parametrize(
    ("proxies", "forwarded", "address"),
    [
        (0, "192.0.2.1", "127.0.0.1"),
        (1, "192.0.2.1, 192.0.2.2", "192.0.2.2"),
        (2, "192.0.2.1, 192.0.2.2, 192.0.2.3", "192.0.2.2"),
        (1, "192.0.2.1:4711", "192.0.2.1"),
        (1, "[2001:DB8::1]:4711", "2001:db8::1"),
        (1, "unknown", "127.0.0.1"),
        (1, "", "127.0.0.1"),
    ],
)
def test_only_the_sites_own_proxies_name_the_client(rf, settings, proxies, forwarded, address):
    settings.PROXY_COUNT = proxies
    request = rf.get("/", headers={"X-Forwarded-For": forwarded})
    assert client_address(request) == address
    assert get_client_ip_address(request) == APIView().get_throttles()[0].get_ident(request) == address


def test_counts_are_shared_through_redis_and_go_on_without_it(tmp_path):
    with tempfile.TemporaryDirectory(dir="/tmp") as short:
        path = Path(short) / "broker"
        here, there = (SharedCache(f"redis+socket://{path}", {"FALLBACK": tmp_path / name}) for name in "ab")
        with subprocess.Popen(children.broker(path).command, stdout=subprocess.DEVNULL) as server:
            try:
                eventually(path.exists)
                here.set("count", 1)
                assert there.incr("count") == 2
                with redis.Redis(unix_socket_path=str(path)) as broker:
                    broker.rpush("runs", "task")
                    here.clear()
                    assert broker.keys() == [b"runs"]
            finally:
                server.kill()
    assert here.add("count", 1)
    assert here.incr("count") == 2


def test_only_staff_may_send_large_bodies(client, staff):
    def status(sender, length):
        return sender.get("/staff/sign-in/", CONTENT_LENGTH=str(length)).status_code

    assert status(client, bounds.MOST_BYTES) == status(staff, bounds.MOST_BYTES_WITH_TABLES) == 200
    assert status(client, bounds.MOST_BYTES + 1) == status(staff, bounds.MOST_BYTES_WITH_TABLES + 1) == 413


def test_documents_can_live_in_a_shared_folder(tmp_path):
    script = "import io, django.core.files.storage as s; s.default_storage.save('a', io.BytesIO(b'x'))"
    command(tmp_path / "home", "shell", "-c", script, FILES_FOLDER=str(tmp_path / "shared"))
    assert (tmp_path / "shared/a").read_bytes() == b"x"
