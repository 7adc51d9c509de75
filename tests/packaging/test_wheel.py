import re
import subprocess
import sys
import sysconfig
import urllib.request
import venv
from pathlib import Path
from zipfile import ZipFile

from tests.live import MANAGE, environment, eventually

CHECKOUT = Path(MANAGE).parent


def fetch(url):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=20) as response:
        return response.headers.get_content_type(), response.read().decode()


def test_the_wheel_serves_the_demo_outside_the_checkout(tmp_path):
    subprocess.check_call([sys.executable, "-m", "build", "--wheel", "-n", "-o", tmp_path, CHECKOUT])
    (wheel,) = tmp_path.glob("*.whl")
    assets = [path for name in ("templates", "static") for path in (CHECKOUT / name).rglob("*.*")]
    assert {f"matchsite/{path.relative_to(CHECKOUT)}" for path in assets} <= set(ZipFile(wheel).namelist())

    place = tmp_path / "venv"
    venv.create(place, symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", place / "bin/python"]
    subprocess.check_call([*pip, "install", "-q", "--no-deps", "--no-index", wheel], cwd=tmp_path)
    # The checkout's dependencies, but not the checkout: a folder added this way has its .pth files ignored.
    (packages,) = place.glob("lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))

    log = tmp_path / "log"
    with log.open("w") as output:
        site = subprocess.Popen(
            [place / "bin/matchsite", "serve", "--demo", "--port", "0"],
            env=environment(tmp_path / "home", PYTHONPATH=""),
            cwd=tmp_path,
            stdout=output,
            stderr=output,
        )
    try:
        eventually(lambda: "Ctrl-C" in log.read_text() or site.poll() is not None, 120)
        assert site.poll() is None, log.read_text()
        link = re.search(r"Coordinator:\s+((http://[^/]+)\S+)", log.read_text())
        sheets = re.findall(r'href="(/static/[^"]+\.css)"', fetch(link[1])[1])
        assert any("bootstrap" not in sheet for sheet in sheets)
        for sheet in sheets:
            assert fetch(link[2] + sheet)[0] == "text/css"
    finally:
        site.terminate()
        site.wait(30)
