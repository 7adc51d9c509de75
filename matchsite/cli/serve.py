"""Start the whole site: web server, workers, scheduler and broker."""

import argparse
import fcntl
import os
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from matchsite import home
from matchsite.cli.errors import CommandError
from matchsite.cli.site import open_site
from matchsite.cli.web import HOST, first_coordinator_lines, listen
from matchsite.demo import separation
from matchsite.serving import children
from matchsite.serving.supervisor import Supervisor

_PATIENCE_SECONDS = 90
_HANDOVER_SECONDS = 6
_SOCKET = "redis+socket://"
_LONGEST_SOCKET_FOLDER = 60


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--demo", action="store_true", help="serve generated programmes, from their own folder"
    )
    parser.add_argument("--port", type=int, default=8000, help="default 8000; 0 picks a free one")


def run(args: argparse.Namespace) -> int:
    folder = _data_folder(args.demo)
    separation.require_servable(folder, demo=args.demo)
    os.environ["MATCHSITE_HOME"] = str(folder)
    with ExitStack() as stack:
        stack.enter_context(_only_server(folder))
        # If the last `serve` was killed outright, its web server may still be ending its requests.
        last = home.Serving.read(folder)
        was_ours = last != home.Serving() and last.address == f"http://{HOST}:{args.port}"
        listener = stack.enter_context(
            listen(HOST, args.port, "--port", _HANDOVER_SECONDS if was_ours else 0)
        )
        _remove_socket(last.broker_url)
        address = f"http://{HOST}:{listener.getsockname()[1]}"
        broker = None if os.environ.get("REDIS_URL") else stack.enter_context(_socket_path())
        home.Serving(address, f"{_SOCKET}{broker}" if broker else "", args.demo).write(folder)

        open_site()
        supervisor = stack.enter_context(Supervisor())
        if broker:
            supervisor.start(children.broker(broker))
        supervisor.start(children.web(listener))
        for child in (children.worker("runs"), children.worker("mail"), children.scheduler()):
            supervisor.start(child)
        links = _prepare(args.demo)
        if _wait_until_healthy(supervisor, address):
            print(f"Matchsite is running at {address}/", f"Its data is in {folder}", *links, sep="\n")
            supervisor.tend_until_stopped()
    return 0


def _data_folder(demo: bool) -> Path:
    try:
        return home.locate(demo=demo)
    except OSError as error:
        raise CommandError(f"The data folder {error.filename} cannot be used: {error.strerror}.") from error


def _remove_socket(broker_url: str) -> None:
    path = Path(broker_url.removeprefix(_SOCKET))
    if broker_url.startswith(_SOCKET) and path.parent.name.startswith("matchsite-"):
        with suppress(OSError):
            path.unlink(missing_ok=True)
            path.parent.rmdir()


@contextmanager
def _only_server(folder: Path) -> Iterator[None]:
    with (folder / "serve.lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            address = home.Serving.read(folder).address
            raise CommandError(f"Matchsite already serves {folder}, at {address}/") from error
        yield


@contextmanager
def _socket_path() -> Iterator[Path]:
    """A socket's path is limited to about 100 bytes, so it cannot live in the data folder."""
    short = tempfile.gettempdir() if len(tempfile.gettempdir()) <= _LONGEST_SOCKET_FOLDER else "/tmp"
    with tempfile.TemporaryDirectory(prefix="matchsite-", dir=short) as private:
        yield Path(private) / "broker"


def _prepare(demo: bool) -> list[str]:
    """Make the demo if it is wanted, and return the lines that tell people how to get in."""
    # This needs Django set up, which has to wait until the data folder is chosen.
    from matchsite.demo import entrance

    lines = first_coordinator_lines()
    if demo:
        lines += ["", "Try the demo, whose people are all generated:"]
        lines += [f"  {role + ':':<13}{link}" for role, link in entrance.open_demo().items()]
    return [*lines, ""]


def _wait_until_healthy(supervisor: Supervisor, address: str) -> bool:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not supervisor.stopping:
        try:
            direct.open(f"{address}/healthz", timeout=5).close()
        except OSError as error:
            if time.monotonic() > deadline:
                hint = " Is the server that REDIS_URL names running?" if os.environ.get("REDIS_URL") else ""
                raise CommandError(f"The site did not come up ({error}).{hint}") from error
            supervisor.tend()
        else:
            return True
    return False
